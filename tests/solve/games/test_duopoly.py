from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from peakload.errors import ParameterError
from peakload.solve.games.bidding import expected_profit
from peakload.solve.games.capacity_auction import capacity_equilibria
from peakload.solve.games.duopoly import ENERGY_ONLY, MECHANISM, Duopoly
from peakload.solve.games.offers import best_offer, offer_equilibria

RATIO = (1 + 13**0.5) / 6


@st.composite
def markets(draw, closest=1):
    total, ratio = (
        draw(st.floats(0.1, 1)),
        draw(st.floats(0.05, closest) | st.floats(0.85, closest)),
    )
    large = total / (1 + ratio)
    return Duopoly(
        small_capacity=ratio * large,
        large_capacity=large,
        price_cap=1,
        capacity_price_cap=draw(st.floats(0, 0.7)),
        requirement=min(1, large + draw(st.floats(0.01, 1))),
    )


@given(st.floats(0.01, 1), st.floats(0.01, 1), st.floats(0, 1), st.floats(0, 1))
def test_the_best_offer_beats_a_grid(rival, capacity, owed, reward):
    offers = np.linspace(owed * capacity, capacity, 2001)
    best = best_offer(rival, capacity, least=offers[0], reward=reward)
    assert offers[0] <= best <= capacity
    on_grid = (expected_profit(offers, rival, 1) + reward * offers).max()
    assert expected_profit(best, rival, 1) + reward * best >= on_grid - 1e-12


@pytest.mark.parametrize("capacities", [(0.2, 0.7), (0.44, 0.5), (0.46, 0.5), (0.5, 0.5)])
def test_a_search_of_all_pairs_of_offers_finds_the_same_equilibria(capacities):
    small, large = np.meshgrid(*(np.linspace(0, each, 501) for each in capacities), indexing="ij")
    first, second = expected_profit(small, large, 1), expected_profit(large, small, 1)
    stable = (first == first.max(axis=0)) & (second == second.max(axis=1, keepdims=True))
    found = sorted(each.offers for each in offer_equilibria(capacities))
    assert np.column_stack([small[stable], large[stable]]) == pytest.approx(
        np.array(found), abs=1e-3
    )


@pytest.mark.parametrize("small", [0.455, 0.47, 0.499])
def test_the_equilibrium_shown_is_the_one_that_tolerates_more_doubt(small):
    """Risk dominance by beliefs: the doubts at which the two firms switch add up to over 1."""
    shown, other = (each.offers for each in offer_equilibria((small, 0.5)))
    doubt, tolerated = np.linspace(0, 1, 100_001), 0
    for firm in (0, 1):
        rivals = [shown[1 - firm], other[1 - firm]]
        gain = expected_profit(shown[firm], rivals, 1) - expected_profit(other[firm], rivals, 1)
        tolerated += doubt[(1 - doubt) * gain[0] + doubt * gain[1] >= 0].max()
    assert tolerated > 1
    assert shown == pytest.approx((RATIO * 0.5, 0.5))


@pytest.mark.parametrize(
    ("offers", "case", "price", "obligations", "bids"),
    [
        ((6, 9), "i", 0, [(2, 3)], [(0, 0)]),
        ((3, 9), "ii", 10, [(3, 2)], [(4, 10)]),
        ((2, 4), "iii", 10, [(1, 4), (2, 3)], [(10, 5), (7.5, 10)]),
        ((1, 3), "iv", 10, [(1, 3)], [(10, 10)]),
    ],
)
def test_each_case_of_the_capacity_auction_by_hand(offers, case, price, obligations, bids):
    found = capacity_equilibria(offers, 5, 10)
    assert {(each.case, each.price) for each in found} == {(case, price)}
    assert [each.obligations for each in found] == obligations
    assert [each.bids for each in found] == bids


@given(markets(closest=0.95))
def test_unequal_firms_gain_nothing_by_selling_other_capacity(model):
    capacities, price = (model.small_capacity, model.large_capacity), model.capacity_price_cap
    outcome = model.outcome(MECHANISM)
    owed = outcome["small_obligation"], outcome["large_obligation"]
    for firm, name in enumerate(["small", "large"]):
        profit = outcome[f"{name}_energy_profit"] + price * owed[firm]
        most = min(capacities[firm], model.requirement - owed[1 - firm])
        for sold in np.linspace(0, most, 21):
            obligations = (sold, owed[1]) if firm == 0 else (owed[0], sold)
            offers = offer_equilibria(capacities, obligations)[0].offers
            assert (
                expected_profit(offers[firm], offers[1 - firm], 1) + price * sold <= profit + 1e-9
            )


@given(markets())
def test_the_mechanism_never_harms_security_and_payments_balance(model):
    result = model.solve()
    free, paid = result.outcomes.loc[ENERGY_ONLY], result.outcomes.loc[MECHANISM]
    assert 0 <= paid["blackout_probability"] <= free["blackout_probability"] + 1e-12
    assert free["small_offer"] <= paid["small_offer"] + 1e-12
    assert paid["small_obligation"] <= paid["small_offer"] <= model.small_capacity
    assert paid["small_obligation"] + paid["large_obligation"] <= model.requirement + 1e-12
    assert result.offer_equilibria["shown"].sum() == result.capacity_equilibria["shown"].sum() == 1


def test_equations_13_and_19_hold_until_the_small_firm_runs_out():
    model = Duopoly()
    risk = model.solve().outcomes["blackout_probability"]
    assert risk[ENERGY_ONLY] == pytest.approx(1 - (7 + 13**0.5) / 6 * 0.52)
    assert risk[MECHANISM] == pytest.approx(1 - (7 * 0.52 + (0.52 * (13 * 0.52 + 2.4)) ** 0.5) / 6)
    assert replace(model, capacity_price_cap=500).outcome(MECHANISM)["blackout_probability"] == 0


def test_a_low_requirement_limits_supply_and_leaves_two_equilibria():
    auctions = Duopoly(requirement=0.94).solve().capacity_equilibria
    assert auctions["blackout_probability"].tolist() == pytest.approx([0.06, 0.0296], abs=5e-5)
    assert auctions["shown"].tolist() == [True, False]


def test_the_papers_outcome_stays_an_equilibrium_in_offers_if_the_large_firm_sells_less():
    result = Duopoly(small_capacity=0.49, large_capacity=0.5, capacity_price_cap=100).solve()
    owed = result.outcomes.loc[MECHANISM, "small_obligation"]
    found = [each.offers for each in offer_equilibria((0.49, 0.5), (owed, 0.39))]
    assert found == [(0.49, 0.39), (owed, 0.5)]
    assert not result.warnings


def test_firms_that_differ_by_rounding_keep_their_roles():
    small, large = offer_equilibria((np.nextafter(0.5, 0), 0.5))[0].offers
    assert (small, large) == pytest.approx((RATIO / 2, 0.5))


def test_equal_firms_are_flagged():
    result = Duopoly(small_capacity=0.5, large_capacity=0.5).solve()
    assert "same size" in result.warnings[0]
    assert result.offer_equilibria["blackout_probability"].nunique() == 1


def test_simulation_is_seeded_and_close():
    result = Duopoly().solve()
    play = result.simulate(draws=50_000, seed=3)
    assert play.equals(result.simulate(draws=50_000, seed=3))
    assert (abs(play["exact"] - play["simulated_mean"]) < 4 * play["std_error"]).all()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"small_capacity": 0}, "share of peak demand"),
        ({"large_capacity": 5200}, "below 1"),
        ({"small_capacity": 0.6, "large_capacity": 0.3}, "Swap"),
        ({"large_capacity": 0.7}, "add up to 1.18"),
        ({"price_cap": float("nan")}, "price_cap is nan"),
        ({"price_cap": "high"}, "price_cap is 'high'"),
        ({"capacity_price_cap": -1}, "at least 0"),
        ({"requirement": 0.4}, "above 0.52 and at most 1"),
    ],
)
def test_parameters_outside_the_model_are_refused(change, words):
    with pytest.raises(ParameterError, match=words):
        Duopoly(**change)
