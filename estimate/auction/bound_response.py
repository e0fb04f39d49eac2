"""The model that decides whether low bids follow their bound.

    b / p  on  bound_share = (π / k) / p  and  ln p,  with a fixed effect for each bidder

A low bid b lies below the clearing price p, which rises with the price-setter's profit π. So even
random bids rise with π, and the paper's regressions find its sign in them. This model holds p
fixed. π / k is the lowest price at which the price-setter, selling all its capacity k, would earn
π: the bound of a bid of kind I, and a floor under that of kind II.
"""

from dataclasses import replace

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
    fit = regress(
        usable,
        ["bound_share", "ln_clearing_price"],
        outcome="bid_share",
        effects=["bidder"],
        clustered=True,
        rows_are="low bids",
        draws=draws,
        seed=seed,
    )
    return replace(fit, rows_dropped=len(bids) - fit.n)


def follow_their_bound(coefficients: pd.DataFrame) -> bool | None:
    """Return the verdict from ``BidRegressions.coefficients``, or None if there is no test."""
    rows = coefficients[coefficients["model"] == BOUND_RESPONSE]
    rows = rows[rows["term"] == "bound_share"].dropna(subset="p_bootstrap")
    if rows.empty:
        return None
    return bool(rows["estimate"].iloc[0] > 0 and rows["p_bootstrap"].iloc[0] < SIZE)
