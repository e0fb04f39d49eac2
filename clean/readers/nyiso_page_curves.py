"""The demand curves that NYISO's spot results identify.

A month in which a locality set its own price p is a point on its curve, p = (A - e) / d. Here e is
the excess over the requirement, A the excess at which the price reaches zero, and d the slope in MW
per dollar. In any other month the curve is at or below the price. Published figures are rounded, so
each month allows an interval of curves, and a season's months together allow what they all do.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..._core.arrays import Bools, Floats

ZERO_CROSSINGS = {"NYCA": 1.12, "G-J": 1.15, "NYC": 1.18, "LI": 1.18}
ZERO_CROSSINGS_FROM = "2014-05"
ZERO_CROSSINGS_SOURCE = "NYISO's curves for 2014 and for 2021 to 2026"

# NYISO does not say whether it rounds or cuts off, so a figure is good to one in its last digit.
_CENT = 0.01
_LAST_DIGIT_OF_SHARE = 0.0001
_WIDEST_INTERVAL = 2  # the highest slope allowed, over the lowest

_CURVE = ("zero_mw", "slope_mw", "slope_low", "slope_high", "reference_low", "reference_high")
_NUMBERS = ("requirement_mw", *_CURVE, "months_on_curve")
_NO_EXCESS = "the results give prices but no excess"
_NO_ZERO_CROSSING = "no zero crossing is known for that year, and the months do not fix one"
_IMPRECISE = "the price or the excess is so small that rounding hides the slope"
_NO_LINE = "the months do not lie on one curve"
_OFF_CURVE = "the month is off the curve of the season's other months"
_CHANGED = "the requirement changed during the season"


@dataclass(frozen=True)
class _Months:
    """Some months of one locality. ``why_not`` says why a month is no point on its curve."""

    price: Floats
    excess: Floats
    why_not: np.ndarray

    @property
    def on_curve(self) -> Bools:
        return self.why_not == ""

    def only(self, kept: Bools) -> "_Months":
        return _Months(self.price[kept], self.excess[kept], self.why_not[kept])

    def zero_limits(self, low: float, high: float) -> tuple[float, float]:
        """Narrow the limits on A to where every pair of months allows a common slope."""
        points = self.only(self.on_curve)
        least = points.price[:, None] - _CENT
        most = self.price + _CENT
        # (A - e_i) / most_i <= d <= (A - e_j) / least_j, which is factor x A <= limit.
        factor = least - most
        limit = least * self.excess - most * points.excess[:, None]
        factor = factor.round(9)
        if (limit[factor == 0] < 0).any():
            return math.inf, 0.0
        return (
            np.max(limit[factor < 0] / factor[factor < 0], initial=low),
            np.min(limit[factor > 0] / factor[factor > 0], initial=high),
        )

    def slope_limits(self, zero_mw: float) -> tuple[float, float]:
        """Return the lowest and highest slope of a line from A that meets every month."""
        points = self.only(self.on_curve & (self.price > 1.5 * _CENT))
        return (
            np.max((zero_mw - self.excess) / (self.price + _CENT)),
            np.min((zero_mw - points.excess) / (points.price - _CENT), initial=math.inf),
        )


def season_of(months: pd.Series) -> pd.Series:
    """Name each month's capability period: ``Summer 2026`` or ``Winter 2026-27``."""

    def name(label: str) -> str:
        year = int(label[:4])
        month = int(label[5:])
        start = year - 1 if month < 5 else year
        return f"Summer {year}" if 5 <= month <= 10 else f"Winter {start}-{(start + 1) % 100:02d}"

    return months.map(name).astype("str")


def listed_zero_crossing(rows: pd.DataFrame) -> pd.Series:
    """Return NYISO's zero crossing, which is not in hand for the years before 2014."""
    return rows["locality"].map(ZERO_CROSSINGS).where(rows["auction"] >= ZERO_CROSSINGS_FROM)


def page_curves(results: pd.DataFrame) -> pd.DataFrame:
    """Return the curve of each row, or in ``doubt`` the reason why it has none.

    Args:
        results: In order of time, ``auction, locality, parent, price``, and where they are known
            ``min_price, excess_mw, excess_pct, max_price_ucap, zero_crossing``.
    """
    price, excess, share, crossing = (
        results[name].to_numpy(np.float64)
        for name in ("price", "excess_mw", "excess_pct", "zero_crossing")
    )
    why_not = _why_not_on_curve(results)
    lowest, highest = _requirement_limits(np.abs(excess), np.abs(share) / 100)
    found: list[dict[str, Any]] = [{"doubt": _CHANGED}] * len(results)
    seasons = results.groupby([results["locality"], season_of(results["auction"]).to_numpy()])
    for season in seasons.indices.values():
        for rows in _same_requirement(np.asarray(season), lowest, highest):
            limits = lowest[rows].max(), highest[rows].min()
            months = _Months(price[rows], excess[rows], why_not[rows])
            curve, off_curve = _identify(months, limits, crossing[rows[0]] - 1)
            known = {"requirement_mw": _middle(*limits) if math.isfinite(limits[1]) else math.nan}
            for row, is_off in zip(rows, off_curve, strict=True):
                found[row] = known | ({"doubt": _OFF_CURVE} if is_off else curve)
    curves = pd.DataFrame(found, index=results.index, columns=[*_NUMBERS, "doubt"])
    return curves.astype(dict.fromkeys(_NUMBERS, float) | {"doubt": "str"}).fillna({"doubt": ""})


def sets_own_price(results: pd.DataFrame) -> pd.Series:
    """Mark the prices that are above the enclosing one and not known to be at the maximum."""
    above = results["parent"].isna() | (results["price"] > results["min_price"])
    return above & ~(results["price"] >= results["max_price_ucap"])


def _why_not_on_curve(results: pd.DataFrame) -> np.ndarray:
    reasons = {
        "the price was zero": results["price"] == 0,
        "the enclosing price is missing": results["parent"].notna() & results["min_price"].isna(),
        "it took the enclosing price": results["price"] <= results["min_price"],
        "the price was at the maximum": ~sets_own_price(results),
        "there was no excess": ~(results["excess_mw"] > 0),
    }
    return np.select(list(reasons.values()), list(reasons), "")


def _requirement_limits(excess: Floats, share: Floats) -> tuple[Floats, Floats]:
    """The requirement is the excess over its share. With no excess it could be anything."""
    least_share = (share - _LAST_DIGIT_OF_SHARE).round(9)
    bounded = (excess > 0) & (least_share > 0)
    highest = np.divide(excess, least_share, out=np.full(len(excess), math.inf), where=bounded)
    return np.nan_to_num(excess / (share + _LAST_DIGIT_OF_SHARE)), highest


def _same_requirement(season: np.ndarray, lowest: Floats, highest: Floats) -> Iterator[np.ndarray]:
    """Cut a season where its requirement changes. A month that shows none then has no place."""
    if lowest[season].max() <= highest[season].min():
        yield season
        return
    run: list[int] = []
    for row in season[np.isfinite(highest[season])]:
        if lowest[[*run, row]].max() > highest[[*run, row]].min():
            yield np.array(run)
            run = []
        run.append(row)
    yield np.array(run)


def _identify(
    months: _Months, requirement: tuple[float, float], crossing: float
) -> tuple[dict[str, Any], Bools]:
    """Return the curve of months with one requirement, and mark a month that is off it."""
    usable = months.excess >= 0
    none = np.zeros(len(months.price), bool)
    if np.isnan(months.excess).all():
        return {"doubt": _NO_EXCESS}, none
    if not months.on_curve.any():
        reasons = " or ".join(np.unique(months.why_not))
        return {"doubt": f"in every month given, {reasons}"}, none
    if math.isinf(requirement[1]):
        return {"doubt": _IMPRECISE}, none
    anywhere = (0.0, math.inf)
    zero = (
        anywhere if np.isnan(crossing) else (crossing * requirement[0], crossing * requirement[1])
    )
    curve = _line(months.only(usable), zero)
    if curve:
        if np.isnan(crossing) and "doubt" in curve:
            return {"doubt": _NO_ZERO_CROSSING}, none
        return curve, none

    # The check has failed. Go on only if just one simple explanation is borne out by the rest.
    explanations = []
    for odd in np.eye(len(usable), dtype=bool)[usable]:
        others = months.only(usable & ~odd)
        curve = _line(others, zero) if others.on_curve.sum() >= 2 else {}
        if "slope_mw" in curve:
            explanations.append((curve, odd))
    free = _line(months.only(usable), anywhere)
    if np.unique(months.excess[months.on_curve]).size >= 3 and "slope_mw" in free:
        found = 1 + free["zero_mw"] / _middle(*requirement)
        doubt = f"the months put the zero crossing at {found:.1%}, not {1 + crossing:.1%}"
        explanations.append((free | {"doubt": doubt}, none))
    return explanations[0] if len(explanations) == 1 else ({"doubt": _NO_LINE}, none)


def _line(months: _Months, zero: tuple[float, float]) -> dict[str, Any]:
    """Return the line through the months with A within its limits; nothing if there is none."""
    low, high = months.zero_limits(*zero)
    if low > high:
        return {}
    if math.isinf(high):
        return {"doubt": _IMPRECISE}
    steepest = months.slope_limits(low)[0]
    flattest = months.slope_limits(high)[1]
    if flattest > _WIDEST_INTERVAL * steepest or steepest <= 0:
        return {"doubt": _IMPRECISE}
    zero_mw = _middle(low, high)
    slope = _middle(*months.slope_limits(zero_mw))
    values = zero_mw, slope, steepest, flattest, high / flattest, low / steepest
    return dict(zip(_CURVE, values, strict=True), months_on_curve=months.on_curve.sum())


def _middle(low: float, high: float) -> float:
    """The harmonic mean, which for one month gives back the quotient of the printed figures."""
    return 2 / (1 / low + 1 / high)
