"""A sheet is a grid of cells from any kind of file, before anything is known of its meaning."""

import functools
from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from . import limits
from .encoding import Decoder

Row = Sequence[str]

SAMPLE_ROWS = 30
"""How many rows below a header show what its columns hold."""


@dataclass(frozen=True)
class Block:
    """Consecutive rows: the line of each, and an Arrow array of text or floats for each column."""

    lines: NDArray[np.int64]
    cells: Sequence[Any]


class Sheet:
    """Base of every sheet.

    Attributes:
        name: The file, and the member or worksheet inside it.
        head: The first rows, among which the header is sought.
        page: The root element, if the file is an HTML page.
        decimal: The mark in a number such as 1.234, if the kind of file implies it.
        unit: What a line is called in messages.
        is_empty: Whether it is a publisher's reply that says it has no rows.
        is_simulated: Whether it is a DataFrame that ``peakload.datasets`` made.
        decoder: What decodes it, if it is text.
    """

    name: str
    head: Sequence[Row] = ()
    page: Any = None
    decimal: str | None = "."
    unit = "row"
    is_empty = False
    is_simulated = False
    decoder: Decoder | None = None

    def blocks(self, header: int, positions: Sequence[int]) -> Iterator[Block]:
        """Yield the given columns of the rows below row ``header`` of ``head``."""
        raise NotImplementedError

    def typed_blocks(
        self, header: int, positions: Sequence[int], numbers: Set[int]
    ) -> Iterator[Block]:
        """As ``blocks``, but the columns at ``numbers`` may come as floats if that is quicker."""
        return self.blocks(header, positions)

    @functools.cached_property
    def first_rows(self) -> Sequence[Row]:
        """``head``, with the first rows of data if it holds only the header."""
        return self.head

    @functools.cached_property
    def last_rows(self) -> Sequence[Row]:
        """The last rows, if it is a kind of file that may have notes below its table."""
        return ()

    def numbered_rows(self) -> Iterator[tuple[int, Row]]:
        """Yield every row with its line, header and titles included."""
        return enumerate(self.head, start=1)


class Grid(Sheet):
    """Rows of text held in memory."""

    def __init__(
        self,
        name: str,
        rows: Sequence[Row],
        lines: Sequence[int] | None = None,
        decimal: str | None = ".",
    ) -> None:
        self.name = name
        self.decimal = decimal
        self.head = rows[: limits.ROWS_ABOVE_HEADER + 1]
        self.last_rows = rows[-SAMPLE_ROWS:]
        self._rows = rows
        self._lines = range(1, len(rows) + 1) if lines is None else lines

    def blocks(self, header: int, positions: Sequence[int]) -> Iterator[Block]:
        yield block_of(self._lines[header + 1 :], self._rows[header + 1 :], positions)

    def numbered_rows(self) -> Iterator[tuple[int, Row]]:
        return zip(self._lines, self._rows, strict=True)


def block_of(lines: Sequence[int], rows: Sequence[Row], positions: Sequence[int]) -> Block:
    """Turn rows of any length into a block."""
    cells = [
        pa.array([row[at] or None if at < len(row) else None for row in rows], pa.string())
        for at in positions
    ]
    return Block(np.array(lines, dtype=np.int64), cells)


def filled(row: Row) -> list[str]:
    """Return the cells that are not blank."""
    return list(filter(None, map(str.strip, row)))


def stacked(sheet: Sheet) -> list[Sheet]:
    """Cut a small sheet before each one-cell title that follows a table."""
    if not any(len(filled(row)) == 1 for row in sheet.head):
        return [sheet]
    parts: list[list[tuple[int, Row]]] = [[]]
    in_table = False
    cells = 0
    for line, row in sheet.numbered_rows():
        cells += len(row) + 1
        if cells > limits.WHOLE_CELLS // 10:
            return [sheet]
        width = len(filled(row))
        if width == 1 and in_table:
            parts.append([])
        in_table = width > 1 or (in_table and width == 0)
        parts[-1].append((line, row))
    grids: list[Sheet] = []
    for part in parts:
        grid = Grid(sheet.name, [row for _, row in part], [line for line, _ in part])
        grid.decimal = sheet.decimal
        grid.unit = sheet.unit
        grid.decoder = sheet.decoder
        grids.append(grid)
    return grids
