"""Added load, demand curves and storage, from a user's files to the findings."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from peakload._core.messages import codes_of
from peakload.clean.readers.capacity_curve import read_curve_points
from peakload.datasets import example_entry
from peakload.datasets.pjm_today import pjm_example_files
from peakload.errors import InputError
from peakload.reports import entry_report
from peakload.reports.columns.dictionary import undescribed
from peakload.solve import Technology

# Everyone pays a flat rate and hardly responds to it, so each result can be worked by hand.
HOURS = pd.date_range("2024-07-01", periods=48, freq="h", tz="UTC")
LOAD = pd.Series(np.where(np.arange(48) == 17, 1000.0, 800.0), HOURS)
SUPPLY = pd.DataFrame({"price": [20, 50], "mw": [820, 480]})
GAS = Technology(name="gas", marginal_cost=60, fixed_cost=2e5, capacity_credit=0.8, max_mw=0)
STEEP = pd.DataFrame({"share_of_requirement": [1, 1.2], "price ($/MW-day)": [400, 0]})
COLLAR = pd.DataFrame({"share_of_requirement": [1.05, 1.15], "price ($/MW-day)": [300, 100]})
SHORT_RUN = {
    "supply": SUPPLY,
    "technologies": [GAS],
    "designs": "icap",
    "rtp_shares": 0,
    "elasticity": -1e-9,
    "growth": 0,
    "reserve_margin": 0.2,
    "incumbent_credit": 0.8,
}


@pytest.fixture(scope="module")
def report():
    curves = {"collar": COLLAR, "steep": STEEP}
    return entry_report(
        LOAD, capacity_curve=curves, added_load=100, added_load_off_hours=[0, 1], **SHORT_RUN
    )


def test_each_scenario_is_at_its_place_on_its_curve(report):
    rows = report.tables["scenarios"]
    assert rows["added_load_mw"].tolist() == [0, 100, 100] * 2
    assert rows["accredited_mw"].tolist() == pytest.approx([1040] * 6)
    assert rows["requirement_mw"].tolist() == pytest.approx([960, 1056, 960] * 2)
    assert rows["shortfall_mw"].tolist() == pytest.approx([0, 16, 0] * 2, abs=1e-3)
    on_the_slope = 400 - 2000 * (1040 / 960 - 1)
    expected = [on_the_slope, 300, on_the_slope, on_the_slope, 400, on_the_slope]
    assert rows["capacity_price_per_day"].tolist() == pytest.approx(expected)
    assert rows["price_per_day_with_more_peak"][0] == pytest.approx(400 - 2000 * (1040 / 969.6 - 1))


def test_existing_customers_bills_are_split_into_energy_and_capacity(report):
    row = report.tables["added_load"].iloc[0]
    mwh, days = 47 * 800 + 1000, 365 / 2
    assert row["energy_before"] == pytest.approx(days * (47 * 800 * 20 + 1000 * 50))
    assert row["energy_after"] == pytest.approx(days * mwh * 50)
    assert row["capacity_before"] == pytest.approx(1040 * 365 * 700 / 3)
    assert row["capacity_after"] == pytest.approx(1040 * 365 * 300 * mwh / (mwh + 4800))
    assert row["bill_change"] == pytest.approx(row["energy_change"] + row["capacity_change"])


def test_the_findings_give_the_cost_the_cap_and_the_shortfall(report):
    cost, price, remedies, peak, limits = report.headlines
    assert "from $235 million to $454 million" in cost
    assert "$206 million more for energy and $12.7 million more for capacity" in cost
    assert "from $233.33 to $300.00/MW-day" in price and "the curve's cap" in price
    assert "16 MW short of the requirement" in price and "'steep'" in price
    assert "off in the 1 highest hour," in remedies
    assert "from $233.33 to $254.79/MW-day" in peak
    assert "one node, one year's weather and perfect foresight" in limits
    assert "1,008 and 1,104 MW" in " ".join(report.findings)


def test_promised_tables_keep_their_columns(report):
    record = Path(__file__).parents[2] / "promises" / "columns.json"
    for table, promised in json.loads(record.read_text())["pjm"].items():
        assert [name for name in report.tables[table] if name in promised] == promised


def test_curves_and_added_loads_are_never_compared_by_welfare(report):
    assert report.tables["welfare"].empty


def test_the_report_opens_with_the_curves_and_describes_its_columns(report):
    curves, bills = report.figures[report.lead.name].axes
    assert [text.get_text() for text in curves.get_legend().get_texts()] == ["collar", "steep"]
    assert len(bills.get_yticklabels()) == 4
    assert undescribed(report) == []
    assert report.tables["hours"]["load_mw"].tolist() == pytest.approx(LOAD.tolist())


def test_load_that_changes_no_price_is_said_to_cost_nothing():
    ample = {**SHORT_RUN, "supply": pd.DataFrame({"price": [20], "mw": [5000]})}
    cost, price, *_ = entry_report(LOAD, added_load=100, **ample).findings
    assert "pay does not change" in cost and "stays at $20.00/MWh" in cost
    assert "stays at $0/MW-day" in price


def test_load_that_is_cut_off_is_named_beside_the_bill():
    # Of 1,300 MW, the peak hour lacks 100, and the two days are scaled up to a year.
    capped = {"capacity_curve": STEEP, "price_cap": 500, "added_load": 400}
    cost = entry_report(LOAD, **capped, **SHORT_RUN).findings[0]
    assert "rationed at the price cap goes from 0 to 18,250 MWh a year" in cost


def test_what_real_time_pricing_saves_is_told_apart_from_what_the_load_then_costs():
    shares = {**SHORT_RUN, "rtp_shares": [0, 0.5]}
    remedies = entry_report(LOAD, capacity_curve=COLLAR, added_load=100, **shares).findings[2]
    assert "their bill rises by $219 million when the load is added" in remedies


def test_a_curve_may_fall_vertically():
    cliff = pd.DataFrame({"share_of_requirement": [1, 1.2, 1.2], "price ($/MW-day)": [900, 0, 800]})
    plants = {**SHORT_RUN, "technologies": [replace(GAS, max_mw=None)]}
    row = entry_report(LOAD, capacity_curve=cliff, **plants).tables["scenarios"].iloc[0]
    assert row["accredited_mw"] == pytest.approx(1.2 * 960)
    assert row["capacity_price"] == pytest.approx(2e5 / 0.8)


def test_the_long_run_is_named():
    cost = entry_report(LOAD, designs="icap", rtp_shares=0.1, added_load=100).findings[0]
    assert "MW more capacity is built for it: this is the long run" in cost


def test_options_that_can_do_nothing_are_named():
    report = entry_report(
        LOAD, designs="energy-only", rtp_shares=0.5, capacity_curve=STEEP, added_load_off_hours=3
    )
    unused = [each for each in report.warnings if codes_of([each]) == {"option-unused"}]
    assert "`added_load=`" in unused[0] and "`capacity_curve=`" in unused[1]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("1.1,10\n0.9,5\n1,50", "line 4: the curve rises"),
        ("99,300\n104,0", "line 2: share_of_requirement is 99"),
        ("1,300\n1.1,-5", "line 3: the price is negative"),
        ("1,300\n1.1,0\n1,200", "line 4: the share 1 is given twice"),
        ("1,300", "two points"),
    ],
)
def test_a_bad_curve_is_traced_to_its_line(tmp_path, rows, words):
    (tmp_path / "curve.csv").write_text(f"share_of_requirement,price\n{rows}\n")
    with pytest.raises(InputError, match=rf"curve\.csv.*{words}"):
        entry_report(LOAD, capacity_curve=tmp_path / "curve.csv", **SHORT_RUN)


def test_a_curve_with_no_unit_is_per_year_and_doubted_if_it_looks_daily():
    bare = read_curve_points(STEEP.set_axis(["share_of_requirement", "price"], axis="columns"))
    assert bare.table["price"].tolist() == [400, 0]
    assert codes_of(bare.account.warnings) == {"curve-unit-assumed"}
    assert read_curve_points(STEEP).account.warnings == ()


def test_a_credit_above_one_is_traced_to_its_line(tmp_path):
    text = "name,marginal_cost,fixed_cost,capacity_credit\ngas,50,1e5,\ncoal,30,3e5,78\n"
    (tmp_path / "plants.csv").write_text(text)
    with pytest.raises(InputError, match=r"plants\.csv, line 3: capacity_credit"):
        entry_report(LOAD, technologies=tmp_path / "plants.csv")


def test_money_is_in_the_inputs_currency_and_two_are_refused():
    euros = STEEP.rename(columns={"price ($/MW-day)": "price (EUR/MW-day)"})
    report = entry_report(LOAD, capacity_curve=euros, **SHORT_RUN)
    assert "EUR 233.33/MW-day" in report.findings[0] and "$" not in " ".join(report.findings)
    assert "costs-of-another-currency" in codes_of(report.warnings)
    with pytest.raises(InputError, match="another input's is in EUR"):
        entry_report(LOAD, capacity_curve=[euros, STEEP], **SHORT_RUN)


def test_storage_is_compared_with_none_and_with_its_earnings_on_observed_prices():
    tables = example_entry()
    load = tables["load"].iloc[4400:4496]
    prices = tables["prices"].iloc[4400:4496]
    plants = pd.DataFrame(
        {
            "name": ["gas", "battery"],
            "marginal_cost": [50, 0],
            "fixed_cost": [1e5, 2e4],
            "capacity_credit": [None, 0.5],
            "max_mw": [None, 2000],
            "storage_hours": [None, 1],
            "efficiency": [None, 1],
        }
    )
    one = {"designs": "icap", "rtp_shares": 0.1}
    report = entry_report(load, prices, technologies=plants, **one)
    without = entry_report(load, prices, technologies=plants.head(1), **one)
    row = report.tables["storage"].iloc[0]
    assert row["storage_mw"] == pytest.approx(2000)
    assert row["bill_without"] == pytest.approx(without.tables["scenarios"]["total_cost"].item())
    # A lossless store of one hour earns each rise in the price.
    rises = prices["price"].diff().clip(lower=0).sum()
    earnings = report.tables["price_check"].set_index("prices")["storage_earnings"]
    assert earnings["observed"] == pytest.approx(rises * 8760 / 96)
    assert "builds 2,000 MW of storage, the most allowed" in " ".join(report.headlines)
    assert undescribed(report) == []


def test_the_pjm_example_runs_after_its_folder_is_moved(peakload, tmp_path, monkeypatch):
    reports = []
    monkeypatch.setattr("peakload.cli._shared._publish", lambda report, _: reports.append(report))
    monkeypatch.chdir(tmp_path)
    peakload("example", "pjm", "--out", "pjm")
    Path("pjm").rename("Ōhau's files")
    Path("load.csv").write_text("another file of the same name")
    one_case = ("--rtp-share", "0.1", "--added-load", "0")
    peakload("entry", "--settings", "Ōhau's files/settings.toml", *one_case)
    [report] = reports
    rows = report.tables["scenarios"]
    assert report.simulated and rows["entry_mw"].tolist() == [0, 0]
    assert rows["accredited_mw"].tolist() == pytest.approx([146_244] * 2, abs=1)
    assert not any(account.warnings for account in report.accounts)
    assert "the capacity price is" in report.findings[0]


def test_real_load_and_prices_of_2025_under_pjms_curves(peakload, real_data, tmp_path):
    """The expected values come from a separate, rough calculation."""
    peakload("example", "pjm", "--out", tmp_path)
    peakload(
        *("entry", "--settings", tmp_path / "settings.toml", "--out", tmp_path / "out"),
        *("--load", real_data / "pjm" / "hrl_load_metered_2025.csv.gz"),
        *("--prices", real_data / "pjm" / "da_hrl_lmps_2025.csv.gz"),
    )
    rows = pd.read_csv(tmp_path / "out" / "tables" / "scenarios.csv")
    rows = rows.set_index(["capacity_curve", "rtp_share", "added_load_mw", "added_load_off_hours"])
    cases = [(0.1, 0, 0), (0.5, 0, 0), (0.1, 5000, 0), (0.1, 5000, 100)]
    collar = rows.loc["collar"].loc[cases]
    assert collar["max_mw"].tolist() == pytest.approx([158_182, 153_765, 162_218, 157_887], abs=2)
    assert collar["share_of_requirement"].round(3).tolist() == [1.008, 1.037, 0.983, 1.010]
    prices = collar["capacity_price_per_day"].tolist()
    assert prices == pytest.approx([252.45, 177.24, 329.17, 226.38], abs=0.1)
    prices = rows.loc["no collar"].loc[cases, "capacity_price_per_day"].tolist()
    assert prices == pytest.approx([252.45, 60.90, 505.73, 226.38], abs=0.1)
    rates = collar["flat_retail_price"].tolist()
    assert rates == pytest.approx([67.43, 62.24, 77.07, 70.30], abs=0.02)


def test_cheap_batteries_are_built_on_real_load_under_both_designs(real_data):
    plants = pjm_example_files()["batteries.csv"].assign(max_mw=None)
    report = entry_report(
        real_data / "pjm" / "hrl_load_metered_2025.csv.gz",
        real_data / "pjm" / "da_hrl_lmps_2025.csv.gz",
        technologies=plants,
        incumbent_credit=0.7699,
        rtp_shares=0.1,
        growth=0,
    )
    assert (report.tables["scenarios"]["entry_battery_mw"] > 100).tolist() == [True, True]
    assert report.tables["residuals"]["storage"].max() <= 1e-6
