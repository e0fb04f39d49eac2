"""Tidy offers, curves and supply: what is read, and what is refused with its file and line."""

import pandas as pd
import pytest

from peakload.clean import (
    ReadOptions,
    read_curves,
    read_offers,
    read_supply,
    read_table,
    write_table,
)
from peakload.clean.combine import offers as combined_offers
from peakload.errors import InputError

OFFERS = "auction,bidder,price,mw\n"
CURVES = "auction,intercept_mw,slope_mw,price_cap\n"


def test_names_stay_text_and_identical_rows_are_separate_offers(saved, tmp_path):
    names = ["007", "NA", "=1+1 <b> & Co_", "1e3", "Total", "Total"]
    offers = read_offers(saved(OFFERS + "".join(f"01,{name},-2.5,10\n" for name in names)))
    assert offers.table.to_numpy().tolist() == [["01", name, -2.5, 10] for name in names]
    assert offers.locate(2) == (str(tmp_path / "file.csv"), "line 4")
    for name in ("again.csv", "again.parquet"):
        write_table(offers, tmp_path / name)
        pd.testing.assert_frame_equal(read_offers(tmp_path / name).table, offers.table)
    pd.testing.assert_frame_equal(read_offers(offers.table).table, offers.table)


@pytest.mark.parametrize(
    "labels",
    [
        ("2003-06", "2003-07"),
        ("Jun-03", "Jul-03"),
        ("June 2003", "July 2003"),
        ("6/2003", "7/2003"),
        ("6/1/2003", "7/1/2003"),
        ("01/06/2003", "01/07/2003"),
        ("01.06.2003", "01.07.2003"),
        ("2003-06-01 00:00:00", "2003-07-01 00:00:00"),
    ],
)
def test_months_match_after_a_spreadsheet(saved, labels):
    offers = read_offers(saved(OFFERS + "".join(f"{label},A,1,2\n" for label in labels)))
    curves = read_curves(saved(CURVES + "".join(f"{label},9,1,5\n" for label in labels)))
    assert list(offers.table["auction"]) == list(curves.table["auction"]) == ["2003-06", "2003-07"]


def test_months_in_a_workbook(tmp_path):
    months = pd.to_datetime(["2003-06-01", "2003-09-01"])
    frame = pd.DataFrame({"auction": months, "bidder": 7, "price": 1.5, "mw": 2})
    frame.to_excel(tmp_path / "offers.xlsx", index=False)
    offers = read_offers(tmp_path / "offers.xlsx")
    assert offers.table.to_numpy().tolist() == [["2003-06", "7", 1.5, 2], ["2003-09", "7", 1.5, 2]]
    assert offers.account.gaps == "2 of 4 missing: 2003-07, 2003-08"


@pytest.mark.parametrize(
    "labels", [["2022-03-01", "2022-03-02"], ["2022-03-01 HE01"], ["37773"], ["2010-11", "2012-13"]]
)
def test_other_labels_are_left_alone(saved, labels):
    offers = read_offers(saved(OFFERS + "".join(f"{label},A,1,2\n" for label in labels)))
    assert offers.table["auction"].tolist() == labels


@pytest.mark.parametrize(
    ("read", "text", "message"),
    [
        (read_offers, OFFERS + "a,A,1,2\na,B,1,-2\n", "line 3, column 'mw': '-2' MW is negative"),
        (read_offers, OFFERS + "a,A,1,\na,B,1,2\n", "line 2, column 'mw': the cell is empty"),
        (read_offers, OFFERS + "a,A,1,2\na,B,1,\n", "line 3, column 'mw': the cell is empty"),
        (read_offers, OFFERS + "a,A,1,2\na,,1,2\n", "line 3, column 'bidder'"),
        (read_offers, OFFERS + "a,A,cheap,2\n", "line 2, column 'price'"),
        (read_offers, OFFERS, "no rows"),
        (read_offers, "auction,bidder,price\na,A,1\n", "lacks 'mw'"),
        (read_offers, "auction,price,mw\na,1,2\n", "lacks 'bidder'"),
        (read_offers, "bidder,price,mw\nA,1,2\n", "lacks 'auction'"),
        (read_curves, CURVES + "a,9,1,5\nb,9,-1,5\n", "line 3, column 'slope_mw'.*upward"),
        (read_curves, CURVES + "a,9,1,5\nb,9,1,5\na,9,1,5\n", "line 4.*twice, first at line 2"),
        (read_curves, CURVES + "a,9,1,\n", "line 2.*no price_cap"),
        (read_curves, CURVES + "a,-9,1,5\n", "line 2, column 'intercept_mw'"),
        (read_curves, CURVES, "no rows"),
        (read_curves, "auction,intercept_mw,price_cap\na,9,5\n", "lacks 'slope_mw'"),
        (read_table, "auction,price,mw\na,1,2\n", "lacks 'bidder'"),
        (read_supply, "price,mw\n1,2\n2,-1\n", "line 3, column 'mw'"),
        (read_supply, "month,price,mw\n12,1,2\n13,1,2\n", "line 3, column 'month'"),
        (read_supply, "month,price,mw\n12,1,2\n,1,2\n", "line 3, column 'month'"),
        (read_supply, "day_type,price,mw\nmonday,1,2\n", "line 2, column 'day_type'"),
    ],
)
def test_bad_input_is_named(saved, read, text, message):
    with pytest.raises(InputError, match=rf"file\.csv.*{message}"):
        read(saved(text))


def test_overlapping_files_count_once_and_files_of_single_bidders_add_up(saved, tmp_path):
    saved(OFFERS + "2020-01,A,1,5\n2020-02,A,1,5\n2020-02,A,2,6\n", name="a.csv")
    saved(OFFERS + "Feb-20,A,2,6\nFeb-20,A,1,5\nMar-20,A,1,7\n", name="b.csv")
    saved(OFFERS + "2020-02,B,1,100\n", name="c.csv")
    offers = read_offers(tmp_path)
    assert offers.table.groupby("auction")["mw"].sum().tolist() == [5, 111, 7]
    assert offers.account.dropped == {"repeat of a row already read": 2}
    saved(OFFERS + "2020-03,A,1,8\n", name="d.csv")
    with pytest.raises(
        InputError, match=r"b\.csv, line 4: auction 2020-03, bidder A .* in .*d\.csv"
    ):
        read_offers(tmp_path)


def test_the_first_day_of_a_month_stays_a_day_among_other_days(saved, tmp_path):
    days = ["2022-02-28", "2022-03-01"]
    for day in days:
        saved(f"{OFFERS}{day},A,1,2\n", name=f"{day}.csv")
    assert read_offers(tmp_path).table["auction"].tolist() == days


def test_a_curve_in_two_files_must_agree(saved, tmp_path):
    saved(CURVES + "2020-01,9,1,5\n2020-02,9,1,5\n", name="a.csv")
    saved(CURVES + "2020-02,9,1,5\n", name="b.csv")
    assert read_curves(tmp_path).table["auction"].tolist() == ["2020-01", "2020-02"]
    saved(CURVES + "2020-02,8,1,5\n", name="b.csv")
    with pytest.raises(InputError, match=r"a\.csv, line 3: auction 2020-02 is given twice"):
        read_curves(tmp_path)


def test_a_cap_fills_only_the_blanks(saved):
    curves = read_curves(saved(CURVES + "a,9,1,\nb,9,1,5\n"), price_cap=7)
    assert curves.table["price_cap"].tolist() == [7, 5]


def test_other_headers_through_a_column_map(saved):
    reading = ReadOptions(columns={"auction": "Round", "bidder": "Firm", "mw": "Size"})
    offers = read_offers(saved("Firm,Round,Size,Price,cost\nA,r1,2,1,\n"), reading=reading).table
    assert offers.to_numpy().tolist() == [["r1", "A", 1, 2]]


def test_supply_keeps_its_labels(saved):
    supply = read_supply(saved("Month,Day_Type,unit,price,mw\nJuly,Weekend,007,-1,0\n")).table
    assert supply.to_numpy().tolist() == [[7, "weekend", "007", -1, 0]]
    assert read_supply(saved("month,price,mw\nJul-11,1,2\n")).table["month"].tolist() == ["2011-07"]
    hourly = saved("time_utc,price,mw\n2024-01-01T00:00Z,1,2\n2024-01-01T01:00Z,3,4\n")
    assert read_supply(hourly, keep=lambda times: times.hour == 1).table["mw"].tolist() == [4]


def test_more_steps_than_the_limit_are_refused(saved, monkeypatch):
    monkeypatch.setattr(combined_offers, "MAX_STEPS", 2)
    with pytest.raises(InputError, match="limit of 2 steps"):
        read_offers(saved(OFFERS + "a,A,1,2\n" * 3))


def test_offers_keep_their_units_after_the_other_columns(saved):
    offers = saved("unit,auction,bidder,price,mw,cost", "GT1,a,A,5,10,4", ",a,B,6,20,5")
    table = read_offers(offers).table
    assert list(table) == ["auction", "bidder", "price", "mw", "cost", "unit"]
    assert table["unit"].tolist() == ["GT1", ""]


def test_a_column_of_units_of_measure_names_no_plant(saved):
    table = read_offers(saved("auction,bidder,price,mw,unit", "a,A,5,10,$/kW-month")).table
    assert "unit" not in table
    supply = read_supply(saved("price,mw,unit", "0.05,10,$/kWh", "0.07,20,$/kWh")).table
    assert supply.to_dict("list") == {"price": [50, 70], "mw": [10, 20]}
