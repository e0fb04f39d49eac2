"""The contract cover at which each bidder's offers would be its most profitable ones.

Turn the markup's equation around (Wolak 2003). A bidder that sells q MW at the price p, with
marginal cost m and residual demand of slope s, has done its best if it has contracts for

    q - s (p - m) MW

Costs are steps, so m lies anywhere from the cost of the dearest MW sold to that of the cheapest
left unsold. We take the value nearest the price, so a bidder that offers at cost has a cover of 1.
"""

import numpy as np
import pandas as pd

from ..._core.arrays import Floats, Ints
from ...solve.auction import AuctionResult
from ...solve.auction.order_book import codes
from ...solve.auction.validation import MW_TOLERANCE


def cover_table(
    result: AuctionResult, markups: pd.DataFrame, seller: Ints, dear: pd.Series, order: pd.Series
) -> pd.DataFrame:
    """Summarise by bidder, in this order, the auctions in which it left MW with a cost unsold.

    ``seller`` is the row of ``result.screens`` of each row of ``markups``.
    """
    dearest_sold, cheapest_unsold = _costs_at_the_margin(result)
    price = markups["price"].to_numpy()
    unsold = cheapest_unsold[seller]
    cost = np.where(unsold < price, unsold, np.fmax(dearest_sold[seller], price))
    cost[np.isnan(unsold)] = np.nan

    cover_mw = markups["cleared_mw"] - markups["residual_slope"] * (price - cost)
    cover = cover_mw / markups["cleared_mw"]
    rows = pd.DataFrame({"mw": cover_mw, "cover": cover, "dear": cover.where(dear)})
    known = cover.notna()
    by_bidder = rows[known].groupby(markups["bidder"][known])
    table = pd.DataFrame(
        {
            "auctions": by_bidder.size(),
            "cover_mw": by_bidder["mw"].median(),
            "cover": by_bidder["cover"].median(),
            "cover_low": by_bidder["cover"].quantile(0.25),
            "cover_high": by_bidder["cover"].quantile(0.75),
            "dear_cover": by_bidder["dear"].median(),
        }
    )
    return table.loc[order[order.isin(table.index)]].reset_index(names="bidder")


def _costs_at_the_margin(result: AuctionResult) -> tuple[Floats, Floats]:
    """Return the cost of each seller's dearest MW sold, and of its cheapest MW unsold."""
    dearest_sold = np.full(len(result.screens), np.nan)
    cheapest_unsold = np.full(len(result.screens), np.nan)
    offers = result.offers
    cost = offers["cost"].to_numpy()
    if np.isnan(cost).all():
        return dearest_sold, cheapest_unsold
    bidders = len(offers["bidder"].cat.categories)
    key = codes(offers["auction"]) * bidders + codes(offers["bidder"])
    _, seller = np.unique(key, return_inverse=True)
    sold = offers["cleared_mw"].to_numpy()
    unsold = offers["mw"].to_numpy() - sold
    np.fmax.at(dearest_sold, seller, np.where(sold > MW_TOLERANCE, cost, np.nan))
    np.fmin.at(cheapest_unsold, seller, np.where(unsold > MW_TOLERANCE, cost, np.nan))
    return dearest_sold, cheapest_unsold
