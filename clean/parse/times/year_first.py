"""Dates with a year of two digits, which may come first: 24/01/15."""

import datetime
import itertools
import re
from collections.abc import Iterable

from ...._core.times.dates import parse_stamp
from ..cells.raw_rows import RawRows

_SHORT_DATE = re.compile(r"(\d\d)([-/. ])(\d\d?|[A-Za-z]{3,9})\2(\d\d?)(?![\d:])")
_DASHED = re.compile(r"^(\d\d?)-(\d\d?)-(\d\d)(?![\d:])")
_MIDNIGHT = re.compile(r"( 0?0:00(:00)?)?")
_CLEARLY = 1.5  # times as far as the dates travel when the year is read first
_ENDS_OF_YEARS = {("31", "12"), ("12", "31"), ("30", "06"), ("31", "03"), ("07", "01")}
_LATEST_YEAR = 35


def with_whole_years(batch: RawRows, name: str, texts: list[str]) -> list[str]:
    """Return the texts, with four digits for a year that comes first, and slashes if it is last."""
    table = batch.table
    if table.published or not any(map(_SHORT_DATE.match, texts[:1])):
        return texts
    if table.is_year_first is None:
        every = [texts] if batch.is_whole else table.distinct([name])
        table.is_year_first = _is_year_first(batch, name, list(itertools.chain(*every)))
    if not table.is_year_first:
        return list(map(_with_slashes, texts))
    return [_with_century(text) if _SHORT_DATE.match(text) else text for text in texts]


def _with_slashes(text: str) -> str:
    """Respell 15-01-24, which is no date until the year is known to be last."""
    return _DASHED.sub(r"\1/\2/\3", text)


def _with_century(text: str) -> str:
    return ("20" if text[:2] < "70" else "19") + text


def _is_year_first(batch: RawRows, name: str, texts: list[str]) -> bool:
    """Take the order in which the dates jump about least. A year's step is 365 times a day's."""
    found = list(filter(None, map(_SHORT_DATE.match, texts)))
    dates = list(dict.fromkeys(each[0] for each in found))
    year_first = _days_travelled(map(_with_century, dates), "dmy")
    year_last = min(_days_travelled(map(_with_slashes, dates), order) for order in ("dmy", "mdy"))
    if year_first == float("inf"):
        return False
    if year_last < float("inf"):
        are_bare = all(_MIDNIGHT.fullmatch(each.string, each.end()) for each in found)
        are_periods = all(each[1] == "01" or (each[1], each[3]) in _ENDS_OF_YEARS for each in found)
        if batch.reading.date_order or (are_bare and are_periods):
            return False
    if len(dates) == 1:
        if _DASHED.match(dates[0]):
            cause = f"the date {dates[0]} could have the year first or last"
            remedy = (
                "If it is last, give `date_order='dmy'` or `date_order='mdy'`. If it is first, "
                "write it with four digits"
            )
            raise batch.table.error(name, cause, remedy)
        if int(found[0][4]) < int(found[0][1]) <= _LATEST_YEAR and year_last == 0:
            batch.warn(
                "year-may-be-first",
                f"The date {dates[0]} in {batch.file} was read with the year last. `date_order=` "
                "confirms that; if the year is first, write it with four digits",
            )
        return False
    if _CLEARLY * year_first >= year_last or (
        year_last == float("inf") and year_first > 31 * len(dates)
    ):
        return False
    batch.warn(
        "year-first",
        f"The dates in {batch.file}, such as {dates[0]}, were read with the year first, because "
        "they follow one another that way. `date_order=` puts the year last",
    )
    return True


def _days_travelled(dates: Iterable[str], order: str) -> float:
    """Return the sum of the distances from each date to the next; infinity if one is no date."""
    days: list[datetime.datetime] = []
    for date in dates:
        stamp = parse_stamp(date, order)
        if stamp is None:
            return float("inf")
        days.append(stamp.clock)
    return sum(abs(later - earlier).days for earlier, later in itertools.pairwise(days))
