import inspect
import json

import pandas as pd
import pytest

from peakload.cli import capacity
from peakload.reports.capacity.demand_curve import demand_curve_report
from peakload.reports.capacity.options import options_report
from peakload.reports.capacity.payments import payments_report


@pytest.mark.parametrize(
    ("command", "table", "column", "value", "simulated"),
    [
        ("demand-curve", "curve", "capacity", 1.1506, False),
        ("payments", "withholding", "hedged_gain", -300_000, True),
        ("options", "one_hour", "option_payment", 63_000, True),
    ],
)
def test_no_input(peakload, tmp_path, command, table, column, value, simulated):
    result = peakload("design", command, "--out", tmp_path)
    last = pd.read_csv(tmp_path / "tables" / f"{table}.csv")[column].iloc[-1]
    assert last == pytest.approx(value, abs=5e-5)
    assert ("simulated data" in result.output) is simulated
    assert json.loads((tmp_path / "run.json").read_text())["command"] == f"design {command}"
    assert len(list(tmp_path.glob("figures/*.png"))) >= 3


@pytest.mark.parametrize(
    ("command", "report"),
    [
        (capacity.demand_curve, demand_curve_report),
        (capacity.payments, payments_report),
        (capacity.options, options_report),
    ],
)
def test_the_flags_have_the_librarys_defaults(command, report):
    flags = inspect.signature(command).parameters
    for name, parameter in inspect.signature(report).parameters.items():
        if name not in ("reading", "nodes"):
            assert flags[name].default == parameter.default, name


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("demand-curve --reserve-margin -0.01", "a peaker can break even only if"),
        ("payments --score-weight 5", "above 0 and at most 1"),
        ("payments --smoothing-months 500", "history is too short"),
        ("demand-curve --fixed-cost 1e308", "at most 1e+12"),
        ("payments --short-run-profit 1e308", "at most 1e+12"),
        ("options --raised-price 1e308", "at most 1e+12"),
        ("options --strike-price 2000", "at least 0 and at most 1000"),
    ],
)
def test_a_broken_assumption_is_named(peakload, tmp_path, arguments, message):
    result = peakload("design", *arguments.split(), "--out", tmp_path / "out", status=2)
    assert message in result.output
    assert not (tmp_path / "out").exists()
