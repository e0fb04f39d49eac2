"""``peakload entry`` as a user runs it."""

import pandas as pd
import pytest

from peakload.reports.entry.report import entry_report

LEADING = "design rtp_share mean_mw max_mw mean_price max_price flat_rate capacity_adder"
LEADING += " capacity_price entry_mw entry_peaker_mw entry_combined_cycle_mw entry_baseload_mw"


@pytest.fixture(scope="module")
def inputs(peakload, tmp_path_factory):
    folder = tmp_path_factory.mktemp("inputs")
    peakload("example", "entry", "--out", folder)
    return folder


def test_the_example_files_give_the_same_results_as_no_input(peakload, inputs, tmp_path):
    result = peakload(
        "entry", "--data", inputs, "--sweep", "rtp-share=0.1:0.3:0.1", "--out", tmp_path
    )
    assert "simulated" in result.output
    scenarios = pd.read_csv(tmp_path / "tables" / "scenarios.csv")
    assert list(scenarios)[:13] == LEADING.split()
    assert scenarios["rtp_share"].tolist() == [0.1, 0.2, 0.3] * 2
    built_in = entry_report(rtp_shares=[0.1, 0.2, 0.3])
    assert built_in.simulated
    expected = built_in.tables["scenarios"]["entry_mw"].tolist()
    assert scenarios["entry_mw"].tolist() == pytest.approx(expected) and min(expected) > 0
    assert len(list((tmp_path / "figures").glob("*.png"))) == 9


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--elasticity 0.05", "demand must fall"),
        ("--rtp-share 20", "at most 1"),
        ("--design energy-only --rtp-share 0", "no equilibrium"),
        ("--sweep rtp-share=0:1:0", "not a range"),
        ("--sweep design=0:1:1", "cannot vary"),
        ("--uncertain rtp-share=0:1", "uncertain parameter"),
        ("--market-timezone Mars", "timezone 'Mars'"),
    ],
)
def test_bad_flags_get_one_message_and_no_output(peakload, tmp_path, flags, words):
    result = peakload("entry", *flags.split(), "--out", tmp_path / "out", status=2)
    assert words in result.output and not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (["00:00Z,100", "01:00Z,-5"], "negative"),
        (["00:00Z,100", "01:00Z,90", "01:00Z,95"], "conflicting"),
    ],
)
def test_bad_load_is_traced_to_its_file(peakload, tmp_path, rows, words):
    path = tmp_path / "load.csv"
    path.write_text("time_utc,load_mw\n" + "".join(f"2021-07-01T{row}\n" for row in rows))
    output = peakload("entry", "--load", path, status=2).output
    assert words in output and "load.csv" in output


def test_a_month_with_no_curve_is_named(peakload, inputs, tmp_path):
    pd.read_csv(inputs / "supply.csv").query("month != 3").to_csv(tmp_path / "s.csv", index=False)
    result = peakload("entry", "--data", inputs, "--supply", tmp_path / "s.csv", status=2)
    assert "no supply curve for March" in result.output
