"""Put the parts of a time together, and settle whether it starts or ends its interval.

What the cells say comes first, then the header, and the user's options last.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ...._core.arrays import Bools, Floats, Ints
from ...._core.times.written_times import WrittenTime
from ...._core.times.zones import local_abbreviations, offset_of, words_of, zones_named
from ...text.daylight_saving import Instants, both_passes
from ..cells.raw_rows import RawRows
from ..cells.values import FLAGS, is_blank, parse_text
from ..header.header_row import header_key
from .date_cells import (
    TimeCells,
    as_cells,
    date_cells,
    note_local_abbreviation,
    times_of_day,
    whole_numbers,
)
from .local_times import Times, duration, interval_starts
from .periods import periods_a_day, periods_by_day
from .unmarked_ends import run_to_midnight, starts_of_months


def clock_times(batch: RawRows, name: str) -> pd.DatetimeIndex:
    """Return the dates or times as written, without their zone."""
    codes, clock, _ = distinct_stamps(batch, name)
    return pd.DatetimeIndex(clock[codes], copy=False)


def distinct_stamps(batch: RawRows, name: str) -> tuple[Ints, Instants, Floats]:
    """Return a code for each row, and each code's clock time and offset in seconds (or NaN)."""
    codes, cells = date_cells(batch, name)
    return codes, cells["day"] + duration(cells["hours"]), cells["offset"]


def utc_times(batch: RawRows, name: str) -> pd.DatetimeIndex:
    """Return the start of each row's interval in UTC; NaT for a blank row in a skipped hour."""
    codes, cells = date_cells(batch, name)
    _note_zone_overruled(batch, name, cells)
    if batch.table.zones(name) == ("UTC",) and f"{name}.time_zone" not in batch:
        cells["offset"] = np.nan_to_num(cells["offset"])
    are_dates = len(cells) and not cells["hours"].any()
    hour = f"{name}.hour"
    period = f"{name}.period"
    if are_dates and hour in batch:
        return _in_utc(_by_hour(batch, name, hour, cells[codes]))
    if are_dates and period in batch:
        numbers = whole_numbers(batch, period, 300)
        rows = np.arange(len(batch))
        return _in_utc(_by_period(batch, name, cells[codes], rows, numbers, blank_rows(batch)))
    months = None
    end_days = are_dates or (len(cells) and cells["hours"].min() >= 23)  # such as 23:59:59
    if end_days and not batch.table.published and batch.table.edge(name) != "start":
        months = starts_of_months(batch, name, cells["day"])
    if months is not None:
        cells["day"] = months
        cells["hours"] = 0
    ending = months is None and _are_ends(batch, name, cells)
    if ending or np.isnan(cells["offset"]).any() or cells["hours"].max(initial=0) > 24:
        times = _times(batch, name, cells[codes], np.arange(len(batch)), blank_rows(batch))
        return _in_utc(interval_starts(batch, name, replace(times, ending=ending)))
    return _in_utc((cells["day"] + duration(cells["hours"] - cells["offset"] / 3600))[codes])


def hour_column_times(
    batch: RawRows, name: str, hours: Sequence[WrittenTime], blank: Bools
) -> pd.DatetimeIndex:
    """Return the starts for a table with a date in each row and a column for each hour.

    Args:
        batch: The rows.
        name: The column of dates.
        hours: What the headers of the other columns say.
        blank: Which cells have no value, row by row. Their start is NaT if it does not exist.
    """
    codes, dated = date_cells(batch, name)
    rows = np.repeat(np.arange(len(batch)), len(hours))
    cells = np.tile(as_cells(hours), len(batch))
    cells["day"] = dated["day"][codes[rows]]
    if cells["hours"].max() > 25:
        return _in_utc(_by_period(batch, name, cells, rows, cells["hours"].copy(), blank))
    ending = _edge_in(cells) == "end" or (not _edge_in(cells) and cells["hours"].min() > 0)
    times = replace(_times(batch, name, cells, rows, blank), ending=ending)
    return _in_utc(interval_starts(batch, name, times))


def refuse_repeated_hour(batch: RawRows, name: str, times: pd.DatetimeIndex) -> None:
    """Where many rows share each time, their order cannot tell the two autumn hours apart."""
    zones = batch.table.zones(name)
    if zones in ((), ("UTC",)) or f"{name}.time_zone" in batch or f"{name}.daylight" in batch:
        return
    first, last = both_passes(times.tz_convert(zones[0]).tz_localize(None).to_numpy(), zones[0])
    repeated = first < last
    if repeated.any():
        codes, _, offsets = distinct_stamps(batch, name)
        batch.refuse(
            repeated & np.isnan(offsets)[codes],
            name,
            f"{{}} comes twice in {zones[0]}, and the steps of the two hours cannot be told apart",
            "Write these times with their offset, like 2023-11-05 01:00-04:00, or all times in UTC",
        )


def _note_zone_overruled(batch: RawRows, name: str, cells: TimeCells) -> None:
    """Say that a header or a column of zones, and not ``timezone=``, gives the times' zone."""
    given = batch.reading.timezone
    if not given or batch.table.published or not np.isnan(cells["offset"]).any():
        return
    for word in words_of(batch.heading(name)):
        if word.upper() in local_abbreviations(given):
            note_local_abbreviation(batch, word.upper())
    zone_column = f"{name}.time_zone"
    if zone_column in batch:
        stated_by = f"the column {batch.heading(zone_column)!r}"
    elif given not in batch.table.zones(name) and header_key(batch.heading(name)) != "timeutc":
        stated_by = f"the header {batch.heading(name)!r}"
    else:
        return
    batch.note(
        "timezone-overruled",
        f"In {batch.file}, {stated_by} gives the zone, so `timezone=` is not applied",
    )


def _in_utc(starts: Instants) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(starts, copy=False).tz_localize("UTC")


def _by_hour(batch: RawRows, name: str, hour: str, dated: TimeCells) -> Instants:
    """Return the starts, given each row's date and the column of its hour or time of day."""
    cells = times_of_day(batch, hour)
    cells["day"] = dated["day"]
    within_hour = np.zeros(len(batch))
    if cells["numbered"].all():
        within_hour = _within_hour(batch, name, cells["day"])
    ending = _are_ends(batch, hour, cells)
    if f"{name}.minute" in batch and ending and cells["hours"].min() == 0:
        cells["hours"] += within_hour  # a clock's hour and minute, which are an end together
        cells["numbered"] = False
        within_hour = 0 * within_hour
    times = _times(batch, name, cells, np.arange(len(batch)), blank_rows(batch))
    groups = 60 * times.groups + np.round(60 * within_hour).astype(int)
    starts = interval_starts(batch, hour, replace(times, ending=ending, groups=groups))
    return starts + duration(within_hour)


def _within_hour(batch: RawRows, name: str, days: Instants) -> Floats:
    """Return how far into its numbered hour each row starts, from its minute or its quarter."""
    column = f"{name}.minute"
    if column in batch:
        minutes = whole_numbers(batch, column, 60)
        return (minutes - minutes.min()) / 60 if minutes.max() == 60 else minutes / 60
    column = f"{name}.quarter"
    if column not in batch:
        return np.zeros(len(batch))
    numbers = whole_numbers(batch, column, 12)
    if pd.Series(numbers).groupby(days).nunique().max() == 1:  # a quarter of the year
        return np.zeros(len(batch))
    numbers -= min(numbers.min(), 1)
    count = 4 if "q" in batch.heading(column).lower() else numbers.max() + 1
    batch.refuse(
        (numbers >= count) | (count not in (2, 4, 6, 12)),
        column,
        "the length of interval {} of an hour cannot be told",
        "Give whole hours of 2, 4, 6 or 12 intervals, or a time of day such as 13:15",
    )
    return numbers / count


def _by_period(
    batch: RawRows, name: str, dated: TimeCells, rows: Ints, numbers: Floats, blank: Bools
) -> Instants:
    """Periods are counted in elapsed time, and their number in a day gives their length."""
    numbers = numbers - min(numbers.min(), 1)
    last = numbers.max() + 1
    if np.isnan(periods_a_day(np.array([last]))[0]):
        cause = f"no day has more than {last:g} periods, so their length cannot be told"
        raise batch.error(0, name, cause, "Give a whole day, or a time of day such as 13:30")
    dated["numbered"] = False
    dated["marked"] = False
    dated["offset"] = np.nan
    midnights = []
    for hours in (0, 24):
        dated["hours"] = hours
        midnights.append(interval_starts(batch, name, _times(batch, name, dated, rows, blank)))
    # With a column for each period, a day of long periods leaves the last columns blank.
    counted = np.where(blank & (len(rows) > len(batch)), 0, numbers + 1)
    day_hours = np.subtract(midnights[1], midnights[0]) / np.timedelta64(1, "h")
    count = periods_by_day(_groups(batch, name)[rows], dated["day"], counted, day_hours)
    if count.min() < count.max():
        lengths = " and of ".join(f"{24 * 60 / each:g}" for each in np.unique(count))
        batch.warn(
            "periods-change-length",
            f"{batch.file} was read as days with periods of {lengths} minutes, by each day's "
            "last period. If those days are incomplete instead, give times of day",
        )
    starts = midnights[0] + duration(numbers * 24 / count)
    late = starts >= midnights[1]
    cause = "{} has more periods than fit in that day"
    remedy = "Check the `timezone=`"
    batch.refuse(np.bincount(rows, late & ~blank, len(batch)) > 0, name, cause, remedy)
    return np.where(late, np.datetime64("NaT", "us"), starts)


def _times(batch: RawRows, name: str, cells: TimeCells, rows: Ints, blank: Bools) -> Times:
    """Add to the cells what the columns of nodes, zones and daylight flags say."""
    marked = cells["marked"]
    flag = f"{name}.daylight"
    if flag in batch:
        labels = parse_text(batch, flag)
        words = [label.lower() for label in labels.categories]
        is_set = [FLAGS.get(word, word in ("dst", "*", "x")) for word in words]
        marked = marked | np.array(is_set, dtype=bool)[labels.codes[rows]]
    offsets, zones = _zone_column(batch, name)
    return Times(
        rows=rows,
        days=cells["day"],
        hours=cells["hours"],
        offsets=np.where(np.isnan(cells["offset"]), offsets[rows], cells["offset"]),
        zones=zones,
        marked=marked,
        blank=blank,
        groups=_groups(batch, name)[rows],
        numbered=bool(cells["numbered"].all()),
    )


def _groups(batch: RawRows, name: str) -> Ints:
    """Number each row's series, such as its node."""
    within = batch.columns[name].within
    groups = np.zeros(len(batch), dtype=np.intp)
    if within and within in batch:
        groups += parse_text(batch, within).codes
    return groups


def blank_rows(batch: RawRows) -> Bools:
    """Mark the rows of the user's own table in which no column of numbers has a value."""
    names = [name for name, column in batch.columns.items() if column.type == "number"]
    blank = np.full(len(batch), bool(names) and not batch.table.published)
    for name in names:
        if blank.any():
            blank &= is_blank(batch, name)
    return blank


def _zone_column(batch: RawRows, name: str) -> tuple[Floats, tuple[str, ...]]:
    """Return the offset that a column gives each row, and the zones of the rows with none."""
    zones = batch.table.zones(name)
    column = f"{name}.time_zone"
    if column not in batch:
        return np.full(len(batch), np.nan), zones
    labels = parse_text(batch, column)
    local = local_abbreviations(batch.reading.timezone)
    for abbreviation in labels.categories.intersection(list(local)):
        note_local_abbreviation(batch, abbreviation)
    meanings = [local.get(label) or str(label) for label in labels.categories]
    offsets = np.array([offset_of(label) for label in meanings], dtype=float)
    others = [label for label in meanings if label and offset_of(label) is None]
    if others and others[0].lower() != "local":
        zones = zones_named(others[0]) if len(others) == 1 else ()
        batch.refuse(
            np.asarray(labels == others[-1]) & (not zones),
            column,
            "{} is not the name of the table's time zone",
            "Write offsets such as -05:00, or one name such as America/New_York",
        )
    return offsets[labels.codes], zones


def _edge_in(cells: TimeCells) -> str:
    return next((edge for edge in ("start", "end") if cells[edge].any()), "")


def _are_ends(batch: RawRows, name: str, cells: TimeCells) -> bool:
    """Whether a column's times end their intervals. A publisher's layout knows for itself."""
    if batch.table.published or not len(cells):
        return False
    edge = _edge_in(cells) or batch.table.edge(name) or _edge_of_hours(batch, name, cells)
    if edge == "start" and batch.reading.hour_ending:
        batch.note(
            "hour-ending-overruled",
            f"The times in {batch.file} are starts, so `hour_ending=True` is not applied",
        )
    if edge:
        return edge == "end"
    return batch.reading.hour_ending or run_to_midnight(batch, name, cells)


def _edge_of_hours(batch: RawRows, name: str, cells: TimeCells) -> str:
    """Bare dates and hours numbered from 0 are starts, and hours that run to 24 are ends."""
    hours = cells["hours"]
    numbered = cells["numbered"].all()
    if numbered and hours.min() == 0:
        is_clock = f"{name.partition('.')[0]}.minute" in batch
        return "" if is_clock else "start"
    if not hours.any() and ":" not in batch.cell(0, name):
        return "start"
    if batch.table.needs_all_rows and 0 < hours.min() < 24 <= hours.max():
        batch.note(
            "hours-run-to-24",
            f"The times in {batch.file} run to hour 24, so they are ends of intervals",
        )
        return "end"
    if numbered and not batch.reading.hour_ending:
        raise batch.error(
            0,
            name,
            "there is no hour 0 and no hour 24, so the hours could be numbered from 0 or from 1",
            "Give `hour_ending=True` if hour 1 starts at midnight, or "
            f"`columns={{'hour_beginning': {batch.heading(name)!r}}}` if hour 0 does",
        )
    return ""
