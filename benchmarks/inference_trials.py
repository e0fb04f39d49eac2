"""Monte Carlo trials of the tests and intervals. The tests run a few, and the benchmark many."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from scipy.special import fdtrc

from peakload._core.bootstrap import block_counts
from peakload.datasets import example_auction
from peakload.estimate.auction.bid_regressions import PAPER
from peakload.estimate.auction.bootstrap import ratio_interval
from peakload.estimate.auction.clustering import bootstrap_of
from peakload.estimate.auction.design import Design
from peakload.estimate.auction.least_squares import regress
from peakload.estimate.auction.samples import bid_sample
from peakload.estimate.auction.wild_bootstrap import WildBootstrap
from peakload.solve import AuctionMarket

DRAWS = 399
TERMS = list(PAPER["type-II"].terms)
HOURLY_CORRELATION = 0.88  # of savings from one hour to the next, in Alberta in March 2022


def kind_two_bids() -> pd.DataFrame:
    """Return the example market's bids of kind II, whose terms are the design of the trials."""
    result = AuctionMarket(**example_auction(months=72)).solve()
    return PAPER["type-II"].rows(bid_sample(result, 2.0))


def rejection_rates(
    bids: pd.DataFrame, auctions: int, trials: int, new_auctions: int = 0, designs: int = 10
) -> np.ndarray:
    """Return how often the bootstrap, and the clustered t or F test, reject a true null at 5%.

    Each auction has a shock of its own, as large as each bid's. The null is that profit has no
    effect or, with ``new_auctions``, that no coefficient changed in the last so many. Each design
    is a run of consecutive auctions.
    """
    random = np.random.default_rng(0)
    labels = bids["auction"].unique()
    p_values = []
    for first in np.linspace(0, len(labels) - auctions, designs).astype(int):
        run = labels[first : first + auctions]
        rows = bids[bids["auction"].isin(run)]
        shifts = {}
        if new_auctions:
            new = rows["auction"].isin(run[-new_auctions:])
            shifts = {f"new_{term}": rows[term] * new for term in TERMS}
        fit = regress(rows.assign(**shifts), [*TERMS, *shifts], clustered=True, draws=0)
        tested = [term for term in shifts or ["ln_profit"] if term in fit.estimates]
        bootstrap = bootstrap_of(fit, DRAWS, 0)
        for _ in range(trials // designs):
            outcome = random.normal(size=auctions)[bootstrap.clusters] + random.normal(size=fit.n)
            trial = replace(bootstrap, outcome=outcome, seed=len(p_values))
            p_values.append([trial.joint_test(tested), f_test(trial, tested)])
    return np.mean(np.array(p_values) <= 0.05, axis=0)


def f_test(fit: WildBootstrap, tested: list[str]) -> float:
    """Return the p-value of the usual clustered test, which for one term is the t test."""
    basis = fit.design.basis
    rows, width = basis.shape
    clusters = fit.clusters.max() + 1
    influences = basis @ fit.design.loadings[np.isin(fit.design.terms, tested)].T
    residuals = fit.outcome - basis @ (fit.outcome @ basis)
    scores = np.eye(clusters)[fit.clusters].T * residuals @ influences
    covariance = scores.T @ scores * clusters / (clusters - 1) * (rows - 1) / (rows - width)
    estimates = fit.outcome @ influences
    wald = estimates @ np.linalg.solve(covariance, estimates)
    return fdtrc(len(tested), clusters - 1, wald / len(tested))


def hourly_series(random: np.random.Generator, days: int) -> np.ndarray:
    """Return a stationary autoregression of variance 1, which runs on from day to day."""
    shocks = random.normal(size=24 * (days + 3)) * np.sqrt(1 - HOURLY_CORRELATION**2)
    return lfilter([1], [1, -HOURLY_CORRELATION], shocks)[24 * 3 :]


def slope_coverage(days: int, trials: int, hours_in_block: int = 24) -> float:
    """Return how often the interval holds the slope when term and shock both persist."""
    random = np.random.default_rng(0)
    blocks = np.arange(24 * days) // hours_in_block
    covered = []
    for seed in range(trials):
        term = hourly_series(random, days)
        basis, triangle = np.linalg.qr(np.column_stack([np.ones(len(term)), term]))
        design = Design(["const", "term"], basis, np.linalg.inv(triangle), {})
        outcome = 1 + 2 * term + hourly_series(random, days)
        bootstrap = WildBootstrap(design, outcome, blocks, None, DRAWS, seed)
        _, low, high = bootstrap.coefficient_tests(["term"])[0]
        covered.append(low <= 2 <= high)
    return float(np.mean(covered))


def mean_coverage(days: int, trials: int, hours_in_block: int = 24) -> float:
    """Return how often the interval for mean savings holds the truth when savings persist."""
    random = np.random.default_rng(0)
    covered = []
    for seed in range(trials):
        totals = (10 + hourly_series(random, days)).reshape(-1, hours_in_block).sum(axis=1)
        counts = block_counts(len(totals), draws=DRAWS, seed=seed).astype(float)
        hours = np.full(len(totals), float(hours_in_block))
        _, low, high = ratio_interval(totals, hours, counts=counts)
        covered.append(low <= 10 <= high)
    return float(np.mean(covered))
