"""Files that could be read wrongly, or in part, with no sign of it."""

import pandas as pd
import pytest

from peakload.clean import (
    ReadOptions,
    read_curves,
    read_load,
    read_offers,
    read_prices,
    read_supply,
    read_table,
)
from peakload.errors import InputError

OFFERS = "auction,bidder,price,mw"
PJM_PRICES = "datetime_beginning_utc,pnode_name,total_lmp_rt"
NEW_YORK = ReadOptions(timezone="America/New_York")


def hours(cells, first=0):
    return [f"2024-01-01T0{hour}:00Z,{each}" for hour, each in enumerate(cells, first)]


def notes(cleaned):
    return " ".join(cleaned.account.notes)


def test_a_price_beside_mw_is_read_when_named_and_reported_when_passed_over(saved):
    both = saved("time_utc,price,mw", *hours(["5,900", "6,800"], first=2), name="both.csv")
    assert read_prices(both).table["price"].tolist() == [5, 6]
    assert read_load(both).table["load_mw"].tolist() == [900, 800]
    folder = read_prices(saved("time_utc,price", *hours([3, 4])).parent)
    assert folder.table["price"].tolist() == [3, 4]
    assert "both.csv, which looks like supply" in notes(folder)


def test_a_worksheet_that_is_passed_over_is_named(tmp_path):
    times = ["2024-01-01 00:00", "2024-01-01 01:00"]
    sheets = {"a": {"time_utc": times, "price": 1}, "b": {"time_utc": times, "cost": 2}, "c": {}}
    with pd.ExcelWriter(tmp_path / "book.xlsx") as book:
        for name, columns in sheets.items():
            pd.DataFrame(columns).to_excel(book, sheet_name=name, index=False)
    [note] = read_prices(tmp_path / "book.xlsx").account.notes
    assert note.endswith("book.xlsx [b], which is in no known layout.")


def test_a_tidy_file_joined_to_a_publishers_is_named(saved):
    saved("TradingDate,TradingPeriod,PointOfConnection,DollarsPerMegawattHour", "2023-05-01,1,A,5")
    folder = saved("time_utc,price", *hours([3, 4]), name="own.csv").parent
    assert (
        "own.csv, whose market and series are not stated" in read_prices(folder).account.warnings[0]
    )


def test_an_optional_column_under_another_name_is_named(saved):
    path = saved("auction,intercept_mw,slope_mw,price_cap,committed,simulated", "1,90,1,9,5,true")
    [warning] = read_curves(path).account.warnings
    assert warning.endswith("give `columns={'committed_mw': 'committed'}`.")


def test_steps_in_the_repeated_autumn_hour_need_an_offset(saved):
    def steps(*times):
        rows = (f"2023-11-05 {time},{price},10" for time in times for price in (1, 2))
        return read_supply(saved("time,price,mw", *rows), reading=NEW_YORK).table

    with pytest.raises(InputError, match=r"line 4.*comes twice in America/New_York"):
        steps("00:00", "01:00", "02:00")
    table = steps("00:00", "01:00-04:00", "01:00-05:00", "02:00")
    assert table["time_utc"].dt.hour.tolist() == [4, 4, 5, 5, 6, 6, 7, 7]


@pytest.mark.parametrize(("ercot", "total"), [((30, 32), [30, 32]), ((30, 33), [60, 65])])
def test_a_total_load_is_found_under_any_name(saved, ercot, total):
    zones = {"North": (10, 11), "South": (20, 21), "ERCOT": ercot}
    rows = (row for zone, mw in zones.items() for row in hours(f"{zone},{each}" for each in mw))
    path = saved("time_utc,zone,load", *rows)
    assert read_load(path).table["load_mw"].tolist() == total
    assert read_load(path, by_node=True).table["load_mw"].sum() == sum(total)


def test_an_auctions_total_is_no_offer_but_a_firm_called_total_is(saved):
    rows = ("1,A,1,10", "1,B,2,15", "1,TOTAL,2,25", "2,A,1,10", "2,Total,3,25", "2,B,2,5")
    offers = read_offers(saved(OFFERS, *rows))
    assert offers.table["mw"].tolist() == [10, 15, 10, 25, 5]
    assert offers.account.dropped == {"total of the other rows": 1}


def test_two_days_do_not_become_one_month(saved):
    offers = read_offers(saved(OFFERS, "1/2/2024,A,1,10", "2/1/2024,A,2,10"))
    assert offers.table["auction"].tolist() == ["1/2/2024", "2/1/2024"]


@pytest.mark.parametrize(
    ("labels", "gaps"),
    [
        (("2024-01", "2024-02"), ""),
        (("2024-01-01 TP01", "2024-01-03 TP01"), "1 of 3 days missing: 2024-01-02"),
        (("2024-01-01 TP01", "2024-01-01 TP03"), "cannot be told from these labels"),
        (("first", "third"), "cannot be told from these labels"),
    ],
)
def test_no_gaps_are_claimed_only_where_they_can_be_known(saved, labels, gaps):
    path = saved(OFFERS, *(f"{label},A,1,10" for label in labels))
    assert read_offers(path).account.gaps == gaps


def test_a_missing_month_of_supply_is_a_gap(saved):
    supply = read_supply(saved("month,price,mw", "2024-01,1,5", "2024-03,1,5"))
    assert supply.account.gaps == "1 of 3 missing: 2024-02"


@pytest.mark.parametrize(
    ("read", "header", "cells", "published"),
    [
        (read_prices, PJM_PRICES, "A,1", "1/2/2024 5:00:00 AM"),
        (read_load, "Time Stamp,Time Zone,Name,Load", "EST,A,1", "01/02/2024 00:00:00"),
    ],
)
def test_a_lone_date_is_month_first_only_as_published(saved, read, header, cells, published):
    [time] = read(saved(header, f"{published},{cells}")).table["time_utc"]
    assert time == pd.Timestamp("2024-01-02 05:00Z")
    with pytest.raises(InputError, match="date_order="):
        read(saved(header, f"02/01/2024 05:00,{cells}"))


def test_supply_may_lie_beside_offers_but_offers_with_no_bidder_may_not(saved):
    folder = saved(OFFERS, "1,A,1,10").parent
    saved("month,price,mw", "1,5,100", name="supply.csv")
    assert "supply.csv, which looks like supply" in notes(read_offers(folder))
    saved("month,firm,price,mw", "2,B,5,100", name="more.csv")
    with pytest.raises(InputError, match=r"more\.csv.*lacks 'bidder'"):
        read_offers(folder)


def test_a_locality_can_be_chosen_from_parameters_alone(saved):
    header = "auction,locality,reference_price,zero_crossing,derating,requirement_mw"
    path = saved(header, "2025-06,NYC,18,1.2,0,1000", "2025-06,LI,9,1.2,0,500")
    assert read_table(path, locality="LI").table["intercept_mw"].tolist() == [600]


def test_a_bidder_in_two_letter_cases_is_pointed_out(saved):
    offers = read_offers(saved(OFFERS, "1,Acme,1,10", "1,B,1,10", "1,ACME,2,10"))
    assert "such as 'Acme' and 'ACME', are separate" in offers.account.warnings[0]


def test_a_report_in_the_folder_is_no_input(tmp_path):
    (tmp_path / "offers.csv").write_text("auction,bidder,price,mw\n1,A,2,30\n")
    tables = tmp_path / "output" / "auction" / "tables"
    tables.mkdir(parents=True)
    (tables / "markups.csv").write_text("auction,bidder,price,cleared_mw\n1,A,2,25\n")
    (tables.parent / "run.json").write_text('{"outputs": {"tables/markups.csv": "0f"}}')
    offers = read_offers(tmp_path)
    assert offers.table["mw"].tolist() == [30]
    assert offers.account.notes == ()
