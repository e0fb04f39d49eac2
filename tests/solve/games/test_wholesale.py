"""The auction, against a slow market of many small consumers that clears on a grid of prices."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from peakload.solve.games.consumers import Consumers
from peakload.solve.games.wholesale import CASES, Wholesale, equilibrium_market, last_shock

TYPES = 0.5 + (np.arange(1000) + 0.5) / 1000
PRICES = np.arange(1251) / 500


def random_markets(count):
    random = np.random.default_rng(7)
    for _ in range(count):
        small, large = np.sort(random.uniform(0.1, 1.35, 2) ** 2)
        yield Wholesale(
            small_capacity=small,
            large_capacity=large,
            rtp_share=random.integers(11) / 10,
            retail_price=random.choice(PRICES[[0, 25, 50, 100, 150, 300, 500, 900]]),
            shock=random.random(),
        )


class SlowAuction:
    """Bids are positions in PRICES. The price is the lowest at which supply meets demand."""

    def __init__(self, market):
        self.capacities = market.small_capacity, market.large_capacity
        metered = 1.5 - market.rtp_share < TYPES
        paid = np.where(metered, PRICES[:, None], market.retail_price)
        wanted = np.maximum(TYPES + market.shock - paid, 0) / TYPES.size
        self.firm_demand = wanted[:, metered].sum(axis=1)
        retail = wanted[:, ~metered].sum(axis=1)
        self.demand = self.firm_demand + retail * (market.retail_price >= PRICES)
        # At the retail price, retailers are indifferent and can be rationed.
        self.firm_demand += retail * (market.retail_price > PRICES)

    def profits(self, firm, bids, rival_bid):
        own, rival = self.capacities[firm], self.capacities[1 - firm]
        bids, steps = np.atleast_1d(bids), np.arange(PRICES.size)
        supply = own * (steps >= bids[:, None]) + rival * (steps >= rival_bid)
        cleared = ((supply > 0) & (supply >= self.firm_demand)).argmax(axis=1)
        left = self.demand[cleared] - rival * (rival_bid <= bids)
        return PRICES[cleared] * np.clip(left, 0, own) * (bids <= cleared)

    def gain(self, high_firm, price):
        """The most that either firm gains by leaving (zero, price), and the high one's profit."""
        high, every = round(float(price) * 500), np.arange(0, PRICES.size, 5)
        earned = self.profits(high_firm, high, 0)[0]
        low_earns = PRICES[high] * min(self.capacities[1 - high_firm], self.demand[high])
        return max(
            self.profits(high_firm, every, 0).max() - earned,
            self.profits(1 - high_firm, every, high).max() - low_earns,
        )


def test_equilibria_survive_a_search_of_all_bids_and_none_is_missed():
    seen = set()
    for market in random_markets(150):
        slow, case = SlowAuction(market), str(market.case)
        seen.add(case)
        assert slow.gain(1, market.price) < 3e-3, market
        if case == "iv":
            assert slow.gain(0, market.other_price) < 3e-3, market
        if case == "iii" and market.price > 0:
            assert slow.gain(0, market.best_price(market.large_capacity)) > 0, market
    assert seen == set(CASES)


def test_a_market_worked_by_hand():
    """Metered demand is 0.5 (1.75 - p) and retail demand 0.5, up to the retail price of 0.25."""
    market = Wholesale(
        small_capacity=0.0, large_capacity=1.3, rtp_share=0.5, retail_price=0.25, shock=0.5
    )
    assert market.demand(np.array([0, 0.25, 0.75])) == pytest.approx([1.375, 1.25, 0.5])
    by_rival = replace(market, small_capacity=np.array([0, 0.5, 1.25]))
    assert by_rival.price == pytest.approx([0.875, 0.25, 0.125])


def test_where_demand_drops_past_capacity_the_price_does_not_equate_the_two():
    market = Wholesale(
        small_capacity=0.5, large_capacity=0.6, rtp_share=0.5, retail_price=0.25, shock=0.5
    )
    assert (market.price, market.operator_price, market.case) == (0.25, 0.25, "v")
    assert market.demand(0.25) > market.capacity > market.demand(0.2501)
    idle = replace(market, small_capacity=0.3, large_capacity=0.5)
    assert replace(idle, large_capacity=2.0).price == 0.25
    assert (idle.price, idle.sales(idle.price)) == pytest.approx((0.575, 0.5875))


@given(st.floats(0, 1), st.floats(0, 1), st.floats(0, 2.4), st.floats(0, 1))
def test_demand_and_surplus_are_integrals_of_equations_1_and_2(mass, shock, price, connected):
    group, cut = Consumers(0.5, 0.5 + mass, shock), 0.5 + mass * (1 - connected)

    def buys(kind):
        return max(kind + shock - price, 0) * (kind >= cut)

    def surplus(kind):
        return kind * (buys(kind) - shock) - (buys(kind) - shock) ** 2 / 2 - price * buys(kind)

    edges = np.sort(np.clip([0.5, cut, price - shock, group.high], 0.5, group.high))
    served, total = (
        sum(quad(each, *edges[i : i + 2])[0] for i in range(3) if edges[i + 1] - edges[i] > 1e-9)
        for each in (buys, surplus)
    )
    assert Consumers(cut, group.high, shock).demand(price) == pytest.approx(served, abs=1e-7)
    assert group.surplus(price, served) == pytest.approx(total, abs=1e-7)
    if group.demand(price) > 1e-6:
        assert group.price_for(group.demand(price)) == pytest.approx(price, abs=1e-6)


def test_retailers_earn_nothing_at_their_price_and_would_be_undercut_above_it():
    shocks = np.linspace(0, 1, 201)
    for market in random_markets(40):
        calm = equilibrium_market(market.small_capacity, market.large_capacity, market.rtp_share)
        price, at_price = calm.retail_price, replace(calm, shock=shocks)
        assert (at_price.price >= price - 1e-12).all()
        assert replace(at_price, retail_price=price + 1e-4).price.min() < price + 1e-4
        critical = last_shock(at_price, lambda at: at.retailers_stay)
        away = abs(shocks - critical) > 1e-6
        assert (at_price.retailers_stay == (shocks < critical))[away].all()
