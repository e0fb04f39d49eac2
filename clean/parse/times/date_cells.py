"""Read the cells of a column of dates or of times of day, each distinct text once."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa

from ...._core.arrays import Floats, Ints
from ...._core.times import dates
from ...._core.times.written_times import WrittenTime, dashed_length, parse_time, parse_time_of_day
from ...._core.times.zones import local_abbreviations
from ...text.numbers import MISSING
from ..cells.raw_rows import RawRows
from ..cells.values import parse_text
from .date_order import ORDERS, OTHER_ORDER, date_order
from .year_first import with_whole_years

TimeCells: TypeAlias = Any
"""An array with the fields of ``WrittenTime``: ``hours`` in place of seconds, and ``start`` and
``end`` in place of the edge."""

_FIELDS = np.dtype(
    [
        ("day", "datetime64[us]"),
        *((name, float) for name in ("hours", "offset")),
        *((name, bool) for name in ("marked", "numbered", "start", "end")),
    ],
    align=True,
)
_LAST_HOUR = 25 * 3600
_ABBREVIATION = re.compile(r"\(?(?![AP]M)[A-Z]{3,4}\)?")


def as_cells(times: Sequence[WrittenTime]) -> TimeCells:
    """Return the times as one array."""
    cells = np.zeros(len(times), _FIELDS)
    cells["day"] = pd.DatetimeIndex([time.day for time in times]).to_numpy("datetime64[us]")
    cells["hours"] = [time.seconds / 3600 for time in times]
    cells["offset"] = np.array([time.offset for time in times], dtype=float)
    cells["marked"] = [time.marked for time in times]
    cells["numbered"] = [time.numbered for time in times]
    cells["start"] = [time.edge == "start" for time in times]
    cells["end"] = [time.edge == "end" for time in times]
    return cells


def date_cells(batch: RawRows, name: str) -> tuple[Ints, TimeCells]:
    """Return a code for each row, and the date and time that each code stands for."""
    if f"{name}.month" in batch:
        return _year_month_day(batch, name)
    codes, labels = batch.encoded(name)
    are_ranges = len(labels) and dashed_length(labels[0].as_py()) and _are_ranges(batch, name)
    quick = None if are_ranges else _iso(labels, batch.columns[name].type)
    if quick is not None:
        return codes, quick
    texts = with_whole_years(batch, name, _with_local_offsets(batch, labels.to_pylist()))
    if are_ranges:
        texts = [" - ".join(text.rsplit("-", 1)) for text in texts]
    blank = np.array([text.lower() in MISSING for text in texts], dtype=bool)
    batch.refuse(blank[codes], name, "there is no date", "Fill it in or remove the row")
    order = date_order(batch, name, texts)
    parsed = [parse_time(text, order) for text in texts]
    faulty = _faulty(parsed)[codes]
    if faulty.any():
        text = texts[codes[faulty.argmax()]]
        if parse_time(text, OTHER_ORDER[order]) and not parse_time(text, order):
            cause = f"{{}} is not a date with the {ORDERS[order]}, as the file's others are"
            batch.refuse(faulty, name, cause, "Write every date in one order")
        time, _, word = text.rpartition(" ")
        if _ABBREVIATION.fullmatch(word) and ":" in time and parse_time(time, order):
            remedy = (
                f"Give the `timezone=` whose clock is called {word.strip('()')}. If none is, "
                "write an offset such as +05:30 in its place"
            )
            batch.refuse(faulty, name, "the zone of {} is not known", remedy)
    batch.refuse(faulty, name, "{} is not a date or time", "Write it like 2024-01-31 13:00")
    return codes, as_cells([time for time in parsed if time])


def times_of_day(batch: RawRows, name: str) -> TimeCells:
    """Return each row's hour number or time of day."""
    codes, labels = batch.encoded(name)
    parsed = [parse_time_of_day(text) for text in _with_local_offsets(batch, labels.to_pylist())]
    remedy = "Give an hour's number, or a time like 13:00"
    if all(time and time.numbered for time in parsed):
        remedy += ". If these number a day's half or quarter hours, head the column 'period'"
    batch.refuse(_faulty(parsed)[codes], name, "{} is no hour or time of day", remedy)
    return as_cells([time for time in parsed if time])[codes]


def whole_numbers(batch: RawRows, name: str, most: int) -> Floats:
    """Return a column of minutes, quarters or periods."""
    codes, labels = batch.encoded(name)
    numbers = np.array(pd.to_numeric(labels.to_pylist(), errors="coerce"), float)[codes]
    faulty = ~np.isin(numbers, range(most + 1))
    batch.refuse(faulty, name, f"{{}} is not a whole number up to {most}", "Correct the cell")
    return numbers


def _with_local_offsets(batch: RawRows, texts: list[str]) -> list[str]:
    """Write the offset for an abbreviation that fits the user's zone, as CST does China's."""
    for abbreviation, offset in local_abbreviations(batch.reading.timezone).items():
        word = re.compile(rf"\(?(?<![A-Za-z]){abbreviation}\b\)?")
        if any(map(word.search, texts)):
            note_local_abbreviation(batch, abbreviation)
            texts = [word.sub(offset, text) for text in texts]
    return texts


def note_local_abbreviation(batch: RawRows, abbreviation: str) -> None:
    """Say that an abbreviation was given the meaning that it has in the user's zone."""
    batch.note(
        "local-abbreviation",
        f"{abbreviation} in {batch.file} was read as the time of {batch.reading.timezone}",
    )


def _faulty(parsed: Sequence[WrittenTime | None]) -> np.ndarray:
    return np.array([time is None or time.seconds > _LAST_HOUR for time in parsed], dtype=bool)


def _year_month_day(batch: RawRows, name: str) -> tuple[Ints, TimeCells]:
    year, month, day = (parse_text(batch, name + part) for part in ("", ".month", ".day"))
    codes, distinct = pd.MultiIndex.from_arrays([year, month, day]).factorize()
    texts = ("-".join(part.removesuffix(".0") for part in date) for date in distinct)
    parsed = [parse_time(text, "dmy") if text[:4].isdigit() else None for text in texts]
    remedy = "Give a year such as 2024, a month from 1 to 12 and one of its days"
    cause = "the year, the month and the day {} are no date"
    batch.refuse(_faulty(parsed)[codes], f"{name}.day", cause, remedy)
    return codes, as_cells([time for time in parsed if time])


def _are_ranges(batch: RawRows, name: str) -> bool:
    """Tell 04:00-05:00 from a time and its offset, which would not move with the time."""
    lengths: dict[str, int | None] = {}
    for texts in batch.table.distinct([name]):
        lengths |= {text[-11:]: dashed_length(text) for text in texts[:50] if text[-1:].isdigit()}
        if len({hours[-5:] for hours in lengths}) > 1:
            return None not in lengths.values()
    return False


def _iso(labels: Any, kind: str) -> TimeCells | None:
    """Parse ISO 8601 in one go, if every time has an offset or none has."""
    offsets = {None: np.nan, "UTC": 0.0} if kind == "time" else {None: np.nan}
    for zone, offset in offsets.items():
        with suppress(pa.ArrowInvalid):
            labels[:1].cast(pa.timestamp("us", zone))
            clock = labels.cast(pa.timestamp("us", zone)).to_numpy()
            years = clock.astype("datetime64[Y]").astype(int) + 1970
            if np.all((years >= dates.YEARS.start) & (years < dates.YEARS.stop)):
                cells = np.zeros(len(clock), _FIELDS)
                cells["day"] = clock.astype("datetime64[D]")
                cells["offset"] = offset
                cells["hours"] = (clock - cells["day"]) / np.timedelta64(1, "h")
                return cells
    return None
