"""Tidy offers, demand curves and supply."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from ..._core.arrays import Floats
from ..._core.times.months import is_month, month_number
from ...errors import InputError
from ..parse.batch import Batch
from ..parse.cells.categoricals import encode
from ..parse.cells.row_kinds import check_one_row_each, check_pooled_steps
from ..parse.cells.unread_columns import name_unread, nearest_name, unread
from ..parse.header.columns import AUCTION, AUCTION_PRICE, HOUR_OF_AUCTION, SLOPE
from ..parse.header.shapes import band_columns
from ..parse.layout import Column, Columns, Conventions, Layout
from ..parse.month_labels import auction_labels, month_labels
from ..parse.recognise.remedies import banded
from ..parse.times.time_columns import refuse_repeated_hour
from .running_totals import CUMULATIVE_MW, own_sizes, warn_if_cumulative

CURVE_PRICES = ("price_cap", "max_price", "net_cone", "observed_price", "min_price")

_PRICE = Column("number", unit=AUCTION_PRICE)
_OPTIONAL_NUMBER = Column("number", optional=True)
_OPTIONAL_TEXT = Column("text", optional=True)
_DAY_TYPES = ("weekday", "weekend")


def check_steps(batch: Batch, mw: str = "mw") -> None:
    """Refuse a step without a price or MW, or with negative MW."""
    batch.require("price", mw)
    remedy = "Give each step's own size, which is zero or more"
    batch.refuse(batch[mw] < 0, mw, "{} MW is negative", remedy)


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


def _checked_mw(batch: Batch) -> Floats:
    """Return the steps' sizes, or the running totals that become sizes once all are read."""
    name = "mw" if "mw" in batch else "cumulative_mw"
    check_steps(batch, name)
    return batch[name]


def _check_offers(table: Conventions) -> None:
    _refuse_bands(table, "offers")
    pooled_by = ("auction", *HOUR_OF_AUCTION, "location")
    check_pooled_steps(table, [name for name in pooled_by if name in table.columns], "bidder")


def _check_curves(table: Conventions) -> None:
    pooled_by = ("auction", *HOUR_OF_AUCTION, "locality")
    check_one_row_each(table, [name for name in pooled_by if name in table.columns])


def _check_supply(table: Conventions) -> None:
    if "auction" in table.columns:
        others = [table.header.labels[at] for at in unread(table.header, table.columns)]
        others += [table.heading("unit")] if "unit" in table.columns else []
        likely = (each for each in others if nearest_name(each, ["bidder"], at_least=0.8))
        remedy = f"Add it, or name its header with `columns={ {'bidder': next(likely, 'HEADER')} }`"
        cause = "has auctions, but as tidy offers it lacks 'bidder'"
        raise InputError(cause, remedy, file=table.sheet.name)
    _refuse_bands(table, "supply")
    pooled_by = [name for name in table.columns if name.startswith(("time_utc", "month", "day_"))]
    check_pooled_steps(table, pooled_by, "unit")


def _refuse_bands(table: Conventions, kind: str) -> None:
    """Refuse further steps in unread columns."""
    header = table.header
    prices, quantities = band_columns(header, unread(header, table.columns))
    if prices and quantities and _has_values(table, quantities):
        raise banded(table.sheet, header, kind)


def _has_values(table: Conventions, places: list[int]) -> bool:
    """Whether any of these columns has a number other than zero."""
    columns = (cells for block in table.blocks(places) for cells in block.cells)
    return any(re.search("[1-9]", "".join(encode(cells)[1].to_pylist())) for cells in columns)


def _offers(batch: Batch) -> pd.DataFrame:
    name_unread(batch)
    batch.require("auction", "bidder")
    rows = batch.frame(
        auction=auction_labels(batch),
        bidder=batch["bidder"],
        price=batch["price"],
        mw=_checked_mw(batch),
        **{name: batch[name] for name in ("cost", "unit") if name in batch},
    )
    if _filled(batch, "location"):
        rows["location"] = batch["location"]
    warn_if_cumulative(batch, rows)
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
    rows = batch.frame(
        **{name: batch[name] for name in batch.columns if name not in HOUR_OF_AUCTION}
    )
    return rows.assign(auction=auction_labels(batch))


def _supply(batch: Batch) -> pd.DataFrame:
    name_unread(batch, never="auction")
    mw = _checked_mw(batch)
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
    rows = rows.assign(price=batch["price"], mw=mw)
    warn_if_cumulative(batch, rows)
    return rows


def _months(batch: Batch) -> pd.Categorical | np.ndarray:
    labels = month_labels(batch["month"], batch)
    if all(map(is_month, labels.categories)):
        return labels
    numbers = np.array([month_number(text) or 0 for text in labels.categories])[labels.codes]
    remedy = "Write every month as 1 to 12, or every month like 2024-01"
    batch.refuse(numbers == 0, "month", "{} is not a month from 1 to 12", remedy)
    return numbers


def _step_layouts(
    kind: str,
    columns: Columns,
    tidy: Callable[[Batch], pd.DataFrame],
    check: Callable[[Conventions], None],
) -> tuple[Layout, Layout]:
    """Return the layout with each step's own size, and the one with running totals."""
    plain = Layout(name=f"tidy {kind}", kind=kind, columns=columns, tidy=tidy, check=check)
    others = {name: column for name, column in columns.items() if name != "mw"}
    cumulative = replace(
        plain,
        name=f"tidy {kind}, cumulative",
        columns={**others, "cumulative_mw": CUMULATIVE_MW},
        whole_file=own_sizes,
        rank=1,
    )
    return plain, cumulative


_OFFERS = {
    "auction": AUCTION,
    "bidder": Column("text"),
    "price": _PRICE,
    "mw": Column("number"),
    "cost": replace(_PRICE, optional=True),
    "location": _OPTIONAL_TEXT,
    "unit": _OPTIONAL_TEXT,
    **HOUR_OF_AUCTION,
}
_CURVES = {
    "auction": AUCTION,
    "intercept_mw": Column("number"),
    "slope_mw": Column("number", unit=SLOPE),
    **{name: replace(_PRICE, optional=name != "price_cap") for name in CURVE_PRICES},
    "committed_mw": _OPTIONAL_NUMBER,
    "requirement_mw": _OPTIONAL_NUMBER,
    "locality": _OPTIONAL_TEXT,
    **HOUR_OF_AUCTION,
}
_SUPPLY = {
    "price": Column("number", unit="$/MWh"),
    "mw": Column("number"),
    "time_utc": Column("time", optional=True),
    **dict.fromkeys(("month", "day_type", "unit", "auction"), _OPTIONAL_TEXT),
}

LAYOUTS = (
    *_step_layouts("offers", _OFFERS, _offers, _check_offers),
    Layout(name="tidy curves", kind="curves", columns=_CURVES, tidy=_curves, check=_check_curves),
    *_step_layouts("supply", _SUPPLY, _supply, _check_supply),
)
