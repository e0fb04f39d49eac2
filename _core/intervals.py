"""How long each interval of a series lasts, given only the times at which they start."""

import numpy as np
import pandas as pd

from .arrays import Floats

SHORTEST_DAY = 23  # hours
_GAP = 1.5  # steps
# So many equal distances in a row are a step, since gaps are unlikely to make them by chance.
_RUN_AT_AN_END = 2
_RUN = 6
_RUN_OF_SEVERAL_HOURS = 24


def interval_hours(times: pd.DatetimeIndex | pd.Series, *, ending: bool = False) -> Floats:
    """Return the length in hours of the interval that starts at each time.

    An interval lasts until the next one starts, unless that is half as long again as the step that
    the series keeps there: then a gap follows, and the interval lasts one step. The step may
    change along the series. Call this before joining or filtering rows, which makes new gaps.

    Args:
        times: In any order. A time may repeat, as it does for each node. A lone one lasts an hour.
        ending: Whether the times are the ends of their intervals.
    """
    instants = pd.DatetimeIndex(times).to_numpy("datetime64[us]").view(np.int64)
    distinct, position = np.unique(-instants if ending else instants, return_inverse=True)
    if len(distinct) < 2:
        return np.ones(len(instants))
    distances = np.append(np.diff(distinct) / 3.6e9, np.inf)
    sure = pd.Series(np.append(_sure_steps(distances[:-1]), np.nan))
    # A new step holds from the first distance that equals it.
    coming = sure.bfill()
    steps = coming.where(coming == distances).ffill().bfill().to_numpy()
    return np.where(distances < _GAP * steps, distances, steps)[position]


def hours_between(times: pd.DatetimeIndex) -> Floats:
    """Return the hours from each time to the next."""
    return np.diff(times.to_numpy("datetime64[us]")) / np.timedelta64(1, "h")


def _sure_steps(distances: Floats) -> Floats:
    """Return the distances that are surely the series' step, and NaN in place of the others."""
    values, counts = np.unique(distances, return_counts=True)
    usual = values[counts.argmax()]
    starts = np.flatnonzero(np.diff(distances, prepend=0))
    step = distances[starts]
    run = np.diff(starts, append=len(distances))
    is_common = (step <= 1) | (step >= SHORTEST_DAY) | (step == usual)
    sure = run >= np.where(is_common, _RUN, _RUN_OF_SEVERAL_HOURS)
    ends = [0, -1]
    sure[ends] |= (run[ends] >= _RUN_AT_AN_END) & (step[ends] <= 1)
    return np.repeat(np.where(sure if sure.any() else step == usual, step, np.nan), run)
