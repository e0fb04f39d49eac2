"""A table as it is printed: headings and cells as text, and its Markdown form."""

import re
from dataclasses import dataclass
from numbers import Real

import numpy as np
import pandas as pd

from ..._core.advice import with_flags
from ..contents import Table
from ..formatting import capitalised

_NUMBER_AS_TEXT = re.compile(r"[(\[]?[-+$]*\d[\d,.\s\-e%]*[)\]]?\**|")
_PLAIN = re.compile(r"[-+.,:/A-Za-z0-9]*")


@dataclass(frozen=True)
class Printed:
    """The first rows of a table, formatted. ``numeric`` says which columns align right."""

    caption: str
    columns: list[str]
    headings: list[str]
    numeric: list[bool]
    rows: list[tuple[str, ...]]
    note: str


def print_table(table: Table, max_rows: int) -> Printed:
    """Format at most ``max_rows`` rows, and say in the note if there are more."""
    whole = table.frame if table.display is None else table.display
    frame = whole.head(max_rows)
    names = [str(name) for name in frame.columns]
    columns = [column for _, column in frame.items()]
    cells = [_cells(column, table.formats.get(str(column.name))) for column in columns]
    notes = [with_flags(table.note)]
    if len(frame) < len(whole):
        notes.append(f"First {len(frame):,} of {len(whole):,} rows; {table.name}.csv has all.")
    return Printed(
        caption=table.caption + (" (Simulated data.)" if table.simulated else ""),
        columns=names,
        headings=[table.labels.get(name, _heading(name)) for name in names],
        numeric=[
            _is_number(column) or (position > 0 and all(map(_NUMBER_AS_TEXT.fullmatch, text)))
            for position, (column, text) in enumerate(zip(columns, cells, strict=True))
        ],
        rows=list(zip(*cells, strict=True)),
        note=" ".join(filter(None, notes)),
    )


def to_markdown(table: Printed) -> str:
    """Return a pipe table under its caption."""

    def text(words: str) -> str:
        if _PLAIN.fullmatch(words):  # most cells of a long table
            return words
        return re.sub(r"([\\`*_\[\]|$~])", r"\\\1", " ".join(words.split())).translate(
            {ord("&"): "&amp;", ord("<"): "&lt;", ord(">"): "&gt;"}
        )

    rule = ["---:" if numeric else ":---" for numeric in table.numeric]
    rows = [map(text, table.headings), rule, *(map(text, row) for row in table.rows)]
    grid = "\n".join(f"| {' | '.join(row)} |" for row in rows)
    return "\n\n".join(filter(None, [text(table.caption), grid, text(table.note)])) + "\n"


def _heading(name: str) -> str:
    """Turn a column name such as ``entry_mw`` into a heading; leave any other text alone."""
    if not re.fullmatch(r"[a-z0-9]+(_[a-z0-9]+)*", name):
        return name
    words = capitalised(name).replace("_", " ")
    words = re.sub(r"(?i)\b(rtp|hhi|utc|icap|cone|mw)\b", lambda word: word[0].upper(), words)
    return re.sub(r" (MW|UTC)$", r" (\1)", words)


def _is_number(column: pd.Series) -> bool:
    return pd.api.types.is_numeric_dtype(column) and not pd.api.types.is_bool_dtype(column)


def _cells(column: pd.Series, spec: str | None) -> list[str]:
    spec = spec or (_default_format(column) if _is_number(column) else ",.6g")
    return [_cell(value, spec) for value in column.astype(object).where(column.notna(), None)]


def _default_format(column: pd.Series) -> str:
    sizes = np.abs(column.dropna().to_numpy(dtype=float))
    sizes = sizes[np.isfinite(sizes)]
    if "year" in str(column.name).split("_")[-1:] and np.all((sizes > 1800) & (sizes < 2200)):
        return ".0f"
    if np.all(sizes == sizes.round()) or sizes.max() >= 1000:
        return ",.0f"
    return ".2f" if sizes.max() >= 1 else ".3f" if sizes.max() >= 0.005 else ".1e"


def _cell(value: object, spec: str) -> str:
    if value is None:
        return ""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, pd.Timestamp):
        return f"{value:%Y-%m-%d %H:%M}"
    if isinstance(value, Real):
        return re.sub(r"^-(?=[0.]+%?$)", "", format(value, spec))  # no "-0.0"
    return str(value)
