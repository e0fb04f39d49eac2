"""A regression's columns, made ready for arithmetic: centred, weighted, absorbed and scaled.

A year and its square are nearly the same column, so their cross products lose most of their
digits. Every regression is therefore run on an orthonormal basis of its terms, and the
coefficients are converted back afterwards.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..._core.arrays import Floats
from .fixed_effects import FixedEffects, level_codes

CONSTANT = "const"
COLLINEAR = "it is collinear with the terms before it"

_UNEXPLAINED = 1e-8  # of a term's spread: with less that is its own, it adds nothing
_ROUNDING = 1e-13  # of a term's size


@dataclass(frozen=True, eq=False)
class Design:
    """The terms of a regression that can be told apart.

    Attributes:
        terms: Their names.
        basis: Orthonormal columns, of which the first j span the first j terms.
        loadings: The matrix that turns coefficients on the basis into coefficients on the terms.
        redundant: Why each of the other terms was left out.
    """

    terms: list[str]
    basis: Floats
    loadings: Floats
    redundant: dict[str, str]


class Within:
    """The rows of a regression, whose columns it gives weighted and net of the fixed effects.

    Args:
        rows: The sample, with no missing value.
        effects: Columns whose fixed effects are absorbed, or interactions such as ``bidder:day``.
        weights: The column of weights, if there is one.
    """

    def __init__(self, rows: pd.DataFrame, effects: Sequence[str], weights: str = "") -> None:
        self._rows = rows
        self._weights = rows[weights].to_numpy("float64") if weights else None
        self.root_weights = np.ones(len(rows)) if self._weights is None else np.sqrt(self._weights)
        self.codes = [level_codes(rows, effect) for effect in effects]
        self.effects = FixedEffects(self.codes, self.root_weights) if effects else None

    def column(self, name: str, *, centred: bool = False) -> Floats:
        """Return a column times the root of the weights, less what the fixed effects explain."""
        column = self._weighted(name, centred=centred or self.effects is not None)
        if self.effects:
            self.effects.absorb(column)
        return column

    def size(self, name: str) -> float:
        """Return the length of a weighted column, before anything is taken out of it."""
        return float(np.linalg.norm(self._weighted(name, centred=False)))

    def design(self, terms: Sequence[str]) -> Design:
        """Return the basis of these terms. Of collinear terms, the earlier stays."""
        from scipy.linalg import qr, solve_triangular

        centred = {term: CONSTANT in terms and term != CONSTANT for term in terms}
        columns = np.empty((len(self._rows), len(terms)), order="F")
        for place, term in enumerate(terms):
            columns[:, place] = self.column(term, centred=centred[term])
        basis, triangle = map(np.asarray, qr(columns, overwrite_a=True, mode="economic"))

        redundant = self._redundant(terms, triangle)
        kept = [term for term in terms if term not in redundant]
        if redundant:
            rotation, triangle = np.linalg.qr(triangle[:, [term in kept for term in terms]])
            basis = basis @ rotation
        loadings = solve_triangular(triangle, np.eye(len(kept)))
        if CONSTANT in kept:
            means = np.array([self._mean(term) if centred[term] else 0.0 for term in kept])
            loadings[kept.index(CONSTANT)] -= means @ loadings
        return Design(kept, np.ascontiguousarray(basis), loadings, redundant)

    def _mean(self, name: str) -> float:
        return float(np.average(self._rows[name].to_numpy("float64"), weights=self._weights))

    def _weighted(self, name: str, *, centred: bool) -> Floats:
        column = self._rows[name].to_numpy("float64") - (self._mean(name) if centred else 0.0)
        column *= self.root_weights
        return column

    def _redundant(self, terms: Sequence[str], triangle: Floats) -> dict[str, str]:
        """Return the terms that add nothing to the fixed effects and the terms before them.

        The triangular factor has the columns' lengths and angles, in a few rows.
        """
        redundant = {}
        basis = np.empty((len(triangle), 0))
        for term, column in zip(terms, triangle.T, strict=True):
            spread = np.linalg.norm(self._weighted(term, centred=True))
            negligible = _UNEXPLAINED * spread + _ROUNDING * self.size(term)
            own = column - basis @ (column @ basis)
            own -= basis @ (own @ basis)  # a second pass removes the rounding of the first
            if np.linalg.norm(column) <= negligible:
                redundant[term] = "the fixed effects absorb it"
            elif np.linalg.norm(own) <= negligible:
                redundant[term] = COLLINEAR
            else:
                basis = np.column_stack([basis, own / np.linalg.norm(own)])
        return redundant
