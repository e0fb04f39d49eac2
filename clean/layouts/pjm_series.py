"""PJM's prices and load: Data Miner's exports and JSON pages, and the EIA's copies."""

import functools
import re
import unicodedata

import numpy as np
import pandas as pd

from .. import reasons
from ..parse.batch import Batch
from ..parse.cells.conventions import Conventions
from ..parse.layout import Column, Columns, Header, Layout
from ..text.daylight_saving import HOUR
from .series_names import DAY_AHEAD, PJM_LOAD, REAL_TIME

PJM_TIME = Column(
    "time",
    ("datetime_beginning_utc", "datetime_beginning_ept"),
    date_order="mdy",
    spelling=r"[1-9]\d?/[1-9]\d?/\d{4} \d\d?:\d\d:\d\d [AP]M",
    within="node",
)
_EIA_TIME = "utctimestampintervalending"
_EIA_COLUMNS = {"price": "LMP", "load_mw": "Actual Load (MW)"}
_EIA_TOTALS = {"price": "PJM-RTO", "load_mw": "RTO"}


def _lmps(batch: Batch) -> pd.DataFrame:
    if "row_is_current" in batch:
        batch.drop(~batch["row_is_current"], reasons.OLD_VERSION)
    batch.require("node")
    return batch.frame(time_utc=batch["time_utc"], price=batch["price"], node=batch["node"])


def _metered_load(batch: Batch) -> pd.DataFrame:
    batch.require("node")
    rows = batch.frame(time_utc=batch["time_utc"], load_mw=batch["load_mw"], node=batch["node"])
    if "is_verified" in batch:
        rows["interim"] = batch.matches("is_verified", "false")
    return rows


def _lmp_layout(series: str, suffix: str, rank: int) -> Layout:
    return Layout(
        name=f"PJM {series}",
        kind="prices",
        columns={
            "time_utc": PJM_TIME,
            "node": Column("text", ("pnode_name",)),
            "price": Column("number", (f"total_lmp_{suffix}",)),
            "row_is_current": Column("flag", optional=True),
        },
        tidy=_lmps,
        market="pjm",
        series=series,
        rank=rank,
    )


def _eia_columns(header: Header, value: str, day_ahead: bool) -> Columns | None:
    """The EIA gives each zone a column. Only the title tells day-ahead from real-time prices."""
    if _EIA_TIME not in header.keys:
        return None
    titled_day_ahead = bool(re.search(r"(?i)day[- ]ahead", " ".join(header.above)))
    if value == "price" and day_ahead != titled_day_ahead:
        return None
    ending = re.compile(rf"(?i)(.+?)[ _]+{re.escape(_EIA_COLUMNS[value])}")
    zones = {}
    for at, cell in enumerate(header.cells):
        found = ending.fullmatch(unicodedata.normalize("NFKC", cell))
        if found:
            zones[found[1]] = Column("number", position=at)
    total = next((zone for zone in zones if zone.casefold() == "pjm total"), None)
    if total is None:
        return None
    zones[_EIA_TOTALS[value]] = zones.pop(total)
    return {"time_utc": Column("time", (_EIA_TIME,), zone="UTC", date_order="mdy"), **zones}


def _eia_rows(batch: Batch, value: str) -> pd.DataFrame:
    zones = [name for name in batch.columns if name != "time_utc"]
    values = np.column_stack([batch[zone] for zone in zones])
    unreported = np.zeros(values.shape, dtype=bool)
    if value == "load_mw":
        # A missing area is written as 0, and the total, which comes last, is then too low.
        unreported = values == 0
        for at in np.flatnonzero(unreported.all(axis=0)):
            if not _is_ever_reported(batch.table, zones[at]):
                unreported[:, at] = False
                batch.ledger.warn(
                    "zone-always-zero",
                    f"The load of {zones[at]} is zero throughout {batch.file}. If it is missing, "
                    "PJM's total is too low",
                )
        unreported[:, -1] = unreported.any(axis=1)
        values[unreported] = np.nan
    rows = batch.frame(time_utc=batch["time_utc"] - HOUR)
    nodes = pd.Categorical.from_codes(np.tile(np.arange(len(zones)), len(rows)), pd.Index(zones))
    repeated = rows.iloc[np.repeat(np.arange(len(rows)), len(zones))]
    return repeated.assign(**{value: values.ravel()}, node=nodes, unreported=unreported.ravel())


def _is_ever_reported(table: Conventions, zone: str) -> bool:
    return any(cell.strip("0.,") for cells in table.distinct([zone]) for cell in cells)


def _eia_layout(kind: str, value: str, series: str, rank: int) -> Layout:
    return Layout(
        name=f"EIA's PJM {series}",
        kind=kind,
        columns=functools.partial(_eia_columns, value=value, day_ahead=series == DAY_AHEAD),
        tidy=functools.partial(_eia_rows, value=value),
        market="pjm",
        series=series,
        rank=rank,
    )


LAYOUTS = (
    _lmp_layout(REAL_TIME, "rt", rank=0),
    _eia_layout("prices", "price", REAL_TIME, rank=1),
    _lmp_layout(DAY_AHEAD, "da", rank=2),
    _eia_layout("prices", "price", DAY_AHEAD, rank=3),
    Layout(
        name=f"PJM {PJM_LOAD}",
        kind="load",
        columns={
            "time_utc": PJM_TIME,
            "node": Column("text", ("load_area",)),
            "load_mw": Column("number", ("mw",), thousandths=True),
            "is_verified": Column("text", optional=True),
        },
        tidy=_metered_load,
        market="pjm",
        series=PJM_LOAD,
    ),
    _eia_layout("load", "load_mw", PJM_LOAD, rank=1),
)
