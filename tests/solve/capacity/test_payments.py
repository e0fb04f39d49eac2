from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from peakload.errors import InputError, ParameterError
from peakload.solve.capacity.payments import CapacityPayments, availability_scores
from peakload.solve.capacity.peak_rent import PeakEnergyRent


@pytest.fixture
def model(hourly):
    """Two years. The peaker earns 1,200 in July 2020 and 60 in February 2021; B misses July."""
    prices = hourly(np.full(731 * 24, 40))
    prices["2020-07-10 16:00"], prices["2021-02-01 00:00"] = 1400, 260
    return CapacityPayments(
        rent=PeakEnergyRent(prices=prices),
        suppliers=pd.DataFrame(
            {"supplier": ["A", "B"], "capacity_mw": [100, 50], "initial_score": [0.8, None]}
        ),
        availability=hourly([[0, 1]], "2020-07-10 16:00", columns="BA"),
        short_run_profit=12_000,
    )


def test_settlement_by_hand(model):
    result = model.solve()
    price = result.months.set_index("month")["capacity_price"]
    assert price[:"2020-12"].isna().all()
    expected = [900, 900, 895, 895, 895, 895, 895, 995, 995, 995, 995, 995, 995]
    assert price["2021-01":"2022-01"].tolist() == pytest.approx(expected)
    january = result.settlements.query("month == '2021-01'")
    assert january["score"].tolist() == pytest.approx([0.81, 0.95])
    assert january["payment"].tolist() == pytest.approx([900 * 81, 900 * 47.5])
    assert result.peaker_years()["revenue"].tolist() == pytest.approx([sum(expected[:12]) + 60])
    assert result.warnings == ()


def test_against_a_plain_loop_in_local_time(hourly):
    random = np.random.default_rng(3)
    prices = hourly(random.lognormal(4, 0.7, 4367), "2020-01-01 05:00")
    available = hourly(random.random((len(prices), 3)), "2020-01-01 05:00", columns="ABC")
    rent = PeakEnergyRent(
        prices=prices, smoothing_months=2, peaker_availability=0.9, timezone="America/New_York"
    )
    suppliers = pd.DataFrame({"supplier": list("ABC"), "capacity_mw": [10, 20, 30]})
    result = CapacityPayments(rent=rent, suppliers=suppliers, availability=available).solve()
    score, rents, paid = np.ones(3), [], []
    for _, month in prices.groupby(prices.index.tz_convert("America/New_York").month):
        rents.append(sum(0.9 * max(price - 200, 0) for price in month))
        for hour in month.index[month > 300]:
            score = (95 * score + 5 * available.loc[hour].to_numpy()) / 100
        if len(rents) >= 2:
            paid.append((80_000 / 12 - np.mean(rents[-2:])) * score * [10, 20, 30])
    assert result.settlements["payment"].to_numpy() == pytest.approx(np.ravel(paid))
    load_pays = result.months["load_payment"].dropna().to_numpy()
    assert load_pays == pytest.approx(np.sum(paid, axis=1))


def test_a_missed_hour_costs_one_whole_hour_in_the_end():
    available = np.ones((800, 1))
    available[0] = 0
    assert (1 - availability_scores(np.ones(1), available, 0.05)).sum() == pytest.approx(1)


def test_reserve_shortages_count_whatever_the_price(model, hourly):
    record = pd.concat([model.availability, hourly([[0, 0]], "2020-08-01", columns="BA")])
    result = replace(model, availability=record, reserve_shortages=record.index[1:]).solve()
    assert result.scores["A"].tolist() == pytest.approx([0.81, 0.81 * 0.95])


def test_the_payment_stops_at_zero_and_says_so(model):
    result = replace(model, short_run_profit=600).solve()
    assert result.settlements["payment"].min() == 0
    assert "no capacity payment in 7 of the months" in result.warnings[0]


def test_a_short_history_is_said_not_padded(model):
    prices = model.rent.prices
    with pytest.raises(InputError, match="needs 12 complete months in a row, and it has 11"):
        PeakEnergyRent(prices=prices[:"2020-12-20"]).solve()
    months = PeakEnergyRent(prices=prices[:"2020-12-31"]).solve().months
    assert months.dropna(subset="smoothed_rent")["month"].tolist() == ["2021-01"]


def test_gaps_are_said(model):
    prices = model.rent.prices
    kept = prices.drop(prices["2021-06-01":"2021-06-10"].index).iloc[3:]
    rent = PeakEnergyRent(prices=kept).solve()
    assert rent.months.dropna(subset="smoothed_rent")["month"].max() == "2021-06"
    assert "2021-06" in rent.warnings[0]
    assert "lack 3" in rent.warnings[1]


def test_faulty_records(model):
    for record, message in [
        (model.availability.shift(1, freq="h"), "'A' is missing at 2020-07-10 16:00"),
        (model.availability[["A"]], "nothing for 'B'"),
        (model.availability * 90, "'A' is 90 at.*from 0 to 1"),
    ]:
        with pytest.raises(InputError, match=message):
            replace(model, availability=record).solve()


def test_faulty_prices(model):
    prices = model.rent.prices
    for faulty, message in [
        (prices.tz_localize(None), "times with a zone"),
        (prices[::-1], "in order of time"),
        (prices.resample("30min").ffill(), "one value an hour"),
        (prices.resample("D").mean(), "no two consecutive hours"),
    ]:
        with pytest.raises(InputError, match=message):
            PeakEnergyRent(prices=faulty)
    with pytest.raises(ParameterError, match="timezone 'Mars' is not known"):
        PeakEnergyRent(prices=prices, timezone="Mars").solve()
