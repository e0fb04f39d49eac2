"""Rows inside a table that are not data: empty rows, units, repeated headers, totals and notes."""

import re
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np
import pyarrow.compute as pc

from .layout import header_key
from .numbers import MISSING, is_number
from .stamps import parse_stamp

if TYPE_CHECKING:
    from .batch import Batch

LONGEST_FOOT = 200
_SUMMARY = re.compile(r"(grand )?(totals?|sum|average|mean):?", re.IGNORECASE)
_OTHER_SCALE = re.compile(r"[(\[]?(kWh?|GWh?|c/kWh)[)\]]?", re.IGNORECASE)


def drop_remarks(batch: "Batch", *, first: bool, last: bool) -> None:
    """Drop and count them. Units belong right under the header, and notes at the very end."""
    if last:
        _drop_rows(batch, list(_foot(batch)))
    _drop_fillers(batch)
    if first and len(batch) > 1 and _is_remark(batch, cells := _row(batch, 0)):
        for name, cell in cells.items():
            if _OTHER_SCALE.fullmatch(cell):
                raise batch.error(0, name, f"the unit is {cell}", "Convert it to MW or $/MWh")
        if not any(map(str.isdigit, "".join(cells.values()))):
            _drop_rows(batch, [(0, "units under the header")])


def _drop_rows(batch: "Batch", rows: Sequence[tuple[int, str]]) -> None:
    for reason in dict.fromkeys(reason for _, reason in rows):
        batch.ledger.drop(sum(why == reason for _, why in rows), reason)
    if rows:
        batch.keep(np.delete(np.arange(len(batch)), [row for row, _ in rows]))


def _row(batch: "Batch", row: int) -> dict[str, str]:
    """The row's filled cells, from left to right."""
    names = sorted(batch.columns, key=lambda name: batch.columns[name].position or 0)
    return {name: cell for name in names if (cell := batch.cell(row, name))}


def _foot(batch: "Batch") -> Iterator[tuple[int, str]]:
    only_text = all(column.type == "text" for column in batch.columns.values())
    for row in range(len(batch) - 1, max(len(batch) - 1 - LONGEST_FOOT, 0), -1):
        cells = _row(batch, row)
        if not cells:
            yield row, "empty row"
        elif _is_summary(batch, cells):
            yield row, "total row below the table"
        elif _is_remark(batch, cells) and (not only_text or _set_apart(batch, row, cells)):
            yield row, "note below the table"
        else:
            return


def _set_apart(batch: "Batch", row: int, cells: dict[str, str]) -> bool:
    """Among rows of text, a note differs from a half-filled row only by its form."""
    return not _row(batch, row - 1) or any(":" in cell for cell in cells.values())


def _is_full(batch: "Batch", cells: dict[str, str]) -> bool:
    return all(column.optional or name in cells for name, column in batch.columns.items())


def _is_summary(batch: "Batch", cells: dict[str, str]) -> bool:
    """A row that starts with Total, unless that could be the name of a firm or a node."""
    name, label = next(iter(cells.items()))
    keys = sum(column.type != "number" and n in cells for n, column in batch.columns.items())
    return bool(_SUMMARY.fullmatch(label)) and (
        batch.columns[name].type != "text"
        or not _is_full(batch, cells)
        or (keys == 1 and len(cells) > 1)
    )


def _is_remark(batch: "Batch", cells: dict[str, str]) -> bool:
    types = {name: batch.columns[name].type for name in cells}
    values = [cells[name] for name in cells if types[name] in ("number", "time", "clock")]
    if any(is_number(v) or v.lower() in MISSING or parse_stamp(v, "dmy") for v in values):
        return False
    if any(parse_stamp(value, "mdy") for value in values):
        return False
    return not _is_full(batch, cells) or (len(cells) < 3 and bool(values) and _prose(cells))


def _prose(cells: dict[str, str]) -> bool:
    return any(" " in cell or ":" in cell for cell in cells.values())


def _drop_fillers(batch: "Batch") -> None:
    """Drop empty rows, comments and repeated headers, looking first at just one column."""
    required = [name for name, column in batch.columns.items() if not column.optional]
    probe = min(required or batch.columns, key=lambda name: batch.columns[name].type == "number")
    codes, labels = batch.encoded(probe)
    header = re.escape(batch.heading(probe)).replace("\\ ", " ")
    odd = np.asarray(pc.match_substring_regex(labels, rf"(?i)^(#|$|\x{{feff}}?{header}$)"))
    if not odd.any() or not (rows := np.flatnonzero(odd[codes])).size:
        return
    filled = np.zeros(len(rows), dtype=int)
    named = np.zeros(len(rows), dtype=int)
    for name in batch.columns:
        cells, texts = batch.encoded(name, rows)
        key, words = header_key(batch.heading(name)), texts.to_pylist()
        filled += np.array([bool(word) for word in words], dtype=bool)[cells]
        named += np.array([header_key(word) == key for word in words], dtype=bool)[cells]
    commented = np.asarray(pc.starts_with(labels, "#"))[codes[rows]] & (filled == 1)
    reasons = np.select(
        [filled == 0, named == len(batch.columns), commented & (len(required) > 1)],
        ["empty row", "repeated header", "comment"],
        "",
    )
    _drop_rows(batch, [(row, str(why)) for row, why in zip(rows, reasons, strict=True) if why])
