"""The wild cluster bootstrap: its speed against pyfixest, and the size of its tests."""

import warnings
from collections.abc import Iterator

import numpy as np
import pandas as pd
from harness import Measurement, best_time
from inference_trials import kind_two_bids, mean_coverage, rejection_rates, slope_coverage

from peakload.estimate.auction.least_squares import regress
from peakload.estimate.auction.wild_bootstrap import weight_choices

BIDS = 500_000
CLUSTERS = 365
DRAWS = 9_999
TRIALS = 3_000
SLOPES = ["ln_profit", "ln_residual_demand", "ln_reservation_price"]


def simulate(bids: int, clusters: int) -> pd.DataFrame:
    """Return bids on which no term has any effect, so that the p-values are worth comparing."""
    random = np.random.default_rng(0)
    block = np.sort(random.integers(clusters, size=bids))
    columns = {
        name: random.normal(size=clusters)[block] + random.normal(size=bids)
        for name in ["ln_bid", *SLOPES]
    }
    return pd.DataFrame(columns).assign(const=1.0, block=block, auction=block)


def ours(sample: pd.DataFrame) -> np.ndarray:
    weight_choices.cache_clear()
    return regress(sample, ["const", *SLOPES], clustered=True, draws=DRAWS).tests[:, 0]


def theirs(sample: pd.DataFrame) -> np.ndarray:
    import pyfixest

    with warnings.catch_warnings(action="ignore"):
        fit = pyfixest.feols(f"ln_bid ~ {' + '.join(SLOPES)}", sample, vcov={"CRV1": "block"})
        tests = [
            fit.wildboottest(param=term, reps=DRAWS, weights_type="webb", seed=1)
            for term in ["Intercept", *SLOPES]
        ]
    return np.array([test["Pr(>|t|)"] for test in tests], dtype=float)


def speed() -> Measurement:
    theirs(simulate(1_000, 20))  # so that imports are not timed
    sample = simulate(BIDS, CLUSTERS)
    found = {}
    fast = best_time(lambda: found.update(ours=ours(sample)))
    slow = best_time(lambda: found.update(theirs=theirs(sample)), repeats=1)
    return Measurement(
        "Wild bootstrap, 9,999 draws on 500,000 bids in 365 clusters, against pyfixest",
        slow / fast,
        "x",
        f"{fast:.2g} s with intervals against {slow:.2g} s without, for 4 coefficients; p-values "
        f"agree to {np.abs(found['ours'] - found['theirs']).max():.3f}",
        at_least=10,
        headline=True,
    )


def run() -> Iterator[Measurement]:
    yield speed()
    bids = kind_two_bids()
    for auctions, new in ((6, 0), (12, 0), (35, 0), (35, 6), (35, 12)):
        test = f"break test, {new} new of" if new else "test of a coefficient,"
        bootstrap, usual = rejection_rates(bids, auctions, TRIALS, new)
        yield Measurement(
            f"True nulls rejected by the 5% {test} {auctions} auctions",
            100 * bootstrap,
            "%",
            f"{TRIALS:,} trials; the clustered test without the bootstrap rejects {usual:.1%}",
            at_least=3,
            at_most=7,
        )
    for days in (14, 60):
        for name, coverage in (("a slope", slope_coverage), ("mean savings", mean_coverage)):
            by_hour = coverage(days, 300, hours_in_block=1)
            yield Measurement(
                f"Coverage of the 95% interval for {name}, {days} days of correlated hours",
                100 * coverage(days, TRIALS),
                "%",
                f"{TRIALS:,} trials; taking hours as independent covers {by_hour:.0%} of 300",
                at_least=92,
                at_most=98,
            )
