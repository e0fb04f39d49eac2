"""Every pure equilibrium of the capacity game (Fabra, von der Fehr and Harbord 2006).

A bidder's capacity is all that it offers, and costs are zero. Either one bidder prices as a
monopolist on what all its rivals' capacity leaves, or no one withholds.
"""

import numpy as np
import pandas as pd

from .clearing import price_at_zero_offers
from .order_book import Book
from .pivotal import optimal_price
from .validation import MW_TOLERANCE, PRICE_TOLERANCE

OBSERVED = "observed"


def equilibria_table(book: Book) -> pd.DataFrame:
    """Tabulate each auction's equilibria, cheapest first. Every auction has at least one."""
    auction = book.auction
    capacity = book.bids.total
    competitive = price_at_zero_offers(book)
    left = book.intercept[auction] - book.supply.total[auction] + capacity
    price, profit = optimal_price(
        left, book.slope[auction], capacity, book.cap[auction], book.min_price[auction]
    )
    can_raise = (left > MW_TOLERANCE) & ~book.mitigated
    can_raise &= price > competitive[auction] + PRICE_TOLERANCE

    # A bidder stays low if selling everything pays at least what pricing high would. So one
    # number for each auction settles it for all rivals, and no pair of bidders need be compared.
    stay_low_from = np.zeros(len(book.cap))
    np.maximum.at(stay_low_from, auction[can_raise], (profit / capacity)[can_raise])
    setters = np.flatnonzero(can_raise & (price >= stay_low_from[auction] - PRICE_TOLERANCE))
    unraised = np.flatnonzero(competitive >= stay_low_from - PRICE_TOLERANCE)

    setter = np.append(setters, np.full(len(unraised), -1))
    auction = np.append(auction[setters], unraised)
    price = np.append(price[setters], competitive[unraised])
    order = np.lexsort((price, auction))
    return pd.DataFrame(
        {
            "auction": book.labels(auction[order]),
            "scenario": OBSERVED,
            "price_setter": book.bidder.take(setter[order]).where(setter[order] >= 0),
            "price": price[order],
        }
    )


def range_table(equilibria: pd.DataFrame) -> pd.DataFrame:
    """Return each auction's range. The top is the largest bidder's price, if it can set one."""
    prices = equilibria.groupby("auction", sort=False)["price"]
    ends = {"lowest_equilibrium": prices.min(), "highest_equilibrium": prices.max()}
    return pd.DataFrame(ends).reset_index(drop=True)
