"""Dates and times as publishers and spreadsheets spell them."""

import datetime
import functools
import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from .zones import ZONE_HOURS, offset_of

_MONTH_NAMES = (
    "january february march april may june july august september october november december"
)
_MONTHS = {
    name[:size]: number
    for number, name in enumerate(_MONTH_NAMES.split(), start=1)
    for size in (3, 4, None)
}

_STAMP = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?(?P<date>.{5,20}?)"
    r"(?:(?:[T:]|,? +)(?P<hour>\d\d?)"
    r"(?:(?::(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)?)|(?= ?[ap]\.?m))"
    r" ?(?:(?P<half>[ap])\.? ?m\.?)?"
    rf" ?\(?(?P<zone>{'|'.join(ZONE_HOURS)})? ?(?P<offset>[-+]\d\d?(?::?[0-5]\d)?)?\)?)?",
    re.IGNORECASE | re.ASCII,
)
_DATES = [
    re.compile(pattern, re.IGNORECASE | re.ASCII)
    for pattern in (
        r"(?P<y>\d{4})[-/. ](?P<m>\d\d?|[a-z]+)[-/. ](?P<d>\d\d?)",
        r"(?P<y>\d{4})(?P<m>\d\d)(?P<d>\d\d)",
        r"(?P<d>\d\d?)\. ?(?P<m>\d\d?)\. ?(?P<y>\d{4}|\d\d)",
        r"(?P<d>\d\d?)[-/. ]*(?P<m>[a-z]+)[-/., ]*(?P<y>\d{4}|\d\d)",
        r"(?P<m>[a-z]+)[-/. ]+(?P<d>\d\d?)[-/, ]+(?P<y>\d{4}|\d\d)",
    )
]
_EITHER_ORDER = re.compile(r"(\d\d?)(?:/(\d\d?)/(\d{4}|\d\d)|-(\d\d?)-(\d{4}))(?!\d)", re.ASCII)
_SERIAL = re.compile(r"[3-6]\d{4}(?:[.,](\d+))?", re.ASCII)  # the years 1982 to 2091
_SERIAL_ZERO = datetime.datetime(1899, 12, 30)
_UNIX_TIME = re.compile(r"1[0-8]\d{7}0(000)?", re.ASCII)  # 2001 to 2030, perhaps in milliseconds
_UNIX_ZERO = datetime.datetime(1970, 1, 1)
YEARS = range(1900, 2200)


class Stamp(NamedTuple):
    """A time as the clock showed it, and the clock's seconds ahead of UTC if they were given."""

    clock: datetime.datetime
    offset: int | None = None


def open_order(texts: Iterable[str]) -> list[tuple[int, int, int]]:
    """Return the distinct dates that are written like 01/02/2024, as their three numbers."""
    found = (_EITHER_ORDER.search(text) for text in texts if not text[:4].isdigit())
    parts = {tuple(filter(None, each.groups())) for each in found if each}
    return sorted((int(first), int(second), _year(year)) for first, second, year in parts)


def shown_order(dates: Iterable[tuple[int, int, int]]) -> str | None:
    """Return ``dmy`` or ``mdy`` if a day past the twelfth shows which it is."""
    for first, second, _ in dates:
        if (first > 12) != (second > 12):
            return "dmy" if first > 12 else "mdy"
    return None


def parse_stamp(text: str, order: str) -> Stamp | None:
    """Return the date and time in the text, or None if it holds none."""
    text = " ".join(unicodedata.normalize("NFKC", text).split())
    serial = _SERIAL.fullmatch(text)
    if serial:
        precision = 1 if len(serial[1] or "") > 5 else 60
        seconds = precision * round(float(text.replace(",", ".")) * 86_400 / precision)
        return Stamp(_SERIAL_ZERO + datetime.timedelta(seconds=seconds))
    if _UNIX_TIME.fullmatch(text):
        return Stamp(_UNIX_ZERO + datetime.timedelta(seconds=int(text[:10])), 0)
    found = _STAMP.fullmatch(text)
    day = _date(found["date"], order) if found else None
    if not found or not day:
        return None
    hour, minute, second = (int(found[part] or 0) for part in ("hour", "minute", "second"))
    if found["half"]:
        if hour > 12:
            return None
        hour = hour % 12 + 12 * (found["half"].lower() == "p")
    if max(minute, second) > 59 or (hour, minute, second) > (24, 0, 0):
        return None
    clock = day + datetime.timedelta(hours=hour, minutes=minute, seconds=second)
    zone = found["offset"] or found["zone"]
    if not zone:
        return Stamp(clock)
    offset = offset_of(zone)
    return None if offset is None else Stamp(clock, offset)


@functools.lru_cache(maxsize=4096)
def _date(text: str, order: str) -> datetime.datetime | None:
    either = _EITHER_ORDER.fullmatch(text)
    if either:
        first, second, year = filter(None, either.groups())
        day, month = (first, second) if order == "dmy" else (second, first)
    else:
        found = next(filter(None, (pattern.fullmatch(text) for pattern in _DATES)), None)
        if not found:
            return None
        year, month, day = found.group("y", "m", "d")
    try:
        date = datetime.datetime(_year(year), _MONTHS.get(month.lower()) or int(month), int(day))
    except ValueError:
        return None
    return date if date.year in YEARS else None


def _year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) == 4 else year + (2000 if year < 70 else 1900)
