"""A test for a change in conduct that new market conditions alone do not trigger.

Equations 7 and 8 only approximate the bounds, so their coefficients move with the market. A bid's
share of its own bound has the market divided out.
"""

import numpy as np
import pandas as pd

from ...solve.auction import AuctionResult

HIGHEST_SHARE = 1.5
FEWEST_AUCTIONS = 20  # with fewer, no p-value can reach 5%
_ROUNDING = 1e-9


def conduct_test(earlier: AuctionResult, new: AuctionResult) -> pd.DataFrame:
    """Test whether low bids stand at the same share of their bounds in both periods.

    The new auctions are ranked among all runs of as many consecutive auctions, wrapping round
    the end. That keeps the bids of an auction together, and auctions with their neighbours, and
    it works for a single new auction. Shares are cut off at 0 and 1.5.

    Returns:
        One row: the mean share ``earlier`` and ``new``, the ``auctions`` that have a bound, and
        the ``p_value``, which is empty if they are too few.
    """
    before, after = _totals(earlier), _totals(new)
    totals = np.concatenate([before, after])
    row = {
        name: each[:, 0].sum() / each[:, 1].sum() if len(each) else np.nan
        for name, each in (("earlier", before), ("new", after))
    }
    testable = len(before) and len(after) and len(totals) >= FEWEST_AUCTIONS
    p_value = _rank_of_last_run(totals, len(after)) if testable else np.nan
    return pd.DataFrame([{**row, "auctions": len(totals), "p_value": p_value}])


def _totals(result: AuctionResult) -> np.ndarray:
    """Return the sum and the number of the shares in each auction, in order."""
    bids = result.bounds.dropna(subset="bid_to_bound")
    shares = bids["bid_to_bound"].clip(0, HIGHEST_SHARE).groupby(bids["auction"], sort=False)
    return shares.agg(["sum", "size"]).to_numpy(np.float64)


def _rank_of_last_run(totals: np.ndarray, length: int) -> float:
    """Return the share of runs whose mean is at least as far from the rest as the last run's."""
    running = np.cumsum(np.concatenate([totals[-length:], totals]), axis=0)
    shares, bids = (running[length:] - running[:-length]).T
    all_shares, all_bids = totals.sum(axis=0)
    distance = np.abs(shares - bids * all_shares / all_bids) / np.sqrt(bids * (all_bids - bids))
    return float(np.mean(distance >= distance[-1] - _ROUNDING))
