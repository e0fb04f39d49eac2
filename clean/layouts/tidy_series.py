"""Tidy prices and load, and users' own files that come close to them."""

import functools

import numpy as np
import pandas as pd

from ..batch import Batch
from ..clocks import HOUR
from ..layout import Column, Layout
from ..times import from_local

_TIMES = (
    *("time_utc", "timestamp_utc", "datetime_utc", "utc_timestamp", "interval_start_utc", "utc"),
    *("interval_start", "timestamp", "datetime", "time", "local_time", "time_local"),
    *("datetime_local", "time_ept", "datetime_ept", "hour_beginning"),
    *("interval_end", "interval_ending", "time_ending", "datetime_ending", "hour_ending", "date"),
)
_NODE = Column("text", ("node", "zone", "location", "region", "area"), optional=True)
_VALUES = {
    "price": Column("number", ("price", "lmp", "spot_price", "price_usd_mwh", "price_per_mwh")),
    "load_mw": Column("number", ("load_mw", "demand_mw", "load", "demand", "mw")),
}


def _frame(batch: Batch, times: pd.DatetimeIndex, value: str) -> pd.DataFrame:
    if "node" not in batch or (batch["node"] == "").all():
        return batch.frame(time_utc=times, **{value: batch[value]})
    batch.require("node")
    return batch.frame(time_utc=times, **{value: batch[value]}, node=batch["node"])


def _stamped(batch: Batch, value: str) -> pd.DataFrame:
    return _frame(batch, batch["time_utc"], value)


def _by_hour_ending(batch: Batch, value: str) -> pd.DataFrame:
    """Hours are numbered by the clock (2 twice in autumn, no 3 in spring) or in elapsed time."""
    labels = batch["hour_ending"].categories.str.extract(r"(?i)^(?:HE ?)?(\d\d?)(?::00)*\*?$")
    hour = labels[0].astype(float).to_numpy()[batch["hour_ending"].codes]
    batch.refuse(~((hour >= 1) & (hour <= 25)), "hour_ending", "{} is no hour", "Give 1 to 24")
    days, rows = batch["date"].normalize(), np.arange(len(batch))
    codes, distinct = pd.factorize(days)
    alone = rows[np.unique(codes, return_index=True)[1]]
    start, end = (
        from_local(batch, "date", alone, pd.DatetimeIndex(each), ending=False)[codes]
        for each in (distinct, distinct + 24 * HOUR)
    )
    length = np.asarray((end - start) / HOUR)
    last = pd.Series(hour).groupby(codes).transform("max").to_numpy()
    batch.refuse(
        hour > np.maximum(length, 24), "hour_ending", "that day has no hour {}", "Correct it"
    )
    times = (start + pd.to_timedelta(hour - 1, "h")).to_numpy("datetime64[us]").copy()
    by_clock = np.flatnonzero((length != 24) & (last != length))
    if by_clock.size:
        clock = days[by_clock] + pd.to_timedelta(hour[by_clock], "h")
        times[by_clock] = from_local(batch, "date", by_clock, clock, True).to_numpy(
            "datetime64[us]"
        )
    return _frame(batch, pd.DatetimeIndex(times).tz_localize("UTC"), value)


def _layouts(kind: str, value: str) -> tuple[Layout, Layout]:
    columns = {value: _VALUES[value], "node": _NODE}
    return (
        Layout(
            name=f"tidy {kind}",
            kind=kind,
            columns={"time_utc": Column("time", _TIMES, within="node"), **columns},
            tidy=functools.partial(_stamped, value=value),
        ),
        Layout(
            name=f"{kind} by date and hour ending",
            kind=kind,
            columns={
                "date": Column("clock", within="node"),
                "hour_ending": Column("text", ("hour_ending", "he")),
                **columns,
            },
            tidy=functools.partial(_by_hour_ending, value=value),
        ),
    )


LAYOUTS = (*_layouts("prices", "price"), *_layouts("load", "load_mw"))
