"""A sheet whose layout is known, read batch by batch."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from ..._core.words import first_few
from ...errors import InputError
from .. import reasons
from ..files.sheets import Block
from ..options import ReadOptions
from .batch import Batch
from .cells.categoricals import encode, plain_text
from .cells.conventions import Conventions
from .cells.non_data_rows import LONGEST_FOOT, drop_non_data_rows
from .cells.row_counts import Ledger
from .cells.selection import above_selected_rows, conditions_on, selected, selected_blocks
from .cells.values import FLAGS
from .header.header_row import header_key
from .recognise.matching import Match


class FoundTable(Conventions):
    """One table in one file, with its layout."""

    def __init__(
        self, match: Match, path: Path | None, number: int, reading: ReadOptions, ledger: Ledger
    ) -> None:
        layout = match.layout
        header = match.header
        self._conditions = conditions_on(header, reading)
        if self._conditions:
            header = above_selected_rows(match.sheet, header, self._conditions)
        super().__init__(
            sheet=match.sheet,
            row=header.row,
            header=header,
            columns=match.columns,
            number=number,
            published=bool(layout.market),
            reading=reading,
            ledger=ledger,
            guessed=bool(layout.guess),
            known_names=list(match.columns if callable(layout.columns) else layout.columns),
        )
        self.layout = layout
        self.path = path
        self._renamed = match.renamed

    @property
    def series(self) -> str:
        """What the table measures; "" if that is not known."""
        series = self.layout.series
        return series(self) if callable(series) else series

    @property
    def selected_by(self) -> list[str]:
        """The columns in ``where=`` that the table has."""
        return [condition.name for condition in self._conditions]

    def blocks(self, positions: Sequence[int]) -> Iterator[Block]:
        """Look ahead: yield these columns of the rows that ``where=`` selects."""
        if not self._conditions:
            return super().blocks(positions)
        return selected_blocks(self.sheet, self.header, self._conditions, positions)

    def why_none_selected(self) -> InputError:
        """Return the error for a table in which no row meets the conditions of ``where=``."""
        held = []
        for condition in self._conditions:
            blocks = self.sheet.blocks(self.row, [condition.position])
            labels = encode(next(blocks).cells[0])[1].to_pylist()
            held.append(f"{condition.name!r} holds {first_few(list(map(repr, labels)), 8)}")
        return InputError(
            "no row has the values that `where=` asks for",
            f"The column {'; '.join(held)}",
            file=self.sheet.name,
            code="none-selected",
        )

    def tidied(self, batches: Iterator[Batch]) -> Iterator[pd.DataFrame]:
        """Yield the tidy rows: a batch at a time, or at once if the layout needs the whole file."""
        frames = map(self.layout.tidy, batches)
        if self.layout.whole_file is None:
            yield from frames
            return
        held = [plain_text(rows) for rows in frames if len(rows)]
        if held:
            yield self.layout.whole_file(pd.concat(held), self)

    def batches(self, price_unit: str = "") -> Iterator[Batch]:
        """Yield the rows of data, counting every row."""
        self._check_header()
        self._say_what_was_mapped()
        if self.layout.check:
            self.layout.check(self)
        positions = [column.position or 0 for column in self.columns.values()]
        self.ledger.simulated |= self.sheet.is_simulated
        marked = "simulated" in self.header.keys
        if marked:
            positions.append(self.header.keys.index("simulated"))
        positions += [condition.position for condition in self._conditions]
        as_one = self.needs_all_rows
        floats = set() if as_one or not self._points_implied() else self._number_positions()
        blocks = self.sheet.typed_blocks(self.row, positions, floats)
        for number, (block, last) in enumerate(_with_whole_foot(blocks, as_one=as_one)):
            self.ledger.rows_read += len(block.lines)
            if marked:
                marks = encode(block.cells[len(self.columns)])[1].to_pylist()
                self.ledger.simulated |= any(FLAGS.get(m.lower(), bool(m)) for m in marks)
            batch = Batch(self, block, is_whole=last and number == 0, price_unit=price_unit)
            drop_non_data_rows(batch, first=number == 0, last=last)
            if self._conditions:
                kept = self.origins(block.lines[selected(self._conditions, block)])
                batch.drop(~np.isin(batch.origins, kept), reasons.NOT_SELECTED)
            if len(batch):
                yield batch

    def _number_positions(self) -> set[int]:
        """Return the positions of the columns that are read as numbers and as nothing else."""
        columns = self.columns.values()
        others = {column.position for column in columns if column.type != "number"}
        return {column.position or 0 for column in columns if column.position not in others}

    def _say_what_was_mapped(self) -> None:
        """Say where ``columns=`` was not followed, or helped to make the file a publisher's."""
        for name, asked in self.reading.columns.items():
            if name not in self.known_names or name in self.header.mapped:
                continue
            if name not in self.columns:
                self.ledger.note(
                    "mapped-column-absent", f"Where there is no column {asked!r}, {name} is blank"
                )
                continue
            # A time or a label under its own name is expected where the flag is for another input.
            is_label = self.columns[name].type != "number"
            is_expected = is_label and header_key(self.heading(name)) == header_key(name)
            say = self.ledger.note if is_expected else self.ledger.warn
            say(
                "mapped-column-absent",
                f"Where there is no column {asked!r}, {name} was read from {self.heading(name)!r}",
            )
        if self._renamed and self.reading.market != self.layout.market:
            self.ledger.warn(
                "publisher-assumed",
                f"{self.sheet.name} was read as {self.layout.name}, with that publisher's times "
                f"and rules, although it has other headers for {first_few(self._renamed)}. If "
                f"that is right, give `market={self.layout.market!r}`",
            )

    def _check_header(self) -> None:
        labels = [header_key(label) for label in self.header.labels]
        for name, column in self.columns.items():
            key = labels[column.position or 0]
            is_chosen = (
                name in self.header.mapped and self.header.cells.count(self.heading(name)) == 1
            )
            if labels.count(key) > 1 and not callable(self.layout.columns) and not is_chosen:
                raise InputError(
                    f"two columns are headed {self.heading(name)!r}",
                    "Rename or remove the one that should not be read",
                    file=self.sheet.name,
                )


def _with_whole_foot(blocks: Iterator[Block], *, as_one: bool) -> Iterator[tuple[Block, bool]]:
    """Yield each block and whether it is the last, which must hold all the notes at the foot."""
    held: list[Block] = []
    for block in blocks:
        if held and not as_one and len(block.lines) > LONGEST_FOOT:
            yield _joined(held), False
            held = []
        held.append(block)
    if any(len(block.lines) for block in held):
        yield _joined(held), True


def _joined(blocks: Sequence[Block]) -> Block:
    if len(blocks) == 1:
        return blocks[0]
    columns = zip(*(block.cells for block in blocks), strict=True)
    lines = np.concatenate([block.lines for block in blocks])
    return Block(lines, [pa.concat_arrays(_of_one_type(parts)) for parts in columns])


def _of_one_type(parts: Sequence[Any]) -> list[Any]:
    mixed = len({part.type for part in parts}) > 1
    return [part.cast(pa.string()) if mixed else part for part in parts]
