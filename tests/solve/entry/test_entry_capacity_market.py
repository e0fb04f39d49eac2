"""Credits, limits, a demand curve and added load: cases worked on paper, and PJM's own figures."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from peakload._core.messages import codes_of
from peakload.clean import read_load, read_prices
from peakload.errors import InputError, ParameterError, SolverError
from peakload.estimate import calibrate_entry
from peakload.solve import EntryMarket, SupplyCurves, Technology, welfare_change
from peakload.solve.entry.scenarios import Scenarios

HOURS = pd.date_range("2025-07-01", periods=4, freq="h", tz="UTC")
PEAKER = Technology(name="peaker", marginal_cost=50, fixed_cost=80_000)
WIND = Technology(name="wind", marginal_cost=0, fixed_cost=1e5, availability=[0.6, 0.4, 0.5, 0.1])
NONE_BUILT = [replace(PEAKER, max_mw=0)]


def curve(*points):
    return pd.DataFrame(points, columns=["share_of_requirement", "price"])


def incumbents(mw):
    return SupplyCurves(steps=pd.DataFrame({"price": [30], "mw": [mw]}))


# Demand is fixed, and 1,000 MW of incumbents face a peak of 1,000 MW and a margin of 20%.
FIXED = EntryMarket(
    shifters=pd.Series([500.0, 600.0, 900.0, 1000.0], HOURS),
    technologies=[PEAKER],
    supply=incumbents(1000),
    elasticity=-1e-10,
    rtp_share=0,
    reserve_margin=0.2,
)
SLOPED = curve((0.8, 70_000), (1.0, 20_000))
PJM_CURVE = curve((0.99, 505.73 * 365), (1.015, 159.10 * 365), (1.045, 0))
COLLAR = curve(
    *(
        (np.interp(price, [159.10, 505.73], [1.015, 0.99]), price * 365)
        for price in (329.17, 177.24)
    )
)


def test_the_same_credits_count_towards_the_requirement_and_are_paid():
    # 1.2 x 0.75 x 1,000 = 900 MW are required, and incumbents bring 750.
    half = replace(PEAKER, capacity_credit=0.5)
    result = replace(FIXED, technologies=[half], incumbent_credit=0.75).solve()
    assert (result.requirement_mw, result.accredited_mw) == pytest.approx((900, 900))
    assert (result.entry_mw, result.capacity_price) == pytest.approx((300, 160_000))
    assert result.totals["capacity_payments"] == pytest.approx(900 * 160_000)
    assert result.shortfall_mw == 0


def test_a_firm_technology_with_no_credit_has_the_incumbents():
    result = replace(FIXED, incumbent_credit=0.8).solve()
    assert result.entry["capacity_credit"].tolist() == [0.8]
    assert (result.entry_mw, result.capacity_price) == pytest.approx((200, 100_000))


def test_without_credits_the_result_states_those_that_it_implied():
    result = replace(FIXED, technologies=[PEAKER, replace(WIND, max_mw=100)]).solve()
    wind = result.entry.loc["wind"]
    assert wind[["capacity_credit", "margin_credit"]].tolist() == pytest.approx([0.4, 0.1])
    assert result.entry["capacity_mw"].tolist() == pytest.approx([190, 100])
    assert "credit-from-one-hour" in codes_of(result.warnings)


def test_with_a_credit_the_weather_of_the_peak_hour_does_not_move_the_requirement():
    for shares in ([0.6, 0.4, 0.5, 0.1], [0.1, 0.4, 0.5, 0.6]):
        wind = replace(WIND, availability=shares, max_mw=100, capacity_credit=0.3)
        result = replace(FIXED, technologies=[PEAKER, wind]).solve()
        assert result.entry["capacity_mw"].tolist() == pytest.approx([170, 100])
        assert codes_of(result.warnings) == {"short-year"}


def test_a_technology_at_its_limit_earns_a_rent():
    cheap = replace(PEAKER, name="cheap", fixed_cost=30_000, max_mw=50)
    result = replace(FIXED, technologies=[PEAKER, cheap]).solve()
    assert result.entry["capacity_mw"].tolist() == pytest.approx([150, 50])
    assert result.totals["entrant_profit"] == pytest.approx(50 * 50_000)


@pytest.mark.parametrize(
    ("mw", "price", "shortfall"), [(1080, 45_000, 120), (1500, 20_000, 0), (1001, 61_458.33, 199)]
)
def test_the_short_run_reads_its_price_from_the_curve(mw, price, shortfall):
    fields = {"technologies": NONE_BUILT, "supply": incumbents(mw), "capacity_curve": SLOPED}
    result = replace(FIXED, **fields).solve()
    assert (result.capacity_price, result.shortfall_mw) == pytest.approx((price, shortfall))
    assert result.entry_mw == 0


def test_a_higher_peak_moves_the_price_along_the_curve_as_far_as_the_cap():
    fields = {"technologies": NONE_BUILT, "supply": incumbents(1080), "capacity_curve": SLOPED}
    result = replace(FIXED, **fields).solve()
    assert result.capacity_price_with_peak() == pytest.approx(20_000 + 250_000 * (1 - 0.9 / 1.01))
    assert result.capacity_price_with_peak(0.5) == 70_000
    with pytest.raises(ParameterError, match="no demand curve"):
        FIXED.solve().capacity_price_with_peak()


def test_a_vertical_curve_with_a_high_cap_is_the_fixed_requirement():
    result = replace(FIXED, capacity_curve=curve((1, 0), (1, 200_000))).solve()
    assert (result.entry_mw, result.capacity_price) == pytest.approx((200, 80_000))


def test_pjms_own_mw_give_its_own_price_with_and_without_the_collar():
    # In the auction for 2026/27, 134,311 MW cleared against a requirement of 134,519.5.
    market = replace(
        FIXED,
        shifters=[134_519.5 / (1.191 * 0.7699)],
        supply=incumbents(134_311 / 0.7699),
        technologies=NONE_BUILT,
        reserve_margin=0.191,
        incumbent_credit=0.7699,
    )
    uncapped = replace(market, capacity_curve=PJM_CURVE).solve()
    assert uncapped.capacity_price / 365 == pytest.approx(388.57, abs=0.05)
    assert uncapped.shortfall_mw == pytest.approx(208.5)
    assert replace(market, capacity_curve=COLLAR).solve().capacity_price == 329.17 * 365


def test_added_load_is_off_in_the_highest_hours_and_pays_its_share():
    market = replace(FIXED, added_load=150, added_load_off_hours=1)
    result = market.solve()
    assert result.hours["added_load_mw"].tolist() == [150, 150, 150, 0]
    assert result.requirement_mw == pytest.approx(1.2 * 1050)
    # Existing customers take 3,000 of 3,450 MWh. A peaker sets the price in the third hour.
    totals = result.totals
    assert totals["existing_mwh"] == pytest.approx(2190 * 3000)
    assert totals["existing_capacity_cost"] == pytest.approx(80_000 * 1260 * 3000 / 3450)
    assert totals["existing_energy_cost"] == pytest.approx(2190 * (30 * 2100 + 50 * 900))
    parts = ("existing_energy_cost", "existing_capacity_cost", "added_load_cost")
    assert sum(totals[name] for name in parts) == pytest.approx(totals["total_cost"])


def test_added_load_is_rationed_last():
    fields = {"technologies": NONE_BUILT, "capacity_curve": SLOPED, "price_cap": 1000}
    hours = replace(FIXED, added_load=300, **fields).solve().hours
    assert hours["unserved_mw"].tolist() == pytest.approx([0, 0, 200, 300])
    assert hours["added_load_mw"].tolist() == [300] * 4


def test_under_limits_the_adder_may_hold_demand_to_the_requirement():
    # 1,000 MW allow a peak of 833 MW, so the retail price must be 60: 30 and an adder of 30.
    shifters = 50 * FIXED.shifters
    result = replace(FIXED, shifters=shifters, elasticity=-1, technologies=NONE_BUILT).solve()
    assert result.capacity_adder == pytest.approx(30)
    assert result.capacity_price == pytest.approx(30 * 2500 * 2190 / 1000)
    assert "requirement-met-by-price" in codes_of(result.warnings)


@pytest.mark.parametrize(
    ("changes", "code", "remedy", "mended"),
    [
        (
            {"capacity_curve": curve((1, 120_000), (1.1, 80_000))},
            "entry-unbounded",
            "max_mw",
            {"technologies": [replace(PEAKER, max_mw=500)]},
        ),
        (
            {"technologies": NONE_BUILT, "supply": incumbents(1100)},
            "requirement-unmet",
            "capacity_curve=",
            {"capacity_curve": SLOPED},
        ),
        (
            {"technologies": NONE_BUILT, "capacity_curve": SLOPED, "added_load": 200},
            "load-unmet",
            "price_cap=",
            {"price_cap": 1000},
        ),
        (
            {"technologies": NONE_BUILT, "design": "energy-only", "rtp_share": 0.01},
            "load-unmet",
            "price_cap=",
            {"price_cap": 1000},
        ),
    ],
)
def test_a_market_with_no_equilibrium_names_what_gives_it_one(changes, code, remedy, mended):
    market = replace(FIXED, **changes)
    with pytest.raises(SolverError) as refusal:
        market.solve()
    assert refusal.value.code == code and remedy in refusal.value.remedy
    assert max(replace(market, **mended).solve().residuals.values()) <= 1e-6


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"capacity_curve": curve((1, 10), (1.1, 20))}, "rises from 10 at a share of 1 to 20"),
        ({"capacity_curve": curve((99, 10), (101, 0))}, "not MW or a percentage"),
        ({"capacity_curve": curve((1, 10), (1.1, -1))}, "lowest price is -1"),
        ({"capacity_curve": curve((1, None))}, "price is nan"),
        ({"capacity_curve": [(1, 10)]}, "not a table"),
        ({"incumbent_credit": 77}, "incumbent_credit is 77"),
        ({"incumbent_credit": 0.8, "technologies": [PEAKER, WIND]}, "wind has no capacity_credit"),
        ({"technologies": [replace(PEAKER, capacity_credit=1), WIND]}, "wind has no capacity_cr"),
        ({"added_load": -1}, "added_load is -1"),
        ({"added_load_off_hours": 5}, "at most 4"),
        ({"supply": pd.DataFrame({"price": [1], "mw": [1]})}, "not SupplyCurves"),
        ({"technologies": PEAKER}, "not a list"),
        ({"technologies": {"peaker": PEAKER}}, "not a list"),
        ({"technologies": pd.DataFrame({"name": ["a"]})}, "no column marginal_cost"),
        ({"peak_months": 7}, "not a list"),
    ],
)
def test_bad_inputs_are_refused(changes, words):
    with pytest.raises(ParameterError, match=words):
        replace(FIXED, **changes)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"capacity_credit": 1.2}, "capacity_credit of peaker is 1.2"),
        ({"max_mw": -1}, "max_mw of peaker is -1"),
        ({"availability": pd.Series(np.nan, HOURS)}, "blank in every hour"),
        ({"efficiency": 0.4}, "no storage_hours"),
        ({"storage_hours": 4, "efficiency": 85}, "efficiency of peaker is 85"),
        ({"storage_hours": 4, "availability": [1]}, "two technologies"),
    ],
)
def test_bad_technologies_are_refused(fields, words):
    with pytest.raises(ParameterError, match=words):
        replace(PEAKER, **fields)


def test_technologies_may_be_a_table_in_which_a_blank_is_not_given():
    table = pd.DataFrame(
        {"marginal_cost": 50, "fixed_cost": [80_000, 30_000], "max_mw": [None, 50]},
        index=["peaker", "cheap"],
    )
    built = replace(FIXED, technologies=table).solve().entry["capacity_mw"]
    assert built.to_dict() == pytest.approx({"peaker": 150, "cheap": 50})
    with pytest.raises(ParameterError, match="'max_MW' is not known"):
        replace(FIXED, technologies=table.rename(columns={"max_mw": "max_MW"}))


def test_an_availability_series_is_matched_by_its_times():
    def solve(shares):
        wind = replace(WIND, availability=shares, max_mw=100)
        return replace(FIXED, technologies=[PEAKER, wind]).solve()

    shares = pd.Series(WIND.availability, HOURS)
    reordered = shares[::-1].tz_convert("America/New_York")
    assert solve(reordered).entry.equals(solve(WIND.availability).entry)
    as_text = reordered.set_axis(reordered.index.astype(str))
    assert solve(as_text).entry.equals(solve(WIND.availability).entry)
    with pytest.raises(InputError, match="lacks 1 of the 4 hours"):
        solve(shares[1:])
    with pytest.raises(InputError, match="time zone"):
        solve(shares.tz_localize(None))


def test_welfare_does_not_value_added_load_or_spare_capacity():
    before = FIXED.solve()
    with pytest.raises(ParameterError, match="differ in their added load"):
        welfare_change(before, replace(FIXED, added_load=1).solve())
    change = welfare_change(before, replace(FIXED, capacity_curve=SLOPED).solve())
    assert "spare-capacity-unvalued" in codes_of(change.warnings)


def test_a_grid_drops_scenarios_that_differ_in_nothing_and_never_ranks_curves():
    grid = {
        "design": ["icap", "energy-only"],
        "capacity_curve": {"collar": COLLAR, "none": None},
        "added_load": [0, 5000],
        "added_load_off_hours": [0, 2],
    }
    scenarios = Scenarios(FIXED, grid, 50)
    assert len(scenarios.labels) == 2 * 3 + 3
    flexible = "ICAP, 0% real-time, curve collar, 5,000 MW added, off 2 hours"
    before = "ICAP, 0% real-time, curve collar, no added load"
    assert [before, flexible] in scenarios.lines("added_load", scenarios.labels)
    pairs = scenarios.pairs(scenarios.labels)
    assert len(pairs) == 6
    assert all(old.startswith("ICAP") and new.startswith("energy") for old, new in pairs)


def test_pjm_in_2025(real_data):
    found = calibrate_entry(
        read_load(real_data / "pjm" / "hrl_load_metered_2025.csv.gz").table,
        read_prices(real_data / "pjm" / "da_hrl_lmps_2025.csv.gz").table,
        incumbent_mw=189_952,
        retail_price=62,
        growth=0,
    )
    short_run = EntryMarket(
        shifters=found.demand.shifters,
        supply=found.supply,
        technologies=NONE_BUILT,
        reserve_margin=0.191,
        incumbent_credit=0.7699,
        capacity_curve=COLLAR,
    )
    # The real-time share, added MW and hours off; then what a separate calculation found.
    for share, mw, off, peak, price, retail in [
        (0.1, 0, 0, 158_182, 252.45, 67.43),
        (0.5, 0, 0, 153_765, 177.24, 62.24),
        (0.1, 5000, 0, 162_218, 329.17, 77.07),
        (0.1, 5000, 100, 157_887, 226.38, 70.30),
    ]:
        result = replace(
            short_run, rtp_share=share, added_load=mw, added_load_off_hours=off
        ).solve()
        assert result.hours["load_mw"].max() == pytest.approx(peak, abs=0.5)
        assert result.capacity_price / 365 == pytest.approx(price, abs=0.005)
        assert result.flat_rate + result.capacity_adder == pytest.approx(retail, abs=0.005)
