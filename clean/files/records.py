"""Sheets whose columns come already named: Parquet, Stata, JSON records and DataFrames."""

import functools
import io
import json
import re
import struct
import warnings
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ...errors import InputError
from . import limits
from .archives import Member
from .encoding import Decoder, wide_encoding
from .sheets import SAMPLE_ROWS, Block, Row, Sheet

FORMAT_VERSION = 1
VERSION_KEY = b"peakload.format_version"

_ROWS_AT_ONCE = 2**17
_FIRST_RECORD = re.compile(r'(?:\A\s*|"items"\s*:\s*)\[\s*')
_BETWEEN_RECORDS = re.compile(r"[\s,]*")


def _cells(values: Any) -> Any:
    """Keep floats as they are and turn everything else into text, as a CSV file would hold it."""
    if isinstance(values, pa.ChunkedArray):
        values = values.combine_chunks()
    if pa.types.is_dictionary(values.type):
        values = values.dictionary_decode()
    if pa.types.is_timestamp(values.type) and values.type.tz:
        return _zoned_times(values)
    return values if values.type == pa.float64() else values.cast(pa.string())


def _zoned_times(values: Any) -> Any:
    """Write each clock time and its offset. On Windows, Arrow has no time zones before 24.0."""
    times = pd.DatetimeIndex(values.to_pandas())
    clock = times.tz_localize(None)
    codes, ahead = pd.factorize((clock - times.tz_convert(None)) // pd.Timedelta(minutes=1))
    minutes = [int(each) for each in ahead]
    offsets = [f"{'-' if m < 0 else '+'}{abs(m) // 60:02}:{abs(m) % 60:02}" for m in minutes]
    parts = [
        pa.array(clock.as_unit("s")).cast(pa.string()),
        pa.array(offsets, pa.string()).take(pa.array(codes, mask=codes < 0)),
    ]
    return pc.call_function("binary_join_element_wise", [*parts, pa.scalar("")])


def _as_rows(columns: Iterable[Any]) -> list[Row]:
    texts = (_cells_of_objects(each).cast(pa.string()).fill_null("") for each in columns)
    return list(zip(*(column.to_pylist() for column in texts), strict=True))


def _cells_of_objects(values: Any) -> Any:
    try:
        return _cells(pa.array(values, from_pandas=True))
    except (pa.ArrowException, OverflowError, TypeError, ValueError):
        blank = pd.Series(values, dtype=object).isna()
        texts = (str(value).encode(errors="replace") for value in values)
        return pa.array(list(texts), pa.string(), mask=blank.to_numpy())


class FrameSheet(Sheet):
    """A DataFrame or Series. A named index counts as a column, and one of times as ``time``."""

    def __init__(self, frame: pd.DataFrame | pd.Series, name: str = "") -> None:
        self.name = name or f"the {'Series' if isinstance(frame, pd.Series) else 'DataFrame'}"
        self.is_simulated = bool(frame.attrs.get("simulated"))
        if isinstance(frame, pd.Series):
            frame = frame.to_frame("value" if frame.name is None else frame.name)
        if isinstance(frame.index, pd.DatetimeIndex | pd.PeriodIndex) and frame.index.name is None:
            frame = frame.rename_axis("time")
        if any(name is not None and name not in frame.columns for name in frame.index.names):
            frame = frame.reset_index(allow_duplicates=True)
        periods = [name for name, kind in frame.dtypes.items() if isinstance(kind, pd.PeriodDtype)]
        self._frame = frame.astype(dict.fromkeys(periods, "str")) if periods else frame
        labels = (each if isinstance(each, tuple) else (each,) for each in frame.columns)
        self.head = [[" ".join(map(str, label)).strip() for label in labels]]

    @functools.cached_property
    def first_rows(self) -> Sequence[Row]:
        return [*self.head, *_as_rows(each for _, each in self._frame.head(SAMPLE_ROWS).items())]

    def blocks(self, header: int, positions: Sequence[int]) -> Iterator[Block]:
        lines = np.arange(1, len(self._frame) + 1, dtype=np.int64)
        yield Block(lines, [_cells_of_objects(self._frame.iloc[:, at]) for at in positions])


def stata_sheet(member: Member) -> Sheet:
    """Return the table in a Stata file, with its dates and value labels applied."""
    data = member.whole()
    try:
        with warnings.catch_warnings(action="ignore"):
            frame = pd.read_stata(io.BytesIO(data))
    except (ArithmeticError, LookupError, MemoryError, TypeError, ValueError, struct.error):
        remedy = "Save it again from Stata, or use its export delimited"
        raise InputError("the Stata file cannot be read", remedy, file=member.name) from None
    if frame.shape[1] > limits.COLUMNS:
        raise limits.past_limit("the number of columns", f"{limits.COLUMNS:,}", member.name)
    return FrameSheet(frame, member.name)


class ParquetFile(Sheet):
    """A Parquet file."""

    def __init__(self, member: Member) -> None:
        self.name = member.name
        self._member = member
        with self._opened() as file:
            schema = file.schema_arrow
            cells = file.metadata.num_rows * file.metadata.num_columns
            groups = map(file.metadata.row_group, range(file.num_row_groups))
            size = cells + sum(group.total_byte_size for group in groups)
        limits.check_unpacked(size, member.path.stat().st_size, self.name)
        self.head = [schema.names]
        version = (schema.metadata or {}).get(VERSION_KEY, b"0").decode(errors="replace")
        if not version.isdecimal() or int(version) > FORMAT_VERSION:
            raise InputError(
                f"has table format {version}, but this release reads up to {FORMAT_VERSION}",
                "Upgrade peakload",
                file=self.name,
            )
        if len(schema) > limits.COLUMNS:
            raise limits.past_limit("the number of columns", f"{limits.COLUMNS:,}", self.name)

    @contextmanager
    def _opened(self) -> Generator[Any]:
        from pyarrow import parquet

        member = self._member
        try:
            with parquet.ParquetFile(
                pa.BufferReader(member.whole()) if member.steps else member.path
            ) as file:
                yield file
        except (pa.ArrowException, OSError) as error:
            raise InputError(
                f"the Parquet file cannot be read ({error})", "Write it again", file=self.name
            ) from None

    @functools.cached_property
    def first_rows(self) -> Sequence[Row]:
        with self._opened() as file:
            rows = next(file.iter_batches(SAMPLE_ROWS), None)
        return [*self.head, *_as_rows([] if rows is None else rows.columns)]

    def blocks(self, header: int, positions: Sequence[int]) -> Iterator[Block]:
        names = [self.head[0][at] for at in positions]
        done = 0
        with self._opened() as file:
            for rows in file.iter_batches(_ROWS_AT_ONCE, columns=list(dict.fromkeys(names))):
                lines = np.arange(done + 1, done + 1 + len(rows), dtype=np.int64)
                yield Block(lines, [_cells(rows[name]) for name in names])
                done += len(rows)


class JsonRecords(Sheet):
    """A list of JSON objects, on its own or as the ``items`` of a Data Miner page.

    Only the first records are parsed until rows are wanted, because a folder may hold many pages.
    """

    unit = "item"

    def __init__(self, member: Member, encoding: str | None) -> None:
        self.name = member.name
        self._member = member
        self._decoder = Decoder(member.name, encoding)
        self.decoder = self._decoder
        start = member.start(limits.LINE_BYTES // 8)
        text = start.decode(wide_encoding(start) or "utf-8-sig", errors="replace")
        opening = _FIRST_RECORD.search(text)
        self._first: list[Any] = []
        if opening is None:
            return
        self.is_empty = text.startswith("]", opening.end())
        at = opening.end()
        with suppress(ValueError, RecursionError):  # at the end of the list, or of the text
            while len(self._first) < SAMPLE_ROWS:
                record, at = json.JSONDecoder().raw_decode(text, at)
                self._first.append(record)
                at = next(_BETWEEN_RECORDS.finditer(text, at)).end()
        self._first = self._first or self._records()[:SAMPLE_ROWS]
        if self._first and isinstance(self._first[0], dict):
            self.head = [list(self._first[0])]

    @functools.cached_property
    def first_rows(self) -> Sequence[Row]:
        records = [record for record in self._first if isinstance(record, dict)]
        columns = ([record.get(name) for record in records] for row in self.head for name in row)
        return [*self.head, *_as_rows(columns)]

    def _records(self) -> list[dict[str, Any]]:
        text = self._decoder.text(self._member.whole())
        if sum(map(text.count, ",{[")) > limits.WHOLE_CELLS:
            raise limits.past_limit("the number of values", f"{limits.WHOLE_CELLS:,}", self.name)
        try:
            content = json.loads(text)
        except (ValueError, RecursionError) as error:
            raise InputError(
                f"the JSON is damaged or cut short ({error})", "Download it again", file=self.name
            ) from None
        records = content.get("items") if isinstance(content, dict) else content
        if not isinstance(records, list) or not all(isinstance(each, dict) for each in records):
            raise InputError(
                "the JSON is not a list of records", "Give one object a row", file=self.name
            )
        return records

    def blocks(self, header: int, positions: Sequence[int]) -> Iterator[Block]:
        records = self._records()
        names = (self.head[0][at] for at in positions)
        cells = [_cells_of_objects([record.get(name) for record in records]) for name in names]
        lines = np.arange(1, len(records) + 1, dtype=np.int64)
        del records
        yield Block(lines, cells)
