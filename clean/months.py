"""Labels of auctions. Months are written YYYY-MM, however a spreadsheet respelled them."""

import re
from collections.abc import Iterable

import pandas as pd

from .batch import Batch
from .scan import Scan
from .stamps import parse_stamp

_MONTH = re.compile(r"\d{4}-(0[1-9]|1[0-2])")
_WITHOUT_DAY = [
    re.compile(pattern, re.IGNORECASE | re.ASCII)
    for pattern in (
        r"(?P<year>\d{4})[-/ ](?P<month>\d\d?|[a-z]+)",
        r"(?P<month>\d\d?)[-/.](?P<year>\d{4})",
        r"(?P<month>[a-z]+)\.?[-/, ]+(?P<year>\d{4}|\d\d)",
    )
]
_GAPS_NAMED = 3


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
    months = {}
    for text in labels.categories:
        if not (month := parse_month(text, reader.reading.date_order)):
            return labels
        months[text] = month
    if example := next((text for text in months if months[text] != text), None):
        reader.note(f"Labels such as {example!r} were read as months ({months[example]})")
    return pd.Categorical(labels.map(months, na_action=None))


def describe_auctions(labels: Iterable[str]) -> tuple[str, str]:
    """Return the first and last auction in words, and for monthly auctions the months missing."""
    labels = list(labels)
    if not all(map(is_month, labels)):
        return _span(labels), ""
    labels.sort()
    every = pd.period_range(labels[0], labels[-1], freq="M").astype(str)
    missing = every.difference(labels).tolist()
    named = ", ".join(missing[:_GAPS_NAMED]) + (" ..." if len(missing) > _GAPS_NAMED else "")
    return _span(labels), f"{len(missing):,} of {len(every):,} missing: {named}" if missing else ""


def _span(labels: list[str]) -> str:
    if len(labels) == 1:
        return f"{labels[0]}, 1 auction"
    return f"{labels[0]} to {labels[-1]}, {len(labels):,} auctions"
