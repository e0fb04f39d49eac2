"""The demand for entrants' credited capacity that one trial of the cutting planes faces.

Each kind gives its demand as pieces for a linear programme: their edges in MW, and their prices.
"""

from typing import NamedTuple

import numpy as np

from ...._core.arrays import Floats

_OFFSETS = np.geomspace(1e-6, 1, 60)


class Quota(NamedTuple):
    """Buys this many MW at any price, and pays nothing for more."""

    mw: float

    def pieces(self, low: float, high: float, near: float) -> tuple[Floats, Floats]:
        """Return the demand from ``low`` to ``high`` MW, which surround the present capacity."""
        present = (low + high) / 2
        start = min(max(self.mw, low), present) if self.mw > 0 else low
        return np.array([start, high]), np.zeros(1)

    def worth(self, start: float, end: float) -> float:
        """Return what it would pay, a year, to go from one capacity to another."""
        return 0.0


class Line(NamedTuple):
    """Pays a price per MW-year that falls in a straight line, through zero if it must."""

    intercept: float
    fall_per_mw: float

    def price(self, mw: float) -> float:
        """Return the price at this capacity."""
        return self.intercept - self.fall_per_mw * mw

    def pieces(self, low: float, high: float, near: float) -> tuple[Floats, Floats]:
        """Return steps that follow the line, and are finest ``near`` the likely answer."""
        offsets = (high - low) * _OFFSETS
        edges = np.unique(
            np.concatenate([near - offsets, near + offsets, [low, high]]).clip(low, high)
        )
        middles = (edges[:-1] + edges[1:]) / 2
        return edges, self.intercept - self.fall_per_mw * middles

    def worth(self, start: float, end: float) -> float:
        """Return what it would pay, a year, to go from one capacity to another."""
        return (end - start) * self.price((start + end) / 2)
