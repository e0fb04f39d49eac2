"""From data to parameters and tests."""

from .._old_paths import keep_old_paths
from .auction import (
    AuctionIntervals,
    BidRegressions,
    Markups,
    PeriodComparison,
    Placebo,
    Withholding,
    bootstrap_auctions,
    compare_periods,
    estimate_markups,
    estimate_withholding,
    fit_bids,
    placebo_bids,
)
from .cournot.calibration import CournotCalibration, calibrate_cournot
from .cournot.deflation import deflate
from .entry.calibration import EntryCalibration, calibrate_entry
from .entry.demand import DemandShifters, demand_shifters
from .entry.supply_fit import SupplyFit, fit_supply
from .entry.supply_offers import supply_curves

__all__ = [
    "AuctionIntervals",
    "BidRegressions",
    "CournotCalibration",
    "DemandShifters",
    "EntryCalibration",
    "Markups",
    "PeriodComparison",
    "Placebo",
    "SupplyFit",
    "Withholding",
    "bootstrap_auctions",
    "calibrate_cournot",
    "calibrate_entry",
    "compare_periods",
    "deflate",
    "demand_shifters",
    "estimate_markups",
    "estimate_withholding",
    "fit_bids",
    "fit_supply",
    "placebo_bids",
    "supply_curves",
]

keep_old_paths(__name__)
