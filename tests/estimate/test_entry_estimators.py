"""Supply curves from offers or from prices, and demand shifters."""

import numpy as np
import pandas as pd
import pytest

from peakload.datasets.pjm import example_entry
from peakload.errors import InputError, ParameterError
from peakload.estimate.entry.calibration import calibrate_entry
from peakload.estimate.entry.demand import demand_shifters
from peakload.estimate.entry.supply_fit import fit_supply
from peakload.estimate.entry.supply_offers import supply_curves
from peakload.solve.entry.calendar import is_weekend, on_sample_days

EASTERN = "America/New_York"
HOURS = pd.date_range("2011-07-01", "2011-08-31 23:00", freq="h", tz=EASTERN)
# Each hour offers its day of the month, in MW, at $10.
OFFERS = pd.DataFrame({"time_utc": HOURS.tz_convert("UTC"), "price": 10.0, "mw": HOURS.day * 1.0})


def offered(supply, *times):
    prices = pd.Series(10.0, pd.DatetimeIndex(times, tz=EASTERN))
    return supply.offered_mw(prices).tolist()


def table(column, values):
    return pd.DataFrame({"time_utc": HOURS[: len(values)], column: values})


@pytest.mark.parametrize(
    ("year", "holidays"),
    [
        (2011, ["05-30", "07-04", "09-05", "11-24", "12-26"]),  # New Year's Day is a Saturday
        (2012, ["01-02", "05-28", "07-04", "09-03", "11-22", "12-25"]),
        (2021, ["01-01", "05-31", "07-05", "09-06", "11-25"]),
    ],
)
def test_nerc_holidays_move_from_sunday_but_not_from_saturday(year, holidays):
    weekdays = pd.bdate_range(f"{year}-01-01", f"{year}-12-31")
    assert weekdays[is_weekend(weekdays)].strftime("%m-%d").tolist() == holidays


def test_sample_days_are_whole_eastern_days():
    kept = HOURS[on_sample_days(HOURS.tz_convert("UTC"))]
    assert kept.strftime("%m-%d").value_counts().to_dict() == dict.fromkeys(
        ["07-02", "07-06", "08-03", "08-06"], 24
    )


def test_the_papers_rule_gives_holidays_the_saturday_curve():
    times = ["2011-07-05", "2011-07-04 23:00", "2011-07-31 23:00", "2011-08-01", "2008-08-09"]
    assert offered(supply_curves(OFFERS), *times) == [6, 2, 2, 3, 6]


@pytest.mark.parametrize(("by", "mw"), [("all", 16), ("month", 16), ("hour", 20)])
def test_other_rules_average_the_hours_that_fall_to_a_curve(by, mw):
    assert offered(supply_curves(OFFERS, by=by), "2011-07-20 05:00") == pytest.approx([mw])


def test_the_same_month_of_two_years_is_averaged():
    offers = pd.DataFrame({"month": ["2010-07", "2011-07"], "price": [5, 10], "mw": [100, 300]})
    assert offered(supply_curves(offers), "2020-07-01") == [200]


@pytest.mark.parametrize(
    ("by", "words"),
    [("paper", "September weekdays"), ("month", "for September;"), ("hour", "09-01 04:00 UTC")],
)
def test_an_hour_with_no_curve_is_named(by, words):
    with pytest.raises(InputError, match=words):
        offered(supply_curves(OFFERS, by=by), "2011-09-01")


def test_offers_that_do_not_suit_the_rule_are_refused():
    with pytest.raises(InputError, match="first Wednesday"):
        supply_curves(OFFERS[HOURS.day > 7])
    with pytest.raises(InputError, match="no times"):
        supply_curves(OFFERS[["price", "mw"]], by="hour")
    with pytest.raises(ParameterError, match="month"):
        supply_curves(pd.DataFrame({"month": [13], "price": [1], "mw": [1]}))


def test_shifters_reproduce_load_at_the_retail_price_and_count_what_is_missing():
    load = table("load_mw", [100, np.nan, 0, 300, 400]).drop(3)
    result = demand_shifters(load=load, elasticity=-0.5, retail_price=25, growth=0.1)
    assert result.shifters.tolist() == pytest.approx([550, 2200])
    assert (result.missing_hours, result.empty_hours, len(result.warnings)) == (2, 1, 2)


def test_prices_outside_the_offers_are_counted():
    supply = supply_curves(pd.DataFrame({"price": [10, 50], "mw": [100, 100]}))
    result = demand_shifters(prices=table("price", [5, 20, 80, 90]), supply=supply)
    assert result.load_mw.tolist() == [100, 200, 200] and result.empty_hours == 1
    assert "2 have a price that reaches every offer" in result.warnings[1]


def test_shifters_from_prices_recover_load_to_within_one_step():
    tables = example_entry()
    supply = supply_curves(tables["supply"])
    excess = demand_shifters(prices=tables["prices"], supply=supply).load_mw.to_numpy()
    excess = excess - tables["load"]["load_mw"].to_numpy()
    assert excess.min() >= -1e-6 and excess.max() <= tables["supply"]["mw"].max()


@pytest.mark.parametrize(
    ("load", "words"),
    [
        (table("load_mw", [1, -1]), "load, row 2: load_mw is negative at 2011-07-01 05:00 UTC"),
        (table("load_mw", [1, 2]).iloc[[0, 1, 1]], "given twice"),
        (table("load_mw", [0, 0]), "zero in every hour"),
        (
            table("load_mw", [1, 2]).assign(time_utc=[HOURS[0], HOURS[0].replace(minute=30)]),
            "hourly",
        ),
    ],
)
def test_bad_load_is_refused(load, words):
    with pytest.raises(InputError, match=words):
        demand_shifters(load=load)


def test_isotonic_fit_pools_violators_and_ties():
    load = table("load_mw", [100, 200, 300, 300, 400] * 5)
    fit = fit_supply(table("price", [10, 40, 15, 35, 90] * 5 + [7]), load, capacity_mw=450)
    assert fit.supply.steps.to_numpy().tolist() == [[10, 100], [30, 200], [90, 150]]
    assert fit.rmse == pytest.approx(np.sqrt(350 / 5))
    assert fit.r_squared == pytest.approx(1 - 70 / np.var([10, 40, 15, 35, 90]))
    assert fit.unmatched_hours == 1 and not fit.warnings


def test_isotonic_fit_recovers_a_known_curve_from_noisy_prices():
    random = np.random.default_rng(0)
    load = random.uniform(50, 150, HOURS.size)
    truth = np.where(load < 100, 20.0, 60.0)
    fit = fit_supply(table("price", random.normal(truth, 5)), table("load_mw", load))
    assert np.abs(fit.hours["fitted_price"] - truth).mean() < 0.6
    with pytest.raises(InputError, match="share 3 hours"):
        fit_supply(table("price", [1, 2, 3]), table("load_mw", load))


def test_offers_in_intervals_of_different_lengths_are_weighted_by_time():
    hours = pd.date_range("2024-01-01", periods=8, freq="h", tz="UTC")
    quarters = pd.date_range("2024-01-01 08:00", periods=8, freq="15min", tz="UTC")
    offers = pd.DataFrame({"time_utc": hours.append(quarters), "mw": [100] * 8 + [600] * 8})
    steps = supply_curves(offers.assign(price=20), by="all").steps
    assert steps["mw"].item() == pytest.approx((8 * 100 + 2 * 600) / 10)


def test_rescaled_demand_has_the_shape_of_prices_and_the_metered_mean_and_peak():
    times = pd.date_range("2024-01-01", periods=3, freq="h", tz="UTC")
    load = pd.DataFrame({"time_utc": times, "load_mw": [150, 200, 250]})
    prices = pd.DataFrame({"time_utc": times, "price": [10, 10, 30]})
    supply = pd.DataFrame({"price": [10, 30], "mw": [100, 300]})
    found = calibrate_entry(load, prices, supply, shifters_from="rescaled")
    assert found.demand.load_mw.tolist() == pytest.approx([175, 175, 250])


def test_a_series_by_time_does_what_a_tidy_table_does():
    tables = example_entry()
    load = tables["load"].set_index("time_utc")["load_mw"]
    prices = tables["prices"].set_index("time_utc")["price"]
    from_table = demand_shifters(load=tables["load"])
    assert demand_shifters(load=load[::-1]).shifters.equals(from_table.shifters)
    fit = fit_supply(prices, load)
    assert fit.supply.steps.equals(fit_supply(tables["prices"], tables["load"]).supply.steps)
    assert [warning.code for warning in fit.warnings] == ["supply-ends-at-peak"]
    with pytest.raises(ParameterError, match="not SupplyCurves"):
        demand_shifters(prices=prices, supply=fit)
    with pytest.raises(InputError, match="not a table"):
        supply_curves(prices)


def test_offers_that_the_papers_rule_leaves_out_are_counted():
    days = pd.date_range("2025-07-01 16:00", periods=7, freq="D", tz="UTC")
    offers = pd.DataFrame({"time_utc": days, "price": 20.0, "mw": 100.0})
    assert "Of 7 offers, 5 are left out" in supply_curves(offers).warnings[0]
    assert supply_curves(offers, by="month").warnings == ()
