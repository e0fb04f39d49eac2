"""The calendar of supply curves: weekdays, NERC holidays and the paper's sample days."""

from calendar import MONDAY, SATURDAY, THURSDAY, WEDNESDAY

import numpy as np
import pandas as pd

from ..._core.arrays import Bools
from ..._core.checks import time_zone
from ...errors import ParameterError

EASTERN = "America/New_York"


def local_times(times: pd.Index | pd.Series, timezone: str) -> pd.DatetimeIndex:
    """Return what the market's clocks show at each time."""
    index = pd.Index(times)
    if not isinstance(index, pd.DatetimeIndex) or index.tz is None:
        raise ParameterError(
            "the hours are not labelled by times with a time zone",
            "Label them by time_utc, as the readers in peakload.clean do",
        )
    return index.tz_convert(time_zone(timezone)).tz_localize(None)


def is_weekend(local: pd.DatetimeIndex) -> Bools:
    """Mark Saturdays, Sundays and NERC's six holidays. One on a Sunday moves to the Monday."""
    month = np.asarray(local.month)
    day = np.asarray(local.day)
    weekday = np.asarray(local.day_of_week)
    monday = weekday == MONDAY
    marked = weekday >= SATURDAY
    for fixed_month, fixed_day in ((1, 1), (7, 4), (12, 25)):
        marked |= (month == fixed_month) & ((day == fixed_day) | (monday & (day == fixed_day + 1)))
    memorial_day = (month == 5) & monday & (day >= 25)
    labor_day = (month == 9) & monday & (day <= 7)
    thanksgiving = (month == 11) & (weekday == THURSDAY) & (day >= 22) & (day <= 28)
    return marked | memorial_day | labor_day | thanksgiving


def on_sample_days(times: pd.DatetimeIndex, timezone: str = EASTERN) -> Bools:
    """Mark the hours of each month's first Wednesday and first Saturday (section 4.2).

    Give it to ``read_supply`` as ``keep`` to read only the offers that the paper uses.
    """
    local = local_times(times, timezone)
    return np.asarray((local.day <= 7) & local.day_of_week.isin([WEDNESDAY, SATURDAY]))
