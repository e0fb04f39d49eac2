"""Ten years of raw files to a Cournot report, and what it costs to cross the ranges."""

import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv
from harness import Measurement, best_time, run_python

from peakload.datasets import example_cournot, example_entry
from peakload.reports import Report, cournot_report, entry_report

NODES = np.array([f"N{number:02X}0331" for number in range(249)] + ["TWI2201"])
LOAD_ALL = """
import pathlib, sys, pandas
frames = [pandas.read_csv(path) for path in sorted(pathlib.Path(sys.argv[1]).rglob("*.csv"))]
"""


def write_month(folder: Path, month: pd.Period, random: np.random.Generator) -> None:
    """Write simulated final prices and grid export in the Electricity Authority's layouts."""
    midnights = pd.date_range(month.start_time, (month + 1).start_time, tz="Pacific/Auckland")
    days = midnights[:-1].strftime("%Y-%m-%d").to_numpy(str)
    periods = ((midnights[1:] - midnights[:-1]) // pd.Timedelta("30min")).to_numpy()
    exists = np.arange(50) < periods[:, None]
    shape = 1 - 0.25 * np.cos(np.arange(50) * np.pi / 24) + random.normal(0, 0.05, exists.shape)
    day, period = (np.repeat(index, NODES.size) for index in np.nonzero(exists))
    prices = {
        "TradingDate": days[day],
        "TradingPeriod": period + 1,
        "PointOfConnection": np.resize(NODES, day.size),
        "DollarsPerMegawattHour": (
            70 * shape[day, period] ** 2 + random.normal(0, 3, day.size)
        ).round(2),
    }
    day = np.tile(np.arange(days.size), NODES.size)
    kwh = (8000 * shape[day] * random.uniform(0.9, 1.1, (day.size, 50))).round()
    fixed = {"Nwk_Code": "NETW", "Generation_Type": "GN", "Trader": "TPNZ", "Unit_Measure": "kWh"}
    fixed |= {"Flow_Direction": "X", "Status": "F"}
    export = {
        "POC": np.repeat(NODES, days.size),
        **{name: np.full(day.size, value) for name, value in fixed.items()},
        "Trading_Date": days[day],
        **{f"TP{k + 1}": pa.array(kwh[:, k], mask=~exists[day, k]) for k in range(50)},
    }
    unquoted = pyarrow.csv.WriteOptions(include_header=False, quoting_style="none")
    for name, columns in (("FinalEnergyPrices", prices), ("Grid_export", export)):
        (folder / name).mkdir(exist_ok=True)
        with (folder / name / f"{month.strftime('%Y%m')}_{name}.csv").open("wb") as file:
            file.write(",".join(columns).encode() + b"\n")
            pyarrow.csv.write_csv(pa.table(columns), file, unquoted)


def run() -> Iterator[Measurement]:
    yield from raw_files()
    market = example_cournot()
    yield crossing("Cournot", lambda: cournot_report(**market))
    tables = example_entry(years=3)
    yield crossing("Entry", lambda: entry_report(tables["load"], tables["prices"]))


def crossing(model: str, report: Callable[[], Report]) -> Measurement:
    """Time a report, written out, with its assumptions crossed and with each varied alone."""
    with tempfile.TemporaryDirectory() as out:
        crossed = best_time(lambda: report().write(out), repeats=2)
        with mock.patch("peakload.sweeps.ranges._cross"):
            alone = best_time(lambda: report().write(out), repeats=2)
    name = f"{model}: a report with crossed ranges, against one assumption at a time"
    detail = f"{crossed:.1f} s against {alone:.1f} s"
    return Measurement(name, crossed / alone, "x", detail, at_most=2)


def raw_files() -> Iterator[Measurement]:
    with tempfile.TemporaryDirectory() as scratch:
        raw = Path(scratch, "raw")
        random = np.random.default_rng(0)
        raw.mkdir()
        for month in pd.period_range("2005-01", "2014-12", freq="M"):
            write_month(raw, month, random)
        inputs = ["--prices", raw / "FinalEnergyPrices", "--demand", raw / "Grid_export"]
        commands = [
            ["-m", "peakload", "cournot", *inputs, "--out", Path(scratch, "out")],
            ["-c", LOAD_ALL, raw],
        ]
        rounds = [[run_python(command) for command in commands] for _ in range(3)]
    reports, loads = zip(*rounds, strict=True)
    report, load = (min(usage.seconds for usage in runs) for runs in (reports, loads))
    ratios = ", ".join(f"{own.seconds / theirs.seconds:.2f}" for own, theirs in rounds)
    name = "Cournot: ten years of raw files for 250 nodes to a report, against `pandas.read_csv`"
    detail = f"{report:.1f} s against {load:.1f} s; round by round {ratios}"
    yield Measurement(name, report / load, "x", detail, at_most=2.5, headline=True)
    peak = max(usage.gigabytes for usage in reports)
    detail = f"pandas: {loads[0].gigabytes:.1f} GB"
    yield Measurement("Cournot: peak memory of that run", peak, "GB", detail, at_most=1)
