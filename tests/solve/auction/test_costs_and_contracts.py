"""Units, firms, costs and contracts as tables."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from peakload._core.messages import codes_of
from peakload._core.rows import RowError
from peakload.errors import InputError, ParameterError
from peakload.estimate import estimate_markups
from peakload.solve import AuctionMarket

LABELS = ["2024-01-31 HE18", "2024-02-01 HE18", "2024-02-02 HE18"]
STEPS = [("A", "A1", 20, 100), ("A", "A2", 50, 100), ("B", "B1", 30, 100), ("C", "", 45, 100)]
GAS = pd.DataFrame({"auction": ["2024-01", "2024-02", "2024-02-02"], "gas": [2, 3, 10]})


def market(**tables):
    rows = [(label, *step) for label in LABELS for step in STEPS]
    offers = pd.DataFrame(rows, columns=["auction", "bidder", "unit", "price", "mw"])
    curves = pd.DataFrame({"auction": LABELS, "intercept_mw": 350, "slope_mw": 2, "price_cap": 99})
    return AuctionMarket(offers=offers, curves=curves, **tables)


def costs_by_unit(result):
    return result.offers.fillna({"cost": -1}).groupby("unit")["cost"].apply(list).to_dict()


def test_offers_keep_their_unit_and_the_bidder_stands_for_a_blank():
    offers = market(firms={"A": "F", "C": "F"}).solve().offers.head(4)
    assert offers[["bidder", "offered_by", "unit", "cleared_mw"]].to_numpy().tolist() == [
        ["F", "A", "A1", 100],
        ["F", "A", "A2", 0],
        ["B", "B", "B1", 100],
        ["F", "C", "C", 60],
    ]


def test_firms_may_be_a_series_or_a_table():
    table = pd.DataFrame({"bidder": ["A", "B"], "firm": "F"})
    for firms in (table, table.set_index("bidder"), table.set_index("bidder")["firm"]):
        assert market(firms=firms).firms == {"A": "F", "B": "F"}
    with pytest.raises(InputError, match="firms is a list"):
        market(firms=["A", "B"])
    with pytest.raises(RowError, match=r"row 2.*belongs to both"):
        market(firms=pd.DataFrame({"bidder": "A", "firm": ["F", "G"]}))


def test_a_heat_rate_takes_the_fuel_price_of_the_shortest_period():
    costs = {"unit": ["A1", "B1"], "heat_rate": [7, None], "fuel": ["gas", ""], "variable_cost": 4}
    found = costs_by_unit(market(costs=pd.DataFrame(costs), covariates=GAS).solve())
    assert found == {"A1": [18, 25, 74], "A2": [-1] * 3, "B1": [4] * 3, "C": [-1] * 3}


def test_the_most_specific_cost_serves_even_after_a_merger():
    rows = [
        (None, "F", "2024", 1),
        (None, "A", None, 2),
        ("A2", None, None, 3),
        ("A2", None, "2024-02", 4),
        ("Z9", None, None, 5),
    ]
    costs = pd.DataFrame(rows, columns=["unit", "bidder", "auction", "cost"])
    owned = market(costs=costs, firms={"A": "F", "B": "F"})
    for result in (owned.solve(), owned.merged(["F", "C"]).solve()):
        found = costs_by_unit(result)
        assert found == {"A1": [2] * 3, "A2": [3, 4, 4], "B1": [1] * 3, "C": [-1] * 3}
        warnings = {each.code: each for each in result.warnings}
        assert warnings["costs-unmatched"].endswith("1 of 5. The first is for unit 'Z9'.")
        assert warnings["offers-without-cost"].endswith(": 3.")


def test_a_series_gives_costs_by_unit_or_by_bidder():
    assert costs_by_unit(market(costs=pd.Series({"A1": 5})).solve())["A2"] == [-1] * 3
    assert costs_by_unit(market(costs=pd.Series({"A": 5})).solve())["A2"] == [5] * 3


BURNS = {"unit": ["A1", "B1"], "heat_rate": 7, "fuel": "gas"}


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"costs": BURNS}, "costs, row 1: the fuel 'gas' has no price"),
        ({"costs": BURNS | {"fuel": ["gas", "oil"]}, "covariates": GAS}, "row 2.*'oil' has no pr"),
        ({"costs": BURNS, "covariates": GAS[1:]}, "no price for auction '2024-01-31 HE18'"),
        ({"costs": BURNS, "covariates": GAS.assign(gas="n/a")}, "covariates, row 1: gas of"),
        ({"costs": BURNS, "covariates": GAS.assign(auction="2024")}, "covariates, row 2.*second"),
        ({"costs": BURNS | {"heat_rate": [7, -7]}}, "row 2: heat_rate of 'B1' is -7"),
        ({"costs": BURNS | {"fuel": None}}, "a heat rate but no fuel"),
        ({"costs": BURNS | {"cost": 5}}, "'A1' has two costs"),
        ({"costs": {"unit": "A1", "cost": [5, 6]}}, "row 2.*a second cost for unit 'A1'"),
        ({"costs": {"unit": ["a 1"], "cost": 5}}, "no row of the costs matches.*unit 'A1'"),
        ({"costs": {"plant": ["A1"], "cost": 5}}, "no column 'unit' or 'bidder'"),
        ({"contracts": {"bidder": ["A"], "contract_share": 1.2}}, "row 1.*is 1.2.*at most 1"),
        ({"contracts": {"bidder": ["A"], "contract_mw": -1}}, "contract_mw of 'A' is -1"),
        ({"contracts": {"bidder": ["A"], "contract_mw": 5, "contract_share": 1}}, "needs either"),
        ({"contracts": {"bidder": "A", "contract_mw": [5, 6]}}, "a second contract"),
        ({"contracts": {"bidder": ["Z"], "contract_mw": 5}}, "no row of the contracts matches"),
    ],
)
def test_a_faulty_table_gets_one_clear_error(tables, message):
    with pytest.raises(InputError, match=message):
        market(**{name: pd.DataFrame(table) for name, table in tables.items()}).solve()


def test_what_is_no_table_or_has_no_use_is_refused():
    with pytest.raises(InputError, match="costs is a str"):
        market(costs="costs.csv")
    with pytest.raises(ParameterError, match="no costs that use them"):
        market(covariates=GAS)


def test_a_firm_holds_the_contracts_of_its_bidders():
    rows = [("A", None, 30, None), ("A", "2024-02-02", 70, None), ("B", None, None, 0.5)]
    contracts = pd.DataFrame(rows, columns=["bidder", "auction", "contract_mw", "contract_share"])
    result = market(contracts=contracts, firms={"A": "F", "B": "F"}).solve()
    assert result.best_responses["contract_mw"].tolist() == [0, 80, 0, 80, 0, 120]
    assert "bidders-without-contracts" in codes_of(result.warnings)

    # F sells 200 MW. C has no row, so the share that is given stands for it.
    _, last = result.split(LABELS[-1])
    markups = estimate_markups(last, contract_share=0.25, draws=19).markups
    assert (markups["markup"] * markups["residual_slope"]).tolist() == approx([45, 80])


def test_a_table_of_equal_shares_is_the_same_as_that_share():
    contracts = pd.Series(0.6, list("ABC"), name="contract_share")
    given = estimate_markups(market(contracts=contracts).solve(), draws=19)
    assumed = estimate_markups(market().solve(), contract_share=0.6, draws=19)
    pd.testing.assert_frame_equal(given.markups, assumed.markups)
    pd.testing.assert_frame_equal(given.benchmark, assumed.benchmark)
    assert given.cases["contracts"][0] == "as given"


@pytest.mark.parametrize(("contract_mw", "best_price"), [(0, 15), (200, 12.5), (800, 5)])
def test_contracts_lower_a_monopolists_best_price(one_auction, contract_mw, best_price):
    # It maximises (p - 5)(1000 - 40 p) - c p, so p = 15 - c / 80.
    alone = one_auction([("M", 10, 900, 5)], price_cap=20)
    contracts = pd.DataFrame({"bidder": ["M"], "contract_mw": contract_mw})
    row = replace(alone, contracts=contracts).solve().best_responses.iloc[0]
    assert row["best_price"] == approx(best_price)
    assert row["profit"] == 5 * 600


@pytest.mark.parametrize(("offer", "cover"), [(5, 1), (10, 2 / 3), (15, 0), (20, -2)])
def test_the_cover_makes_a_monopolists_offer_its_best(one_auction, offer, cover):
    found = estimate_markups(one_auction([("M", offer, 900, 5)], price_cap=20).solve())
    assert found.cover["cover"].tolist() == approx([cover])


def test_without_costs_there_is_no_cover(one_auction):
    assert estimate_markups(one_auction().solve()).cover.empty


def test_best_responses_with_contracts_against_a_search(any_market):
    contracts = pd.DataFrame({"bidder": list("ABCDE"), "contract_mw": [20, 60, 100, 150, 400]})
    result = replace(any_market, contracts=contracts).solve()
    found = result.best_responses.set_index(["auction", "bidder"]).to_dict("index")
    cleared = result.auctions.set_index("auction")["price"]
    by_auction = any_market.offers.groupby("auction")
    for curve in any_market.curves.itertuples():
        offers = by_auction.get_group(curve.auction)
        if cleared[curve.auction] > np.fmin(curve.price_cap, curve.max_price):
            continue
        for bidder in offers["bidder"].unique():
            row = found[curve.auction, bidder]
            price, payoff = payoffs(offers, bidder, curve, row["contract_mw"])
            best = payoff.max() + row["contract_mw"] * cleared[curve.auction]
            assert row["best_profit"] == approx(best, abs=0.01)
            assert row["best_profit"] >= row["profit"] - 1e-6
            if row["best_profit"] > 0:
                assert np.abs(price[payoff > payoff.max() - 0.01] - row["best_price"]).min() < 0.02


def payoffs(offers, bidder, curve, contract_mw):
    """Try each price on a grid, selling the least, the most, or up to the end of a cost step."""
    is_own = (offers["bidder"] == bidder).to_numpy()
    offer, mw, cost = offers[["price", "mw", "cost"]].to_numpy().T
    cap = np.fmin(curve.price_cap, curve.max_price)
    lowest = min(offer.min(), 0) if np.isnan(curve.min_price) else curve.min_price
    price = np.arange(round(lowest * 240), cap * 240 + 1) / 240
    demand = curve.intercept_mw - curve.committed_mw - curve.slope_mw * price
    most = demand - (offer[~is_own] < price[:, None]) @ mw[~is_own]
    least = demand - (offer[~is_own] <= price[:, None]) @ mw[~is_own]
    most = np.where(price == curve.min_price, np.inf, most).clip(max=mw[is_own].sum())
    least = np.where(price == cap, 0, least).clip(min=0)
    order = np.argsort(cost[is_own])
    ends = np.append(0, mw[is_own][order].cumsum())
    spent = np.append(0, (mw * cost)[is_own][order].cumsum())
    sold = np.clip(ends[:, None], least, most)
    payoff = (price * (sold - contract_mw) - np.interp(sold, ends, spent)).max(axis=0)
    return price, np.where(least <= most + 1e-9, payoff, -np.inf)
