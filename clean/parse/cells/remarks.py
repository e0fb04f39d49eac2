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
_OF_THE_VALUES = re.compile(
    r"(?i)\b(?:values?|figures|numbers|data|amounts|quantities|volumes?|units?|all"
    r"|loads?|demand|consumption|prices?|lb?mps?|offers|bids|costs?"
    r"|werte|angaben|preise?|valores|datos|precios?|valeurs|prix)\b"
)
_A_THOUSAND = re.compile(r"^(?:1,?)?000\b")


@dataclass(frozen=True)
class Remark:
    """A title or a footnote, and one unit that it states.

    Attributes:
        is_of_values: Whether it speaks of the table's values, as "All figures in kW" does and
            "Retail tariffs are in c/kWh" does not.
    """

    text: str
    unit: Unit
    is_footnote: bool
    is_of_values: bool


def titles(header: Header) -> list[Remark]:
    """Return the units that the rows above the header state."""
    texts = (text[:_LONGEST] for text in header.above)
    return [each for text in texts for each in _remarks(text, header, is_footnote=False)]


def footnotes(sheet: Sheet, header: Header) -> list[Remark]:
    """Return the units that the notes below the table state."""
    last_of_header = header.row + 1 + max(header.extra_rows, default=-1)
    of_header = [filled(row) for row in sheet.first_rows[: last_of_header + 1]]
    found = []
    for row in map(filled, sheet.last_rows):
        is_note = 0 < len(row) <= _MOST_CELLS and all(shape_of(cell) == "text" for cell in row)
        if is_note and row not in of_header:
            text = ", ".join(row)[:_LONGEST]
            found += _remarks(text, header, is_footnote=True)
    return found


def _remarks(text: str, header: Header, *, is_footnote: bool) -> Iterator[Remark]:
    for subject, unit in _units_in(text):
        words = re.findall(r"[^\W\d_]{2,}", subject.rpartition(":")[2].lower())
        is_of_values = not words or _OF_THE_VALUES.search(" ".join(words))
        names_a_column = any(word in header.keys for word in words)
        yield Remark(text, unit, is_footnote, bool(is_of_values or names_a_column))


def _units_in(sentence: str) -> Iterator[tuple[str, Unit]]:
    """Yield each unit that stands in brackets, after a word such as "in", or ends a clause.

    It comes after the words that say what is in that unit.
    """
    for found in _BRACKETS.finditer(sentence):
        unit = None if _has_amount(found[1]) else parse_unit(found[1])
        if unit:
            yield _CLAUSE_END.split(sentence[: found.start()])[-1], unit
    for clause in _CLAUSE_END.split(_BRACKETS.sub(" ", sentence)):
        *before, phrase = _BEFORE_A_UNIT.split(clause)
        words = phrase.split()
        name, unit = split_unit(f"price in {phrase}" if before else phrase)
        if unit is None or not words:
            continue
        starts = before and (parse_unit(words[0]) or name.strip() == "price")
        ends = parse_unit(words[-1]) and not _AMOUNT.search(" ".join(words[-3:]))
        if (starts and not _has_amount(words[0])) or ends:
            yield (" ".join(before) if before else name), unit


def _has_amount(text: str) -> bool:
    """Whether a text has a number that is no year, nor the thousand of a unit."""
    return bool(_AMOUNT.search(_A_THOUSAND.sub("", text)))
