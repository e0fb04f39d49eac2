"""Hourly series, and their calendar months and years."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from ..._core.arrays import Bools, Floats, Ints, frozen_floats
from ..._core.checks import time_zone
from ..._core.series import checked_series, refuse_times
from ...errors import InputError

COMPLETE = 0.95
"""A month or year counts as observed when it has this share of its hours."""

_HOUR = np.timedelta64(1, "h")


def as_series(name: str, given: pd.Series | pd.DataFrame, column: str) -> pd.Series:
    """Return a series as it is, or one column of a tidy table by its ``time_utc``."""
    return given if isinstance(given, pd.Series) else checked_series(name, given, column)


def hourly(name: str, series: pd.Series) -> tuple[pd.DatetimeIndex, Floats]:
    """Return the hours and values of a series, refusing one that is not hourly and in order."""
    checked = checked_series(name, series, hourly=True)
    hours = pd.DatetimeIndex(series.index)
    steps = np.diff(_utc(hours))
    refuse_times(name, checked.index, checked.isna(), f"{name} is missing", "Remove that hour")
    backwards = np.append(False, steps < _HOUR)
    refuse_times(name, checked.index, backwards, f"{name} goes back", "Give it in order of time")
    if steps.size and steps.min() > _HOUR:
        raise InputError(
            f"{name} has no two consecutive hours, and each value is settled as one hour",
            "Give one value an hour",
        )
    return hours, frozen_floats(name, checked)


@dataclass(frozen=True)
class CalendarPeriods:
    """The calendar periods from a series' first hour to its last.

    Attributes:
        labels: ``YYYY-MM`` or ``YYYY``.
        edges: Position in the series where each period starts, and where the last one ends.
        calendar_hours: Hours that each period has on the calendar.
    """

    labels: pd.Index
    edges: Ints
    calendar_hours: Floats

    @property
    def hours(self) -> Ints:
        """Hours of each period that the series holds."""
        return np.diff(self.edges)

    @property
    def complete(self) -> Bools:
        return self.hours >= COMPLETE * self.calendar_hours

    @property
    def slices(self) -> list[slice]:
        return [slice(*ends) for ends in zip(self.edges[:-1], self.edges[1:], strict=True)]

    def total(self, values: np.ndarray) -> Floats:
        """Sum the values, whose first axis is hours, over each period."""
        return np.array([values[part].sum(axis=0) for part in self.slices], dtype=np.float64)

    def weighted_total(self, weights: Floats, values: Floats) -> Floats:
        """Sum hours-by-columns values under each row of weights: weights x periods x columns."""
        return np.stack([weights[:, part] @ values[part] for part in self.slices], axis=1)


def periods(
    hours: pd.DatetimeIndex, timezone: str, length: Literal["month", "year"]
) -> CalendarPeriods:
    """Split the hours into the months or years of the local calendar."""
    zone = time_zone(timezone)
    unit = "M" if length == "month" else "Y"
    ends = hours[[0, -1]].tz_convert(zone).tz_localize(None).to_numpy()
    first, last = ends.astype(f"datetime64[{unit}]")
    step = np.timedelta64(1, unit)
    starts = np.arange(first, last + 2 * step, step)
    times = _utc(hours)
    midnights = pd.DatetimeIndex(starts.astype(times.dtype)).tz_localize(
        zone, ambiguous=np.ones(starts.size, dtype=bool), nonexistent="shift_forward"
    )
    return CalendarPeriods(
        labels=pd.Index(starts[:-1].astype(str), name=length),
        edges=np.searchsorted(times, _utc(midnights)),
        calendar_hours=np.diff(_utc(midnights)) / _HOUR,
    )


def _utc(times: pd.DatetimeIndex) -> np.ndarray:
    return times.tz_convert(None).to_numpy()
