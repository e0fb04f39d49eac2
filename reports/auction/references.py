"""What the sections on withholding share: each reference's words, colour and rows."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from ...estimate.auction.withholding import Withholding
from .. import style
from ..document import Table

COLOURS = {"cost": style.VERMILION, "history": style.BLUE}
WHAT_WAS_SEEN = (
    "This shows what was offered, not why. Costs that the reference misses can explain it, and "
    "such offers can be lawful."
)


def of_reference(table: pd.DataFrame, reference: str) -> pd.DataFrame:
    """Return the rows of one reference."""
    return table[table["reference"] == reference]


def named_bidders(found: Withholding, reference: str) -> pd.DataFrame:
    """Return the bidders that a reference names, the one with the largest impact first."""
    bidders = of_reference(found.bidders, reference)
    return bidders[bidders["named"]]


def naming_references(found: Withholding) -> list[str]:
    """Return the references that name anyone, costs first."""
    references = found.references
    return references.loc[references["named_bidders"] > 0, "reference"].tolist()


def side_by_side(
    table: Table, rows: pd.DataFrame, keys: list[str], columns: Mapping[str, tuple[str, str]]
) -> Table:
    """Print these rows with a row for each key, and each column once for each reference.

    ``columns`` gives each column's heading and format.
    """
    shown = rows[keys].drop_duplicates()
    labels = {}
    formats = {}
    for reference in sorted(rows["reference"].unique()):
        names = {column: f"{column}_by_{reference}" for column in columns}
        own = of_reference(rows, reference)[[*keys, *columns]].rename(columns=names)
        shown = shown.merge(own, how="left", on=keys)
        for column, (heading, spec) in columns.items():
            labels[names[column]] = f"By {reference}: {heading}"
            formats[names[column]] = spec
    return replace(table, display=shown, labels=labels, formats=formats)
