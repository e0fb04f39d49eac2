"""Zones that lie inside one another."""

import numpy as np
import pandas as pd

from ..._core.arrays import Floats, Ints
from ..._core.rows import row_error


class Nesting:
    """Which row of a table lies inside which.

    Args:
        table: What errors call the table.
        names: The name of each row.
        parents: The position of the row around each one, and -1 for an outermost row.

    Attributes:
        children: For each row, the rows directly inside it.
        outside_in: Every row, each after the one around it.
    """

    def __init__(self, table: str, names: pd.Index, parents: Ints) -> None:
        self.parents = parents
        self.children: list[list[int]] = [[] for _ in names]
        for row in np.flatnonzero(parents >= 0).tolist():
            self.children[parents[row]].append(row)
        self.outside_in: list[int] = np.flatnonzero(parents < 0).tolist()
        for row in self.outside_in:
            self.outside_in.extend(self.children[row])
        circular = sorted(set(range(len(names))) - set(self.outside_in))
        if circular:
            raise row_error(
                table,
                circular[0],
                f"the parents of {names[circular[0]]!r} run in a circle",
                f"Nest the {table}, and leave the outermost one's parent blank",
            )

    def inner_rows(self) -> list[tuple[int, int]]:
        """Return each row that lies inside another, with that one, from the outside in."""
        return [(row, int(self.parents[row])) for row in self.outside_in if self.parents[row] >= 0]

    def of_parent(self, values: Floats, outermost: Floats | float) -> Floats:
        """Return for each row the value of the row around it."""
        return np.where(self.parents < 0, outermost, values[self.parents])

    def with_inner(self, own: Floats) -> Floats:
        """Add to each row's own amount the amounts of every row inside it."""
        totals = own.copy()
        for row in reversed(self.outside_in):
            totals[row] += totals[self.children[row]].sum()
        return totals

    def without_inner(self, totals: Floats) -> Floats:
        """Undo ``with_inner``, so that each amount counts once."""
        return totals - np.array([totals[rows].sum() for rows in self.children])
