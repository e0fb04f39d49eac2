"""The header of a table: which row it is, the units that it states, and what lies below it."""

import functools
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from ...._core.times.written_times import parse_time, parse_time_of_day
from ...files.sheets import SAMPLE_ROWS, Row, Sheet, filled
from ...text.numbers import MISSING, is_number
from ...text.units import Unit, parse_unit, split_unit

Shape: TypeAlias = Literal["", "number", "date", "clock", "text"]

_VALUES = ("number", "date", "clock")
_MOST_EXTRA_ROWS = 2
_LONGEST_VALUE = 80
_TYPE_NAMES = {"string", "text", "number", "numeric", "integer", "float", "double"}


@functools.lru_cache(maxsize=8192)
def header_key(header: str) -> str:
    """Reduce a header to lower-case letters and digits, so that its spelling does not matter."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", header).casefold())


@functools.lru_cache(maxsize=8192)
def shape_of(cell: str) -> Shape:
    """Say what a cell looks like. A date may have a time; a clock time has no date."""
    cell = cell.strip()
    if cell.lower() in MISSING:
        return ""
    if len(cell) > _LONGEST_VALUE or not any(map(str.isdigit, cell)):
        return "text"
    if is_number(cell):
        return "number"
    if parse_time(cell, "dmy") or parse_time(cell, "mdy"):
        return "date"
    return "clock" if ":" in cell and parse_time_of_day(cell) else "text"


@dataclass(frozen=True)
class Header:
    """A row that may name a table's columns.

    Attributes:
        cells: The row.
        above: The text of each non-empty row above it.
        row: Its position in the sheet's ``head``.
        row_above: The last non-empty row above it.
        below: The first rows below it. Only the user's own layouts may go by them.
        asked: The header that the user gives for each tidy name.
    """

    cells: tuple[str, ...]
    above: tuple[str, ...] = ()
    row: int = field(default=0, compare=False)
    row_above: Row = field(default=(), compare=False)
    below: Sequence[Row] = field(default=(), compare=False)
    asked: Mapping[str, str] = field(default_factory=dict, compare=False)

    @functools.cached_property
    def keys(self) -> tuple[str, ...]:
        """The cells as ``header_key`` spells them."""
        return tuple(header_key(cell) for cell in self.cells)

    @functools.cached_property
    def extra_rows(self) -> dict[int, Row]:
        """Further rows of the header, such as one of units, by their number among those below."""
        numbers = [number for number, row in enumerate(self.below) if any(map(str.strip, row))]
        extra: dict[int, Row] = {}
        for at, number in enumerate(numbers[:_MOST_EXTRA_ROWS]):
            row, *following = (self._padded(self.below[each]) for each in numbers[at : at + 4])
            if not _continues_header(row, following, is_third=bool(extra)):
                break
            extra[number] = row
        return extra

    @functools.cached_property
    def labels(self) -> tuple[str, ...]:
        """Each cell, followed by what the header's further rows say under it."""
        if not self.extra_rows:
            return self.cells
        rows = (row for row in self.extra_rows.values() if not _names_types(row))
        columns = zip(self.cells, *rows, strict=False)
        return tuple(" ".join(filled(column)) for column in columns)

    @functools.cached_property
    def mapped(self) -> dict[str, int]:
        """The position of each column that the user names and this header has."""
        found = {name: self.find(header) for name, header in self.asked.items()}
        return {name: at for name, at in found.items() if at is not None}

    def samples(self, position: int) -> list[str]:
        """Return the first cells of a column, less those with no value."""
        rows = (row for number, row in enumerate(self.below) if number not in self.extra_rows)
        cells = (row[position].strip() for row in rows if position < len(row))
        return [cell for cell in cells if cell.lower() not in MISSING]

    def shape(self, position: int) -> Shape:
        """Return what most of the first cells of a column look like."""
        counts = Counter[Shape](map(shape_of, self.samples(position)))
        return counts.most_common(1)[0][0] if counts else ""

    def units(self, position: int) -> list[Unit]:
        """Return the units that the header's rows state for a column, the most telling last."""
        if self.keys[position] == "mw" and self.mapped.get("price") == position:
            return []  # some publishers head every column of values MW
        found = [split_unit(self.cells[position])[1]]
        found += [unit_in(row[position]) for row in self.extra_rows.values()]
        if not any(found) and position < len(self.row_above):
            cell = self.row_above[position]
            name, unit = split_unit(cell)
            is_group = len(filled(self.row_above)) > 1 and cell.endswith((")", "]"))
            found = [unit if is_group or not header_key(name) else None]
        return sorted(filter(None, found), key=lambda unit: unit.quantity != "money")

    def find(self, header: str) -> int | None:
        """Return the position of the column that the user calls this, however it is spelled."""
        header = header.strip()
        key = header_key(header)
        if header in self.cells:
            return self.cells.index(header)
        for keys in (self.keys, [header_key(label) for label in self.labels]):
            if key and key in keys:
                return keys.index(key)
        return None

    def _padded(self, row: Row) -> Row:
        return [*map(str.strip, row), *[""] * (len(self.cells) - len(row))]


def unit_in(cell: str) -> Unit | None:
    """Return the unit that a cell is or includes."""
    return split_unit(cell)[1] or parse_unit(cell)


def headers(sheet: Sheet, asked: Mapping[str, str]) -> Iterator[Header]:
    """Yield each of a sheet's first rows as a header."""
    above: list[str] = []
    row_above: Row = ()
    for number, row in enumerate(sheet.head):
        cells = filled(row)
        if cells:
            below = sheet.first_rows[number + 1 : number + 1 + SAMPLE_ROWS]
            yield Header(tuple(map(str.strip, row)), tuple(above), number, row_above, below, asked)
            above.append(" ".join(cells))
            row_above = row


def real_header(sheet: Sheet, asked: Mapping[str, str]) -> Header | None:
    """Return the row that heads the data, whatever it says, or None if the data has none."""
    rows = list(headers(sheet, asked))
    with_values = [_places_of_values(row) for row in sheet.first_rows]
    counts = Counter(filter(None, with_values))
    if not counts:
        return max(rows, key=lambda header: len(filled(header.cells)), default=None)
    is_already_named = len(sheet.head) == 1 and len(sheet.first_rows) > 1  # such as Parquet
    if is_already_named:
        return rows[0] if rows else None
    # The data starts at the first row with numbers and dates in their usual places.
    usual = max(counts, key=lambda places: (counts[places] * len(places), -places[0]))
    first_of_data = with_values.index(usual)
    return _nearest_header([each for each in rows if each.row < first_of_data], usual)


def _nearest_header(above_data: Sequence[Header], value_places: Sequence[int]) -> Header | None:
    """Go up from the data, past rows of units or types, to the row that names its values."""
    found = None
    for header in reversed(above_data):
        over_values = [header.cells[at] if at < len(header.cells) else "" for at in value_places]
        shapes = [shape_of(cell) for cell in over_values]
        is_title = len(filled(header.cells)) == 1 and shapes[0] != "" and len(value_places) > 1
        if "text" not in shapes or shapes[0] in _VALUES or (found and is_title):
            if found:
                break
            continue
        if is_title and not any(shape_of(cell) == "date" for cell in header.cells):
            return None if header.below and not header.extra_rows else found
        found = header
        is_second_row = any(map(_is_bare_unit, over_values[1:])) or _names_types(over_values)
        if "" not in shapes and not is_second_row:
            break
    return found


def _places_of_values(row: Row) -> tuple[int, ...]:
    return tuple(at for at, cell in enumerate(row) if shape_of(cell) in _VALUES)


def _names_types(row: Row) -> bool:
    """Whether a row gives the types of columns, and not their names."""
    return sum(cell.lower() in _TYPE_NAMES for cell in row) >= 2


def _is_bare_unit(cell: str) -> bool:
    name, unit = split_unit(cell)
    return bool(unit) and not header_key(name)


def _continues_header(row: Row, following: Sequence[Row], *, is_third: bool) -> bool:
    """Whether a row has only words where the data has numbers and dates, and is no faulty row."""
    if any(shape_of(cell) in _VALUES for cell in row) or row[0].startswith("#"):
        return False
    if all(set(cell) <= {"-"} for cell in row):
        return True
    under = [{shape_of(each[at]) for each in following if at < len(each)} for at in range(len(row))]
    over_numbers = [cell for cell, shapes in zip(row, under, strict=True) if "number" in shapes]
    if any(map(unit_in, over_numbers)):
        return True
    over_dates = [cell for cell, shapes in zip(row, under, strict=True) if "date" in shapes]
    has_words = is_third or not any(over_numbers) or "text" in map(shape_of, over_numbers)
    return bool(over_dates and over_numbers) and has_words and not re.search(r"\d", over_dates[0])
