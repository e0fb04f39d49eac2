"""The length of a day's numbered periods, which may change from one day to the next."""

import numpy as np
import pandas as pd

from ...._core.arrays import Floats, Ints
from ...text.daylight_saving import Instants

_PERIODS_A_DAY = np.array([24, 48, 96, 288])


def periods_a_day(last: Floats) -> Floats:
    """Return how many periods a day of 24 hours has, given a day's last; NaN if none fits."""
    fits = np.abs(last[:, None] - _PERIODS_A_DAY) <= _PERIODS_A_DAY / 24
    return np.where(fits.any(axis=1), _PERIODS_A_DAY[fits.argmax(axis=1)], np.nan)


def periods_by_day(groups: Ints, days: Instants, numbers: Floats, hours: Floats) -> Floats:
    """Return, for each row, how many of its periods make 24 hours.

    A day that stops at period 24 of 48 looks like one of whole hours. So longer periods are
    believed only of a series' first day, or of two days in a row.

    Args:
        groups: A number for each series.
        days: Each row's date.
        numbers: Each row's period, from 1; 0 for one that does not count.
        hours: The length of each row's day.
    """
    rows = pd.DataFrame({"last": numbers, "hours": hours}).groupby([groups, days])
    each_day = rows.max()
    most = periods_a_day(np.array([numbers.max()]))[0]
    own = 24 * each_day["last"] / each_day["hours"]
    own = own.where(own.isin(_PERIODS_A_DAY))
    of_series = own.groupby(level=0)
    is_first = of_series.cumcount() == 0
    is_believed = (
        is_first | (own == most) | (own == of_series.shift()) | (own == of_series.shift(-1))
    )
    believed = own.where(is_believed).groupby(level=0)
    counts = np.fmax(believed.ffill(), believed.bfill())
    counts = counts.where(each_day["last"] <= counts * 25 / 24, most)
    return counts.to_numpy()[rows.ngroup()]
