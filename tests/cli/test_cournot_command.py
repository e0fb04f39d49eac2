"""``peakload cournot`` as a user runs it."""

import json

import pandas as pd
import pytest

from peakload.datasets import example_cournot
from peakload.reports.cournot.report import cournot_report


@pytest.fixture(scope="module")
def inputs(peakload, tmp_path_factory):
    folder = tmp_path_factory.mktemp("cournot")
    peakload("example", "cournot", "--out", folder)
    return folder


def command(inputs, *more):
    return "cournot", "--prices", inputs / "prices.csv", "--demand", inputs / "demand.csv", *more


def test_own_parameters_by_flag_and_by_file(peakload, inputs, tmp_path):
    (tmp_path / "plant.csv").write_text(
        "name,marginal_cost,fixed_cost,capital_cost,interest_rate,years\n"
        "_hydro $x$,0,,4380,0,10\ngas,60,87600,,,\n"
    )
    (tmp_path / "run.toml").write_text(
        "firms = 3\nweights = [0.9, 0.1]\nrtp-share = [0.5]\ndraws = 9\n"
    )
    flags = ["--technologies", tmp_path / "plant.csv", "--settings", tmp_path / "run.toml"]
    run = peakload(*command(inputs, *flags, "--firms", 4, "--out", tmp_path / "out"))
    assert "simulated data" in run.stdout and "With 4 firms" in run.stdout
    states = pd.read_csv(tmp_path / "out/tables/states.csv")
    assert states["efficient_price"].tolist() == pytest.approx([(50 - 16) / 0.9, 160])
    assert pd.read_csv(tmp_path / "out/tables/outcomes.csv")["rtp_share"].tolist() == [0.2, 0.5]
    record = json.loads((tmp_path / "out/run.json").read_text())
    assert (record["seed"], record["simulated"], len(record["inputs"])) == (0, True, 3)


def test_tiwai_is_subtracted_and_its_absence_is_a_warning(inputs):
    demand = pd.read_csv(inputs / "demand.csv")
    net = demand[demand["node"] != "TWI2201"]
    with_it, without = (
        cournot_report(inputs / "prices.csv", each, draws=0) for each in (demand, net)
    )
    pd.testing.assert_frame_equal(with_it.tables["states"], without.tables["states"])
    assert not any("Tiwai" in warning for warning in with_it.warnings)
    assert any("Tiwai" in warning for warning in without.warnings)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--weights", "0.5,0.6"], "sum to 1.1"),
        (["--weights", "half"], "not a list of numbers"),
        (["--base-share", "0"], "above 0"),
        (["--rtp-share", "20"], "at most 1"),
        (["--elasticity", "0.3"], "below 0"),
        (["--rank", "size"], "demand, price, duration"),
        (["--price-year", "2031"], "no figure for 2031Q1"),
        (["--cpi", "cpi.csv", "--no-deflate"], "Leave out --cpi or --no-deflate"),
        (["--settings", "absent.toml"], "cannot be read"),
    ],
)
def test_bad_input_is_one_message_and_writes_nothing(peakload, inputs, tmp_path, flags, message):
    run = peakload(*command(inputs, *flags, "--draws", 0, "--out", tmp_path), status=2)
    assert message in run.stderr and run.stderr.count("Error") == 1
    assert not list(tmp_path.iterdir())


def test_findings_say_where_the_closed_form_fails():
    prices, demand = example_cournot().values()

    def report(scale, **options):
        scaled = prices.assign(price=scale * prices["price"])
        return cournot_report(scaled, demand, rtp_shares=1, draws=0, **options)

    assert "Assumption" not in " ".join(report(1).warnings)
    assert "overstated" not in " ".join(report(1, firms=10**30).findings)
    low = report(0.5)
    demands = low.tables["equilibrium"].query("rtp_share == 1")["demand_mw"]
    assert f"{demands.max() - demands.iloc[-1]:,.0f} MW short" in low.findings[2]
    assert "no meaningful equilibrium" in report(0.01).findings[0]


def test_a_fault_in_the_technologies_names_its_line(peakload, inputs, tmp_path):
    (tmp_path / "plant.csv").write_text("name,marginal_cost,fixed_cost\ngas,60,9\noil,90,-1\n")
    run = peakload(*command(inputs, "--technologies", tmp_path / "plant.csv"), status=2)
    assert "plant.csv, line 3" in run.stderr


def test_the_states_of_2023(real_data):
    nz = real_data / "nz"
    report = cournot_report(
        nz / "dispatch_mean_prices_2023.csv.gz", nz / "grid_export_2023", price_year=None, draws=0
    )
    states, rankings = report.tables["states"], report.tables["rankings"]
    assert states["demand_mw"].round().tolist() == [2599, 3038, 3549, 4025, 4700]
    assert states["price"].round().tolist()[::4] == [91, 143]
    assert rankings.query("rank == 'price'")["price"].round().tolist()[::4] == [9, 216]
