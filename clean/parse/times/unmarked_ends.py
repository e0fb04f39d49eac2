"""Times that end their intervals although nothing says so: their pattern shows it."""

import numpy as np
import pandas as pd

from ...._core.times.written_times import parse_time
from ...text.daylight_saving import Instants
from ..cells.raw_rows import RawRows
from .date_cells import TimeCells
from .local_times import duration

_DAY = np.timedelta64(1, "D")
_HOUR = np.timedelta64(1, "h")
_MONTHS = {1: "month", 3: "quarter", 6: "half-year", 12: "year"}


def _as_starts(batch: RawRows, name: str) -> str:
    return f"`columns={ {'hour_beginning': batch.heading(name)} }`"


def run_to_midnight(batch: RawRows, name: str, cells: TimeCells) -> bool:
    """Whether stamps that run from one step past midnight to midnight are taken as ends.

    Hourly ones are not, and only get a warning: a year of UTC starts at 01:00 in Central Europe.
    """
    if not batch.is_whole:
        return False
    clock = cells["day"] + duration(cells["hours"])
    if not np.isnan(cells["offset"]).all():
        instants = clock - duration(np.nan_to_num(cells["offset"]) / 3600)
        clock = _by_first_cells_clock(batch, name, instants)
    if len(clock) > 1 and not cells["hours"][-1] and clock[-2] - clock[-1] >= 23 * _HOUR:
        clock = clock + _DAY * (cells["hours"] == 0)  # 00:00 is written under the day that ends
    clock = np.unique(clock)
    if len(clock) < 3:
        return False
    step = clock[1] - clock[0]
    midnights = clock[[0, -1]].astype("datetime64[D]")
    if step > _HOUR or clock[0] - midnights[0] != step or clock[-1] != midnights[1]:
        return False
    pattern = f"The times in {batch.file} run from {pd.Timestamp(clock[0]):%H:%M} to midnight"
    if step == _HOUR:
        batch.warn(
            "may-be-ends",
            f"{pattern}, as the ends of hours do, but were read as starts. Give "
            f"`hour_ending=True` if they are ends, or {_as_starts(batch, name)} if not",
        )
        return False
    batch.warn(
        "read-as-ends",
        f"{pattern}, so they were read as the ends of their intervals. `hour_ending=True` says "
        f"so for every file. If they are starts, give {_as_starts(batch, name)}",
    )
    return True


def _by_first_cells_clock(batch: RawRows, name: str, instants: Instants) -> Instants:
    """Return instants in UTC as the clock of the first row shows them."""
    first = parse_time(batch.cell(0, name), batch.table.date_order or "dmy")
    offset = first.offset if first else None
    return instants + np.timedelta64(offset or 0, "s")


def starts_of_months(batch: RawRows, name: str, days: Instants) -> Instants | None:
    """Return the first day of each period, if all the dates are the last of their months."""
    following = (days + _DAY).astype("datetime64[M]")
    steps = np.diff(np.unique(following)).astype(int)
    if not batch.is_whole or not steps.size or (following != days + _DAY).any():
        return None
    months = int(steps.min())
    if months not in _MONTHS:
        return None
    batch.warn(
        "month-ends",
        f"Every date in {batch.file} is the last of a month, so each stands for the "
        f"{_MONTHS[months]} that it ends. If they are starts, give {_as_starts(batch, name)}",
    )
    return (following - np.timedelta64(months, "M")).astype(days.dtype)
