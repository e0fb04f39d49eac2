"""How models and results show themselves in a terminal and in a notebook."""

import textwrap
from collections.abc import Mapping
from dataclasses import fields
from html import escape
from typing import Any, ClassVar

import numpy as np
import pandas as pd

_MAX_ROWS = 12
_WIDTH = 100


class Displayable:
    """Gives a dataclass a readable ``repr`` and a notebook view of its public fields.

    Declare the subclass with ``@dataclass(frozen=True, repr=False, eq=False)``. A field with
    ``repr=False`` is left out, and the properties named in ``_also_shown`` are added.
    """

    _also_shown: ClassVar[tuple[str, ...]] = ()

    def _shown(self) -> tuple[dict[str, str], dict[str, pd.DataFrame]]:
        """Split the fields into one-line values and tables."""
        record: Any = self
        lines = {}
        tables = {}
        names = [each.name for each in fields(record) if each.repr and each.name[0] != "_"]
        for name in (*names, *self._also_shown):
            value = getattr(self, name)
            if not isinstance(value, pd.DataFrame | pd.Series):
                lines[name] = _one_line(value)
            elif value.empty:
                lines[name] = "no rows"
            else:
                tables[name] = pd.DataFrame(value)
        return lines, tables

    def __repr__(self) -> str:
        lines, tables = self._shown()
        width = max(map(len, lines), default=0)
        parts = [type(self).__name__]
        parts += [wrapped(text, f"  {name:<{width}}  ") for name, text in lines.items()]
        for name, table in tables.items():
            text = table.to_string(
                max_rows=_MAX_ROWS, float_format=_number, line_width=_WIDTH - 4, max_colwidth=50
            )
            parts.append(f"\n{name} ({len(table):,} rows)\n{text}")
        return "\n".join(parts)

    def _repr_html_(self) -> str:
        lines, tables = self._shown()
        rows = "".join(
            f"<tr><th>{name}</th><td>{escape(text)}</td></tr>" for name, text in lines.items()
        )
        parts = [f"<h4>{type(self).__name__}</h4><table>{rows}</table>"]
        for name, table in tables.items():
            html = table.to_html(max_rows=_MAX_ROWS, float_format=_number)
            parts.append(f"<p><b>{name}</b> ({len(table):,} rows)</p>{html}")
        # These classes stop a notebook from typesetting the text between two dollar signs.
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def wrapped(text: str, opening: str) -> str:
    """Return the text after its opening, in lines that fit a terminal and hang under the first."""
    wrapper = textwrap.TextWrapper(_WIDTH, opening, " " * len(opening), break_on_hyphens=False)
    return wrapper.fill(text) or opening


def _number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1e5 else f"{value:,.6g}"


def _one_line(value: object) -> str:
    if isinstance(value, float):
        return _number(value)
    if isinstance(value, Displayable):
        return f"<{type(value).__name__}>"
    if isinstance(value, Mapping):
        return ", ".join(f"{key}: {_one_line(item)}" for key, item in value.items()) or "none"
    if isinstance(value, np.ndarray | pd.Index | tuple | list):
        if len(value) > _MAX_ROWS:
            return f"<{len(value):,} values>"
        return "; ".join(_one_line(item) for item in value) or "none"
    return str(value)
