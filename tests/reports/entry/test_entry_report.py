"""Each route from an analyst's tables to a report."""

import matplotlib.figure
import numpy as np
import pandas as pd
import pytest

from peakload._core.messages import Message
from peakload.datasets.pjm import example_entry
from peakload.errors import InputError, ParameterError
from peakload.estimate import calibrate_entry, fit_supply
from peakload.reports.columns.dictionary import undescribed
from peakload.reports.document import Figure
from peakload.reports.entry.report import entry_report

TABLES = example_entry()
for table in TABLES.values():
    table.attrs.clear()  # they stand in for a user's own data
LOAD, PRICES = (TABLES[name].iloc[4400:5000] for name in ("load", "prices"))
ONE = {"designs": "icap", "rtp_shares": 0.1}
WITH_WIND = pd.concat(
    [
        TABLES["technologies"],
        pd.DataFrame([{"name": "Wind", "marginal_cost": 0, "fixed_cost": 1e5}]),
    ]
)
WIND = LOAD[["time_utc"]].assign(Wind=np.random.default_rng(0).uniform(0, 0.7, len(LOAD)))


def drawn(report):
    """Draw every figure, without the cost of saving it, and return their names."""
    figures = [each for each in report.exhibits if isinstance(each, Figure)]
    for figure in figures:
        figure.draw(matplotlib.figure.Figure(layout="constrained"))
    return [figure.name for figure in figures]


def test_load_alone_has_no_incumbents_and_solves_only_what_is_asked():
    report = entry_report(LOAD, **ONE)
    assert report.tables["scenarios"]["incumbent_profit"].tolist() == [0]
    assert report.tables["welfare"].empty and not report.simulated
    assert "supply_curve" not in drawn(report)


def test_load_and_prices_give_a_fitted_curve_and_show_its_fit():
    report = entry_report(LOAD, PRICES, designs="energy-only", incumbent_mw=140_000)
    assert report.tables["scenarios"]["incumbent_profit"].min() > 0
    assert "the supply curve accounts for" in " ".join(report.findings)
    assert {"supply_curve", "shares", "peak_hour"} <= set(drawn(report))


def test_prices_and_supply_give_nearly_the_demand_that_load_does():
    by_prices = entry_report(prices=PRICES, supply=TABLES["supply"], **ONE)
    by_load = entry_report(LOAD, supply=TABLES["supply"], **ONE)
    means = [each.tables["scenarios"]["mean_mw"].item() for each in (by_prices, by_load)]
    assert means[1] < means[0] < 1.01 * means[1]


def test_demand_can_be_backed_out_of_all_years_prices_on_one_years_fitted_curve():
    earlier = PRICES.assign(time_utc=PRICES["time_utc"] - pd.Timedelta(days=365), price=1e4)
    prices, flat = pd.concat([earlier, PRICES]), {"designs": "icap", "rtp_shares": 0, "growth": 0}
    report = entry_report(LOAD, prices, fit_year=2021, shifters_from="prices", **flat)
    # Half of the hours are priced above the whole curve of 2021, so they take all of it.
    steps = fit_supply(PRICES, LOAD).supply.steps
    offered = [steps["mw"][steps["price"] <= price].sum() for price in PRICES["price"]]
    offered = np.maximum(offered, steps["mw"].iloc[0])
    row = report.tables["scenarios"].iloc[0]
    expected = (offered.mean() + LOAD["load_mw"].max()) / 2
    assert row["mean_mw"] == pytest.approx(expected * (row["flat_retail_price"] / 55.66) ** -0.05)


def test_a_carbon_price_brings_in_wind():
    report = entry_report(
        LOAD, technologies=WITH_WIND, availability=WIND, carbon_price=[0, 50], **ONE
    )
    scenarios = report.tables["scenarios"]
    assert scenarios["entry_wind_mw"].diff().iloc[1] > 1000
    assert scenarios["entrant_emissions_t"].diff().iloc[1] < 0
    assert report.tables["welfare"]["carbon_revenue"].item() > 0
    assert "peak_hour" in drawn(report)


def test_a_price_cap_reports_shortages_and_a_failure_is_named():
    report = entry_report(LOAD, designs="energy-only", rtp_shares=0, price_cap=[None, 1000])
    assert "Load is rationed in" in " ".join(report.findings)
    assert report.tables["failures"]["scenario"].item().endswith("price cap none")
    assert "No result for energy only" in report.warnings[0]
    assert "peak_week" in drawn(report)


@pytest.mark.parametrize(
    ("availability", "words"),
    [
        (WIND.iloc[1:], "missing in 1 hours"),
        (WIND.assign(Wind=35.0), "outside 0 to 1"),
        (WIND.assign(Wind=-0.1), "outside 0 to 1"),
        (WIND.rename(columns={"Wind": "Sun"}), "no column is named after"),
        (WIND.assign(Wind=np.nan), "Wind is blank in every row"),
        (WIND.assign(peaker=np.nan), "peaker is blank in every row"),
        (pd.concat([WIND, WIND.tail(1)]), "given twice"),
    ],
)
def test_bad_availability_is_refused(availability, words):
    with pytest.raises(InputError, match=words):
        entry_report(LOAD, technologies=WITH_WIND, availability=availability, **ONE)


def test_prices_alone_are_not_enough():
    with pytest.raises(ParameterError, match="without supply"):
        entry_report(prices=PRICES)


def test_real_load_gives_the_peak_and_entry_of_table_a7(real_data):
    report = entry_report(real_data / "pjm" / "load_2007_2011.csv.gz", **ONE)
    row = report.tables["scenarios"].iloc[0]
    assert (row["max_mw"], row["entry_mw"]) == pytest.approx((180_400, 189_400), rel=0.02)
    assert "11 are missing" in report.warnings[0]  # and the defaults suit these years


def test_a_faulty_share_is_traced_to_its_line(tmp_path):
    WIND.assign(Wind=np.where(np.arange(len(WIND)) == 4, 2, 0.5)).to_csv(
        tmp_path / "wind.csv", index=False
    )
    with pytest.raises(InputError, match=r"wind\.csv, line 6: a share is outside"):
        entry_report(LOAD, technologies=WITH_WIND, availability=tmp_path / "wind.csv", **ONE)


def test_findings_claim_no_change_that_is_rounding_and_assume_no_population():
    # With one hour, the flat rate is the hourly price, so neither reform changes anything.
    report = entry_report(LOAD.head(1))
    assert report.tables["welfare"]["net_gain_share_of_cost"].tolist() == pytest.approx(
        [0] * 4, abs=1e-7
    )
    assert report.tables["scenarios"]["flat_retail_price"].tolist() == pytest.approx(
        [32.75 + (150_484 + 0.05 * 108_205) / 8760] * 4
    )
    words = " ".join(report.findings)
    assert words.count("welfare does not change") == 4 and "would cut" not in words
    assert "% of costs" in entry_report(LOAD, designs="icap").findings[0]


def entry_of_wind(availability):
    report = entry_report(LOAD, technologies=WITH_WIND, availability=availability, **ONE)
    return report.tables["scenarios"]["entry_wind_mw"].item(), " ".join(
        [*report.accounts[-1].notes, *report.warnings]
    )


def test_slightly_negative_output_counts_as_zero():
    calm = np.arange(len(WIND)) % 50 == 0
    entry, notes = entry_of_wind(WIND.assign(Wind=np.where(calm, -0.002, WIND["Wind"])))
    assert entry == entry_of_wind(WIND.assign(Wind=np.where(calm, 0, WIND["Wind"])))[0] > 0
    assert "Wind is slightly negative in 12 rows" in notes


def test_a_series_of_availability_is_matched_by_its_times():
    shuffled = WIND.set_index("time_utc")["Wind"].sample(frac=1, random_state=0)
    assert entry_of_wind(shuffled)[0] == entry_of_wind(WIND)[0]


def test_implied_credits_are_stated_and_every_column_is_described():
    report = entry_report(
        LOAD, PRICES, technologies=WITH_WIND, availability=WIND, rtp_shares=[0, 0.5]
    )
    assert f"implied credit of Wind is {WIND['Wind'].mean():.0%}" in " ".join(report.findings)
    assert "failures" in report.tables and undescribed(report) == []
    check = report.tables["price_check"].set_index("prices")["mean_price"]
    assert check["observed"] == pytest.approx(PRICES["price"].mean())
    assert check.iloc[1] == pytest.approx(report.tables["hours"]["price"].mean())
    assert all(isinstance(each, Message) for each in report.warnings)


def test_calibration_takes_series_and_refuses_what_is_no_table():
    load = LOAD.set_index("time_utc")["load_mw"]
    prices = PRICES.set_index("time_utc")
    found = calibrate_entry(load.iloc[::-1], prices, fit_year=2021, shifters_from="rescaled")
    expected = calibrate_entry(LOAD, PRICES, shifters_from="rescaled")
    pd.testing.assert_series_equal(found.demand.shifters, expected.demand.shifters)
    with pytest.raises(ParameterError, match="fit_year"):
        calibrate_entry(load, prices, fit_year=[2020, 2021])
    for wrong in ({"prices": [30, 40]}, {"prices": "prices.csv"}, {"supply": load}):
        with pytest.raises(InputError):
            calibrate_entry(load, **wrong)


def test_availability_in_shorter_intervals_is_averaged_by_time():
    # From the middle on, the first half hour has 40% more, and the second 40% less.
    hourly, late = WIND.iloc[:300], WIND.iloc[300:]
    first = late.assign(Wind=1.4 * late["Wind"])
    second = late.assign(Wind=0.6 * late["Wind"], time_utc=late["time_utc"] + pd.Timedelta("30min"))
    entry, notes = entry_of_wind(pd.concat([hourly, first, second]))
    assert entry == pytest.approx(entry_of_wind(WIND)[0]) and "weighted by time" in notes


def test_offers_of_a_day_that_is_not_sampled_name_the_flag_that_works():
    curve = {"unit_code": "A", "mw1": 50_000, "bid1": 20, "mw2": 90_000, "bid2": 35}
    tuesday = pd.DataFrame([{"bid_datetime_beginning_utc": "2023-02-28 17:00", **curve}])
    with pytest.raises(InputError, match=r"first Wednesday.*`supply_by='all'`"):
        entry_report(LOAD, supply=tuesday, **ONE)
    report = entry_report(LOAD, supply=tuesday, supply_by="all", **ONE)
    assert report.tables["scenarios"]["incumbent_profit"].item() > 0


def test_the_defaults_of_2011_are_named_when_the_data_are_from_another_year():
    report = entry_report(LOAD, **ONE)
    for words in ("from 2021", "2007-2011", "`technologies=`", "`retail_price=`", "`population=`"):
        assert words in report.warnings[0]
    assert "2011 State of the Market Report" in " ".join(report.method)
    dearer = TABLES["technologies"].assign(fixed_cost=2e5)
    own = entry_report(LOAD, technologies=dearer, retail_price=80, population=67e6, **ONE)
    assert "`growth=`" in own.warnings[0] and "`technologies=`" not in own.warnings[0]
    assert "State of the Market" not in " ".join(own.method)
    earlier = LOAD.assign(time_utc=LOAD["time_utc"] - pd.DateOffset(years=11))
    assert "defaults" not in " ".join(entry_report(earlier, **ONE).warnings)


def test_a_spike_in_the_load_comes_with_its_effect_on_entry():
    level = LOAD.assign(load_mw=1000.0 + np.arange(len(LOAD)) % 3)
    spiked = level.assign(load_mw=np.where(np.arange(len(LOAD)) == 100, 20_000, level["load_mw"]))
    clean, report = entry_report(level, **ONE), entry_report(spiked, **ONE)
    without, entry = (each.tables["scenarios"]["entry_mw"].item() for each in (clean, report))
    (warning,) = (each for each in report.warnings if "would enter" in each)
    assert f"20,000 MW at {LOAD['time_utc'].iloc[100]:%Y-%m-%d %H:%M}" in warning
    assert f"{without:,.0f} MW would enter" in warning and f"against {entry:,.0f} MW" in warning
    assert "would enter" not in " ".join(clean.warnings)
