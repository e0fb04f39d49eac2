"""The test on real offers. Firms are known here only by their rank."""

import pandas as pd
import pytest
from pytest import approx

from peakload.clean import read_offers
from peakload.estimate import estimate_withholding
from peakload.solve import AuctionMarket


@pytest.fixture(scope="module")
def alberta(real_data):
    files = {
        "offers": "unit_offers_2022-03.csv.gz",
        "curves": "curves_2022-03.csv",
        "firms": "firms.csv",
        "costs": "costs.csv",
        "covariates": "fuel_prices.csv",
    }
    tables = {name: pd.read_csv(real_data / "alberta" / file) for name, file in files.items()}
    return AuctionMarket(**tables).solve()


@pytest.mark.parametrize(
    ("threshold", "price", "share", "leading"),
    [(0, 49.22, 39.0, [29.5, 28.0, 14.4, 14.2]), (0.5, 52.16, 35.4, [24.6, 23.7, 13.5, 12.4])],
)
def test_alberta_by_cost_agrees_with_a_separate_calculation(
    alberta, threshold, price, share, leading
):
    found = estimate_withholding(alberta, threshold=threshold)
    by_cost = found.references.iloc[0]
    assert by_cost["competitive_price"] == approx(price, abs=0.005)
    assert 100 * by_cost["share_of_payments"] == approx(share, abs=0.05)
    assert (100 * found.bidders["share_of_payments"][:4]).tolist() == approx(leading, abs=0.05)


def test_alberta_by_history_finds_the_same_two_firms(alberta):
    found = estimate_withholding(alberta)
    by_cost, by_history = (rows.head(2) for _, rows in found.bidders.groupby("reference"))
    assert set(by_history["bidder"]) == set(by_cost["bidder"])
    assert by_history["share_of_payments"].tolist() == approx([0.18, 0.14], abs=0.01)
    assert found.references["share_of_payments"][1] == approx(0.21, abs=0.01)
    assert found.by_day["share_of_overpayment"][1:3].sum() == approx(0.57, abs=0.005)


def test_new_zealand_has_costs_for_its_thermal_units_and_no_history(real_data):
    offers = read_offers(real_data / "nz" / "layouts" / "20220105_Offers.parquet").table
    demand = 0.7 * offers.groupby("auction")["mw"].sum()  # an assumption: the offers have none
    curves = demand.reset_index(name="intercept_mw").assign(slope_mw=0, price_cap=1e6)
    costs = pd.read_csv(real_data / "nz" / "thermal_costs_2022-01.csv")
    found = estimate_withholding(AuctionMarket(offers=offers, curves=curves).solve(), costs=costs)
    assert set(found.units.query("share_with_reference == 1")["unit"]) == set(costs["unit"])
    assert found.absent["history"].code == "history-too-short"


def test_colombia_names_no_one_and_says_why(real_data):
    offers = pd.read_csv(real_data / "colombia" / "offers.csv.gz")
    curves = pd.read_csv(real_data / "colombia" / "curves.csv")
    found = estimate_withholding(AuctionMarket(offers=offers, curves=curves).solve())
    assert found.bidders.empty
    assert [why.code for why in found.absent.values()] == ["no-costs", "history-scattered"]
