"""Rows inside a table that are not data: empty rows, units, repeated headers, totals and notes."""

import re
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...._core.messages import Message
from ... import reasons
from ..header.header_row import header_key, shape_of, unit_in
from .raw_rows import RawRows

LONGEST_FOOT = 200
_SENTENCE = re.compile(r"^[#*`(]|:( |$)|(?: \S+){4}")
SUMMARY = re.compile(r"(grand |sub[- ]?)?(totals?|sum|average|mean):?", re.IGNORECASE)
_STATISTIC = re.compile(
    r"(?i)((daily|monthly|weighted) )?(total|sum|avg|average|mean|median|max(imum)?|min(imum)?|"
    r"(off.?)?peak|base(load)?|std|count)\b[^\d]{0,20}"
)
_LONGEST_SUMMARY = 30


def drop_non_data_rows(batch: RawRows, *, first: bool, last: bool) -> None:
    """Drop and count them. Units belong right under the header, and notes at the very end."""
    if first:
        _drop_rows(batch, [(row, reasons.UNITS_ROW) for row in batch.header.extra_rows])
    if last:
        _drop_rows(batch, _foot(batch))
        summary = _summary_table(batch)
        if summary:
            _drop_rows(batch, summary)
            _drop_rows(batch, _foot(batch))
    _drop_fillers(batch)
    if first and len(batch) > 1 and not any(map(str.isdigit, "".join(_row(batch, 0).values()))):
        cells = _row(batch, 0)
        if _is_remark(batch, cells) and not _could_be_a_name(batch, cells):
            _drop_rows(batch, [(0, reasons.UNITS_ROW)])


def _drop_rows(batch: RawRows, rows: Sequence[tuple[int, Message]]) -> None:
    for reason in dict.fromkeys(reason for _, reason in rows):
        batch.ledger.drop(sum(why == reason for _, why in rows), reason)
    if rows:
        batch.keep(np.delete(np.arange(len(batch)), [row for row, _ in rows]))


def _row(batch: RawRows, row: int) -> dict[str, str]:
    """The row's filled cells, from left to right."""
    names = sorted(batch.columns, key=lambda name: batch.columns[name].position or 0)
    cells = {name: batch.cell(row, name) for name in names}
    return {name: cell for name, cell in cells.items() if cell}


def _foot(batch: RawRows) -> list[tuple[int, Message]]:
    foot = []
    for row in range(len(batch) - 1, max(len(batch) - 1 - LONGEST_FOOT, 0), -1):
        cells = _row(batch, row)
        if not cells:
            foot.append((row, reasons.EMPTY_ROW))
        elif _is_summary(batch, cells):
            foot.append((row, reasons.TOTAL_BELOW))
        elif _is_remark(batch, cells):
            foot.append((row, reasons.NOTE_BELOW))
        else:
            break
    while (
        foot
        and foot[-1][1] == reasons.NOTE_BELOW
        and _could_be_a_name(batch, _row(batch, foot[-1][0]))
    ):
        foot.pop()
    return foot


def _summary_table(batch: RawRows) -> list[tuple[int, Message]]:
    """Find a second table at the foot: a header of its own, and no row that has a whole time."""
    times = [name for name in batch.columns if _is_of_time(batch, name)]
    if not times:
        return []
    rows = []
    for row in range(len(batch) - 1, max(len(batch) - 1 - _LONGEST_SUMMARY, 0), -1):
        cells = _row(batch, row)
        is_timed = all(shape_of(cells.get(name, "")) not in ("", "text") for name in times)
        if is_timed and _is_full(batch, cells):
            break
        rows.append((row, reasons.TOTAL_BELOW if cells else reasons.EMPTY_ROW))
        is_header = len(cells) > 1 and all(shape_of(cell) == "text" for cell in cells.values())
        if is_header and _ends_with_statistics(batch):
            return rows
    return []


def _ends_with_statistics(batch: RawRows) -> bool:
    cells = (cell.strip() for row in batch.table.sheet.last_rows for cell in row)
    return any(map(_STATISTIC.fullmatch, cells))


def _is_of_time(batch: RawRows, name: str) -> bool:
    return batch.columns[name].type == "time" or name.endswith((".hour", ".period"))


def _could_be_a_name(batch: RawRows, cells: dict[str, str]) -> bool:
    """Right under the data, a row with only a name is a half-filled row rather than a note."""
    only_text = all(batch.columns[name].type == "text" for name in cells)
    return only_text and not _SENTENCE.search(" ".join(cells.values()))


def _is_full(batch: RawRows, cells: dict[str, str]) -> bool:
    return all(column.optional or name in cells for name, column in batch.columns.items())


def _is_summary(batch: RawRows, cells: dict[str, str]) -> bool:
    """A row that starts with Total, unless that could be the name of a firm or a node."""
    if any(_is_of_time(batch, name) and _STATISTIC.fullmatch(cells[name]) for name in cells):
        return True
    name, label = next(iter(cells.items()))
    keys = sum(column.type != "number" and n in cells for n, column in batch.columns.items())
    return bool(SUMMARY.fullmatch(label)) and (
        batch.columns[name].type != "text"
        or "." in name
        or not _is_full(batch, cells)
        or (keys == 1 and len(cells) > 1)
    )


def _is_remark(batch: RawRows, cells: dict[str, str]) -> bool:
    """A row with no number or date where one belongs. A comma can spread it over two cells."""
    values = [cells[name] for name in cells if batch.columns[name].type not in ("text", "flag")]
    if any(shape_of(cell) != "text" for cell in values):
        return False
    is_alone = len(cells) == 1 and len(batch.columns) > 1
    is_spread = len(cells) < 3 and bool(values)
    is_sentence = bool(_SENTENCE.search(" ".join(cells.values())))
    is_sentence |= is_spread and len(values) > 1 and bool(unit_in(values[-1]))  # "Load, kW"
    return (is_sentence and (is_alone or is_spread)) or not _is_full(batch, cells)


def _drop_fillers(batch: RawRows) -> None:
    """Drop empty rows, comments and repeated headers, looking first at just one column."""
    required = [name for name, column in batch.columns.items() if not column.optional]
    probe = min(required or batch.columns, key=lambda name: batch.columns[name].type == "number")
    codes, labels = batch.encoded(probe)
    heading = batch.heading(probe).lower()
    fillers = pc.SetLookupOptions(pa.array(["", heading, "\ufeff" + heading]))
    hashed = np.asarray(pc.call_function("starts_with", [labels], pc.MatchSubstringOptions("#")))
    lowered = pc.call_function("utf8_lower", [labels])
    odd = hashed | np.asarray(pc.call_function("is_in", [lowered], fillers))
    if not odd.any():
        return
    rows = np.flatnonzero(odd[codes])
    filled, named = np.zeros((2, len(rows)), dtype=np.int16)
    for name in batch.columns:
        cells, words = batch.encoded(name, rows)
        key = header_key(batch.heading(name))
        words = words.to_pylist()
        filled += np.array([bool(word) for word in words], dtype=bool)[cells]
        named += np.array([header_key(word) == key for word in words], dtype=bool)[cells]
    wanted = np.ones(len(batch), dtype=bool)
    for reason, found in (
        (reasons.EMPTY_ROW, filled == 0),
        (reasons.REPEATED_HEADER, (named == len(batch.columns)) & (filled > 0)),
        (reasons.COMMENT, hashed[codes[rows]] & (filled == 1) & (len(required) > 1)),
    ):
        batch.ledger.drop(int(found.sum()), reason)
        wanted[rows[found]] = False
    batch.keep(np.flatnonzero(wanted))
