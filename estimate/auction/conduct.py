"""A test for a change in conduct that new market conditions alone do not trigger.

Bidders who keep to a share of their bound change their bids when the market moves. Bidders who
keep to an amount of money change their share of the bound. So a break needs a shift in both.
"""

import numpy as np
import pandas as pd

from ..._core.arrays import Floats
from ..._core.words import count
from ...solve.auction import AuctionResult
from .blocks import FEWEST_BLOCKS, Block, periods_and_blocks
from .wild_bootstrap import SIZE

HIGHEST_SHARE = 1.5
_ROUNDING = 1e-9


def conduct_test(
    earlier: AuctionResult, new: AuctionResult, block: Block = "auction"
) -> pd.DataFrame:
    """Test whether low bids moved, both as shares of their bounds and in money.

    Shares are cut off at 0 and 1.5. Money is measured from the bidder's mean bid under the same
    cap. For each, the new auctions are ranked among all runs of as many consecutive auctions,
    wrapping round the end. That keeps the bids of an auction together, and auctions with their
    neighbours, and it works for a single new auction.

    Returns:
        One row: the mean share ``earlier`` and ``new``, the ``auctions`` that have a bound, the
        ``p_value``, which is the larger of ``p_share`` and ``p_money``, and the ``shift_in_money``.
        The p-values are empty if the test could not have rejected, and ``skipped`` says why.
    """
    before = _low_bids(earlier, block)
    after = _low_bids(new, block)
    bids = pd.concat([before.assign(new=False), after.assign(new=True)], ignore_index=True)
    same_terms = bids.groupby(["bidder", "price_cap"], dropna=False)
    bids["money"] = bids["price"] - same_terms["price"].transform("mean")
    new_part = bids["new"] - same_terms["new"].transform("mean")

    # This is the slope of a bid on being new, with an effect for each bidder and cap.
    comparable = bool(new_part.any())
    shift = (new_part @ bids["money"]) / (new_part @ new_part) if comparable else np.nan
    skipped = _obstacle(before, after, block)
    if not skipped and not comparable:
        skipped = "no bidder made low bids under the same cap in both periods"

    p_share = np.nan
    p_money = np.nan
    if not skipped:
        p_share = _rank_of_new_auctions(bids, bids["share"])
        p_money = _rank_of_new_auctions(bids, bids["money"] / (bids["price"].abs().max() or 1))
    row = {
        "earlier": before["share"].mean(),
        "new": after["share"].mean(),
        "auctions": bids["auction"].nunique(),
        "p_value": max(p_share, p_money),
        "p_share": p_share,
        "shift_in_money": shift,
        "p_money": p_money,
        "skipped": skipped,
    }
    return pd.DataFrame([row])


def _low_bids(result: AuctionResult, block: Block) -> pd.DataFrame:
    """Return the bids that have a bound, in order of time."""
    bids = result.bounds.dropna(subset="bid_to_bound")
    auctions = result.curves.set_index("auction")[["price_cap"]]
    auctions["block"] = periods_and_blocks(result.calendar, block)["block"].astype("str")
    shares = bids["bid_to_bound"].clip(0, HIGHEST_SHARE)
    return bids[["auction", "bidder", "price"]].assign(share=shares).join(auctions, on="auction")


def _obstacle(before: pd.DataFrame, after: pd.DataFrame, block: Block) -> str:
    """Say why no bids at all could make the test reject, or nothing if some could."""
    earlier = before["auction"].nunique()
    new = after["auction"].nunique()
    if not earlier or not new:
        return f"no {'earlier' if new else 'new'} auction has a low bid with a bound"
    # If the periods are equally long, the earlier one is as far from the rest as the new one is.
    smallest_p = (2 if earlier == new else 1) / (earlier + new)
    if smallest_p > SIZE:
        return (
            f"with low bids in {earlier:,} earlier and {count(new, 'new auction')}, its p-value "
            f"cannot fall below {smallest_p:.3f}"
        )
    blocks = len({*before["block"].unique(), *after["block"].unique()})
    if blocks < FEWEST_BLOCKS:
        return f"the low bids cover only {count(blocks, block)}, and it needs {FEWEST_BLOCKS}"
    return ""


def _rank_of_new_auctions(bids: pd.DataFrame, values: pd.Series) -> float:
    """Return the share of runs whose mean is at least as far from the rest as the last run's."""
    totals: Floats = values.groupby(bids["auction"], sort=False).agg(["sum", "size"]).to_numpy()
    length = bids.loc[bids["new"], "auction"].nunique()
    running = np.cumsum(np.concatenate([totals[-length:], totals]), axis=0)
    sums, sizes = (running[length:] - running[:-length]).T
    whole_sum, whole_size = totals.sum(axis=0)
    excess = sums - sizes * whole_sum / whole_size
    distance = np.abs(excess) / np.sqrt(sizes * (whole_size - sizes))
    return float(np.mean(distance >= distance[-1] - _ROUNDING))
