"""Every bidder's best price, with its rivals' offers held fixed.

Between two steps of supply a bidder's residual demand is linear, so its best price there has a
closed form. Only the steps within the bidder's own capacity of the margin need a look: below
them it sells all it has, and above them nothing. The work therefore grows with the number of
offers, not with offers times bidders.
"""

from collections.abc import Callable
from functools import partial
from itertools import pairwise

import numpy as np
import pandas as pd

from ..._core.arrays import Floats, Ints
from ..step_curves import batch_edges, ratio, total_by
from .clearing import Clearing
from .costs import Costs
from .hedged_responses import best_up_to_with_contracts, payoff_at_min_price
from .order_book import Book
from .validation import MW_TOLERANCE, PRICE_TOLERANCE

_CANDIDATES_AT_ONCE = 50_000
_EQUAL_PROFIT = 1e-10


def best_responses_table(
    book: Book, clearing: Clearing, costs: Costs, money: float
) -> pd.DataFrame:
    """Tabulate what each bidder earned beside the most that it could have, as price x MW."""
    auction = book.auction
    profit = profits(book, clearing)
    price = clearing.price[auction]
    sold = total_by(book.bids.group, book.bids.mw * clearing.accepted)
    sellers = np.arange(len(auction))
    best_price, best_profit = best_from(book, costs, sellers, book.supply.edges[auction])

    of_contracts = {}
    if book.contracts is not None:
        contract_mw = book.contracts.covered(sold)
        hedged = np.flatnonzero(contract_mw > 0)
        best_price[hedged], payoff = _best_with_contracts(book, costs, contract_mw, hedged)
        # Contracts count as struck at the clearing price, so that ``profit`` stays as it is.
        best_profit[hedged] = payoff + (contract_mw * price)[hedged]
        of_contracts = {"contract_mw": contract_mw}

    # In a shortage the demand curve pays more than any offer may ask, and no bid changes that.
    shortage = (price > book.cap[auction]) & (profit > best_profit)
    best_profit = np.where(shortage | book.mitigated, profit, best_profit)
    best_price = np.where(shortage | book.mitigated, price, best_price)

    raises = (best_price > price + PRICE_TOLERANCE) & (best_profit > np.maximum(profit, 0.0))
    bought = (book.intercept + book.committed)[auction] - book.slope[auction] * best_price
    paid = (clearing.price * (clearing.mw + book.committed))[auction]
    return pd.DataFrame(
        {
            "auction": book.labels(auction),
            "bidder": book.bidder,
            "profit": profit,
            "best_price": np.where(best_profit > 0, best_price, np.nan),
            "best_profit": best_profit,
            "share_of_best": ratio(profit, best_profit),
            "cleared_mw": sold,
            "price_rise": np.where(raises, best_price - price, 0.0),
            "cost_to_load": np.where(raises, money * (best_price * bought - paid), 0.0),
            **of_contracts,
        },
        copy=False,
    )


def profits(book: Book, clearing: Clearing) -> Floats:
    """Return what each seller earned after costs, as price x MW."""
    step = book.bids.step_of_row
    seller = book.bids.group[step]
    sold = book.row_mw * clearing.accepted[step]
    margin = clearing.price[book.auction[seller]] - np.nan_to_num(book.row_cost)
    return total_by(seller, sold * margin)


def best_from(book: Book, costs: Costs, sellers: Ints, lowest: Ints) -> tuple[Floats, Floats]:
    """Return these sellers' best prices, the lowest among equals, and their profits there.

    A seller undercuts no step of supply before its ``lowest``, but can always take ``min_price``.
    """
    best = _search(book, sellers, lowest, partial(_best_up_to, book, costs))

    def at_min_price(seller: Ints) -> Floats:
        return costs.price_taking_profit(seller, book.min_price[book.auction[seller]])

    return _or_min_price(book, sellers, *best, at_min_price)


def _best_with_contracts(
    book: Book, costs: Costs, contract_mw: Floats, sellers: Ints
) -> tuple[Floats, Floats]:
    lowest = book.supply.edges[book.auction[sellers]]
    best_up_to = partial(best_up_to_with_contracts, book, costs, contract_mw)
    best = _search(book, sellers, lowest, best_up_to)
    at_min_price = partial(payoff_at_min_price, book, costs, contract_mw)
    return _or_min_price(book, sellers, *best, at_min_price)


def _search(
    book: Book,
    sellers: Ints,
    lowest: Ints,
    best_up_to: Callable[[Ints, Ints], tuple[Floats, Floats]],
) -> tuple[Floats, Floats]:
    """Try each seller at each step of supply within its reach, and keep its best."""
    best_price = np.empty(len(sellers))
    best_profit = np.empty(len(sellers))
    if not len(sellers):
        return best_price, best_profit
    supply = book.supply
    auction = book.auction[sellers]
    filled = supply.start + book.slope[supply.group] * supply.price
    intercept = book.intercept[auction]
    capacity = book.bids.total[sellers]
    last = np.minimum(supply.find(filled, auction, intercept + capacity), book.cap_step[auction])
    first = np.clip(supply.find(filled, auction, intercept - capacity) - 1, lowest, last)
    counts = last - first + 1

    for start, end in pairwise(batch_edges(counts, _CANDIDATES_AT_ONCE)):
        rows = slice(start, end)
        count = counts[rows]
        starts = np.cumsum(count) - count
        step = np.arange(count.sum()) + np.repeat(first[rows] - starts, count)
        price, profit = best_up_to(np.repeat(sellers[rows], count), step)
        best_profit[rows] = np.maximum.reduceat(profit, starts)
        is_best = profit >= np.repeat(_nearly(best_profit[rows]), count)
        best_price[rows] = np.minimum.reduceat(np.where(is_best, price, np.inf), starts)
    return best_price, best_profit


def _or_min_price(
    book: Book, sellers: Ints, price: Floats, profit: Floats, at_min_price: Callable[[Ints], Floats]
) -> tuple[Floats, Floats]:
    """Replace a best price and its profit wherever the enclosing price pays as much."""
    min_price = book.min_price[book.auction[sellers]]
    nested = np.flatnonzero(~np.isnan(min_price))
    outside = at_min_price(sellers[nested])
    better = outside >= _nearly(profit[nested])
    price[nested[better]] = min_price[nested[better]]
    profit[nested[better]] = outside[better]
    return price, profit


def _nearly(profit: Floats) -> Floats:
    """Return the least profit that counts as equal to this one."""
    return profit - _EQUAL_PROFIT * np.abs(profit)


def _best_up_to(book: Book, costs: Costs, seller: Ints, step: Ints) -> tuple[Floats, Floats]:
    """Return the best price, and its profit, between a step of supply and the one before it."""
    supply = book.supply
    auction = book.auction[seller]
    slope = book.slope[auction]
    high = supply.price[step]
    low = np.where(step > supply.edges[auction], supply.price[step - 1], -np.inf)
    left = book.intercept[auction] - supply.start[step] + book.bids.mw_below(seller, high)
    price = ratio(left - costs.monopoly_mw(seller, left, slope), slope, np.inf)
    price = np.clip(price, low, high)
    mw = np.minimum(left - slope * price, costs.steps.mw_below(seller, price))
    profit = price * mw - costs.total(seller, mw)
    return price, np.where(mw > MW_TOLERANCE, np.maximum(profit, 0.0), 0.0)
