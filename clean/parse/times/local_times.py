"""From the times that a table gives to the start of each interval in UTC."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...._core.arrays import Bools, Floats, Ints
from ...._core.intervals import interval_hours
from ...text import daylight_saving as clocks
from ...text.daylight_saving import Instants
from ..cells.raw_rows import RawRows
from .padded_clock import are_fillers

_HOUR = np.timedelta64(3_600_000_000, "us")
_DAY = 24 * _HOUR
_ENOUGH_FOR_A_STEP = 12  # times of one node; with fewer, its gaps could pass for its step
_NO_TIME = np.datetime64("NaT", "us")


@dataclass(frozen=True, kw_only=True)
class Times:
    """Times as a table gives them, one for each value.

    Attributes:
        rows: The row of the batch that each comes from.
        days: Midnight at the start of each date.
        hours: Hours since then, by the clock or in elapsed time.
        offsets: The clock's seconds ahead of UTC, NaN where they are not given.
        zones: The zones that times with no offset may be in, the likelier first.
        marked: Those with a mark for the repeated hour, or for daylight time.
        blank: Those that have no value, and so may lie in an hour that does not exist.
        groups: A number for each series that passes through the repeated hour.
        ending: Whether they are the ends of their intervals.
        numbered: Whether they are the numbers of whole hours.
    """

    rows: Ints
    days: Instants
    hours: Floats
    offsets: Floats
    zones: tuple[str, ...]
    marked: Bools
    blank: Bools
    groups: Ints
    ending: bool = False
    numbered: bool = False

    @property
    def clock(self) -> Instants:
        """The date and the time of day together."""
        return self.days + duration(self.hours)


def duration(hours: Floats) -> NDArray[np.timedelta64]:
    """Return hours as lengths of time, to the second."""
    return np.round(3600 * hours).astype("timedelta64[s]").astype("timedelta64[us]")


def interval_starts(batch: RawRows, name: str, times: Times) -> Instants:
    """Return the starts in UTC, NaT for a blank in an hour that does not exist.

    Messages name the column ``name``.
    """
    local = np.isnan(times.offsets)
    if not times.zones:
        remedy = "Give one, such as `timezone='America/New_York'` or `timezone='UTC'`"
        _refuse(batch, name, times, local, "{} has no time zone", remedy)
    if times.ending:
        times = _with_midnight_as_24(times)
    zone = _best_zone(batch, name, times) if local.any() else "UTC"
    if times.numbered or (times.ending and np.all(times.hours % 1 == 0)):
        times = _with_elapsed_days(times, zone)
    local = np.isnan(times.offsets)
    steps = _steps(times)
    starts = times.clock - duration(np.nan_to_num(times.offsets) / 3600) - steps
    if local.any():
        starts[local] = _from_clock(batch, name, times, zone, steps)
    extra = times.hours + (times.numbered and not times.ending) > 24
    starts[extra & local] = _NO_TIME
    missing = np.isnat(starts) & ~times.blank
    remedy = "Check the date and the `timezone=`"
    _refuse(batch, name, times, missing & extra, "that day has no hour {}", remedy)
    if missing.any() and _is_padded(batch, times, missing):
        batch.warn(
            "padded-clock",
            f"{batch.file} has values for an hour that {zone} skips. They are zeros, or follow "
            "from their neighbours, so they were left out as fillers. If the file's clock never "
            "changes, give a `timezone=` such as Etc/GMT+5 for Eastern Standard Time",
        )
        return starts
    advice = "" if times.ending else "`hour_ending=True` if times mark the end of an interval, or "
    _refuse(
        batch,
        name,
        times,
        missing,
        f"{{}} does not exist in {zone}, whose clocks go forward then",
        "If that row only pads the day to 24 hours, remove it. Otherwise give "
        f"{advice}a `timezone=` without daylight saving, such as Etc/GMT+5 for Eastern Standard "
        "Time",
    )
    return starts


def _is_padded(batch: RawRows, times: Times, skipped: Bools) -> bool:
    """Whether the skipped times are fillers. If the next hour is absent, they are ends."""
    goes_on = np.isin(times.clock[skipped] + _HOUR, times.clock).all()
    return bool(goes_on) and are_fillers(batch, times.rows, times.groups, times.clock, skipped)


def series_hours(times: pd.DatetimeIndex, groups: Ints, *, ending: bool = False) -> Floats:
    """Return the length of each interval in hours, where each group may keep its own step."""
    hours = interval_hours(times, ending=ending)
    sizes = np.bincount(groups)
    if np.all(sizes[sizes > 0] >= times.nunique()):
        return hours
    for rows in pd.Series(groups).groupby(groups).indices.values():
        if len(rows) >= _ENOUGH_FOR_A_STEP:
            hours[rows] = interval_hours(times[np.asarray(rows)], ending=ending)
    return hours


def _refuse(
    batch: RawRows, name: str, times: Times, faulty: Bools, cause: str, remedy: str
) -> None:
    if faulty.any():
        batch.refuse(np.arange(len(batch)) == times.rows[faulty.argmax()], name, cause, remedy)


def _steps(times: Times) -> NDArray[np.timedelta64]:
    """Return how long before each time its interval starts."""
    if not times.ending or times.numbered:
        return np.full(len(times.hours), _HOUR * int(times.ending))
    ends = times.clock
    if not np.isnan(times.offsets).any():
        ends = ends - duration(times.offsets / 3600)
    return duration(series_hours(pd.DatetimeIndex(ends), times.groups, ending=True))


def _best_zone(batch: RawRows, name: str, times: Times) -> str:
    """Of a fixed offset and a clock that changes, take the one that leaves fewer faults.

    In a tie the header's likelier meaning stands. ``timezone=`` may be meant for another input, so
    it can only confirm that.
    """
    if len(times.zones) == 1:
        return times.zones[0]
    steps = _steps(times)

    def starts_in(zone: str) -> Instants:
        return clocks.starts_in_utc(
            times.clock, steps, zone, groups=times.groups, second=times.marked, blank=times.blank
        )[0]

    starts = {zone: starts_in(zone) for zone in times.zones}
    faults = {zone: _faults(times, starts[zone]) for zone in times.zones}
    zone = min(times.zones, key=faults.__getitem__)
    as_good = [each for each in times.zones if faults[each] == faults[zone]]
    rivals = [each for each in as_good if (starts[each] != starts[zone]).any()]
    sentence = f"The times under {batch.heading(name)!r} were read as {zone}"
    given = batch.reading.timezone
    if not rivals or (given and np.array_equal(starts_in(given), starts[zone], equal_nan=True)):
        batch.note("zone-from-header", f"{sentence}, by their header")
    else:
        batch.warn(
            "zone-assumed",
            f"{sentence}, which `timezone={_as_option(zone)!r}` confirms. If they are in "
            f"{rivals[0]}, an hour apart in summer, write that in the header in place of the "
            "abbreviation",
        )
    return zone


def _as_option(zone: str) -> str:
    """Name a fixed offset as ``timezone=`` takes it. These names have the opposite sign."""
    return f"Etc/GMT{-int(zone[3:6]):+}" if zone.startswith(("UTC+", "UTC-")) else zone


def _faults(times: Times, starts: Instants) -> int:
    """Count the times that do not exist, and the steps that are not the usual one."""
    rows = pd.DataFrame({"group": times.groups, "start": starts})
    rows = rows.loc[~(times.blank & np.isnat(starts))].sort_values(["group", "start"])
    regular = rows.groupby("group")["start"].diff().value_counts().head(1).sum()
    return int(rows["start"].isna().sum() + len(rows) - regular)


def _with_midnight_as_24(times: Times) -> Times:
    """Write the end of a day as its hour 24. Some files write 00:00 under the day that ends."""
    midnight = times.hours == 0
    after_23 = (np.floor(times.hours[:-1]) == 23) & (times.groups[:-1] == times.groups[1:])
    late = np.flatnonzero(midnight[1:] & after_23) + 1
    same_day = late.size and not midnight[0] and np.all(times.days[late] == times.days[late - 1])
    days = times.days if same_day else np.where(midnight, times.days - _DAY, times.days)
    return replace(times, days=days, hours=np.where(midnight, 24, times.hours))


def _with_elapsed_days(times: Times, zone: str) -> Times:
    """Give midnight's offset to days whose hours are counted 1 to 23 or 25, not by the clock."""
    hours = times.hours.copy()
    marked = times.marked.copy()
    before = np.roll(hours, 1)
    after = np.roll(hours, -1)
    inserted = (hours == 25) & (before <= 3) & (after == before + 1) & ~times.blank
    inserted &= times.days == np.roll(times.days, 1)
    hours[inserted] = before[inserted]
    marked[inserted] = True  # 1, 2, 25, 3
    times = replace(times, hours=hours, marked=marked)

    codes, days = pd.factorize(times.days)
    offset, length = clocks.day_offsets(np.asarray(days), zone)
    count = hours + (not times.ending)
    last = pd.Series(np.where(times.blank, 0, count)).groupby(codes).max().to_numpy()
    fits_no_clock = np.ones(len(days), dtype=bool)
    for shift in {0 * _HOUR, _HOUR * int(times.ending)}:
        lost = clocks.is_skipped(times.clock - shift, zone) & ~times.blank
        fits_no_clock &= np.bincount(codes, lost, len(days)) > 0
    is_counted = ((length > 24) & (last == length)) | (fits_no_clock & (last <= length))
    elapsed = is_counted[codes] & np.isnan(times.offsets)
    past_the_end = count > length[codes]
    return replace(
        times,
        hours=np.where(elapsed & past_the_end, 25, hours),
        offsets=np.where(elapsed & ~past_the_end, offset[codes], times.offsets),
    )


def _from_clock(
    batch: RawRows, name: str, times: Times, zone: str, steps: NDArray[np.timedelta64]
) -> Instants:
    """Convert the times that have no offset."""
    local = np.isnan(times.offsets)
    second = times.marked
    clock = times.clock
    stray = np.zeros(len(local), dtype=bool)
    if second.any():
        start = clock - steps
        is_repeated = [np.less(*clocks.both_passes(each, zone)) for each in (start, clock)]
        stray = local & second & ~is_repeated[0] & ~is_repeated[1]
        if (stray & ~times.blank).any():  # the mark is for all of daylight time
            in_summer = clocks.is_daylight(start, zone) | clocks.is_daylight(clock, zone)
            cause = f"{{}} is marked as a repeated or summer hour, but is neither in {zone}"
            remedy = "Give the `timezone=` of the file's own clock"
            _refuse(batch, name, times, stray & ~times.blank & ~in_summer, cause, remedy)
            second = ~second
            stray = np.zeros(len(local), dtype=bool)
    starts, once = clocks.starts_in_utc(
        clock[local],
        steps[local],
        zone,
        groups=times.groups[local],
        second=second[local],
        blank=times.blank[local],
    )
    if once:
        batch.note(
            "autumn-hour-once",
            f"{batch.file} gives a repeated autumn hour once; it was taken as the first",
        )
    return np.where(stray[local], _NO_TIME, starts)
