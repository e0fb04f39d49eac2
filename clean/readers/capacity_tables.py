"""The user's tables for the capacity designs: zones, suppliers, and their hourly records."""

import pandas as pd

from ..account import Cleaned
from ..options import ReadOptions, Source
from ..parse.header.columns import AVERAGE_MW
from .user_table import ColumnTypes, read_columns, refuse_lines

_SUPPLIER_NUMBERS = {
    "availability": "share",
    "initial_score": "share",
    "rating_mw": "MW",
    "forward_mw": "MW",
    "forward_price": "$/MWh",
}


def read_zones(source: Source, reading: ReadOptions | None) -> Cleaned:
    """Read each zone's capacity and requirement, with any parent, limits on trade and cost."""
    required = {"zone": "text", "capacity_mw": "number", "requirement_mw": "number"}
    optional = {"import_limit_mw": "MW", "export_limit_mw": "MW", "fixed_cost": "$/MW-year"}
    return read_columns(source, required, {"parent": "text"} | optional, reading=reading)


def read_capacity_history(source: Source, reading: ReadOptions | None) -> Cleaned:
    """Read past capacities, each beside its own requirement."""
    columns = {"capacity_mw": "number", "requirement_mw": "number"}
    cleaned = read_columns(source, columns, reading=reading)
    refuse_lines(
        cleaned,
        (cleaned.table <= 0).any(axis=1),
        lambda _: "capacity_mw or requirement_mw is not above 0",
        "Give both in MW",
    )
    return cleaned


def read_suppliers(source: Source, reading: ReadOptions | None) -> Cleaned:
    """Read each supplier's capacity, with any availability, score, rating and forward sale."""
    required = {"supplier": "text", "capacity_mw": "number"}
    return read_columns(source, required, _SUPPLIER_NUMBERS, reading=reading)


def read_shortages(source: Source, hours: pd.Index, reading: ReadOptions | None) -> Cleaned:
    """Read the hours that were short of reserves, which must be among ``hours``."""
    cleaned = read_columns(source, {"time_utc": "time"}, reading=reading, others_expected=True)
    times = cleaned.table["time_utc"]
    refuse_lines(
        cleaned,
        ~times.isin(hours),
        lambda row: f"{times[row]} does not start an hour that has a price",
        "List the start of each shortage hour within the price history",
    )
    return cleaned


def read_retailers(source: Source, hours: pd.Index, reading: ReadOptions | None) -> Cleaned:
    """Read each retailer's load in each hour."""
    return _read_hourly(source, "retailer", {"load_mw": AVERAGE_MW}, {}, hours, reading)


def read_availability(
    source: Source, suppliers: pd.Series, hours: pd.Index, reading: ReadOptions | None
) -> Cleaned:
    """Read the share of each supplier's capacity that was available in each hour."""
    cleaned = _read_hourly(source, "supplier", {"availability": "share"}, {}, hours, reading)
    _check_suppliers(cleaned, suppliers)
    shares = cleaned.table["availability"]
    refuse_lines(
        cleaned,
        ~shares.between(0, 1),
        lambda row: f"availability is {shares[row]:g}",
        "Give the share of the supplier's capacity that was available, from 0 to 1",
    )
    return cleaned


def read_generation(
    source: Source, suppliers: pd.Series, hours: pd.Index, reading: ReadOptions | None
) -> Cleaned:
    """Read each supplier's output in each hour, and its exports if the file has them."""
    output = {"output_mw": AVERAGE_MW}
    exports = {"export_mw": AVERAGE_MW}
    cleaned = _read_hourly(source, "supplier", output, exports, hours, reading)
    _check_suppliers(cleaned, suppliers)
    return cleaned


def _read_hourly(
    source: Source,
    key: str,
    required: ColumnTypes,
    optional: ColumnTypes,
    hours: pd.Index,
    reading: ReadOptions | None,
) -> Cleaned:
    """Read a table with one row for each hour and each supplier or retailer."""
    required = {"time_utc": "time", key: "text", **required}
    cleaned = read_columns(source, required, optional, reading=reading)
    table = cleaned.table
    time = cleaned.table["time_utc"]
    refuse_lines(
        cleaned,
        table.duplicated(["time_utc", key]),
        lambda row: f"{table[key][row]!r} has a second row for {time[row]}",
        f"Give one row for each {key} and hour",
    )
    refuse_lines(
        cleaned,
        (time - hours[0]) % pd.Timedelta(hours=1) != pd.Timedelta(0),
        lambda row: f"{time[row]} does not start an hour of the prices",
        "Give hourly averages, each under the start of its hour",
    )
    return cleaned


def _check_suppliers(cleaned: Cleaned, suppliers: pd.Series) -> None:
    names = cleaned.table["supplier"]
    refuse_lines(
        cleaned,
        ~names.isin(suppliers),
        lambda row: f"{names[row]!r} is not among the suppliers",
        "Add it to the suppliers, under the same spelling",
    )
