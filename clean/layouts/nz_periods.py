"""New Zealand's trading periods: half hours counted in elapsed time from local midnight."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..batch import Batch
from ..layout import Column
from ..times import distinct_stamps

ZONE = "Pacific/Auckland"
HALF_HOUR = np.timedelta64(30 * 60 * 10**6, "us")

TRADING_COLUMNS = {"trading_date": Column("clock"), "trading_period": Column("text")}


def trading_days(
    batch: Batch, name: str = "trading_date"
) -> tuple[NDArray[np.datetime64], NDArray[np.int8]]:
    """Return each row's local midnight in UTC, and the periods in its day: 46, 48 or 50."""
    codes, clock, _ = distinct_stamps(batch, name)
    days = pd.DatetimeIndex(clock).normalize()
    start, end = (
        each.tz_localize(ZONE, nonexistent="shift_forward", ambiguous=np.ones(len(days), bool))
        for each in (days, days + pd.Timedelta(days=1))
    )
    start, end = start.to_numpy("datetime64[us]"), end.to_numpy("datetime64[us]")
    return start.take(codes), ((end - start) // HALF_HOUR).astype(np.int8).take(codes)


def period_starts(batch: Batch, date: str = "trading_date") -> pd.DatetimeIndex:
    """Return the start of each row's trading period in UTC."""
    midnight, periods = trading_days(batch, date)
    text = batch["trading_period"]
    numbers = np.asarray(pd.to_numeric(text.categories.str.removeprefix("TP"), errors="coerce"))
    period = np.where(np.isin(numbers, np.arange(1, 51)), numbers, 0).astype(np.int8)
    offsets, period = ((period - 1) * HALF_HOUR).take(text.codes), period.take(text.codes)
    batch.refuse(
        (period < 1) | (period > periods),
        "trading_period",
        "that day has no trading period {}",
        "Number them from 1 to 48, or to 46 or 50 on the days when clocks change",
    )
    return pd.DatetimeIndex(midnight + offsets, copy=False).tz_localize("UTC")
