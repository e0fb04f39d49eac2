"""Checks of the tables and models that the capacity models take."""

import numpy as np
import pandas as pd

from ..._core.arrays import Floats
from ...errors import InputError, ParameterError

HIGHEST_PRICE = 1e12
"""Far above any price or cost in any currency, and low enough that no sum overflows."""


def check_kind(name: str, given: object, kind: type, remedy: str) -> None:
    """Refuse an argument that is not of this class."""
    if not isinstance(given, kind):
        raise ParameterError(f"{name} is a {type(given).__name__}, not a {kind.__name__}", remedy)


def by_hour(name: str, given: pd.DataFrame, key: str) -> pd.DataFrame:
    """Return a table with a row for each hour and a column for each supplier or retailer.

    A long table, with the columns ``time_utc``, ``key`` and ``name``, is turned into one.
    """
    remedy = f"Give a row for each hour and a column for each {key}, or time_utc, {key}, {name}"
    check_kind(name, given, pd.DataFrame, remedy)
    if "time_utc" not in given:
        return given
    if key not in given:
        return given.set_index("time_utc").select_dtypes("number")
    if name not in given or given.duplicated(["time_utc", key]).any():
        raise InputError(f"{name} needs one value for each hour and {key}", remedy)
    return given.pivot(index="time_utc", columns=key, values=name)


def matrix(name: str, table: pd.DataFrame, hours: pd.Index, columns: pd.Index) -> Floats:
    """Return the table's values for these hours and columns, without a copy where it can."""
    if table.index.has_duplicates or table.columns.has_duplicates:
        raise InputError(f"{name} repeats an hour or a column", "Give each once")
    if not table.columns.equals(columns):
        absent = columns.difference(table.columns)
        if absent.size:
            raise InputError(f"{name} has nothing for {absent[0]!r}", "Give it for every supplier")
        table = table[columns]
    if not table.index.equals(hours):
        table = table.reindex(hours)
    try:
        return table.to_numpy(np.float64)
    except (TypeError, ValueError):
        raise InputError(f"{name} holds text", "Give numbers only") from None


def hourly_totals(name: str, values: Floats, hours: pd.Index, columns: pd.Index) -> Floats:
    """Sum each hour's values, and refuse a missing one: it shows in the sum at no extra cost."""
    with np.errstate(invalid="ignore"):
        totals = values @ np.ones(values.shape[1])
    faulty = np.flatnonzero(~np.isfinite(totals))
    if faulty.size:
        column = columns[int(np.argmin(np.isfinite(values[faulty[0]])))]
        raise InputError(
            f"{name} of {column!r} is missing at {hours[faulty[0]]} "
            f"({faulty.size:,} of the {len(hours):,} hours needed are incomplete)",
            "Give a number for every one of those hours, 0 where there was none",
        )
    return totals
