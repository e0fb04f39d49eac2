from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from peakload.errors import InputError, ParameterError
from peakload.solve.auction import AuctionMarket
from peakload.solve.capacity.demand_curve import CapacityDemand, capacity_spread
from peakload.solve.capacity.repricing import AuctionRepricing

CURVE = CapacityDemand().solve()

designs = st.builds(
    lambda sd, deviations, top, ratio: CapacityDemand(
        capacity_sd=sd, reserve_margin=deviations * sd, top_multiple=top, width_ratio=ratio
    ),
    st.floats(0.005, 0.2),
    st.floats(0.7, 3),
    st.floats(1.1, 4),
    st.floats(0.2, 10),
)


def test_new_england():
    assert CURVE.kink == pytest.approx(1.0376, abs=5e-5)
    assert CURVE.zero_crossing == pytest.approx(1.1506, abs=5e-5)
    assert CURVE.shortfall_probability == pytest.approx(stats.norm.cdf(-0.94))
    prices = CURVE.price([0.5, 1, CURVE.kink, CURVE.zero_crossing, 2])
    assert prices == pytest.approx([160_000, 160_000, 80_000, 0, 0])


@given(designs)
def test_the_peaker_breaks_even_by_quadrature(model):
    curve = model.solve()
    mean, sd = curve.target, curve.capacity_sd
    sloping, _ = integrate.quad(
        lambda c: (
            curve.price(c) * np.exp(-(((c - mean) / sd) ** 2) / 2) / (sd * np.sqrt(2 * np.pi))
        ),
        1,
        curve.zero_crossing,
        points=[curve.kink],
    )
    flat = curve.top_price * stats.norm.cdf(1, mean, sd)
    assert sloping + flat == pytest.approx(model.fixed_cost, rel=1e-7)
    assert (curve.zero_crossing - curve.kink) / (curve.kink - 1) == pytest.approx(model.width_ratio)


def test_risk_agrees_with_simulation():
    paid = CURVE.price(np.random.default_rng(1).normal(CURVE.target, CURVE.capacity_sd, 400_000))
    kinked, step = CURVE.risk().itertuples()
    assert kinked.sd == pytest.approx(paid.std(), rel=0.005)
    assert kinked.zero_price_probability == pytest.approx((paid == 0).mean(), abs=0.001)
    assert (step.mean, step.sd) == pytest.approx((80_000, 80_000))


@given(designs, st.floats(0.01, 1), st.floats(0.9, 1.5))
def test_no_withholding_beats_the_best(model, share, capacity):
    curve = model.solve()
    row = curve.withholding([share], capacity).iloc[0]
    withheld = np.linspace(0, 1, 20_001)
    gains = curve.price(capacity * (1 - share * withheld)) * (1 - withheld) - curve.price(capacity)
    assert gains.max() - 1e-6 <= row["gain_on_offered"] <= gains.max() + 2e-3 * curve.top_price
    assert row["gain_on_actual"] <= 0


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"reserve_margin": 0}, "break even.*above 0 and"),
        ({"top_multiple": 10}, "less than 1/10 of the time.*above 0.0736"),
        ({"reserve_margin": 5.4}, "share of the minimum"),
        ({"capacity_sd": 0}, "uncertain.*at least 0.0001"),
        ({"fixed_cost": float("nan")}, "fixed_cost is nan"),
        ({"top_multiple": 1}, "above 1"),
    ],
)
def test_parameters_outside_the_assumptions(fault, message):
    with pytest.raises(ParameterError, match=message):
        CapacityDemand(**fault)


def test_spread_from_history():
    assert capacity_spread([1.0, 1.05, 1.1]) == pytest.approx(0.05)
    with pytest.raises(ParameterError, match="only 2 of the 3"):
        capacity_spread([1.0, 1.1])


@pytest.fixture
def repricing():
    """Demand buys 1,100 - 40 x 5 = 900 MW at net CONE, and 100 MW are already committed."""
    offers = pd.DataFrame(
        {
            "auction": "m",
            "bidder": list("ABCM"),
            "price": [0, 3, 6, 7.5],
            "mw": [200, 100, 100, 500],
        }
    )
    curves = pd.DataFrame(
        {"auction": ["unused", "m"], "intercept_mw": 1100, "slope_mw": 40, "price_cap": 12}
    ).assign(committed_mw=100, net_cone=[np.nan, 5])
    return AuctionRepricing(market=AuctionMarket(offers=offers, curves=curves), curve=CURVE)


def test_repricing_by_hand(repricing):
    (row,) = repricing.solve().auctions.itertuples()
    multiple = (CURVE.zero_crossing - 1000 / 900) / (CURVE.zero_crossing - CURVE.kink)
    assert (row.price, row.no_withholding_price) == (7.5, 2.5)
    assert (row.minimum_mw, row.actual_mw, row.willing_mw) == (900, 1000, 300)
    assert row.rule_price == pytest.approx(5 * multiple)
    assert row.rule_payment == pytest.approx(5 * multiple * 1000 * 1000)
    deducted = replace(repricing, peak_energy_rent=1).solve().auctions["rule_price"]
    assert deducted.item() == pytest.approx(6 * multiple - 1)
    assert replace(repricing, peak_energy_rent=50).solve().auctions["rule_price"].item() == 0


def test_offer_prices_do_not_move_the_rule(repricing):
    dear = replace(repricing.market, offers=repricing.market.offers.assign(price=12))
    before, after = repricing.solve().auctions, replace(repricing, market=dear).solve().auctions
    assert after["rule_price"].item() == before["rule_price"].item()
    assert after["price"].item() == 12


def test_repricing_needs_capacity_auctions_and_net_cone(repricing):
    for net_cone, message in [(np.nan, "'m' has no net_cone"), (80_000, "nothing at net CONE")]:
        market = replace(repricing.market, curves=repricing.market.curves.assign(net_cone=net_cone))
        with pytest.raises(InputError, match=message):
            replace(repricing, market=market).solve()
    with pytest.raises(InputError, match="energy auctions"):
        replace(repricing, market=replace(repricing.market, price_unit="$/MWh")).solve()
