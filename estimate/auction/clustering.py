"""Clustered errors and bootstrap tests, by block of time, by bidder, or by each in turn."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..._core.arrays import Floats, Ints
from .blocks import FEWEST_BLOCKS, Cluster
from .design import CONSTANT, Within
from .estimators import NEGLIGIBLE_VARIANCE, LeastSquares, TwoStageLeastSquares
from .fit import Fit
from .fixed_effects import count_levels, is_nested, level_codes
from .wild_bootstrap import WildBootstrap

_NEGLIGIBLE_LEVERAGE = 1e-14
_NOUNS = {"block": "clusters", "bidder": "bidders"}


@dataclass(frozen=True, eq=False)
class _Clustering:
    """One way of clustering a fit.

    Attributes:
        name: The column that is clustered by.
        codes: Each row's cluster.
        terms: The terms that it is to test.
        informative: The clusters that the fixed effects do not absorb whole.
        covariance: That of the estimates, or NaN.
        caution: Why it gives no test, if it does not.
    """

    name: Cluster
    codes: Ints
    terms: list[str]
    informative: int
    covariance: Floats
    caution: str


def with_clustered_tests(
    fit: Fit,
    estimator: LeastSquares | TwoStageLeastSquares,
    within: Within,
    by_first_alone: Collection[str],
    draws: int,
    seed: int,
) -> Fit:
    """Return a fit that has classical errors with clustered ones, and with the bootstrap's tests.

    Where it is clustered in several ways, the largest p-value and the widest interval count. So if
    one of the ways gives no test, there is none.
    """
    terms = estimator.design.terms
    shared = [term for term in terms if term not in by_first_alone]
    first, *others = fit.cluster_by
    ways = [_clustering(fit, estimator, within, first, terms)]
    ways += [_clustering(fit, estimator, within, name, shared) for name in others if shared]
    caution = next((way.caution for way in ways if way.caution), "")

    tests = {way.name: np.full((len(terms), 3), np.nan) for way in ways}
    for way in ways if draws and not caution else []:
        found = estimator.bootstrap_tests(way.terms, way.codes, within.effects, draws, seed)
        for term, test in found.items():
            tests[way.name][terms.index(term)] = test
    fit = replace(
        fit,
        cluster_by=tuple(way.name for way in ways),
        caution=caution,
        covariance=ways[0].covariance,
        informative={way.name: way.informative for way in ways},
        first_stage_f=_first_stage_f(fit, estimator, within, ways),
        tests=_least_sure(list(tests.values())),
    )
    for way in ways:
        if way.name == "bidder":
            errors = np.sqrt(np.diag(way.covariance))
            fit = replace(fit, errors_by_bidder=errors, p_values_by_bidder=tests[way.name][:, 0])
    return fit


def bootstrap_of(fit: Fit, draws: int, seed: int) -> WildBootstrap:
    """Return the bootstrap of a least-squares fit, in its first way of clustering."""
    within = Within(fit.sample, fit.effects, fit.weights)
    return WildBootstrap(
        design=within.design(fit.estimates.index.tolist()),
        outcome=within.column(fit.outcome),
        clusters=level_codes(fit.sample, fit.cluster_by[0]),
        effects=within.effects,
        draws=int(draws),
        seed=seed,
    )


def _clustering(
    fit: Fit,
    estimator: LeastSquares | TwoStageLeastSquares,
    within: Within,
    name: Cluster,
    terms: list[str],
) -> _Clustering:
    codes = level_codes(fit.sample, name)
    basis = estimator.exogenous.basis
    leverage = np.bincount(codes, np.vecdot(basis, basis))
    informative = int(np.count_nonzero(leverage > _NEGLIGIBLE_LEVERAGE))

    caution = ""
    covariance = np.full_like(fit.covariance, np.nan)
    if informative < FEWEST_BLOCKS:
        caution = f"it has too few {_NOUNS[name]} for any method of inference ({informative})"
        if informative < len(leverage):
            absorbed = len(leverage) - informative
            caution += f", not counting {absorbed:,} that the fixed effects absorb whole"
    if not caution or informative > len(covariance):
        sandwich = estimator.sandwich(codes)
        vanishes = np.diag(sandwich) <= NEGLIGIBLE_VARIANCE * np.diag(fit.covariance)
        untestable = set(fit.estimates.index[vanishes]).intersection(terms)
        terms = [term for term in terms if term not in untestable]
        # A constant has no variance if a base group's outcome is always 0, which is harmless.
        if untestable - {CONSTANT}:
            caution = f"too few of its {_NOUNS[name]} differ for any method of inference"
        else:
            covariance = sandwich * _small_sample_factor(fit.residual_degrees, within, codes)
            covariance[vanishes] = np.nan
    return _Clustering(name, codes, terms, informative, covariance, caution)


def _small_sample_factor(residual_degrees: int, within: Within, clusters: Ints) -> float:
    """Return G / (G - 1) x (n - 1) / (n - m). Effects nested in the clusters are not in m."""
    nested = sum(count_levels(codes) - 1 for codes in within.codes if is_nested(codes, clusters))
    groups = count_levels(clusters)
    return groups / (groups - 1) * (len(clusters) - 1) / (residual_degrees + nested)


def _first_stage_f(
    fit: Fit,
    estimator: LeastSquares | TwoStageLeastSquares,
    within: Within,
    ways: Sequence[_Clustering],
) -> float:
    if not isinstance(estimator, TwoStageLeastSquares):
        return np.nan
    spare_instruments = len(estimator.exogenous.terms) - len(estimator.design.terms)
    degrees = fit.residual_degrees - spare_instruments
    statistics = [
        estimator.first_stage_wald(way.codes) / _small_sample_factor(degrees, within, way.codes)
        for way in ways
        if not way.caution
    ]
    return float(np.min(statistics)) if statistics else np.nan


def _least_sure(tests: Sequence[Floats]) -> Floats:
    """Return each term's largest p-value and widest interval, among the tests that it has."""
    highest = np.fmax.reduce(tests)
    lowest = np.fmin.reduce(tests)
    return np.column_stack([highest[:, 0], lowest[:, 1], highest[:, 2]])
