"""Auctions' labels, parsed once into a start and a length."""

import pandas as pd
import pytest

from peakload._core.messages import codes_of
from peakload._core.times.calendar import Calendar
from peakload._core.times.dated_rows import matching_rows
from peakload.clean import ReadOptions
from peakload.reports.auction.reading import read_market
from peakload.solve import AuctionMarket

IN_ORDER = [
    (["3/13/2024 9:00", "3/13/2024 10:00", "3/14/2024"], 1),
    (["13/3/2024 11:00 AM", "13/3/2024 12:00 PM", "13/3/2024 1:00 PM"], 1),
    (["31.12.2023 23:30", "01.01.2024 00:00"], 0.5),
    (["31DEC2019:23:00:00", "01JAN2020:00:00:00"], 1),
    (["2024-03-13 00:00-00:15", "2024-03-13 00:15-00:30"], 0.25),
    (["2024-03-13 00:00-04:00", "2024-03-13 04:00-08:00", "2024-03-13 08:00-12:00"], 4),
    (["13.03.2024 22:00 - 14.03.2024 00:00", "14.03.2024 00:00 - 14.03.2024 02:00"], 2),
    (["2024-11-03 00:00-04:00", "2024-11-03 01:00-04:00", "2024-11-03 01:00-05:00"], 1),
    (["2024-03-13T09:55:00Z", "2024-03-13T10:00:00Z"], 1 / 12),
    (["2022-11-06 HE2", "2022-11-06 HE2X", "2022-11-06 HE10", "2022-11-07 HE1"], 1),
    (["3/13/2022 HE09", "3/13/2022 HE10"], 1),
    (["2022-04-03 TP49", "2022-04-03 TP50", "2022-04-04 TP01"], 0.5),
    (["2024-03-13 9", "2024-03-13 10"], 1),
    (["2024031309", "2024031310"], 1),
    (["45364.375", "45364.41666667"], 1),
    (["12/31/2023", "1/1/2024"], 24),
    (["Dec-03", "Jan-04", "Feb-04"], 730),
    (["Q4 2020", "Q1 2021"], 2190),
    (["Summer 2019", "Winter 2019-20", "Summer 2020"], 4380),
    (["Summer 2023", "Fall 2023", "Winter 2023/24", "Spring 2024"], 2190),
    (["2021/2022", "2022/2023"], 8760),
    (["2010-11", "2011-12"], 8760),
    (["2021-06", "2022-06"], None),
    (["2021-05-15", "2021-06-15"], None),
    (["2024-03-13 08:00", "2024-03-13 12:00"], None),
    (["round 9", "round 10"], None),
    (["40001", "40002"], None),
]


@pytest.mark.parametrize(("labels", "hours"), IN_ORDER)
def test_labels_give_an_order_and_a_length(labels, hours):
    calendar = Calendar.of(labels[::-1])
    assert calendar.labels.tolist() == labels
    assert calendar.hours == (hours and pytest.approx(hours))
    assert calendar.warnings == ()


def test_hours_that_turn_into_quarters_have_no_one_length():
    hours = pd.date_range("2025-09-30", periods=24, freq="h")
    quarters = pd.date_range("2025-10-01", periods=96, freq="15min")
    assert Calendar.of(hours.append(quarters).astype("str")).hours is None


def test_dates_in_either_order_are_warned_of_until_the_order_is_given():
    labels = ["3/1/2022 7:00", "3/2/2022 7:00"]
    assert codes_of(Calendar.of(labels).warnings) == {"label-date-order"}
    day_first = Calendar.of(labels, "dmy")
    assert day_first.periods["day"].tolist() == ["2022-01-03", "2022-02-03"]
    assert day_first.warnings == ()


def test_a_trading_period_keeps_its_name_on_a_full_day():
    calendar = Calendar.of(["2022-01-05 TP01", "2022-01-05 TP48"])
    assert calendar.periods["time_of_day"].tolist() == ["TP01", "TP48"]
    assert calendar.hours == 0.5


def test_winter_is_a_season_or_its_months():
    assert Calendar.of(["Summer 2020", "Winter 2020"]).winter.tolist() == [0, 1]
    assert Calendar.of(["Apr-04", "May-04"]).winter.tolist() == [1, 0]


@pytest.mark.parametrize(
    ("labels", "since", "new"),
    [
        (["Winter 2020", "Summer 2021", "Winter 2021"], "Summer 2021", 2),
        (["Winter 2020", "Summer 2021", "Winter 2021"], "2021", 2),
        (["3/13/2024 23:00", "3/14/2024 0:00"], "2024-03-14", 1),
        (["2024-03-13 HE24", "2024-03-14 HE01"], "14 March 2024", 1),
        (["2007-04", "2007-05", "2007-06"], "May 2007", 2),
        (["a1", "b1", "b2"], "b", 2),
    ],
)
def test_since_takes_any_spelling(labels, since, new):
    assert Calendar.of(labels).since(since).sum() == new


def test_the_shortest_period_that_covers_an_auction_serves_it():
    calendar = Calendar.of(["3/13/2024 8:00", "3/13/2024 9:00", "3/14/2024 8:00", "4/14/2024 8:00"])
    keys = pd.DataFrame({"auction": ["2024", "2024-03", "2024-03-13", "2024-03-13 HE10"]})
    wanted = pd.DataFrame({"auction": calendar.labels})
    assert matching_rows(calendar, wanted, keys).tolist() == [2, 3, 1, 0]
    by_unit = keys.assign(unit=["A", "B", "A", "B"])
    assert matching_rows(calendar, wanted.assign(unit="A"), by_unit).tolist() == [2, 2, 0, 0]
    assert matching_rows(calendar, wanted.assign(unit="B"), by_unit).tolist() == [1, 3, 1, -1]


def tables(labels):
    """In each auction, 500 MW are bought at 20."""
    offers = pd.DataFrame({"auction": labels, "bidder": "A", "price": 20, "mw": 900})
    curves = pd.DataFrame({"auction": labels, "intercept_mw": 500, "slope_mw": 0, "price_cap": 90})
    return {"offers": offers, "curves": curves}


@pytest.mark.parametrize(
    ("labels", "unit", "payment", "warned"),
    [
        (["3/13/2024 8:00", "3/13/2024 9:00"], None, 10_000, set()),
        (["2024-03-13 00:00-00:15"], None, 2_500, set()),
        (["2021/2022", "2022/2023"], "$/MW-day", 3_650_000, set()),
        (["2021-06", "2022-06"], "$/MW-year", 10_000, {"auction-length-assumed"}),
        (["2021-06", "2022-06"], None, 10_000_000, {"auction-length-assumed"}),
        (["Summer 2021"], None, 60_000_000, {"price-unit-assumed"}),
        (["first", "second"], None, 10_000_000, {"price-unit-assumed", "auction-length-assumed"}),
    ],
)
def test_money_follows_the_labels_or_is_warned_of(labels, unit, payment, warned):
    result = AuctionMarket(**tables(labels), price_unit=unit).solve()
    assert result.auctions["payment"].tolist() == pytest.approx([payment] * len(labels))
    assert {code for code in codes_of(result.warnings) if code.endswith("assumed")} == warned


def test_months_that_may_be_days_are_warned_of_and_the_flag_settles_it():
    given = tables(["1/1/2025", "1/2/2025"])
    market, accounts = read_market(**given)
    assert market.solve().unit.auction_hours == 730
    assert "`date_order='mdy'` for days" in accounts[0].warnings[0]
    market, accounts = read_market(**given, reading=ReadOptions(date_order="mdy"))
    assert market.solve().unit.auction_hours == 24
    assert accounts[0].warnings == ()


@pytest.mark.parametrize(
    ("mark", "count", "hours"),
    [("H", 48, 0.5), ("", 96, 0.25), ("TP", 96, 0.25), ("SP", 30, 0.5), ("", 30, None)],
)
def test_periods_that_are_numbered_past_the_hours_of_a_day(mark, count, hours):
    labels = [f"2025-02-17 {mark}{number}" for number in range(1, count + 1)]
    calendar = Calendar.of(labels[::-1])
    assert (calendar.labels.tolist(), calendar.hours) == (labels, hours)


def test_ranges_of_whole_hours():
    calendar = Calendar.of(["2025-02-17 23-00", "2025-02-17 09-10"])
    assert (calendar.starts.dt.hour.tolist(), calendar.hours) == ([9, 23], 1)


@pytest.mark.parametrize(
    ("dates", "codes"),
    [(["25/02/17", "25/02/18"], ["year-may-be-first"]), (["17/02/25", "18/02/25"], [])],
)
def test_labels_whose_year_may_be_first(dates, codes):
    calendar = Calendar.of(f"{date} 09:00" for date in dates)
    assert [each.code for each in calendar.warnings] == codes
