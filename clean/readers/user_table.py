"""Any small table of the user's own, such as technologies or a map of firms."""

from collections.abc import Callable, Generator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import TypeAlias

import pandas as pd
from numpy.typing import ArrayLike

from ..._core.rows import RowError, refuse_rows
from ...errors import InputError
from ..account import Cleaned
from ..layouts import known_layouts
from ..options import ReadOptions, Source
from ..parse.batch import Batch
from ..parse.cells.unread_columns import name_unread
from ..parse.header.columns import AS_WRITTEN, AUCTION, unit_wanted
from ..parse.layout import Column, Layout
from ..parse.month_labels import month_labels
from ..parse.recognise.search import Search
from ..parse.scan import Scan

ColumnTypes: TypeAlias = Mapping[str, str]
"""For each name: ``text``, ``time``, ``auction`` (a label, as in the offers), ``number``, or the
unit of a number, such as ``$/MWh``."""


def read_columns(
    source: Source,
    required: ColumnTypes,
    optional: ColumnTypes | None = None,
    *,
    reading: ReadOptions | None = None,
    others_expected: bool = False,
) -> Cleaned:
    """Read named columns, however the file was saved.

    A column with a unit is converted from any other that the file states, or else refused. A plain
    ``number`` is read as written, unless a name such as ``capacity_mw`` implies MW.

    Args:
        source: A file, a folder, several of them, or a DataFrame.
        required: The type of each column that must be there and have no blank.
        optional: The type of each column that is read if it is there. A blank number is NaN and
            a blank text is "".
        reading: Settles what the files leave ambiguous.
        others_expected: Whether the table may well have other columns. If not, the account names
            each, and warns of those that look like a parameter.
    """

    def tidy(batch: Batch) -> pd.DataFrame:
        if not others_expected:
            name_unread(batch, warn=True)
        for name in required:
            if required[name] == "time":
                batch.drop_skipped_hours(name)
        batch.require(*required)
        return batch.frame(
            **{name: batch[name] for name in batch.table.known_names if name in batch}
        )

    scan = _scan(source, required, optional or {}, reading, tidy)
    rows = scan.all_rows()
    for name in required:
        if required[name] == "auction":
            rows[name] = month_labels(rows[name], scan)
    return scan.cleaned(rows, kind="table")


def read_headers(
    source: Source, required: ColumnTypes, *, reading: ReadOptions | None = None
) -> list[str]:
    """Return every header of the tables that have the required columns."""
    tables = _scan(source, required, {}, reading, Batch.frame).tables
    return list(dict.fromkeys(cell for table in tables for cell in table.header.cells if cell))


def _scan(
    source: Source,
    required: ColumnTypes,
    optional: ColumnTypes,
    reading: ReadOptions | None,
    tidy: Callable[[Batch], pd.DataFrame],
) -> Scan:
    within = next((name for name in required if required[name] == "text"), None)
    columns = {}
    for name, kind in {**required, **optional}.items():
        if kind in ("text", "time"):
            column = Column(kind, within=within, any_header=True)
        elif kind == "auction":
            column = AUCTION
        elif kind == "number":
            column = Column(kind, unit=unit_wanted(name, Column(kind)) or AS_WRITTEN)
        else:
            column = Column("number", unit=kind)
        columns[name] = replace(column, optional=name not in required)
    what = ", ".join(required)
    layout = Layout(name="a plain table", kind=what, columns=columns, tidy=tidy)
    search = Search((what,), reading or ReadOptions(), [layout], other_layouts=known_layouts())
    return Scan.of(source, search)


def refuse_lines(
    cleaned: Cleaned, wrong: ArrayLike, cause: Callable[[int], str], remedy: str
) -> None:
    """Raise an error at the file and line of the first wrong row, if there is one."""
    with locating_rows({"": cleaned}):
        refuse_rows("", wrong, cause, remedy)


@contextmanager
def locating_rows(
    tables: Mapping[str, Cleaned], rows: Mapping[str, pd.Index] | None = None
) -> Generator[None]:
    """Name the file and line of a row that a model refuses.

    Args:
        tables: What was read, by the model's names for the tables.
        rows: For a table of which the model was given a part, the positions of that part.
    """
    try:
        yield
    except RowError as error:
        if error.table not in tables:
            raise
        row = rows[error.table][error.row] if rows and error.table in rows else error.row
        file, place = tables[error.table].locate(row)
        raise InputError(error.cause, error.remedy, file=file, place=place) from None
