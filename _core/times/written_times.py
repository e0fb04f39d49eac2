"""Times with what people write around them: a range, an hour's number, a mark of daylight time."""

import datetime
import functools
import re
import unicodedata
from typing import NamedTuple

from .dates import parse_stamp

_MARK = re.compile(r"(?i) ?(\*|\(?DST\)?|(?<=\d)[XB]|(?<=\d)(?P<first>A))$")
_RANGE = re.compile(r"(?i) (?:[-\N{EN DASH}]|to) |(?<=\d)\N{EN DASH}|/(?=\d{4}-\d\d-)")
_ZONE_AT_END = re.compile(r" \(?(?![AP]M)[A-Z]{3,4}\)?$")
_HOUR_NUMBER = r"(?:(?P<word>he|hb|h|hr|hour(?: ?ending| ?beginning)?)[ _.]*)?(?P<hour>\d{1,3})"
_HOUR = re.compile(rf"(?i){_HOUR_NUMBER}(?:\.0|(?P<clock>(?::00)+))?")
_HOURS = re.compile(r"(\d\d?(?::\d\d)*) ?- ?\d\d?(?::\d\d)*")
_DATE_AND_HOUR = re.compile(r"(.{6,}?),?[ T_]((?:[a-z]+ ?){0,2}\d\d?|25:00(?::00)?)", re.IGNORECASE)
_RUN_TOGETHER = re.compile(r"((?:19|20)\d{6})(\d\d)(\d\d)?")
_MONTH = re.compile(r"\d{4}-\d\d")
_DASHED_RANGE = re.compile(r".* (\d\d?):(\d\d)-(\d\d):(\d\d)")
_MIDNIGHT = datetime.datetime(1970, 1, 1)


class WrittenTime(NamedTuple):
    """A date, a time of day or both.

    Attributes:
        day: Midnight at the start of the date as written; 1 January 1970 if there is no date.
        seconds: Since then by the clock, so 24:00 is 86,400.
        offset: The clock's seconds ahead of UTC, if they are given.
        marked: Whether it has a mark such as ``DST`` or ``*``.
        numbered: Whether the hour is a bare number.
        edge: ``start`` or ``end``, if the cell says which of its interval it is.
    """

    day: datetime.datetime
    seconds: int
    offset: int | None = None
    marked: bool = False
    numbered: bool = False
    edge: str = ""


def parse_time(text: str, order: str) -> WrittenTime | None:
    """Return the date and time in a cell, or the start of the range in it, or None."""
    text, marked, edge = _undecorated(text)
    found = _RUN_TOGETHER.fullmatch(text)
    if found:
        text = f"{found[1]} {found[2]}:{found[3]}" if found[3] else f"{found[1]} {found[2]}"
    stamp = parse_stamp(f"{text}-01" if _MONTH.fullmatch(text) else text, order)
    if stamp:
        day = datetime.datetime.combine(stamp.clock.date(), datetime.time())
        if day == stamp.clock and re.search(r"[ T]24:00", text):
            day -= datetime.timedelta(days=1)
        seconds = int((stamp.clock - day).total_seconds())
        return WrittenTime(day, seconds, stamp.offset, marked, edge=edge)
    found = _DATE_AND_HOUR.fullmatch(text)
    if not found:
        return None
    date = parse_stamp(found[1], order)
    hour = parse_time_of_day(found[2])
    if not (date and hour) or date.clock.time() != datetime.time():
        return None
    return hour._replace(day=date.clock, marked=marked, edge=edge or hour.edge)


@functools.lru_cache(maxsize=4096)
def parse_time_of_day(text: str) -> WrittenTime | None:
    """Return a time with no date, such as ``1:30 PM``, ``HE02*`` or ``00:00-00:15``, or None."""
    text, marked, edge = _undecorated(text)
    found = _HOURS.fullmatch(text)
    if found:
        text = found[1]
        edge = "start"
    found = _HOUR.fullmatch(text)
    if found:
        word = (found["word"] or "").lower()
        if word == "he" or word.endswith("ending"):
            edge = "end"
        elif word == "hb" or word.endswith("beginning"):
            edge = "start"
        return WrittenTime(
            _MIDNIGHT, 3600 * int(found["hour"]), None, marked, not found["clock"], edge
        )
    stamp = parse_stamp(f"1970-01-01 {text}", "dmy")
    if not stamp or not text:
        return None
    seconds = int((stamp.clock - _MIDNIGHT).total_seconds())
    return WrittenTime(_MIDNIGHT, seconds, stamp.offset, marked, edge=edge)


def dashed_length(text: str) -> int | None:
    """Return the minutes of ``2024-01-31 04:00-05:00`` as a range, if it can be one.

    That is also how an offset from UTC is written, so only several cells can tell which it is.
    """
    found = _DASHED_RANGE.fullmatch(text)
    if not found:
        return None
    start_hour, start_minute, end_hour, end_minute = map(int, found.groups())
    minutes = (60 * (end_hour - start_hour) + end_minute - start_minute) % (24 * 60)
    return minutes if 0 < minutes <= 60 else None


def range_end(text: str) -> str | None:
    """Return the end of a range such as ``04:00 to 05:00``, or None if the text is no range."""
    start, *end = _RANGE.split(text, maxsplit=1)
    return end[0] if end and (":" in start) == (":" in end[0]) else None


def _undecorated(text: str) -> tuple[str, bool, str]:
    """Return the text without a mark and the end of a range, and what those said."""
    text = " ".join(unicodedata.normalize("NFKC", text).split())
    start, *end = _RANGE.split(text, maxsplit=1)
    is_range = bool(end) and (":" in start) == (":" in end[0])
    if not is_range:
        start = " ".join([start, *end])  # such as "Jan 31, 2024 - 13:00"
    elif not _ZONE_AT_END.search(start):
        zone = _ZONE_AT_END.search(end[0])
        start += zone[0] if zone else ""
    mark = _MARK.search(start)
    if mark:
        start = start[: mark.start()]
    return start, bool(mark and not mark["first"]), "start" if is_range else ""
