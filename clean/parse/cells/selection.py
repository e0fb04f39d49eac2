"""Select the rows of a table by what some of its columns hold, as ``where=`` asks."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa

from ...._core.arrays import Bools
from ...files.sheets import SAMPLE_ROWS, Block, Row, Sheet
from ...options import ReadOptions
from ..header.header_row import Header
from .categoricals import encode


@dataclass(frozen=True)
class Condition:
    """A column as the user names it, its position, and the values of the rows to keep."""

    name: str
    position: int
    values: frozenset[str | float]

    def holds(self, cells: Any) -> Bools:
        """Mark the cells that have one of the values."""
        codes, labels = encode(cells)
        wanted = [_comparable(label) in self.values for label in labels.to_pylist()]
        return np.array(wanted, dtype=bool)[codes]


def conditions_on(header: Header, reading: ReadOptions) -> list[Condition]:
    """Return the conditions on the columns that this header has."""
    conditions = []
    for name, values in reading.where.items():
        position = header.find(name)
        if position is not None:
            conditions.append(Condition(name, position, frozenset(map(_comparable, values))))
    return conditions


def selected(conditions: Sequence[Condition], block: Block) -> Bools:
    """Mark the rows that meet every condition. The block ends with the conditions' columns."""
    columns = block.cells[len(block.cells) - len(conditions) :]
    marks = [each.holds(cells) for each, cells in zip(conditions, columns, strict=True)]
    return np.logical_and.reduce(marks)


def selected_blocks(
    sheet: Sheet, header: Header, conditions: Sequence[Condition], positions: Sequence[int]
) -> Iterator[Block]:
    """Yield some columns of the rows that meet every condition."""
    tested = [each.position for each in conditions]
    for block in sheet.blocks(header.row, [*positions, *tested]):
        marks = selected(conditions, block)
        columns = block.cells[: len(positions)]
        yield Block(block.lines[marks], [cells.filter(marks) for cells in columns])


def above_selected_rows(sheet: Sheet, header: Header, conditions: Sequence[Condition]) -> Header:
    """Return the header with selected rows below it, so that only they show units and shapes."""
    further_rows = header.below[: max(header.extra_rows, default=-1) + 1]
    blocks = selected_blocks(sheet, header, conditions, range(len(header.cells)))
    first = itertools.islice((row for block in blocks for row in _first_rows(block)), SAMPLE_ROWS)
    below = [*further_rows, *first]
    return replace(header, below=below) if len(below) > len(further_rows) else header


def _first_rows(block: Block) -> Iterator[Row]:
    texts = (cells[:SAMPLE_ROWS].cast(pa.string()).fill_null("") for cells in block.cells)
    return zip(*(column.to_pylist() for column in texts), strict=True)


def _comparable(text: str) -> str | float:
    """Letter case does not matter, and 1, 01 and 1.0 are one number."""
    text = text.strip().casefold()
    try:
        return float(text) if text[-1:].isdigit() and len(text) < 16 else text
    except ValueError:
        return text
