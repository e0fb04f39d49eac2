"""Tests of the auction model on solved auctions (Schwenen 2011, chapter 3, section 5)."""

from .bid_regressions import BidRegressions, fit_bids
from .bootstrap import AuctionIntervals, bootstrap_auctions
from .markups import Markups, estimate_markups
from .placebo import Placebo, placebo_bids
from .structural_breaks import PeriodComparison, compare_periods
from .withholding import Withholding, estimate_withholding

__all__ = [
    "AuctionIntervals",
    "BidRegressions",
    "Markups",
    "PeriodComparison",
    "Placebo",
    "Withholding",
    "bootstrap_auctions",
    "compare_periods",
    "estimate_markups",
    "estimate_withholding",
    "fit_bids",
    "placebo_bids",
]
