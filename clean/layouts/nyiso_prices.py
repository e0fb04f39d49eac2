"""NYISO's zonal energy prices (LBMPs): its daily files, and exports from its OASIS site."""

import re
from dataclasses import replace

import pandas as pd

from ..._core.intervals import interval_hours
from ..parse.batch import Batch
from ..parse.header.columns import Column
from ..parse.layout import Conventions, Layout
from .nyiso_load import NEW_YORK
from .series_names import DAY_AHEAD, REAL_TIME

_TIME = Column(
    "time",
    ("Time Stamp",),
    zone=NEW_YORK,
    date_order="mdy",
    spelling=r"\d\d/\d\d/\d{4} \d\d:\d\d(:\d\d)?",
    within="node",
)
_DISPATCH = "five-minute prices"
_NAMES = {"damlbmp": DAY_AHEAD, "rtlbmp": REAL_TIME, "realtime": _DISPATCH}


def _series_in_name(table: Conventions) -> str:
    """Return what a table measures. NYISO's markets share a header, so the file's name tells."""
    names = re.findall(rf"\d{{8}}({'|'.join(_NAMES)})_", table.sheet.name.lower())
    return _NAMES[names[-1]] if names else ""


def _prices(batch: Batch) -> pd.DataFrame:
    """Hourly prices are stamped at their start, and five-minute ones at their end."""
    batch.require("node")
    times = batch["time_utc"]
    if (times != times.floor("h")).any():
        times = times - pd.to_timedelta(interval_hours(times, ending=True), "h").round("s")
    return batch.frame(time_utc=times.as_unit("us"), price=batch["price"], node=batch["node"])


def _oasis(series: str, price: str, time: str = "Eastern Date Hour") -> Layout:
    return Layout(
        name=f"NYISO OASIS {series}",
        kind="prices",
        columns={
            "time_utc": replace(_TIME, headers=(time,)),
            "node": Column("text", ("Zone Name",)),
            "price": Column("number", (price,)),
        },
        tidy=_prices,
        market="nyiso",
        series=series,
    )


_DAILY_FILE = Layout(
    name="NYISO zonal prices",
    kind="prices",
    columns={
        "time_utc": _TIME,
        "node": Column("text", ("Name",)),
        "price": Column("number", ("LBMP ($/MWHr)", "LBMP")),
        "ptid": Column("text"),
    },
    tidy=_prices,
    market="nyiso",
    series=_series_in_name,
)

LAYOUTS = (
    _DAILY_FILE,
    _oasis(REAL_TIME, "TWI Zonal LBMP"),
    _oasis(DAY_AHEAD, "DAM Zonal LBMP"),
    _oasis(_DISPATCH, "RTD Zonal LBMP", "RTD End Time Stamp"),
)
