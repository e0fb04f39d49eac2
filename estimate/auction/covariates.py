"""The user's own columns, joined to a sample by auction, or by auction and bidder."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..._core.rows import refuse_rows
from ..._core.times.calendar import Calendar
from ...errors import InputError, ParameterError
from .dated_rows import matching_rows
from .formulas import Formula
from .samples import COLUMNS

KEYS = ("auction", "bidder")


def check_names(formulas: Sequence[Formula], covariates: Sequence[str] | None) -> None:
    """Refuse a column that is in neither the samples nor the covariates, or in both."""
    if covariates is not None and not formulas:
        remedy = "Name their columns in `formulas=['ln_bid ~ ln_profit + COLUMN']`"
        raise ParameterError("there are covariates, but no formula that uses them", remedy)
    own = [name for name in covariates or () if name not in KEYS]
    for formula in formulas:
        formula.check_columns([*COLUMNS, *own])
        for name in formula.columns:
            if name in own and (name in (*COLUMNS, "const", "Intercept") or own.count(name) > 1):
                cause = f"the covariates have a column {name!r}, but that name is taken"
                raise InputError(cause, "Rename it")


def keys_of(covariates: pd.DataFrame) -> pd.DataFrame:
    """Return each row's auction, and its bidder if there is such a column, as text."""
    if "auction" not in covariates:
        remedy = "Add one with the auctions' labels"
        raise InputError("the covariates have no column 'auction'", remedy)
    keys = covariates.filter(KEYS).astype("str")
    refuse_rows(
        "covariates",
        keys.duplicated(),
        lambda row: " and ".join(f"{k} {v!r}" for k, v in keys.iloc[row].items()) + " came before",
        f"Give one row for each {' and '.join(keys.columns)}",
    )
    return keys


def join_covariates(
    sample: pd.DataFrame,
    covariates: pd.DataFrame,
    names: Sequence[str],
    rows: str,
    calendar: Calendar,
) -> tuple[pd.DataFrame, list[str]]:
    """Return the sample with these columns, and warnings that count the unmatched on each side.

    The covariates may be labelled by day, month or year instead. A row then serves every auction
    in its period. ``rows`` says what the sample's rows are.
    """
    keys = keys_of(covariates)
    place = matching_rows(calendar, sample, keys)
    if len(sample) and (place < 0).all():
        theirs = f"such as {', '.join(map(repr, keys.iloc[0]))}" if len(keys) else "none"
        ours = sample[keys.columns].iloc[0]
        raise InputError(
            f"no row of the covariates ({theirs}) matches the {rows}",
            f"Label them as the offers are, such as {', '.join(map(repr, ours))}",
        )
    values = covariates[list(names)].reset_index(drop=True).reindex(place).set_index(sample.index)
    counts = {
        f"Rows of the covariates that match none of the {rows}": len(keys)
        - len(np.unique(place[place >= 0])),
        f"{rows.capitalize()} with no row of covariates, left out of the formulas that need one": (
            np.count_nonzero(place < 0)
        ),
    }
    warnings = [f"{what}: {count:,}." for what, count in counts.items() if count]
    return pd.concat([sample, values], axis="columns"), warnings
