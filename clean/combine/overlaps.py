"""Where tables overlap, the most trusted one stands, and whatever is left out is counted."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..._core.arrays import Bools, Floats, Ints
from ..._core.messages import Message
from .. import reasons
from ..parse.cells.conventions import LINE_BITS
from ..parse.scan import Scan
from ..parse.table import FoundTable
from .duplicates import SeenValues

_INTERIM_FILE = re.compile(r"(_I|_incomplete|_interim)\.\w+(\.gz)?$", re.IGNORECASE)
_FINGERPRINTS = 2**19  # whole numbers that single precision tells apart


def source_rank(table: FoundTable) -> tuple[bool, int]:
    """Rank final files before interim ones, and a publisher's own before second-hand copies."""
    return bool(_INTERIM_FILE.search(table.sheet.name)), table.layout.rank


def by_trust(tables: Iterable[FoundTable]) -> list[FoundTable]:
    """Return the tables, the most trusted first. Of equals, a later file revises an earlier one."""
    return sorted(tables, key=lambda table: (source_rank(table), -table.number))


@dataclass(frozen=True)
class Conflict:
    """A row that was left out, its table, and the value and table that stand in its place."""

    row: pd.Series
    origin: int
    lost: FoundTable
    value: float
    kept: FoundTable


@dataclass(frozen=True)
class Resolved:
    """Which rows are new, how many values are not, and how many of those differ.

    ``conflict`` is the first that differs within its own table, or else the first of all.
    """

    new: Bools
    repeats: int = 0
    conflicts: int = 0
    conflict: Conflict | None = None


def resolve(
    scan: Scan,
    seen: SeenValues,
    rows: pd.DataFrame,
    cells: tuple[Ints, Ints],
    values: Floats,
    *,
    groups: Ints | None = None,
    reason: Message = reasons.CONFLICT,
) -> Resolved:
    """Mark the rows of one table that are new, and count the others. Tables come ``by_trust``.

    Args:
        scan: The read, which counts the rows left out.
        seen: What the earlier rows held.
        rows: Tidy rows, indexed by their origins.
        cells: The slot and the meter of each value.
        values: One for each row, or a fingerprint for each group.
        groups: Each row's group, where rows such as a curve's steps stand or fall together.
        reason: Under which to count the rows that differ.
    """
    table = scan.table_of(rows.index[0])
    again = seen.claim(*cells, values, table.number)
    if not again.positions.size:
        return Resolved(np.ones(len(rows), dtype=bool))
    groups = np.arange(len(rows)) if groups is None else groups
    same, differs = np.zeros((2, len(values)), dtype=bool)
    same[again.positions] = ~again.differs
    differs[again.positions] = again.differs
    same = same[groups]
    differs = differs[groups]
    scan.discard(scan.discard(rows, same, reasons.REPEAT), differs[~same], reason)
    conflict = None
    if again.differs.any():
        within = again.differs & (again.tables == table.number)
        at = int((within if within.any() else again.differs).argmax())
        row = int(np.argmax(groups == again.positions[at]))
        kept = scan.table_of(int(again.tables[at]) << LINE_BITS)
        conflict = Conflict(rows.iloc[row], rows.index[row], table, again.earlier[at], kept)
    return Resolved(~(same | differs), len(again.positions), int(again.differs.sum()), conflict)


def without_overlaps(
    scan: Scan, rows: pd.DataFrame, keys: Sequence[str], values: Iterable[str]
) -> pd.DataFrame:
    """Where several tables have rows with the same keys, keep the rows of the most trusted.

    A publisher revises its files, so a difference between them is noted; between a user's own
    tables it is an error.
    """
    numbers = pd.Series(rows.index.to_numpy() >> LINE_BITS)
    positions = numbers.groupby(numbers).indices.values()
    places = {scan.table_of(rows.index[at[0]]): at for at in positions}
    if len(places) == 1:
        return rows
    key = rows.groupby(list(keys), sort=False, dropna=False).ngroup() if keys else 0 * numbers
    if numbers.groupby(key.to_numpy()).nunique().max() == 1:
        return rows
    hashes = pd.util.hash_pandas_object(rows[list(values)], index=False).to_numpy() % _FINGERPRINTS
    seen = SeenValues()
    new = np.ones(len(rows), dtype=bool)
    outcomes = []
    for table in by_trust(places):
        at = places[table]
        slots, groups = np.unique(key.to_numpy()[at], return_inverse=True)
        prints = np.bincount(groups, hashes[at].astype(float)).astype(float) % _FINGERPRINTS
        cells = slots.astype(np.intp), np.zeros(len(slots), np.intp)
        outcomes.append(resolve(scan, seen, rows.iloc[at], cells, prints, groups=groups))
        new[at] = outcomes[-1].new
    conflicts = [each.conflict for each in outcomes if each.conflict]
    for conflict in conflicts:
        if not (conflict.lost.layout.market and conflict.kept.layout.market):
            what = _named(conflict, keys)
            other = conflict.kept.sheet.name
            cause = f"{what} is given twice, and differently in {other}"
            remedy = "Keep one of them, or put both in one file if they are to be added"
            raise scan.error(conflict.origin, cause, remedy)
    if conflicts:
        scan.warn(
            "files-conflict",
            f"Overlapping files conflict in {scan.ledger.dropped[reasons.CONFLICT]:,} rows. For "
            f"{_named(conflicts[0], keys)}, {conflicts[0].kept.sheet.name} was used and not "
            f"{conflicts[0].lost.sheet.name}",
        )
    return rows.loc[new]


def _named(conflict: Conflict, keys: Sequence[str]) -> str:
    return ", ".join(f"{name} {conflict.row[name]}" for name in keys) or "the curve"
