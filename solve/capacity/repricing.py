"""What past auctions would have paid on actual capacity (Cramton and Stoft, 2005, Figure 4)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..._core.checks import check_number
from ..._core.display import Displayable
from ..._core.times.calendar import Calendar
from ...errors import InputError
from ..auction import AuctionMarket
from ..auction.units import PriceUnit, assumed_unit_warnings
from .demand_curve import CapacityCurve
from .validation import HIGHEST_PRICE


@dataclass(frozen=True, repr=False, eq=False)
class RepricedAuctions(Displayable):
    """Each auction under three rules.

    Attributes:
        auctions: The ``price`` that the offers clear at, the ``no_withholding_price`` on the
            auction's own curve, the ``rule_price``, and what each would pay. ``rule_payment`` pays
            all capacity, since withholding no longer gains; ``willing_mw`` is what would sell if
            the offers stayed as they were.
        unit: The unit of the prices.
        warnings: What was assumed about that unit, and about the length of an auction.
    """

    auctions: pd.DataFrame
    unit: PriceUnit
    warnings: tuple[str, ...]


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class AuctionRepricing(Displayable):
    """Auctions priced on the kinked curve at all their capacity, whatever it asked.

    An auction's minimum (C_Min) is what its own demand curve buys at net CONE. Its actual capacity
    is all that was offered or already committed. Prices are in the offers' unit.

    Attributes:
        market: The offers, and demand curves with ``net_cone``.
        curve: The calibrated curve. Only its shape is used: FC* is net CONE plus the rent.
        peak_energy_rent: PER, which is deducted from the curve's price.
    """

    market: AuctionMarket
    curve: CapacityCurve
    peak_energy_rent: float = 0.0

    def __post_init__(self) -> None:
        check_number("peak_energy_rent", self.peak_energy_rent, at_least=0, at_most=HIGHEST_PRICE)

    def solve(self) -> RepricedAuctions:
        """Clear each auction as it was, with nothing withheld, and under the rule."""
        market = self.market
        calendar = Calendar.of(market.curves["auction"], market.date_order)
        unit = PriceUnit.settle(market.price_unit, market.auction_hours, calendar)
        if unit.per == "MWh":
            raise InputError(
                "these are energy auctions, priced per MWh, and the curve prices capacity",
                "Give capacity offers, such as monthly ones in $/kW-month",
            )
        cleared = market.clear()
        curves = self._curves(cleared["auction"])
        actual = cleared["offered_mw"] + curves["committed_mw"]
        ratio = actual / curves["minimum_mw"]
        multiple = self.curve.price(ratio) / self.curve.fixed_cost
        rent = self.peak_energy_rent
        price = ((curves["net_cone"] + rent) * multiple - rent).clip(lower=0)
        auctions = cleared[["auction", "price", "no_withholding_price"]].assign(
            rule_price=price,
            observed_price=cleared["observed_price"],
            minimum_mw=curves["minimum_mw"],
            actual_mw=actual,
            capacity_ratio=ratio,
            willing_mw=self._willing(cleared["auction"], price) + curves["committed_mw"],
            payment=cleared["payment"],
            no_withholding_payment=cleared["payment"] - cleared["savings"],
            rule_payment=unit.money * price * actual,
        )
        assumed = assumed_unit_warnings(market.price_unit, market.auction_hours, calendar)
        return RepricedAuctions(auctions=auctions, unit=unit, warnings=tuple(assumed))

    def _curves(self, auctions: pd.Series) -> pd.DataFrame:
        curves = self.market.curves.set_index("auction").loc[auctions].reset_index()
        minimum = curves["intercept_mw"] - curves["slope_mw"] * curves["net_cone"]
        for fine, cause, remedy in (
            (curves["net_cone"] > 0, "has no net_cone", "Give it in the curves, or as `net_cone=`"),
            (minimum > 0, "buys nothing at net CONE", "Give net_cone in the offers' price unit"),
        ):
            if not fine.all():
                raise InputError(f"auction {auctions[~fine].iloc[0]!r} {cause}", remedy)
        return curves.assign(minimum_mw=minimum)

    def _willing(self, auctions: pd.Series, price: pd.Series) -> np.ndarray:
        """MW offered at or below the rule's price: offers choose who sells, not what is paid."""
        offers = self.market.offers
        auction = pd.Index(auctions).get_indexer(pd.Index(offers["auction"]))
        sells = (auction >= 0) & (offers["price"].to_numpy() <= price.to_numpy()[auction])
        return np.bincount(auction[sells], offers["mw"].to_numpy()[sells], len(auctions))
