"""A quick version of the trials of verdicts that ``benchmarks/`` runs in full."""

import runpy
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.stats import binomtest

PATH = Path(__file__).parents[3] / "benchmarks" / "verdict_trials.py"
trials = SimpleNamespace(**runpy.run_path(str(PATH)))


def is_at_most_eight_percent(found):
    """A few trials cannot show the rate itself, only that they are no evidence of a higher one."""
    return binomtest(int(np.sum(found)), len(found), 0.08, alternative="greater").pvalue > 0.05


@pytest.fixture(scope="module")
def false_markets():
    conducts = trials.RESPOND_TO_NOTHING
    markets = [trials.capacity_market(seed, each) for seed in range(2) for each in conducts]
    return [trials.on_fitting_bounds(market) for market in markets]


def test_bids_that_respond_to_nothing_have_the_papers_sign_but_not_the_verdict(false_markets):
    verdicts, _, by_paper = np.transpose([trials.bound_verdicts(each) for each in false_markets])
    assert is_at_most_eight_percent(verdicts)
    assert by_paper.mean() > 0.6


def test_constant_conduct_has_no_break(false_markets):
    breaks = [trials.breaks_found(each, "2007-02")[0] for each in false_markets]
    assert is_at_most_eight_percent(breaks)


def test_the_equilibrium_is_confirmed_and_halved_bids_are_a_break():
    markets = [trials.capacity_market(seed, trials.EQUILIBRIUM) for seed in range(7)]
    assert np.mean([trials.bound_verdicts(market.solve())[0] for market in markets]) >= 0.7
    for market in markets[:3]:
        halved = trials.with_low_bids_halved(market, "2007-02").solve()
        assert trials.breaks_found(halved, "2007-02")[0]


def test_persistent_bidders_need_clusters_by_bidder():
    by_block = [trials.treatment_found(seed, cluster="block") for seed in range(10)]
    assert not is_at_most_eight_percent(by_block)
    assert is_at_most_eight_percent([trials.treatment_found(seed) for seed in range(40)])
    assert trials.treatment_found(0, effect=2)


def test_a_weak_instrument_keeps_the_bootstraps_size():
    found = [trials.instrumented_found(seed, strength=0.1)[0] for seed in range(30)]
    assert is_at_most_eight_percent(found)
    assert trials.instrumented_found(0, strength=1, effect=1.5)[0]
