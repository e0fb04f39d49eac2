"""From data to parameters and tests."""

from .auction import bootstrap_auctions, compare_periods, fit_bids, placebo_bids
from .calibration import calibrate_cournot
from .isotonic import fit_supply
from .price_index import deflate
from .shifters import demand_shifters
from .supply import supply_curves

__all__ = [
    "bootstrap_auctions",
    "calibrate_cournot",
    "compare_periods",
    "deflate",
    "demand_shifters",
    "fit_bids",
    "fit_supply",
    "placebo_bids",
    "supply_curves",
]
