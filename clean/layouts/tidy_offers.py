"""Tidy offers, demand curves and supply."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ..._core.times.months import is_month, month_number
from ...errors import InputError
from ..parse.batch import Batch
from ..parse.cells.unread_columns import name_unread, nearest_name, unread
from ..parse.header.columns import AUCTION, AUCTION_PRICE, SLOPE
from ..parse.layout import Column, Layout
from ..parse.month_labels import month_labels
from ..parse.times.time_columns import refuse_repeated_hour

CURVE_PRICES = ("price_cap", "max_price", "net_cone", "observed_price", "min_price")

_PRICE = Column("number", unit=AUCTION_PRICE)
_OPTIONAL_NUMBER = Column("number", optional=True)
_OPTIONAL_TEXT = Column("text", optional=True)
_DAY_TYPES = ("weekday", "weekend")


def check_steps(batch: Batch) -> None:
    """Refuse a step without a price or MW, or with negative MW."""
    batch.require("price", "mw")
    remedy = "Give each step's own size, which is zero or more"
    batch.refuse(batch["mw"] < 0, "mw", "{} MW is negative", remedy)


def refuse_negative(batch: Batch, *names: str) -> None:
    """Refuse a negative number in any of these columns that the file has."""
    for name in names:
        if name in batch:
            batch.refuse(batch[name] < 0, name, "{} is negative", "Give zero or more")


def _filled(batch: Batch, name: str) -> bool:
    """Whether an optional label is in use. If it is, every row must have one."""
    if name not in batch or (
        batch.matches(name, "").all() and not batch.table.first_labels(name, 1)
    ):
        return False
    batch.require(name)
    return True


def _offers(batch: Batch) -> pd.DataFrame:
    name_unread(batch)
    batch.require("auction", "bidder")
    check_steps(batch)
    rows = batch.frame(**{name: batch[name] for name in batch.columns if name != "location"})
    if _filled(batch, "location"):
        rows["location"] = batch["location"]
    return rows


def _curves(batch: Batch) -> pd.DataFrame:
    name_unread(batch, warn=True)
    batch.require("auction", "intercept_mw", "slope_mw")
    batch.refuse(
        batch["slope_mw"] < 0,
        "slope_mw",
        "a slope of {} makes demand slope upward",
        "Demand is intercept_mw - slope_mw x price, so give zero or more",
    )
    refuse_negative(batch, "intercept_mw", "committed_mw", "net_cone")
    return batch.frame(**{name: batch[name] for name in batch.columns})


def _supply(batch: Batch) -> pd.DataFrame:
    if "auction" in batch:
        others = (batch.header.labels[at] for at in unread(batch.header, batch.columns))
        heading = next((each for each in others if nearest_name(each, ["bidder"])), "HEADER")
        remedy = f"Add it, or name its header with `columns={ {'bidder': heading} }`"
        raise InputError(
            "has auctions, but as tidy offers it lacks 'bidder'", remedy, file=batch.file
        )
    name_unread(batch)
    check_steps(batch)
    rows = batch.frame()
    if "time_utc" in batch:
        refuse_repeated_hour(batch, "time_utc", batch["time_utc"])
        rows["time_utc"] = batch["time_utc"]
    if _filled(batch, "month"):
        rows["month"] = _months(batch)
    if _filled(batch, "day_type"):
        unknown = ~batch.matches("day_type", *_DAY_TYPES)
        batch.refuse(unknown, "day_type", "{} is no day type", "Write weekday or weekend")
        rows["day_type"] = np.where(batch.matches("day_type", "weekday"), *_DAY_TYPES)
    if "unit" in batch:
        rows["unit"] = batch["unit"]
    return rows.assign(price=batch["price"], mw=batch["mw"])


def _months(batch: Batch) -> pd.Categorical | np.ndarray:
    labels = month_labels(batch["month"], batch)
    if all(map(is_month, labels.categories)):
        return labels
    numbers = np.array([month_number(text) or 0 for text in labels.categories])[labels.codes]
    remedy = "Write every month as 1 to 12, or every month like 2024-01"
    batch.refuse(numbers == 0, "month", "{} is not a month from 1 to 12", remedy)
    return numbers


LAYOUTS = (
    Layout(
        name="tidy offers",
        kind="offers",
        columns={
            "auction": AUCTION,
            "bidder": Column("text"),
            "price": _PRICE,
            "mw": Column("number"),
            "cost": replace(_PRICE, optional=True),
            "location": _OPTIONAL_TEXT,
            "unit": _OPTIONAL_TEXT,
        },
        tidy=_offers,
    ),
    Layout(
        name="tidy curves",
        kind="curves",
        columns={
            "auction": AUCTION,
            "intercept_mw": Column("number"),
            "slope_mw": Column("number", unit=SLOPE),
            **{name: replace(_PRICE, optional=name != "price_cap") for name in CURVE_PRICES},
            "committed_mw": _OPTIONAL_NUMBER,
            "requirement_mw": _OPTIONAL_NUMBER,
            "locality": _OPTIONAL_TEXT,
        },
        tidy=_curves,
    ),
    Layout(
        name="tidy supply",
        kind="supply",
        columns={
            "price": Column("number", unit="$/MWh"),
            "mw": Column("number"),
            "time_utc": Column("time", optional=True),
            **dict.fromkeys(("month", "day_type", "unit", "auction"), _OPTIONAL_TEXT),
        },
        tidy=_supply,
    ),
)
