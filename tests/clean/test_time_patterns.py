"""Times whose meaning only their pattern shows, and those that merely look like them."""

import numpy as np
import pandas as pd
import pytest

from peakload.clean import ReadOptions, read_load, read_prices
from peakload.errors import InputError


def read(times, prices=None, header="time", **options):
    prices = np.arange(len(times)) ** 2 % 17 + 20.5 if prices is None else prices
    rows = pd.DataFrame({header: times, "price": prices})
    return read_prices(rows, reading=ReadOptions(**options))


def start(cleaned):
    return f"{cleaned.table['time_utc'][0]:%Y-%m-%d %H:%M}"


def warned(cleaned):
    return [each.code for each in cleaned.account.warnings]


@pytest.mark.parametrize("spelling", ["%Y/%m/%d %H:%M", "%Y-%m-%dT%H:%M+08:00"])
@pytest.mark.parametrize("order", [1, -1])
def test_half_hours_that_run_to_midnight_are_ends(spelling, order):
    times = pd.date_range("2025-06-17 00:30", "2025-06-19", freq="30min").strftime(spelling)[
        ::order
    ]
    cleaned = read(times, timezone="Australia/Perth")
    assert (start(cleaned), warned(cleaned)) == ("2025-06-16 16:00", ["read-as-ends"])
    starts = read(times, timezone="Australia/Perth", columns={"hour_beginning": "time"})
    assert (start(starts), warned(starts)) == ("2025-06-16 16:30", [])
    assert warned(read(times, timezone="Australia/Perth", hour_ending=True)) == []


def test_a_midnight_under_the_day_that_it_ends():
    clock = pd.date_range("2025-06-17 00:15", periods=96, freq="15min").strftime("%H:%M")
    cleaned = read("2025-06-17 " + clock, timezone="UTC")
    assert (start(cleaned), cleaned.account.gaps) == ("2025-06-17 00:00", "")
    assert cleaned.table["price"][0] == 20.5


@pytest.mark.parametrize(("periods", "warnings"), [(48, ["may-be-ends"]), (40, [])])
def test_hours_that_start_at_one_stay_starts(periods, warnings):
    times = pd.date_range("2025-06-17 01:00", periods=periods, freq="h").astype(str)
    cleaned = read(times, timezone="UTC")
    assert (start(cleaned), warned(cleaned)) == ("2025-06-17 01:00", warnings)


@pytest.mark.parametrize(("ends", "starts"), [("ME", "MS"), ("QE", "QS"), ("YE", "YS")])
def test_the_last_day_of_a_period_stands_for_it(ends, starts):
    edges = pd.date_range("2023-01-01", periods=6, freq=starts, tz="UTC")
    hours = (edges[1:] - edges[:-1]) / pd.Timedelta(hours=1)
    days = pd.date_range("2023-01-01", periods=5, freq=ends).strftime("%d %b %Y")
    rows = pd.DataFrame({"Period ending": days, "Demand (MWh)": 70 * hours})
    table = read_load(rows, reading=ReadOptions(timezone="UTC")).table
    assert table["time_utc"].tolist() == edges[:-1].tolist()
    assert table["load_mw"].tolist() == [70] * 5


def test_the_last_second_of_a_month_stands_for_it():
    assert (
        start(read(["2025-01-31 23:59:59", "2025-02-28 23:59:59"], timezone="UTC"))
        == "2025-01-01 00:00"
    )


def test_days_that_include_a_months_last_stay_days():
    assert (
        start(read(["2025-01-31", "2025-02-01", "2025-02-28"], timezone="UTC"))
        == "2025-01-31 00:00"
    )
    said = read(["2025-01-31", "2025-02-28"], timezone="UTC", columns={"hour_beginning": "time"})
    assert (start(said), warned(said)) == ("2025-01-31 00:00", [])


def by_period(counts, first="2025-10-24"):
    days = pd.date_range(first, periods=len(counts)).strftime("%Y-%m-%d").repeat(counts)
    periods = np.concatenate([np.arange(count) + 1 for count in counts])
    rows = pd.DataFrame({"date": days, "period": periods, "price": 5.0})
    return read_prices(rows, reading=ReadOptions(timezone="Europe/Lisbon"))


@pytest.mark.parametrize(
    "counts", [(24, 24, 25, 96, 96), (48, 288, 300), (96, 96, 25, 24), (24, 24, 100, 96)]
)
def test_periods_may_change_length_between_days(counts):
    cleaned = by_period(counts)
    assert (cleaned.account.gaps, warned(cleaned)) == ("", ["periods-change-length"])


@pytest.mark.parametrize("counts", [(48, 48, 24), (48, 24, 48)])
def test_a_day_that_stops_at_noon_keeps_its_half_hours(counts):
    cleaned = by_period(counts, "2025-01-06")
    assert cleaned.table["time_utc"].diff().value_counts().iloc[0] >= 118
    assert warned(cleaned) == []


@pytest.mark.parametrize("spelling", ["%y/%m/%d", "%y-%m-%d %H:%M", "%y.%m.%d", "%y-%b-%d"])
@pytest.mark.parametrize(("step", "periods"), [("D", 3), ("D", 70), ("MS", 30)])
def test_a_year_of_two_digits_may_come_first(spelling, step, periods):
    times = pd.date_range("2023-03-01", periods=periods, freq=step)
    cleaned = read(times.strftime(spelling), timezone="UTC")
    assert cleaned.table["time_utc"].tolist() == times.tz_localize("UTC").tolist()
    assert "year-first" in warned(cleaned)


@pytest.mark.parametrize(
    ("step", "spelling"),
    [("D", "%d/%m/%y"), ("D", "%m/%d/%y"), ("MS", "%d.%m.%y"), ("YS", "%d.%m.%y")],
)
def test_a_year_that_comes_last_stays_last(step, spelling):
    times = pd.date_range("2005-01-01", periods=20, freq=step)
    cleaned = read(times.strftime(spelling), timezone="UTC")
    assert cleaned.table["time_utc"].tolist() == times.tz_localize("UTC").tolist()
    assert warned(cleaned) == []


def test_a_lone_date_may_have_its_year_first():
    times = ["25/03/14 05:00", "25/03/14 06:00"]
    assert warned(read(times, timezone="UTC")) == ["year-may-be-first"]
    assert warned(read(times, timezone="UTC", date_order="dmy")) == []


@pytest.mark.parametrize(
    ("abbreviation", "zone", "utc"),
    [
        ("CST", "Asia/Taipei", "04:00"),
        ("PST", "Asia/Manila", "04:00"),
        ("IST", "Asia/Kolkata", "06:30"),
        ("AST", "Asia/Riyadh", "09:00"),
        ("EST", "Australia/Brisbane", "02:00"),
        ("CST", "Europe/Oslo", "18:00"),
    ],
)
def test_an_abbreviation_that_fits_the_users_zone(abbreviation, zone, utc):
    noon = "2025-02-03 12:00"
    in_cells = read([f"{noon} {abbreviation}"], timezone=zone)
    in_header = read([noon], header=f"Time ({abbreviation})", timezone=zone)
    rows = pd.DataFrame({"time": [noon], "timezone": abbreviation, "price": 1.0})
    in_column = read_prices(rows, reading=ReadOptions(timezone=zone))
    assert {start(in_cells), start(in_header), start(in_column)} == {f"2025-02-03 {utc}"}


def test_a_header_that_may_mean_either_clock_names_the_flag():
    times = ["2025-07-07 12:00", "2025-07-07 13:00"]
    assumed = read(times, header="Time (MST)")
    assert start(assumed) == "2025-07-07 19:00"
    assert "`timezone='Etc/GMT+7'` confirms" in assumed.account.warnings[0]
    assert "America/Denver" in assumed.account.warnings[0]
    assert start(read(times, header="Time (America/Denver)")) == "2025-07-07 18:00"


@pytest.mark.parametrize(
    ("header", "zone", "utc", "codes"),
    [
        ("Time (EST)", "America/New_York", "17:00", ["zone-assumed"]),
        ("Time (EST)", "Etc/GMT+5", "17:00", []),
        ("Time (CET)", "Europe/Vienna", "10:00", []),
        ("Time (CET)", "Etc/GMT-1", "10:00", ["zone-assumed"]),
        ("Time (UTC+01:00)", "Europe/Vienna", "11:00", []),
    ],
)
def test_a_zone_for_another_input_does_not_move_a_header(header, zone, utc, codes):
    cleaned = read(["2025-07-07 12:00", "2025-07-07 13:00"], header=header, timezone=zone)
    assert (start(cleaned), warned(cleaned)) == (f"2025-07-07 {utc}", codes)


def test_an_unknown_abbreviation_names_the_flag():
    with pytest.raises(InputError, match=r"IST.*`timezone=`"):
        read(["2025-07-07 12:00 IST"])
    assert start(read(["2025-07-07 12:00 IST"], timezone="Asia/Kolkata")) == "2025-07-07 06:30"


@pytest.mark.parametrize(
    ("dates", "options", "first"),
    [
        (["17-02-25", "18-02-25"], {}, "2025-02-17"),
        (["25-02-17", "25-02-18"], {}, "2025-02-17"),
        (["02-01-25", "02-02-25", "02-03-25"], {"date_order": "mdy"}, "2025-02-01"),
        (["17-02-25"], {"date_order": "dmy"}, "2025-02-17"),
        (["01/01/17", "01/01/18", "01/01/19"], {}, "2017-01-01"),
    ],
)
def test_short_years_between_dashes_or_at_midnight(dates, options, first):
    cleaned = read([f"{date} 00:00" for date in dates], timezone="UTC", **options)
    assert start(cleaned) == f"{first} 00:00"


@pytest.mark.parametrize("dates", [["17-02-25"], ["02-01-25", "02-02-25", "02-03-25"]])
def test_short_years_between_dashes_that_leave_the_order_open(dates):
    with pytest.raises(InputError, match="date_order="):
        read([f"{date} 09:00" for date in dates], timezone="UTC")


def test_periods_under_the_header_of_hours():
    rows = pd.DataFrame({"date": "2025-02-17", "hour": range(1, 97), "price": 1.0})
    reading = ReadOptions(timezone="UTC")
    with pytest.raises(InputError, match="head the column 'period'"):
        read_prices(rows, reading=reading)
    table = read_prices(rows.rename(columns={"hour": "period"}), reading=reading).table
    assert f"{table['time_utc'].max():%d %H:%M}" == "17 23:45"


SPRING = [f"2025-03-30 0{hour}:00" for hour in range(5)]


@pytest.mark.parametrize("filler", [0, 41.2, 47.9, 44.55])
def test_a_filler_in_the_skipped_hour_is_dropped(filler):
    cleaned = read(SPRING, [40, 41.2, filler, 47.9, 50], timezone="Europe/Rome")
    assert cleaned.table["price"].tolist() == [40, 41.2, 47.9, 50]
    assert (cleaned.account.gaps, warned(cleaned)) == ("", ["padded-clock"])
    assert cleaned.account.dropped == {"filler for an hour that clocks skip": 1}


def test_a_value_of_its_own_in_the_skipped_hour_is_asked_about():
    with pytest.raises(InputError, match=r"pads the day.*without daylight saving"):
        read(SPRING, [40, 41.2, 43.1, 47.9, 50], timezone="Europe/Rome")


def test_a_padded_column_for_each_hour():
    hours = {f"HE{hour}": [30.0 + hour**2] for hour in range(1, 25)} | {"HE3": [0.0]}
    rows = pd.DataFrame({"date": ["2025-03-09"], **hours})
    cleaned = read_prices(rows, reading=ReadOptions(timezone="America/Chicago"))
    assert (len(cleaned.table), cleaned.table["price"].min()) == (23, 31)
