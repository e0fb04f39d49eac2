"""The model that decides whether low bids follow their bound.

    b / p  on  bound_share = (π / k) / p  and  ln p,  with a fixed effect for each bidder

A low bid b lies below the clearing price p, which rises with the price-setter's profit π. So even
random bids rise with π, and the paper's regressions find its sign in them. This model holds p
fixed. π / k is the lowest price at which the price-setter, selling all its capacity k, would earn
π: the bound of a bid of kind I, and a floor under that of kind II.
"""

from dataclasses import replace
from functools import partial

import pandas as pd

from ...solve.auction import AuctionResult
from .blocks import Block
from .fit import Fit
from .least_squares import regress
from .samples import auction_terms, logarithm, with_auctions
from .wild_bootstrap import SIZE

BOUND_RESPONSE = "bound-response"


def fit_bound_response(result: AuctionResult, block: Block, draws: int, seed: int) -> Fit:
    """Estimate the model on all low bids. Those of auctions with no positive price are dropped."""
    auctions = auction_terms(result, block)[["clearing_price", "bound_share", "block"]]
    auctions["ln_clearing_price"] = logarithm(auctions["clearing_price"])
    bids = with_auctions(result.bounds[["auction", "bidder", "price"]], auctions)
    bids["bid_share"] = bids["price"] / bids["clearing_price"]
    usable = bids.dropna(subset=["bound_share", "ln_clearing_price"])
    fit = partial(
        regress,
        usable,
        ["bound_share", "ln_clearing_price"],
        outcome="bid_share",
        effects=["bidder"],
        clustered=True,
        rows_are="low bids",
        draws=draws,
        seed=seed,
    )
    by_block = fit(cluster_by=["block"])
    by_bidder = fit(cluster_by=["bidder"])
    return replace(
        by_block,
        rows_dropped=len(bids) - by_block.n,
        errors_by_bidder=by_bidder.errors_by_bidder,
        p_values_by_bidder=by_bidder.p_values_by_bidder,
    )


def follow_their_bound(coefficients: pd.DataFrame) -> bool | None:
    """Return the verdict from ``BidRegressions.coefficients``, or None if there is no test.

    ``bound_share`` must be positive, with a ``p_bootstrap`` under 5%. Bounds drift, so bidders
    whose bids wander for reasons of their own pass that too often. Hence the slope must also be
    positive by a one-sided 5% test with clusters by bidder.
    """
    rows = coefficients[coefficients["model"] == BOUND_RESPONSE]
    rows = rows[rows["term"] == "bound_share"].dropna(subset="p_bootstrap")
    if rows.empty:
        return None
    slope = rows.iloc[0]
    if slope["estimate"] <= 0 or slope["p_bootstrap"] >= SIZE:
        return False
    return None if pd.isna(slope["p_by_bidder"]) else bool(slope["p_by_bidder"] / 2 < SIZE)
