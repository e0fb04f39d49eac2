"""Sweeps give the same tables wherever they run, and survive a failed scenario."""

import socket
from dataclasses import replace

import pandas as pd
import pytest

from peakload.datasets.pjm import example_entry, pjm_technologies
from peakload.errors import ParameterError, SolverError
from peakload.estimate.entry.demand import demand_shifters
from peakload.solve.entry.market import EntryMarket
from peakload.solve.entry.welfare import welfare_change
from peakload.solve.technology import technology_columns
from peakload.sweeps import workers
from peakload.sweeps.entry.comparisons import by_share
from peakload.sweeps.entry.sweep import entry_sweep

LOAD = example_entry()["load"].iloc[4500:4800]
MARKET = EntryMarket(shifters=demand_shifters(load=LOAD).shifters, technologies=pjm_technologies())
GRID = {"design": ["icap", "energy-only"], "rtp_share": [0, 0.1, 0.2, 0.5]}


@pytest.fixture(scope="module")
def sweep():
    return entry_sweep(MARKET, GRID)


def assert_same(one, other):
    for name in ("scenarios", "welfare", "residuals", "sensitivity"):
        pd.testing.assert_frame_equal(getattr(one, name), getattr(other, name), check_exact=True)
    assert one.failures == other.failures


def test_a_failed_scenario_is_named_and_the_others_are_kept(sweep):
    assert list(sweep.failures) == ["energy only, 0% real-time"]
    assert "price_cap" in sweep.failures["energy only, 0% real-time"]
    assert len(sweep.scenarios) == 7
    assert sweep.residuals["profit_combined_cycle"].abs().max() < 0.2


def test_it_is_an_error_if_every_scenario_fails():
    with pytest.raises(SolverError, match="energy only, 0% real-time"):
        entry_sweep(MARKET, {"design": "energy-only", "rtp_share": 0})


def test_gains_are_measured_from_the_lowest_share_that_was_solved(sweep):
    low, high = (replace(MARKET, design="energy-only", rtp_share=s).solve() for s in (0.1, 0.5))
    gain = by_share(sweep)["energy_only_gain"][0.5]
    assert gain == pytest.approx(welfare_change(low, high).net_gain)
    assert len(sweep.welfare) == 5 + 3 + 3


def test_a_new_elasticity_keeps_demand_and_is_not_compared():
    result = entry_sweep(MARKET, {"elasticity": [-0.05, -0.3]})
    shifters = result.market("ICAP, 10% real-time, elasticity -0.3").shifters
    expected = demand_shifters(load=LOAD, elasticity=-0.3).shifters
    assert shifters.to_numpy() == pytest.approx(expected.to_numpy())
    assert result.welfare.empty


def test_shifters_are_refused_by_a_market_with_another_elasticity():
    with pytest.raises(ParameterError, match=r"computed with -0\.05"):
        replace(MARKET, elasticity=-0.1)


def test_any_field_can_be_swept_by_name():
    peaker, *others = pjm_technologies()
    fleets = {"as now": MARKET.technologies, "dear": [replace(peaker, fixed_cost=12e4), *others]}
    result = entry_sweep(MARKET, {"technologies": fleets})
    assert result.scenarios["capacity_price"].tolist() == pytest.approx([108_205, 120_000])
    assert result.welfare["net_gain"].item() < 0


def test_energy_only_is_solved_once_whatever_the_pass_through():
    grid = {"design": GRID["design"], "pass_through": ["constant", "summer-peak"]}
    result = entry_sweep(MARKET, grid)
    assert (len(result.scenarios), len(result.welfare)) == (3, 3)


@pytest.mark.parametrize(
    ("grid", "words"),
    [
        ({"rtp_share": [0.1, 2]}, "rtp_share is 2"),
        ({"share": [0.1]}, "not known"),
        ({"growth": []}, "no values"),
        ({"growth": range(1000), "carbon_price": range(1000)}, "number of scenarios"),
    ],
)
def test_a_bad_grid_is_refused_before_any_work(grid, words):
    with pytest.raises(ParameterError, match=words):
        entry_sweep(MARKET, grid)


def test_technologies_with_like_names_keep_their_own_columns():
    assert technology_columns("entry_{}_mw", ["Gas A", "gas-a", "Wind"]) == [
        "entry_gas_a_1_mw",
        "entry_gas_a_2_mw",
        "entry_wind_mw",
    ]


def test_an_unexpected_error_stops_only_its_own_job():
    results = list(workers.run_jobs(divmod, 7, [2, 0, 3], workers=1, scheduler=None))
    assert results[::2] == [(3, 1), (2, 1)] and "ZeroDivisionError" in str(results[1])


def test_two_workers_give_the_same_tables(sweep):
    assert_same(sweep, entry_sweep(MARKET, GRID, workers=2))


def test_a_dask_cluster_gives_the_same_tables(sweep):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        processes=False,
        protocol="tcp",
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    ) as cluster:
        assert_same(sweep, entry_sweep(MARKET, GRID, scheduler=cluster.scheduler_address))
        assert any(worker.state.executed_count for worker in cluster.workers.values())


def test_a_scheduler_that_does_not_answer_is_one_message(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(workers, "CONNECT_SECONDS", 0.3)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        with pytest.raises(ParameterError, match="no Dask scheduler"):
            entry_sweep(MARKET, GRID, scheduler=f"tcp://127.0.0.1:{held.getsockname()[1]}")
