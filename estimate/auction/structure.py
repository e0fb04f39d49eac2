"""The size and concentration of each auction (Table 1)."""

import pandas as pd

from ...solve.auction import AuctionResult


def market_structure(result: AuctionResult) -> pd.DataFrame:
    """Return each auction's bidders, bids and leading offer shares, indexed by its label."""
    screens = result.screens[["auction", "share"]]
    rank = screens.groupby("auction")["share"].rank(method="first", ascending=False)
    leading = {
        name: screens[rank <= firms].groupby("auction")["share"].sum()
        for firms, name in enumerate(("largest_share", "top_two_share", "top_three_share"), 1)
    }
    counts = {
        "bidders": screens["auction"].value_counts(),
        "bids": result.bids["auction"].value_counts(),
    }
    return pd.DataFrame(counts | leading).loc[result.auctions["auction"]]


def auction_statistics(result: AuctionResult) -> pd.DataFrame:
    """Return ``statistic, mean, min, max`` over the auctions; shares are fractions."""
    return market_structure(result).agg(["mean", "min", "max"]).T.reset_index(names="statistic")
