"""The units that a table's titles and footnotes state for its values."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from ...files.sheets import Sheet, filled
from ...text.units import Unit, parse_unit, split_unit
from ..header.header_row import Header, shape_of

_LONGEST = 300
_MOST_CELLS = 3  # over which commas may spread a footnote
_BRACKETS = re.compile(r"[(\[]([^)\]]{1,40})[)\]]")
_CLAUSE_END = re.compile(
    r"[;|]|,(?! ?\d{3}\b)| - |\.(?: |$)| (?:and|for|at|by|from|unless|except|on|with) "
)
_BEFORE_A_UNIT = re.compile(r"(?i)\b(?:in|units?|unit of measure)\b:? ?")
_AMOUNT = re.compile(r"(?<![\w'^.])(?!(?:19|20)\d\d\b)\d")  # as in "above 100 kW"
_A_THOUSAND = re.compile(r"^(?:1,?)?000\b")


@dataclass(frozen=True)
class Remark:
    """A title or a footnote, and one unit that it states."""

    text: str
    unit: Unit
    is_footnote: bool


def titles(header: Header) -> list[Remark]:
    """Return the units that the rows above the header state."""
    texts = (text[:_LONGEST] for text in header.above)
    return [Remark(text, unit, is_footnote=False) for text in texts for unit in _units_in(text)]


def footnotes(sheet: Sheet, header: Header) -> list[Remark]:
    """Return the units that the notes below the table state."""
    last_of_header = header.row + 1 + max(header.extra_rows, default=-1)
    of_header = [filled(row) for row in sheet.first_rows[: last_of_header + 1]]
    found = []
    for row in map(filled, sheet.last_rows):
        is_note = 0 < len(row) <= _MOST_CELLS and all(shape_of(cell) == "text" for cell in row)
        if is_note and row not in of_header:
            text = ", ".join(row)[:_LONGEST]
            found += [Remark(text, unit, is_footnote=True) for unit in _units_in(text)]
    return found


def _units_in(sentence: str) -> Iterator[Unit]:
    """Yield each unit that stands in brackets, after a word such as "in", or ends a clause."""
    for inside in _BRACKETS.findall(sentence):
        unit = None if _has_amount(inside) else parse_unit(inside)
        if unit:
            yield unit
    for clause in _CLAUSE_END.split(_BRACKETS.sub(" ", sentence)):
        *before, phrase = _BEFORE_A_UNIT.split(clause)
        words = phrase.split()
        name, unit = split_unit(f"price in {phrase}" if before else phrase)
        if unit is None or not words:
            continue
        starts = before and (parse_unit(words[0]) or name.strip() == "price")
        ends = parse_unit(words[-1]) and not _AMOUNT.search(" ".join(words[-3:]))
        if (starts and not _has_amount(words[0])) or ends:
            yield unit


def _has_amount(text: str) -> bool:
    """Whether a text has a number that is no year, nor the thousand of a unit."""
    return bool(_AMOUNT.search(_A_THOUSAND.sub("", text)))
