"""One read: find the tables of the wanted kinds, stream them, and give the account."""

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd

from ..._core.arrays import Bools
from ..._core.files import sha256
from ..._core.messages import Message
from ..._core.progress import track
from ...errors import InputError, ParameterError
from .. import reasons
from ..account import Account, Cleaned, Places, SourceFile
from ..files.archives import list_files, unpack
from ..files.detect import open_sheets
from ..files.records import FrameSheet
from ..options import Paths, ReadOptions, Source
from .cells.categoricals import plain_text
from .cells.conventions import LINE_BITS
from .cells.price_unit import first_price_unit
from .cells.row_counts import Ledger
from .recognise.choose import choose_tables, nothing_found
from .recognise.classify import Classified, classify
from .recognise.search import Search
from .table import FoundTable

_PATHS_NAMED = 3


@dataclass
class _FilesRead:
    """The tables that have been opened so far, and the checksums of their files."""

    tables: dict[int, FoundTable] = field(default_factory=dict)
    checksums: dict[Path, Future[str]] = field(default_factory=dict)

    def add(self, table: FoundTable, worker: ThreadPoolExecutor) -> None:
        self.tables[table.number] = table
        if table.path and table.path not in self.checksums:
            self.checksums[table.path] = worker.submit(sha256, table.path)

    def described(self) -> tuple[SourceFile, ...]:
        layouts: dict[Path, dict[str, None]] = {}
        for _, table in sorted(self.tables.items()):
            if table.path:
                layouts.setdefault(table.path, {})[table.layout.name] = None
        return tuple(
            SourceFile(
                str(path), path.stat().st_size, self.checksums[path].result(), ", ".join(names)
            )
            for path, names in layouts.items()
        )


@dataclass(frozen=True, eq=False)
class Scan:
    """Some tables of a source, ready to be read.

    A scan never changes. ``only`` and ``priced_in`` return others, which count their rows in the
    same ledger, so one account covers all that a reader has read.

    Attributes:
        search: What was looked for.
        source: What messages call the source.
        files: What each file turned out to hold.
        found: Every table that was found, in the order of their numbers.
        tables: The tables to read, in order.
        price_unit: The unit that an auction's prices are converted to.
        ledger: The running count of rows, with the notes and warnings.
    """

    search: Search
    source: str
    files: Sequence[Classified] = ()
    found: tuple[FoundTable, ...] = ()
    tables: tuple[FoundTable, ...] = ()
    price_unit: str = ""
    ledger: Ledger = field(default_factory=Ledger)
    _read: _FilesRead = field(default_factory=_FilesRead)

    @classmethod
    def of(cls, source: Source, search: Search) -> Self:
        """Find the tables in a source. It is an error to find none, unless any kind would do."""
        scan = cls(search, _name_of(source))._with_tables_of(source)
        if search.kinds and not scan.tables:
            raise scan.nothing_found()
        return scan

    @property
    def reading(self) -> ReadOptions:
        """What the user says about the files."""
        return self.search.reading

    def including(self, source: Source, kind: str) -> Self:
        """Return the scan with the tables of a second source, which must hold some of this kind."""
        scan = self._with_tables_of(source)
        if not any(table.layout.kind == kind for table in scan.found[len(self.found) :]):
            raise InputError(f"holds no {kind}", f"Give a file of {kind}", file=_name_of(source))
        return scan

    def only(self, tables: Iterable[FoundTable]) -> Self:
        """Return the scan of these tables, in this order."""
        return replace(self, tables=tuple(tables))

    def of_kind(self, *kinds: str) -> Self:
        """Return the scan of the tables of these kinds."""
        return self.only(table for table in self.tables if table.layout.kind in kinds)

    def priced_in(self, unit: str) -> Self:
        """Return the scan that converts an auction's prices to this unit."""
        return replace(self, price_unit=unit)

    def stated_price_unit(self) -> str:
        """Return the publisher's unit of price, or else the first that a table states, or ""."""
        published = (table.layout.price_unit for table in self.tables)
        return next(filter(None, published), "") or first_price_unit(self.tables)

    def _with_tables_of(self, source: Source) -> Self:
        files = list(_classified(source, self.search))
        chosen = choose_tables(files)
        for note in (note for file in files for note in file.notes):
            self.note(note.code, note)
        for warning in chosen.passed_over:
            self.warn(warning.code, warning)
        added = tuple(
            FoundTable(match, path, number, self.reading, self.ledger)
            for number, (match, path) in enumerate(chosen.tables, start=len(self.found))
        )
        return replace(
            self, files=[*self.files, *files], found=self.found + added, tables=self.tables + added
        )

    def nothing_found(self) -> InputError:
        """Return the error for a source with none of the wanted tables."""
        return nothing_found(self.search, self.files, self.source)

    def check_one_market(self) -> None:
        """Refuse tables of several markets, which must never be joined."""
        markets = sorted({table.layout.market for table in self.tables} - {""})
        if len(markets) > 1:
            cause = f"holds {self.search.what} of several markets"
            remedy = "Choose one with " + " or ".join(f"`market={each!r}`" for each in markets)
            raise InputError(cause, remedy, file=self.source)

    def each(self) -> Iterator[FoundTable]:
        """Yield the tables to read, while another thread takes their checksums."""
        with ThreadPoolExecutor(1) as worker:
            for table in track(self.tables, f"Reading {self.search.what}"):
                self._read.add(table, worker)
                yield table

    def rows(self) -> Iterator[pd.DataFrame]:
        """Yield the tidy rows of every table."""
        for table in self.each():
            yield from table.tidied(table.batches(self.price_unit))

    def all_rows(self) -> pd.DataFrame:
        """Return every tidy row at once, with text as plain text."""
        frames = [plain_text(rows) for rows in self.rows() if len(rows)]
        if not frames:
            raise self.no_rows()
        return pd.concat(frames)

    def no_rows(self, code: str = "no-rows") -> InputError:
        """Return the error for tables that left no row."""
        selecting = [table for table in self.tables if table.selected_by]
        if (
            selecting
            and reasons.NOT_SELECTED in self.ledger.dropped
            and not any(map(_has_rows, selecting))
        ):
            return selecting[0].why_none_selected()
        dropped = ", ".join(f"{n:,} {reason}" for reason, n in self.ledger.dropped.items())
        cause = f"has no rows of {self.search.what}"
        if dropped:
            cause += f" (left out: {dropped})"
        return InputError(cause, "Check that the export is complete", file=self.source, code=code)

    def discard(
        self, rows: pd.DataFrame, unwanted: Bools | pd.Series, reason: Message
    ) -> pd.DataFrame:
        """Remove tidy rows, and count each row of the files that has none left."""
        return self.ledger.discard(rows, unwanted, reason)

    def note(self, code: str, sentence: str) -> None:
        """Record a sentence for the account."""
        self.ledger.note(code, sentence)

    def warn(self, code: str, sentence: str) -> None:
        """Record a sentence that every result from this read must show."""
        self.ledger.warn(code, sentence)

    def table_of(self, origin: int) -> FoundTable:
        """Return the table that a row came from."""
        return self.found[int(origin) >> LINE_BITS]

    def error(self, origin: int, cause: str, remedy: str) -> InputError:
        """Return an error that names the file and line of a row."""
        return self.table_of(origin).error_at(origin, cause, remedy)

    def cleaned(
        self,
        rows: pd.DataFrame,
        *,
        period: str = "",
        gaps: str = "",
        nodes: Sequence[str] = (),
        kind: str | None = None,
    ) -> Cleaned:
        """Return the table with its account. Rows indexed by their origins can be located."""
        ledger = self.ledger
        applied = {name for table in self._read.tables.values() for name in table.selected_by}
        for name in self.reading.where:
            if name not in applied:
                sentence = f"{self.source} has no column {name!r}, so `where=` does not apply to it"
                self.note("where-absent", sentence)
        account = Account(
            kind=kind or self.search.what,
            files=self._read.described(),
            rows_read=ledger.rows_read,
            rows_kept=ledger.rows_read - ledger.dropped.total(),
            dropped=dict(sorted(ledger.dropped.items())),
            period=period,
            gaps=gaps,
            nodes=tuple(nodes),
            notes=ledger.notes,
            simulated=ledger.simulated,
            warnings=ledger.warnings,
            price_unit=self.price_unit,
            _selected_by=tuple(sorted(applied)),
        )
        has_origins = len(rows) and rows.index.dtype == np.int64 and rows.index.min() > 0
        sheets = tuple((table.sheet.name, table.sheet.unit) for table in self.found)
        origins = np.divmod(rows.index.to_numpy(), 1 << LINE_BITS) if has_origins else None
        places = Places(self.source, sheets, origins)
        return Cleaned(plain_text(rows).reset_index(drop=True), account, places)


def _has_rows(table: FoundTable) -> bool:
    return any(len(block.lines) for block in table.blocks([]))


def _classified(source: Source, search: Search) -> Iterator[Classified]:
    if isinstance(source, pd.DataFrame | pd.Series):
        yield classify(search, [FrameSheet(source)], None, named=True)
        return
    for file in track(list_files(_paths(source)), "Recognising files"):
        for member in unpack(file):
            sheets = open_sheets(member, search.reading)
            yield classify(search, sheets, file.path, named=member.named)


def _paths(source: Paths) -> list[str | PathLike[str]]:
    if isinstance(source, str | PathLike):
        return [source]
    paths: list[str | PathLike[str]] = list(source) if isinstance(source, Iterable) else [source]
    for path in paths:
        if not isinstance(path, str | PathLike):
            raise ParameterError(
                f"a table cannot be read from a value of type {type(path).__name__}",
                "Give a file, a folder, a list of them, or one DataFrame",
            )
    return paths


def _name_of(source: Source) -> str:
    """Return what messages call a source."""
    if isinstance(source, pd.DataFrame | pd.Series):
        return FrameSheet(source).name
    paths = _paths(source)
    others = " and others" if len(paths) > _PATHS_NAMED else ""
    return ", ".join(map(str, paths[:_PATHS_NAMED])) + others
