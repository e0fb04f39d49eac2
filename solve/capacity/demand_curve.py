"""The kinked demand curve for capacity of Cramton and Stoft (2005)."""

import math
from dataclasses import dataclass, replace
from statistics import NormalDist

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..._core.arrays import Floats, frozen_floats
from ..._core.checks import check_number
from ..._core.display import Displayable
from ...errors import ParameterError, SolverError
from .validation import HIGHEST_PRICE

TARGET_IN_DEVIATIONS = 0.94
"""The paper's target lies this many standard deviations above the minimum."""

SPREAD_LIMITS = (1e-4, 0.25)
"""The least and the most that the standard deviation of capacity may be."""

_TOLERANCE = 1e-8


@dataclass(frozen=True, repr=False, eq=False)
class CapacityCurve(Displayable):
    """A calibrated curve: the peaker's short-run profit SR_pi at each level of capacity.

    Attributes:
        fixed_cost: The price at the kink, in $/MW-year.
        top_price: The price at and below the minimum, in $/MW-year.
        kink: C_K, as a multiple of the minimum.
        zero_crossing: C_Max, where the price reaches zero.
        target: C_Target, mean capacity.
        capacity_sd: Standard deviation of capacity.
        shortfall_probability: The chance that capacity is below the minimum, if it is distributed
            around the target as assumed.
        residual: Expected price over fixed cost, less one.
        warnings: Empty, as the result is exact. Every result has this field.
    """

    fixed_cost: float
    top_price: float
    kink: float
    zero_crossing: float
    target: float
    capacity_sd: float
    shortfall_probability: float
    residual: float
    warnings: tuple[str, ...] = ()

    def price(self, capacity: ArrayLike) -> Floats:
        """The price in $/MW-year at a capacity given as a multiple of the minimum."""
        corners = [1, self.kink, self.zero_crossing], [self.top_price, self.fixed_cost, 0]
        return np.interp(_numbers("capacity", capacity), *corners)

    def capacity(self, price: ArrayLike) -> Floats:
        """The capacity at which the sloping part of the curve has this price."""
        corners = [0, self.fixed_cost, self.top_price], [self.zero_crossing, self.kink, 1]
        return np.interp(_numbers("price", price), *corners)

    def risk(self) -> pd.DataFrame:
        """Mean and spread of a peaker's revenue in $/MW-year, here and under Figure 2's step."""
        z = (np.arange(-40_000, 40_000) + 0.5) / 5_000
        chance = normal_density(z) / 5_000
        rules = {
            "kinked curve": self.price(self.target + self.capacity_sd * z),
            "step": np.where(z < 0, 2 * self.fixed_cost, 0.0),
        }
        rows = [
            (
                rule,
                paid @ chance,
                np.sqrt((paid - paid @ chance) ** 2 @ chance),
                chance @ (paid == 0),
            )
            for rule, paid in rules.items()
        ]
        return pd.DataFrame(rows, columns=["rule", "mean", "sd", "zero_price_probability"])

    def withholding(self, shares: ArrayLike, capacity: float | None = None) -> pd.DataFrame:
        """What withholding earns when the curve is read at offered, and at actual, capacity.

        Args:
            shares: The supplier's shares of all capacity; one row each.
            capacity: Actual capacity as a multiple of the minimum; the target by default.

        Returns:
            ``share``; ``withheld``, the best share of its own capacity to keep out when offers set
            the price; that ``price_on_offered`` and the ``price_on_actual``; and what withholding
            that much gains under each rule, in $ a year per MW owned.
        """
        actual = self.target if capacity is None else capacity
        check_number("capacity", actual, above=0)
        share = frozen_floats("shares", shares)
        for each in share:
            check_number("share", each, above=0, at_most=1, why="it is a part of all capacity")
        owned = share[:, None] * actual
        # Revenue is quadratic along each slope, so the best lies at a corner or at a vertex.
        steep_zero = 1 + (self.kink - 1) * self.top_price / (self.top_price - self.fixed_cost)
        vertices = (owned + actual - np.array([self.zero_crossing, steep_zero])) / 2
        corners = np.broadcast_to([0, actual - self.kink, actual - 1], (share.size, 3))
        tried = np.clip(np.hstack([corners, vertices]), 0, owned)
        best = np.argmax(self.price(actual - tried) * (owned - tried), axis=1)
        withheld = tried[np.arange(share.size), best] / owned[:, 0]
        raised = self.price(actual * (1 - share * withheld))
        honest = float(self.price(actual))
        return pd.DataFrame(
            {
                "share": share,
                "withheld": withheld,
                "price_on_offered": raised,
                "price_on_actual": honest,
                "gain_on_offered": raised * (1 - withheld) - honest,
                "gain_on_actual": honest * (1 - withheld) - honest,
            }
        )


@dataclass(frozen=True, kw_only=True)
class CapacityDemand:
    """The kinked demand curve for capacity of Cramton and Stoft (2005).

    The price is ``top_multiple`` x FC* up to the minimum capacity that reliability requires
    (C_Min). It falls in a straight line to FC* at the kink (C_K), and in another to zero (C_Max).
    Capacity is normally distributed, and the kink is placed so that a peaker breaks even::

        E[price(capacity)] = FC*

    Capacity is a multiple of the minimum. The defaults are New England's. The paper names no fixed
    cost; the default is that of Cramton, Ockenfels and Stoft (2013), and it scales prices without
    moving the curve.

    Attributes:
        fixed_cost: FC*, the benchmark peaker's, in $/MW-year.
        reserve_margin: C_Target - 1, by which mean capacity exceeds the minimum.
        capacity_sd: SD, the standard deviation of capacity, as a share of the minimum.
        top_multiple: The price at and below the minimum, as a multiple of FC* (condition 1).
        width_ratio: (C_Max - C_K) / (C_K - C_Min) (condition 3).

    Examples:
        >>> from peakload.solve import CapacityDemand
        >>> curve = CapacityDemand().solve()
        >>> round(curve.kink, 3), round(curve.shortfall_probability, 2)
        (1.038, 0.17)
    """

    fixed_cost: float = 80_000.0
    reserve_margin: float = 0.054
    capacity_sd: float = 0.054 / TARGET_IN_DEVIATIONS
    top_multiple: float = 2.0
    width_ratio: float = 3.0

    def __post_init__(self) -> None:
        check_number(
            "fixed_cost", self.fixed_cost, above=0, at_most=HIGHEST_PRICE, why="capacity is costly"
        )
        check_number(
            "capacity_sd",
            self.capacity_sd,
            at_least=SPREAD_LIMITS[0],
            at_most=SPREAD_LIMITS[1],
            why="capacity is normal, uncertain and positive, in shares of the minimum",
        )
        check_number(
            "top_multiple",
            self.top_multiple,
            above=1,
            at_most=100,
            why="scarce capacity earns more than its fixed cost",
        )
        check_number(
            "width_ratio",
            self.width_ratio,
            at_least=0.01,
            at_most=100,
            why="the curve slopes on both sides of its kink",
        )
        check_number(
            "reserve_margin",
            self.reserve_margin,
            above=self._lowest_margin(),
            at_most=1,
            why="it is a share of the minimum, and a peaker can break even only if the top of the "
            f"curve is paid less than 1/{self.top_multiple:g} of the time",
        )

    def _lowest_margin(self) -> float:
        return 0.0 - NormalDist().inv_cdf(1 / self.top_multiple) * self.capacity_sd

    def solve(self) -> CapacityCurve:
        """Find the kink at which the expected price is the fixed cost."""
        from scipy.optimize import brentq

        narrow = 1e-7 * self.capacity_sd
        wide = self.capacity_sd
        if self._surplus(narrow) >= 0:
            raise SolverError(
                "the curve that breaks even is a vertical step", "Raise `reserve_margin=`"
            )
        while self._surplus(wide) < 0:
            wide *= 2
        width = float(np.asarray(brentq(self._surplus, narrow, wide, xtol=1e-15)))
        residual = self._surplus(width)
        if abs(residual) > _TOLERANCE:
            raise SolverError(
                f"the peaker misses breaking even by {residual:.1e} of its fixed cost",
                "Try a larger `reserve_margin=`",
            )
        return CapacityCurve(
            fixed_cost=self.fixed_cost,
            top_price=self.top_multiple * self.fixed_cost,
            kink=1 + width,
            zero_crossing=1 + (1 + self.width_ratio) * width,
            target=1 + self.reserve_margin,
            capacity_sd=self.capacity_sd,
            shortfall_probability=_normal_cdf(-self.reserve_margin / self.capacity_sd),
            residual=residual,
        )

    def other_targets(self) -> pd.DataFrame:
        """Where the curve would sit for other targets, leaving out those with no curve."""
        rows = []
        for deviations in (0.25, 0.5, TARGET_IN_DEVIATIONS, 1.28, 1.64, 2.33):
            try:
                curve = replace(self, reserve_margin=deviations * self.capacity_sd).solve()
            except (ParameterError, SolverError):
                continue
            spread = curve.risk()["sd"][0]
            rows.append(
                (curve.target, curve.shortfall_probability, curve.kink, curve.zero_crossing, spread)
            )
        columns = ["target", "shortfall_probability", "kink", "zero_crossing", "revenue_sd"]
        return pd.DataFrame(rows, columns=columns)

    def _surplus(self, width: float) -> float:
        """Expected price over fixed cost, less one, with the kink this far above the minimum."""
        minimum, kink, zero = map(self._expected_gap, (0, width, (1 + self.width_ratio) * width))
        steep = (self.top_multiple - 1) * (kink - minimum) / width
        return steep + (zero - kink) / (self.width_ratio * width) - 1

    def _expected_gap(self, margin: float) -> float:
        """E max(1 + margin - capacity, 0)."""
        z = (margin - self.reserve_margin) / self.capacity_sd
        return self.capacity_sd * (z * _normal_cdf(z) + float(normal_density(z)))


def capacity_spread(capacity: ArrayLike) -> float:
    """Estimate SD from past capacities, each a multiple of its own year's minimum."""
    past = frozen_floats("capacity", capacity)
    if past.size < 3:
        raise ParameterError(
            f"the history of capacity has only {past.size} of the 3 values that a spread needs",
            "Give more years, or leave the history out",
        )
    return float(past.std(ddof=1))


def normal_density(z: ArrayLike) -> Floats:
    """The standard normal density."""
    return np.exp(-np.square(z) / 2) / math.sqrt(2 * math.pi)


def _numbers(name: str, values: ArrayLike) -> Floats:
    try:
        return np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError):
        raise ParameterError(f"{name} is not numeric", "Give one number or several") from None


def _normal_cdf(z: float) -> float:
    return math.erfc(-z / math.sqrt(2)) / 2
