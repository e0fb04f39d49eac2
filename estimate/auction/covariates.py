"""The user's own columns, joined to a sample by auction, by bidder or by both."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..._core.messages import Message
from ..._core.rows import refuse_rows
from ..._core.times.calendar import Calendar
from ..._core.times.dated_rows import matching_rows
from ...errors import InputError, ParameterError
from .formulas import Formula
from .samples import COLUMNS, RESERVED_COLUMNS

KEYS = ("auction", "bidder")

_NO_VALUE = ["", ".", "-", "n/a", "#n/a", "na", "nan", "null"]


def as_table(covariates: pd.DataFrame | pd.Series) -> pd.DataFrame:
    """Return covariates with their labels in columns, whether they were there or in the index."""
    if isinstance(covariates, pd.Series):
        if not isinstance(covariates.name, str):
            remedy = "Name it as the formulas do, such as with .rename('gas_price')"
            raise InputError("the Series of covariates has no name", remedy)
        covariates = covariates.to_frame()
    if not isinstance(covariates, pd.DataFrame):
        raise InputError(
            f"the covariates are of type {type(covariates).__name__}",
            "Give a DataFrame with a column 'auction', or a named Series indexed by auction",
        )
    table = covariates.rename(columns=str)
    in_index = [key for key in KEYS if key in table.index.names and key not in table]
    if in_index:
        return table.reset_index(in_index)
    is_numbered = table.index.nlevels > 1 or pd.api.types.is_integer_dtype(table.index)
    if "auction" in table or is_numbered:
        return table
    return table.rename_axis("auction").reset_index()


def check_names(formulas: Sequence[Formula], covariates: Sequence[str] | None) -> None:
    """Refuse a column that is in neither the samples nor the covariates, or whose name is taken."""
    if covariates is not None and not formulas:
        remedy = "Name their columns in `formulas=['ln_bid ~ ln_profit + COLUMN']`"
        raise ParameterError("there are covariates, but no formula that uses them", remedy)
    own = [name for name in covariates or () if name not in KEYS]
    taken = {*RESERVED_COLUMNS, "const", "Intercept"}
    for formula in formulas:
        formula.check_columns([*COLUMNS, *own])
        for name in formula.columns:
            if name in own and (name in taken or own.count(name) > 1):
                cause = f"the covariates have a column {name!r}, but that name is taken"
                raise InputError(cause, "Rename it")


def keys_of(covariates: pd.DataFrame) -> pd.DataFrame:
    """Return each row's auction and bidder, as far as it has them, as text."""
    keys = covariates.filter(KEYS).astype("str")
    remedy = f"Give one row for each {' and '.join(keys.columns)}"
    if "auction" not in keys:
        remedy = "Add a column 'auction' with the auctions' labels, or give one row for each bidder"
    if keys.columns.empty:
        raise InputError("the covariates have no column 'auction'", remedy)

    def repeated(row: int) -> str:
        labels = [f"{key} {label!r}" for key, label in keys.iloc[row].items()]
        return f"{' and '.join(labels)} came before"

    refuse_rows("covariates", keys.duplicated(), repeated, remedy)
    return keys


def join_covariates(
    sample: pd.DataFrame,
    covariates: pd.DataFrame,
    names: Sequence[str],
    rows_are: str,
    calendar: Calendar,
) -> tuple[pd.DataFrame, list[Message]]:
    """Return the sample with these columns, and warnings that count the unmatched on each side.

    The covariates may be labelled by day, month or year instead. A row then serves every auction
    in its period.
    """
    keys = keys_of(covariates)
    rows_are = rows_are.removeprefix("all ")
    place = matching_rows(calendar, sample, keys)
    if len(sample) and (place < 0).all():
        theirs = f"such as {', '.join(map(repr, keys.iloc[0]))}" if len(keys) else "none"
        ours = sample[keys.columns].iloc[0]
        raise InputError(
            f"no row of the covariates ({theirs}) matches the {rows_are}",
            f"Label them as the offers are, such as {', '.join(map(repr, ours))}",
        )
    values = pd.DataFrame({name: _with_blanks(covariates[name]) for name in names})
    values = values.reset_index(drop=True).reindex(place).set_index(sample.index)

    warnings = []
    unused = len(keys) - len(np.unique(place[place >= 0]))
    if unused:
        text = f"Rows of the covariates that match none of the {rows_are}: {unused:,}."
        warnings.append(Message("covariates-unused", text))
    unserved = np.count_nonzero(place < 0)
    if unserved:
        text = (
            f"{rows_are.capitalize()} with no row of covariates, left out of the formulas that "
            f"need one: {unserved:,}."
        )
        warnings.append(Message("covariates-missing", text))
    return pd.concat([sample, values], axis="columns"), warnings


def _with_blanks(column: pd.Series) -> pd.Series:
    """Keep numbers, and return the rest as text, with ``n/a`` and the like as no value."""
    if pd.api.types.is_bool_dtype(column):
        return column.astype("boolean")
    if pd.api.types.is_numeric_dtype(column):
        return column
    if pd.api.types.infer_dtype(column) in ("boolean", "integer", "floating"):
        return column.astype("float64")
    text = column.astype("str").str.strip()
    return text.mask(text.str.lower().isin(_NO_VALUE))
