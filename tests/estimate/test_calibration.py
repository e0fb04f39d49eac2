"""Calibration recovers the model that made the data."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from peakload.datasets.new_zealand import (
    new_zealand_cpi,
    new_zealand_model,
    new_zealand_technologies,
)
from peakload.errors import InputError, ParameterError
from peakload.estimate.cournot.calibration import calibrate_cournot
from peakload.estimate.cournot.deflation import deflate, extend_index
from peakload.estimate.cournot.demand_states import Ranking, mean_price, price_quantiles

ZONE = "Pacific/Auckland"


def series(price, load, start="2015-01-01", step="30min"):
    times = pd.date_range(start, periods=len(price), freq=step, tz=ZONE).tz_convert("UTC")
    return pd.DataFrame({"time_utc": times, "price": price}), pd.DataFrame(
        {"time_utc": times, "load_mw": load}
    )


def calibrate(prices, load, **options):
    return calibrate_cournot(
        prices, load, technologies=new_zealand_technologies(), **{"draws": 0} | options
    )


def test_known_demand_curves_and_contract_share_are_recovered():
    truth = replace(new_zealand_model(), efficient_prices=None, contract_share=0.4, rtp_share=0.3)
    states = truth.solve().states
    random = np.random.default_rng(1)
    state = random.permutation(np.repeat(range(5), (17500 * truth.weights).round().astype(int)))
    price, load = states[["price", "demand_mw"]].to_numpy()[state].T + random.normal(
        0, 5, (2, state.size)
    )
    elasticity = -13.6 * (truth.weights @ states["price"]) / (truth.weights @ states["demand_mw"])
    fit = calibrate(*series(price, load), elasticity=elasticity, rtp_share=0.3)
    assert fit.model.slope_mw == pytest.approx(13.6, rel=2e-3)
    assert fit.model.intercept_mw == pytest.approx(truth.intercept_mw, rel=1e-3)
    assert fit.fitted_contract_share == pytest.approx(0.4, abs=0.01)


def test_the_three_rankings_by_hand():
    fit = calibrate(*series([40.0, 10, 30, 20], [1.0, 2, 3, 4]), weights=[0.5, 0.5])
    means = fit.rankings.groupby("rank")[["price", "demand_mw"]].agg(list).T.to_dict("list")
    assert means == {
        "demand": [[25, 25], [1.5, 3.5]],
        "price": [[15, 35], [3, 2]],
        "duration": [[15, 35], [1.5, 3.5]],
    }


def test_full_years_are_scaled_to_their_mean_and_a_part_year_is_not():
    load = np.repeat([100.0, 300, 50], [8760, 8760, 100])
    fit = calibrate(*series(np.full(load.size, 60.0), load, "2013-01-01", "h"))
    assert fit.periods["load_mw"].to_numpy() == pytest.approx(np.repeat([200, 50], [17520, 100]))
    assert "2015 is not scaled" in fit.notes[0]


def test_intervals_cover_when_whole_weeks_move_together():
    covered = []
    for seed in range(40):
        random = np.random.default_rng(seed)
        price = 80 + np.repeat(random.normal(0, 10, 40), 14)
        data = series(price, np.tile([3000.0, 4000], 280), "2015-01-05", "12h")
        fit = calibrate(*data, weights=[0.5, 0.5], draws=40, seed=seed)
        row = fit.intervals.set_index("quantity").loc["price_state_2"]
        covered.append(row["low"] < 80 < row["high"])
    assert 0.78 <= np.mean(covered) < 1
    again = calibrate(*data, weights=[0.5, 0.5], draws=40, seed=seed)
    pd.testing.assert_frame_equal(again.intervals, fit.intervals)


def test_half_hourly_prices_are_averaged_to_hourly_demand():
    prices, _ = series([10.0, 30] * 8, np.ones(16))
    _, load = series(np.ones(6), np.arange(1.0, 7), step="h")
    fit = calibrate(prices, load, weights=[0.5, 0.5])
    assert fit.states["price"].tolist() == [20, 20]
    assert fit.dropped == {"periods with a price but no demand": 4}


def changing_length(hours, quarters_from):
    """Hourly values, and the same values with the later hours cut into quarters."""
    random = np.random.default_rng(0)
    hourly = series(random.uniform(20, 200, hours), random.uniform(2e3, 4e3, hours), "2013", "h")

    def cut(table):
        later = table.iloc[quarters_from:]
        parts = [
            later.assign(time_utc=later["time_utc"] + pd.Timedelta(minutes=m)) for m in (15, 30, 45)
        ]
        return pd.concat([table, *parts], ignore_index=True)

    return hourly, [cut(table) for table in hourly]


@pytest.mark.parametrize("cut", [(True, True), (True, False), (False, True)])
def test_cutting_some_hours_into_quarters_changes_nothing(cut):
    """Two years, so that their scaling, the ranking and the bootstrap are all weighted by time."""
    hourly, mixed = changing_length(17_520, 12_000)
    given = [mixed[side] if cut[side] else hourly[side] for side in (0, 1)]
    expected, found = calibrate(*hourly, draws=3), calibrate(*given, draws=3)
    for name in ("states", "rankings", "intervals"):
        pd.testing.assert_frame_equal(getattr(found, name), getattr(expected, name))
    assert (found.dropped, found.warnings) == ({}, ())


def test_a_mean_weights_each_period_by_its_length():
    """A day of hours at $40, then a day of quarter hours at $100."""
    days = (
        series(np.full(24, 40.0), np.ones(24), step="h"),
        series(np.full(96, 100.0), np.ones(96), "2015-01-02", "15min"),
    )
    fit = calibrate(*map(pd.concat, zip(*days, strict=True)), weights=[0.5, 0.5], rank="price")
    assert fit.states["price"].tolist() == pytest.approx([40, 100])
    assert mean_price(fit.periods) == pytest.approx(70)
    assert price_quantiles(fit.periods, [0.45, 0.55]).tolist() == [40, 100]
    assert "cover 2 days" in fit.warnings[0]


def test_series_that_do_not_overlap_name_their_dates():
    with pytest.raises(InputError, match=r"2015-01-01.*2016-01-01.*same dates"):
        calibrate(series(np.ones(48), np.ones(48))[0], series(np.ones(48), np.ones(48), "2016")[1])


def test_a_positive_elasticity_is_refused():
    with pytest.raises(ParameterError, match="below 0"):
        calibrate(*series(np.ones(48), np.ones(48)), elasticity=0.3)


def test_deflation_follows_the_local_quarter():
    prices, _ = series([1218.0, 1231.0], [0, 0], "2023-03-31 23:30")
    assert deflate(prices, new_zealand_cpi())["price"].tolist() == pytest.approx(
        [978.181] * 2, abs=1e-3
    )


def test_a_date_past_the_cpi_needs_the_users_own():
    prices, _ = series([1340.0], [0], "2026-02-01")
    with pytest.raises(InputError, match=r"2026Q1.*`cpi=`"):
        deflate(prices, new_zealand_cpi())
    extended = extend_index(new_zealand_cpi(), pd.Series({"2026Q1": 1340.0}), 2015)
    assert deflate(prices, extended)["price"].item() == pytest.approx(978.181, abs=1e-3)
    with pytest.raises(InputError, match="does not continue"):
        extend_index(new_zealand_cpi(), pd.Series({"2026Q1": 101.0}), 2015)


@pytest.mark.parametrize("seed", range(5))
def test_a_draw_equals_ranking_the_repeated_weeks_afresh(seed):
    random = np.random.default_rng(seed)
    periods = pd.DataFrame(random.normal(size=(12_000, 2)), columns=["price", "load_mw"])
    periods = periods.assign(week=np.arange(12_000) // 400, hours=0.5)
    counts = random.multinomial(30, np.full(30, 1 / 30))
    drawn = periods.loc[periods.index.repeat(counts[periods["week"]])].sort_values("load_mw")
    expected = [part.mean(axis=0)[:2] for part in np.split(drawn.to_numpy(), [2400, 8400])]
    means = Ranking(periods, "demand").means(np.array([0.2, 0.5, 0.3]), counts)
    np.testing.assert_allclose(np.transpose(means), expected)


def test_series_give_the_same_calibration_as_tables():
    prices, load = series([40.0, 10, 30, 20], [1.0, 2, 3, 4])
    as_series = [each.set_index("time_utc").squeeze().tz_convert(ZONE) for each in (prices, load)]
    pd.testing.assert_frame_equal(
        calibrate(*as_series, weights=[0.5, 0.5]).states,
        calibrate(prices, load, weights=[0.5, 0.5]).states,
    )


def test_a_series_is_deflated_by_a_table_of_quarters():
    prices = pd.Series(100.0, index=pd.to_datetime(["2016-02-01"], utc=True))
    quarters = pd.period_range("2015Q1", periods=5, freq="Q")
    cpi = pd.DataFrame({"quarter": quarters, "cpi": [80, 80, 80, 80, 100]})
    pd.testing.assert_series_equal(deflate(prices, cpi), prices * 0.8)


PRICES, LOAD = series([40.0, 10, 30, 20, 25, 35, 45], [1.0, 2, 3, 4, 5, 6, 7])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: deflate([1, 2], new_zealand_cpi()), "neither a Series nor a table"),
        (lambda: deflate(PRICES["price"], new_zealand_cpi()), "time with a zone"),
        (lambda: deflate(PRICES.assign(price="x"), new_zealand_cpi()), "holds text"),
        (lambda: deflate(PRICES, {"2015Q1": 1}), "not a series of numbers"),
        (lambda: deflate(PRICES, new_zealand_cpi().iloc[[0, 0]]), "two figures for 1996Q1"),
        (lambda: deflate(PRICES, new_zealand_cpi(), timezone="Mars"), "not known"),
        (lambda: calibrate("prices.csv", LOAD), "not a series"),
        (lambda: calibrate(PRICES, LOAD, timezone="Mars"), "not known"),
    ],
)
def test_an_argument_of_the_wrong_kind_gets_our_own_error(call, message):
    with pytest.raises((InputError, ParameterError), match=message):
        call()
