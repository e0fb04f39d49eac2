"""How often the verdicts on low bids are given where they are true, and where they are false."""

from collections.abc import Iterator

import numpy as np
from harness import Measurement
from verdict_trials import (
    EQUILIBRIUM,
    RESPOND_TO_NOTHING,
    bound_verdicts,
    breaks_found,
    capacity_market,
    coefficients_break,
    on_fitting_bounds,
    with_low_bids_halved,
)

SEEDS = range(1_000, 1_100)
SINCE = "2007-02"  # the last 12 of 56 months


def verdicts_on(conduct: str) -> Iterator[Measurement]:
    results = [on_fitting_bounds(capacity_market(seed, conduct)) for seed in SEEDS]
    verdict, by_block, by_paper = np.mean([bound_verdicts(each) for each in results], axis=0)
    yield Measurement(
        f"Low bids are said to follow their bound, when they are {conduct}",
        100 * verdict,
        "%",
        f"{len(SEEDS)} markets; by blocks alone {by_block:.0%}; equation 8 has its sign on profit "
        f"in {by_paper:.0%}",
        at_least=70 if conduct == EQUILIBRIUM else None,
        at_most=None if conduct == EQUILIBRIUM else 8,
    )
    broken, by_share = np.mean([breaks_found(each, SINCE) for each in results], axis=0)
    yield Measurement(
        f"A break in conduct is found, when bids are always {conduct}",
        100 * broken,
        "%",
        f"{len(SEEDS)} markets; by shares of the bound alone {by_share:.0%}",
        at_most=8,
    )


def halved(conduct: str) -> Measurement:
    markets = [with_low_bids_halved(capacity_market(seed, conduct), SINCE) for seed in SEEDS[:50]]
    found = [breaks_found(on_fitting_bounds(market), SINCE)[0] for market in markets]
    return Measurement(
        f"A break in conduct is found, when bids that were {conduct} are halved",
        100 * float(np.mean(found)),
        "%",
        f"{len(markets)} markets",
        at_least=70,
    )


def break_tests() -> Measurement:
    results = [capacity_market(seed, "random amounts").solve() for seed in SEEDS[:30]]
    chow, clustered = np.mean([coefficients_break(each, SINCE) for each in results], axis=0)
    return Measurement(
        "Chow's test of equation 8 rejects, when bids are always random amounts",
        100 * chow,
        "%",
        f"{len(results)} markets; with clusters {clustered:.0%}. Neither is used as a verdict",
    )


def run() -> Iterator[Measurement]:
    for conduct in (EQUILIBRIUM, *RESPOND_TO_NOTHING):
        yield from verdicts_on(conduct)
    yield halved(EQUILIBRIUM)
    yield halved("fixed costs")
    yield break_tests()
