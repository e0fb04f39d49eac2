"""The one check of a series in time that a model is given."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..errors import InputError
from .rows import refuse_rows

_HOUR = np.timedelta64(1, "h")


def checked_series(
    name: str, given: pd.Series | pd.DataFrame, column: str = "", *, hourly: bool = False
) -> pd.Series:
    """Return a series, or one column of a tidy table, as floats by UTC time.

    Times must carry a zone and come once each. The order is kept, and a blank stays NaN.
    """
    if isinstance(given, pd.DataFrame) and column:
        if "time_utc" not in given or column not in given:
            remedy = "Read it with peakload.clean first, and give the .table"
            raise InputError(f"the table lacks time_utc or {column}", remedy)
        given = given.set_index("time_utc")[column]
    times = given.index if isinstance(given, pd.Series) else None
    if not isinstance(times, pd.DatetimeIndex) or times.tz is None or times.hasnans:
        raise InputError(
            f"{name} is not a series indexed by times with a zone",
            "Give the start of each period with its zone, as peakload.clean does in time_utc",
        )
    label = column or name
    times = times.tz_convert("UTC").rename("time_utc")
    try:
        series = pd.Series(given.to_numpy(float, na_value=np.nan), index=times)
    except (TypeError, ValueError):
        raise InputError(f"{label} holds text", "Give numbers only") from None
    if series.isna().all():
        raise InputError(f"{label} has no values", "Give at least one period")
    refuse_times(name, times, times.duplicated(), f"{label} is given twice", "Give each time once")
    refuse_times(name, times, np.isinf(series), f"{label} is infinite", "Correct or remove it")
    if hourly:
        instants = times.tz_convert(None).to_numpy()
        between = (instants - instants[0]) % _HOUR > np.timedelta64(0, "s")
        remedy = "Give one value an hour, as the readers do with hourly=True"
        refuse_times(name, times, between, f"{label} is not hourly", remedy)
    return series


def refuse_times(table: str, times: pd.Index, wrong: ArrayLike, cause: str, remedy: str) -> None:
    """Raise the error for the first wrong row, naming its time."""
    refuse_rows(table, wrong, lambda row: f"{cause} at {times[row]:%Y-%m-%d %H:%M} UTC", remedy)
