"""Find the unread columns that differ between rows which the reader would pool."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from .conventions import Conventions

_MOST_VALUES = 1_000  # a column with more names single rows


@dataclass(frozen=True)
class Split:
    """An unread column, and how it divides the pools of rows.

    Attributes:
        position: Its place in the header.
        heading: Its header.
        values: What it holds anywhere in the table, in order of first appearance.
        pool: The pool in which it has the most values.
        parts: How many values it has there.
    """

    position: int
    heading: str
    values: list[str]
    pool: str
    parts: int


def find_splits(table: Conventions, pooled_by: Sequence[str], places: Sequence[int]) -> list[Split]:
    """Read some unread columns once, and say how each divides the pools.

    Args:
        table: The table.
        pooled_by: The columns that are read, and whose values together name a pool.
        places: The positions of the unread columns.
    """
    pairs: dict[int, list[pd.DataFrame]] = {at: [] for at in places}
    for pools, columns in _pools(table, pooled_by, places):
        for at, cells in zip(places, columns, strict=True):
            if at not in pairs:
                continue
            if len(cells.unique()) > _MOST_VALUES:
                del pairs[at]
                continue
            rows = pa.table({"pool": pools, "value": cells})
            distinct = rows.group_by(["pool", "value"], use_threads=False).aggregate([])
            pairs[at].append(distinct.to_pandas())
    splits = []
    for at, frames in pairs.items():
        rows = _filled(pd.concat(frames)).drop_duplicates() if frames else pd.DataFrame()
        if len(rows):
            parts = rows["pool"].value_counts(sort=False)
            values = rows["value"].unique().tolist()
            heading = table.header.labels[at]
            splits.append(Split(at, heading, values, str(parts.idxmax()), int(parts.max())))
    return splits


def coverage(table: Conventions, pooled_by: Sequence[str], split: Split, owner: str) -> float:
    """Return the share of the owners that come under an average value of the column.

    It is near 1 where the same offers are stacked once for each hour or scenario, and small where
    the column only describes each row. A table without the column ``owner`` has one owner.
    """
    places = [split.position]
    if owner in table.columns:
        places.append(table.columns[owner].position or 0)
    frames = []
    for pools, columns in _pools(table, pooled_by, places):
        owners = columns[-1] if owner in table.columns else pools
        rows = pa.table({"value": columns[0], "owner": owners})
        frames.append(rows.filter(pc.call_function("equal", [pools, pa.scalar(split.pool)])))
    rows = _filled(pa.concat_tables(frames).to_pandas())
    if len(rows) < 2 * split.parts:
        return 0.0
    return len(rows.drop_duplicates()) / (split.parts * rows["owner"].nunique())


def _pools(
    table: Conventions, pooled_by: Sequence[str], places: Sequence[int]
) -> Iterator[tuple[Any, list[Any]]]:
    """Yield the pool of each row of data and its cells at these places, a block at a time."""
    if not places:
        return
    keys = [table.columns[name].position or 0 for name in pooled_by]
    value = next(each.position or 0 for each in table.columns.values() if each.type == "number")
    has_digit = pc.MatchSubstringOptions(r"\d")
    for block in table.blocks([value, *keys, *places]):
        numbers, *texts = (cells.cast(pa.string()).fill_null("") for cells in block.cells)
        is_data = pc.call_function("match_substring_regex", [numbers], has_digit)
        texts = [pc.call_function("utf8_trim_whitespace", [each.filter(is_data)]) for each in texts]
        parts = texts[: len(keys)] or [pa.repeat("", len(texts[0]))]
        pools = pc.call_function("binary_join_element_wise", [*parts, pa.scalar("|")])
        yield pools, texts[len(keys) :]


def _filled(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.loc[rows["value"] != ""]
