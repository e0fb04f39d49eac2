"""NYISO's actual load: every five minutes, by zone, in local time marked EST or EDT."""

import numpy as np
import pandas as pd

from ..._core.times.zones import ZONE_HOURS
from ..parse.batch import Batch
from ..parse.header.columns import Column
from ..parse.layout import Layout
from ..text.daylight_saving import HOUR
from .series_names import TELEMETRY

NEW_YORK = "America/New_York"


def _load(batch: Batch) -> pd.DataFrame:
    """No zone ever draws nothing, so a load of exactly zero is a reading that did not arrive."""
    batch.require("node")
    unreported = batch["load_mw"] == 0
    load = np.where(unreported, np.nan, batch["load_mw"])
    times = _times(batch)
    return batch.frame(time_utc=times, load_mw=load, node=batch["node"], unreported=unreported)


def _times(batch: Batch) -> pd.DatetimeIndex:
    """The label sometimes lags behind the clock, so it decides only where the clock cannot."""
    daylight = batch.matches("time_zone", "EDT")
    unknown = ~daylight & ~batch.matches("time_zone", "EST")
    batch.refuse(unknown, "time_zone", "{} is not a zone of New York", "Write EST or EDT")
    ahead = np.where(daylight, ZONE_HOURS["EDT"], ZONE_HOURS["EST"]) * HOUR.to_timedelta64()
    by_label = (batch["time_stamp"] - ahead).tz_localize("UTC")
    by_clock = batch["time_stamp"].tz_localize(NEW_YORK, "NaT", "NaT").tz_convert("UTC")
    times = by_clock.where(by_clock.notna(), by_label)
    if (times != by_label).any():
        batch.note(
            "wrong-season-label",
            f"Some times in {batch.file} are marked EST or EDT in the wrong season; they were "
            "read as the time on New York's clocks",
        )
    return times


LAYOUTS = (
    Layout(
        name="NYISO actual load",
        kind="load",
        columns={
            "time_stamp": Column("clock", date_order="mdy", spelling=r"\d\d/\d\d/\d{4} \S{8}"),
            "time_zone": Column("text"),
            "node": Column("text", ("Name",)),
            "load_mw": Column("number", ("Load", "Integrated Load")),
        },
        tidy=_load,
        market="nyiso",
        series=TELEMETRY,
    ),
)
