"""A unit in a header or in a row of units is converted or refused, in every table."""

import pandas as pd
import pytest

from peakload.clean import ReadOptions, read_curves, read_load, read_offers, read_prices
from peakload.errors import InputError, ParameterError
from peakload.reports import auction_report
from peakload.reports.inputs import read_technologies

QUARTERS = [f"2025-02-17T08:{minute:02}Z" for minute in (0, 15, 30)]


def series(saved, *header, values=(2, 4, 6)):
    rows = (f"{time},{value}" for time, value in zip(QUARTERS, values, strict=True))
    return saved(*header, *rows)


@pytest.mark.parametrize(
    ("header", "mw"),
    [
        ("Load (kW)", 0.002),
        ("load_gw", 2_000),
        ("Demand [GW]", 2_000),
        ("Consumption (kWh)", 0.008),
        ("Demand (MWh)", 8),
        ("Demand GWh", 8_000),
        ("Load in megawatts", 2),
        ("Demand (MWh/h)", 2),
    ],
)
def test_load_becomes_average_mw(saved, header, mw):
    assert read_load(series(saved, f"time,{header}")).table["load_mw"][0] == pytest.approx(mw)


@pytest.mark.parametrize(
    ("header", "price"),
    [("Price ($/kWh)", 2_000), ("price (c/kWh)", 20), ("LMP [EUR/MWh]", 2), ("price_usd_mwh", 2)],
)
def test_prices_become_per_mwh(saved, header, price):
    assert read_prices(series(saved, f"time,{header}")).table["price"][0] == pytest.approx(price)


def test_a_row_of_units(saved):
    assert read_load(series(saved, "time,load", ",GW")).table["load_mw"][0] == 2_000


def test_a_column_of_units(saved):
    path = series(saved, "time,load,unit", values=("2,GW", "4,GW", "6,GW"))
    assert read_load(path).table["load_mw"][0] == 2_000


def test_a_capital_cost_under_another_name_is_refused_with_a_remedy_that_works(saved):
    path = saved("name,marginal_cost,fixed_cost,overnight,interest_rate,years", "gas,40,9,1,0.05,1")
    with pytest.raises(InputError, match="'capital_cost': 'overnight'"):
        read_technologies(path, None)
    (gas,), _ = read_technologies(path, ReadOptions(columns={"capital_cost": "overnight"}))
    assert gas.fixed_cost == pytest.approx(9 + 1_050)


def test_a_unit_in_the_cells(saved):
    path = series(saved, "time,load", values=("2 GW", "4 GW", "6 GW"))
    assert read_load(path).table["load_mw"][0] == 2_000


@pytest.mark.parametrize(
    ("read", "header"),
    [(read_load, "Load (MVAr)"), (read_load, "load (%)"), (read_prices, "Price ($/MMBtu)")],
)
def test_a_unit_that_cannot_be_converted_is_refused(saved, read, header):
    with pytest.raises(InputError, match=r"(?i)mvar|%|mmbtu"):
        read(series(saved, f"time,{header}"))


def test_energy_is_divided_by_the_length_of_its_own_interval(saved):
    times = ["00:00", "01:00", "02:00", "03:00", "03:30", "04:00", "04:30", "05:00"]
    path = saved("time,Demand (MWh)", *(f"2025-02-17T{time}Z,60" for time in times))
    assert read_load(path).table["load_mw"].tolist() == [60] * 3 + [120] * 5


@pytest.mark.parametrize(
    ("header", "cell", "fixed_cost"),
    [
        ("fixed_cost ($/kW-year)", 90, 90_000),
        ("Fixed cost ($/kW-month)", 5, 60_000),
        ("fixed_cost [$/MW-day]", 200, 73_000),
    ],
)
def test_fixed_costs_become_per_mw_year(saved, header, cell, fixed_cost):
    path = saved(f"name,Marginal cost (c/kWh),{header},Emissions (kg/MWh)", f"gas,4,{cell},400")
    (gas,), _ = read_technologies(path, None)
    assert (gas.marginal_cost, gas.fixed_cost, gas.emissions) == pytest.approx(
        (40, fixed_cost, 0.4)
    )


@pytest.mark.parametrize(
    ("header", "rate"), [("interest_rate", "5%"), ("Interest rate (%)", 5), ("interest_rate", 0.05)]
)
def test_percent(saved, header, rate):
    path = saved(f"name,marginal_cost,capital_cost,{header},years", f"gas,40,1000,{rate},1")
    (gas,), _ = read_technologies(path, None)
    assert gas.fixed_cost == pytest.approx(1_050_000)


def test_an_unused_parameter_is_named_with_the_nearest_known_one(saved):
    path = saved("name,marginal_cost,fixed_cost,emision", "gas,40,90000,0.4")
    _, account = read_technologies(path, None)
    assert "'emision'" in account.warnings[0]
    assert "emissions" in account.warnings[0]


def test_an_unknown_name_for_a_column_is_an_error(saved):
    path = series(saved, "time,price")
    with pytest.raises(ParameterError, match="Did you mean price"):
        read_prices(path, reading=ReadOptions(columns={"prices": "price"}))


def test_offers_and_curves_in_other_units_of_power(saved):
    offers = saved("auction,bidder,price,Quantity (kW)", "2025-01,A,3,2500", name="offers.csv")
    reading = ReadOptions(columns={"mw": "Quantity (kW)"})
    assert read_offers(offers, reading=reading).table["mw"][0] == 2.5
    curves = saved("auction,intercept (GW),slope_mw,price_cap", "2025-01,1.5,10,30")
    assert read_curves(curves).table["intercept_mw"][0] == 1_500


def test_curves_are_put_in_the_unit_of_the_offers(saved):
    offers = saved("auction,bidder,price ($/MW-day),mw", "2025-01,A,10,50", name="offers.csv")
    curves = saved(
        "auction,intercept_mw,slope (MW per $/kW-year),price_cap ($/kW-year)", "2025-01,123,1,365"
    )
    report = auction_report(offers, curves, draws=9)
    assert report.tables["auctions"]["price"][0] == pytest.approx(73 * 1000 / 365)
    assert "$200.00/MW-day" in report.findings[0]


def test_a_series_in_kw_by_its_name():
    load = pd.Series([500.0, 700], pd.to_datetime(QUARTERS[:2]), name="load_kw")
    assert read_load(load).table["load_mw"].tolist() == [0.5, 0.7]


@pytest.mark.parametrize(("unit", "price", "load"), [("kW", 7, 0.8), ("$/kWh", 7000, 800)])
def test_a_column_of_units_belongs_to_the_values_that_it_can_measure(saved, unit, price, load):
    path = saved("time_utc,price,load,unit", f"2025-05-06T00:00Z,7,800,{unit}")
    assert read_prices(path).table["price"].tolist() == [price]
    assert read_load(path).table["load_mw"].tolist() == [load]
