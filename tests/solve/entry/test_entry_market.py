"""Cases worked on paper, and what the model refuses."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from peakload.datasets.pjm import pjm_technologies
from peakload.errors import InputError, ParameterError, SolverError
from peakload.solve.entry.market import EntryMarket
from peakload.solve.entry.solver.methods import candidates
from peakload.solve.entry.supply import SupplyCurves
from peakload.solve.entry.welfare import welfare_change
from peakload.solve.technology import Technology

# Over a year of two equal periods, capacity costs 40 per MW and period.
PLANT = Technology(name="plant", marginal_cost=10, fixed_cost=40 * 4380, emissions=0.5)
TWO_PERIODS = EntryMarket(
    shifters=[1000, 10_000], technologies=[PLANT], elasticity=-1, reserve_margin=0.25
)
JULY = pd.date_range("2021-07-01 04:00", periods=24, freq="h", tz="UTC")


def supply(*steps):
    return SupplyCurves(steps=pd.DataFrame(steps, columns=["price", "mw"]))


def test_peak_load_pricing_by_hand():
    # The peak pays 10 + 1.25 x 40 = 60, and buys 10,000 / 60.
    result = replace(TWO_PERIODS, design="energy-only", rtp_share=1).solve()
    assert result.hours["price"].tolist() == pytest.approx([10, 60])
    assert result.hours["marginal_bid"].tolist() == [10, 10]
    assert result.entry_mw == pytest.approx(1.25 * 10_000 / 60)
    assert result.totals["scarcity_rents"] == pytest.approx(4380 * 50 * 10_000 / 60)
    assert result.totals["lowest_margin"] == pytest.approx(0.25)
    assert result.entry["generation_mwh"].sum() == pytest.approx(4380 * (100 + 10_000 / 60))


def test_icap_with_no_one_on_real_time_prices_by_hand():
    result = replace(TWO_PERIODS, rtp_share=0).solve()
    adder = 40 * 1.25 * 10 / 11
    assert (result.flat_rate, result.capacity_adder) == pytest.approx((10, adder))
    assert result.capacity_price == pytest.approx(PLANT.fixed_cost)
    assert result.entry_mw == pytest.approx(1.25 * 10_000 / (10 + adder))


def test_welfare_at_an_elasticity_of_minus_one_by_hand():
    flat = replace(TWO_PERIODS, rtp_share=0).solve()
    best = replace(TWO_PERIODS, design="energy-only", rtp_share=1).solve()
    change = welfare_change(flat, best, population=10)
    price = 10 + 500 / 11
    gain = 4380 * (1000 * np.log(price / 10) + 10_000 * np.log(price / 60))
    assert (change.net_gain, change.net_gain_per_capita) == pytest.approx((gain, gain / 10))
    assert change.customers["per_capita"].isna().tolist() == [True, False, True, False]


def test_demand_between_two_steps_sets_the_price():
    incumbents = supply((-5, 100), (9, 50), (100, 1000))
    dear = replace(PLANT, fixed_cost=1e7)
    result = replace(TWO_PERIODS, supply=incumbents, technologies=[dear], rtp_share=1).solve()
    assert result.hours["price"].tolist() == pytest.approx([9, 10_000 / 150])
    assert result.entry_mw == result.capacity_price == 0


def test_incumbents_who_just_meet_the_margin_earn_a_capacity_price_below_the_cost_of_entry():
    # 250 MW allow a peak of 200 MW, so the retail price must be 50: 10 and an adder of 40.
    result = replace(TWO_PERIODS, supply=supply((10, 250)), rtp_share=0).solve()
    assert result.entry_mw == pytest.approx(0, abs=1e-4)
    assert result.capacity_adder == pytest.approx(40)
    assert result.capacity_price == pytest.approx(40 * 220 * 4380 / 250)


def test_a_price_cap_rations_load_in_as_many_hours_as_pay_for_capacity():
    load = np.linspace(500, 1000, 8760)
    plant = replace(PLANT, fixed_cost=990 * 20.5)
    fields = {"elasticity": -1e-9, "rtp_share": 0, "reserve_margin": 0, "price_cap": 1000}
    market = EntryMarket(shifters=load, technologies=[plant], design="energy-only", **fields)
    result = market.solve()
    assert result.entry_mw == pytest.approx(load[-21])
    assert result.totals["shortage_hours"] == 20
    assert result.totals["unserved_mwh"] == pytest.approx((load[-20:] - load[-21]).sum(), rel=1e-4)
    assert result.hours["price"].iloc[-21] == pytest.approx(10 + 990 / 2)


def test_an_incumbent_who_must_run_at_a_cap_below_its_cost_bears_the_loss():
    # At the cap of 50 the peak takes 200 MW: 150 earn 40 each, and 50 lose 30 each.
    dear = replace(PLANT, fixed_cost=1e7)
    fields = {"supply": supply((10, 150), (80, 1000)), "technologies": [dear], "rtp_share": 1}
    free = replace(TWO_PERIODS, **fields)
    capped = replace(free, price_cap=50).solve()
    assert capped.totals["incumbent_profit"] == pytest.approx(4380 * (150 * 40 - 50 * 30))
    assert welfare_change(free.solve(), capped).net_gain < 0


def test_a_carbon_price_is_a_cost_to_entrants_and_a_revenue_to_the_public():
    market = replace(TWO_PERIODS, design="energy-only", rtp_share=1)
    taxed = replace(market, carbon_price=20).solve()
    assert taxed.hours["price"].tolist() == pytest.approx([20, 70])
    change = welfare_change(market.solve(), taxed)
    assert change.carbon_revenue == pytest.approx(10 * 4380 * (50 + 10_000 / 70))
    assert change.consumer_surplus < change.net_gain < 0


def test_excess_capacity_lowers_the_peak_price_along_the_demand_curve():
    result = replace(TWO_PERIODS, design="energy-only", rtp_share=1).solve()
    effect = result.excess_capacity(250 - result.entry_mw)
    assert effect["max_price_with_excess"] == pytest.approx(50)
    assert effect["share_of_fixed_cost"] == pytest.approx(-0.2)


def test_the_summer_peak_adder_falls_on_six_afternoon_hours():
    market = replace(TWO_PERIODS, shifters=pd.Series(1000.0, JULY), elasticity=-0.05)
    result = replace(market, pass_through="summer-peak").solve()
    paying = result.hours.query("rtp_price > price").index.tz_convert("America/New_York")
    assert paying.hour.tolist() == [12, 13, 14, 15, 16, 17]
    assert result.rtp_adder > 4 * result.capacity_adder


def test_with_no_incumbents_table_1_fixes_the_mean_price_whatever_the_load():
    shifters = np.random.default_rng(1).lognormal(10, 0.2, 500)
    market = EntryMarket(shifters=shifters, technologies=pjm_technologies())
    icap, energy = market.solve(), replace(market, design="energy-only").solve()
    mean = 32.75 + (150_484 - 108_205) / 8760
    assert icap.hours["price"].mean() == pytest.approx(mean)
    assert energy.hours["price"].mean() == pytest.approx(mean + 1.05 * 108_205 / 8760)
    assert icap.entry["capacity_mw"]["baseload"] == 0
    assert "capacity_price" in repr(icap) and "less than a year" in icap.warnings[0]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"elasticity": 0}, "demand must fall"),
        ({"rtp_share": 20}, "rtp_share is 20"),
        ({"reserve_margin": -0.1}, "reserve_margin"),
        ({"design": "auction"}, "icap, energy-only"),
        ({"shifters": [1, -1]}, "smallest shifter"),
        ({"shifters": pd.Series([1, 2], [7, 7])}, "more than one shifter"),
        ({"price_cap": 5}, "able to run"),
        ({"price_cap": 50_000}, "value_of_lost_load"),
        ({"technologies": [replace(PLANT, availability=[1, 1])]}, "always available"),
        ({"technologies": [PLANT, replace(PLANT, name="sun", availability=[1])]}, "1 hours, not 2"),
        ({"pass_through": "summer-peak"}, "not labelled by times"),
        (
            {"pass_through": "summer-peak", "shifters": pd.Series(1.0, JULY[:6])},
            "no hour of the data is a summer peak",
        ),
    ],
)
def test_bad_parameters_are_refused_with_a_remedy(changes, words):
    with pytest.raises((ParameterError, InputError), match=words) as refusal:
        replace(TWO_PERIODS, **changes).solve()
    assert refusal.value.remedy


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"design": "energy-only", "rtp_share": 0}, "no price cuts demand"),
        ({"supply": supply((-5, 1e9)), "rtp_share": 0, "elasticity": -0.05}, "no positive flat"),
        ({"supply": supply((0, 1e9)), "elasticity": -0.05}, "no positive flat"),
        (
            {"shifters": pd.Series(1e6, JULY), "elasticity": -2, "pass_through": "summer-peak"},
            "no summer-peak adder",
        ),
    ],
)
def test_a_market_with_no_equilibrium_says_why(changes, words):
    with pytest.raises(SolverError, match=words):
        replace(TWO_PERIODS, **changes).solve()


@pytest.mark.parametrize(("design", "share"), [("energy-only", 0.2), ("icap", 0)])
def test_a_subsidy_above_the_fixed_cost_is_named_as_the_reason(design, share):
    # Half of 8,760 hours at 300 per MWh pay 1,314,000, even if the price is zero.
    wind = Technology(name="wind", marginal_cost=-300, fixed_cost=1e5, availability=[0.5, 0.5])
    fields = {"design": design, "rtp_share": share, "price_cap": 1000, "elasticity": -0.05}
    market = replace(TWO_PERIODS, technologies=[PLANT, wind], **fields)
    with pytest.raises(SolverError, match=r"wind is unbounded, because its subsidy.*1,314,000"):
        market.solve()


def test_a_candidate_that_misses_a_condition_is_never_returned(monkeypatch):
    def spoilt(arrays):
        return (replace(each, capacity=0.99 * each.capacity) for each in candidates(arrays))

    monkeypatch.setattr("peakload.solve.entry.market.candidates", spoilt)
    with pytest.raises(SolverError, match="reserve margin condition is off by"):
        TWO_PERIODS.solve()


def test_welfare_needs_the_same_customers():
    with pytest.raises(ParameterError, match="same demand"):
        welfare_change(TWO_PERIODS.solve(), replace(TWO_PERIODS, elasticity=-0.5).solve())
