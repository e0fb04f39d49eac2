"""Months, however a spreadsheet respelled them."""

import re
from collections.abc import Collection

from ..messages import Message
from .dates import parse_stamp

_MONTH = re.compile(r"\d{4}-(0[1-9]|1[0-2])")
_WITHOUT_DAY = [
    re.compile(pattern, re.IGNORECASE | re.ASCII)
    for pattern in (
        r"(?P<year>\d{4})[-/ ](?P<month>\d\d?|[a-z]+)",
        r"(?P<month>\d\d?)[-/.](?P<year>\d{4})",
        r"(?P<month>[a-z]+)\.?[-/, ]+(?P<year>\d{4}|\d\d)",
    )
]
_TWO_YEARS = re.compile(
    r"(?:(?:DY|PY|delivery year|planning year) ?)?(\d{4}) ?[-/\N{EN DASH}] ?(\d{4}|\d\d)",
    re.IGNORECASE,
)
_ORDERS = ("dmy", "mdy")


def is_month(label: str) -> bool:
    """Whether the label is a month written YYYY-MM."""
    return bool(_MONTH.fullmatch(label))


def month_without_day(text: str) -> str | None:
    """Return YYYY-MM for a month that is written with no day, such as Jun-03 or 6/2003."""
    for pattern in _WITHOUT_DAY:
        found = pattern.fullmatch(text)
        if found:
            stamp = parse_stamp(f"1/{found['month']}/{found['year']}", "dmy")
            return f"{stamp.clock:%Y-%m}" if stamp else None
    return None


def parse_month(text: str, order: str | None = None) -> str | None:
    """Return YYYY-MM for a month, such as Jun-03, or for midnight at the start of one.

    Unless the order of day and month is given, 6/1/2003 and 1/6/2003 are both June.
    """
    if text.isdigit():
        return None
    month = month_without_day(text)
    if month:
        return month
    for each in [order] if order else _ORDERS:
        stamp = parse_stamp(text, each)
        if stamp and f"{stamp.clock:%d %H%M%S}" == "01 000000":
            return f"{stamp.clock:%Y-%m}"
    return None


def month_number(text: str) -> int | None:
    """Return 1 to 12 for a month with no year: its number or its name."""
    month = parse_month(f"2000-{text.removesuffix('.0').rstrip('.')}")
    return int(month[-2:]) if month else None


def first_of_two_years(text: str) -> int | None:
    """Return 2021 for a delivery year such as 2021/2022 or 2021-22."""
    found = _TWO_YEARS.fullmatch(text)
    if found and str(int(found[1]) + 1).endswith(found[2]):
        return int(found[1])
    return None


def as_months(labels: Collection[str], date_order: str | None) -> dict[str, str] | None:
    """Return YYYY-MM for each of these distinct labels, or None unless every one is a month.

    2010/11 is a month alone, but a delivery year beside 2011/12.
    """
    if len(labels) > 1 and all(map(first_of_two_years, labels)):
        return None
    for order in [date_order] if date_order else _ORDERS:
        if all(parse_month(label, order) for label in labels):
            return {label: parse_month(label, order) or "" for label in labels}
    return None


def may_be_days(months: dict[str, str], date_order: str | None) -> Message | None:
    """Warn of labels such as 1/1/2024 and 1/2/2024: two months, or two days of January."""
    if date_order or len(months) < 2 or len({month[:4] for month in months.values()}) > 1:
        return None
    as_days = next((order for order in _ORDERS if as_months(months, order) is None), None)
    if as_days is None or not all(parse_stamp(label, as_days) for label in months):
        return None
    last = max(months, key=months.__getitem__)
    as_read = next(order for order in _ORDERS if order != as_days)
    return Message(
        "months-may-be-days",
        f"Labels such as {last!r} were read as months ({months[last]}), but they may be days of "
        f"January. Use `date_order={as_days!r}` for days, or `date_order={as_read!r}` for months.",
    )
