"""The smoothed slopes and the benchmark, against sums over every pair of steps."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from peakload.solve import AuctionMarket
from peakload.solve.auction.clearing import clear
from peakload.solve.auction.markups import Case, benchmark_prices
from peakload.solve.auction.order_book import Book
from peakload.solve.auction.residual_demand import slopes_at_offers, slopes_at_price

WIDTHS = [0.3, 2.0, 15.0]
AUCTIONS = 80


@pytest.fixture(scope="module")
def market():
    """Small auctions with ties, negative prices, far offers, shortages, flat tops and floors."""
    random = np.random.default_rng(5)
    sizes = random.integers(1, 25, AUCTIONS)
    offers = {
        "auction": np.repeat(np.arange(AUCTIONS), sizes),
        "bidder": random.choice(list("AAABC"), sizes.sum()),
        "price": (random.lognormal(3, 1, sizes.sum()) - 6).round().clip(max=200),
        "mw": random.uniform(1, 100, sizes.sum()),
    }
    curves = {
        "auction": np.arange(AUCTIONS),
        "intercept_mw": sizes * random.uniform(10, 60, AUCTIONS),
        "slope_mw": random.choice([0, 0, 1.5], AUCTIONS),
        "price_cap": 200,
        "max_price": random.choice([np.nan, 30, 900], AUCTIONS),
        "min_price": random.choice([np.nan, np.nan, 8], AUCTIONS),
    }
    return AuctionMarket(offers=pd.DataFrame(offers), curves=pd.DataFrame(curves))


@pytest.fixture(scope="module")
def book(market):
    return Book.collect(market.offers, market.curves, {}, market._calendar.labels)


def exact_slope(book, seller, price, width):
    bids, auction = book.bids, book.auction[seller]
    rivals = (book.auction[bids.group] == auction) & (bids.group != seller)
    if book.slope[auction] == 0 and not (abs(bids.price[rivals] - price) <= 2 * width).any():
        return np.nan
    return book.slope[auction] + bids.mw[rivals] @ norm.pdf(price, bids.price[rivals], width)


@pytest.mark.parametrize("width", WIDTHS)
def test_slopes_at_the_price_are_the_sum_over_rivals(book, width):
    price = clear(book).price
    exact = [exact_slope(book, i, price[auction], width) for i, auction in enumerate(book.auction)]
    assert 0 < np.isnan(exact).sum() < len(exact)
    np.testing.assert_allclose(slopes_at_price(book, price, width), exact, rtol=1e-9)


def test_slopes_at_the_offers_are_close_to_the_sum_over_rivals(book):
    steps = list(zip(book.bids.group, book.bids.price, strict=True))
    for width, slopes in zip(WIDTHS, slopes_at_offers(book, WIDTHS), strict=True):
        exact = [exact_slope(book, seller, price, width) for seller, price in steps]
        np.testing.assert_allclose(slopes, exact, rtol=2e-3)


@pytest.mark.parametrize("share", [0.0, 0.6, None])
def test_the_benchmark_is_the_price_of_the_offers_lowered_one_by_one(market, book, share):
    bids, price = book.bids, clear(book).price
    (slopes,) = slopes_at_offers(book, [2.0])
    found = benchmark_prices(book, price, [Case(0.1, 2.0, share, 1.0)])
    for prices, markup_if_blank in zip(found, (np.inf, 0.0), strict=True):
        rows = []
        for seller, auction in enumerate(book.auction):
            steps = range(bids.edges[seller], bids.edges[seller + 1])
            at_zero, previous = sum(bids.mw[i] for i in steps if bids.price[i] <= 1), -np.inf
            for i in steps:
                mw = bids.start[i] + bids.mw[i] / 2
                exposed = mw - at_zero if share is None else (1 - share) * mw
                markup = markup_if_blank if np.isnan(slopes[i]) else exposed / slopes[i]
                previous = max(bids.price[i] - markup, min(bids.price[i], 0), previous)
                previous = previous if exposed > 0 else bids.price[i]
                rows.append((auction, book.bidder[seller], previous, bids.mw[i]))
        offers = pd.DataFrame(rows, columns=["auction", "bidder", "price", "mw"])
        expected = AuctionMarket(offers=offers, curves=market.curves).clear()["price"]
        np.testing.assert_allclose(prices[:, 0], expected, atol=1e-9)
