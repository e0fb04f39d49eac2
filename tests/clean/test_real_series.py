"""Real files of prices, load and the CPI meet the check values that come with them."""

import pandas as pd
import pytest

from peakload.clean import ReadOptions, read_cpi, read_load, read_prices, read_table


@pytest.mark.parametrize(
    ("name", "intervals", "mean", "peak"),
    [
        ("nz/grid_export_2023", 17_520, 4_295.65, None),
        ("nz/dispatch_mean_prices_2023.csv.gz", 17_499, 120.83, None),
        ("nz/layouts/201512_Grid_export.csv.gz", 1_488, None, None),
        ("nz/layouts/201601_Final_prices_one_node.csv", 1_488, None, None),
        ("nz/layouts/20220105_FinalEnergyPrices.parquet", 48, None, None),
        ("nz/layouts/20260609_FinalEnergyPrices_excerpt.csv", 48, None, None),
        ("nz/layouts/Grid_demand_trends_daily.csv.gz", 3_764, None, None),
        ("nz/layouts/Wholesale_price_trends_daily.csv", 1_826, None, None),
        ("nz/layouts/Wholesale_price_trends_half_hourly.csv", 48, None, None),
        ("pjm/rt_hrl_lmps_2016.csv.gz", 8_784, 27.57, None),
        ("pjm/rt_da_monthly_lmps_2016.csv.gz", 8_784, 27.57, None),
        ("pjm/da_hrl_lmps_2025.csv.gz", 8_737, None, None),
        ("pjm/hrl_load_metered_2025.csv.gz", 8_760, None, 160_154),
        ("pjm/hrl_load_metered_areas_2019-11.csv.gz", 697, None, None),
        ("pjm/day_ahead_prices_2007_2011.csv.gz", 43_824, 48.99, None),
        ("pjm/load_2007_2011.csv.gz", 43_813, 88_592.03, 158_176),
        ("nyiso/20191201pal_csv.zip", 9_021, None, None),
        ("nyiso/20171105damlbmp_zone.csv", 25, 17.1031, None),
        ("nyiso/oasis_day_ahead_2024.csv.gz", 2_208, 37.6716, None),
    ],
)
def test_clean_reads_it(peakload, real_data, tmp_path, name, intervals, mean, peak):
    run = peakload("clean", real_data / name, "--aggregate", "--out", tmp_path / "out.parquet")
    has_a_choice = any(word in name for word in ("half_hourly", "rt_da_", "damlbmp"))
    assert run.output.count("Warning") == has_a_choice
    values = pd.read_parquet(tmp_path / "out.parquet").iloc[:, 1]
    assert len(values) == intervals
    assert mean is None or values.mean() == pytest.approx(mean, abs=0.005)
    assert peak is None or values.max() == pytest.approx(peak, abs=0.5)


@pytest.mark.parametrize(
    ("name", "options", "rows", "mean", "first"),
    [
        ("aeso_2010.csv.gz", {"timezone": "America/Edmonton"}, 8_760, 50.8849, "2010-01-01 07:00Z"),
        ("entsoe_prices_2021.csv.gz", {}, 34_940, 98.3498, "2020-12-31 23:00Z"),
        ("eia930_export.csv", {}, 182, 26_895.46, "2022-04-09 06:00Z"),
        (
            "ercot_Native_Load_2020.xlsx",
            {"timezone": "America/Chicago", "columns": {"load_mw": "ERCOT"}},
            *(8_784, 43_463.07, "2020-01-01 06:00Z"),
        ),
        (
            "kaggle_PJME_hourly.csv.gz",
            {"timezone": "America/New_York", "hour_ending": True},
            *(145_366, 32_080.22, "2002-01-01 05:00Z"),
        ),
    ],
)
def test_other_markets(real_data, name, options, rows, mean, first):
    table = read_table(real_data / "other" / name, reading=ReadOptions(**options)).table
    assert (len(table), table["time_utc"][0]) == (rows, pd.Timestamp(first))
    assert table.iloc[:, 1].mean() == pytest.approx(mean, abs=0.005)


def test_new_zealand_demand_net_of_tiwai(real_data):
    net = read_load(real_data / "nz/grid_export_2023", exclude=["TWI2201"]).table["load_mw"]
    assert (net.mean(), net.max()) == pytest.approx((3_723.48, 6_134.01), abs=0.005)


def test_december_2015_exports(real_data):
    load = read_load(real_data / "nz/layouts/201512_Grid_export.csv.gz").table["load_mw"]
    assert load.sum() / 2 / 1000 == pytest.approx(3_100, abs=0.5)


@pytest.mark.parametrize(("name", "mean"), [("Generation_MD", 4_436.7), ("Grid_export", 4_128.7)])
def test_new_zealand_on_5_january_2022(real_data, name, mean):
    load = read_load(real_data / f"nz/2022-01/202201_{name}.csv.gz").table
    day = load["time_utc"].dt.tz_convert("Pacific/Auckland").dt.day == 5
    assert load.loc[day, "load_mw"].mean() == pytest.approx(mean, abs=0.05)


def test_pjm_areas_add_up_to_the_total(real_data):
    path = real_data / "pjm/hrl_load_metered_areas_2019-11.csv.gz"
    areas = read_load(path, by_node=True).table.groupby("time_utc")["load_mw"].sum()
    assert areas.tolist() == pytest.approx(read_load(path).table["load_mw"].tolist(), rel=1e-4)


@pytest.mark.parametrize(
    ("name", "rows", "first"),
    [
        ("20171105damlbmp_zone.csv", 375, "2017-11-05 04:00Z"),
        ("oasis_day_ahead_2024.csv.gz", 2_208, "2024-06-01 04:00Z"),
    ],
)
def test_nyiso_prices(real_data, name, rows, first):
    table = read_prices(real_data / "nyiso" / name, by_node=True).table
    assert (len(table), table["time_utc"][0]) == (rows, pd.Timestamp(first))


def test_nyiso_load_with_its_faults(real_data):
    cleaned = read_load(real_data / "nyiso/load", hourly=True)
    load = cleaned.table.set_index("time_utc")["load_mw"]
    assert load.min() > 12_000
    assert load["2006-03-04 10:00":"2006-03-04 12:59"].empty
    assert len(load["2005-04-03":"2005-04-04"]) == 48
    assert cleaned.account.dropped["second value for a time"] == 11
    assert len(cleaned.account.warnings) == 1


def test_eia_has_no_total_on_the_day_that_dominion_is_zero(real_data):
    load = read_load(real_data / "other/eia_pjm_load_act_hr_2023.csv.gz").table
    days = load["time_utc"].dt.tz_convert("America/New_York").dt.strftime("%m-%d").value_counts()
    assert (days["04-16"], days.get("04-17"), days["04-18"]) == (24, None, 24)


def test_gaps_are_counted(real_data):
    gaps = read_load(real_data / "pjm/load_2007_2011.csv.gz").account.gaps
    assert gaps.startswith("11 of 43,824 missing")


def test_cpi(real_data):
    cpi = read_cpi(real_data / "nz/layouts/cpi_infoshare.csv").table.set_index("quarter")["cpi"]
    assert cpi["2017Q2"] == 1000
    assert cpi["2015Q1":"2015Q4"].mean() == pytest.approx(978.181, abs=5e-4)
