"""Any small table of the user's own, such as technologies or a map of firms."""

from collections.abc import Callable, Generator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..._core.rows import RowError, refuse_rows
from ...errors import InputError
from ..account import Cleaned
from ..layouts import known_layouts
from ..options import ReadOptions, Source
from ..parse.batch import Batch
from ..parse.cells.price_unit import unit_per_mwh
from ..parse.cells.unread_columns import name_unread
from ..parse.header.columns import AS_WRITTEN, AUCTION, HOUR_OF_AUCTION, unit_wanted
from ..parse.layout import Column, Layout
from ..parse.month_labels import auction_labels, month_labels
from ..parse.recognise.search import Search
from ..parse.scan import Scan
from ..text.currencies import currency_of, differ
from ..text.numbers import MISSING, is_number

ColumnTypes: TypeAlias = Mapping[str, str]
"""For each name: ``text``, ``time``, ``auction`` (a label, as in the offers), ``number``,
``hours``, or the unit of a number, such as ``$/MWh``."""


_MAY_BE_WORDS = {"na", "none", "nat"}  # marks of no value that may also be a name or a category


def read_columns(
    source: Source,
    required: ColumnTypes,
    optional: ColumnTypes | None = None,
    *,
    one_of: Sequence[str] = (),
    reading: ReadOptions | None = None,
    others_expected: bool = False,
    same_currency: bool = False,
) -> Cleaned:
    """Read named columns, however the file was saved.

    A column with a unit is converted from any other that the file states, or else refused. A plain
    ``number`` is read as written, unless a name such as ``capacity_mw`` implies MW.

    Args:
        source: A file, a folder, several of them, or a DataFrame.
        required: The type of each column that must be there and have no blank.
        optional: The type of each column that is read if it is there. A cell that is blank, or has
            a mark such as ``n/a``, is NaN in a number and "" in a text.
        one_of: Optional columns of numbers, of which the table must have at least one.
        reading: Settles what the files leave ambiguous.
        others_expected: Whether the table may well have other columns. If not, the account names
            each, and warns of those that look like a parameter.
        same_currency: Refuse a column whose header names another currency than its type does.
    """
    optional = optional or {}
    types = {**required, **optional}

    def tidy(batch: Batch) -> pd.DataFrame:
        if not others_expected:
            name_unread(batch, warn=True)
        if same_currency:
            _check_currencies(batch, types)
        for name in required:
            if required[name] == "time":
                batch.drop_skipped_hours(name)
        batch.require(*required)
        rows = batch.frame(**{name: batch[name] for name in types if name in batch})
        return rows.assign(auction=auction_labels(batch)) if "auction" in required else rows

    scan = _scan(source, required, optional, one_of, reading, tidy)
    rows = scan.all_rows()
    for name in map(str, rows.columns):
        if name not in required and types[name] in ("text", "auction"):
            rows[name] = _without_marks(scan, rows[name].fillna(""))
        if types[name] == "auction":
            rows[name] = _respelled(scan, rows[name])
    unit = unit_per_mwh(scan.tables) if "$/MWh" in types.values() else ""
    return scan.priced_in(unit).cleaned(rows, kind="table")


def read_headers(
    source: Source, required: ColumnTypes, *, reading: ReadOptions | None = None
) -> list[str]:
    """Return every header of the tables that have the required columns."""
    tables = _scan(source, required, {}, (), reading, Batch.frame).tables
    return list(dict.fromkeys(cell for table in tables for cell in table.header.cells if cell))


def _scan(
    source: Source,
    required: ColumnTypes,
    optional: ColumnTypes,
    one_of: Sequence[str],
    reading: ReadOptions | None,
    tidy: Callable[[Batch], pd.DataFrame],
) -> Scan:
    within = next((name for name in required if required[name] == "text"), None)
    columns = {
        name: replace(_column(name, kind, within), optional=name not in required)
        for name, kind in {**required, **optional}.items()
    }
    if "auction" in required:
        columns |= {name: each for name, each in HOUR_OF_AUCTION.items() if name not in columns}
    what = ", ".join(filter(None, [*required, " or ".join(one_of)]))
    alternatives = [columns | {name: replace(columns[name], optional=False)} for name in one_of]
    layouts = [
        Layout(name="a plain table", kind=what, columns=each, tidy=tidy, rank=rank)
        for rank, each in enumerate(alternatives or [columns])
    ]
    search = Search((what,), reading or ReadOptions(), layouts, other_layouts=known_layouts())
    return Scan.of(source, search)


def _column(name: str, kind: str, within: str | None) -> Column:
    if kind in ("text", "time"):
        return Column(kind, within=within, any_header=True)
    if kind == "auction":
        return AUCTION
    if kind == "hours":
        return Column("number", (name, f"{name} (h)", f"{name} (hours)"), unit=AS_WRITTEN)
    if kind == "number":
        return Column(kind, unit=unit_wanted(name, Column(kind)) or AS_WRITTEN)
    return Column("number", unit=kind)


def _without_marks(scan: Scan, labels: pd.Series) -> pd.Series:
    """Blank the marks of no value. Among words, one such as NA may be a name, and then stays."""
    distinct = labels.unique().tolist()
    marks = [label for label in distinct if label.lower() in MISSING]
    if not all(is_number(label) for label in distinct if label not in marks):
        marks = [label for label in marks if label.lower() not in _MAY_BE_WORDS]
    if "NA" in distinct and "NA" not in marks and labels.name not in ("bidder", "unit"):
        scan.warn(
            "na-is-a-label",
            f"'NA' under {labels.name} in {scan.source} was read as a label. If it means that "
            "there is no value, leave those cells blank",
        )
    return labels.mask(labels.isin(marks), "")


def _respelled(scan: Scan, labels: pd.Series) -> pd.Series:
    """Respell months as the offers' are. A blank stays blank."""
    given = (labels != "").to_numpy()
    respelled = labels.copy()
    if given.any():
        respelled.loc[given] = np.asarray(month_labels(labels.loc[given], scan))
    return respelled


def _check_currencies(batch: Batch, types: ColumnTypes) -> None:
    for name, kind in types.items():
        if name not in batch or batch.columns[name].type != "number":
            continue
        stated = batch.table.stated_unit(name) or batch.table.unit_of_cells(name)
        if stated and differ(stated.currency, currency_of(kind)):
            cause = f"the unit is {stated.name}, but the other inputs are in {kind}"
            raise batch.table.error(name, cause, "Convert the column: currencies never are")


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
