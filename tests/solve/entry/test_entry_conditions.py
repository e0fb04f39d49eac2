"""Over wide ranges, the solver finds an equilibrium and the welfare accounts add up."""

from dataclasses import replace

import numpy as np
import pytest

from peakload.solve.entry.welfare import welfare_change

# Two technologies at one jump; a margin that binds at several capacities, and at no entry.
HARD_SEEDS = [874, 4022, 7439, 20823]


@pytest.mark.parametrize("seed", [*range(60), *HARD_SEEDS])
def test_every_condition_holds_when_recomputed(seed, random_market, check_conditions):
    check_conditions(random_market(seed).solve())


@pytest.mark.parametrize(("seed", "variable"), [*((seed, 1) for seed in range(8)), (101, 2)])
def test_conditions_hold_with_wind_and_solar(seed, variable, random_market, check_conditions):
    check_conditions(random_market(seed, variable, rtp_share=0.3).solve())


@pytest.mark.parametrize("design", ["icap", "energy-only"])
@pytest.mark.parametrize(("seed", "variable"), [(101, 1), (102, 1), (103, 2), (104, 4)])
def test_conditions_hold_with_wind_and_vertical_demand(
    seed, variable, design, random_market, check_conditions
):
    market = random_market(seed, variable, design=design, rtp_share=0, price_cap=5000)
    check_conditions(market.solve())


@pytest.mark.parametrize("seed", [14, 38, 312])
def test_conditions_hold_where_the_quick_search_fails_with_wind(
    seed, random_market, check_conditions
):
    check_conditions(random_market(seed, 1).solve())


@pytest.mark.parametrize("seed", range(1, 9))
@pytest.mark.parametrize("rules", ["credits", "limits", "curve", "added", "curve limits added"])
def test_conditions_hold_with_credits_limits_a_curve_and_added_load(
    rules, seed, random_market_with, check_conditions
):
    check_conditions(random_market_with(rules.split(), seed, price_cap=5000).solve())


@pytest.mark.parametrize("design", ["icap", "energy-only"])
@pytest.mark.parametrize(
    ("rules", "seed", "variable", "share"),
    [
        ("storage", 2, 0, 1.0),
        ("storage", 8, 0, 0.1),
        ("storage curve added", 25, 1, 0.3),
        ("storage curve limits added", 104, 2, 0.0),
    ],
)
def test_conditions_hold_with_storage(
    rules, seed, variable, share, design, random_market_with, check_conditions
):
    fields = {"design": design, "rtp_share": share, "price_cap": None if share else 5000}
    market = random_market_with(rules.split(), seed, variable, **fields)
    *plants, battery = market.technologies
    cheap = replace(battery, fixed_cost=10_000, max_mw=None)
    result = replace(market, technologies=[*plants, cheap]).solve()
    check_conditions(result)
    assert result.entry["capacity_mw"]["battery"] > 0


def total_surplus(result, hourly_offers):
    """The value of consumption less the cost of running and building plants: no prices in it."""
    market, hours = result.market, result.hours
    shifter, share, eta = market.shifters.to_numpy(), market.rtp_share, market.elasticity
    unserved = hours["unserved_mw"].to_numpy()
    flat = shifter * (result.flat_rate + result.capacity_adder) ** eta
    existing = (hours["load_mw"] - hours["added_load_mw"]).to_numpy()
    real_time = (existing + unserved - (1 - share) * flat) / share

    def value(quantity):
        power, relative = 1 + 1 / eta, quantity / shifter
        return shifter * (np.log(relative) if power == 0 else relative**power / power)

    benefit = share * value(real_time) + (1 - share) * value(flat)
    benefit -= market.value_of_lost_load * unserved
    offer, mw, _ = hourly_offers(result)
    order = offer.argsort(axis=1)
    offer, mw = (np.take_along_axis(each, order, axis=1) for each in (offer, mw))
    generated = (hours["load_mw"] + hours["charge_mw"] - hours["discharge_mw"]).to_numpy()
    running = np.clip(generated[:, None] - (mw.cumsum(axis=1) - mw), 0, mw)
    benefit -= market.technologies[-1].marginal_cost * hours["discharge_mw"].to_numpy()
    building = result.entry["capacity_mw"] @ [each.fixed_cost for each in market.technologies]
    return 8760 * (benefit - (offer * running).sum(axis=1)).mean() - building


@pytest.mark.parametrize("seed", range(200, 230))
def test_the_gains_of_all_parties_add_up_to_the_change_in_total_surplus(
    seed, random_market, hourly_offers
):
    market = random_market(seed, rtp_share=0.3, carbon_price=0)
    other = "icap" if market.design == "energy-only" else "energy-only"
    before = market.solve()
    after = replace(market, rtp_share=(0.1, 1.0)[seed % 2], design=other).solve()
    change = welfare_change(before, after)
    expected = total_surplus(after, hourly_offers) - total_surplus(before, hourly_offers)
    assert change.net_gain == pytest.approx(expected, abs=1e-5 * before.totals["total_cost"])
    groups = change.customers.drop("all")
    assert groups["share"].sum() == pytest.approx(1)
    assert groups["consumer_surplus"].sum() == pytest.approx(change.consumer_surplus)
    assert welfare_change(after, before).net_gain == pytest.approx(-change.net_gain)


@pytest.mark.parametrize(
    ("rules", "seed"),
    [*(("curve limits added", seed) for seed in range(200, 206)), ("storage limits added", 8)],
)
def test_gains_add_up_with_rent_at_limits_added_load_and_storage(
    rules, seed, random_market_with, hourly_offers
):
    fields = {"design": "icap", "rtp_share": 0.3, "carbon_price": 0, "price_cap": 5000}
    market = random_market_with(rules.split(), seed, **fields)
    before, after = market.solve(), replace(market, design="energy-only", rtp_share=0.6).solve()
    expected = total_surplus(after, hourly_offers) - total_surplus(before, hourly_offers)
    close = 1e-5 * before.totals["total_cost"]
    assert welfare_change(before, after).net_gain == pytest.approx(expected, abs=close)
    assert before.totals["retailer_profit"] == pytest.approx(0, abs=close)
