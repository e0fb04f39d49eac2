"""The pivotal bidder's profit and its rivals' bounds, for any offers and costs.

Schwenen's versions assume no costs and no rival above the clearing price. These assume neither,
and equal his where his assumptions hold and his optimal price is above the low bids.
"""

import numpy as np

from ..._core.arrays import Floats, Ints
from .best_responses import best_from, profits
from .clearing import Clearing
from .costs import Costs
from .order_book import Book
from .pivotal import LowBids, Pivotal, undercutting_bound
from .validation import MW_TOLERANCE


def attainable(
    book: Book, clearing: Clearing, costs: Costs, pivotal: Pivotal, low: LowBids
) -> tuple[Floats, Floats]:
    """Return each pivotal bidder's best price and profit without undercutting a low bid."""
    lowest_step = book.supply.edges[:-1].copy()
    np.maximum.at(lowest_step, low.auction, low.supply_step + 1)
    auctions = np.flatnonzero(clearing.by_offer)
    sellers = pivotal.seller[auctions]

    price = np.full(len(book.cap), np.nan)
    profit = np.full(len(book.cap), np.nan)
    price[auctions], profit[auctions] = best_from(book, costs, sellers, lowest_step[auctions])
    held = auctions[book.mitigated[sellers]]
    if len(held):
        price[held] = clearing.price[held]
        profit[held] = profits(book, clearing)[pivotal.seller[held]]
    return np.where(profit > 0, price, np.nan), profit


def book_bounds(
    book: Book, costs: Costs, pivotal: Pivotal, low: LowBids, price: Floats, profit: Floats
) -> Floats:
    """Return, for each low bid, the lowest price at which undercutting it earns ``profit``.

    ``price`` and ``profit`` are the attainable ones, one for each auction.
    """
    steps = costs.steps
    seller = np.maximum(pivotal.seller, 0)
    # What the cheaper steps earn when the price just covers a step's own cost.
    rent = steps.price * steps.end - costs.spent
    dearest = steps.find(rent, seller, profit)
    dearest -= (rent[dearest] >= profit) & (dearest > steps.edges[seller])

    # While the seller's last MW comes from one cost step, the paper's formula gives the margin
    # over that step's cost. Where demand at that price does not reach the step, try a cheaper one.
    def bound_and_demand(bids: Ints, step: Ints) -> tuple[Floats, Floats]:
        auction = low.auction[bids]
        cost = steps.price[step]
        left = book.intercept[auction] - low.rivals_mw[bids]
        slope = book.slope[auction]
        wanted = profit[auction] - rent[step]
        bound = cost + undercutting_bound(left - slope * cost, slope, steps.end[step], wanted)
        return bound, left - slope * bound

    bounds = np.empty(len(low.auction))
    bids = np.arange(len(bounds))
    step = dearest[low.auction]
    while len(bids):
        bounds[bids], demand = bound_and_demand(bids, step)
        short = np.maximum(demand, 0.0) < steps.start[step] - MW_TOLERANCE
        bids = bids[short]
        step = step[short] - 1
    return np.where((price <= book.min_price)[low.auction], book.min_price[low.auction], bounds)
