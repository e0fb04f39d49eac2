"""Storage: cases worked on paper, its earnings against a linear programme, and what is refused."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from peakload._core.messages import codes_of
from peakload.errors import InputError, ParameterError
from peakload.solve import EntryMarket, SupplyCurves, Technology
from peakload.solve.entry.storage import arbitrage_earnings
from peakload.solve.entry.stored_energy import best_schedule

HOURS = pd.date_range("2025-07-01", periods=200, freq="h", tz="UTC")
# Over a year of two alternating hours, the plant costs 40 per MW and cycle, and the battery 10.
PLANT = Technology(name="plant", marginal_cost=10, fixed_cost=40 * 4380)
BATTERY = Technology(
    name="battery", marginal_cost=0, fixed_cost=10 * 4380, storage_hours=1, efficiency=0.8
)
TWO_HOURS = EntryMarket(
    shifters=pd.Series([100.0, 1000.0], HOURS[:2]),
    technologies=[PLANT, BATTERY],
    design="energy-only",
    elasticity=-1e-10,
    rtp_share=0,
    reserve_margin=0,
    price_cap=1000,
)


def test_storage_levels_the_load_until_the_spread_just_repays_it():
    # 100 + k = 1,000 - 0.8 k. Prices sum to 20 + 40, and 0.8 x peak - trough = 10.
    result = TWO_HOURS.solve()
    assert result.entry["capacity_mw"].tolist() == pytest.approx([600, 500])
    assert result.hours["price"].tolist() == pytest.approx([60 - 70 / 1.8, 70 / 1.8])
    flows = result.hours[["charge_mw", "discharge_mw", "stored_mwh"]].to_numpy()
    assert flows == pytest.approx(np.array([[500, 0, 400], [0, 400, 0]]), abs=1e-3)
    assert result.entry["generation_mwh"].tolist() == pytest.approx([4380 * 1200, 4380 * 400])
    assert result.excess_capacity(50)["max_price_with_excess"] < 70 / 1.8


def test_the_reserve_applies_to_demand_net_of_storage():
    result = replace(TWO_HOURS, reserve_margin=0.5).solve()
    assert result.entry["capacity_mw"].tolist() == pytest.approx([900, 500])
    assert result.totals["lowest_margin"] == pytest.approx(0.5)


def test_storage_starts_empty_and_follows_the_times_and_not_the_rows():
    rows_reversed = replace(TWO_HOURS, shifters=TWO_HOURS.shifters[::-1]).solve()
    assert rows_reversed.entry["capacity_mw"]["battery"] == pytest.approx(500)
    peak_first = replace(TWO_HOURS, shifters=[1000, 100]).solve()
    assert peak_first.entry["capacity_mw"].tolist() == pytest.approx([1000, 0])


def test_at_negative_prices_storage_is_paid_for_the_energy_that_it_loses(
    check_conditions,
):
    steps = pd.DataFrame({"price": [-50, 60], "mw": [500, 1000]})
    market = replace(
        TWO_HOURS,
        shifters=pd.Series([100.0, 100.0, 100.0, 1000.0, 1200.0], HOURS[:5]),
        supply=SupplyCurves(steps=steps),
        technologies=[replace(PLANT, fixed_cost=1e6), replace(BATTERY, max_mw=100)],
    )
    result = market.solve()
    check_conditions(result)
    assert result.hours["charge_mw"].iloc[:3].tolist() == pytest.approx([100] * 3)
    assert result.hours["discharge_mw"].iloc[:3].sum() == pytest.approx(240 - 100)


@pytest.mark.parametrize("seed", range(8))
def test_a_price_taker_earns_what_a_linear_programme_does(seed, arbitrage_by_programme):
    rng = np.random.default_rng(seed)
    price = np.round(rng.normal(25, 30, HOURS.size), rng.choice([-1, 3]))
    store = replace(
        BATTERY,
        storage_hours=rng.choice([0.5, 4, 30]),
        efficiency=rng.choice([0.5, 0.85, 1]),
        marginal_cost=rng.choice([0, 3]),
    )
    expected = arbitrage_by_programme(store, price) * 8760 / HOURS.size
    assert arbitrage_earnings(store, pd.Series(price, HOURS)) == pytest.approx(expected, rel=1e-9)


def test_a_store_that_only_just_runs_dry_is_worth_the_scarcity_price():
    def inflow(hours, value):
        bought = np.where(value > 10, 1.0, 0.0)
        sold = np.where(value < 10_000, 1 + 1e-11, 0.0)
        return np.where(hours == 0, bought, -sold)

    schedule = best_schedule(inflow, np.array([10.0, 10_000.0]), hours=2, size=4, cost=0)
    assert schedule.value.tolist() == [10_000, 10_000]


def test_a_few_gaps_are_bridged_with_a_warning_and_many_are_refused():
    load = pd.Series(np.tile([100.0, 1000.0], 100), HOURS)
    result = replace(TWO_HOURS, shifters=load.drop(HOURS[51:53])).solve()
    assert result.entry["capacity_mw"].tolist() == pytest.approx([600, 500])
    assert "storage-gaps" in codes_of(result.warnings)
    with pytest.raises(InputError, match="66 of the 67 times"):
        replace(TWO_HOURS, shifters=load[::3])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"design": "icap"}, "battery has no capacity_credit"),
        ({"technologies": [BATTERY]}, "always available"),
        ({"technologies": [PLANT, BATTERY, replace(BATTERY, name="dam")]}, "one kind of storage"),
    ],
)
def test_storage_that_the_model_cannot_hold_is_refused(changes, words):
    with pytest.raises(ParameterError, match=words):
        replace(TWO_HOURS, **changes)


@pytest.mark.parametrize(
    ("technology", "codes"),
    [
        (replace(PLANT, name="4h Batteries"), {"storage-without-hours"}),
        (replace(PLANT, name="BESS_1"), {"storage-without-hours"}),
        (replace(PLANT, name="Bessemer gas"), set()),
        (replace(BATTERY, efficiency=None), {"storage-lossless"}),
    ],
)
def test_storage_that_lacks_its_hours_or_its_losses_gets_a_warning(technology, codes):
    result = replace(TWO_HOURS, technologies=[PLANT, technology]).solve()
    assert codes_of(result.warnings) - {"short-year"} == codes
