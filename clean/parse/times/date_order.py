"""Settle whether a table's dates, such as 01/02/2024, have the day or the month first."""

import datetime
import re

import numpy as np

from ...._core.times import dates
from ..cells.raw_rows import RawRows

ORDERS = {"dmy": "day first", "mdy": "month first"}
OTHER_ORDER = {"dmy": "mdy", "mdy": "dmy"}

_SWAPPABLE = re.compile(r"\d{4}-\d\d-(0\d|1[0-2])")


def date_order(batch: RawRows, name: str, texts: list[str]) -> str:
    """Take what the whole file shows, then the publisher's own spelling, then the user's word."""
    table, column, open_dates = batch.table, batch.columns[name], dates.open_order(texts)
    _refuse_half_converted(batch, name, texts, open_dates)
    if table.date_order or not open_dates:
        return table.date_order or "dmy"
    order = dates.shown_order(open_dates)
    if not order and not table.is_whole:
        for more in table.distinct([name]):
            open_dates = sorted({*open_dates, *dates.open_order(more)})
            if order := dates.shown_order(open_dates):
                break
    if not order and (default := column.date_order):
        span, other = (_days_spanned(open_dates, each) for each in (default, OTHER_ORDER[default]))
        as_published = any(re.fullmatch(column.spelling, text, re.IGNORECASE) for text in texts)
        is_likely = span < other or (span == other and as_published)
        is_certain = is_likely and as_published and column.spelling != ".*"
        if is_certain or (is_likely and not batch.reading.date_order):
            order = default
            if any(first != second for first, second, _ in open_dates):
                advice = "" if is_certain else "; `date_order=` overrides this"
                read = f"were read {ORDERS[default]}, as published{advice}"
                batch.note(f"Dates that could be read either way {read}")
    table.date_order = order or batch.reading.date_order
    if not table.date_order:
        unsettled = [any(a != b for a, b, _ in dates.open_order([text])) for text in texts]
        batch.refuse(
            np.array(unsettled, dtype=bool)[batch.encoded(name)[0]],
            name,
            "{} could have the day or the month first, and no date in the file settles it",
            "Give `date_order='dmy'` or `date_order='mdy'`",
        )
    return table.date_order or "dmy"


def _refuse_half_converted(
    batch: RawRows, name: str, texts: list[str], open_dates: list[tuple[int, int, int]]
) -> None:
    """A spreadsheet set to the other order swaps the dates that it can, and leaves the rest."""
    if not open_dates or any(max(first, second) <= 12 for first, second, _ in open_dates):
        return
    converted = np.array([bool(_SWAPPABLE.match(text)) for text in texts], dtype=bool)
    if np.array_equal(converted, [text[:4].isdigit() for text in texts]):
        batch.refuse(
            converted[batch.encoded(name)[0]],
            name,
            "a spreadsheet seems to have swapped the day and month of dates such as {}",
            "Give the publisher's original file",
        )


def _days_spanned(open_dates: list[tuple[int, int, int]], order: str) -> float:
    try:
        days = [
            datetime.date(year, *((b, a) if order == "dmy" else (a, b)))
            for a, b, year in open_dates
        ]
    except ValueError:
        return 0
    return (max(days) - min(days)).days
