"""Runs of whole days: what a user asks for, and what one published file covers."""

import calendar
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta

from ..errors import ParameterError

DAY = timedelta(days=1)
_DATE = re.compile(r"((?:19|2\d)\d\d)(?:-(\d\d?)(?:-(\d\d?))?)?")


@dataclass(frozen=True, order=True)
class Period:
    """The days from ``start`` to ``end``, both included, in the market's local time."""

    start: date
    end: date

    @classmethod
    def of(cls, year: int, month: int | None = None, day: int | None = None) -> "Period":
        """Return a calendar year, month or day."""
        if month is None:
            return cls(date(year, 1, 1), date(year, 12, 31))
        if day is None:
            first = date(year, month, 1)
            return cls(first, first.replace(day=calendar.monthrange(year, month)[1]))
        return cls(date(year, month, day), date(year, month, day))

    def __str__(self) -> str:
        if self.start.day != 1 or (self.end + DAY).day != 1:
            form = "%Y-%m-%d"
        else:
            form = "%Y" if (self.start.month, self.end.month) == (1, 12) else "%Y-%m"
        first = self.start.strftime(form)
        last = self.end.strftime(form)
        return first if first == last else f"{first} to {last}"

    def days(self) -> list["Period"]:
        """Return each day."""
        days = (self.start + n * DAY for n in range((self.end - self.start).days + 1))
        return [Period(day, day) for day in days]

    def months(self) -> list["Period"]:
        """Return each calendar month that the period touches, whole."""
        first, last = (12 * day.year + day.month - 1 for day in (self.start, self.end))
        return [Period.of(n // 12, n % 12 + 1) for n in range(first, last + 1)]

    def years(self) -> list["Period"]:
        """Return each calendar year that the period touches, whole."""
        return [Period.of(year) for year in range(self.start.year, self.end.year + 1)]

    def overlaps(self, other: "Period") -> bool:
        """Say whether the two share a day."""
        return self.start <= other.end and other.start <= self.end

    def without(self, others: Iterable["Period"]) -> list["Period"]:
        """Return the runs of days that none of ``others`` covers."""
        gaps = []
        day = self.start
        for other in sorted(filter(self.overlaps, others)):
            if other.start > day:
                gaps.append(Period(day, other.start - DAY))
            day = max(day, other.end + DAY)
        return [*gaps, Period(day, self.end)] if day <= self.end else gaps


def joined(periods: Iterable[Period]) -> Iterator[Period]:
    """Yield the periods in order, with neighbours made one."""
    run = None
    for period in sorted(periods):
        if run and period.start <= run.end + DAY:
            run = Period(run.start, max(run.end, period.end))
            continue
        if run:
            yield run
        run = period
    if run:
        yield run


def parse_span(start: str | date, end: str | date | None) -> Period:
    """Return the days from the first of ``start`` to the last of ``end``, or of ``start``."""
    first = _parse("start", start)
    last = first if end is None else _parse("end", end)
    if last.end < first.start:
        raise ParameterError(f"end {end} is before start {start}", "Swap them")
    return Period(first.start, last.end)


def _parse(name: str, value: str | date) -> Period:
    text = f"{value:%Y-%m-%d}" if isinstance(value, date) else str(value).strip()
    try:
        if match := _DATE.fullmatch(text):
            return Period.of(*(int(part) for part in match.groups() if part))
    except ValueError:
        pass
    raise ParameterError(
        f"{name} {text!r} is not a date", "Write a year, month or day: 2024, 2024-03 or 2024-03-31"
    )
