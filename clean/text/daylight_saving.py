"""From local clock times to UTC, across the days on which clocks change."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._core.arrays import Bools, Floats, Ints

HOUR = pd.Timedelta(hours=1)

Instants = NDArray[np.datetime64]


def both_passes(clock: Instants, zone: str) -> tuple[Instants, Instants]:
    """Return the first and the last instant at which the clock shows each time.

    They differ in the hour that autumn repeats, and are NaT in the hour that spring skips.
    """
    codes, distinct = pd.factorize(clock)
    first, last = (
        pd.DatetimeIndex(distinct)
        .tz_localize(zone, ambiguous=np.full(len(distinct), daylight), nonexistent="NaT")
        .to_numpy("datetime64[us]")[codes]
        for daylight in (True, False)
    )
    return first, last


def is_skipped(clock: Instants, zone: str) -> Bools:
    """Mark the times that the clock never shows."""
    return np.isnat(both_passes(clock, zone)[0])


def is_daylight(clock: Instants, zone: str) -> Bools:
    """Mark the times at which the clock is ahead of its standard time, the first time round."""
    year = clock.astype("datetime64[Y]").astype("datetime64[us]")
    winter_and_summer = (year, np.add(year, np.timedelta64(182, "D")))
    standard = np.minimum(*(day - both_passes(day, zone)[0] for day in winter_and_summer))
    return clock - both_passes(clock, zone)[0] > standard


def day_offsets(days: Instants, zone: str) -> tuple[Floats, Floats]:
    """Return the clock's seconds ahead of UTC at the start of each day, and the day's hours."""
    start, end = (
        pd.DatetimeIndex(each)
        .tz_localize(zone, ambiguous=np.ones(len(days), bool), nonexistent="shift_forward")
        .to_numpy("datetime64[us]")
        for each in (days, days + np.timedelta64(1, "D"))
    )
    ahead = np.subtract(days, start)
    length = np.subtract(end, start)
    return ahead / np.timedelta64(1, "s"), length / np.timedelta64(1, "h")


def starts_in_utc(
    clock: Instants,
    steps: NDArray[np.timedelta64],
    zone: str,
    *,
    groups: Ints,
    second: Bools,
    blank: Bools,
) -> tuple[Instants, bool]:
    """Convert local times to the starts of their intervals.

    Where the clock changes, some publishers write an interval's end on the old clock (autumn has
    02:00 twice and spring lacks 03:00) and others on the new (01:00 twice, and no 02:00). Some do
    one in spring and the other in autumn, so each change is judged by itself.

    Args:
        clock: The times.
        steps: How long before each time its interval starts; zero if the times are starts.
        zone: The zone of the clock.
        groups: A number for each series that passes through the repeated hour.
        second: Times marked as the second of two. On a day with no mark, their order tells.
        blank: Times that have no value.

    Returns:
        The starts, NaT in the hour that spring skips; and whether a repeated time came only once
        in its group, in which case it is taken for the first of the two.
    """
    first, last = both_passes(clock - steps, zone)
    if steps.any():
        new_first, new_last = (each - steps for each in both_passes(clock, zone))
        on_new_clock = _repeats_on_new_clock(clock, first < last, new_first < new_last)
        on_new_clock |= _skips_on_new_clock(first, new_first, groups, blank)
        first = np.where(on_new_clock, new_first, first)
        last = np.where(on_new_clock, new_last, last)
    repeated = np.flatnonzero(first < last)
    if not repeated.size:
        return first, False
    rows = pd.Series(second[repeated])
    has_marks = rows.groupby(clock[repeated].astype("datetime64[D]")).transform("any").to_numpy()
    alike = rows.groupby([groups[repeated], clock[repeated]])
    turn = alike.cumcount().to_numpy()
    size = alike.transform("size").to_numpy()
    if _is_newest_first(clock):
        turn = size - 1 - turn
    is_second = repeated[np.where(has_marks, second[repeated], turn % 2 == 1)]
    first[is_second] = last[is_second]
    return first, bool(((size == 1) & ~has_marks).any())


def _is_newest_first(clock: Instants) -> bool:
    return bool(np.sum(clock[1:] < clock[:-1]) > np.sum(clock[1:] > clock[:-1]))


def _repeats_on_new_clock(ends: Instants, twice_on_old: Bools, twice_on_new: Bools) -> Bools:
    """Mark the autumn ends of each day that has 01:00 more often than 02:00."""
    near = np.flatnonzero(twice_on_old | twice_on_new)
    votes = pd.Series(twice_on_new[near].astype(int) - twice_on_old[near])
    marks = np.zeros(len(ends), dtype=bool)
    marks[near] = votes.groupby(ends[near].astype("datetime64[M]")).transform("sum") > 0
    return marks


def _skips_on_new_clock(old: Instants, new: Instants, groups: Ints, blank: Bools) -> Bools:
    """Mark the spring ends that exist only on the new clock, unless the old has their interval."""
    marks = np.isnat(old) & ~np.isnat(new) & ~blank
    if marks.any():
        rivals = np.isin(old, np.unique(new[marks])) & ~blank
        taken = pd.MultiIndex.from_arrays([groups[rivals], old[rivals]])
        marks[marks] = ~pd.MultiIndex.from_arrays([groups[marks], new[marks]]).isin(taken)
    return marks
