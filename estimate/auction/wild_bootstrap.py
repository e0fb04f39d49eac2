"""The restricted wild cluster bootstrap-t, with Webb's weights, from sums by cluster.

A draw rebuilds the outcome from the fit under the null, with each cluster's residuals multiplied
by a random weight, and estimates the regression and its clustered errors again. The estimate and
the clusters' scores are both linear in the weights, so no draw has to touch the rows.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache, reduce
from operator import matmul

import numpy as np
from numpy.typing import NDArray

from ..._core.arrays import Floats, Ints
from ..._core.bootstrap import LEVEL, generator
from .design import Design
from .fixed_effects import FixedEffects, Matrix, compact, count_levels, dummies

DRAWS = 9_999
SIZE = round(1 - LEVEL, 9)
WEBB_WEIGHTS = np.sqrt([1.5, 1.0, 0.5, 0.5, 1.0, 1.5]) * [-1, -1, -1, 1, 1, 1]

_CELLS_AT_ONCE = 40_000  # of the weights, so that a batch of draws stays in the processor's cache
_TRIALS = np.geomspace(1, 1024, 31)  # in standard errors; an interval that goes beyond has no end
_TIE = 1 - 1e-9  # a draw with equal weights repeats the sample's statistic, but for rounding


@lru_cache(maxsize=2)
def weight_choices(draws: int, clusters: int, seed: int) -> NDArray[np.uint8]:
    """Return which of Webb's six weights each cluster gets: one row for each draw."""
    return generator(seed).integers(len(WEBB_WEIGHTS), size=(draws, clusters), dtype=np.uint8)


@dataclass(frozen=True, eq=False)
class _Scores:
    """The clusters' scores for one coefficient, as a linear function of their weights.

    Each is its ``own`` score times its weight, less what estimating the regression again takes
    away. That is a product of matrices, one chain in ``refit`` for each part of the design.
    """

    own: Floats
    refit: list[list[Matrix]]

    def at(self, weights: Floats) -> Floats:
        scores = weights * self.own
        for chain in self.refit:
            scores -= reduce(matmul, chain, weights)
        return scores


@dataclass(frozen=True, eq=False)
class WildBootstrap:
    """Tests on one regression.

    Attributes:
        design: The terms.
        outcome: The outcome, net of any fixed effects.
        clusters: Each row's cluster, from 0.
        effects: The fixed effects, which each draw estimates again too.
        draws: Number of draws.
        seed: Their seed.
    """

    design: Design
    outcome: Floats
    clusters: Ints
    effects: FixedEffects | None
    draws: int
    seed: int

    def coefficient_tests(self, terms: Sequence[str]) -> Floats:
        """Return a row for each of these terms: the p-value of zero, and the 95% interval."""
        basis = self.design.basis
        residuals = _less_fit(self.outcome, basis)
        residual_parts = self._coordinates(residuals)
        rows = []
        for term in terms:
            # The estimate is influence @ outcome. Under a null that lies a gap below it, the
            # residuals are the sample's plus gap x influence / (influence @ influence).
            influence = basis @ self.design.loadings[self.design.terms.index(term)]
            size = influence @ influence
            parts = self._coordinates(influence)
            sample = self._scores(influence * residuals, residual_parts, parts)
            per_gap = self._scores(influence**2 / size, [part / size for part in parts], parts)
            error = float(np.linalg.norm(sample.own))
            test = _t_test(*self._draw([sample, per_gap]), error)
            rows.append(_inverted(test, influence @ self.outcome, error))
        return np.reshape(rows, (-1, 3))

    def joint_test(self, terms: Sequence[str]) -> float:
        """Return the p-value of Wald's test that the coefficients of these terms are all zero."""
        scores = self._restricted_scores(self.outcome, terms)
        return _share(_wald(*self._draw(scores)) >= _TIE * _wald(*self._sample(scores)))

    def reduced_form_test(
        self, instruments: Sequence[str], instrumented: Floats, estimate: float, error: float
    ) -> list[float]:
        """Return the p-value of zero and the 95% interval for the coefficient of ``instrumented``.

        This is the test of Anderson and Rubin (1949). If the coefficient is b, the instruments
        explain nothing of outcome - b x instrumented, however weak they are. The ``estimate`` and
        its ``error`` only tell the search for the interval where to look.
        """
        scores = [
            *self._restricted_scores(self.outcome - estimate * instrumented, instruments),
            *self._restricted_scores(instrumented, instruments),
        ]
        drawn = self._draw(scores)
        sample = self._sample(scores)

        def p_value(gap: float) -> float:
            mix = np.kron([[1.0], [gap]], np.eye(len(instruments)))

            def statistic(departures: Floats, covariances: Floats) -> Floats:
                return _wald(departures @ mix, mix.T @ covariances @ mix)

            return _share(statistic(*drawn) >= _TIE * statistic(*sample))

        return _inverted(p_value, estimate, error)

    def _restricted_scores(self, outcome: Floats, terms: Sequence[str]) -> list[_Scores]:
        """Return the scores of these terms, from the residuals of the fit without them."""
        places = [self.design.terms.index(term) for term in terms]
        # Wald's statistic is the same in any basis of the tested terms.
        directions, _ = np.linalg.qr(self.design.loadings[places].T)
        influences = self.design.basis @ directions
        restricted = _less_fit(outcome, self.design.basis) + influences @ (outcome @ influences)
        parts = self._coordinates(restricted)
        return [
            self._scores(influence * restricted, parts, self._coordinates(influence))
            for influence in influences.T
        ]

    def _coordinates(self, values: Floats) -> list[Matrix]:
        """Return each cluster's part of the values, in an orthonormal basis of all regressors."""
        of_terms = dummies(self.clusters, values).T @ self.design.basis
        of_effects = self.effects.coordinates(self.clusters, values) if self.effects else []
        return [of_terms, *(each for each in of_effects if each.size)]

    def _scores(self, by_row: Floats, residual: list[Matrix], influence: list[Matrix]) -> _Scores:
        refit = []
        for left, right in zip(residual, influence, strict=True):
            clusters, width = left.shape
            # Multiplying out a wide pair once is faster than going through it in every draw.
            refit.append([compact(left @ right.T)] if width > clusters else [left, right.T])
        return _Scores(np.bincount(self.clusters, by_row).astype(np.float64), refit)

    def _draw(self, scores: Sequence[_Scores]) -> tuple[Floats, Floats]:
        """Return each draw's departures from the null, and their clustered covariance."""
        choices = weight_choices(self.draws, count_levels(self.clusters), self.seed)
        batches = np.array_split(choices, choices.size // _CELLS_AT_ONCE + 1)
        found = [_moments(scores, WEBB_WEIGHTS.take(batch)) for batch in batches]
        departures, covariances = zip(*found, strict=True)
        return np.concatenate(departures), np.concatenate(covariances)

    def _sample(self, scores: Sequence[_Scores]) -> tuple[Floats, Floats]:
        """Return the same for the sample itself, which is the draw with weights of 1."""
        return _moments(scores, np.ones((1, count_levels(self.clusters))))


def _less_fit(values: Floats, basis: Floats) -> Floats:
    return values - basis @ (values @ basis)


def _moments(scores: Sequence[_Scores], weights: Floats) -> tuple[Floats, Floats]:
    departures = weights @ np.column_stack([each.own for each in scores])
    drawn = [each.at(weights) for each in scores]
    return departures, np.transpose([[np.vecdot(a, b) for a in drawn] for b in drawn])


def _t_test(departures: Floats, covariances: Floats, error: float) -> Callable[[float], float]:
    """Return the p-value of any null, as a function of the gap from it to the estimate.

    A draw's departure is linear in the gap, and its variance quadratic.
    """
    linear = np.ascontiguousarray(departures.T)
    quadratic = np.array([covariances[:, 0, 0], 2 * covariances[:, 0, 1], covariances[:, 1, 1]])

    def p_value(gap: float) -> float:
        departure = [1, gap] @ linear
        variance = [1, gap, gap**2] @ quadratic
        return _share(departure**2 >= _TIE * (gap / error) ** 2 * variance)

    return p_value


def _inverted(p_value: Callable[[float], float], estimate: float, error: float) -> list[float]:
    """Return the p-value of zero, and the lowest and the highest value that the test accepts.

    ``p_value`` takes the gap from the null to the estimate. The accepted values need not be one
    stretch, so the search comes in from far out, by way of zero, before it closes in on an edge.
    The ends are NaN if the test accepts nothing.
    """
    from scipy.optimize import bisect

    def accepts(errors: float) -> float:
        return 1.0 if p_value(errors * error) > SIZE else -1.0

    def outermost(trials: Floats) -> float:
        first = next((at for at, errors in enumerate(trials) if accepts(errors) > 0), None)
        if first is None:
            return np.nan
        if first == 0:
            return np.copysign(np.inf, trials[0])
        edge, _ = bisect(accepts, trials[first], trials[first - 1], xtol=1e-4, full_output=True)
        return edge

    trials = np.unique([*-_TRIALS, 0, *_TRIALS, estimate / error])
    low = estimate - error * outermost(trials[::-1])
    high = estimate - error * outermost(trials)
    return [p_value(estimate), low, high]


def _wald(departures: Floats, covariances: Floats) -> Floats:
    try:
        solved = np.linalg.solve(covariances, departures[..., None])
    except np.linalg.LinAlgError:
        solved = np.linalg.pinv(covariances, hermitian=True) @ departures[..., None]
    return np.vecdot(departures, solved[..., 0])


def _share(as_extreme: NDArray[np.bool_]) -> float:
    """Return a p-value. The sample counts as one of the draws, so it is never zero."""
    return (np.count_nonzero(as_extreme) + 1) / (len(as_extreme) + 1)
