from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure as Canvas

from peakload.reports.document import Figure, Report
from peakload.reports.games import metering_formulas as printed
from peakload.reports.games.claims import Trial
from peakload.reports.games.replication import replicate
from peakload.solve.games.wholesale import Wholesale, retail_price


@pytest.fixture(scope="module")
def study():
    return replicate()


@pytest.fixture(scope="module")
def report(study):
    return Report(title=study.title, findings=study.findings, sections=study.sections)


@pytest.fixture(scope="module")
def market():
    random = np.random.default_rng(5)
    small, large = np.sort(random.uniform(0.05, 1.4, (2, 20_000)) ** 2, axis=0)
    share, retail, shock = random.uniform(0.01, 0.99, (3, 20_000))
    return Wholesale(
        small_capacity=small,
        large_capacity=large,
        rtp_share=share,
        retail_price=2 * retail**2,
        shock=shock,
    )


def test_searching_the_games_finds_the_papers_constants(study):
    root = 13**0.5
    exact = [((19 + 13 * root) / 54) ** 0.5, (1 + root) / 6, (7 + root) / 6, (19 + 13 * root) / 108]
    exact += [1, 2, 13 / 24, 13 / 24]
    assert [cell.computed for cell in study.cells] == pytest.approx(exact, abs=1e-6)


def test_the_claims_that_fail_are_those_in_the_errata(report):
    failed = {
        name: table.loc[table["verdict"] == "fails"].set_index("source")["where"]
        for name, table in report.tables.items()
    }
    assert list(failed["duopoly_claims"].index) == [
        "Equation 17",
        "Equation 19",
        "Section 4.2, price cap",
        "Section 4.2, volatility",
    ]
    assert list(failed["metering_claims"].index) == [
        "Proposition 1, case v",
        *(f"Equation {number}" for number in (26, 31, 33, 34)),
        "Proposition 2, regions",
        "Section 4.1, full metering",
        "Sections 4.2 and 4.3, moving prices",
    ]
    assert all(where.str.contains(". Example: ", regex=False).all() for where in failed.values())


def test_every_figure_draws_with_labelled_axes(report):
    figures = [each for each in report.exhibits if isinstance(each, Figure)]
    assert len(figures) == 5
    for figure in figures:
        canvas = Canvas()
        figure.draw(canvas)
        assert all(axes.has_data() and axes.get_xlabel() for axes in canvas.axes)


def test_a_verdict_counts_only_the_markets_that_the_claim_is_about():
    trial, holds = Trial({"size": [1.0, 2.0, 3.0]}), [False, True, False]
    failed = trial.judge("1", "", holds, among=[False, True, True], why="Big.")
    assert (failed.markets, failed.failures, failed.where) == (2, 1, "Big. Example: size 3.")
    assert trial.judge("1", "", holds, among=[False, True, False], why="Big.").where == ""
    with pytest.raises(ValueError, match="no market"):
        trial.judge("1", "", holds, among=False)


def test_the_corrected_equations_26_31_and_33_hold(market):
    small, large, coverage = market.small_capacity, market.large_capacity, printed.coverage(market)
    extra = (1.5 - market.rtp_share + market.shock - market.retail_price) ** 2 / 2
    part = coverage == "part"
    assert np.allclose(
        (printed.partly_covered_demand(market) - extra)[part], market.demand(0)[part]
    )
    bid = printed.high_bid(market)
    short = market.demand(bid) > market.capacity
    by_small = printed.covered_shortage(replace(market, large_capacity=small))
    by_small -= np.where(bid == market.retail_price, 1, 2) * (large - small)
    doubled = 2 * printed.uncovered_shortage(market) + 2 * large
    for covered, threshold in (("all", by_small), ("none", doubled)):
        among = (coverage == covered) & (large < market.demand(0))
        assert among.sum() > 500
        assert (short == (small < threshold))[among].all()


def test_the_corrected_last_line_of_equation_34_holds(market):
    small, large, share = market.small_capacity, market.large_capacity, market.rtp_share
    r, e, most = market.retail_price, market.shock, market.demand(0)
    k2, root = 1 + e - (1 + share) * r, np.sqrt(abs(2 * large * (most - large)))
    at_retail = 1 + e - r - large * (most - large) / (2 * share * r)
    below = np.where(most - root >= k2, most - root, at_retail)
    threshold = np.maximum(market.metered.demand(0) - root, below)
    among = (printed.coverage(market) == "all") & (large < most) & market.has_spare
    among &= market.covers_retail
    two = market.case == "iv"
    assert (two == (small >= threshold))[among & (large >= k2)].all()
    as_printed = two == (small >= printed.covered_second_equilibrium(market))
    assert as_printed[among & (large < k2)].all()
    assert not as_printed[among & (large >= k2)].all()


def test_proposition_2s_regions_fail_only_beyond_the_bound_in_the_errata(market):
    price = retail_price(market.small_capacity, market.large_capacity, market.rtp_share)
    prices, applies = printed.retail_prices(market)
    right = (np.isclose(prices, price) & applies).any(axis=0)
    assert right[market.large_capacity <= 1.5 * market.rtp_share].all()
    assert not right.all()
