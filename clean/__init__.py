"""Turn any publisher's file into a tidy, validated table."""

from .account import Account, Cleaned
from .columns import read_columns
from .cpi import read_cpi
from .markets import read_curves, read_offers, read_supply
from .options import ReadOptions, Source
from .series import read_load, read_prices
from .tables import find_tables, read_table
from .writing import write_table

__all__ = [
    "Account",
    "Cleaned",
    "ReadOptions",
    "Source",
    "find_tables",
    "read_columns",
    "read_cpi",
    "read_curves",
    "read_load",
    "read_offers",
    "read_prices",
    "read_supply",
    "read_table",
    "write_table",
]
