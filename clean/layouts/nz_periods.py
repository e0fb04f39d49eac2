"""New Zealand's trading periods: half hours counted in elapsed time from local midnight."""

import functools

import numpy as np
import pandas as pd

from ..._core.arrays import Ints
from ..parse.batch import Batch
from ..parse.layout import Column
from ..parse.times.time_columns import distinct_stamps
from ..text.numbers import parse_number

ZONE = "Pacific/Auckland"
MOST_PERIODS = 50
HALF_HOUR = np.timedelta64(30 * 60 * 10**6, "us")

TRADING_COLUMNS = {"trading_date": Column("clock"), "trading_period": Column("text")}


def calendar(batch: Batch, name: str = "trading_date") -> tuple[Ints, Ints, pd.CategoricalDtype]:
    """Number the trading periods of the batch's days.

    Returns:
        Each row's day; for each day and period from 0, its number, or -1 past the end of the day,
        which has 46, 48 or 50; and the start in UTC that each number stands for.
    """
    days, clock, _ = distinct_stamps(batch, name)
    dates = clock.astype("datetime64[D]")
    midnights = pd.DatetimeIndex(np.append(dates, dates + np.timedelta64(1, "D")))
    midnights = midnights.tz_localize(ZONE, np.ones(len(midnights), bool), "shift_forward")
    first, end = midnights.to_numpy("datetime64[us]").reshape(2, -1, 1)
    starts = first + np.arange(MOST_PERIODS) * HALF_HOUR
    numbers = np.full(starts.shape, -1)
    distinct, numbers[starts < end] = np.unique(starts[starts < end], return_inverse=True)
    return days, numbers, pd.CategoricalDtype(pd.DatetimeIndex(distinct).tz_localize("UTC"))


def coded_starts(batch: Batch, date: str = "trading_date") -> pd.Categorical:
    """Return the start of each row's trading period in UTC, with each distinct time held once."""
    days, numbers, starts = calendar(batch, date)
    codes, labels = batch.encoded("trading_period")
    periods = np.array([_period(label) for label in labels.to_pylist()], np.intp)
    remedy = "Number them from 1 to 48, or to 46 or 50 on the days when clocks change"
    cause = "that day has no trading period {}"
    if (periods < 0).any():
        batch.refuse(periods[codes] < 0, "trading_period", cause, remedy)
    number = numbers[:, periods].astype(np.int32).ravel().take(days * len(periods) + codes)
    batch.refuse(number < 0, "trading_period", cause, remedy)
    return pd.Categorical.from_codes(number, dtype=starts, validate=False)


def period_starts(batch: Batch, date: str = "trading_date") -> pd.DatetimeIndex:
    """Return the start of each row's trading period in UTC."""
    return pd.DatetimeIndex(coded_starts(batch, date))


@functools.lru_cache(256)
def _period(label: str) -> int:
    """Return the period that a label names, from 0, or -1 if it names none."""
    number = parse_number(label.upper().removeprefix("TP"), ".")
    return int(number) - 1 if number and number in range(1, MOST_PERIODS + 1) else -1
