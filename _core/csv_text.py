"""The one CSV writer: full precision, UTC times, and text that a spreadsheet will not run."""

from pathlib import Path

import pandas as pd

# A spreadsheet runs a cell that starts like this, unless the cell is a plain number.
_FORMULA = r"'*[=+\-@\t\r]"
_PLAIN_NUMBER = r"[+-]?[0-9.]+"


def guard_formulas(text: pd.Series) -> pd.Series:
    """Put an apostrophe before text that a spreadsheet would take for a formula."""
    risky = text.str.match(_FORMULA) & ~text.str.fullmatch(_PLAIN_NUMBER)
    return text.mask(risky, "'" + text) if risky.any() else text


def unguard_formulas(text: pd.Series) -> pd.Series:
    """Undo ``guard_formulas``."""
    return text.str.replace(f"^'({_FORMULA})", r"\1", regex=True)


def write_csv(frame: pd.DataFrame, path: Path) -> None:
    """Write the columns, without the index, as UTF-8 with the same bytes on every platform."""
    columns = {position: _cells(column) for position, (_, column) in enumerate(frame.items())}
    header = guard_formulas(pd.Series(frame.columns, dtype="str")).tolist()
    pd.DataFrame(columns).to_csv(
        path, header=header, index=False, lineterminator="\n", compression=None
    )


def _cells(column: pd.Series) -> pd.Series:
    column = column.reset_index(drop=True)
    if isinstance(column.dtype, pd.DatetimeTZDtype):
        seconds = column.dt.tz_convert(None).to_numpy("datetime64[s]").astype(str)
        return (pd.Series(seconds, dtype="str") + "Z").mask(column.isna())
    if pd.api.types.is_numeric_dtype(column):
        return column
    return guard_formulas(column.astype("str"))
