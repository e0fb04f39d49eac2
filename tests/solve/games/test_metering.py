from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from peakload.errors import ParameterError
from peakload.solve.games.metering import MeteringMarket

REGIONS = [
    (1.2, 1.5, "zero", 0),
    (0.8, 1.2, "intermediate", 2 * 0.2 / 3.6),
    (0.05, 1.8, "high", 2.3 - (27 - 2.8 * 5.3 + 0.4) ** 0.5 / 2),
    (0.28, 0.3, "scarce", 0.42),
    (0.1, 0.15, "scarce-high", 1.5 - 0.5**0.5),
]


def market(small, large, share=0.8):
    return MeteringMarket(small_capacity=small, large_capacity=large, rtp_share=share)


@pytest.mark.parametrize(("small", "large", "region", "price"), REGIONS)
def test_each_region_has_the_retail_price_of_proposition_2(small, large, region, price):
    outcome = market(small, large).solve().outcomes.iloc[0]
    assert (outcome["region"], outcome["retail_price"]) == (region, pytest.approx(price))


@pytest.mark.parametrize(("small", "large"), [row[:2] for row in REGIONS])
@pytest.mark.parametrize("share", [0, 0.3, 0.8])
def test_expectations_agree_with_adding_up_consumers_one_by_one(small, large, share):
    result = market(small, large, share).solve(shocks=1001)
    outcome, table = result.outcomes.iloc[0], result.wholesale
    kinds = 1.5 - (np.arange(1000) + 0.5) / 1000
    shock, price = table.index.to_numpy()[:, None], table[["price"]].to_numpy()
    metered = kinds > 1.5 - share
    paid = np.where(metered, price, outcome["retail_price"])
    bought = np.maximum(kinds + shock - paid, 0) * (price <= paid)
    bought *= bought.cumsum(axis=1) / 1000 <= small + large + 1e-3
    surplus = kinds * (bought - shock) - (bought - shock) ** 2 / 2 - paid * bought
    sums = {"metered_surplus": surplus * metered, "retail_surplus": surplus * ~metered}
    for name, values in (sums | {"profit": price * bought}).items():
        assert outcome[name] == pytest.approx(values.mean(), abs=1.5e-3), name


@pytest.mark.parametrize(("small", "a"), [(1.2, 0.7), (0.2, 0.6), (0.2, 0.51)])
def test_equations_11_and_12_integrated_from_the_papers_own_formulas(small, a):
    r, width = max(2 * (1 - small) / (5 - 2 * a), 0), 3 - 2 * a
    root = (2 * (2 * a - 1) * r * (2 * a + 4 * small + 4 * r - 3)) ** 0.5
    critical = -a / 2 + (2 * (small + 2 * r) + root) / width - 3 / 4

    def price(e):
        return r if e < critical else (3 + 2 * a + 4 * e) / 8 - small / width

    def surplus(t, e):
        p = price(e)
        if p > r and t < a:
            return -t * e - e**2 / 2
        return t * (t - p) - (t - p) ** 2 / 2 - p * (t + e - p)

    def profit(t, e):
        return price(e) * (t + e - price(e)) * (t > a or e < critical)

    def integral(value):
        return quad(lambda e: quad(value, 0.5, 1.5, (e,), points=[a])[0], 0, 1, points=[critical])

    outcome = market(small, 1.6, 1.5 - a).solve().outcomes.iloc[0]
    found = outcome[["critical_shock", "consumer_surplus", "profit"]].tolist()
    assert found == pytest.approx([critical, integral(surplus)[0], integral(profit)[0]])


def test_consumer_surplus_can_rise_near_full_metering():
    surplus = market(0.2, 1.6).sweep([0.9, 1])["consumer_surplus"]
    assert surplus.tolist() == pytest.approx([-0.258, -0.253], abs=5e-4)


def test_meters_change_nothing_under_bertrand_competition():
    spread = market(2, 2).sweep([0, 0.4, 1])
    assert spread["welfare"].tolist() == pytest.approx([13 / 24] * 3)
    assert spread["profit"].tolist() == [0, 0, 0]


@given(st.floats(1e-6, 2.2), st.floats(1e-6, 2.2), st.floats(0, 1))
def test_accounts_balance_in_any_market(first, second, share):
    model = market(*sorted([first, second]), share)
    result, none = model.solve(), replace(model, rtp_share=0).sweep([0]).iloc[0]
    table, retail = result.wholesale, result.outcomes["retail_price"].iloc[0]
    paid = table["price"] * table["metered_demand"] + retail * table["retail_served"]
    assert paid.to_numpy() == pytest.approx(table["small_profit"] + table["large_profit"], abs=1e-9)
    assert (table["metered_demand"] + table["retail_served"] <= first + second + 1e-9).all()
    assert result.outcomes["welfare"].iloc[0] <= 13 / 24 + 1e-9
    outcome = result.outcomes.iloc[0]
    gain = outcome["consumer_surplus"] - none["consumer_surplus"]
    assert outcome["metered_gain"] + outcome["retail_gain"] == pytest.approx(gain, abs=1e-6)


def test_a_groups_gain_holds_its_members_fixed():
    """The price falls from 1/5 to 2/15, on mean purchases of 1.75 or 1.25 less the mean price."""
    gain = market(0.8, 1.2, 0.5).solve().outcomes.loc[0.5, ["metered_gain", "retail_gain"]]
    assert gain.tolist() == pytest.approx([0.5 * (each - 1 / 6) / 15 for each in (1.75, 1.25)])


def test_equal_firms_expect_equal_profits():
    outcome = market(0.9, 0.9).solve().outcomes.iloc[0]
    assert outcome["small_profit"] == outcome["large_profit"] > 0


def test_only_markets_outside_the_papers_welfare_analysis_get_a_warning():
    assert not market(0.8, 1.2).solve().warnings
    assert "leaves out" in market(0.5, 0.6).solve().warnings[0]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: market(0, 1), "two generators"),
        (lambda: market(1, float("inf")), "large_capacity is inf"),
        (lambda: market(1.2, 0.8), "Swap"),
        (lambda: market(1, 1, 50), "at least 0 and at most 1"),
        (lambda: market(1, 1).sweep([0.5, -0.1]), "share of consumers"),
        (lambda: market(1, 1).sweep([]), "non-empty"),
        (lambda: market(1, 1).sweep(np.zeros(10**6)), "at most 2001"),
        (lambda: market(1, 1).solve(shocks=1), "at least 2"),
    ],
)
def test_parameters_outside_the_model_are_refused(call, words):
    with pytest.raises(ParameterError, match=words):
        call()
