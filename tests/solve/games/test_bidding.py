"""The mixed strategies, against the auction's rule applied to a fine grid of demands and bids."""

import numpy as np
import pytest
from scipy.integrate import quad

from peakload.solve.games.bidding import MixedBids, expected_profit

CAP = 100.0
OFFERS = [(0.3, 0.6), (0.5, 0.5), (0.55, 0.4), (0.05, 0.9)]
DEMAND = (np.arange(2000) + 0.5) / 2000


def profit_by_rule(bid, rival_bids, own, rival):
    """Mean profit over demand and the rival's bids. Every test offer is on the demand grid."""
    demand = DEMAND[own + rival >= DEMAND]
    first = np.where(demand <= own, bid * demand, rival_bids[:, None] * own).sum(axis=1)
    second = (bid * np.maximum(demand - rival, 0)).sum()
    chance_first = np.sign(rival_bids - bid) / 2 + 0.5
    return np.mean(chance_first * first + (1 - chance_first) * second) / DEMAND.size


def mix(bids, firm, points=400):
    return bids.quantile(firm, (np.arange(points) + 0.5) / points)


@pytest.mark.parametrize("offers", OFFERS)
@pytest.mark.parametrize("firm", [0, 1])
def test_the_rivals_mix_makes_a_firm_indifferent_and_no_other_bid_pays(offers, firm):
    bids, own, rival = MixedBids(offers, CAP), offers[firm], offers[1 - firm]
    tried = np.append(np.linspace(0, CAP - 1e-6, 21), [bids.lowest_bid, CAP])
    profits = np.array([profit_by_rule(bid, mix(bids, 1 - firm), own, rival) for bid in tried])
    value = expected_profit(own, rival, CAP)
    in_mix = (tried >= bids.lowest_bid) & ((tried < CAP) | (own >= rival))
    grid_error = CAP * own * rival / 400
    assert profits[in_mix] == pytest.approx(value, abs=grid_error)
    assert (profits[~in_mix] < value + grid_error).all()
    assert bids.profit_of_bid(firm, tried) == pytest.approx(profits, abs=grid_error)


def test_a_case_worked_by_hand():
    bids = MixedBids((0.25, 0.5), 8)
    assert bids.lowest_bid == pytest.approx(8 / np.e)
    assert (bids.chance_of_cap(0), bids.chance_of_cap(1)) == (0, 0.75)
    assert expected_profit([0.25, 0.5, 0, 0], [0.5, 0.25, 0.5, 0], 8).tolist() == [1, 1, 0, 0]


@pytest.mark.parametrize("offers", OFFERS)
@pytest.mark.parametrize("firm", [0, 1])
def test_moments_and_quantiles_agree_with_the_distribution(offers, firm):
    bids = MixedBids(offers, CAP)
    for power in (1, 2):
        integral, _ = quad(
            lambda bid, n=power: n * bid ** (n - 1) * (1 - bids.cdf(firm, bid)),
            0,
            CAP,
            points=[bids.lowest_bid],
        )
        assert bids.bid_moment(firm, power) == pytest.approx(integral)
    chances = np.linspace(0, 0.999, 9) * (1 - bids.chance_of_cap(firm))
    assert bids.cdf(firm, bids.quantile(firm, chances)) == pytest.approx(chances)
    assert bids.cdf(firm, [0, CAP]).tolist() == [0, 1]


@pytest.mark.parametrize("offers", OFFERS)
def test_simulated_play_gives_the_expected_price_and_profits(offers):
    bids = MixedBids(offers, CAP)
    played = bids.play(draws=200_000, seed=1)
    exact = [bids.expected_price, 1 - sum(offers), *expected_profit(offers, offers[::-1], CAP)]
    assert (abs(played.mean() - exact) <= 4 * played.sem() + 1e-12).all()
    served = played.loc[~played["blackout"], "price"]
    assert served.mean() == pytest.approx(bids.served_price, rel=0.005)
    assert served.std() == pytest.approx(bids.price_std, rel=0.03)


def test_equations_11_and_20_hold_as_printed():
    small, large, step = 0.4, 0.5, 1e-6
    bids = MixedBids((small, large), CAP)
    price = (small + large) * ((3 / 2 - small / large) * CAP - bids.lowest_bid / 2)
    slope = ((large - 4 * small) * CAP + (2 * small + large) * bids.lowest_bid) / (2 * large)
    assert bids.expected_price == pytest.approx(price)
    moved = MixedBids((small + step, large), CAP).expected_price
    assert (moved - bids.expected_price) / step == pytest.approx(slope, rel=1e-4)


def test_the_standard_deviation_of_the_price_is_lower_between_equal_offers():
    spread = [MixedBids((x, 1), 1).price_std for x in ((1 + 13**0.5) / 6, 0.825, 0.826, 1)]
    assert spread[1] > spread[0] > spread[2]
    assert (spread[0], spread[3]) == pytest.approx((0.284, 0.242), abs=5e-4)
