"""Everything that the metering report computes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...._core.arrays import Floats, frozen_floats
from ...._core.checks import check_number
from ....solve.games.metering import RATIONED, MeteringMarket
from ....solve.games.wholesale import equilibrium_market, region

MOST_SHARES = 21

_PIXELS = 120
_AMPLE_CAPACITY = 1.5  # more than this changes no region of the retail price


@dataclass(frozen=True)
class CapacityGrid:
    """The ``classes`` of pairs of capacities, on a square grid with these ``steps``."""

    steps: Floats
    limit: float
    classes: np.ndarray


@dataclass(frozen=True, kw_only=True)
class MeteringAnalysis:
    """The equilibria.

    Attributes:
        model: The two capacities.
        shares: The shares of consumers on meters that the user compares with none, in order.
        outcomes: Expected outcomes at those shares, and at none.
        spread: The same at each whole percent.
        wholesale: The auction at each of the shares, and at each shock.
        regions: The region of the retail price for other capacities, at the lowest of the shares.
        warnings: Says so if capacity falls short at any share.
    """

    model: MeteringMarket
    shares: list[float]
    outcomes: pd.DataFrame
    spread: pd.DataFrame
    wholesale: pd.DataFrame
    regions: CapacityGrid
    warnings: list[str]


def analyse(model: MeteringMarket, rtp_shares: Sequence[float]) -> MeteringAnalysis:
    """Solve the market at the user's shares, and at each whole percent."""
    shares = np.unique(frozen_floats("rtp_shares", rtp_shares)).tolist()
    check_number("the number of rtp_shares", len(shares), at_most=MOST_SHARES, whole=True)
    results = {share: replace(model, rtp_share=share).solve() for share in sorted({0.0, *shares})}
    outcomes = pd.concat([each.outcomes for each in results.values()])
    by_shock = {share: each.wholesale for share, each in results.items()}
    spread = model.sweep(np.arange(101) / 100)
    suffices = outcomes["capacity_suffices"].all() and spread["capacity_suffices"].all()
    return MeteringAnalysis(
        model=model,
        shares=shares,
        outcomes=outcomes,
        spread=spread,
        wholesale=pd.concat(by_shock, names=["rtp_share"]).reset_index(),
        regions=retail_regions(shares[0]),
        warnings=[] if suffices else [RATIONED],
    )


def capacity_grid(
    classify: Callable[[Floats, Floats], NDArray[np.str_]], limit: float
) -> CapacityGrid:
    """Class each pair of capacities up to ``limit``. ``classify`` takes the smaller first."""
    steps = (np.arange(_PIXELS) + 0.5) * limit / _PIXELS
    small, large = np.triu_indices(_PIXELS)
    classes = np.empty((_PIXELS, _PIXELS), dtype=object)
    classes[small, large] = classify(steps[small], steps[large])
    classes[large, small] = classes[small, large]
    return CapacityGrid(steps, limit, classes)


def retail_regions(rtp_share: float) -> CapacityGrid:
    """Class each pair of capacities by the region of its retail price."""
    return capacity_grid(
        lambda small, large: region(equilibrium_market(small, large, rtp_share)), _AMPLE_CAPACITY
    )
