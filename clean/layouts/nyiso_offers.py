"""NYISO's masked capacity offers. Their headers are not documented, so meanings are sought."""

import re
from dataclasses import replace
from pathlib import PurePath

import numpy as np
import pandas as pd

from ..._core.messages import Message
from ..._core.times.months import is_month, month_number, parse_month
from ...errors import InputError
from ..files.sheets import stacked
from ..parse.batch import Batch
from ..parse.cells.conventions import Conventions
from ..parse.header.columns import AUCTION_PRICE, NYISO_PRICE
from ..parse.layout import Column, Columns, Header, Layout
from ..parse.month_labels import month_labels
from .series_names import FORWARD_OFFERS
from .tidy_offers import check_steps

_TITLE = re.compile(r"(?i)\b(?P<type>spot|monthly|strip)\b[a-z ]{0,30}\b(?P<side>bid|offer)s\b")
_TITLE_MONTH = re.compile(r"(?i)\b[a-z]{3,9},? \d{4}\b|\b\d\d?/\d{4}\b")
_NAME_MONTH = re.compile(r"(\d{4})(\d\d)01biddata")
_MEANINGS = {  # a header takes the first meaning that fits it
    "price": r"price|\$|kw",
    "location": r"loc|zone|area|region",
    "month": r"month|date|period",
    "bidder": r"bidder|participant|supplier|seller|org|owner|company|(?<![a-z])mp(?![a-z])",
    "mw": r"mw|quantity|qty|ucap",
}
_REPORTED_ORDER = ("month", "bidder", "price", "mw", "location")


def _title(header: Header) -> re.Match[str] | None:
    return next(filter(None, map(_TITLE.search, reversed(header.above))), None)


def _columns(header: Header) -> Columns | None:
    """Find each column by the words in its header, or else by its place among the usual five."""
    cells = {at: cell.lower() for at, cell in enumerate(header.cells) if cell}
    masked = any("mask" in cell for cell in cells.values()) and len(cells) < 10
    marked = masked or "monthname" in header.keys or _title(header)
    if not marked or len(cells) < 3 or "auction" in header.keys:
        return None
    meant: dict[str, list[int]] = {name: [] for name in _MEANINGS}
    for at, cell in cells.items():
        name = next((name for name in _MEANINGS if re.search(_MEANINGS[name], cell)), None)
        if name:
            meant[name].append(at)
    found = {name: places[0] for name, places in meant.items() if len(places) == 1}
    usual = dict(zip(_REPORTED_ORDER, cells, strict=False))
    if len(cells) == len(usual) == 5 and "month" in found and found.items() <= usual.items():
        found = usual if masked or _title(header) else found
    return {
        name: Column(
            "number" if name in ("price", "mw") else "text",
            optional=name in ("month", "location") and not meant[name] and name not in found,
            position=found.get(name),
            unit=AUCTION_PRICE if name == "price" else None,
        )
        for name in _REPORTED_ORDER
    }


def _auction_type(table: Conventions) -> str:
    """Return ``spot``, ``monthly`` or ``strip``, going by the title or else the file's name."""
    title = _title(table.header)
    if title:
        return title["type"].lower()
    return "monthly" if "obligation" in PurePath(table.sheet.name).name.lower() else "spot"


def _series(table: Conventions) -> str:
    return "" if _auction_type(table) == "spot" else FORWARD_OFFERS


def _offers(batch: Batch) -> pd.DataFrame:
    title = _title(batch.header)
    kind = _auction_type(batch.table)
    if title and title["side"].lower() == "bid" and kind != "spot":
        batch.drop(np.ones(len(batch), dtype=bool), Message("bid-to-buy", "bid to buy"))
        return batch.frame()
    batch.require(*batch.columns)
    check_steps(batch)
    understood = ", ".join(f"{name} = {batch.heading(name)!r}" for name in batch.columns)
    by_place = [
        name
        for name in batch.columns
        if name not in batch.header.mapped
        and not re.search(_MEANINGS[name], batch.heading(name).lower())
    ]
    say = batch.warn if by_place else batch.note
    say(
        "columns-by-place" if by_place else "columns-understood",
        f"Columns of the {kind} offers were understood as {understood}; see `columns=`",
    )
    held = _month_held(batch)
    labels = _months_sold(batch, held)
    if kind != "spot":
        # These labels match no spot curve, so the two auctions cannot be confused.
        auction = f"{kind} auction of {held}" if held else f"{kind} auction"
        labels = [f"{month} ({auction})" for month in labels]
    ids = {name: _masked_ids(batch[name]) for name in ("bidder", "location") if name in batch}
    return batch.frame(auction=labels, **ids, price=batch["price"], mw=batch["mw"])


def _masked_ids(labels: pd.Categorical) -> pd.Index:
    """They are whole numbers, which some programs save as 107.0."""
    return labels.categories.str.replace(r"^(\d+)\.0$", r"\1", regex=True)[labels.codes]


def _month_held(batch: Batch) -> str | None:
    """Return the auction's own month, from the title or else from the name that NYISO gives."""
    texts = _TITLE_MONTH.findall(" ".join(batch.header.above))
    texts += ["-".join(parts) for parts in reversed(_NAME_MONTH.findall(batch.file))]
    return next(filter(None, map(parse_month, texts)), None)


def _months_sold(batch: Batch, held: str | None) -> list[str]:
    """A month with no year is the first of that name from the auction's own month on."""
    names = month_labels(batch["month"], batch) if "month" in batch else None
    if names is not None and all(map(is_month, names.categories)):
        return list(map(str, names))
    if held is None:
        raise InputError(
            "nothing says which month and year the offers are for",
            "Put a title such as 'January 2020 Spot Offers' above the header",
            file=batch.file,
        )
    if names is None:
        return [held] * len(batch)
    numbers = np.array([month_number(name) or 0 for name in names.categories])[names.codes]
    batch.refuse(numbers == 0, "month", "{} is not a month", "Write its name, such as January")
    years = int(held[:4]) + (numbers < int(held[5:]))
    return [f"{year}-{month:02}" for year, month in zip(years, numbers, strict=True)]


_ONE_TABLE = Layout(
    name="NYISO capacity offers",
    kind="offers",
    columns=_columns,
    tidy=_offers,
    market="nyiso",
    price_unit=NYISO_PRICE,
    series=_series,
)

LAYOUTS = (_ONE_TABLE, replace(_ONE_TABLE, split=stacked))
