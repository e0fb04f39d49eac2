"""Reading what the user knows of the bidders: their owners, their costs and their contracts."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TypeAlias

import pandas as pd

from ...clean import read_columns
from ...clean.account import Cleaned
from ...clean.options import ReadOptions, Source
from ...clean.readers.price_units import unit_named
from ...clean.readers.user_table import ColumnTypes, refuse_lines

Firms: TypeAlias = Source | pd.Series | Mapping[str, str]
"""A table ``bidder, firm``, or each bidder's firm as a Series or a dictionary."""


def read_firms(source: Firms, reading: ReadOptions | None) -> Cleaned:
    """Read which firm owns each bidder."""
    if isinstance(source, pd.Series | Mapping):
        source = pd.DataFrame(list(source.items()), columns=["bidder", "firm"])
    cleaned = read_columns(source, {"bidder": "text", "firm": "text"}, reading=reading)
    bidder = cleaned.table["bidder"]
    firm = cleaned.table["firm"]
    first = firm.groupby(bidder).transform("first")
    refuse_lines(
        cleaned,
        firm != first,
        lambda row: f"bidder {bidder[row]!r} belongs to both {first[row]!r} and {firm[row]!r}",
        "Give each bidder one firm",
    )
    return called("firms", cleaned)


def read_costs(
    source: Source | pd.Series, price_unit: str, *, is_stated: bool, reading: ReadOptions | None
) -> Cleaned:
    """Read costs or heat rates. A cost that states another unit of price is converted.

    One in another currency is refused, if the offers' unit ``is_stated`` and not merely assumed.
    """
    if isinstance(source, pd.Series):
        source = source.rename("cost").reset_index()
    known = unit_named(price_unit)
    price_unit = known.name if known else price_unit
    columns: ColumnTypes = {
        "unit": "text",
        "bidder": "text",
        "auction": "auction",
        "cost": price_unit,
        "heat_rate": "number",
        "fuel": "text",
        "variable_cost": price_unit,
    }
    cleaned = read_columns(
        source, {}, columns, one_of=["cost", "heat_rate"], reading=reading, same_currency=is_stated
    )
    return called("costs", cleaned)


def read_contracts(source: Source | pd.Series, reading: ReadOptions | None) -> Cleaned:
    """Read each bidder's forward contracts, in MW or as a share of its sales."""
    if isinstance(source, pd.Series):
        source = source.reset_index()
    optional: ColumnTypes = {"auction": "auction", "contract_mw": "MW", "contract_share": "share"}
    one_of = ["contract_mw", "contract_share"]
    cleaned = read_columns(source, {"bidder": "text"}, optional, one_of=one_of, reading=reading)
    return called("contracts", cleaned)


def fuels_of(costs: Cleaned | None) -> list[str]:
    """Return the fuels that the costs name."""
    if costs is None or "fuel" not in costs.table:
        return []
    return [fuel for fuel in costs.table["fuel"].unique() if fuel]


def called(kind: str, cleaned: Cleaned) -> Cleaned:
    """Give a table's account the name under which the page lists it."""
    return replace(cleaned, account=replace(cleaned.account, kind=kind))
