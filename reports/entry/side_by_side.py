"""Printing a few scenarios or comparisons as columns, as the paper's Tables 2 and 3 do."""

from collections.abc import Sequence

import pandas as pd

from ..columns.dictionary import look_up
from .money import Money

MOST_SIDE_BY_SIDE = 6  # more than this are listed one to a row


def side_by_side(
    table: str, numbers: pd.DataFrame, headings: Sequence[str], money: Money
) -> pd.DataFrame:
    """Turn each column into a line, with the label and format that the dictionary gives it."""
    lines = []
    for name, values in numbers.items():
        entry = look_up("entry", table, str(name))
        if entry is None:
            raise KeyError(f"{table}.{name} is not in the dictionary of columns")
        scaled = values / entry.scale
        texts = ["" if pd.isna(value) else format(value, f"z{entry.format}") for value in scaled]
        lines.append([entry.heading(money.units), *texts])
    return pd.DataFrame(lines, columns=[" ", *headings])


def in_use(frame: pd.DataFrame, columns: Sequence[str]) -> list[str]:
    """Return those of the columns that are not blank, or zero to the nearest unit, throughout."""
    return [name for name in columns if frame[name].round().any()]
