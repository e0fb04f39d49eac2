"""Find where a merged series changes its level: files join, or nodes come and go."""

from collections.abc import Set

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..._core.arrays import Bools, Floats, Ints
from ..._core.intervals import hours_between, interval_hours
from ..parse.cells.conventions import LINE_BITS
from .gaps import in_words
from .series import Merger

_NODES_SHARE = 0.05  # of the load or the price
# The factors by which a series must move. Across a gap, the season may have changed.
_AT_JOIN = 1.15
_WITHIN_FILE = 1.2
_ACROSS_GAP = 2.0
_PRICES_AT_JOIN = 6.0
_SUDDEN = 1.7  # a jump of load that need last only a few hours
_FEWEST = 4  # values
_MOST_TRIED = 500
_VALUES_AT_ONCE = 2_000_000


def node_changes(merger: Merger, series: pd.Series) -> dict[pd.Timestamp, str]:
    """Describe each time at which nodes come or go, if that moves the sum or the mean much."""
    slots, used = merger.meters_used(pd.DatetimeIndex(series.index))
    after = np.flatnonzero((used[1:] != used[:-1]).any(axis=1)) + 1
    changes = {}
    for some in np.array_split(after, after.size * used.shape[1] // _VALUES_AT_ONCE + 1):
        changes |= _large_changes(merger, series, slots, used, some)
    return changes


def _large_changes(
    merger: Merger, series: pd.Series, slots: Ints, used: Bools, after: Ints
) -> dict[pd.Timestamp, str]:
    """Describe the changes that come just before these positions in the series."""
    times = pd.DatetimeIndex(series.index)
    values = series.to_numpy()
    left, came = (
        np.where(used[here] & ~used[there], merger.seen.values[slots[here]], np.nan)
        for here, there in ((after - 1, after), (after, after - 1))
    )
    level = np.maximum(abs(values[after - 1]), abs(values[after]))
    if merger.is_load:
        lost = np.nansum(left, axis=1)
        gained = np.nansum(came, axis=1)
        # Where about as much comes as goes, nodes were renamed, or a total gave way to its parts.
        large = abs(gained - lost) > np.maximum(_NODES_SHARE * level, np.maximum(lost, gained) / 2)
    else:
        staying = (used[after - 1] & used[after]).sum(axis=1)
        lost = abs(np.nansum(left - values[after - 1, None], axis=1))
        gained = abs(np.nansum(came - values[after, None], axis=1))
        level = np.maximum(level, abs(series).median())
        large = (np.maximum(lost, gained) > _NODES_SHARE * level * staying) | (staying == 0)
    changes = {}
    for at in np.flatnonzero(large):
        stops = lost[at] > gained[at]
        verb, moved = ("stops", left[at]) if stops else ("starts", came[at])
        name = merger.node_of(int(np.nanargmax(moved)))
        others = np.isfinite(moved).sum() - 1
        company = f" with {others:,} more" if others else ""
        size = f" ({np.nansum(moved):,.0f} MW)" if merger.is_load else ""
        time = times[int(after[at])]
        changes[time] = f"{name} {verb}{company} at {in_words(time)}{size}"
    return changes


def level_shifts(merger: Merger, series: pd.Series, explained: Set[pd.Timestamp]) -> list[str]:
    """Describe each other time at which the series jumps, and its level moves with it."""
    if len(series) < _FEWEST:
        return []
    times = pd.DatetimeIndex(series.index)
    values = series.to_numpy()
    seen = merger.seen
    slots = merger.seen.slots(times)
    tables = seen.tables[slots, np.isnan(seen.values).argmin(axis=1)[slots]].astype(int)
    joins = tables[1:] != tables[:-1]
    jumps = _factor(values[1:], values[:-1])
    if merger.is_load:
        limits, windows = _load_limits(times, jumps, joins)
    else:
        limits = np.where(joins, _PRICES_AT_JOIN, np.inf)
        windows = np.full(len(jumps), 7 * 24.0)
    level = np.mean if merger.is_load else np.median  # load comes here without its spikes
    shifts = []
    tried = np.flatnonzero(jumps > limits)
    for at in np.sort(tried[np.argsort(-jumps[tried], kind="stable")[:_MOST_TRIED]]).tolist():
        time = times[at + 1]
        window = pd.Timedelta(hours=float(windows[at]))
        before = level(values[times.searchsorted(times[at] - window, "right") : at + 1])
        after = level(values[at + 1 : times.searchsorted(time + window)])
        same_way = (after > before) == (values[at + 1] > values[at])
        if same_way and _factor(before, after) > limits[at] and time not in explained:
            one, other = (
                merger.scan.table_of(n << LINE_BITS).sheet.name for n in tables[at : at + 2]
            )
            where = f", where {one} gives way to {other}" if joins[at] else ""
            shifts.append(f"from {_about(before)} to {_about(after)} at {in_words(time)}{where}")
    return shifts


def _load_limits(times: pd.DatetimeIndex, jumps: Floats, joins: Bools) -> tuple[Floats, Floats]:
    """Return the factor that each jump must pass, and the hours over which to take the levels."""
    hours = interval_hours(times)[:-1]
    gaps = hours_between(times) > 2 * hours
    ordinary = np.quantile(jumps, 0.9, method="lower")
    # A jump that comes on most days is part of the daily shape.
    daily = np.sort(jumps)[-int(min(max(3, hours.sum() / 48), len(jumps)))]
    limits = np.maximum(np.where(joins, _AT_JOIN, max(_WITHIN_FILE, _AT_JOIN * daily)), ordinary**3)
    limits[gaps] = np.maximum(limits[gaps], _ACROSS_GAP)
    windows = np.where(hours <= 1, 24.0, 7 * 24.0)
    windows[(jumps > _SUDDEN) & ~gaps & ~joins & (hours <= 1)] = 6
    return limits, windows


def _about(level: float) -> str:
    return f"about {level:,.0f}" if abs(level) >= 100 else f"about {level:.3g}"


def _factor(one: ArrayLike, other: ArrayLike) -> Floats:
    """Return how many times the larger is the smaller, with values near zero taken as 0.01."""
    ratio = np.maximum(np.abs(one), 0.01) / np.maximum(np.abs(other), 0.01)
    return np.maximum(ratio, 1 / ratio)
