"""Least squares that leaves out what it cannot estimate, and says what and why."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ..._core.arrays import Floats
from ..._core.bootstrap import LEVEL
from .blocks import Cluster
from .clustering import with_clustered_tests
from .design import CONSTANT, Design, Within
from .estimators import LeastSquares, TwoStageLeastSquares
from .fit import Fit
from .fixed_effects import MOST_LEVELS, count_levels, level_codes
from .wild_bootstrap import DRAWS

OUTCOME = "ln_bid"
_NEGLIGIBLE = 1e-7
_ROUNDING = 1e-10
_LARGEST_VALUE = 1e50  # so that no sum of products overflows


def regress(
    sample: pd.DataFrame,
    terms: Sequence[str],
    *,
    outcome: str = OUTCOME,
    effects: Sequence[str] = (),
    weights: str = "",
    instrumented: Sequence[str] = (),
    instruments: Sequence[str] = (),
    clustered: bool = False,
    cluster_by: Sequence[Cluster] = ("block",),
    by_first_alone: Collection[str] = (),
    rows_are: str = "bids",
    draws: int = DRAWS,
    seed: int = 0,
) -> Fit:
    """Regress the outcome on the terms.

    A term that most rows lack is left out; otherwise the rows that lack it are. Of collinear
    terms the earlier stays.

    Args:
        sample: ``auction``, and every column that another argument names.
        terms: Columns to regress on, ``const`` among them if it is wanted.
        outcome: The column to explain.
        effects: Columns whose fixed effects are absorbed, or interactions such as ``bidder:day``.
        weights: A column of positive weights.
        instrumented: More columns to regress on, by two-stage least squares.
        instruments: Their instruments.
        clustered: Whether errors are clustered, or else classical.
        cluster_by: The columns to cluster by, each in turn. The first gives the standard errors,
            and the largest p-value and the widest interval count.
        by_first_alone: Terms that only the first of those can test.
        rows_are: What the rows are, ending in a plural noun, such as ``low bids``.
        draws: Draws of the wild cluster bootstrap; 0 for none.
        seed: Their seed.
    """
    lacking = [term for term in terms if sample[term].isna().mean() > 0.5]
    terms = [term for term in terms if term not in lacking]
    effect_columns = [name for effect in effects for name in effect.split(":")]
    needed = [outcome, *terms, *instrumented, *instruments, *effect_columns]
    needed += [weights] if weights else []
    labels = [name for name in ("auction", "bidder", "block") if name in sample]
    rows = sample[list(dict.fromkeys([*labels, *needed]))].dropna(subset=needed)
    fit = Fit(
        sample=rows,
        outcome=outcome,
        effects=tuple(effects),
        weights=weights,
        instrumented=tuple(instrumented),
        instruments=tuple(instruments),
        cluster_by=tuple(cluster_by) if clustered else (),
        rows_are=rows_are,
        rows_dropped=len(sample) - len(rows),
        dropped_terms=dict.fromkeys(lacking, "it is not defined for these auctions"),
    )
    return _estimate(fit, terms, by_first_alone, int(draws), seed)


def _estimate(
    fit: Fit, terms: Sequence[str], by_first_alone: Collection[str], draws: int, seed: int
) -> Fit:
    columns = [*terms, *fit.instrumented, *fit.instruments]
    flat = [name for name in columns if name != CONSTANT and not _varies(fit.sample[name])]

    def varying(names: Sequence[str]) -> list[str]:
        return [name for name in names if name not in flat]

    regressors = varying([*terms, *fit.instrumented])
    levels = sorted(count_levels(level_codes(fit.sample, effect)) for effect in fit.effects)
    absorbed = sum(levels) - max(len(levels) - 1, 0)
    too_few_rows = f"it has too few {fit.rows_are.split()[-1]} ({fit.n})"
    if fit.n <= (absorbed + 1 if fit.effects else len(regressors)):
        return replace(fit, skipped=too_few_rows)
    obstacle = _obstacle(fit, varying(columns), levels)
    if obstacle:
        return replace(fit, skipped=obstacle)

    within = Within(fit.sample, fit.effects, fit.weights)
    design = within.design(regressors)
    controls = [term for term in design.terms if term not in fit.instrumented]
    exogenous = within.design([*controls, *varying(fit.instruments)]) if fit.instruments else design
    dropped = {**dict.fromkeys(flat, "it never varies"), **design.redundant, **exogenous.redundant}
    fit = replace(
        fit,
        dropped_terms={**fit.dropped_terms, **dropped},
        residual_degrees=fit.n - len(design.terms) - absorbed,
    )
    obstacle = _unidentified(fit, design, exogenous, len(controls)) if fit.instruments else ""
    if obstacle:
        return replace(fit, skipped=obstacle)
    if set(design.terms) <= {CONSTANT}:
        return replace(fit, skipped="none of its terms can be estimated")
    if fit.n <= len(exogenous.terms) + absorbed:
        return replace(fit, skipped=too_few_rows)

    outcome = within.column(fit.outcome)
    if fit.instruments:
        estimator = TwoStageLeastSquares(outcome, design, exogenous, len(controls))
    else:
        estimator = LeastSquares(outcome, design)
    unexplained = estimator.residuals @ estimator.residuals
    if np.sqrt(unexplained) <= _NEGLIGIBLE * within.size(fit.outcome):
        return replace(fit, skipped="it fits exactly, which leaves no error to estimate")
    spread = within.column(fit.outcome, centred=True) if CONSTANT in design.terms else outcome
    fit = replace(
        fit,
        estimates=pd.Series(estimator.estimates, design.terms),
        covariance=design.loadings @ design.loadings.T * unexplained / fit.residual_degrees,
        r_squared=np.nan if fit.instruments else float(1 - unexplained / (spread @ spread)),
    )
    if fit.cluster_by:
        return with_clustered_tests(fit, estimator, within, by_first_alone, draws, seed)
    return replace(fit, tests=_classical_intervals(fit))


def _varies(values: pd.Series) -> bool:
    low = float(values.min())
    high = float(values.max())
    return high - low > _ROUNDING * max(abs(low), abs(high))


def _obstacle(fit: Fit, columns: Sequence[str], levels: Sequence[int]) -> str:
    """Say why these rows cannot be fitted, or nothing if they can."""
    if not _varies(fit.sample[fit.outcome]):
        return "its outcome is the same in every row"
    if sum(levels[:-1]) > MOST_LEVELS:
        return f"its fixed effects, the largest aside, have more than {MOST_LEVELS:,} levels"
    for name in filter(None, [fit.outcome, *columns, fit.weights]):
        size = float(fit.sample[name].abs().max())
        if not 1 / _LARGEST_VALUE <= size <= _LARGEST_VALUE:
            return f"the values of {name} are too {'large' if size > 1 else 'small'}: rescale them"
    return ""


def _unidentified(fit: Fit, design: Design, exogenous: Design, controls: int) -> str:
    """Say why the instruments cannot identify the instrumented terms, or nothing if they can."""
    for term in fit.instrumented:
        if term in fit.dropped_terms:
            return f"{term} cannot be instrumented, since {fit.dropped_terms[term]}"
    if len(exogenous.terms) < len(design.terms):
        lost = next(name for name in fit.instruments if name in fit.dropped_terms)
        return f"it has too few instruments without {lost}, since {fit.dropped_terms[lost]}"
    overlap = exogenous.basis[:, controls:].T @ design.basis[:, controls:]
    if np.linalg.svd(overlap, compute_uv=False).min() <= _NEGLIGIBLE:
        return "its instruments explain nothing of what they instrument"
    return ""


def _classical_intervals(fit: Fit) -> Floats:
    """Return the rows of ``Fit.tests`` for a fit with no bootstrap."""
    from scipy.special import stdtrit

    estimates = fit.estimates.to_numpy()
    margins = stdtrit(fit.test_degrees, (1 + LEVEL) / 2) * fit.errors
    no_p_values = np.full(len(estimates), np.nan)
    return np.column_stack([no_p_values, estimates - margins, estimates + margins])
