"""What the section on markups says and shows."""

import pandas as pd
import pytest

from peakload.estimate.auction.markup_sample import markup_sample
from peakload.estimate.auction.markups import estimate_markups
from peakload.reports.auction.markups import markups_section
from peakload.reports.auction.reading import read_market
from peakload.reports.document import Table
from peakload.solve import AuctionMarket


def section_of(offers, demand):
    offers = pd.DataFrame(offers, columns=["bidder", "price", "mw"]).assign(auction="2024-03-01 H1")
    curves = offers[["auction"]][:1].assign(intercept_mw=demand, slope_mw=0, price_cap=100)
    result = AuctionMarket(offers=offers, curves=curves).solve()
    return markups_section(result, estimate_markups(result))


def test_the_finding_is_an_incentive_with_its_range():
    """Each has 100 MW at the price of 50, so a markup is sales x h x 2.507 / 100 for h to 10."""
    offers = [("Big", 1, 200), ("Big", 50, 100), ("Small", 1, 50), ("Small", 50, 100)]
    (finding,) = section_of(offers, 350).findings
    assert "Big ($15.67 to $62.67) and Small ($6.27 to $25.07)" in finding
    assert finding.endswith("does not show that anyone did.")


def test_the_case_in_which_offers_near_zero_are_contracted_leads():
    """Big's 200 MW at zero are then contracted, which leaves it 50 MW against Small's 100."""
    offers = [("Big", 0, 200), ("Big", 50, 100), ("Small", 1, 50), ("Small", 50, 100)]
    finding = section_of(offers, 350).findings[0]
    assert finding.startswith("If offers near zero are under contract")
    assert "highest for Small ($6.27 to $25.07) and Big ($3.13 to $12.53)" in finding
    assert "With no contracts it was highest for Big, at $31.33/MWh" in finding


@pytest.mark.parametrize(
    ("offers", "cause"),
    [([("A", 30, 100)], "no rival offered"), ([("A", 0, 60), ("B", 0, 60)], "price is zero")],
)
def test_where_every_markup_is_blank_the_cause_is_given_and_nothing_is_shown(offers, cause):
    section = section_of(offers, 80)
    (finding,) = section.findings
    assert cause in finding
    assert all(isinstance(item, Table) and not item.on_page for item in section.items)


def test_in_alberta_contracts_decide_the_size_of_markups_but_not_the_leader(real_data):
    folder = real_data / "alberta"
    market, _ = read_market(folder / "offers_2022-03.csv.gz", folder / "curves_2022-03.csv")
    found = estimate_markups(market.solve(), draws=1)
    medians = found.cases["median_markup"]
    assert medians[:3].tolist() == pytest.approx([30, 25, 34], abs=0.5)
    assert medians[3:].max() < 2
    assert found.bidders["cases_highest"][0] == 6


def test_colombias_largest_bidders_have_the_markups_of_an_earlier_calculation(real_data):
    folder = real_data / "colombia"
    market, _ = read_market(folder / "offers.csv.gz", folder / "curves.csv")
    result, largest = market.solve(), market.offers.groupby("bidder")["mw"].sum().nlargest(5)
    for bandwidth, expected in ((0.05, 10), (0.1, 15), (0.2, 24)):
        sample = markup_sample(result, bandwidth=bandwidth)
        median = sample.loc[sample["bidder"].isin(largest.index), "markup"].median()
        assert median == pytest.approx(expected, abs=0.5)


def test_negative_implied_costs_are_pointed_out():
    """Each sells 950 MW at 50, and the slope is at most 16, so the markup is 59 or more."""
    offers = [(bidder, *step) for bidder in "AB" for step in ((0.01, 900), (50, 100))]
    assert "100% of the largest sellers' implied costs" in section_of(offers, 1900).findings[1]
    offers = [(bidder, *step) for bidder in "AB" for step in ((0.01, 90), (50, 100))]
    assert len(section_of(offers, 280).findings) == 1
