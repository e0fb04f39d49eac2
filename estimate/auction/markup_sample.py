"""Each bidder's markup in each auction, as a sample for regressions."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from ..._core.arrays import Ints
from ...solve.auction import AuctionResult
from ...solve.auction.clearing import clear
from ...solve.auction.markups import BANDWIDTH, cases_around, markups_table
from ...solve.auction.order_book import Book
from ...solve.step_curves import batch_edges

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
    bids = np.bincount(pd.factorize(result.bids["auction"])[0])
    sellers = np.bincount(pd.factorize(result.screens["auction"])[0])
    bid_edges = np.append(0, np.cumsum(bids))
    seller_edges = np.append(0, np.cumsum(sellers))
    for first, end in pairwise(batch_edges(bids, _BIDS_AT_ONCE)):
        yield _book(
            result,
            slice(first, end),
            slice(bid_edges[first], bid_edges[end]),
            slice(seller_edges[first], seller_edges[end]),
        )


def book_of(result: AuctionResult, labels: pd.Series) -> Book:
    """Arrange the auctions that have these labels."""
    tables = (result.curves, result.bids, result.screens)
    return _book(result, *(np.flatnonzero(table["auction"].isin(labels)) for table in tables))


def _book(
    result: AuctionResult, auctions: Ints | slice, bids: Ints | slice, sellers: Ints | slice
) -> Book:
    """Arrange these rows of a result, whose bidders are firms already."""
    curves = result.curves.iloc[auctions]
    offers = result.bids.iloc[bids].assign(cost=np.nan)
    book = Book.collect(offers, curves, {}, pd.Index(curves["auction"]))
    if result._contracts is None:
        return book
    return replace(book, contracts=result._contracts.take(sellers))
