"""Labels of auctions. Months are written YYYY-MM, however a spreadsheet respelled them."""

import re
from collections.abc import Iterable, Sequence
from typing import Literal

import pandas as pd

from ..._core.times.dates import parse_stamp
from ..._core.words import first_few
from .batch import Batch
from .scan import Scan

_MONTH = re.compile(r"\d{4}-(0[1-9]|1[0-2])")
_DAY = re.compile(r"\d{4}-\d\d-\d\d", re.ASCII)
_WITHOUT_DAY = [
    re.compile(pattern, re.IGNORECASE | re.ASCII)
    for pattern in (
        r"(?P<year>\d{4})[-/ ](?P<month>\d\d?|[a-z]+)",
        r"(?P<month>\d\d?)[-/.](?P<year>\d{4})",
        r"(?P<month>[a-z]+)\.?[-/, ]+(?P<year>\d{4}|\d\d)",
    )
]


def is_month(label: str) -> bool:
    """Whether the label is a month written YYYY-MM."""
    return bool(_MONTH.fullmatch(label))


def parse_month(text: str, order: str | None = None) -> str | None:
    """Return YYYY-MM for a month, such as Jun-03, or for midnight at the start of one.

    Unless the order of day and month is given, 6/1/2003 and 1/6/2003 are both June.
    """
    if found := next(filter(None, (each.fullmatch(text) for each in _WITHOUT_DAY)), None):
        text, order = f"1/{found['month']}/{found['year']}", "dmy"
    for each in [order] if order else ["dmy", "mdy"]:
        stamp = None if text.isdigit() else parse_stamp(text, each)
        if stamp and f"{stamp.clock:%d %H%M%S}" == "01 000000":
            return f"{stamp.clock:%Y-%m}"
    return None


def month_number(text: str) -> int | None:
    """Return 1 to 12 for a month with no year: its number or its name."""
    month = parse_month(f"2000-{text.removesuffix('.0').rstrip('.')}")
    return int(month[-2:]) if month else None


def month_labels(labels: pd.Categorical | pd.Series, reader: Batch | Scan) -> pd.Categorical:
    """Return the labels, as YYYY-MM if every one of them is a month."""
    labels = pd.Categorical(labels).remove_unused_categories()
    orders = [reader.reading.date_order] if reader.reading.date_order else ["dmy", "mdy"]
    fits = (each for each in orders if all(parse_month(text, each) for text in labels.categories))
    if (order := next(fits, None)) is None:
        return labels
    months = {text: parse_month(text, order) for text in labels.categories}
    if example := next((text for text in months if months[text] != text), None):
        reader.note(f"Labels such as {example!r} were read as months ({months[example]})")
    return pd.Categorical(labels.map(months, na_action=None))


def describe_auctions(labels: Iterable[str]) -> tuple[str, str]:
    """Return the first and last auction in words, and the months or whole days that are missing."""
    labels = list(labels)
    if len(labels) == 1:
        return f"{labels[0]}, 1 auction", ""
    if all(map(is_month, labels)):
        labels.sort()
        gaps = missing_periods(labels, "M")
    else:
        days = sorted({label[:10] for label in labels})
        dated = all(_DAY.fullmatch(day) and parse_stamp(day, "dmy") for day in days)
        gaps = (dated and missing_periods(days, "D")) or "cannot be told from these labels"
    return f"{labels[0]} to {labels[-1]}, {len(labels):,} auctions", gaps


def missing_periods(present: Sequence[str], length: Literal["M", "D"]) -> str:
    """Name the months or days that a sorted list of them lacks; "" if there are none."""
    every = pd.period_range(present[0], present[-1], freq=length).astype(str)
    if not (missing := every.difference(list(present)).tolist()):
        return ""
    days = " days" if length == "D" else ""
    return f"{len(missing):,} of {len(every):,}{days} missing: {first_few(missing)}"
