"""What the auction report finds, and what it leaves off the page, in each kind of market."""

import pandas as pd
import pytest
from pytest import approx

from peakload.datasets import example_spot
from peakload.errors import ParameterError
from peakload.reports import auction_report
from peakload.reports.columns.dictionary import undescribed
from peakload.reports.document import Figure

CURVE = {"intercept_mw": 1000, "slope_mw": 40, "price_cap": 12}
WITHHELD = [("A", 0, 400), ("M", 7.5, 500)]
ALL_AT_ZERO = [("A", 0, 400), ("M", 0, 500)]
OF_THE_PAPER = {"violations", "conditions", "savings", "equilibria", "floor_summary", "floor_sweep"}
OF_THE_PAPER |= {"no_withholding", "optimal_prices", "regressions_paper", "best_responses"}


def tables(steps, label="2020-07", **curve):
    columns = ["bidder", "price", "mw", "cost"][: len(steps[0])]
    offers = pd.DataFrame(steps, columns=columns).assign(auction=label)
    return offers, pd.DataFrame([{"auction": label, **CURVE, **curve}])


def on_page(report):
    items = [report.lead, *(i for each in report.sections if not each.folded for i in each.items)]
    exhibits = [each for each in items if not isinstance(each, str)]
    return {each.name for each in exhibits if isinstance(each, Figure) or each.on_page}


def folded_text(report):
    items = [item for section in report.sections if section.folded for item in section.items]
    return " ".join(item for item in items if isinstance(item, str))


def headlines(report):
    return " ".join(report.headlines)


def test_a_month_that_demand_cleared_says_who_could_have_raised_the_price():
    report = auction_report(*tables(ALL_AT_ZERO), draws=9)
    # M would sell 300 MW at 7.50, so load would pay 7.50 x 700 in place of 2.50 x 900.
    assert "M would have gained by raising the price in this auction" in headlines(report)
    assert "from $2.50 to $7.50/kW-month" in headlines(report)
    assert "cost load $3.00 million" in headlines(report)
    assert report.tables["price_rises"]["best_price"].tolist() == [6.25, 7.5]
    assert "No bid has a bound: no offer set a price" in " ".join(report.findings)


def test_an_offer_at_the_reference_price_does_not_hide_who_could_have_raised_it():
    report = auction_report(*tables([("A", 0, 400), ("M", 2.5, 500)]), draws=9)
    assert report.tables["auctions"]["price_set_by"][0] == "offer"
    assert "from $2.50 to $7.50/kW-month" in headlines(report)


@pytest.mark.parametrize(
    ("steps", "options", "price", "words"),
    [
        (WITHHELD, {"mitigate": True}, 2.5, "from $7.50 to $2.50/kW-month, and save"),
        (WITHHELD, {"mitigation_mw": 501}, 7.5, "covers no one"),
        (ALL_AT_ZERO, {"mitigate": True}, 2.5, "largest bidder that would have cost load $3.00"),
    ],
)
def test_mitigation(steps, options, price, words):
    report = auction_report(*tables(steps), **options, draws=9)
    assert report.tables["auctions"]["mitigated_price"][0] == price
    assert words in headlines(report)
    assert undescribed(report) == []


def test_the_threshold_is_the_localitys():
    report = auction_report(*tables(WITHHELD, locality="G-J"), mitigate=True, draws=9)
    assert "no pivotal bidder offered 650 MW" in headlines(report)
    report = auction_report(*tables(WITHHELD, locality="LI"), mitigate=True, draws=9)
    assert "no mitigation in LI" in " ".join(report.warnings)


def test_energy_offers_are_mitigated_only_to_their_costs():
    hour = "2022-03-01 HE07"
    with pytest.raises(ParameterError, match="Give every offer a cost"):
        auction_report(*tables(WITHHELD, hour), mitigate=True)
    with_costs = tables([("A", 0, 400, 0), ("M", 7.5, 500, 4)], hour)
    report = auction_report(*with_costs, mitigate=True, draws=9)
    assert report.tables["auctions"]["mitigated_price"][0] == 4


def test_the_enclosing_price_holds_in_every_counterfactual():
    offers, curves = tables(WITHHELD, min_price=4, net_cone=2)
    report = auction_report(
        offers,
        curves,
        price_cap=1,
        other_curves=curves.drop(columns="min_price").assign(intercept_mw=300),
        mitigate=True,
        draws=9,
    )
    assert report.tables["counterfactuals"]["price_counterfactual"].tolist() == [4, 4, 4]
    assert report.tables["equilibria"]["price"].min() == 4
    assert report.tables["floors"]["price"].min() >= 4


def test_a_merger_is_compared_equilibrium_to_equilibrium():
    steps = [("A", 0, 300), ("B", 0, 300), ("M", 5, 350)]
    report = auction_report(*tables(steps), merge=["A", "B"], draws=9)
    assert "stays at $5.00/kW-month if no bidder responds" in headlines(report)
    assert "average $5.00 to $8.12, against $4.38 to $5.00 before" in headlines(report)
    found = report.tables["equilibria"].groupby("scenario")["price"].agg(list).to_dict()
    assert found == {"observed": [4.375, 4.375, 5], "If A and B merge": [5, 8.125]}


def test_an_energy_market_shows_nothing_that_takes_the_papers_premises():
    steps = [("A", 0, 400), ("B", 7, 50), ("M", 7.5, 500), ("Peaker", 8, 400)]
    hour = tables(steps, "2022-03-01 HE07", slope_mw=0, intercept_mw=800, net_cone=10)
    report = auction_report(*hour, price_cap=10, draws=9)
    assert not on_page(report) & OF_THE_PAPER
    assert {"violations", "savings", "equilibria", "floors"} <= set(report.tables)
    shown = {each.name: each for each in report.exhibits if not isinstance(each, Figure)}
    assert not {"optimal_price", "no_withholding_price"} & set(shown["auctions"].display)
    measures = " ".join(shown["counterfactual_summary"].display["measure"])
    assert "equilibrium" not in measures and "optimal" not in measures


def test_one_inelastic_auction_keeps_the_savings_off_the_page():
    months = tables(WITHHELD), tables(WITHHELD, "2020-08", slope_mw=0, intercept_mw=800)
    report = auction_report(*map(pd.concat, zip(*months, strict=True)), draws=9)
    assert "savings" not in on_page(report)
    assert "Demand is inelastic in 1 of 2" in " ".join(report.warnings)


def test_todays_new_york_from_its_results_alone():
    example = example_spot(months=12)
    report = auction_report(example["offers"], example["results"], draws=9)
    auctions = report.tables["auctions"]
    assert set(auctions["price_set_by"]) == {"offer", "demand", "enclosing"}
    assert auctions["price"].tolist() == approx(example["curves"]["observed_price"], abs=0.01)
    assert "rules changed in May 2008" in report.warnings[0]


@pytest.mark.parametrize(
    ("market", "violated", "book_violated"), [("alberta", 0, 0.125), ("colombia", 0.002, 0.126)]
)
def test_real_offers(real_data, market, violated, book_violated):
    report = auction_report(real_data / market, real_data / market, draws=9)
    rates = report.tables["bounds"][["violated", "book_violated"]].mean()
    assert rates.tolist() == approx([violated, book_violated], abs=0.001)
    assert f"{book_violated:.1%}" in folded_text(report)
    assert "describes this market poorly" in folded_text(report)
    assert not on_page(report) & OF_THE_PAPER
    auctions = report.tables["auctions"]
    assert auctions["payment"].tolist() == approx(auctions["price"] * auctions["cleared_mw"])


def test_a_price_rise_is_found_in_any_unit_of_price():
    """Against D = 1000 - 40 p and a rival's 400 MW, M does best at 7.5: here, in thousands."""
    market = tables(ALL_AT_ZERO, slope_mw=40_000, price_cap=0.012)
    rises = auction_report(*market, draws=9).tables["price_rises"]
    assert rises["best_price"].tolist() == approx([0.00625, 0.0075])
