"""The sections on low bids, on the user's formulas and on new auctions."""

from dataclasses import replace

import pytest

from peakload.datasets import example_auction
from peakload.errors import ParameterError
from peakload.reports.auction.bid_analysis import analyse_bids, analyse_periods
from peakload.reports.auction.new_auctions import new_auctions_section
from peakload.reports.auction.own_regressions import own_regressions_section
from peakload.reports.auction.regressions import SIGNS_BY_CHANCE, regressions_section
from peakload.reports.columns.dictionary import undescribed
from peakload.reports.document import Report
from peakload.solve import AuctionMarket

FORMULAS = [
    "clearing_price ~ hhi",
    "ln_bid ~ 1 | bidder | ln_profit ~ winter",
    "ln_bid ~ i(year, mw > 10, ref=2005) | bidder + auction",
]
NOT_GIVEN = dict.fromkeys(["covariates", "subset", "weights", "cluster", "withholding", "block"])


@pytest.fixture(scope="module")
def result():
    return AuctionMarket(**example_auction()).solve()


@pytest.fixture(scope="module")
def bids(result):
    settings = {"log_shift": 2, "bandwidth": 0.1, "contract_share": 0, "draws": 9, "seed": 0}
    return analyse_bids(result, formulas=FORMULAS, **NOT_GIVEN, **settings)


def new_auctions(result, since):
    found = analyse_periods(result, since=since, block=None, log_shift=2, seed=0)
    return new_auctions_section(result, found)


@pytest.fixture(scope="module")
def report(result, bids):
    sections = [
        own_regressions_section(bids, {"custom-1": "Prices", "hhi": "Concentration"}),
        regressions_section(result, bids),
        regressions_section(result, replace(bids, book=bids.paper)),
        new_auctions(result, "2007-02"),
    ]
    return Report(title="Bids", findings=[], sections=sections, command="auction")


def exhibit(report, name):
    return next(each for each in report.exhibits if each.name == name)


def test_every_column_is_described(report):
    assert {"event_study", "book_placebo", "conduct_test"} <= set(report.tables)
    assert undescribed(report) == []


def test_only_bound_response_gives_the_verdict(result, bids, report):
    def finding(result, **changes):
        return regressions_section(result, replace(bids, **changes)).findings[0]

    assert finding(result, follow=True).startswith("Low bids follow their bound")
    assert finding(result, follow=False).startswith("There is no clear evidence")
    assert "follow their bound" not in finding(result, follow=None)
    energy = replace(result, unit=replace(result.unit, per="MWh"))
    assert "follow their bound" not in finding(energy, follow=True)
    assert SIGNS_BY_CHANCE in exhibit(report, "regressions_paper").note


def test_the_users_table_names_each_sample_and_counts_what_it_left_out(result, report):
    table = exhibit(report, "regressions_custom")
    rows = table.display.set_index("Term")
    assert rows.columns[0] == "(1) Prices"
    assert rows.loc["Sample"].tolist() == ["auctions", "low bids", "low bids"]
    assert float(rows.loc["Concentration"].iloc[0]) == pytest.approx(
        table.frame["estimate"][1], rel=0.005
    )
    assert f"{len(result.bids) - len(result.bounds)} offers other than low bids" in table.note
    assert "12 whole auctions" in table.note
    assert "The first-stage F is" in report.findings[1]


def test_an_event_study_is_drawn_with_its_reference_at_zero(report):
    axes = report.figures["event_study"].axes[0]
    labels = [label.get_text() for label in axes.get_xticklabels()]
    estimates = report.tables["event_study"].set_index("period")["estimate"]
    assert labels == estimates.index.tolist()
    assert axes.lines[2].get_ydata() == pytest.approx(estimates.to_numpy(), nan_ok=True)
    assert estimates["2005"] == 0


def test_a_label_for_nothing_is_refused(bids):
    with pytest.raises(ParameterError, match="custom-3"):
        own_regressions_section(bids, {"custom-4": "Pooled"})


def test_a_year_against_a_year_is_no_test(result):
    labels = result.bounds["auction"].unique()[-24:]
    finding = new_auctions(result.only(labels), labels[12]).findings[0]
    assert "There is no test for a break" in finding
    assert "no break" not in finding
