"""Reading what the user knows of the bidders: their owners, their costs and their contracts."""

from collections.abc import Generator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import TypeAlias

import pandas as pd

from ...clean import read_columns
from ...clean.account import Cleaned
from ...clean.options import ReadOptions, Source
from ...clean.readers.price_units import unit_named
from ...clean.readers.user_table import ColumnTypes, locating_rows, refuse_lines
from ...errors import InputError

Firms: TypeAlias = Source | pd.Series | Mapping[str, str]
"""A table ``bidder, firm``, or each bidder's firm as a Series or a dictionary."""

# The faults that belong to a whole table, and to no one row of it.
_TABLE_AT_FAULT = {
    "costs-match-nothing": "costs",
    "costs-in-another-unit": "costs",
    "contracts-match-nothing": "contracts",
}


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
    file, _ = cleaned.locate(0)
    if "unit" not in cleaned.table and "bidder" not in cleaned.table:
        remedy = "Name the column that says whose cost each is with `columns={'unit': 'HEADER'}`"
        raise InputError("has no column 'unit' or 'bidder'", remedy, file=file)
    if cleaned.table.select_dtypes("number").isna().all(axis=None):
        raise InputError("every cost is blank", "Fill in cost, or heat_rate and fuel", file=file)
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


@contextmanager
def locating_faults(tables: Mapping[str, Cleaned]) -> Generator[None]:
    """Name the file, and the line if there is one, of what the market refuses in these tables."""
    try:
        with locating_rows(tables):
            yield
    except InputError as error:
        table = tables.get(_TABLE_AT_FAULT.get(error.code, ""))
        if table is None:
            raise
        file, _ = table.locate(0)
        raise InputError(error.cause, error.remedy, file=file, code=error.code) from None


def called(kind: str, cleaned: Cleaned) -> Cleaned:
    """Give a table's account the name under which the page lists it."""
    return replace(cleaned, account=replace(cleaned.account, kind=kind))
