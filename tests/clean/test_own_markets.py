"""The EIA's current load, and details of NYISO's and New Zealand's files."""

import os

import pandas as pd
import pytest

from peakload.clean import ReadOptions, read_curves, read_load, read_offers, read_prices
from peakload.clean.readers.nz_curves import warn_of_unmetered

BALANCE = (
    '"Balancing Authority","Data Date","Hour Number","Local Time at End of Hour",'
    '"UTC Time at End of Hour","Demand Forecast (MW)","Demand (MW)","Net Generation (MW)",'
    '"Demand (MW) (Imputed)","Demand (MW) (Adjusted)","Region"',
    *(
        f"{name},07/01/2026,{hour},07/01/2026 {hour}:00:00 AM,07/01/2026 {hour + 4}:00:00 AM,"
        f'"77,777",{demand},"88,888",,"66,666",MIDA'
        for name, demands in (
            ("MISO", ('"70,100"', '"70,200"', "")),
            ("PJM", ('"91,500"', "90400", "")),
        )
        for hour, demand in enumerate(demands, start=1)
    ),
)


@pytest.mark.parametrize("by_node", [False, True])
def test_eia_930_gives_pjms_demand(saved, by_node):
    cleaned = read_load(saved(*BALANCE), by_node=by_node)
    assert cleaned.table["load_mw"].tolist() == [91_500, 90_400]
    assert str(cleaned.table["time_utc"][0]) == "2026-07-01 04:00:00+00:00"
    assert cleaned.account.dropped == {"no value": 1, "other node": 3}
    assert cleaned.account.warnings == ()


def test_eia_930_gives_any_other_authority(saved):
    path = saved(*BALANCE)
    where = ReadOptions(where={"Balancing Authority": "miso"})
    for cleaned in (read_load(path, nodes=["MISO"]), read_load(path, reading=where)):
        assert cleaned.table["load_mw"].tolist() == [70_100, 70_200]
    assert read_load(path, nodes=["MISO", "PJM"]).table["load_mw"][0] == 161_600


def test_eia_930_continues_the_older_files(saved):
    older = saved(
        "UTC Timestamp (Interval Ending),East Actual Load (MW),PJM Total Actual Load (MW)",
        "2026-07-01 04:00,50000,92000",
        "2026-07-01 05:00,50000,91400",
        name="older.csv",
    )
    saved(*BALANCE)
    if os.name != "nt":
        (older.parent / "Icon\r").touch()
    cleaned = read_load(older.parent)
    assert cleaned.table["load_mw"].tolist() == [92_000, 91_400, 90_400]
    assert "skipped-unknown" not in cleaned.account.codes
    where = ReadOptions(where={"Balancing Authority": "MISO"})
    assert read_load(older.parent, reading=where).table["load_mw"].tolist() == [70_100, 70_200]


def test_nyisos_mean_leaves_out_its_neighbours(saved):
    prices = {"WEST": 20, "N.Y.C.": 40, "H Q": 1, "NPX": 2, "O H": 3, "PJM": 4}
    rows = [f"01/15/2025 00:00,{name},1,{price}" for name, price in prices.items()]
    header = "Time Stamp,Name,PTID,LBMP ($/MWHr)"
    path = saved(header, *rows)
    assert read_prices(path).table["price"].tolist() == [30]
    assert read_prices(read_prices(path, by_node=True).table).table["price"].tolist() == [30]
    assert read_prices(path, nodes=["WEST", "PJM"]).table["price"].tolist() == [12]
    assert read_prices(saved(header, rows[-1])).table["price"].tolist() == [4]


def test_a_months_parameters_override_its_seasons(saved):
    path = saved(
        "auction,reference_price_ucap,ucap_requirement_mw,zero_crossing",
        "2022-12,10,2000,110%",
        "Winter 2022-23,10,1000,110%",
    )
    assert read_curves(path).table["intercept_mw"].round().tolist() == [1100, 2200, *[1100] * 4]


@pytest.mark.parametrize(
    ("period", "months"), [("Winter 2023-24", ""), ("Winter 2024-25", "2024-11")]
)
def test_accreditation_starts_with_a_capability_year(saved, period, months):
    path = saved(
        "auction,reference_price,requirement_mw,zero_crossing,derating", f"{period},9,900,110%,5%"
    )
    said = [each for each in read_curves(path).account.warnings if "accreditation" in each.code]
    assert [months in each for each in said] == [True] * bool(months)


def generation(day, **plants):
    rows = [
        {"POC_Code": node, "Gen_Code": "g", "Trading_Date": day}
        | {
            f"TP{number}": None if mw is None else 500 * mw
            for number, mw in enumerate(mws, start=1)
        }
        for node, mws in plants.items()
    ]
    return pd.DataFrame(rows)


@pytest.mark.parametrize(
    ("day", "periods", "half_hour_of_seven"),
    [
        ("2006-10-01", [1, 2, 3, 4, None, None, *range(7, 47), None, None], 4),
        ("2006-03-19", range(1, 49), 8),
        ("2006-03-19", range(1, 51), 6),
        ("2015-04-05", range(1, 49), 6),
    ],
)
def test_old_generation_numbers_its_periods_by_the_clock(day, periods, half_hour_of_seven):
    load = read_load(generation(day, AAA0111=periods)).table.set_index("load_mw")["time_utc"]
    assert load[7] - load[1] == pd.Timedelta(minutes=30 * half_hour_of_seven)


@pytest.mark.parametrize(
    ("day", "observed", "cap"),
    [("2026-06-30", 90, 20_000), ("2026-07-01", 90, 21_000), ("2026-07-01", 31_000, 31_000)],
)
def test_new_zealands_cap_is_dated_and_not_below_a_price(saved, day, observed, cap):
    output = saved(generation(day, AAA0111=[9] * 48).to_csv(index=False))
    header = "TradingDate,TradingPeriod,PointOfConnection,DollarsPerMegawattHour"
    prices = saved(header, f"{day},1,AAA0111,{observed}", name="prices.csv")
    curves = read_curves([output, prices])
    assert set(curves.table["price_cap"]) == {cap}
    assert "`default_cap=`" in curves.account.warnings[0]
    assert read_curves([output, prices], price_cap=40_000).account.warnings == ()


def test_plants_that_offer_and_have_no_metering():
    curves = read_curves(generation("2026-08-03", OLD0111=[90] * 48, NIL0111=[0] * 48))
    units = ["OLD0111 A", "NIL0111 B", "NEW0111 C", "OFF0111 D"]
    steps = {"unit": units, "price": [0, 0, 0, 900], "mw": [90, 6, 3, 50]}
    offers = read_offers(pd.DataFrame({"auction": "2026-08-03 TP01", "bidder": "X", **steps}))
    warning = warn_of_unmetered(offers, curves).account.warnings[-1]
    assert "NIL0111 B, NEW0111 C, whose" in warning
    assert "10.0%" in warning
