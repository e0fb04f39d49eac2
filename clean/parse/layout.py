"""What a layout is: the columns that mark it, and how its rows become tidy ones."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import pandas as pd

from ..files.sheets import Sheet
from .batch import Batch
from .cells.conventions import Conventions
from .header.columns import Column, Columns
from .header.header_row import Header, header_key

__all__ = ["Column", "Columns", "Conventions", "Header", "Layout", "header_key"]

MARKED = "marked"
UNMARKED = "unmarked"


@dataclass(frozen=True, kw_only=True, eq=False)
class Layout:
    """One way in which a publisher or a user lays out a table.

    Attributes:
        name: What the account calls it.
        kind: The tidy table that it becomes.
        columns: The columns by name, which is the name that ``columns=`` maps. Or a function that
            works them out from a header, and gives None for a header of another layout.
        tidy: Turns a batch into tidy rows, indexed by ``batch.origins`` as ``batch.frame`` does.
        check: Looks at a table before its rows are read, and refuses it or warns.
        split: For a page or a file of several tables: cuts a sheet into the sheets to match.
        whole_file: For steps that depend on one another: turns all the tidy rows of one table of
            offers or supply into the final ones. It drops rows with ``table.ledger.discard``.
        market: Whose publisher writes it, such as ``nz``; empty for a layout of any market.
        price_unit: The unit of the publisher's offers or curves, such as ``$/kW-month``.
        series: What it measures, or a function that tells this from a table's title or name. Two
            series of one market are never joined.
        rank: Of two layouts that offer the same data, the one of lower rank is used.
        guess: Set for a layout that goes by content, and is tried only where no other fits. It is
            ``MARKED`` if a header marks the kind of table. An ``UNMARKED`` one is tried only on a
            file that the user names.
    """

    name: str
    kind: str
    columns: Columns | Callable[[Header], Columns | None]
    tidy: Callable[[Batch], pd.DataFrame]
    check: Callable[[Conventions], None] | None = None
    split: Callable[[Sheet], Sequence[Sheet]] | None = None
    whole_file: Callable[[pd.DataFrame, Conventions], pd.DataFrame] | None = None
    market: str = ""
    price_unit: str = ""
    series: str | Callable[[Conventions], str] = ""
    rank: int = 0
    guess: str = ""
