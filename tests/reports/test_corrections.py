"""A correction is named only for the analyses and tables that it changes."""

from pathlib import Path

import pandas as pd
import pytest

from peakload.clean import ReadOptions, read_load
from peakload.reports import Report, auction_report
from peakload.reports.corrections import _READING_IN_0_3, CORRECTIONS, Repeated, explain

ROOT = Path(__file__).parents[2]


def report(label, price, **curve):
    offers = {"auction": label, "bidder": ["A", "B"], "price": [price - 1, price], "mw": 400}
    curves = {"auction": [label], "intercept_mw": 500, "slope_mw": 1, "price_cap": 20, **curve}
    return Repeated(auction_report(pd.DataFrame(offers), pd.DataFrame(curves), draws=9))


@pytest.mark.parametrize(
    ("label", "price", "curve", "table", "words"),
    [
        ("2024-05", -3, {}, "auctions", "negative price"),
        ("2024-05-01 HE01", 3, {}, "regressions_clustered", "hours of a day"),
        ("2024-05", 3, {"max_price": 20, "net_cone": 15}, "floor_sweep", "bid floor"),
    ],
)
def test_a_correction_is_named_where_it_applies_and_not_elsewhere(
    label, price, curve, table, words
):
    changed, affected = [f"tables/{table}.csv"], report(label, price, **curve)
    (title,) = explain(changed, "0.1.0", affected)["correction"]
    assert words in title
    assert explain(changed, "0.2.0", affected).empty
    assert explain(changed, "0.1.0", report("2024-05", 3, net_cone=2)).empty


def with_account(account, **more):
    return Repeated(Report(title="", findings=[], sections=[], accounts=[account], **more))


HOURS = pd.date_range("2024-05-01", periods=4, freq="h", tz="UTC")
MIXED = HOURS.append(pd.date_range("2024-05-01 04:00", periods=4, freq="15min", tz="UTC"))
PARTS = {"node": ["A", "B", "C", "State"] * 4, "load_mw": [1, 2, 4, 7] * 4}
ZONES = {"Time Zone": "EDT", "Name": ["WEST", "N.Y.C."] * 2, "Load": [5, 0, 5, 9]}


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"time_utc": HOURS, "load (kW)": 5}, ["unit in a header"]),
        ({"time_utc": HOURS, "load_mw": 5}, ["flag overruled"]),
        ({"time_utc": MIXED, "load_mw": 5}, ["weighted by time"]),
        ({"time_utc": HOURS.repeat(4), **PARTS}, ["total under another name"]),
        ({"Time Stamp": HOURS[:2].tz_localize(None).repeat(2), **ZONES}, ["zero that means"]),
        ({"time_utc": HOURS, "load_mw": 5}, []),
    ],
)
def test_the_readers_corrections_follow_from_the_account(columns, words):
    reading = ReadOptions(hour_ending=words == ["flag overruled"])
    account = read_load(pd.DataFrame(columns), reading=reading).account
    titles = explain(["tables/any.csv"], "0.1.0", with_account(account))["correction"]
    titles = [title for title in titles if "column of units" not in title]
    assert len(titles) == len(words)
    assert all(word in title for word, title in zip(words, titles, strict=True))


def test_a_correction_of_the_inputs_is_not_blamed_for_what_another_explains():
    account = read_load(pd.DataFrame({"time_utc": HOURS, "load (kW)": 5})).account
    run = with_account(account, command="cournot")
    (title,) = explain(["tables/competitive_gains.csv"], "0.1.0", run)["correction"]
    assert "constant-elasticity" in title


def test_hourly_energy_is_no_converted_unit():
    run = with_account(read_load(pd.DataFrame({"time_utc": HOURS, "load (MWh)": 5})).account)
    assert explain(["tables/any.csv"], "0.1.0", run).empty


def test_a_spreadsheets_labels_are_a_case_of_the_calendar():
    (title,) = explain(["tables/auctions.csv"], "0.2.0", report("5/13/2024 7:00", 3))["correction"]
    assert "label" in title


def test_every_code_that_a_correction_looks_for_is_one_that_the_reader_gives():
    source = "".join(path.read_text("utf-8") for path in (ROOT / "clean").rglob("*.py"))
    codes = [code for codes in _READING_IN_0_3.values() for code in codes]
    assert [code for code in codes if f'"{code}"' not in source] == []


def test_the_changelog_describes_every_correction():
    changelog = " ".join((ROOT / "CHANGELOG.md").read_text("utf-8").split())
    titles = [each.title for corrections in CORRECTIONS.values() for each in corrections]
    assert [title for title in titles if f"**{title}**" not in changelog] == []
