"""``peakload cournot`` as a user runs it."""

import json
import re

import pandas as pd
import pytest

from peakload._core.messages import Message, codes_of
from peakload.clean import ReadOptions
from peakload.datasets import example_cournot
from peakload.reports.columns.dictionary import undescribed
from peakload.reports.cournot.report import cournot_report
from peakload.reports.cournot.uncertainty import quoted_range
from peakload.reports.formatting import money
from peakload.sweeps.cournot.ranges import STATES
from peakload.sweeps.ranges import CROSSED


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
    flags += ["--title", "Our <market>"]
    run = peakload(*command(inputs, *flags, "--firms", 4, "--out", tmp_path / "out"))
    assert "simulated data" in run.stdout
    page = (tmp_path / "out/report.html").read_text("utf-8")
    assert "4 Cournot firms" in page and "Our &lt;market&gt;" in page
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
        (["--uncertain", "firm=3:8"], "firms"),
        (["--settings", "absent.toml"], "cannot be read"),
    ],
)
def test_bad_input_is_one_message_and_writes_nothing(peakload, inputs, tmp_path, flags, message):
    run = peakload(*command(inputs, *flags, "--draws", 0, "--out", tmp_path), status=2)
    assert message in run.stderr and run.stderr.count("Error") == 1
    assert not list(tmp_path.iterdir())


def simulated_report(scale=1.0, years_earlier=0, **options):
    """The report on the example's first quarter, with its prices scaled or its dates moved."""
    prices, demand = (
        each[each["time_utc"] < "2015-04"].assign(
            time_utc=lambda table: table["time_utc"] - pd.Timedelta(weeks=52 * years_earlier)
        )
        for each in example_cournot().values()
    )
    scaled = prices.assign(price=scale * prices["price"])
    return cournot_report(scaled, demand, **{"rtp_shares": 1, "draws": 0} | options)


def ends(report, measure):
    rows = report.tables["uncertainty"].query("measure == @measure")
    return {row.source: (row.low, row.high) for row in rows.itertuples()}


def welfare_gain(**options):
    return simulated_report(**options).tables["outcomes"]["welfare"].diff().iloc[-1]


def test_no_capacity_is_negative_where_the_closed_form_fails():
    report = simulated_report(0.5)
    assert any("Assumption 1" in warning for warning in report.warnings)
    capacity = report.tables["capacity"]
    assert capacity["capacity_mw"].min() == 0
    before, after = capacity.groupby("rtp_share")["capacity_mw"].sum()
    assert f"Capacity falls by {before - after:,.0f} MW" in report.findings[2]


def test_results_that_describe_no_market_are_kept_off_the_page():
    report = simulated_report(0.01)
    assert "no meaningful equilibrium" in report.findings[0]
    hidden = {each.name for each in report.exhibits if not getattr(each, "on_page", True)}
    assert {"outcomes", "capacity", "intervals"} <= hidden and report.lead is None


@pytest.mark.parametrize(
    "options",
    [
        {"base_share": 1},
        {"contract_share": 1},
        {"contract_share": 1, "base_share": 0},
        {"firms": 10**30},
        {"weights": [1]},
    ],
    ids=str,
)
def test_a_limiting_case_has_findings_with_no_noise(options):
    report = simulated_report(**options)
    text = " ".join(report.findings)
    assert not re.search(r"\b(nan|inf)\b|\de-\d|\$0(\.00)? |by 0(\.0+)?[ %]", text)
    assert not re.search(r"range (\S+( million)?) to \1\)", text)


def test_a_range_ends_at_the_results_of_separate_runs():
    report = simulated_report(uncertain={"firms": (4, 8)})
    found = ends(report, "welfare_difference")
    by_elasticity = [welfare_gain(elasticity=each) for each in (-0.2, -0.3, -0.4)]
    assert found["elasticities in the paper"] == pytest.approx(
        (min(by_elasticity), max(by_elasticity))
    )
    assert found["firms from 4 to 8"] == pytest.approx(
        (welfare_gain(firms=8), welfare_gain(firms=4))
    )
    low, high = min(map(min, found.values())), max(map(max, found.values()))
    assert f"(range {money(low, 'NZ$')} to {money(high, 'NZ$')})" in report.findings[0]


def test_the_crossed_range_ends_at_runs_with_several_assumptions_changed():
    report = simulated_report()
    found = ends(report, "welfare_difference")
    few, many = [1 / 3] * 3, [1 / 50] * 50
    assert found[STATES] == pytest.approx((welfare_gain(weights=few), welfare_gain(weights=many)))
    lowest = welfare_gain(elasticity=-0.2, rank="price", weights=few)
    highest = welfare_gain(elasticity=-0.4, rank="duration", weights=many)
    assert found[CROSSED] == pytest.approx((lowest, highest))
    assert all(isinstance(warning, Message) for warning in report.warnings)


@pytest.mark.parametrize(
    ("span", "estimate", "words"),
    [
        ((-9, -2), -5, " (range 2 to 9)"),
        ((-9, 2), -5, " (range: from a fall of 9 to a rise of 2)"),
        ((1e-9, 4), 1e-9, " (range: from no change to a rise of 4)"),
        ((3.1, 3.2), 3.1, ""),
    ],
)
def test_a_range_says_when_it_leaves_the_direction_of_the_estimate(span, estimate, words):
    assert quoted_range(span, estimate, "{:.0f}".format) == words


def test_prices_that_may_not_be_new_zealands_are_warned_of_and_not_called_dollars():
    prices, demand = (each[each["time_utc"] < "2015-02"] for each in example_cournot().values())
    load = demand.loc[demand["node"] == "GRID", ["time_utc", "load_mw"]]

    def run(header, **options):
        named = prices.rename(columns={"price": header})
        return cournot_report(named, load, exclude=[], rtp_shares=1, draws=0, **options)

    euros = run("price (EUR/MWh)")
    warnings = {warning.code: warning for warning in euros.warnings}
    assert "`price_year=None`" in warnings["foreign-price-index"]
    assert "costs-of-another-currency" in warnings
    assert "EUR " in euros.findings[0]
    assert not re.search(r"\$|dollar", " ".join(euros.findings))
    assert "foreign-price-index" not in codes_of(run("price (EUR/MWh)", price_year=None).warnings)
    at_home = run("price", reading=ReadOptions(timezone="Pacific/Auckland"))
    assert "foreign-price-index" not in codes_of(at_home.warnings)
    assert "New Zealand dollars of 2015" in at_home.findings[0]


def test_a_plants_cost_can_be_uncertain():
    plants = pd.DataFrame({"name": ["Big hydro", "gas"], "marginal_cost": [0, 60]})
    cheap, dear = (plants.assign(fixed_cost=[4e5, cost]) for cost in (8e4, 12e4))
    report = simulated_report(technologies=cheap, uncertain={"gas_fixed_cost": (8e4, 12e4)})
    assert ends(report, "welfare_difference")["gas fixed cost from 80,000 to 120,000"] == (
        pytest.approx((welfare_gain(technologies=cheap), welfare_gain(technologies=dear)))
    )


def test_a_draw_with_no_equilibrium_is_named():
    report = simulated_report(uncertain={"base_share": (0, 0.4)})
    failed = report.tables["failed_draws"].set_index("draw")["reason"]
    assert failed.index.tolist()[:2] == ["base share 0", "base share 0.02"]
    assert "demand is negative" in failed["base share 0.02"]
    assert "draws-failed" in codes_of(report.warnings)
    assert undescribed(report) == []


def test_defaults_are_dated_and_data_of_other_years_are_warned_of():
    report = simulated_report(firms=4)
    assert "from 2015" in report.warnings[0] and "2005-2014" in report.warnings[0]
    assert "`technologies=`" in report.warnings[0] and "`firms=`" not in report.warnings[0]
    earlier = simulated_report(years_earlier=3)
    assert not any("defaults" in warning for warning in earlier.warnings)
    assert "Table 1, in 2015 New Zealand dollars" in " ".join(earlier.method)


def test_a_fault_in_the_technologies_names_its_line(peakload, inputs, tmp_path):
    (tmp_path / "plant.csv").write_text("name,marginal_cost,fixed_cost\ngas,60,9\noil,90,-1\n")
    run = peakload(*command(inputs, "--technologies", tmp_path / "plant.csv"), status=2)
    assert "plant.csv, line 3" in run.stderr


def test_the_states_and_the_gain_of_2023(real_data):
    nz = real_data / "nz"
    report = cournot_report(
        nz / "dispatch_mean_prices_2023.csv.gz", nz / "grid_export_2023", price_year=None, draws=0
    )
    states, rankings = report.tables["states"], report.tables["rankings"]
    assert states["demand_mw"].round().tolist() == [2599, 3038, 3549, 4025, 4700]
    assert states["price"].round().tolist()[::4] == [91, 143]
    assert rankings.query("rank == 'price'")["price"].round().tolist()[::4] == [9, 216]
    by_price = cournot_report(
        nz / "dispatch_mean_prices_2023.csv.gz", nz / "grid_export_2023", rank="price", draws=0
    )
    assert "$44.9 million" in by_price.findings[0] and "4.8%" in by_price.findings[2]
    assert "(range NZ$28.8 million to NZ$143 million)" in by_price.findings[0]
