"""Delimited text: find the separator, then stream the columns that are wanted.

Regular pieces of the file go through Arrow. A piece with ragged rows or line breaks in its cells
goes through the slower ``csv`` module, which keeps the line numbers true.
"""

import csv
import functools
import io
import itertools
import re
from collections import Counter, deque
from collections.abc import Iterator, Sequence, Set

import numpy as np
import pyarrow as pa
from pyarrow import csv as arrow_csv

from ...errors import InputError
from ..text.numbers import is_number, shown_mark
from . import limits
from .archives import Member
from .encoding import Decoder, wide_encoding
from .sheets import SAMPLE_ROWS, Block, Row, Sheet, block_of, filled

_SEPARATORS = ",|;\t"  # of two that fit equally, the later is the less likely to be chance
_HEAD_BYTES = 2**15
_PIECE_BYTES = 12 * limits.MEGABYTE
_ROWS_AT_ONCE = 20_000
_LINE_END = re.compile(rb"\r\n?|\n")


class Delimited(Sheet):
    """A CSV file, or one with semicolons, tabs or bars."""

    unit = "line"

    def __init__(self, member: Member, encoding: str | None) -> None:
        self.name = member.name
        self._member = member
        self._decoder = Decoder(member.name, encoding)
        self.decoder = self._decoder
        start = next(self._pieces(_HEAD_BYTES), b"")
        self._head_lines = start.splitlines(keepends=True)[: limits.ROWS_ABOVE_HEADER + 1]
        text = b"".join(self._head_lines).decode()
        self._separator = max(_SEPARATORS, key=lambda separator: _fit(text, separator))
        head = list(self._rows(text, 0))
        self.head = [row for _, _, row in head]
        self._head_ends = [last for _, last, _ in head]
        commas = (cell for row in self.head for cell in row if "," in cell)
        self.decimal = "." if self._separator == "," and shown_mark(commas) != "," else None

    @functools.cached_property
    def last_rows(self) -> Sequence[Row]:
        if wide_encoding(self._member.start(16)):
            end = b"".join(deque(self._pieces(_HEAD_BYTES), 2))
        else:
            end = self._member.end(_HEAD_BYTES)
        lines = end.splitlines()[1:][-SAMPLE_ROWS:]
        texts = (_lenient_text(line)[:_HEAD_BYTES] for line in lines)
        return [next(_reader(text, self._separator), []) for text in texts]

    def numbered_rows(self) -> Iterator[tuple[int, Row]]:
        done = 0
        for piece in self._pieces(_PIECE_BYTES):
            for line, done_now, row in self._rows(piece.decode(), done):
                yield line, row
                done = done_now

    def blocks(self, header: int, positions: Sequence[int]) -> Iterator[Block]:
        return self.typed_blocks(header, positions, frozenset())

    def typed_blocks(
        self, header: int, positions: Sequence[int], numbers: Set[int]
    ) -> Iterator[Block]:
        width = len(self.head[header])
        done = self._head_ends[header]
        for piece in self._pieces_below(done):
            block = self._regular(piece, width, positions, numbers, done)
            if not block and numbers:
                numbers = frozenset()  # a written number may show how to read those after it
                block = self._regular(piece, width, positions, numbers, done)
            if block:
                yield block
                done += len(block.lines)
                continue
            rows = self._checked(piece, width, done)
            for some in _in_groups(rows):
                yield block_of([line for line, _ in some], [row for _, row in some], positions)
            done += _count_lines(piece)

    def _pieces(self, size: int) -> Iterator[bytes]:
        with self._member.open() as stream:
            yield from self._decoder.pieces(stream, size)

    def _pieces_below(self, lines: int) -> Iterator[bytes]:
        """Skip the first lines: unread if decoding leaves them as they are, which spares a copy."""
        above = b"".join(self._head_lines[:lines])
        if self._member.start(len(above)) != above:
            yield from _after_lines(self._pieces(_PIECE_BYTES), lines)
            return
        with self._member.open() as stream:
            stream.read(len(above))
            yield from self._decoder.pieces(stream, _PIECE_BYTES)

    def _regular(
        self, piece: bytes, width: int, positions: Sequence[int], numbers: Set[int], done: int
    ) -> Block | None:
        """Parse a piece in which every line is a full row with bare numbers, or return None."""
        quoted = b'"' in piece
        if quoted and (b' "' in piece or piece.count(b'"') % 2):
            return None
        if any(piece[at : at + 64].isspace() for at in range(0, len(piece) - 64, 2**16)):
            return None  # Arrow would make a full row of each of many empty lines
        names = [str(at) for at in positions]
        try:
            table = arrow_csv.read_csv(
                pa.py_buffer(piece),
                arrow_csv.ReadOptions(
                    column_names=[str(at) for at in range(width)],
                    block_size=len(piece) + 1,
                    use_threads=False,
                ),
                arrow_csv.ParseOptions(
                    delimiter=self._separator, quote_char=quoted and '"', ignore_empty_lines=False
                ),
                arrow_csv.ConvertOptions(
                    include_columns=list(dict.fromkeys(names)),
                    column_types={
                        str(at): pa.float64() if at in numbers else pa.string() for at in positions
                    },
                    null_values=["", " "],
                    strings_can_be_null=not numbers,  # blanks matter only to a later cast
                    check_utf8=False,
                ),
            )
        except pa.ArrowInvalid:
            return None
        if quoted and table.num_rows != _count_lines(piece):
            return None
        lines = np.arange(done + 1, done + 1 + table.num_rows, dtype=np.int64)
        columns = (table[name] for name in names)
        return Block(
            lines, [c.chunk(0) if c.num_chunks == 1 else c.combine_chunks() for c in columns]
        )

    def _rows(self, text: str, done: int) -> Iterator[tuple[int, int, list[str]]]:
        """Yield each row with its first and last line."""
        reader = _reader(text, self._separator)
        first = done + 1
        try:
            for row in reader:
                if len(row) > limits.COLUMNS:
                    limit = f"{limits.COLUMNS:,}"
                    place = f"line {first}"
                    raise limits.past_limit("the number of columns", limit, self.name, place)
                yield first, done + reader.line_num, row
                first = done + reader.line_num + 1
        except csv.Error:
            cause = f"a cell is over {csv.field_size_limit():,} characters long"
            raise self._error(first, cause, "Look for a quote that is never closed") from None

    def _checked(self, piece: bytes, width: int, done: int) -> Iterator[tuple[int, Row]]:
        """Yield the rows of an irregular piece, refusing those that cannot be trusted."""
        unended = 0 if piece.endswith((b"\n", b"\r")) else done + _count_lines(piece)
        for line, last, row in self._rows(piece.decode(), done):
            if last > line and any(self._swallows_rows(cell, width) for cell in row):
                raise self._error(line, "a quote is never closed", "Close or remove it")
            if len(row) > width and filled(row[width:]):
                if any(map(is_number, row)):
                    raise self._error(
                        line,
                        f"the row has {len(row)} cells but the header has {width}",
                        f"Put quotes round any cell that contains {self._separator!r}",
                    )
                row = [self._separator.join(row)]  # a sentence, not a row
            elif last == unended and 1 < len(row) < width and any(map(is_number, row)):
                raise self._error(
                    line,
                    "the file ends in the middle of a row",
                    "Download it again, or complete the row and end the line",
                )
            yield line, row

    def _swallows_rows(self, cell: str, width: int) -> bool:
        later = cell.splitlines()[1:]
        return bool(later) and all(line.count(self._separator) >= width - 1 for line in later[:2])

    def _error(self, line: int, cause: str, remedy: str) -> InputError:
        return InputError(cause, remedy, file=self.name, place=f"line {line}")


def _lenient_text(line: bytes) -> str:
    try:
        return line.decode()
    except UnicodeDecodeError:
        return line.decode("cp1252", errors="replace")


def _in_groups(rows: Iterator[tuple[int, Row]]) -> Iterator[list[tuple[int, Row]]]:
    return iter(lambda: list(itertools.islice(rows, _ROWS_AT_ONCE)), [])


def _reader(text: str, separator: str):  # noqa: ANN202 (the reader's type has no public name)
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)


def _fit(text: str, separator: str) -> tuple[bool, int, int]:
    """Score a separator: does it give a header, and how many rows of one width?"""
    preference = _SEPARATORS.index(separator)
    try:
        rows = list(_reader(text, separator)) if separator in text else []
    except csv.Error:
        rows = []
    rows = [row for row in rows if len(row) > 1 and any(row)]
    if not rows:
        return False, 0, -preference
    width, count = Counter(map(len, rows)).most_common(1)[0]
    first = next(row for row in rows if len(row) == width)
    has_header = not any(map(is_number, first)) and 2 * count >= min(text.count("\n"), 4)
    return has_header, count, preference


def _count_lines(piece: bytes) -> int:
    returns = piece.count(b"\r") - piece.count(b"\r\n") if b"\r" in piece else 0
    return piece.count(b"\n") + returns + (not piece.endswith((b"\n", b"\r")))


def _after_lines(pieces: Iterator[bytes], count: int) -> Iterator[bytes]:
    """Skip the first lines of a file."""
    for piece in pieces:
        ends = list(itertools.islice(_LINE_END.finditer(piece), count))
        count -= len(ends)
        rest = piece[ends[-1].end() :] if ends else piece
        if rest and not count:
            yield rest
