"""Columns are found by content where that is safe, and a suggested remedy gives the right table."""

import re
import shlex

import pandas as pd
import pytest

HOURS = ("2025-02-17T08:00Z", "2025-02-17T09:00Z")


@pytest.fixture
def clean(peakload, tmp_path):
    def run(path, *flags, status=0):
        out = tmp_path / "out.csv"
        output = peakload("clean", path, *flags, "--out", out, status=status).output
        return " ".join(output.split()) if status else pd.read_csv(out)

    return run


def suggested(message, flag="--column"):
    return [shlex.split(each)[0] for each in re.findall(rf"{flag} (\"[^\"]+\"|[\w=]+)", message)]


@pytest.mark.parametrize(
    ("header", "tidy"),
    [("NORTH_MW", "load_mw"), ("$/MWh", "price"), ("Hub LMP", "price"), ("System Load", "load_mw")],
)
def test_one_time_and_one_value_need_no_flag(saved, clean, header, tidy):
    table = clean(saved(f"Stamp,{header}", f"{HOURS[0]},31", f"{HOURS[1]},32"))
    assert table.columns.tolist() == ["time_utc", tidy]
    assert table[tidy].tolist() == [31, 32]


def test_several_candidates_are_listed_and_mw_are_never_offered_as_prices(saved, clean):
    path = saved("Stamp,North (MW),South (MW)", f"{HOURS[0]},31,41", f"{HOURS[1]},32,42")
    message = clean(path, status=2)
    assert "'North (MW)', 'South (MW)'" in message
    assert suggested(message) == ["load_mw=North (MW)"]
    assert clean(path, "--column", *suggested(message))["load_mw"].tolist() == [31, 32]


def test_each_remedy_for_a_bare_value_gives_its_kind(saved, clean):
    path = saved("Stamp,x1", f"{HOURS[0]},31", f"{HOURS[1]},32")
    kinds = suggested(clean(path, status=2), "--kind")
    assert [clean(path, "--kind", kind).columns[1] for kind in kinds] == ["load_mw", "price"]


def test_the_remedy_for_offers_under_other_names(saved, clean):
    path = saved("auction,Company,price,Quantity", "2025-01,A,3,25", "2025-01,B,4,35")
    assert "--kind" in clean(path, status=2)
    flags = ["--kind", "offers"]
    for column in suggested(clean(path, *flags, status=2)):
        flags += ["--column", column]
    assert clean(path, *flags).to_numpy().tolist() == [
        ["2025-01", "A", 3, 25],
        ["2025-01", "B", 4, 35],
    ]


def test_prices_under_mw_are_not_taken_for_load_and_hours_not_offered_as_prices(saved, clean):
    path = saved("start_gmt,OPR_HR,LMP_TYPE,MW", f"{HOURS[0]},1,LMP,31", f"{HOURS[1]},2,LMP,32")
    message = clean(path, status=2)
    assert "may be prices" in message
    assert clean(path, "--column", *suggested(message))["price"].tolist() == [31, 32]
    assert suggested(clean(path, "--kind", "prices", status=2)) == ["price=MW"]


def test_a_header_with_no_rows_says_so(saved, clean):
    assert "no rows" in clean(saved("Stamp,NORTH_MW"), status=2)


def test_the_real_header_is_quoted_below_a_title(saved, clean):
    message = clean(saved("Weekly report", "", "Stamp,x1,x2", f"{HOURS[0]},31,41"), status=2)
    assert "'Stamp, x1, x2'" in message


def test_a_file_with_no_header_says_so(saved, clean):
    message = clean(saved(f"{HOURS[0]},31", f"{HOURS[1]},32"), status=2)
    assert "has no header" in message
    assert HOURS[0] not in message
