"""Results of NYISO's capacity auctions: its result pages, and tables of spot prices."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ..._core.messages import Message
from ..._core.times.months import parse_month
from ...errors import InputError
from .. import reasons
from ..files.sheets import Grid, Sheet
from ..parse.batch import Batch
from ..parse.header.columns import NYISO_PRICE
from ..parse.layout import Column, Layout, header_key
from ..parse.month_labels import month_labels

KEYS = ("auction_type", "auction", "month", "locality")
VALUES = ("price", "awarded_mw", "excess_mw", "excess_pct", "requirement_mw", "committed_mw")
NOT_POSTED = Message("not-posted", "not posted yet")
ENCLOSING = {"NYC": "G-J", "G-J": "NYCA", "LI": "NYCA"}

_SPELLINGS = {
    "NYCA": ("NYCA", "ROS", "Rest of State", "New York Control Area"),
    "G-J": ("G-J", "GHIJ", "G-J Locality"),
    "NYC": ("NYC", "New York City", "Zone J"),
    "LI": ("LI", "Long Island", "Zone K"),
}
_LOCALITIES = {header_key(word): name for name, words in _SPELLINGS.items() for word in words}
_TOTAL = "total"
_ROUNDING_MW = 0.5

_HEADING = re.compile(
    r"(?i)(?P<month>\d\d/\d{4}) Spot Market Auction"
    r"|(?P<kind>Monthly|Strip) Auction Results[^/]{0,40}?Auction Starting (?P<start>\d\d/\d{4})"
)
_NO_DATA = re.compile(r"(?i)Auction Summary.*no data matches")
_SIMULATED = "Simulated data"
_ROWS = {  # how the label of a row begins, as ``header_key`` spells it
    "awardeddeficiency": "deficiency_mw",
    "awardedexcess": "excess_mw",
    "excessabove": "excess_pct",
    "awarded": "awarded_mw",
    "price": "price",
}
_PAGE_HEADER = (*KEYS, *_ROWS.values())
# An unposted page becomes this one row, so that the account counts it.
_UNPOSTED = "unposted"
_PLACEHOLDER_ROW = ("spot", "", "", _UNPOSTED, *("0" for _ in _ROWS))


def locality_name(text: str) -> str:
    """Return the one spelling of a locality; the name of an external area is left as it is."""
    return _LOCALITIES.get(header_key(text), text)


def _words(element: Any) -> str:
    return " ".join(" ".join(element.itertext()).split())


def _page_table(sheet: Sheet) -> list[Sheet]:
    """Rewrite a result page as a table with a row for each locality and month.

    Scripts and menus name every kind of auction, so the kind comes from the heading with the month.
    """
    if sheet.page is None:
        return []
    for unseen in sheet.page.xpath("//script|//style|//select"):
        unseen.drop_tree()
    text = _words(sheet.page)
    heading = _HEADING.search(text)
    if not heading:
        is_unposted = _NO_DATA.search(text)
        return [Grid(sheet.name, [_PAGE_HEADER, _PLACEHOLDER_ROW])] if is_unposted else []
    kind = (heading["kind"] or "spot").lower()
    held = parse_month(heading["month"] or heading["start"])
    if not held:
        return []
    rows: dict[tuple[str, int], dict[str, str]] = {}
    lines = [1]
    for line, locality, column, cells in _page_rows(sheet.page):
        for ahead, cell in enumerate(cells):
            if (locality, ahead) not in rows:
                month = str(np.datetime64(held) + np.timedelta64(ahead, "M"))
                keys = dict(zip(KEYS, (kind, held, month, locality), strict=True))
                rows[locality, ahead] = keys | {"simulated": "true"}
                lines.append(line)
            rows[locality, ahead][column] = cell
    header = (*_PAGE_HEADER, "simulated") if _SIMULATED in text else _PAGE_HEADER
    cells = ([row.get(name, "") for name in header] for row in rows.values())
    grid = Grid(sheet.name, [header, *cells], lines)
    grid.unit = "line"
    return [grid]


def _page_rows(page: Any) -> Iterator[tuple[int, str, str, list[str]]]:
    """Yield the line, locality, column and monthly cells of each row of numbers."""
    locality = ""
    for row in page.xpath("//tr[td and not(.//tr)]"):
        label, *cells = (_words(cell) for cell in row.iterchildren("td", "th"))
        key = header_key(label)
        column = next((_ROWS[start] for start in _ROWS if key.startswith(start)), None)
        if not cells:
            locality = locality_name(label) if label else locality
        elif key == "totalawardedmw":
            yield row.sourceline, _TOTAL, "awarded_mw", cells
        elif column:
            yield row.sourceline, locality, column, cells


def _page_results(batch: Batch) -> pd.DataFrame:
    is_unposted = batch.matches("locality", _UNPOSTED)
    if is_unposted.any():
        batch.note("results-not-posted", f"The results in {batch.file} were {NOT_POSTED}")
        batch.drop(is_unposted, NOT_POSTED)
        return batch.frame()
    is_total = batch.matches("locality", _TOTAL)
    if not is_total.any():
        cause = "the result page stops before its total"
        raise InputError(cause, "Fetch or save the whole page again", file=batch.file)
    totals = list(zip(batch["month"][is_total], batch["awarded_mw"][is_total], strict=True))
    batch.drop(is_total, Message("page-total", "total row"))
    batch.require("price")
    rows = {name: np.asarray(batch[name]) for name in _PAGE_HEADER}
    for name in ("requirement_mw", "committed_mw"):
        rows[name] = np.full(len(batch), np.nan)
    if batch.matches("auction_type", "spot").all():
        rows |= _spot_awards(rows)
    awarded = rows["awarded_mw"]
    apart = max(abs(np.nansum(awarded[rows["month"] == month]) - mw) for month, mw in totals)
    if apart > _ROUNDING_MW:
        batch.note(
            "awards-differ-from-total",
            f"The awards in {batch.file} differ from its total by {apart:,.1f} MW",
        )
    no_price = ~batch.matches("locality", *_SPELLINGS) & (awarded == 0)
    rows["price"] = np.where(no_price, np.nan, rows["price"])
    return batch.frame(**{name: rows[name] for name in (*KEYS, *VALUES)})


def _spot_awards(rows: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    """Work out what each locality's own suppliers sold, and what was committed beforehand.

    A locality's excess includes that of the localities inside it, and NYCA's awards include the
    external areas'. Deficiency is not nested.
    """
    names = rows["locality"]
    excess = rows["excess_mw"]
    percent = rows["excess_pct"]
    is_external = ~np.isnan(rows["awarded_mw"])
    parents = [ENCLOSING[name] if ENCLOSING.get(name) in names else "NYCA" for name in names]
    is_inside = (np.array(parents, dtype=object) == names[:, None]) & (names != "NYCA")
    nested = is_inside @ np.nan_to_num(np.where(is_external, rows["awarded_mw"], excess))
    awarded = np.where(is_external, rows["awarded_mw"], rows["deficiency_mw"] + excess - nested)
    requirement = 100 * excess / np.where(percent > 0, percent, np.nan)
    return {
        "awarded_mw": awarded.round(9),
        "requirement_mw": requirement,
        "committed_mw": requirement + excess - awarded,
    }


def _months(batch: Batch, name: str) -> pd.Categorical:
    labels = batch[name]
    order = batch.reading.date_order
    faulty = np.array([not parse_month(text, order) for text in labels.categories])[labels.codes]
    batch.refuse(faulty, name, "{} is not a month", "Write it like 2024-01")
    return month_labels(labels, batch)


def _spot_prices(batch: Batch) -> pd.DataFrame:
    localities = [name for name in _SPELLINGS if name in batch]
    batch.drop(
        np.asarray(np.isnan([batch[name] for name in localities]).all(axis=0)), reasons.NO_VALUE
    )
    months = _months(batch, "month")
    rows = batch.frame(auction_type="spot", auction=months, month=months)
    rows = pd.concat([rows.assign(locality=name, price=batch[name]) for name in localities])
    return rows.dropna(subset="price").reindex(columns=[*KEYS, *VALUES])


def _tidy_results(batch: Batch) -> pd.DataFrame:
    batch.require(*KEYS)
    rows = batch.frame(**{name: batch[name] for name in batch.columns})
    return rows.assign(
        auction_type=batch["auction_type"].map(str.lower, na_action=None),
        auction=_months(batch, "auction"),
        month=_months(batch, "month"),
        locality=batch["locality"].map(locality_name, na_action=None),
    ).reindex(columns=[*KEYS, *VALUES])


_KEY_COLUMNS = dict.fromkeys(KEYS, Column("text"))

LAYOUTS = (
    Layout(
        name="NYISO result page",
        kind="results",
        columns={**_KEY_COLUMNS, **dict.fromkeys(_ROWS.values(), Column("number"))},
        tidy=_page_results,
        split=_page_table,
        market="nyiso",
        price_unit=NYISO_PRICE,
    ),
    Layout(
        name="tidy NYISO results",
        kind="results",
        columns={
            **_KEY_COLUMNS,
            **dict.fromkeys(VALUES, Column("number", optional=True)),
            "price": Column("number", unit=NYISO_PRICE),
        },
        tidy=_tidy_results,
        market="nyiso",
        price_unit=NYISO_PRICE,
        rank=1,
    ),
    Layout(
        name="NYISO spot prices",
        kind="results",
        columns={
            "month": Column("text", ("month", "auction", "date")),
            **{
                name: Column("number", words, optional=name != "NYC", unit=NYISO_PRICE)
                for name, words in _SPELLINGS.items()
            },
        },
        tidy=_spot_prices,
        market="nyiso",
        price_unit=NYISO_PRICE,
        rank=2,
    ),
)
