"""Name the columns of the user's own table that no layout reads, so that none is lost unseen."""

import difflib
import re
from collections.abc import Iterable

from ...._core.words import first_few
from ...text.units import split_unit
from ..header.columns import Columns
from ..header.header_row import Header, header_key
from .conventions import Conventions
from .raw_rows import RawRows

_ROW_NUMBERS = re.compile(r"|unnamed\d+|index|simulated")
_COLUMNS_NAMED = 8
_SAME_MEANING = {  # what people call a column, beside its tidy name
    "auction": "round|date|period|time",
    "bidder": "firm|owner|company|participant|supplier|seller",
    "capital_cost": "capex|overnight|invest",
    "emissions": "co2|carbon",
    "fixed_cost": "fom|fixed",
    "interest_rate": "wacc|discount",
    "marginal_cost": "vom|variable|srmc",
    "mw": "quantity|qty|size|volume|capacity",
    "name": "tech|plant|type",
    "price": "offer|bid$|cost",
    "years": "life",
}


def unread(header: Header, columns: Columns) -> list[int]:
    """Return the positions of the named columns that are not among these."""
    read = {column.position for column in columns.values()}
    keys = enumerate(map(header_key, header.labels))
    return [at for at, key in keys if at not in read and not _ROW_NUMBERS.fullmatch(key)]


def nearest_name(heading: str, names: Iterable[str], *, at_least: float = 0.6) -> str | None:
    """Return the tidy name that a header most likely stands for, if any is near."""
    key = header_key(split_unit(heading)[0])

    def likeness(name: str) -> float:
        stem = header_key(split_unit(name)[0]) or name
        if re.search(_SAME_MEANING.get(name, "^$"), key) or (len(key) > 3 and key in stem):
            return 0.9
        return difflib.SequenceMatcher(None, key[:80], stem).ratio()

    best = max(names, key=likeness, default=None)
    return best if best and key and likeness(best) >= at_least else None


def name_unread(batch: RawRows, *, warn: bool = False, numbers_only: bool = False) -> None:
    """Name the columns that are not read, each with the known name that it may stand for.

    One that is near a name which the table lacks gets a warning, and the others a note.

    Args:
        batch: Rows of the table.
        warn: Warn of every column of numbers, as befits a table of parameters.
        numbers_only: Pass over the columns of text.
    """
    table = batch.table
    header = batch.header
    others = []
    absent = [name for name in table.known_names if name not in batch]
    for at in unread(header, batch.columns):
        heading = header.labels[at]
        has_numbers = header.shape(at) == "number"
        if at in table.unit_columns or (numbers_only and not has_numbers):
            continue
        near = None if numbers_only else nearest_name(heading, absent)
        if near:
            batch.warn(
                "column-may-be-known",
                f"The column {heading!r} of {batch.file} is not used. If it is {near}, "
                f"give `columns={ {near: heading} }`",
            )
        elif warn and has_numbers:
            near = nearest_name(heading, table.known_names, at_least=0)
            batch.warn(
                "column-unused",
                f"The column {heading!r} of {batch.file} is not used. The nearest known name is "
                f"{near}, of {', '.join(table.known_names)}",
            )
        else:
            others.append(repr(heading))
    if others:
        batch.note(
            "columns-not-read",
            f"Columns not read in {batch.file}: {first_few(others, _COLUMNS_NAMED)}",
        )


def how_to_tell_apart(table: Conventions) -> str:
    """Return the remedy for a table that has two values for one node and time."""
    return (
        "Keep one of them. If another column tells them apart, name it with "
        "`columns={'node': 'HEADER'}` or `columns={'hour_ending': 'HEADER'}`"
    )
