"""Numbers as people and spreadsheets write them: 1,234.5, 1.234,5, $12.60, (5.00), 12 MW."""

import re
import unicodedata
from collections.abc import Iterable

from .units import Unit, parse_unit

_NO_VALUE = "na n/a n.a. #n/a n/e nan null none <na> nat . .. ... - -- \N{EN DASH} \N{EM DASH}"
MISSING = frozenset({"", *_NO_VALUE.split()})

_CURRENCY = r"(?:(?:NZ|US|CA?|AU?)?\$|[€£]|USD|NZD|CAD|AUD|EUR|GBP)"
_WITH_UNIT = re.compile(r"(.*?\d[.,]?)\s*((?:[%/¢$€£]|(?![eE][-+]?\d)[^\W\d_])[^)]*?)([-) ]*)")
_WRITTEN = re.compile(
    rf"(?P<before>[-+( ]*{_CURRENCY}?[-+( ]*)"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?[.,]?)(?P<exponent>e[-+]?\d+)?"
    rf"(?P<after> ?{_CURRENCY}?[-) ]*)",
    re.IGNORECASE | re.ASCII,
)
_DIGITS = {
    ".": re.compile(r"(?:\d*|[1-9]\d{0,2}([,' ])\d{3}(?:\1\d{3})*)(?:\.\d*)?"),
    ",": re.compile(r"(?:\d*|[1-9]\d{0,2}([.' ])\d{3}(?:\1\d{3})*)(?:,\d*)?"),
}
_LONGEST = 80
_TYPOGRAPHY = str.maketrans("\N{MINUS SIGN}\N{EN DASH}\N{RIGHT SINGLE QUOTATION MARK}", "--'")


def without_unit(text: str) -> tuple[str, Unit | None]:
    """Return a cell such as ``12 kW``, ``7%`` or ``$5/kW-month`` as its number and its unit."""
    if text[-1:].isdigit() or len(text) >= _LONGEST:
        return text, None
    found = _WITH_UNIT.fullmatch(text)
    if not found:
        return text, None
    unit = parse_unit(found[2]) if len(found[2].split()) < 4 else None
    if not unit or unit.quantity == "unknown" or (unit.quantity == "money" and unit.size == 1):
        return text, None
    return found[1] + found[3], unit


def _written(text: str) -> re.Match[str] | None:
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_TYPOGRAPHY)
    return _WRITTEN.fullmatch(text.strip().lstrip("'")) if len(text) < _LONGEST else None


def possible_marks(text: str) -> list[str]:
    """Return the decimal marks with which the text is a number."""
    found = _written(without_unit(text.strip())[0])
    return [mark for mark in _DIGITS if found and _DIGITS[mark].fullmatch(found["digits"])]


def is_number(text: str) -> bool:
    """Whether the text is a number with either decimal mark, perhaps followed by a unit."""
    return bool(possible_marks(text))


def is_ambiguous(text: str) -> bool:
    """Whether the text is a different number with each decimal mark, as 1.234 is."""
    return ("." in text or "," in text) and len(possible_marks(text)) == 2


def shown_mark(texts: Iterable[str]) -> str | None:
    """Return the decimal mark of the first text that can have only one."""
    for text in texts:
        marks = possible_marks(text) if "." in text or "," in text else []
        if len(marks) == 1:
            return marks[0]
    return None


def parse_number(text: str, mark: str) -> float | None:
    """Return the number, NaN for a blank or a mark of missing data, or None for anything else.

    A unit must have been taken off with ``without_unit``, so that it cannot be overlooked.
    """
    if text.strip().lower() in MISSING:
        return float("nan")
    found = _written(text)
    if not found or not _DIGITS[mark].fullmatch(found["digits"]):
        return None
    signs = re.sub(r"[^-+()]", "", found["before"] + found["after"])
    if signs not in ("", "+", "-", "()"):
        return None
    digits = re.sub(rf"[^\d{mark}]", "", found["digits"]).replace(",", ".")
    value = float(digits + (found["exponent"] or ""))
    return -value if signs in ("-", "()") else value
