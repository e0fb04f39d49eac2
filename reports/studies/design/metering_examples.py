"""The markets in Boom and Schwenen's figures, solved. The paper names no parameters."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...._core.arrays import Floats
from ....solve.games.metering import MeteringMarket
from ....solve.games.wholesale import Wholesale, equilibrium_market
from ...games.metering.analysis import CapacityGrid, capacity_grid, retail_regions

SHARE = 0.8
AUCTION = Wholesale(
    small_capacity=0.0, large_capacity=2.0, rtp_share=SHARE, retail_price=0.15, shock=0.5
)
PRICE_CLASSES = ("zero", "below retail", "at retail", "above retail", "all capacity sold")
SUFFICIENCY = ("falls short", "suffices")
_CAPACITIES = ((1.2, 1.5), (0.8, 1.2), (0.05, 1.8))


@dataclass(frozen=True, kw_only=True, eq=False)
class MeteringExamples:
    """What the figures show.

    Attributes:
        demand: Total demand, by wholesale price (figure 2).
        price_classes: The auction's price at each pair of capacities (figure 3).
        cases: The case of proposition 1 there.
        critical_prices: Three retail prices, by the share on meters (figure 4).
        regions: The regions of the retail price (figure 5).
        roll_outs: Welfare as meters spread, by pair of capacities (figures 6 and 7).
        sufficiency: Where capacity meets demand at the peak (figure 8).
    """

    demand: pd.Series
    price_classes: CapacityGrid
    cases: CapacityGrid
    critical_prices: pd.DataFrame
    regions: CapacityGrid
    roll_outs: dict[tuple[float, float], pd.DataFrame]
    sufficiency: CapacityGrid


def metering_examples() -> MeteringExamples:
    """Solve the markets."""
    prices = np.linspace(0, 2, 801)
    roll_outs = {}
    for small, large in _CAPACITIES:
        model = MeteringMarket(small_capacity=small, large_capacity=large)
        roll_outs[small, large] = model.sweep(np.arange(101) / 100)
    return MeteringExamples(
        demand=pd.Series(AUCTION.demand(prices), index=prices),
        price_classes=capacity_grid(_price_class, 1.8),
        cases=capacity_grid(lambda small, large: _auction(small, large).case, 1.8),
        critical_prices=_critical_prices(),
        regions=retail_regions(SHARE),
        roll_outs=roll_outs,
        sufficiency=capacity_grid(_sufficiency, 2.0),
    )


def _critical_prices() -> pd.DataFrame:
    shares = np.linspace(0.001, 1, 200)[:-1]
    retail = np.linspace(0, 2.05, 400)[:, None]
    market = replace(AUCTION, rtp_share=shares, retail_price=retail)
    conditions = {
        "Below it, wholesale can be higher": market.price > retail,
        "Below it, wholesale can be equal": market.price >= retail,
        "Below it, retail customers buy": market.retail_demand > 0,
    }
    highest = {label: (retail * holds).max(axis=0) for label, holds in conditions.items()}
    return pd.DataFrame(highest, index=shares)


def _auction(small: Floats, large: Floats) -> Wholesale:
    return replace(AUCTION, small_capacity=small, large_capacity=large)


def _price_class(small: Floats, large: Floats) -> NDArray[np.str_]:
    market = _auction(small, large)
    price = market.price
    retail = market.retail_price
    conditions = [~market.has_spare, price == 0, price < retail, price == retail]
    return np.select(conditions, [PRICE_CLASSES[-1], *PRICE_CLASSES[:3]], PRICE_CLASSES[3])


def _sufficiency(small: Floats, large: Floats) -> NDArray[np.str_]:
    at_peak = replace(equilibrium_market(small, large, SHARE), shock=1.0)
    return np.where(at_peak.covers_retail, SUFFICIENCY[1], SUFFICIENCY[0])
