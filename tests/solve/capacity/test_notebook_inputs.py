"""Tables and series are taken where they are natural, and anything else gets our own error."""

from dataclasses import replace

import pandas as pd
import pytest

from peakload.errors import PeakloadError
from peakload.solve import (
    Adequacy,
    CapacityDemand,
    CapacityPayments,
    CapacityZones,
    EnergyWithholding,
    PeakEnergyRent,
    ReliabilityOptions,
    StrikeBacktest,
)

HOURS = pd.date_range("2025-01-01", periods=744, freq="h", tz="UTC", name="time_utc")
PRICES = pd.Series([1000.0] + [50.0] * 743, HOURS, name="price")
LOAD = pd.Series(80.0, HOURS, name="load_mw")
SUPPLIERS = pd.DataFrame({"supplier": ["A"], "capacity_mw": [100]})
ZONES = pd.DataFrame({"zone": ["all"], "capacity_mw": [105], "requirement_mw": [100]})

CURVE = CapacityDemand().solve()
RENT = PeakEnergyRent(prices=PRICES, smoothing_months=1)
PAYMENTS = CapacityPayments(
    rent=RENT, suppliers=SUPPLIERS, availability=pd.DataFrame({"A": 1.0}, HOURS)
)
OPTIONS = ReliabilityOptions(prices=PRICES, suppliers=SUPPLIERS, output_mw=LOAD.to_frame("A"))
BACKTEST = StrikeBacktest(prices=PRICES)


def long(**columns):
    return pd.DataFrame({"time_utc": HOURS, "supplier": "A", **columns})


def test_the_readers_tables_serve_as_series():
    prices = PRICES.reset_index()
    assert replace(RENT, prices=prices).solve().months["peak_energy_rent"][0] == 800
    backtest = StrikeBacktest(
        prices=prices, load_mw=LOAD.reset_index(), rating_mw=160, strike_prices=pd.Series([400])
    )
    assert backtest.solve().strikes["option_value"][0] == pytest.approx(300 * 8760 / 744)


@pytest.mark.parametrize("load", [LOAD, LOAD.reset_index()])
def test_options_take_long_output_and_one_load(load):
    model = replace(OPTIONS, output_mw=long(output_mw=80), load_mw=load)
    assert model.solve().retailers["peak_energy_cost"].tolist() == [700 * 80]


@pytest.mark.parametrize("hours", [list(HOURS[5:6]), HOURS[5:6].to_series(), HOURS[5:6].to_frame()])
def test_payments_take_long_availability_and_any_list_of_hours(hours):
    model = replace(PAYMENTS, availability=long(availability=0), reserve_shortages=hours)
    assert model.solve().suppliers["final_score"][0] == pytest.approx(0.95**2)


@pytest.mark.parametrize(
    "mistake",
    [
        lambda: replace(RENT, prices=[1, 2]),
        lambda: replace(PAYMENTS, rent=PRICES),
        lambda: replace(PAYMENTS, availability=PRICES),
        lambda: replace(PAYMENTS, availability=long(share=1)),
        lambda: replace(PAYMENTS, reserve_shortages=["2025-01-01"]),
        lambda: replace(OPTIONS, output_mw={"A": 80}),
        lambda: replace(OPTIONS, load_mw=80),
        lambda: replace(BACKTEST, load_mw=[80]),
        lambda: replace(BACKTEST, strike_prices="high"),
        lambda: CapacityZones(curve=CapacityDemand(), zones=ZONES),
        lambda: CapacityZones(curve=CURVE, zones=3),
        lambda: CURVE.price("much"),
    ],
)
def test_anything_else_gets_our_own_error(mistake):
    with pytest.raises(PeakloadError):
        mistake()


def test_every_result_has_warnings():
    zones = CapacityZones(curve=CURVE, zones=ZONES)
    for model in (CapacityDemand(), zones, Adequacy(), EnergyWithholding()):
        assert model.solve().warnings == ()
    (warning,) = Adequacy(price_cap=5, strike_price=1).solve().warnings
    assert warning.code == "cap-pays-for-nothing"
