"""Each bidder's markup in each auction, as a sample for regressions."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...solve.auction import AuctionResult
from ...solve.auction.clearing import clear
from ...solve.auction.markups import BANDWIDTH, cases_around, markups_table
from ...solve.auction.order_book import Book

_BIDS_AT_ONCE = 50_000


def markup_sample(
    result: AuctionResult, *, bandwidth: float = BANDWIDTH, contract_share: float = 0.0
) -> pd.DataFrame:
    """Return one row for each bidder and auction in which it sold, under one case."""
    given = cases_around(result.auctions["price"], bandwidth, contract_share)[:1]
    tables = [markups_table(book, clear(book), given)[0] for book in books_of(result)]
    return pd.concat(tables, ignore_index=True)


def books_of(result: AuctionResult) -> Iterator[Book]:
    """Yield the auctions in order, a few hundred at a time, which bounds the memory needed."""
    auction = pd.factorize(result.bids["auction"])[0]
    batch = np.cumsum(np.bincount(auction)) // _BIDS_AT_ONCE
    for _, bids in result.bids.groupby(batch[auction]):
        yield book_of(bids, result.curves)


def book_of(bids: pd.DataFrame, curves: pd.DataFrame) -> Book:
    """Arrange some of a result's bids, whose bidders are firms already."""
    return Book.collect(bids.assign(cost=np.nan), curves, {}, pd.Index(curves["auction"]))
