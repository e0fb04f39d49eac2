"""The one CSV writer: full precision, UTC times, and text that a spreadsheet will not run."""

from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

# A spreadsheet runs a cell that starts like this, unless the cell is a plain number.
_FORMULA = r"'*[=+\-@\t\r]"
_ROWS_AT_A_TIME = 200_000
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
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(",".join(_cells(pd.Series(frame.columns, dtype="str"))) + "\n")
        for start in range(0, len(frame), _ROWS_AT_A_TIME):
            first, *others = (_cells(c) for _, c in frame[start : start + _ROWS_AT_A_TIME].items())
            lines = first if others else first.replace("", '""')  # a blank line is no row
            for cells in others:
                lines = lines + "," + cells
            file.write("\n".join(lines.tolist()) + "\n")


def _cells(column: pd.Series) -> pd.Series:
    """Return the column as the text of its cells."""
    column = column.reset_index(drop=True)
    if isinstance(column.dtype, pd.DatetimeTZDtype):
        seconds = column.dt.tz_convert(None).astype("datetime64[s]")
        text = _as_text(seconds).str.replace(" ", "T") + "Z"
    elif pd.api.types.is_bool_dtype(column):
        text = _as_text(column).str.capitalize()
    elif pd.api.types.is_float_dtype(column):
        text = _as_text(column)
        text = text.mask(text.str.lstrip("-").str.isdigit(), text + ".0")
    elif pd.api.types.is_numeric_dtype(column):
        text = _as_text(column)
    else:
        text = guard_formulas(column.astype("str"))
        if (special := text.str.contains('[",\r\n]')).any():
            text = text.mask(special, '"' + text.str.replace('"', '""') + '"')
    return text.fillna("")


def _as_text(column: pd.Series) -> pd.Series:
    """Arrow prints the shortest digits that give a number back, far faster than Python does."""
    return pd.Series(pc.cast(pa.array(column), pa.large_string()), dtype="str")
