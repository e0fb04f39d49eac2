"""Turn any publisher's file into a tidy, validated table.

Only the names in ``__all__`` are public. The others serve the reports.
"""

from .account import Account, Cleaned
from .columns import read_columns as read_columns
from .cpi import read_cpi as read_cpi
from .markets import read_curves, read_offers, read_supply
from .options import ReadOptions, Source
from .series import read_load, read_prices
from .tables import find_tables as find_tables
from .tables import read_table
from .writing import write_table

__all__ = [
    "Account",
    "Cleaned",
    "ReadOptions",
    "Source",
    "read_curves",
    "read_load",
    "read_offers",
    "read_prices",
    "read_supply",
    "read_table",
    "write_table",
]
