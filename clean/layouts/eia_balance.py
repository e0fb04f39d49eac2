"""The EIA's half-year files of form 930: the hourly demand of every balancing authority."""

import pandas as pd

from ..parse.batch import Batch
from ..parse.layout import Column, Columns, Conventions, Header, Layout, header_key
from ..text.daylight_saving import HOUR
from .series_names import PJM_LOAD

_AUTHORITY = "Balancing Authority"
_COLUMNS = {
    "time_utc": Column(
        "time",
        ("UTC Time at End of Hour",),
        zone="UTC",
        date_order="mdy",
        spelling=r"\d\d/\d\d/\d{4} \d\d?:\d\d:\d\d [AP]M",
    ),
    "node": Column("text", (_AUTHORITY,)),
    "load_mw": Column("number", ("Demand (MW)",)),
}


def _columns(header: Header) -> Columns | None:
    """The files of subregions have the same three columns, and those of interchange have two."""
    is_other = any(key.startswith(("subregion", "directlyinterconnected")) for key in header.keys)
    return None if is_other or header_key(_AUTHORITY) not in header.keys else _COLUMNS


def _selects_others(table: Conventions) -> bool:
    """Whether ``where=`` asks for any authority but PJM."""
    where = table.reading.where
    asked = (where[name] for name in where if header_key(name) == header_key(_AUTHORITY))
    return any(value.strip().upper() != "PJM" for values in asked for value in values)


def _series(table: Conventions) -> str:
    return "demands of balancing authorities" if _selects_others(table) else PJM_LOAD


def _demand(batch: Batch) -> pd.DataFrame:
    batch.require("node")
    starts = batch["time_utc"] - HOUR
    rows = batch.frame(time_utc=starts, load_mw=batch["load_mw"], node=batch["node"])
    if not _selects_others(batch.table):
        rows["is_market"] = batch.matches("node", "PJM")
    return rows


LAYOUTS = (
    Layout(
        name="EIA-930 balance",
        kind="load",
        columns=_columns,
        tidy=_demand,
        market="pjm",
        series=_series,
        rank=2,
    ),
)
