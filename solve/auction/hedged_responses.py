"""The best price of a bidder that has sold MW forward.

With c MW under contract, the price pays the bidder only on its other MW, so it maximises

    p (q - c) - cost of q

along its residual demand (Wolak 2003). One that sells less than c wants a low price, and may sell
below cost to get it. So, unlike a bidder with no contracts, it cannot leave demand unserved at the
price that it picks: each candidate must be a point of its residual demand.
"""

import numpy as np

from ..._core.arrays import Floats, Ints
from ..step_curves import ratio
from .costs import Costs
from .order_book import Book
from .validation import MW_TOLERANCE


def best_up_to_with_contracts(
    book: Book, costs: Costs, contract_mw: Floats, seller: Ints, step: Ints
) -> tuple[Floats, Floats]:
    """Return the best price, and its payoff, at a step of supply or between it and the last.

    The payoff is minus infinity where the seller cannot bring about any of those prices.
    """
    supply = book.supply
    auction = book.auction[seller]
    slope = book.slope[auction]
    capacity = book.bids.total[seller]
    forward = contract_mw[seller]
    min_price = book.min_price[auction]

    high = supply.price[step]
    # No market lets the price fall without limit: we stop at zero, or at the lowest offer.
    low = np.where(step > supply.edges[auction], supply.price[step - 1], np.minimum(high, 0.0))
    low = np.fmax(low, min_price)
    left = book.intercept[auction] - supply.start[step] + book.bids.mw_below(seller, high)

    def payoff(price: Floats, mw: Floats) -> Floats:
        possible = (mw >= -MW_TOLERANCE) & (mw <= capacity + MW_TOLERANCE) & (price >= low)
        return np.where(possible, price * (mw - forward) - costs.total(seller, mw), -np.inf)

    # Between the steps, the seller serves all that is left.
    wanted_mw = np.maximum(costs.monopoly_mw(seller, left + forward, slope), 0.0)
    if_inelastic = np.where(left > forward, high, low)
    between = np.where(slope > 0, ratio(left - wanted_mw, slope), if_inelastic)
    between = np.minimum(np.maximum(between, low), high)
    between_payoff = payoff(between, left - slope * between)

    # At the step, rivals serve the rest, as far as their MW at that price go.
    own_at_step = book.bids.mw_below(seller, np.nextafter(high, np.inf))
    least = book.intercept[auction] - slope * high - supply.end[step] + own_at_step
    least = np.where(high >= book.cap[auction], 0.0, np.maximum(least, 0.0))
    mw = np.minimum(np.maximum(costs.steps.mw_below(seller, high), least), left - slope * high)
    step_payoff = payoff(high, mw)

    at_step = step_payoff > between_payoff
    return np.where(at_step, high, between), np.where(at_step, step_payoff, between_payoff)


def payoff_at_min_price(book: Book, costs: Costs, contract_mw: Floats, seller: Ints) -> Floats:
    """Return the payoff at the enclosing price; minus infinity if the seller cannot reach it."""
    auction = book.auction[seller]
    price = book.min_price[auction]
    just_above = np.nextafter(price, np.inf)
    rivals = book.supply.mw_below(auction, just_above) - book.bids.mw_below(seller, just_above)
    least = book.intercept[auction] - book.slope[auction] * price - rivals
    least = np.where(price >= book.cap[auction], 0.0, least)
    mw = np.maximum(costs.steps.mw_below(seller, price), least)
    payoff = price * (mw - contract_mw[seller]) - costs.total(seller, mw)
    return np.where(mw <= book.bids.total[seller] + MW_TOLERANCE, payoff, -np.inf)
