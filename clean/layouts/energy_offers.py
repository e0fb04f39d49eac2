"""Wide energy offers, with a unit's whole curve in one row: PJM's and NYISO's."""

import functools
import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ..._core.messages import Message
from ...errors import InputError
from .. import reasons
from ..parse.batch import Batch
from ..parse.cells.conventions import Conventions
from ..parse.cells.values import FLAGS
from ..parse.header.shapes import RESHAPING
from ..parse.layout import Column, Columns, Header, Layout, header_key
from .offer_steps import cumulative_to_steps
from .pjm_series import PJM_TIME

EASTERN = "America/New_York"
_POINTS = range(1, 21)
_PJM_KEYS = ("bidslopeflag", "usebidslope", "avgecomax")


def _points(mw: tuple[str, ...], price: tuple[str, ...]) -> Columns:
    """Return the columns mw1, bid1, mw2 ... given how their headers begin."""
    return {
        f"{name}{n}": Column("number", tuple(f"{stem}{n}" for stem in stems), optional=n > 1)
        for n in _POINTS
        for name, stems in (("mw", mw), ("bid", price))
    }


def offer_times(batch: Batch) -> pd.DatetimeIndex | None:
    """Return the hour of each row, or the start of its day, if it has one."""
    return next((batch[name] for name in ("time_utc", "date") if name in batch), None)


def _steps(batch: Batch) -> pd.DataFrame:
    """Return ``time_utc, unit, price, mw``, and a column of flags for each kind of repair."""
    batch.require("unit")
    points = _whole_pairs(batch)
    mw, price = (np.column_stack([batch[f"{name}{n}"] for n in points]) for name in ("mw", "bid"))
    if "max_mw" not in batch:
        batch.warn(
            "no-upper-limit",
            "Where a file has no upper limit (`columns={'max_mw': 'HEADER'}`), curves are not cut",
        )
    limit = batch["max_mw"] if "max_mw" in batch else np.full(len(batch), np.nan)
    steps = cumulative_to_steps(mw, price, sloped=_sloped(batch), limit=limit)
    rows = batch.frame(time_utc=offer_times(batch), unit=batch["unit"], **steps.repairs)

    empty = np.bincount(steps.row, minlength=len(batch)) == 0
    no_points = (np.isnan(mw) | np.isnan(price)).all(axis=1)
    batch.ledger.drop(no_points.sum(), Message("no-curve", "no offer curve"))
    batch.ledger.drop((empty & ~no_points).sum(), reasons.NO_MW)
    return rows.iloc[steps.row].assign(price=steps.price, mw=steps.mw)


def _whole_pairs(batch: Batch) -> list[int]:
    """Return the numbers of the points, having checked that none is left out or lacks a half."""
    points = [n for n in _POINTS if f"mw{n}" in batch or f"bid{n}" in batch]
    if f"mw{points[-1]}" in batch:
        last = batch.heading(f"mw{points[-1]}")
        following = re.sub(rf"{points[-1]}(?=\D*$)", str(points[-1] + 1), last)
        if following != last and header_key(following) in batch.header.keys:
            points.append(points[-1] + 1)
    for name in (f"{stem}{n}" for n in points for stem in ("mw", "bid")):
        if name not in batch:
            raise InputError(
                f"the offer curves have no column for {name}",
                f"Name its header with `columns={{'{name}': 'HEADER'}}`",
                file=batch.file,
            )
    return points


def _sloped(batch: Batch) -> np.ndarray:
    """A blank flag means blocks, so this cannot be a column of flags."""
    if "sloped" not in batch:
        return np.zeros(len(batch), dtype=bool)
    unknown = ~batch.matches("sloped", "", *FLAGS)
    batch.refuse(unknown, "sloped", "{} is neither true nor false", "Write True or False")
    return batch.matches("sloped", *(word for word, true in FLAGS.items() if true))


def _check_daily_curves(table: Conventions) -> None:
    """Other markets also write a day's offers as numbered pairs, whose MW may not be cumulative."""
    is_pjm = table.reading.market == "pjm" or any(key in _PJM_KEYS for key in table.header.keys)
    if not is_pjm and not table.header.mapped:
        table.ledger.warn(
            "publisher-assumed",
            f"{table.sheet.name} is banded, and was read as PJM's daily offer curves: MW are "
            "running totals, and days are Eastern. If that is right, give `market='pjm'`. If not, "
            f"reshape it. {RESHAPING}",
        )


def _nyiso_columns(header: Header) -> Columns | None:
    """Only a dollar sign tells ``Dispatch $/MW1`` from ``Dispatch MW1``."""
    if "maskedgenid" not in header.keys:
        return None
    columns = {
        "time_utc": Column("time", ("Date Time",), zone="UTC", date_order="mdy"),
        "unit": Column("text", ("Masked Gen ID",)),
        "market": Column("text"),
        "duration": Column("number", optional=True),
        "max_mw": Column("number", ("Upper Oper Limit",), optional=True),
        "mw1": Column("number"),
        "bid1": Column("number"),
    }
    for at, (cell, key) in enumerate(zip(header.cells, header.keys, strict=True)):
        point = re.fullmatch(r"dispatchmw(\d+)", key)
        if point:
            name = f"{'bid' if '$' in cell else 'mw'}{point[1]}"
            columns[name] = Column("number", position=at)
    return columns


def _nyiso_steps(batch: Batch) -> pd.DataFrame:
    """A generator bids for each hour in two markets, of which only one may count."""
    unknown = ~batch.matches("market", "DAM", "HAM")
    batch.refuse(unknown, "market", "{} is no market", "Write DAM or HAM")
    hour_ahead = batch.matches("market", "HAM")
    if hour_ahead.any() and (not hour_ahead.all() or _has_day_ahead(batch.table)):
        batch.drop(hour_ahead, Message("hour-ahead", "hour-ahead bid"))
        batch.warn(
            "day-ahead-bids-only",
            "Only bids in NYISO's day-ahead market were used. `where={'Market': 'DAM'}` says so, "
            "and `where={'Market': 'HAM'}` takes the hour-ahead ones",
        )
    if "duration" in batch:
        remedy = "Give one row for each hour"
        batch.refuse(batch["duration"] > 1, "duration", "the bid lasts {} hours", remedy)
    return _steps(batch)


@functools.lru_cache(maxsize=1)
def _has_day_ahead(table: Conventions) -> bool:
    return any("DAM" in map(str.upper, markets) for markets in table.distinct(["market"]))


LAYOUTS = (
    Layout(
        name="PJM energy offers",
        kind="supply",
        columns={
            "time_utc": replace(
                PJM_TIME,
                headers=("bid_datetime_beginning_utc", "bid_datetime_beginning_ept"),
                within="unit",
            ),
            "unit": Column("text", ("unit_code",)),
            "sloped": Column("text", ("bid_slope_flag",), optional=True),
            "max_mw": Column("number", ("avg_ecomax",), optional=True),
            **_points(("mw",), ("bid",)),
        },
        tidy=_steps,
        market="pjm",
    ),
    Layout(
        name="PJM daily offer curves",
        kind="supply",
        columns={
            "date": Column("time", ("date", "bid_date"), zone=EASTERN, date_order="mdy"),
            "unit": Column("text", ("unit", "unit_code", "unit_id")),
            "sloped": Column("text", ("bid_slope_flag", "use_bid_slope"), optional=True),
            "max_mw": Column("number", ("avg_ecomax", "ecomax"), optional=True),
            **_points(("mw", "quantity"), ("bid", "price")),
        },
        tidy=_steps,
        check=_check_daily_curves,
        market="pjm",
        rank=1,
    ),
    Layout(
        name="NYISO energy bids",
        kind="supply",
        columns=_nyiso_columns,
        tidy=_nyiso_steps,
        market="nyiso",
    ),
)
