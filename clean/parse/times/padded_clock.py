"""Clocks that are padded to 24 hours, with a filler in the hour that spring skips."""

import numpy as np
import pandas as pd

from ...._core.arrays import Bools, Floats, Ints
from ..cells.raw_rows import RawRows
from ..cells.values import parse_numbers

_ROUNDING = 0.0051  # a mean may be rounded to two decimals
_MOST_FILLERS = 12  # in a row: an hour of five minutes


def are_fillers(
    batch: RawRows, rows: Ints, groups: Ints, clock: np.ndarray, skipped: Bools
) -> bool:
    """Whether each skipped time holds zero, a copy of a neighbour or a point between the two.

    A clock that keeps standard time has that hour too, but with a value of its own.

    Args:
        batch: The rows.
        rows: The row of each time. A row has several if it has a column for each hour.
        groups: The series of each time.
        clock: The times.
        skipped: Those that do not exist.
    """
    names = [name for name, column in batch.columns.items() if column.type == "number"]
    has_own_time = any(each.type == "time" and not each.optional for each in batch.columns.values())
    if batch.table.published or not (names and has_own_time):
        return False
    values = np.column_stack([parse_numbers(batch, name) for name in names])
    values = values.reshape(len(rows), -1)
    order = np.lexsort((clock, groups))
    return all(_are_made_up(column[order], skipped[order]) for column in values.T)


def _are_made_up(values: Floats, skipped: Bools) -> bool:
    real = pd.Series(np.where(skipped, np.nan, values))
    fillers = values[skipped]
    between = real.interpolate(limit=_MOST_FILLERS).to_numpy()[skipped]
    made_up = [0, real.ffill().to_numpy()[skipped], real.bfill().to_numpy()[skipped]]
    is_copy = np.any([fillers == each for each in made_up], axis=0)
    rounding = np.where(fillers % 1 == 0, 0.5, _ROUNDING)
    return bool(np.all(is_copy | (np.abs(fillers - between) <= rounding) | np.isnan(fillers)))
