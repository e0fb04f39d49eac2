"""Many step curves in flat arrays, so that every auction or bidder is handled at once."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from .._core.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class StepCurves:
    """One rising step curve for each group, sorted by group and then by price.

    Attributes:
        group: Each step's group. Groups count from 0, and none is empty.
        price: Each step's price, distinct within its group.
        mw: Each step's own size.
        start: The group's MW priced strictly below the step.
        end: The group's MW priced at or below the step.
        edges: Group ``g`` has the steps from ``edges[g]`` up to ``edges[g + 1]``.
        step_of_row: The step that each input row went into.
    """

    group: Ints
    price: Floats
    mw: Floats
    start: Floats
    end: Floats
    edges: Ints
    step_of_row: Ints

    @classmethod
    def stack(cls, group: Ints, price: Floats, mw: Floats) -> "StepCurves":
        """Sort rows into steps, adding up those of one group and price."""
        rank, prices = pd.factorize(price + 0.0, sort=True)  # adding 0.0 turns -0.0 into 0.0
        keys, step_of_row = np.unique(group * len(prices) + rank, return_inverse=True)
        group, rank = np.divmod(keys, len(prices))
        mw = total_by(step_of_row, mw)
        edges = np.append(0, np.cumsum(np.bincount(group)))
        end = running_total(group, mw)
        start = np.roll(end, 1)
        start[edges[:-1]] = 0.0
        return cls(group, prices[rank], mw, start, end, edges, step_of_row)

    @property
    def total(self) -> Floats:
        """Each group's MW."""
        return self.end[self.edges[1:] - 1]

    def find(self, keys: Floats, group: Ints, value: Floats) -> Ints:
        """Return each group's first step whose key reaches the value, or else its last step.

        ``keys`` has one entry a step and rises within each group. All the bisections advance
        together, one bit a round.
        """
        step = self.edges[group]
        last = self.edges[group + 1] - 1
        for bit in reversed(range(int((last - step).max(initial=0)).bit_length())):
            trial = np.minimum(step + (1 << bit), last)
            step = np.where(keys[trial - 1] < value, trial, step)
        return step

    def mw_below(self, group: Ints, price: Floats) -> Floats:
        """Return each group's MW priced strictly below the price."""
        step = self.find(self.price, group, price)
        return np.where(self.price[step] < price, self.end[step], self.start[step])


def total_by(group: Ints, values: Floats) -> Floats:
    """Sum the values of each group."""
    return np.bincount(group, values).astype(np.float64, copy=False)


def running_total(group: Ints, values: Floats) -> Floats:
    """Cumulate within each group, so that no rounding error carries from one to the next."""
    return np.asarray(pd.Series(values).groupby(group, sort=False).cumsum(), dtype=np.float64)


def ratio(top: Floats, bottom: Floats, otherwise: float = np.nan) -> Floats:
    """Divide where the denominator is positive."""
    return np.divide(top, bottom, out=np.full(len(bottom), otherwise), where=bottom > 0)


def batch_edges(sizes: Ints, at_once: int) -> list[int]:
    """Return the first item of each batch of about this total size, and the end of the last."""
    batch = np.cumsum(sizes) // at_once
    return [0, *(np.flatnonzero(np.diff(batch)) + 1).tolist(), len(sizes)]
