"""A quarterly consumer price index: Stats NZ's Infoshare export, or a tidy table."""

import re

import numpy as np
import pandas as pd

from ..._core.messages import Message
from ..parse.batch import Batch
from ..parse.layout import Column, Columns, Header, Layout

_QUARTER = re.compile(r"(?i)(?P<year>\d{4})[- ]?Q(?P<number>[1-4])|Q([1-4])[- ]?(\d{4})")


def _quarter(label: str) -> str:
    found = _QUARTER.fullmatch(label)
    return f"{found['year'] or found[4]}Q{found['number'] or found[3]}" if found else ""


def _index(batch: Batch) -> pd.DataFrame:
    labels = batch["quarter"]
    quarters = np.array([_quarter(label) for label in labels.categories])[labels.codes]
    batch.refuse(quarters == "", "quarter", "{} is not a quarter", "Write it like 2023Q1")
    batch.refuse(batch["cpi"] < 0, "cpi", "the index is {}", "Give index numbers, not changes")
    rows = batch.frame(quarter=quarters, cpi=batch["cpi"])
    return batch.ledger.discard(
        rows, ~(rows["cpi"] > 0), Message("no-index", "no index for the quarter")
    )


def _infoshare_columns(header: Header) -> Columns | None:
    """The quarters have no heading: theirs is the blank cell beside the name of the group."""
    if "allgroups" not in header.keys or "" not in header.keys:
        return None
    at = header.keys.index("allgroups")
    blanks = [position for position, key in enumerate(header.keys) if not key]
    quarter = max((position for position in blanks if position < at), default=blanks[0])
    return {"quarter": Column("text", position=quarter), "cpi": Column("number", position=at)}


LAYOUTS = (
    Layout(name="Stats NZ Infoshare", kind="cpi", columns=_infoshare_columns, tidy=_index),
    Layout(
        name="tidy cpi",
        kind="cpi",
        columns={"quarter": Column("text"), "cpi": Column("number", ("cpi", "index"))},
        tidy=_index,
    ),
)
