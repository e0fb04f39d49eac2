"""Tests of the auction model on solved auctions (Schwenen 2011, chapter 3, section 5)."""

from .bid_regressions import BidRegressions, fit_bids
from .intervals import AuctionIntervals, bootstrap_auctions
from .periods import PeriodComparison, compare_periods
from .placebo import Placebo, placebo_bids

__all__ = [
    "AuctionIntervals",
    "BidRegressions",
    "PeriodComparison",
    "Placebo",
    "bootstrap_auctions",
    "compare_periods",
    "fit_bids",
    "placebo_bids",
]
