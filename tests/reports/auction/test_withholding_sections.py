"""What the report says of withholding: whom it names, whom it does not, and when it cannot tell."""

import pandas as pd
import pytest
from pytest import approx

from peakload._core.messages import Message, codes_of
from peakload.datasets import example_energy
from peakload.reports import auction_report
from peakload.reports.columns.dictionary import described, undescribed
from peakload.reports.document import Figure, Table
from peakload.reports.writer.drawing import drawn
from peakload.reports.writer.latex import to_latex
from peakload.reports.writer.text_table import print_table, to_markdown
from peakload.solve import AuctionMarket

EXAMPLE = example_energy(days=8)
HOUR = "2024-01-15 18:00"
# A asks 200 for a unit that costs 30, so C sets the price at 60 in place of B at 40.
OFFERS = pd.DataFrame(
    {"auction": HOUR, "bidder": ["A", "B", "C"], "price": [200, 40, 60], "mw": 100}
)
CURVES = pd.DataFrame([{"auction": HOUR, "intercept_mw": 150, "slope_mw": 0, "price_cap": 1000}])
COSTS = pd.DataFrame({"bidder": ["A", "B", "C"], "cost": [30, 40, 60]})


@pytest.fixture(scope="module")
def example():
    contracts = pd.DataFrame({"bidder": ["Firm A"], "contract_share": 0.9})
    merge = ["Firm A", "Firm C"]
    return auction_report(**EXAMPLE, contracts=contracts, since="2025-01-10", merge=merge, draws=9)


@pytest.fixture(scope="module")
def at_cost():
    offers = AuctionMarket(**EXAMPLE).solve().offers
    offers = offers[["auction", "bidder", "unit", "mw"]].assign(price=offers["cost"].round(2))
    curves = EXAMPLE["curves"].drop(columns="observed_price")
    return auction_report(**EXAMPLE | {"offers": offers, "curves": curves}, draws=9)


def exhibit(report, name):
    return next(each for each in report.exhibits if each.name == name)


def section(report, words):
    return next(each for each in report.sections if words in each.title)


def test_one_hour_by_hand():
    report = auction_report(OFFERS, CURVES, costs=COSTS, title="Teeside <b>", draws=9)
    answer = report.headlines[2]
    assert "A offered 100 MW above its reference in the 1 auction" in answer
    assert "would have been $40.00/MWh, and buyers would have paid $3,000 less (33%)" in answer
    assert "can be lawful" in answer
    # At cost, A makes 100 MW at 30 and B 50 at 40. In fact B made 100 at 40 and C 50 at 60.
    assert report.tables["payments"]["amount"].tolist() == [5000, 1000, 1000, 2000]
    assert (report.title, report.lead.name) == ("Teeside <b>", "competitive_price")


def test_a_higher_threshold_passes_the_same_offer():
    """A is 170 above its cost, which is under three times the price of 60."""
    report = auction_report(OFFERS, CURVES, costs=COSTS, threshold=3, draws=9)
    assert "no bidder is named" in report.headlines[2]


def test_where_a_lower_price_would_raise_payments_it_points_to_price_impacts():
    """Demand of 350 - 5p pays 50 for B's 100 MW, and 40 for 150 MW with A at its cost."""
    curves = CURVES.assign(intercept_mw=350, slope_mw=5)
    answer = auction_report(OFFERS, curves, costs=COSTS, draws=9).headlines[2]
    assert "would have been $40.00/MWh. Buyers would have bought more and paid more" in answer
    assert "one bidder's own offers account for 20% of the mean price" in answer


def test_the_firm_that_withholds_is_named_and_the_largest_is_not(example):
    who = section(example, "above a reference")
    by_cost, by_history, agreement = who.findings[:3]
    assert "1 bidder is named. Firm B offered" in by_cost
    assert "1 bidder is named. Firm B offered" in by_history
    assert agreement == "Both references name Firm B."
    assert "Firm A" not in " ".join(who.findings)
    assert "Firm B's, above all at B2" in section(example, "When").findings[0]
    shown = exhibit(example, "withholding_by_bidder").display.set_index("bidder")
    assert shown.loc["Firm B", ["named_by_cost", "named_by_history"]].all()


def test_the_history_alone_finds_it():
    report = auction_report(EXAMPLE["offers"], EXAMPLE["curves"], draws=9)
    fit, pivotal, who, when = report.headlines[:4]
    assert "agrees with the published one" in fit
    assert pivotal.startswith("A bidder was pivotal")
    assert who.startswith("Against each unit's own history, 1 bidder is named. Firm B")
    assert when.startswith("Of the overpayment by history")


def test_since_compares_withholding_and_not_low_bids(example):
    periods = example.tables["withholding_by_period"].set_index(["reference", "period"])
    auctions = example.tables["withholding"].query("reference == 'cost'")
    new = auctions[auctions["auction"] >= "2025-01-10"]
    assert periods["overpayment"]["cost", "since"] == approx(new["overpayment"].sum())
    assert "By cost, the output gap averaged" in " ".join(example.headlines)
    assert "low bids" not in " ".join(example.findings)


def test_a_merger_shows_pivotal_hours_and_the_supply_index():
    """Without A and B together, C's 100 MW meet two thirds of the demand of 150."""
    report = auction_report(OFFERS, CURVES, merge=["A", "B"], auction_hours=0.5, draws=9)
    rows = report.tables["merger"]
    assert rows["bidder"].tolist() == ["A", "B", "A + B", "Any bidder", "Any bidder"]
    assert rows["pivotal_hours"].tolist() == [0, 0, 0.5, 0, 0.5]
    assert rows["mean_supply_index"].tolist() == approx([4 / 3, 4 / 3, 2 / 3, 4 / 3, 2 / 3])
    words = "pivotal in 0.5 of 0.5 hours, against none for A and none for B. Its residual supply"
    assert f"{words} index averages 0.67, against 1.33 and 1.33" in " ".join(report.headlines)


def test_where_all_offer_at_cost_no_one_is_named(at_cost):
    who = section(at_cost, "above a reference")
    assert all("no bidder is named" in finding for finding in who.findings[:2])
    assert "Firm" not in " ".join(who.findings)
    assert not section(at_cost, "When").findings
    assert [each for each in at_cost.headlines if "Firm" in each] == [at_cost.headlines[1]]
    assert "not evidence of doing so" in at_cost.headlines[1]
    for words in ("most market power", "overpaid", "would have been $0", "as the model predicts"):
        assert words not in " ".join(at_cost.findings)
    assert at_cost.tables["contract_cover"]["cover"].tolist() == approx(
        [1] * len(at_cost.tables["contract_cover"]), abs=0.01
    )


def test_with_no_reference_it_says_what_to_supply():
    report = auction_report(OFFERS, CURVES, draws=9)
    assert "cannot tell whether anyone withheld" in report.headlines[2]
    assert "these cover 1 day" in report.headlines[2]
    assert "`costs=`" in report.headlines[2]
    assert report.tables["withholding_by_bidder"].empty


def test_capacity_is_tested_if_it_has_costs():
    offers = pd.DataFrame({"auction": "2020-07", "bidder": ["A", "M"], "price": [0, 7.5]})
    offers["mw"] = [400, 500]
    curves = offers[["auction"]][:1].assign(intercept_mw=1000, slope_mw=40, price_cap=12)
    without, dear, cheap = (
        auction_report(offers.assign(cost=costs), curves, draws=9).headlines[2]
        for costs in (None, [0, 7.5], [0, 1])
    )
    assert "offers at cost can leave the same gap" in without
    assert "no bidder is named" in dear
    assert "M offered 500 MW above its reference" in cheap
    assert "would have been $2.50/kW-month" in cheap


def test_the_papers_model_is_folded_away_with_its_warnings(at_cost):
    always = {"rivals-overtake", "inelastic-demand"}
    folded = [item for each in at_cost.sections if each.folded for item in each.items]
    assert always <= codes_of(item for item in folded if isinstance(item, str))
    assert not at_cost.warnings
    tables = [item for item in folded if isinstance(item, Table)]
    assert {"bounds", "book_violations", "regressions"} <= {table.name for table in tables}
    assert all("says nothing of who withheld" in table.note for table in tables)


@pytest.mark.parametrize(
    ("name", "caveat"),
    [
        ("savings", "Do not quote these savings"),
        ("benchmark", "no estimate of what buyers overpaid"),
        ("equilibria", "take every cost as zero"),
        ("best_response_regression", "no test of conduct"),
        ("withholding_by_bidder", "can be lawful"),
    ],
)
def test_a_caveat_travels_into_latex_and_markdown(at_cost, name, caveat):
    printed = print_table(described(exhibit(at_cost, name), "auction", at_cost.units), 5)
    assert caveat in to_latex(printed, name)
    assert caveat in to_markdown(printed)


def test_every_column_is_described_and_every_warning_has_a_code(example):
    assert undescribed(example) == []
    assert example.warnings
    assert all(isinstance(warning, Message) for warning in example.warnings)


def test_the_pictures_show_the_tables_numbers(example):
    prices = drawn(example.lead).axes[0].lines
    by_cost = example.tables["withholding"].query("reference == 'cost'")
    assert prices[0].get_ydata() == approx(by_cost["price"].to_numpy())
    assert prices[1].get_ydata() == approx(by_cost["competitive_price"].to_numpy())

    offered = EXAMPLE["offers"].query("bidder == 'Firm B'").groupby("auction")["mw"].sum()
    highest_band = drawn(exhibit(example, "firm_offers")).axes[0].patches[-2]
    assert highest_band.get_data().values == approx(offered.to_numpy())

    dearest = by_cost.loc[by_cost["price"].idxmax(), "auction"]
    assert isinstance(exhibit(example, "offers_1"), Figure)
    assert drawn(exhibit(example, "offers_1")).axes[0].get_title("left") == dearest


def test_hourly_auctions_are_marked_by_their_days(example):
    axes = drawn(example.lead).axes[1]
    days = sorted(set(EXAMPLE["curves"]["auction"].str[:10]))
    assert axes.get_xticks().tolist() == [0, 48, 96, 144]
    assert [label.get_text() for label in axes.get_xticklabels()] == days[::2]


def test_a_small_sellers_contract_cover_stays_off_the_page():
    """D sells 1 MW of 150, so a cost that is a little low gives it a cover far below zero."""
    small = pd.DataFrame({"auction": HOUR, "bidder": "D", "price": [20, 65], "mw": 1})
    costs = pd.DataFrame({"bidder": ["A", "B", "C", "D"], "cost": [200, 40, 60, 55]})
    report = auction_report(pd.concat([OFFERS, small]), CURVES, costs=costs, draws=9)
    assert report.tables["contract_cover"].set_index("bidder")["cover"]["D"] < -1
    assert exhibit(report, "contract_cover").display["bidder"].tolist() == ["C"]


def test_alberta_by_cost_and_by_history(real_data):
    folder = real_data / "alberta"
    report = auction_report(
        folder / "unit_offers_2022-03.csv.gz",
        folder / "curves_2022-03.csv",
        firms=folder / "firms.csv",
        costs=folder / "costs.csv",
        covariates=folder / "fuel_prices.csv",
        draws=9,
    )
    totals = report.tables["withholding_summary"]
    assert totals["share_of_payments"].tolist() == approx([0.354, 0.21], abs=0.005)
    assert "known for 33% of the MW" in report.headlines[2]
    assert "2022-03-02 and 2022-03-03" in report.headlines[4]


def test_colombia_names_no_one_and_says_why(real_data):
    report = auction_report(real_data / "colombia", real_data / "colombia", draws=9)
    assert "12 days are scattered" in report.headlines[2]
    top = " ".join(report.headlines)
    assert not [name for name in report.tables["bidders"]["bidder"] if name in top]
