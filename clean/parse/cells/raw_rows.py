"""Consecutive rows of one table, with their cells as they are written."""

from typing import Any

import numpy as np

from ...._core.arrays import Bools, Ints
from ...._core.messages import Message
from ....errors import InputError
from ...files.sheets import Block
from .categoricals import encode
from .conventions import Conventions

_LONGEST_QUOTE = 60


class RawRows:
    """Rows that can be dropped with a reason, and refused with their file, line and column.

    Attributes:
        origins: For each row, a number that stands for its file and line.
        columns: The layout's columns that the file has.
        header: The table's header, and the titles above it.
        file: The name of the file.
        reading: The user's options.
        is_whole: Whether these are all the rows of the table.
        price_unit: The unit that an auction's prices are converted to.
    """

    def __init__(
        self, table: Conventions, block: Block, *, is_whole: bool, price_unit: str
    ) -> None:
        self.table = table
        self.is_whole = is_whole
        self.price_unit = price_unit
        self.columns = table.columns
        self.header = table.header
        self.file = table.sheet.name
        self.reading = table.reading
        self.ledger = table.ledger
        self.origins = table.origins(block.lines)
        self._cells = dict(zip(table.columns, block.cells, strict=False))
        self._rows: Ints | None = None
        self._encoded: dict[str, tuple[Ints, Any]] = {}

    def __len__(self) -> int:
        return len(self.origins)

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    def drop(self, unwanted: Bools, reason: Message) -> None:
        """Remove rows, and count them under the reason."""
        count = int(np.sum(unwanted))
        if count > 0:
            self.ledger.drop(count, reason)
            self.keep(np.flatnonzero(~np.asarray(unwanted)))

    def keep(self, rows: Ints) -> None:
        """Keep only these rows. The caller counts the others."""
        self._rows = rows if self._rows is None else self._rows[rows]
        self.origins = self.origins[rows]
        self._encoded = {}

    def refuse(self, faulty: Bools, name: str, cause: str, remedy: str) -> None:
        """Raise an error at the first faulty row. ``{}`` in the cause stands for its cell."""
        if faulty.any():
            row = int(np.argmax(faulty))
            cell = self.cell(row, name)
            cell = cell if len(cell) <= _LONGEST_QUOTE else cell[:_LONGEST_QUOTE] + "..."
            raise self.error(row, name, cause.replace("{}", repr(cell)), remedy)

    def error(self, row: int, name: str, cause: str, remedy: str) -> InputError:
        """Return an error that names the file, line and column."""
        place = f"{self.table.place(int(self.origins[row]))}, column {self.heading(name)!r}"
        return InputError(cause, remedy, file=self.file, place=place)

    def note(self, code: str, sentence: str) -> None:
        """Record a sentence for the account."""
        self.ledger.note(code, sentence)

    def warn(self, code: str, sentence: str) -> None:
        """Record a sentence that every result from this read must show."""
        self.ledger.warn(code, sentence)

    def heading(self, name: str) -> str:
        """Return the file's own header of a column."""
        return self.table.heading(name)

    def cell(self, row: int, name: str) -> str:
        """Return one cell as it is written, or a bare number in its shortest form."""
        value = self._cells[name][row if self._rows is None else self._rows[row]].as_py()
        if isinstance(value, float):
            return repr(value).removesuffix(".0")
        return (value or "").strip()

    def raw(self, name: str) -> Any:
        """Return a column as an Arrow array of text or floats."""
        cells = self._cells[name]
        return cells if self._rows is None else cells.take(self._rows)

    def encoded(self, name: str, rows: Ints | None = None) -> tuple[Ints, Any]:
        """Return a code for each row, and the trimmed texts that the codes stand for."""
        if rows is not None:
            return encode(self.raw(name).take(rows))
        if name not in self._encoded:
            self._encoded[name] = encode(self.raw(name))
        return self._encoded[name]
