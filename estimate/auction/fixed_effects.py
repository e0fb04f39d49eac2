"""Fixed effects, absorbed exactly by projecting on an orthonormal basis of their dummies.

The wild bootstrap needs the basis itself, which the iterative absorbers of other libraries lack.
"""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from ..._core.arrays import Floats, Ints

Matrix: TypeAlias = Any
"""A NumPy array or a SciPy sparse array."""

MOST_LEVELS = 2_000
"""The limit on the levels of all effects but the largest, whose cost is cubic."""

_MOST_DENSE_CELLS = 4_000_000
_ZERO_EIGENVALUE = 1e-9


def level_codes(rows: pd.DataFrame, effect: str) -> Ints:
    """Number from 0 the values of a column, or of an interaction such as ``bidder:day``."""
    first, *others = (pd.factorize(rows[name], sort=True)[0] for name in effect.split(":"))
    for codes in others:
        first = pd.factorize(first * len(rows) + codes)[0]
    return first


def count_levels(codes: Ints) -> int:
    """Return how many levels the codes stand for."""
    return int(codes.max(initial=-1)) + 1


def is_nested(codes: Ints, clusters: Ints) -> bool:
    """Say whether each level lies within one cluster."""
    cluster_of_level = np.empty(count_levels(codes), dtype=clusters.dtype)
    cluster_of_level[codes] = clusters
    return bool((cluster_of_level[codes] == clusters).all())


def dummies(codes: Ints, values: Floats) -> Matrix:
    """Return a sparse matrix with a column for each level, and each row's value in its level's."""
    from scipy.sparse import csr_array

    return csr_array((values, codes, np.arange(len(codes) + 1)))


class FixedEffects:
    """One or more sets of dummies.

    The dummies of the effect with most levels are orthogonal already. Those of the others are made
    orthogonal to them, and then to each other.

    Args:
        effects: For each effect, the level of each row.
        root_weights: The square root of each row's weight, by which its dummies are multiplied.
    """

    def __init__(self, effects: Sequence[Ints], root_weights: Floats) -> None:
        from scipy.sparse import csr_array, hstack

        self._codes, *others = sorted(effects, key=count_levels, reverse=True)
        lengths = np.sqrt(np.bincount(self._codes, root_weights**2))
        self._largest = dummies(self._codes, root_weights / lengths[self._codes])
        no_columns = csr_array((len(self._codes), 0))
        other_dummies = [dummies(codes, root_weights) for codes in others]
        self._others: Matrix = hstack([no_columns, *other_dummies], "csr")
        self._overlap = compact(self._largest.T @ self._others)
        products = (self._others.T @ self._others).toarray()
        sizes, directions = np.linalg.eigh(products - self._overlap.T @ self._overlap)
        kept = sizes > _ZERO_EIGENVALUE * products.max(initial=0)
        self._rotation = directions[:, kept] / np.sqrt(sizes[kept])

    def absorb(self, column: Floats) -> None:
        """Replace a column by its residual from the effects. In place, as it may be very long."""
        column -= self._largest @ (self._largest.T @ column)
        if self._rotation.size:
            levels = self._rotation @ (self._rotation.T @ (self._others.T @ column))
            column -= self._others @ levels
            column += self._largest @ (self._overlap @ levels)

    def coordinates(self, clusters: Ints, residual: Floats) -> list[Matrix]:
        """Return each cluster's part of a residual in the basis: matrices with a row a cluster.

        A residual sums to zero within each level, so a level inside one cluster adds nothing.
        """
        parts = dummies(clusters, residual).T
        others = (parts @ self._others).toarray()
        if is_nested(self._codes, clusters):
            return [others @ self._rotation]
        largest = compact(parts @ self._largest)
        return [largest, (others - largest @ self._overlap) @ self._rotation]


def compact(matrix: Matrix) -> Matrix:
    """Return a sparse matrix as a dense one, which is faster, unless it is too large."""
    if isinstance(matrix, np.ndarray) or np.prod(matrix.shape) > _MOST_DENSE_CELLS:
        return matrix
    return matrix.toarray()
