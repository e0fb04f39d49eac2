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
    """Return dmy or mdy. Prefer unambiguous dates, then the publisher's, then ``date_order=``."""
    table = batch.table
    ambiguous_dates = dates.open_order(texts)
    _refuse_half_converted(batch, name, texts, ambiguous_dates)
    if table.date_order or not ambiguous_dates:
        return table.date_order or "dmy"
    order = dates.shown_order(ambiguous_dates)
    if not order and not batch.is_whole:
        for more in table.distinct([name]):
            ambiguous_dates = sorted({*ambiguous_dates, *dates.open_order(more)})
            order = dates.shown_order(ambiguous_dates)
            if order:
                break
    order = order or _publishers_order(batch, name, texts, ambiguous_dates)
    table.date_order = order or batch.reading.date_order
    if not table.date_order:
        unsettled = [_order_matters(dates.open_order([text])) for text in texts]
        batch.refuse(
            np.array(unsettled, dtype=bool)[batch.encoded(name)[0]],
            name,
            "{} could have the day or the month first, and no date in the file settles it",
            "Give `date_order='dmy'` or `date_order='mdy'`",
        )
    return table.date_order or "dmy"


def _publishers_order(
    batch: RawRows, name: str, texts: list[str], ambiguous_dates: list[tuple[int, int, int]]
) -> str | None:
    """Return the publisher's order, unless a spreadsheet may have saved the dates in the other."""
    column = batch.columns[name]
    order = column.date_order
    if not order:
        return None
    span = _days_spanned(ambiguous_dates, order)
    other_span = _days_spanned(ambiguous_dates, OTHER_ORDER[order])
    as_published = any(re.fullmatch(column.spelling, text, re.IGNORECASE) for text in texts)
    is_likely = span < other_span or (span == other_span and as_published)
    is_certain = is_likely and as_published and column.spelling != ".*"
    if not is_likely or (batch.reading.date_order and not is_certain):
        return None
    if _order_matters(ambiguous_dates):
        sentence = f"Dates that could be read either way were read {ORDERS[order]}, as published"
        if is_certain:
            batch.note("date-order-published", sentence)
        else:
            batch.warn("date-order-assumed", f"{sentence}; `date_order=` overrides this")
    return order


def _order_matters(ambiguous_dates: list[tuple[int, int, int]]) -> bool:
    return any(first != second for first, second, _ in ambiguous_dates)


def _refuse_half_converted(
    batch: RawRows, name: str, texts: list[str], ambiguous_dates: list[tuple[int, int, int]]
) -> None:
    """A spreadsheet set to the other order swaps the dates that it can, and leaves the rest."""
    if not ambiguous_dates or any(max(first, second) <= 12 for first, second, _ in ambiguous_dates):
        return
    converted = np.array([bool(_SWAPPABLE.match(text)) for text in texts], dtype=bool)
    if np.array_equal(converted, [text[:4].isdigit() for text in texts]):
        batch.refuse(
            converted[batch.encoded(name)[0]],
            name,
            "a spreadsheet seems to have swapped the day and month of dates such as {}",
            "Give the publisher's original file",
        )


def _days_spanned(ambiguous_dates: list[tuple[int, int, int]], order: str) -> float:
    try:
        days = [
            datetime.date(year, *((b, a) if order == "dmy" else (a, b)))
            for a, b, year in ambiguous_dates
        ]
    except ValueError:
        return 0
    return (max(days) - min(days)).days
