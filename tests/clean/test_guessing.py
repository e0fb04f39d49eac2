"""What a file leaves open is asked for or warned of, and following the advice gives the truth."""

import ast
import io
import re
from pathlib import Path

import pandas as pd
import pytest

from peakload.clean import ReadOptions, read_columns, read_curves, read_table
from peakload.errors import InputError, ParameterError

STEPS = "auction,bidder,{},price,mw"


def table_of(*lines):
    return pd.read_csv(io.StringIO("\n".join(lines)), dtype=str, keep_default_na=False)


def read(lines, kind=None, **options):
    return read_table(table_of(*lines), kind=kind, reading=ReadOptions(**options))


def refusal(lines, kind=None, **options):
    with pytest.raises(InputError) as error:
        read(lines, kind, **options)
    return error.value


def advice(text):
    """Return each option that a message spells out in full."""
    found = re.findall(r"`(columns|where)=([^`]+)`", text)
    full = [(name, value) for name, value in found if not re.search("'HEADER'|: 'VALUE'", value)]
    return [{name: ast.literal_eval(value)} for name, value in full]


def warned(cleaned):
    return [warning.code for warning in cleaned.account.warnings]


@pytest.mark.parametrize(
    ("heading", "kept", "other"),
    [
        ("side", "Sell", "Buy"),
        ("Order type", "Sales order", "Purchase order"),
        ("Tipo Oferta", "V", "C"),
        ("purpose", "OFF", "BID"),
        ("DIRECTION", "GEN", "LOAD"),
        ("BIDTYPE", "ENERGY", "RAISE6SEC"),
    ],
)
def test_buyers_and_reserves_are_not_supply(heading, kept, other):
    lines = (STEPS.format(heading), f"a,A,{kept},2,30", f"a,B,{other},4,70")
    [options] = advice(refusal(lines).remedy)
    assert read(lines, **options).table["mw"].tolist() == [30]
    assert warned(read(lines, where={heading: [kept, other]})) == []


HOURS = (
    STEPS.format("Hour"),
    *(f"2025-02-17,{firm},{hour},2,{hour}0" for hour in (1, 2) for firm in "AB"),
)


def test_hours_are_selected_or_become_auctions():
    select, join = advice(refusal(HOURS).remedy)
    assert read(HOURS, **select).table["mw"].tolist() == [10, 10]
    by_hour = read(HOURS, **join).table.groupby("auction")["mw"].sum().to_dict()
    assert by_hour == {"2025-02-17 HE01": 20, "2025-02-17 HE02": 40}

    curves = (
        "auction,Hour,intercept_mw,slope_mw,price_cap",
        *(f"2025-02-17,{h},9,0,5" for h in "12"),
    )
    assert join in advice(refusal(curves).remedy)
    labels = read_curves(table_of(*curves), reading=ReadOptions(**join)).table["auction"]
    assert labels.tolist() == list(by_hour)


@pytest.mark.parametrize("heading", ["season", "curve", "block"])
def test_seasons_of_supply_are_not_stacked(heading):
    lines = (f"{heading},price,mw", "Summer,9,70", "Summer,14,20", "Winter,8,75", "Winter,19,15")
    [options] = advice(refusal(lines).remedy)
    assert read(lines, **options).table["mw"].sum() == 90


@pytest.mark.parametrize(
    ("heading", "cells", "codes"),
    [
        ("world", "low high low high", ["rows-pooled"]),
        ("status", "firm firm firm withdrawn", ["rows-pooled"]),
        ("zone", "N N S S", ["rows-pooled"]),
        ("type", "Demand Demand Generation Generation", ["rows-pooled"]),
        ("status", "firm firm firm firm", []),
        ("fuel", "gas coal gas coal", []),
        ("step", "1 2 1 2", []),
        ("slot", "1 2 1 2", ["rows-pooled"]),
        ("duration", "1 15 1 15", []),
        ("firmness", "0 1 0 1", []),
        ("type", "thermal hydro thermal hydro", []),
        ("status", "accepted rejected accepted rejected", []),
        ("cleared", "Y N Y N", []),
        ("deal", "merchant merchant purchase-agreement purchase-agreement", []),
        ("submitted", "09:00 09:01 09:02 09:03", []),
    ],
)
def test_a_doubtful_column_is_warned_of_and_a_harmless_one_is_not(heading, cells, codes):
    rows = [f"a,{firm},{cell},3,10" for firm, cell in zip("AABB", cells.split(), strict=True)]
    offers = read([STEPS.format(heading), *rows])
    assert len(offers.table) == 4
    assert warned(offers) == codes


def test_buyers_at_the_end_of_a_long_file_are_found(saved):
    rows = [f"{number},A,Sell,2,30" for number in range(60)]
    with pytest.raises(InputError, match="bids to buy"):
        read_table(saved(STEPS.format("side"), *rows, "60,B,Buy,4,70"))


@pytest.mark.parametrize("columns", [{}, {"mw": "Cumulative MW"}])
def test_running_totals_become_steps(columns):
    lines = ("auction,bidder,price,Cumulative MW", "a,A,7,250", "a,B,3,40", "a,A,2,100", "b,A,2,60")
    assert read(lines, columns=columns).table["mw"].tolist() == [150, 40, 100, 60]


def test_running_totals_that_fall_or_may_span_the_market_are_refused():
    header = "auction,bidder,price,cum_mw"
    assert "falls" in refusal((header, "a,A,1,90", "a,A,2,50")).cause
    assert refusal((header, "a,A,1,50", "a,B,2,90", "a,A,3,120")).code == "cumulative"


def test_sizes_that_always_rise_may_be_running_totals():
    lines = ("price,mw", *(f"{step},{step * 50}" for step in range(1, 10)))
    [warning] = read(lines).account.warnings
    as_totals, as_sizes = (read(lines, **options) for options in advice(warning))
    assert as_totals.table["mw"].tolist() == [50] * 9
    assert warned(as_totals) == warned(as_sizes) == []


@pytest.mark.parametrize(
    ("lines", "shape"),
    [
        (("auction,bidder,price,mw,price_2,mw_2", "a,A,1,20,5,30"), "banded"),
        (("day,DUID,PRICEBAND1,PRICEBAND2", "2025-02-17,U,5,60"), "banded"),
        (
            ("day,QSE,Curve-MW1,Curve-Price1,Curve-MW2,Curve-Price2", "2025-02-17,Q,1,2,3,4"),
            "banded",
        ),
        (("series,00:00,01:00,02:00,03:00", "Demand,71,72,73,74"), "sideways"),
        (("zone,2021,2022,2023,2024", "North,71,72,73,74"), "sideways"),
    ],
)
def test_a_shape_that_we_do_not_read_is_named(saved, lines, shape):
    with pytest.raises(InputError, match="We read") as error:
        read_table(saved(*lines))
    assert error.value.code == shape
    assert "columns=" not in error.value.remedy


def test_the_manuals_recipes_give_the_right_tables():
    page = (Path(__file__).parents[2] / "docs" / "your-own-files.md").read_text(encoding="utf-8")
    section = page.partition("## Tables that need reshaping")[2].partition("\n## ")[0]
    names = {}
    exec("".join(re.findall(r"```python\n(.*?)```", section, re.DOTALL)), names)
    assert read_table(names["steps"]).table[["price", "mw"]].to_numpy().tolist() == [
        [5, 80],
        [40, 20],
    ]
    assert read_table(names["stack"]).table["mw"].tolist() == [80, 20]
    load = read_table(names["load"], reading=ReadOptions(timezone="UTC")).table
    assert load["load_mw"].tolist() == [510, 490]
    assert str(load["time_utc"][1]) == "2024-01-15 01:00:00+00:00"


def test_offers_are_not_a_markets_prices():
    lines = (
        "INTERVAL,DUID,OFFERVOLUME,OFFERPRICE",
        "2025-02-17 01:00,U,35,-8",
        "2025-02-17 02:00,U,45,9",
    )
    assert refusal(lines, "prices").code == "looks-like-offers"
    [options] = advice(refusal(lines).remedy)
    offers = read(lines, **options).table
    assert (set(offers["bidder"]), offers["mw"].sum()) == ({"U"}, 80)


def test_no_column_is_advised_without_a_reason():
    offers = ("auction,BIDTYPE,price,MAXAVAIL,ramp_mw", "a,ENERGY,3,90,4")
    error = refusal(offers, "offers")
    assert advice(error.remedy) == []
    assert "auction, bidder, price, mw" in error.remedy
    series = ("time_utc,wind_mw,humidity", "2025-02-17 01:00,35,8")
    assert advice(refusal(series).remedy) == []


def test_the_components_of_a_price_are_told_apart():
    rows = [
        f"2025-02-17T0{hour}:00Z,N,{kind},{hour + add}"
        for hour in (1, 2)
        for kind, add in (("MCE", 3), ("LMP", 40))
    ]
    lines = ("START_GMT,NODE,LMP_TYPE,MW", *rows)
    [columns] = advice(refusal(lines).remedy)
    [where] = advice(refusal(lines, **columns).remedy)
    assert read(lines, **columns, **where).table["price"].tolist() == [41, 42]


@pytest.mark.parametrize(
    ("header", "load", "codes"),
    [
        ("Expected load,Actual", 1000, []),
        ("DA_Demand,RT_Demand", 1000, []),
        ("Predicted load,temperature", 1100, ["forecast-read"]),
        ("East demand,GB", 1100, ["column-chosen"]),
        ("load_mw,GB", 1100, []),
    ],
)
def test_a_forecast_is_never_preferred_and_a_choice_is_warned_of(header, load, codes):
    cleaned = read((f"time,{header}", "2025-02-17T01:00Z,1100,1000"), "load")
    assert cleaned.table["load_mw"].tolist() == [load]
    assert warned(cleaned) == codes


def test_forecasts_among_the_rows_are_warned_of():
    lines = ("time_utc,type,load_mw", "2025-02-17 01:00,Actual,70", "2025-02-17 02:00,Forecast,75")
    [warning] = read(lines).account.warnings
    assert read(lines, **advice(warning)[0]).table["load_mw"].tolist() == [70]


@pytest.mark.parametrize(
    ("lines", "columns"),
    [
        (("At,Zone Name,Paid", "2025-02-17 00:00,A,8"), {"time_utc": "At", "price": "Paid"}),
        (
            ("Period start,Period end,Region,Paid", "17/02/2025 00:00,17/02/2025 01:00,A,8"),
            {"price": "Paid"},
        ),
    ],
)
def test_a_mapped_column_identifies_no_publisher(lines, columns):
    prices = read(lines, columns=columns, timezone="Europe/Vienna").table
    assert str(prices["time_utc"][0]) == "2025-02-16 23:00:00+00:00"


def test_a_publishers_file_with_a_renamed_column_keeps_its_rules():
    header = "datetime_beginning_utc,pnode_name,Paid,row_is_current"
    lines = (header, "2025-02-17T01:00,PJM-RTO,8,False", "2025-02-17T01:00,PJM-RTO,9,True")
    prices = read(lines, columns={"price": "Paid"})
    assert prices.table["price"].tolist() == [9]
    assert "publisher-assumed" in warned(prices)
    assert "publisher-assumed" not in warned(read(lines, columns={"price": "Paid"}, market="pjm"))


@pytest.mark.parametrize("above", [("# Saved: 2025-03-01", "# Shares"), ("Shares over time",)])
def test_a_comment_or_a_title_is_not_the_header(saved, above):
    path = saved(*above, "time_utc,wind", "2025-02-17T01:00Z,0.2", "2025-02-17T02:00Z,0.3")
    assert read_columns(path, {"time_utc": "time"}, {"wind": "number"}).table.shape == (2, 2)


def test_ordinary_columns_bring_no_warning():
    assert (
        warned(read(("time,Bidding area,price,Load (MW)", "2025-02-17T01:00Z,N,8,70"), "prices"))
        == []
    )
    assert warned(read(("price,mw,type,year", "5,10,gas,1990", "9,4,coal,1975"))) == []


def test_the_components_of_a_price_are_not_its_rivals():
    prices = read(("time_utc,LMP,Energy,Congestion,Loss", "2025-02-17 09:00,31,28,2,1"), "prices")
    assert (prices.table["price"].tolist(), warned(prices)) == ([31], [])


def test_a_forecast_that_is_passed_over_is_noted():
    load = read(("time_utc,Expected load,Actual", "2025-02-17 09:00,730,700"), "load")
    assert load.table["load_mw"].tolist() == [700]
    assert "forecast-passed-over" in load.account.codes


@pytest.mark.parametrize("source", [3, None, [3], [pd.DataFrame({"price": [1]})]])
def test_a_source_that_is_no_table(source):
    with pytest.raises(ParameterError, match="Give a file"):
        read_table(source)
