"""The calendar of a set of auctions. Their labels are parsed here, and nowhere else."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from ..arrays import HOURS_PER_YEAR
from ..messages import Message
from .dates import open_order, parse_stamp, shown_order
from .labels import (
    MOST_HOURS_IN_A_DAY,
    Label,
    Span,
    Spelling,
    parse_label,
    period_length,
    season_named,
    whole_months,
)
from .months import as_months, first_of_two_years, may_be_days
from .written_times import dashed_length

_WINTER = (11, 12, 1, 2, 3, 4)
_DASHED_END = re.compile(r" \d\d?:\d\d-(\d\d:\d\d)$")
_SERIAL_DAY = re.compile(r"\d{5}")
_SHORT_DATE = re.compile(r"\d\d([/.])\d\d\1\d\d(?= )")
_LABELS_OF_A_FULL_DAY = 20


@dataclass(frozen=True, eq=False)
class Calendar:
    """When each auction's delivery starts, and how long it lasts.

    Attributes:
        table: A row for each label, which is its index, in order of time. It has the fields of
            ``Label`` and ``start``, the local clock time. They are missing for a label with no
            date. If any has none, the order is that of the labels, with numbers read as numbers.
        spelling: How the labels were read.
        span: The stretch of time that every label names; None if they do not all name one.
        hours: The length of one auction; None if the labels do not settle it.
        warnings: What was assumed in reading the labels.

    Examples:
        >>> calendar = Calendar.of(["3/13/2024 10:00", "3/13/2024 9:00"])
        >>> calendar.labels.tolist(), calendar.hours
        (['3/13/2024 9:00', '3/13/2024 10:00'], 1.0)
    """

    table: pd.DataFrame
    spelling: Spelling
    span: Span | None
    hours: float | None
    warnings: tuple[Message, ...] = ()

    @classmethod
    def of(cls, labels: Iterable[str], date_order: str | None = None) -> Self:
        """Parse labels. ``date_order`` settles dates such as 01/02/2024 that none of them does."""
        texts = _distinct(labels)
        months = as_months(texts, date_order)
        if months:
            spelling = Spelling(date_order or "dmy")
            doubt = may_be_days(months, date_order)
            parsed = [whole_months("month", int(m[:4]), int(m[5:])) for m in months.values()]
        else:
            spelling, doubt = _spelling(texts, date_order)
            parsed = _parsed(texts, spelling)
            if not date_order:
                doubt = _may_be_year_first(texts, spelling) or doubt
        table = _with_midnights(_table(texts, parsed))
        spans = table["span"].unique()
        span = spans[0] if len(spans) == 1 and pd.notna(spans[0]) else None
        return cls(table, spelling, span, _hours(table, span), (doubt,) if doubt else ())

    @property
    def labels(self) -> pd.Index:
        """The labels, in order of time."""
        return self.table.index

    @property
    def starts(self) -> pd.Series:
        """Each auction's start by the local clock; missing if its label has no date."""
        return self.table["start"]

    @property
    def days(self) -> pd.Series:
        """Each auction's day, as a date; missing if its label names no day."""
        return self.table["date"].where(self.table["has_day"])

    @cached_property
    def periods(self) -> pd.DataFrame:
        """The names of the periods that each auction lies in; missing where it lies in several.

        The columns are ``day``, ``week``, ``month``, ``quarter``, ``year`` and ``time_of_day``.
        A season or a delivery year counts in the year in which it starts.
        """
        table = self.table
        in_a_month = table["date"].where(table["months"] <= 1)
        in_a_quarter = table["date"].where((table["months"] <= 1) | (table["span"] == "quarter"))
        quarter = in_a_quarter.dt.quarter.astype("Int64").astype("str")
        return pd.DataFrame(
            {
                "day": _written(self.days, "%Y-%m-%d"),
                "week": _written(self.days, "%G-W%V"),
                "month": _written(in_a_month, "%Y-%m"),
                "quarter": _written(in_a_quarter, "%Y") + "Q" + quarter,
                "year": _written(table["date"], "%Y"),
                "time_of_day": table["time_of_day"],
            }
        )

    @property
    def winter(self) -> pd.Series:
        """1 for a month from November to April or a winter, 0 for other months and seasons."""
        is_winter = self.table["date"].dt.month.isin(_WINTER).astype("float64")
        is_spring = (self.table["span"] == "season") & (self.table["date"].dt.month == 3)
        return is_winter.mask(is_spring, 0.0).where(self.table["span"].isin(["month", "season"]))

    def only(self, labels: Iterable[str]) -> Self:
        """Return the calendar of these auctions alone. Their length stays as it was."""
        return replace(self, table=self.table[self.labels.isin(list(labels))])

    def since(self, text: str) -> pd.Series:
        """Say which auctions start at or after a label, a date, or the first letters of a label."""
        labels = self.labels.to_series()
        if text in self.labels:
            return (labels == text).cummax()
        first = parse_label(text, self.spelling)
        if first is None or first.span is None or self.starts.isna().any():
            return labels.str.startswith(text).cummax()
        if first.span == "part of a day":
            return self.starts >= first.date + pd.Timedelta(seconds=first.seconds)
        return self.table["date"] >= first.date

    def covering(self, others: Iterable[str]) -> list[pd.Series]:
        """Return which of the other labels covers each auction, for each length, shortest first.

        A label covers an auction that it names, in any spelling, and any that lies within it.
        """
        texts = _distinct(others)
        order = shown_order(open_order(texts)) or self.spelling.date_order
        spelling, _ = _spelling(texts, order)
        theirs = _table(texts, _parsed(texts, spelling))
        same_text = self.labels.to_series().where(self.labels.isin(texts))
        parts = theirs[theirs["span"] == "part of a day"]
        days = theirs[theirs["span"] == "day"]
        if not parts["seconds"].any():  # a spreadsheet may write a day as its midnight
            days = pd.concat([days, parts])
        own_parts = self.starts.where(self.table["span"] == "part of a day")
        levels = [
            same_text,
            _looked_up(own_parts, parts["start"]),
            _looked_up(self.days, days["date"]),
        ]
        if _are_firsts_of_months(days):
            levels.append(_looked_up(self._first_of_month(), days["date"]))
        for _, rows in theirs[theirs["months"] > 0].groupby("months"):
            levels.append(self._within(rows))
        return [level for level in levels if level.notna().any()]

    def _first_of_month(self) -> pd.Series:
        dates = self.table["date"].where(self.table["months"] <= 1)
        return dates - pd.to_timedelta(dates.dt.day - 1, unit="D")

    def _within(self, periods: pd.DataFrame) -> pd.Series:
        """Return the label of the period, among some of one length, that holds each auction."""
        own_first = _month_count(self.table["date"])
        first = _month_count(periods["date"])
        own_end = own_first + self.table["months"].clip(lower=1).to_numpy()
        place = np.searchsorted(first, own_first, side="right") - 1
        inside = (place >= 0) & (own_end <= first[place] + periods["months"].iloc[0])
        return pd.Series(periods.index[place], self.labels).where(inside)


def _distinct(labels: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(map(str, labels)))


def _are_firsts_of_months(days: pd.DataFrame) -> bool:
    """Say whether these dates are each the first of a month, as a spreadsheet writes months."""
    return bool(len(days)) and bool((days["date"].dt.day == 1).all())


def _spelling(texts: Sequence[str], date_order: str | None) -> tuple[Spelling, Message | None]:
    order, doubt = _date_order(texts, date_order)
    seasons = filter(None, (season_named(text) for text in texts if ":" not in text))
    spelling = Spelling(
        order,
        dashed_ranges=_are_dashed_ranges(texts),
        four_seasons=any(name not in ("summer", "winter") for name, _ in seasons),
        delivery_years=len(texts) > 1 and all(map(first_of_two_years, texts)),
        period_length=period_length(texts, order),
    )
    return spelling, doubt


def _may_be_year_first(texts: Sequence[str], spelling: Spelling) -> Message | None:
    """Warn of labels such as 24/03/13 09:00 whose days lie closer together with the year first."""
    dates = sorted({found[0] for found in map(_SHORT_DATE.match, texts) if found})

    def days_spanned(century: str) -> float:
        stamps = [parse_stamp(century + date, spelling.date_order) for date in dates]
        days = [stamp.clock for stamp in stamps if stamp]
        return (max(days) - min(days)).days if len(days) == len(dates) else np.inf

    if not dates or days_spanned("20") >= days_spanned(""):
        return None
    return Message(
        "year-may-be-first",
        f"Labels such as {dates[0]} were read with the year last, which `date_order=` confirms. "
        "If the year is first, write it with four digits, or the auctions will be out of order.",
    )


def _date_order(texts: Sequence[str], given: str | None) -> tuple[str, Message | None]:
    """Prefer an order that the dates show, then the given one, then the one with closer dates."""
    dates = open_order(texts)
    settled = shown_order(dates) or given
    if settled or all(first == second for first, second, _ in dates):
        return settled or "dmy", None
    months_if_day_first = {(second, year) for _, second, year in dates}
    months_if_month_first = {(first, year) for first, _, year in dates}
    order = "dmy" if len(months_if_day_first) < len(months_if_month_first) else "mdy"
    first, second, year = next(date for date in dates if date[0] != date[1])
    return order, Message(
        "label-date-order",
        f"Labels such as {first}/{second}/{year} were read with the "
        f"{'day' if order == 'dmy' else 'month'} first, but no date shows which comes first. "
        "Settle it with `date_order='dmy'` or `date_order='mdy'`.",
    )


def _are_dashed_ranges(texts: Sequence[str]) -> bool:
    """A clock has at most two offsets from UTC, so more endings are the ends of ranges."""
    if not all(_DASHED_END.search(text) for text in texts):
        return False
    return len({text[-5:] for text in texts}) > 2 or all(map(dashed_length, texts))


def _parsed(texts: Sequence[str], spelling: Spelling) -> list[Label | None]:
    if all(map(_SERIAL_DAY.fullmatch, texts)):  # as likely the auctions' numbers as serial dates
        return [None] * len(texts)
    return [parse_label(text, spelling) for text in texts]


def _table(texts: Sequence[str], parsed: Sequence[Label | None]) -> pd.DataFrame:
    undated = (None, None, False, 0, 0, None, None, 0)
    table = pd.DataFrame(
        [label or undated for label in parsed],
        index=pd.Index(list(texts), dtype="str", name="auction"),
        columns=list(Label._fields),
    )
    types = {"span": "str", "date": "datetime64[s]", "time_of_day": "str", "length": "float64"}
    table = table.astype(types | {"has_day": "bool", "seconds": "int64", "offset": "int64"})
    table["start"] = table["date"] + table["seconds"].astype("timedelta64[s]")
    return _in_order(table)


def _in_order(table: pd.DataFrame) -> pd.DataFrame:
    """Sort by time. Labels of one time, or of none, go by their text with numbers as numbers."""
    instant = table["start"] - table["offset"].astype("timedelta64[s]")
    dated = instant.notna().all()
    if not dated or instant.duplicated().any():
        table = table.loc[sorted(table.index, key=_numbers_as_numbers)]
    if not dated:
        return table
    keys = pd.DataFrame({"day": table["date"], "instant": instant.loc[table.index]})
    by = ["instant"] if table["offset"].any() else ["day", "instant"]
    return table.loc[keys.sort_values(by, kind="stable").index]


def _numbers_as_numbers(label: str) -> tuple[str, str]:
    return re.sub(r"\d+", lambda number: number[0].zfill(20), label), label


def _with_midnights(table: pd.DataFrame) -> pd.DataFrame:
    """Take a bare date among clock times as midnight, which a spreadsheet may leave out."""
    is_day = table["span"] == "day"
    if not (is_day.any() and (table["span"] == "part of a day").any()):
        return table
    return table.assign(
        span=table["span"].mask(is_day, "part of a day"),
        time_of_day=table["time_of_day"].mask(is_day, "00:00"),
    )


def _hours(table: pd.DataFrame, span: Span | None) -> float | None:
    """Return the one length that the labels state or show.

    A day or a month that has no neighbour may be the start of a longer delivery, so it shows none.
    """
    if span is None:
        return None
    if span == "part of a day":
        return _hours_of_parts(table)
    if span == "day":
        return 24.0 if (table["date"].diff() == pd.Timedelta(days=1)).any() else None
    if span == "month" and not (np.diff(_month_count(table["date"])) == 1).any():
        return None
    return HOURS_PER_YEAR * float(table["months"].iloc[0]) / 12


def _hours_of_parts(table: pd.DataFrame) -> float | None:
    if table["seconds"].max() > 3600 * MOST_HOURS_IN_A_DAY:  # shorter periods, taken for hours
        return None
    if table["length"].notna().all():
        lengths = table["length"].value_counts()
        # A range across a change of the clocks looks longer or shorter than it is.
        odd_ones = len(table) - lengths.iloc[0]
        at_most_clock_changes = odd_ones <= 2 * table["date"].dt.year.nunique() < lengths.iloc[0]
        is_one_length = len(lengths) == 1 or at_most_clock_changes
        return float(table["length"].mode()[0]) / 3600 if is_one_length else None
    gaps = table["start"].sort_values().diff().dt.total_seconds() / 3600
    gaps = gaps[gaps > 0]
    by_day = gaps.groupby(table["date"]).agg(["size", "median"])
    full_days = by_day[by_day["size"] >= _LABELS_OF_A_FULL_DAY]
    if gaps.empty or gaps.min() > 1 or full_days["median"].nunique() > 1:
        return None
    return float(gaps.min())


def _month_count(dates: pd.Series) -> np.ndarray:
    return (12 * dates.dt.year + dates.dt.month).to_numpy(dtype="float64")


def _written(dates: pd.Series, pattern: str) -> pd.Series:
    """Format each distinct date once."""
    codes, distinct = pd.factorize(dates)
    words = pd.DatetimeIndex(distinct).strftime(pattern).astype("str").array
    return pd.Series(words.take(codes, allow_fill=True), index=dates.index)


def _looked_up(own: pd.Series, theirs: pd.Series) -> pd.Series:
    """Return the label in ``theirs`` that has each of these times."""
    theirs = theirs.drop_duplicates()
    found = pd.Series(theirs.index, index=pd.DatetimeIndex(theirs)).reindex(pd.DatetimeIndex(own))
    return found.set_axis(own.index)
