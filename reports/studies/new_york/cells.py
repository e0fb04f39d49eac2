"""The New York study's cells."""

from ..scorecard import Cell, printed
from .analysis import Analysis
from .arithmetic import ARITHMETIC, arithmetic_cells
from .data import GET_DATA

_LACKING = f"These auctions do not give it. For the paper's: {GET_DATA}."
# The sample is chosen by the first of these. The others repeat, add or subtract other cells.
_TRIVIAL = {
    ("Section 4", "auctions", "value"),
    ("Section 5.3", "bids in auctions priced by an offer", "value"),
    ("Table 2", "I and II", "frequency"),
    ("Table 3", "N", "type-I"),
    ("Table 3", "N", "type-II"),
}


def cells_of(found: Analysis) -> list[Cell]:
    """Return a cell for each published number."""
    published = printed("new-york")
    from_auctions = [
        Cell(
            *key,
            found.numbers.get(key),
            found.auctions.inputs,
            note=found.auctions.note if key in found.numbers else _LACKING,
            evidence="trivial" if key in _TRIVIAL else "model",
        )
        for key in published
        if key[0] != ARITHMETIC
    ]
    return [*from_auctions, *arithmetic_cells(published)]
