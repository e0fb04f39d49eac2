"""Least squares by statsmodels and two-stage least squares by linearmodels, on a ``Design``."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..._core.arrays import Floats, Ints
from .design import Design
from .fixed_effects import FixedEffects
from .wild_bootstrap import WildBootstrap

NEGLIGIBLE_VARIANCE = 1e-7
"""A clustered variance below this share of the classical one is zero but for rounding."""

_EXACT_FIT = 1e-14


class LeastSquares:
    """The regression of an outcome on a design.

    Attributes:
        design: The terms.
        exogenous: The columns that identify the coefficients, which here are the terms.
        estimates: The coefficients.
        residuals: The residuals.
    """

    def __init__(self, outcome: Floats, design: Design) -> None:
        from statsmodels.regression.linear_model import OLS

        self.design = design
        self.exogenous = design
        self._outcome = outcome
        self._result: Any = OLS(outcome, design.basis, hasconst=False).fit()
        self.estimates: Floats = design.loadings @ self._result.params
        self.residuals: Floats = self._result.resid

    def sandwich(self, clusters: Ints) -> Floats:
        """Return the clustered covariance of the estimates, without a small-sample factor."""
        from statsmodels.stats.sandwich_covariance import cov_cluster

        on_basis = cov_cluster(self._result, clusters, use_correction=False)
        return self.design.loadings @ on_basis @ self.design.loadings.T

    def bootstrap_tests(
        self,
        terms: Sequence[str],
        clusters: Ints,
        effects: FixedEffects | None,
        draws: int,
        seed: int,
    ) -> dict[str, Floats]:
        """Return each term's p-value of zero, and the ends of its 95% interval."""
        bootstrap = WildBootstrap(self.design, self._outcome, clusters, effects, draws, seed)
        return dict(zip(terms, bootstrap.coefficient_tests(terms), strict=True))


class TwoStageLeastSquares:
    """The regression of an outcome on a design whose last terms are instrumented.

    Args:
        outcome: The outcome, net of any fixed effects.
        design: The controls, and then the instrumented terms.
        exogenous: The same controls, and then the instruments.
        controls: How many controls there are.
    """

    def __init__(self, outcome: Floats, design: Design, exogenous: Design, controls: int) -> None:
        from linearmodels.iv import IV2SLS

        self.design = design
        self.exogenous = exogenous
        self._outcome = outcome
        self._controls = controls
        self._model = IV2SLS(
            dependent=outcome,
            exog=design.basis[:, :controls] if controls else None,
            endog=design.basis[:, controls:],
            instruments=exogenous.basis[:, controls:],
        )
        result = self._model.fit(cov_type="unadjusted")
        self.estimates: Floats = design.loadings @ result.params.to_numpy()
        self.residuals: Floats = result.resids.to_numpy()

    def sandwich(self, clusters: Ints) -> Floats:
        """Return the clustered covariance of the estimates, without a small-sample factor."""
        result = self._model.fit(cov_type="clustered", clusters=clusters, debiased=False)
        return self.design.loadings @ result.cov.to_numpy() @ self.design.loadings.T

    def bootstrap_tests(
        self,
        terms: Sequence[str],
        clusters: Ints,
        effects: FixedEffects | None,
        draws: int,
        seed: int,
    ) -> dict[str, Floats]:
        """Return the test and the interval that the reduced form gives the instrumented term.

        It tests neither a control, nor one of several instrumented terms.
        """
        term, *others = self.design.terms[self._controls :]
        if others or term not in terms:
            return {}
        bootstrap = WildBootstrap(self.exogenous, self._outcome, clusters, effects, draws, seed)
        test = bootstrap.reduced_form_test(
            instruments=self.exogenous.terms[self._controls :],
            instrumented=self._instrumented()[:, 0],
            estimate=self.estimates[-1],
            error=np.sqrt(self.sandwich(clusters)[-1, -1]),
        )
        return {term: np.array(test)}

    def first_stage_wald(self, clusters: Ints) -> float:
        """Return Wald's statistic for the instruments in the weakest first stage, per instrument.

        It has no small-sample factor, and is NaN if too few clusters differ to estimate it.
        """
        tested = slice(self._controls, None)
        # The statistic is the same in any basis of the instruments.
        on_basis = replace(self.exogenous, loadings=np.eye(len(self.exogenous.terms)))
        statistics = []
        for column in self._instrumented().T:
            stage = LeastSquares(column, on_basis)
            slopes = stage.estimates[tested]
            covariance = stage.sandwich(clusters)[tested, tested]
            classical = np.mean(stage.residuals**2)
            if classical <= _EXACT_FIT * np.mean(column**2):
                statistics.append(np.inf)
            elif np.linalg.eigvalsh(covariance).min() <= NEGLIGIBLE_VARIANCE * classical:
                statistics.append(np.nan)
            else:
                statistics.append(slopes @ np.linalg.solve(covariance, slopes) / len(slopes))
        return float(np.min(statistics))

    def _instrumented(self) -> Floats:
        """Return the instrumented terms, net of the controls and the fixed effects."""
        last = slice(self._controls, None)
        return self.design.basis[:, last] @ np.linalg.inv(self.design.loadings[last, last])
