"""Faults in a table's rows, which a caller that read the table can trace to a file and line."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError


class RowError(InputError):
    """A fault in the row at position ``row`` of the table that a model calls ``table``."""

    table: str
    row: int


def row_error(table: str, row: int, cause: str, remedy: str) -> RowError:
    """Return the error for one row."""
    error = RowError(cause, remedy, place=f"{table}, row {row + 1}")
    error.table = table
    error.row = row
    return error


def refuse_rows(table: str, wrong: ArrayLike, cause: Callable[[int], str], remedy: str) -> None:
    """Raise the error for the first wrong row, if there is one."""
    rows = np.flatnonzero(wrong).tolist()
    if rows:
        others = f" (the first of {len(rows):,} such rows)" if len(rows) > 1 else ""
        raise row_error(table, rows[0], cause(rows[0]) + others, remedy)
