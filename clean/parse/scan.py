"""One read: find the tables of the wanted kinds, stream them, and give the account."""

from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

from ..._core.arrays import Bools
from ..._core.files import sha256
from ..._core.progress import track
from ...errors import InputError
from ..account import Account, Cleaned, Places, SourceFile
from ..files.archives import list_files, unpack
from ..files.detect import open_sheets
from ..files.records import FrameSheet
from ..options import ReadOptions, Source
from .cells.conventions import LINE_BITS
from .cells.row_counts import Ledger
from .layout import Layout
from .recognise.search import Search
from .table import FoundTable


class Scan:
    """The tables of some kinds in a source.

    Args:
        source: Files, folders or a DataFrame.
        kinds: The tidy tables wanted; None for all, and then it is no error to find none.
        reading: What the user says about the files.
        layouts: The layouts to recognise.
        other_layouts: Those of other inputs, whose columns the user may name too.

    Attributes:
        tables: The tables to read. A reader may narrow or reorder them first.
    """

    def __init__(
        self,
        source: Source,
        kinds: str | Sequence[str] | None,
        reading: ReadOptions | None,
        layouts: Sequence[Layout],
        other_layouts: Sequence[Layout] = (),
    ) -> None:
        self.reading, self.ledger = reading or ReadOptions(), Ledger()
        self.kinds = (kinds,) if isinstance(kinds, str) else kinds and tuple(kinds)
        self._search = Search(self.kinds, self.reading, layouts, other_layouts, self.ledger)
        self._what = self._search.what
        self._found: list[FoundTable] = []
        self._checksums: dict[Path, Future[str]] = {}
        self._read: dict[int, FoundTable] = {}
        self.where = self._add(source)
        self.tables = list(self._found)
        if self.kinds and not self.tables:
            raise self.nothing_found()

    def include(self, source: Source, kind: str) -> None:
        """Add the tables of a second source, which must hold some of this kind."""
        known = len(self._found)
        where = self._add(source)
        self.tables += self._found[known:]
        if not any(table.layout.kind == kind for table in self._found[known:]):
            raise InputError(f"holds no {kind}", f"Give a file of {kind}", file=where)

    def _add(self, source: Source) -> str:
        """Find the tables in a source, and return what messages call it."""
        if isinstance(source, pd.DataFrame | pd.Series):
            self._search.look_at([sheet := FrameSheet(source)], None, named=True)
            where = sheet.name
        else:
            paths = [source] if isinstance(source, str | PathLike) else list(source)
            for file in track(list_files(paths), "Recognising files"):
                for member in unpack(file):
                    sheets = open_sheets(member, self.reading)
                    self._search.look_at(sheets, file.path, named=member.named)
            where = ", ".join(map(str, paths[:3])) + (" and others" if len(paths) > 3 else "")
        for match, path in self._search.finish():
            self._found.append(FoundTable(match, path, len(self._found), self.reading, self.ledger))
        return where

    def nothing_found(self) -> InputError:
        """Return the error for a source with none of the wanted tables."""
        return self._search.nothing_found(self.where)

    def check_one_market(self) -> None:
        """Refuse tables of several markets, which must never be joined."""
        markets = sorted({table.layout.market for table in self.tables} - {""})
        if len(markets) > 1:
            cause = f"holds {self._what} of several markets"
            remedy = "Choose one with " + " or ".join(f"`market={each!r}`" for each in markets)
            raise InputError(cause, remedy, file=self.where)

    def each(self) -> Iterator[FoundTable]:
        """Yield the tables to read, while another thread takes their checksums."""
        with ThreadPoolExecutor(1) as worker:
            for table in track(self.tables, f"Reading {self._what}"):
                self._read[table.number] = table
                if table.path and table.path not in self._checksums:
                    self._checksums[table.path] = worker.submit(sha256, table.path)
                yield table

    def rows(self) -> Iterator[pd.DataFrame]:
        """Yield the tidy rows of every batch of every table."""
        for table in self.each():
            yield from map(table.layout.tidy, table.batches())

    def all_rows(self) -> pd.DataFrame:
        """Return every tidy row at once, with text as plain text."""
        frames = [plain_text(rows) for rows in self.rows() if len(rows)]
        if not frames:
            raise self.no_rows()
        return pd.concat(frames)

    def no_rows(self) -> InputError:
        """Return the error for tables that left no row."""
        dropped = ", ".join(f"{n:,} {reason}" for reason, n in self.ledger.dropped.items())
        cause = f"has no rows of {self._what}" + (f" (left out: {dropped})" if dropped else "")
        return InputError(cause, "Check that the export is complete", file=self.where)

    def discard(self, rows: pd.DataFrame, unwanted: Bools | pd.Series, reason: str) -> pd.DataFrame:
        """Remove tidy rows, and count each row of the files that has none left."""
        return self.ledger.discard(rows, unwanted, reason)

    def note(self, sentence: str) -> None:
        """Record a sentence for the account."""
        self.ledger.note(sentence)

    def warn(self, sentence: str) -> None:
        """Record a sentence that every result from this read must show."""
        self.ledger.warn(sentence)

    def table_of(self, origin: int) -> FoundTable:
        """Return the table that a row came from."""
        return self._found[int(origin) >> LINE_BITS]

    def error(self, origin: int, cause: str, remedy: str) -> InputError:
        """Return an error that names the file and line of a row."""
        table = self.table_of(origin)
        return InputError(cause, remedy, file=table.sheet.name, place=table.place(int(origin)))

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
        account = Account(
            kind=kind or self._what,
            files=self._files(),
            rows_read=ledger.rows_read,
            rows_kept=ledger.rows_read - ledger.dropped.total(),
            dropped=dict(sorted(ledger.dropped.items())),
            period=period,
            gaps=gaps,
            nodes=tuple(nodes),
            notes=ledger.notes,
            simulated=ledger.simulated,
            warnings=ledger.warnings,
            price_unit=ledger.price_unit,
        )
        has_origins = len(rows) and rows.index.dtype == np.int64 and rows.index.min() > 0
        sheets = tuple((table.sheet.name, table.sheet.unit) for table in self._found)
        origins = np.divmod(rows.index.to_numpy(), 1 << LINE_BITS) if has_origins else None
        places = Places(self.where, sheets, origins)
        return Cleaned(plain_text(rows).reset_index(drop=True), account, places)

    def _files(self) -> tuple[SourceFile, ...]:
        layouts: dict[Path, dict[str, None]] = {}
        for _, table in sorted(self._read.items()):
            if table.path:
                layouts.setdefault(table.path, {})[table.layout.name] = None
        return tuple(
            SourceFile(
                str(path), path.stat().st_size, self._checksums[path].result(), ", ".join(names)
            )
            for path, names in layouts.items()
        )


def plain_text(rows: pd.DataFrame) -> pd.DataFrame:
    """Turn categorical columns into text."""
    return rows.astype(dict.fromkeys(rows.select_dtypes("category").columns, "str"))
