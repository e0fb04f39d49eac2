"""A fit as one of statsmodels' results. statsmodels is slow to import, so import this lazily."""

from typing import Any

import numpy as np
import pandas as pd
from statsmodels.regression.linear_model import OLS, WLS, OLSResults, RegressionResultsWrapper

from .design import CONSTANT, Within
from .fit import Fit


class _Results(OLSResults):
    """Results with a fit's covariance. statsmodels' own knows nothing of absorbed effects."""

    def __init__(self, model: WLS, fit: Fit, unscaled_covariance: np.ndarray) -> None:
        super().__init__(model, fit.estimates.to_numpy(), unscaled_covariance, use_t=True)
        self.covariance = fit.covariance
        if fit.cluster_by:
            self.cov_type = "cluster"
            self.cov_kwds = {"description": f"Errors are clustered by {fit.cluster_by[0]}."}
            self.df_resid_inference = fit.test_degrees

    def cov_params(
        self,
        r_matrix: Any = None,
        column: Any = None,
        scale: Any = None,
        cov_p: Any = None,
        other: Any = None,
    ) -> Any:
        if cov_p is None and scale is None:
            cov_p = self.covariance
        return super().cov_params(r_matrix, column, scale, cov_p, other)


def statsmodels_view(fit: Fit) -> Any:
    """Return the estimates and their covariance as a result on the data net of fixed effects."""
    within = Within(fit.sample, fit.effects, fit.weights)
    terms = fit.estimates.index.tolist()
    net = {name: within.column(name) / within.root_weights for name in [fit.outcome, *terms]}
    data = pd.DataFrame(net, index=fit.sample.index)
    has_constant = CONSTANT in terms
    if fit.weights:
        weights: Any = fit.sample[fit.weights]
        model = WLS(data[fit.outcome], data[terms], weights, hasconst=has_constant)
    else:
        model = OLS(data[fit.outcome], data[terms], hasconst=has_constant)
    model.df_model = len(terms) - has_constant
    model.df_resid = fit.residual_degrees
    loadings = within.design(terms).loadings
    return RegressionResultsWrapper(_Results(model, fit, loadings @ loadings.T))
