"""PJM's and NYISO's wide energy offers become supply."""

import json

import numpy as np
import pandas as pd
import pytest

from peakload.clean import ReadOptions, read_supply
from peakload.clean.files import delimited
from peakload.clean.readers import supply as supply_module
from peakload.errors import InputError

PJM = (
    "bid_datetime_beginning_utc,bid_datetime_beginning_ept,unit_code,bid_slope_flag,"
    "mw1,mw2,mw3,bid1,bid2,bid3,no_load_cost,max_ecomax,avg_ecomax\n"
)
FIRST, SECOND = (f"11/3/2024 {hour}:00:00 AM,11/3/2024 1:00:00 AM," for hour in (5, 6))
NYISO = (
    "Masked Gen ID,Date Time,Duration,Market,Upper Oper Limit,Spare,Spare,Dispatch MW1,"
    "Dispatch MW2,Dispatch $/MW1,Dispatch $/MW2,Masked Bidder ID\n"
)


def read(folder, *texts, **options):
    for number, text in enumerate(texts):
        (folder / f"page-{number}.csv").write_text(text, encoding="utf-8-sig")
    return read_supply(folder, **options)


def steps(cleaned):
    return cleaned.table[["unit", "price", "mw"]].to_numpy().tolist()


def test_every_kind_of_pjm_curve(tmp_path):
    rows = [
        "blocks,False,50,80,100,-5,20,30,0,100,90",
        "line,True,10,30,,10,20,,0,30,30",
        "one,,40,,,7,,,0,40,",
        "gap,False,10,,30,9,,4,0,30,30",
        "none,False,,,,,,,0,50,50",
        "off,False,40,,,7,,,0,40,0",
    ]
    supply = read(tmp_path, PJM + "".join(f"{FIRST}{row}\n" for row in rows))
    assert steps(supply) == [
        *(["blocks", -5, 50], ["blocks", 20, 30], ["blocks", 30, 10]),
        *(["line", 10, 10], ["line", 12.5, 10], ["line", 17.5, 10]),
        *(["one", 7, 40], ["gap", 9, 10], ["gap", 9, 20]),
    ]
    assert set(supply.table["time_utc"]) == {pd.Timestamp("2024-11-03 05:00Z")}
    assert supply.account.dropped == {"no offer curve": 1, "no MW available": 1}
    assert any("1 had a falling price" in note for note in supply.account.notes)


def test_json_pages_and_eastern_times_give_the_same_hours(tmp_path):
    curve = {
        "unit_code": "a",
        "bid_slope_flag": False,
        "mw1": 5,
        "mw2": None,
        "bid1": 1.5,
        "bid2": None,
    }
    items = [{"bid_datetime_beginning_utc": f"2024-11-03T0{h}:00:00", **curve} for h in (5, 6)]
    (tmp_path / "page.json").write_text(json.dumps({"items": items, "totalRows": 2}))
    eastern = "bid_datetime_beginning_ept,unit_code,mw1,bid1\n" + "2024-11-03 01:00,a,5,1.5\n" * 2
    (tmp_path / "local.csv").write_text(eastern)
    pages, local = (read_supply(tmp_path / name).table for name in ("page.json", "local.csv"))
    assert pages["time_utc"].dt.hour.tolist() == [5, 6]
    pd.testing.assert_frame_equal(pages, local)


def test_overlapping_downloads_count_once_and_the_revision_stands(tmp_path):
    old = f"{PJM}{FIRST}a,False,5,,,1,,,0,9,9\n{SECOND}a,False,5,8,,1,2,,0,9,9\n"
    new = f"{PJM}{FIRST}a,False,5,,,1,,,0,9,9\n{SECOND}a,False,6,,,3,,,0,9,9\n"
    supply = read(tmp_path, old, new + f"{SECOND}A,False,7,,,3,,,0,9,9\n")
    assert steps(supply) == [["a", 1, 5], ["a", 3, 6], ["A", 3, 7]]
    assert supply.account.dropped == {
        "repeat of a row already read": 1,
        "conflicts with another file": 1,
    }
    assert any("unit a at 2024-11-03 06:00 UTC" in note for note in supply.account.warnings)


def test_hours_that_are_not_kept_are_counted(tmp_path):
    text = f"{PJM}{FIRST}a,False,5,,,1,,,0,9,9\n{SECOND}a,False,6,,,3,,,0,9,9\n"
    supply = read(tmp_path, text, keep=lambda times: times.hour == 6)
    assert steps(supply) == [["a", 3, 6]]
    assert (supply.account.rows_read, supply.account.rows_kept) == (2, 1)
    with pytest.raises(InputError, match="2 not on a sampled day"):
        read_supply(tmp_path, keep=lambda times: times.hour == 7, daily=True)


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_keeping_one_day_gives_its_part_of_the_whole(tmp_path, monkeypatch, ending):
    monkeypatch.setattr(delimited, "_PIECE_BYTES", 2**15)
    hours = pd.date_range("2024-01-01", "2024-03-01", freq="h")
    rows = [
        f"{t.month}/{t.day}/2024 {t.hour}:00,,{unit},False,{n + 1},,,1,,,0,,\n"
        for n, t in enumerate(hours)
        for unit in "abcd"
    ]
    text = PJM + "".join(rows[:4000]) + "\n" + PJM + "".join(rows[4000:])
    (tmp_path / "a.csv").write_bytes(text.replace("\n", ending).encode())

    whole = read_supply(tmp_path)
    second = read_supply(tmp_path, keep=lambda times: times.day == 2)

    assert second.table["mw"].tolist() == whole.table.query("time_utc.dt.day == 2")["mw"].tolist()
    assert second.account.rows_read == whole.account.rows_read
    assert (second.account.rows_kept, second.account.period) == (2 * 24 * 4, whole.account.period)


def test_daily_curves_are_the_mean_of_the_hourly_ones(tmp_path, monkeypatch):
    monkeypatch.setattr(supply_module, "_ROWS_BEFORE_ADDING_UP", 3)
    rng = np.random.default_rng(0)
    hours = pd.date_range("2024-11-02 04:00Z", periods=49, freq="h")
    rows = [
        f"{hour:%FT%T},,{unit},False,{rng.integers(1, 9)},10,,{rng.integers(3)},4,,0,10,10\n"
        for hour in hours
        for unit in "abc"
    ]
    pages = (PJM + "".join(part) for part in np.array_split(rng.permutation(rows), 5))
    hourly = read(tmp_path, *pages).table
    daily = read_supply(tmp_path, daily=True).table
    for first, count in ((hours[0], 24), (hours[24], 25)):
        day = hourly[hourly["time_utc"].between(first, first + pd.Timedelta(hours=count - 1))]
        expected = day.groupby("price")["mw"].sum() / count
        found = daily[daily["time_utc"] == first].set_index("price")["mw"]
        pd.testing.assert_series_equal(found, expected)
    assert daily["time_utc"].nunique() == 2


def test_daily_flat_files_through_a_column_map(tmp_path):
    text = "Day,Plant,Q1,P1,Q2,P2\n2011-07-06,007,50,10,80,20\n"
    columns = {"date": "Day", "unit": "Plant", "mw1": "Q1", "bid1": "P1"}
    with pytest.raises(InputError, match=r"columns=.'mw2': 'HEADER'"):
        read(tmp_path, text, reading=ReadOptions(columns=columns))
    supply = read(tmp_path, reading=ReadOptions(columns={**columns, "mw2": "Q2", "bid2": "P2"}))
    assert steps(supply) == [["007", 10, 50], ["007", 20, 30]]
    assert set(supply.table["time_utc"]) == {pd.Timestamp("2011-07-06 04:00Z")}


def test_nyiso_bids_count_one_market(tmp_path):
    day_ahead = "   11, 01DEC2019:05:00:00, 1, DAM,   25.0, , ,  10.0,  30.0,   .00,  22.5, 9\n"
    hour_ahead = "   11, 01DEC2019:05:00:00, 1, HAM,   25.0, , ,  20.0, ,  31.0, , 9\n"
    both = read(tmp_path, NYISO + hour_ahead + day_ahead)
    assert steps(both) == [["11", 0, 10], ["11", 22.5, 15]]
    assert both.account.dropped == {"hour-ahead bid": 1}
    assert set(both.table["time_utc"]) == {pd.Timestamp("2019-12-01 05:00Z")}
    assert steps(read(tmp_path, NYISO + hour_ahead)) == [["11", 31, 20]]


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        ([f"{PJM}{FIRST}a,maybe,5,,,1,,,0,9,9\n"], "line 2, column 'bid_slope_flag'"),
        ([f"{PJM}{FIRST}a,False,5,x,,1,2,,0,9,9\n"], "line 2, column 'mw2'"),
        ([f"{PJM}{FIRST},False,5,,,1,,,0,9,9\n"], "line 2, column 'unit_code'"),
        ([f"{PJM.replace('bid2', 'other')}{FIRST}a,False,5,,,1,,,0,9,9\n"], "no column for bid2"),
        ([NYISO + "1,01DEC2019:05:00:00,2,DAM,9,,,5,,1,,9\n"], "lasts '2' hours"),
        ([f"{PJM}{FIRST}a,False,5,,,1,,,0,9,9\n", "price,mw\n1,2\n"], "both a publisher's"),
        ([f"{PJM}{FIRST}a,False,5,,,1,,,0,9,9\n", NYISO], "several markets"),
    ],
)
def test_bad_input_is_named(tmp_path, texts, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, *texts)
