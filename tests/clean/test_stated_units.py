"""No word of a unit is dropped, wherever it stands, and currencies do not mix."""

import gzip

import pytest

from peakload.clean import (
    ReadOptions,
    read_load,
    read_offers,
    read_prices,
    read_spot,
    read_table,
    write_table,
)
from peakload.errors import InputError
from peakload.reports.auction.reading import read_market

ROWS = ("2025-02-17T08:00Z,4", "2025-02-17T09:00Z,6")


def first_value(path, kind):
    cleaned = read_table(path, kind=kind)
    return cleaned.table.iloc[0, 1], cleaned.account


@pytest.mark.parametrize(
    ("header", "price", "unit"),
    [
        ("Price paise/kWh", 40, "Rs/MWh"),
        ("Spot price öre/kWh", 40, "kr/MWh"),
        ("price_eurocent_per_kwh", 40, "EUR/MWh"),
        ("price_kwh_cents", 40, ""),
        ("Price in cents (per kWh)", 40, ""),
        ("Price (yen/kWh)", 4_000, "JPY/MWh"),
        ("Price (thousand COP/MWh)", 4_000, "COP/MWh"),
        ("Price [€/MWh]", 4, "EUR/MWh"),
        ("Price (NZ$/MWh)", 4, "NZD/MWh"),
        ("Price (R$/MWh)", 4, "BRL/MWh"),
        ("Price (real 2020 USD/MWh)", 4, "$/MWh"),
        ("Spot price/kWh", 4_000, ""),
        ("price", 4, ""),
    ],
)
def test_prices_and_their_currency(saved, header, price, unit):
    value, account = first_value(saved(f"time,{header}", *ROWS), "prices")
    assert (value, account.price_unit, account.warnings) == (pytest.approx(price), unit, ())


@pytest.mark.parametrize(
    ("header", "mw"),
    [
        ("Load in thousands of MW", 4_000),
        ("Demand lakh kWh", 400),
        ("Load (hundreds of MW)", 400),
        ("Load (MW x 1000)", 4_000),
        ("Load 10³ kW", 4),
        ("Load (MW) in thousands", 4_000),
        ("Load (万kW)", 40),
        ("Demand (MU)", 4_000),
        ("Load (net MW)", 4),
        ("Thousand Oaks load", 4),
        ("Load Thousand Oaks (MW)", 4),
    ],
)
def test_a_scale_in_the_unit_of_load(saved, header, mw):
    value, account = first_value(saved(f"time,{header}", *ROWS), "load")
    assert (value, account.warnings) == (pytest.approx(mw), ())


@pytest.mark.parametrize(
    ("kind", "header", "word"),
    [
        ("prices", "Price santim/kWh", "santim"),
        ("prices", "Price in kurus per kWh", "kurus"),
        ("prices", "Price EUR/100kWh", "100"),
        ("load", "Load in thousands", "thousands"),
    ],
)
def test_a_unit_of_unknown_size_is_refused(saved, kind, header, word):
    with pytest.raises(InputError, match=word):
        read_table(saved(f"time,{header}", *ROWS), kind=kind)


@pytest.mark.parametrize(
    ("kind", "header", "word"),
    [("prices", "Price birr/MWh", "birr"), ("load", "Load (tusen MW)", "tusen")],
)
def test_any_other_unknown_word_is_quoted(saved, kind, header, word):
    value, account = first_value(saved(f"time,{header}", *ROWS), kind)
    assert (value, account.warnings[0].code) == (4, "unit-word-unknown")
    assert word in account.warnings[0]


@pytest.mark.parametrize(
    ("remark", "mw"),
    [
        ("All values in kW", 0.004),
        ("Note: figures are in thousands of MW.", 4_000),
        ("Unit: GW", 4_000),
        ("Hourly load, kW", 0.004),
        ("Prices in c/kWh and load in GW", 4_000),
        ("* Excludes generators below 500 kW", 4),
        ("Note: sites (over 100 kW) only", 4),
        ('"Excludes plants above 1,000 MW"', 4),
        ("Source: kWh Analytics", 4),
    ],
)
@pytest.mark.parametrize("pieces", ["whole"], indirect=True)
def test_a_title_or_a_footnote(saved, remark, mw):
    assert first_value(saved(remark, "time,load", *ROWS), "load")[0] == pytest.approx(mw)
    value, account = first_value(saved("time,load", *ROWS, "", remark), "load")
    assert value == pytest.approx(mw)
    assert [remark in each for each in account.warnings] == ([] if mw == 4 else [True])
    assert first_value(saved("time,load (MW)", *ROWS, "", remark), "load")[0] == 4


def test_the_footnote_of_a_long_packed_file(tmp_path):
    rows = [f"{1735689600 + 3600 * hour},7000" for hour in range(4000)]
    path = tmp_path / "load.csv.gz"
    path.write_bytes(gzip.compress("\n".join(["time,load", *rows, "Values in kW\n"]).encode()))
    assert set(read_load(path).table["load_mw"]) == {7}


def test_a_scale_alone_in_a_title_is_quoted(saved):
    account = first_value(saved("All figures in thousands", "time,load", *ROWS), "load")[1]
    assert "All figures in thousands" in account.warnings[0]


@pytest.mark.parametrize(
    ("title", "header", "codes"),
    [
        ("The cap is $9,000/MWh", "price", []),
        ('"The cap is $9,000/MWh"', "price", []),
        ("Prices in santim/kWh", "price", ["unit-in-note-unknown"]),
        ("Prices in c/kWh", "price ($/MWh)", ["unit-contradicted"]),
        ("Values in thousands", "price ($/MWh)", ["unit-contradicted"]),
    ],
)
def test_a_title_that_changes_no_number(saved, title, header, codes):
    value, account = first_value(saved(title, f"time,{header}", *ROWS), "prices")
    assert (value, [each.code for each in account.warnings]) == (4, codes)


def test_a_title_over_spot_prices(saved):
    path = saved("Clearing prices, $/kW-year", "month,NYCA,NYC", "2023-06,36,180")
    assert read_spot(path).table.set_index("locality")["price"]["NYC"] == 15


@pytest.mark.parametrize(
    "lines",
    [
        ("time,price", "2025-02-17T08:00Z,€4", "2025-02-17T09:00Z,£6"),
        ("time,price (EUR/MWh)", "2025-02-17T08:00Z,4", "2025-02-17T09:00Z,$6"),
        ("time,price,unit", f"{ROWS[0]},EUR/MWh", f"{ROWS[1]},DKK/MWh"),
        ("time,price,Currency", f"{ROWS[0]},EUR", f"{ROWS[1]},NOK"),
    ],
)
def test_two_currencies_in_one_file(saved, lines):
    with pytest.raises(InputError, match="EUR"):
        read_prices(saved(*lines))


def test_where_chooses_a_currency(saved):
    path = saved("time,price,Currency", f"{ROWS[0]},EUR", f"{ROWS[1]},NOK")
    cleaned = read_prices(path, reading=ReadOptions(where={"Currency": "NOK"}))
    assert (cleaned.table["price"].tolist(), cleaned.account.price_unit) == ([6], "NOK/MWh")


def test_two_currencies_in_two_files(saved):
    euros = saved("time,price (EUR/MWh)", ROWS[0], name="a.csv")
    with pytest.raises(InputError, match=r"b\.csv.*SEK.*a\.csv.*EUR"):
        read_prices([euros, saved("time,price (SEK/MWh)", ROWS[1], name="b.csv")])
    assert len(read_prices([euros, saved("time,price (€/MWh)", ROWS[1])]).table) == 2
    with pytest.raises(InputError, match="GBP"):
        read_offers(saved("auction,bidder,price (EUR/MWh),cost (GBP/MWh),mw", "1,A,3,2,10"))


@pytest.mark.parametrize(
    ("offered", "capped", "mixed"),
    [
        ("EUR/MWh", "NOK/MWh", True),
        ("USD/MWh", "CAD/MWh", True),
        ("EUR", "NOK", True),
        ("$/MWh", "CAD/MWh", False),
        ("€/MWh", "EUR/kWh", False),
        ("per MWh", "EUR/MWh", False),
    ],
)
def test_offers_and_curves_share_a_currency(saved, offered, capped, mixed):
    offers = saved(f"auction,bidder,price ({offered}),mw", "1,A,3,10", name="offers.csv")
    curves = saved(f"auction,intercept_mw,slope_mw,price_cap ({capped})", "1,5,0,70")
    if mixed:
        with pytest.raises(InputError, match="currencies never are"):
            read_market(offers, curves)
    else:
        assert len(read_market(offers, curves)[0].offers) == 1


def test_a_cleaned_table_keeps_its_currency(saved, tmp_path):
    write_table(read_prices(saved("time,price (ct€/kWh)", *ROWS)), tmp_path / "tidy.csv")
    again = read_prices(tmp_path / "tidy.csv")
    assert (again.table["price"].tolist(), again.account.price_unit) == ([40, 60], "EUR/MWh")


@pytest.mark.parametrize(
    ("kind", "header", "note"),
    [
        ("prices", "price", "Source: the exchange. Retail tariffs are in c/kWh"),
        ("load", "load", "Note: installed capacity (GW) is on the next sheet"),
    ],
)
@pytest.mark.parametrize("pieces", ["whole"], indirect=True)
def test_a_footnote_on_something_else_is_only_quoted(saved, kind, header, note):
    value, account = first_value(saved(f"time,{header}", *ROWS, "", note), kind)
    assert value == 4
    assert note in account.warnings[0]
