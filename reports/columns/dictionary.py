"""The dictionary of output columns: each one's label, unit, format and meaning, given once.

The page, the LaTeX and Markdown tables and the manual's reference are all made from it. Each TOML
file here has a ``title``, the ``commands`` that it serves and a ``columns`` table, whose entries
have the fields of ``Column``. A key is a column's name, or ``table.column`` where the name means
something else in one table. Either part may be a pattern, such as ``entry_*_mw``.
"""

import functools
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from pathlib import Path

from ..contents import Contents, Figure, Table

GENERAL_UNITS = {"price": "the unit of prices", "money": "currency"}
"""What the manual calls the units that only a report knows, in its ``units``."""


@dataclass(frozen=True, kw_only=True)
class Column:
    """One entry of the dictionary.

    Attributes:
        label: The heading, without its unit. ``*`` stands for what the key's pattern matched.
        meaning: One or two sentences for the manual.
        unit: Of the values in the CSV file. ``{price}`` and ``{money}`` are the report's own.
        format: Such as ``,.2f``. By default it suits the values' size.
        scale: Printed values are divided by this, such as 1e6.
        printed_unit: The unit of printed values, where ``scale`` or a percent format changes it.
    """

    label: str
    meaning: str
    unit: str = ""
    format: str = ""
    scale: float = 1.0
    printed_unit: str | None = None

    def heading(self, units: Mapping[str, str]) -> str:
        """Return the label with the unit of the printed values."""
        unit = self.unit if self.printed_unit is None else self.printed_unit
        return f"{self.label} ({unit.format_map(units)})" if unit else self.label


@dataclass(frozen=True)
class Dictionary:
    """One file of entries. It serves its first command before any file that lists that later."""

    title: str
    commands: list[str]
    columns: dict[str, Column]


@functools.cache
def dictionaries() -> list[Dictionary]:
    """Return every file of the dictionary."""
    files = []
    for path in sorted(Path(__file__).parent.glob("*.toml")):
        content = tomllib.loads(path.read_text("utf-8"))
        columns = {key: Column(**entry) for key, entry in content["columns"].items()}
        files.append(Dictionary(content["title"], content["commands"], columns))
    return files


@functools.lru_cache(maxsize=4096)
def look_up(command: str, table: str, column: str) -> Column | None:
    """Return the entry for a column: one for its table, then one by name, then one by pattern."""
    found = []
    for rank, key, entry in _entries(command):
        tables, _, name = key.rpartition(".")
        if fnmatchcase(table, tables or "*") and fnmatchcase(column, name):
            closeness = (not tables, "*" in name, -len(name), rank)
            found.append((closeness, _filled_in(entry, name, column)))
    return min(found, key=lambda match: match[0])[1] if found else None


def described(table: Table, command: str, units: Mapping[str, str]) -> Table:
    """Return the table with the dictionary's headings, formats and scales.

    A column that the table heads itself, as one of a rearranged display, is left alone.
    """
    printed = table.frame if table.display is None else table.display
    names = [str(name) for name in printed.columns if name not in table.labels]
    found = {name: look_up(command, table.name, name) for name in names}
    entries = {name: entry for name, entry in found.items() if entry}
    units = {**GENERAL_UNITS, **units}
    headings = {name: entry.heading(units) for name, entry in entries.items()}
    formats = {name: entry.format for name, entry in entries.items() if entry.format}
    scaled = {name: printed[name] / e.scale for name, e in entries.items() if e.scale != 1}
    return replace(
        table,
        labels={**headings, **table.labels},
        formats={**formats, **table.formats},
        display=printed.assign(**scaled) if scaled else table.display,
    )


def with_descriptions(report: Contents) -> Contents:
    """Return the report with every table described by the dictionary."""

    def describe(exhibit: Table | Figure) -> Table | Figure:
        if isinstance(exhibit, Table):
            return described(exhibit, report.command, report.units)
        return exhibit

    return replace(report, sections=[section.changed(describe) for section in report.sections])


def undescribed(report: Contents) -> list[str]:
    """Return ``table.column`` for each column of a report that has no entry."""
    return [
        f"{name}.{column}"
        for name, frame in report.tables.items()
        for column in map(str, frame.columns)
        if look_up(report.command, name, column) is None
    ]


def _entries(command: str) -> Iterator[tuple[int, str, Column]]:
    for file in dictionaries():
        ranks = [rank for rank, each in enumerate(file.commands) if fnmatchcase(command, each)]
        if ranks:
            yield from ((ranks[0], key, entry) for key, entry in file.columns.items())


def _filled_in(entry: Column, pattern: str, column: str) -> Column:
    before, star, after = pattern.partition("*")
    if not star:
        return entry
    matched = column.removeprefix(before).removesuffix(after).replace("_", " ")
    return replace(entry, label=entry.label.replace("*", matched))
