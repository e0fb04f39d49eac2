"""The structural screens that market monitors use."""

import numpy as np
import pandas as pd

from ..._core.arrays import Floats
from ..step_curves import ratio, total_by
from .clearing import Clearing
from .order_book import Book
from .validation import MW_TOLERANCE


def screens_table(book: Book, clearing: Clearing) -> pd.DataFrame:
    """Screen each bidder in each auction, against demand at the clearing price."""
    auction = book.auction
    capacity = book.bids.total
    offered = book.supply.total[auction]
    demand = book.demand(clearing.price)[auction]
    share = capacity / offered
    return pd.DataFrame(
        {
            "auction": book.labels(auction),
            "bidder": book.bidder,
            "share": share,
            "residual_supply_index": ratio(offered - capacity, demand),
            "pivotal": offered - capacity < demand - MW_TOLERANCE,
            "hhi": total_by(auction, (100 * share) ** 2)[auction],
            "lerner": _lerner(book, clearing),
            "offered_mw": capacity,
        },
        copy=False,
    )


def _lerner(book: Book, clearing: Clearing) -> Floats:
    """Return (price - cost) / price on the costliest step that each seller sold."""
    rows = np.flatnonzero(~np.isnan(book.row_cost))
    rows = rows[clearing.accepted[book.bids.step_of_row[rows]] > 0]
    cost = np.full(len(book.auction), np.nan)
    np.fmax.at(cost, book.bids.group[book.bids.step_of_row[rows]], book.row_cost[rows])
    price = clearing.price[book.auction]
    return ratio(price - cost, price)
