"""Reading the columns that the user's formulas and costs need from the user's table."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...clean.account import Cleaned
from ...clean.options import ReadOptions, Source
from ...clean.readers.user_table import ColumnTypes, locating_rows, read_columns, read_headers
from ...errors import InputError
from ...estimate.auction.covariates import KEYS, check_names, keys_of
from ...estimate.auction.formulas import Formula
from ...estimate.auction.samples import RESERVED_COLUMNS
from .bidder_tables import called


@dataclass(frozen=True, eq=False)
class Covariates:
    """The user's table, read once for both of its uses.

    Attributes:
        cleaned: Every column that was read.
        of_formulas: The columns that the formulas name; None without formulas.
        fuel_prices: The columns that the costs name; None if they name no fuel.
    """

    cleaned: Cleaned
    of_formulas: pd.DataFrame | None
    fuel_prices: pd.DataFrame | None


def read_covariates(
    source: Source, formulas: Sequence[Formula], fuels: Sequence[str], reading: ReadOptions | None
) -> Covariates:
    """Read the covariates that the formulas name, and the price of each fuel.

    A column that a formula uses as a number must hold numbers, so that a stray word in it is
    an error and never turns it into dummies.
    """
    numbers = {name for each in formulas for name, is_number in each.columns.items() if is_number}
    named: ColumnTypes = {
        name: "number" if name in numbers else "text"
        for each in formulas
        for name in each.columns
        if name not in RESERVED_COLUMNS
    }
    priced: ColumnTypes = {fuel: "number" for fuel in fuels if fuel not in KEYS}
    key, headers = _key_and_headers(source, reading)
    wanted: ColumnTypes = {"bidder": "text", **named, **priced}
    cleaned = read_columns(source, key, wanted, reading=reading, others_expected=True)
    table = cleaned.table.replace("", np.nan)
    with locating_rows({"covariates": cleaned}):
        keys_of(table)

    # The other headers serve to suggest a name, and to refuse one that a sample has too.
    # A column headed "month" may be the auctions' labels.
    names = sorted({*table.columns, *map(_as_name, headers)} - {"month"})
    if formulas or not fuels:
        check_names(formulas, names)
    return Covariates(
        called("covariates", replace(cleaned, table=table)),
        table.filter([*KEYS, *named]) if formulas else None,
        table.reindex(columns=names) if fuels else None,
    )


def _key_and_headers(source: Source, reading: ReadOptions | None) -> tuple[ColumnTypes, list[str]]:
    """Return the column that marks the table, ``auction`` or else ``bidder``, and every header."""
    by_auction: ColumnTypes = {"auction": "auction"}
    by_bidder: ColumnTypes = {"bidder": "text"}
    try:
        return by_auction, read_headers(source, by_auction, reading=reading)
    except InputError:
        with suppress(InputError):
            return by_bidder, read_headers(source, by_bidder, reading=reading)
        raise


def _as_name(header: str) -> str:
    """Return a header such as ``Gas price ($/MMBtu)`` as a formula names it: ``gas_price``."""
    return "_".join(re.findall(r"\w+", re.split(r"[(\[]", header)[0].lower()))
