"""Entry agrees with a planner's problem in cvxpy, and with PyPSA when demand is fixed."""

import runpy
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from peakload.clean import read_load
from peakload.datasets.pjm import example_entry, pjm_technologies
from peakload.estimate import demand_shifters
from peakload.solve.entry.market import EntryMarket
from peakload.solve.entry.supply import SupplyCurves
from peakload.solve.technology import Technology

PEERS = runpy.run_path(str(Path(__file__).parents[3] / "benchmarks" / "entry_peers.py"))
LOAD = example_entry()["load"]["load_mw"].to_numpy()[::37]
STEPS = pd.DataFrame({"price": [-5, 20, 45, 80, 300], "mw": [1e4, 2e4, 1e4, 5e3, 3e3]})
WIND = Technology(
    name="wind",
    marginal_cost=0,
    fixed_cost=105_000,
    availability=np.random.default_rng(0).uniform(0, 0.7, LOAD.size),
)
BATTERY = Technology(
    name="battery",
    marginal_cost=1,
    fixed_cost=55_000,
    storage_hours=4,
    efficiency=0.85,
    capacity_credit=0.5,
)


def market(elasticity, wind, **fields):
    return EntryMarket(
        shifters=LOAD / 55.0**elasticity,
        technologies=[*pjm_technologies(), *[WIND] * wind],
        supply=SupplyCurves(steps=STEPS),
        design="energy-only",
        elasticity=elasticity,
        **fields,
    )


@pytest.mark.parametrize(
    ("elasticity", "margin", "wind"),
    [(-0.05, 0.05, False), (-0.1, 0.3, False), (-1.0, 0.0, False), (-0.1, 0.05, True)],
)
def test_everyone_on_real_time_prices_gives_the_planners_entry(elasticity, margin, wind):
    case = market(elasticity, wind, rtp_share=1.0, reserve_margin=margin)
    entry = case.solve().entry["capacity_mw"].to_numpy()
    assert entry == pytest.approx(PEERS["planner_entry"](case), abs=1e-4 * LOAD.max())
    assert entry[-1 if wind else 1] > 1000


@pytest.mark.parametrize("wind", [False, True])
def test_inelastic_demand_gives_pypsas_entry(wind):
    case = market(-1e-9, wind, rtp_share=0.0, reserve_margin=0.0, price_cap=1000.0)
    case = replace(case, carbon_price=5.0 * wind)
    result = case.solve()
    entry = result.entry["capacity_mw"].to_numpy()
    assert entry == pytest.approx(PEERS["pypsa_entry"](case, LOAD), abs=0.1)
    assert entry[0] > 1000 and result.totals["unserved_mwh"] > 0


def market_with(rules, seed):
    """Return a week of fixed demand under ICAP, with seeded costs and weather, and its load."""
    rng = np.random.default_rng(seed)
    day = np.sin(np.arange(168) * np.pi / 12)
    load = 70_000 * (1 + 0.3 * day) * rng.lognormal(0, 0.04, day.size)
    peaker, combined_cycle, _ = (
        replace(each, fixed_cost=each.fixed_cost * rng.uniform(0.95, 1.05))
        for each in pjm_technologies()
    )
    fields, others = {}, []
    if "credits" in rules:
        fields["incumbent_credit"] = 0.77
        peaker = replace(peaker, capacity_credit=0.7)
        others.append(replace(WIND, availability=rng.uniform(0, 0.7, 168), capacity_credit=0.2))
    if "limits" in rules:
        combined_cycle = replace(combined_cycle, max_mw=12_000)
    if "curve" in rules:
        curve = {"share_of_requirement": [0.99, 1.015, 1.045], "price": [250e3, 80e3, 0]}
        fields["capacity_curve"] = pd.DataFrame(curve)
    if "storage" in rules:
        others.append(BATTERY)
    case = EntryMarket(
        shifters=load,
        technologies=[peaker, combined_cycle, *others],
        supply=SupplyCurves(steps=STEPS),
        rtp_share=0,
        elasticity=-1e-9,
        reserve_margin=0.19,
        price_cap=2000,
        **fields,
    )
    return case, load


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize(
    "rules", ["credits", "limits", "curve", "storage", "credits limits curve storage"]
)
def test_fixed_demand_gives_the_least_cost_capacities_and_their_price(rules, seed):
    case, load = market_with(rules, seed)
    result = case.solve()
    entry, price = PEERS["least_cost_plan"](case, load)
    built = result.entry["capacity_mw"]
    assert built.to_numpy() == pytest.approx(entry, abs=0.5)
    assert result.capacity_price == pytest.approx(price, rel=1e-5) and price > 0
    assert built.iloc[-1] > 1000
    assert rules != "limits" or built.iloc[1] == 12_000


def test_storage_in_an_energy_only_market_enters_as_it_does_in_pypsa():
    case, load = market_with("credits limits storage", 2)
    case = replace(case, design="energy-only", reserve_margin=0)
    entry = case.solve().entry["capacity_mw"].to_numpy()
    assert entry == pytest.approx(PEERS["pypsa_entry"](case, load), abs=0.5)
    assert entry[-1] > 1000


def test_wind_and_solar_in_pjm_enter_as_they_do_in_pypsa(real_data):
    load = read_load(real_data / "pjm" / "hrl_load_metered_2025.csv.gz").table
    shares = pd.read_csv(real_data / "other" / "pjm_availability_2025.csv.gz")
    variable = [
        Technology(name=name, marginal_cost=0, fixed_cost=cost, availability=shares[name])
        for name, cost in (("wind", 110_000), ("solar", 70_000))
    ]
    case = EntryMarket(
        shifters=demand_shifters(load=load).shifters,
        technologies=[*pjm_technologies(), *variable],
        design="energy-only",
        rtp_share=0,
        reserve_margin=0,
        price_cap=20_000,
    )
    found_by_pypsa = [69_414, 86_242, 0, 88_995, 64_603]
    assert case.solve().entry["capacity_mw"].tolist() == pytest.approx(found_by_pypsa, abs=1)
