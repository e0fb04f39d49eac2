"""What one auction's label says: when its delivery starts, and how long it lasts."""

import datetime
import functools
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from .dates import parse_stamp
from .months import first_of_two_years, month_without_day
from .written_times import WrittenTime, parse_time, parse_time_of_day, range_end

Span: TypeAlias = Literal["part of a day", "day", "month", "quarter", "season", "year"]

MONTHS_IN: dict[Span, int] = {"month": 1, "quarter": 3, "season": 6, "year": 12}

_HOUR = 3600
_DAY = 24 * _HOUR
_TRADING_PERIOD = _HOUR // 2
MOST_HOURS_IN_A_DAY = 25
_PERIODS_IN_A_DAY = (48, 96, 288)
_FIRST_MONTH_OF_DELIVERY_YEAR = 6  # as in PJM, MISO and New England
_TWO_SEASONS = {"summer": 5, "winter": 11}  # New York's capability periods
_FOUR_SEASONS = {"spring": 3, "summer": 6, "autumn": 9, "fall": 9, "winter": 12}

_CENTURY = r"(?:19|20)\d\d"
_SECOND_YEAR = r" ?[-/\N{EN DASH}] ?(?:\d{4}|\d\d)"
_YEARS = rf"(?P<year>{_CENTURY})(?:{_SECOND_YEAR})?"
_SEASON_NAME = rf"(?P<name>{'|'.join(_FOUR_SEASONS)})"
_SEASONS = [
    re.compile(rf"{_SEASON_NAME}[-_, ]*{_YEARS}", re.IGNORECASE),
    re.compile(rf"{_YEARS}[-_, ]*{_SEASON_NAME}", re.IGNORECASE),
]
_QUARTERS = [
    re.compile(rf"(?P<year>{_CENTURY})[-_ ]?Q(?P<number>[1-4])", re.IGNORECASE),
    re.compile(rf"Q(?P<number>[1-4])[-_/ ]?(?P<year>{_CENTURY})", re.IGNORECASE),
]
_YEAR = re.compile(_CENTURY)
_DATE_AND_CLOCK = re.compile(r"(.{6,}?),?[ T_](\d\d?:\d\d.*)")
_DATE_AND_PERIOD = re.compile(r"(.{6,}?)[ _T,-]*((HE|HB|H|TP|SP) ?(\d{1,2})\D?)", re.IGNORECASE)
_DATE_AND_NUMBER = re.compile(
    r"(.{6,}?)[ _T,-]+?((?:H|[TS]?P|QH?|hour|period|block)? ?(\d{1,3}))", re.IGNORECASE
)
_DATE_AND_HOURS = re.compile(r"(.{6,}?)[ _](\d\d?) ?- ?(\d\d?)")
_STARTS_WITH_DATE = re.compile(r"(\d{4}-\d\d)(?!\d)(?:-(\d\d)(?!\d))?[ _T-]?(.*)")


class Label(NamedTuple):
    """One label, understood as far as it can be.

    Attributes:
        span: The stretch of time that it names; None if it only starts with a date.
        date: The first day of delivery, as written. Hour 24 keeps the day that it ends.
        has_day: Whether the label names that day, and not just its month or year.
        seconds: From that day's midnight to the start, by the clock.
        offset: The clock's seconds ahead of UTC, or 0 if they are not given.
        time_of_day: The words for a part of a day, such as ``07:00`` or ``HE08``.
        length: Seconds, for a part of a day whose label gives them.
        months: The length of a month, quarter, season or year.
    """

    span: Span | None
    date: datetime.datetime
    has_day: bool = False
    seconds: int = 0
    offset: int = 0
    time_of_day: str | None = None
    length: int | None = None
    months: int = 0


@dataclass(frozen=True)
class Spelling:
    """What only several labels together can show.

    Attributes:
        date_order: ``dmy`` or ``mdy``.
        dashed_ranges: Whether ``04:00-05:00`` is a range, and not an offset from UTC.
        four_seasons: Whether the year has a spring and an autumn too.
        delivery_years: Whether ``2011/12`` is two years, and not a month.
        period_length: The seconds in a numbered period, if a day has more of them than hours.
    """

    date_order: str
    dashed_ranges: bool = False
    four_seasons: bool = False
    delivery_years: bool = False
    period_length: int | None = None


def season_named(text: str) -> tuple[str, int] | None:
    """Return the season and its first year, for a label such as ``Winter 2021-22``."""
    for pattern in _SEASONS:
        found = pattern.fullmatch(text)
        if found:
            return found["name"].lower(), int(found["year"])
    return None


def period_length(texts: Iterable[str], date_order: str) -> int | None:
    """Return the seconds in a period, if labels number each day's from 1 to 48, 96 or 288."""
    numbers = set()
    for text in texts:
        found = _DATE_AND_NUMBER.fullmatch(text)
        if not (found and _date(found[1], date_order)):
            return None
        numbers.add(int(found[3]))
    for count in _PERIODS_IN_A_DAY:
        if numbers and 0 not in numbers and abs(max(numbers) - count) <= count / 24:
            return _DAY // count
    return None


def parse_label(text: str, spelling: Spelling) -> Label | None:
    """Return what a label says, or None if it holds no date."""
    return (
        _date_and_time(text, spelling)
        or _whole_months(text, spelling)
        or _any_written_time(text, spelling.date_order)
        or _date_and_words(text)
    )


def whole_months(span: Span, year: int, month: int, months: int | None = None) -> Label:
    """Return the label of a month, quarter, season or year that starts in this month."""
    return Label(span, datetime.datetime(year, month, 1), months=months or MONTHS_IN[span])


def _date_and_time(text: str, spelling: Spelling) -> Label | None:
    """Read the usual labels of hours quickly: each distinct date and time is parsed only once."""
    length = spelling.period_length
    if found := _DATE_AND_CLOCK.fullmatch(text):
        time = _clock(found[2], spelling.dashed_ranges)
    elif length and (found := _DATE_AND_NUMBER.fullmatch(text)):
        time = _TimeOfDay((int(found[3]) - 1) * length, 0, found[2], length)
    elif found := _DATE_AND_HOURS.fullmatch(text):
        time = _clock(f"{found[2]}:00 - {found[3]}:00", dashed_ranges=False)
    elif found := _DATE_AND_PERIOD.fullmatch(text):
        time = _numbered_period(found[3].upper(), int(found[4]), found[2])
    else:
        return None
    date = _date(found[1], spelling.date_order)
    if date is None or time is None:
        return None
    return Label("part of a day", date, True, *time)


class _TimeOfDay(NamedTuple):
    seconds: int
    offset: int
    words: str
    length: int | None


@functools.lru_cache(maxsize=4096)
def _date(text: str, order: str) -> datetime.datetime | None:
    stamp = parse_stamp(text, order)
    return stamp.clock if stamp and stamp.clock.time() == datetime.time() else None


@functools.lru_cache(maxsize=4096)
def _clock(text: str, dashed_ranges: bool) -> _TimeOfDay | None:
    if dashed_ranges:
        text = text.replace("-", " - ")
    start = parse_time_of_day(text)
    if "-" in text and not dashed_ranges and " - " not in text:
        start = parse_time(f"1970-01-01 {text}", "dmy")  # an offset from UTC, not a range
    end_text = range_end(text)
    end = parse_time_of_day(end_text) if end_text else None
    if start is None or (end_text and end is None):
        return None
    length = (end.seconds - start.seconds) % _DAY if end else None
    return _TimeOfDay(start.seconds, start.offset or 0, _clock_words(start), length or None)


def _numbered_period(mark: str, number: int, words: str) -> _TimeOfDay:
    length = _TRADING_PERIOD if mark in ("TP", "SP") else _HOUR
    periods_before = number if mark == "HB" else number - 1
    return _TimeOfDay(periods_before * length, 0, words, length)


def _clock_words(time: WrittenTime) -> str:
    hours, minutes = divmod(time.seconds // 60, 60)
    return f"{hours:02}:{minutes:02}"


def _whole_months(text: str, spelling: Spelling) -> Label | None:
    month = None if spelling.delivery_years else month_without_day(text)
    if month:
        return whole_months("month", int(month[:4]), int(month[5:]))
    year = first_of_two_years(text)
    if year:
        return whole_months("year", year, _FIRST_MONTH_OF_DELIVERY_YEAR)
    if _YEAR.fullmatch(text):
        return whole_months("year", int(text), 1)
    season = season_named(text)
    if season:
        name, year = season
        if spelling.four_seasons or name not in _TWO_SEASONS:
            return whole_months("season", year, _FOUR_SEASONS[name], months=3)
        return whole_months("season", year, _TWO_SEASONS[name])
    for pattern in _QUARTERS:
        found = pattern.fullmatch(text)
        if found:
            return whole_months("quarter", int(found["year"]), 3 * int(found["number"]) - 2)
    return None


def _any_written_time(text: str, order: str) -> Label | None:
    """Read any spelling that the reader knows for a time."""
    time = parse_time(text, order)
    if time is None:
        return None
    end_text = range_end(text)
    if not (time.seconds or time.numbered or time.offset is not None or ":" in text):
        return Label(None if end_text else "day", time.day, has_day=True)
    if time.numbered:
        number = time.seconds // _HOUR
        length = _HOUR if time.edge or number <= MOST_HOURS_IN_A_DAY else None
        seconds = time.seconds - (_HOUR if time.edge == "end" else 0)
        return Label("part of a day", time.day, True, seconds, 0, f"{number:02}", length)
    end = parse_time(end_text, order) if end_text else None
    length = None
    if end:
        length = int((end.day - time.day).total_seconds()) + end.seconds - time.seconds
        length -= (end.offset or 0) - (time.offset or 0)
    return Label(
        "part of a day",
        time.day,
        has_day=True,
        seconds=time.seconds,
        offset=time.offset or 0,
        time_of_day=_clock_words(time),
        length=length if length and length > 0 else None,
    )


def _date_and_words(text: str) -> Label | None:
    """Read the date at the start of a label such as ``2022-03-01 peak``."""
    found = _STARTS_WITH_DATE.fullmatch(text)
    if found is None:
        return None
    month, day, words = found.groups()
    date = _date(f"{month}-{day}", "dmy") if day else None
    if date:
        return Label(None, date, has_day=True, time_of_day=words or None)
    date = _date(f"{month}-01", "dmy")
    return Label(None, date) if date else None
