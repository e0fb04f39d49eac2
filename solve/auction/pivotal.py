"""The pivotal bidder's problem (equation 3) and the bounds on its rivals' bids (equation 4)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..._core.arrays import Bools, Floats, Ints
from ..step_curves import ratio, total_by
from .clearing import Clearing
from .order_book import Book
from .validation import MW_TOLERANCE, PRICE_TOLERANCE

KINDS = ("I", "II", "below-I")


@dataclass(frozen=True, eq=False)
class Pivotal:
    """Each auction's pivotal bidder. Where no offer sets the price: seller -1, and NaN.

    Attributes:
        seller: The owner of the marginal step.
        capacity: All that it offers (the paper's k_m), MW.
        rivals_mw: Rivals' capacity priced below the clearing price (K_m-1).
        uncapped_price: Its best price without a cap; NaN if demand is inelastic.
        price: Its best price (b*_m).
        profit: What it earns at that price (pi_m), as price x MW.
    """

    seller: Ints
    capacity: Floats
    rivals_mw: Floats
    uncapped_price: Floats
    price: Floats
    profit: Floats


@dataclass(frozen=True, eq=False)
class LowBids:
    """The bids of the pivotal bidder's rivals below the clearing price, in the order of supply.

    Attributes:
        step: Each one's step of ``Book.bids``.
        supply_step: Its step of ``Book.supply``.
        auction: Its auction.
        rivals_mw: Rivals' capacity priced strictly below it (K_j-1).
    """

    step: Ints
    supply_step: Ints
    auction: Ints
    rivals_mw: Floats


def monopoly_price(left: Floats, slope: Floats, capacity: Floats) -> Floats:
    """Return the best price on the demand ``left - slope p``; infinite if that is inelastic."""
    unserved = np.maximum(np.maximum(left / 2, left - capacity), 0.0)
    return ratio(unserved, slope, np.inf)


def optimal_price(
    left: Floats, slope: Floats, capacity: Floats, cap: Floats, min_price: Floats
) -> tuple[Floats, Floats]:
    """Return the price and profit of a capped monopolist, who takes ``min_price`` if it pays."""
    price = np.minimum(monopoly_price(left, slope, capacity), cap)
    profit = price * np.clip(left - slope * price, 0.0, capacity)
    outside = min_price * capacity
    better = outside >= profit * (1 - PRICE_TOLERANCE)
    return np.where(better, min_price, price), np.where(better, outside, profit)


def undercutting_bound(left: Floats, slope: Floats, capacity: Floats, profit: Floats) -> Floats:
    """Return the lowest price b with ``b min(capacity, left - slope b) >= profit``."""
    # The smaller root of the quadratic, in the form that also holds at slope 0.
    root = ratio(2 * profit, left + np.sqrt(np.maximum(left**2 - 4 * slope * profit, 0.0)), 0.0)
    return np.maximum(profit / capacity, root)


def is_pushed_out(residual_demand: Floats, capacity: Floats) -> Bools:
    """Say whether undercutting a bid would leave it no demand, which makes it kind II."""
    return capacity > residual_demand + MW_TOLERANCE


def largest_of(book: Book, sellers: Ints) -> Ints:
    """Return, for each auction, the one of these sellers that offers most, or -1.

    Among equals it is the one whose offers are dearer, so that names decide only between twins.
    """
    capacity = book.bids.total[sellers]
    auction = book.auction[sellers]
    most = np.zeros(len(book.cap))
    np.maximum.at(most, auction, capacity)
    sellers = sellers[capacity >= most[auction] - MW_TOLERANCE]
    asked = total_by(book.bids.group, book.bids.price * book.bids.mw)[sellers].round(6)
    sellers = sellers[np.lexsort((-asked, book.auction[sellers]))]
    auctions, first = np.unique(book.auction[sellers], return_index=True)
    largest = np.full(len(book.cap), -1)
    largest[auctions] = sellers[first]
    return largest


def find_pivotal(book: Book, clearing: Clearing) -> Pivotal:
    """Let the owner of the marginal step price as a monopolist on the demand left to it."""
    bids = book.bids
    margin = np.where(clearing.by_offer, clearing.price, np.nan)
    seller = largest_of(book, bids.group[bids.price == margin[book.auction[bids.group]]])
    capacity = np.where(clearing.by_offer, bids.total[seller], np.nan)
    rivals = _rivals_below(book, book.every_auction, np.maximum(seller, 0), clearing.price)
    rivals = np.where(clearing.by_offer, rivals, np.nan)

    left = book.intercept - rivals
    slope = book.slope
    cap = np.where(book.mitigated[seller], clearing.price, book.cap)
    cap = np.where(clearing.by_offer, cap, np.nan)
    price, profit = optimal_price(left, slope, capacity, cap, book.min_price)
    uncapped, _ = optimal_price(left, slope, capacity, ratio(book.intercept, slope), book.min_price)
    return Pivotal(seller, capacity, rivals, uncapped, price, profit)


def find_low_bids(book: Book, clearing: Clearing, pivotal: Pivotal) -> LowBids:
    """Collect the bids that have a bound."""
    bids = book.bids
    auction = book.auction[bids.group]
    steps = np.flatnonzero(
        clearing.by_offer[auction]
        & (bids.price < clearing.price[auction])
        & (bids.group != pivotal.seller[auction])
    )
    place = np.empty(len(bids.mw), dtype=np.intp)
    place[bids.step_of_row] = book.supply.step_of_row[: len(book.row_mw)]
    steps = steps[np.argsort(place[steps], kind="stable")]
    auction = auction[steps]
    place = place[steps]
    own = bids.mw_below(pivotal.seller[auction], bids.price[steps])
    return LowBids(steps, place, auction, book.supply.start[place] - own)


def pivotal_table(book: Book, clearing: Clearing, pivotal: Pivotal) -> pd.DataFrame:
    """Tabulate the pivotal bidder of each auction."""
    seller = np.maximum(pivotal.seller, 0)
    ahead = _rivals_below(book, book.every_auction, seller, pivotal.price - PRICE_TOLERANCE)
    return pd.DataFrame(
        {
            "pivotal_bidder": book.bidder.take(seller).where(clearing.by_offer),
            "optimal_price": pivotal.price,
            "pivotal_profit": pivotal.profit,
            "uncapped_price": pivotal.uncapped_price,
            "pivotal_mw": pivotal.capacity,
            "inframarginal_mw": pivotal.rivals_mw,
            "overtaken_mw": np.maximum(ahead - pivotal.rivals_mw, 0.0).round(6),
        }
    )


def bounds_table(book: Book, pivotal: Pivotal, low: LowBids, book_bound: Floats) -> pd.DataFrame:
    """Give each low bid the highest price not worth undercutting, beside its book bound."""
    bids = book.bids
    steps = low.step
    auction = low.auction
    price = bids.price[steps]
    min_price = book.min_price[auction]
    slope = book.slope[auction]
    capacity = pivotal.capacity[auction]

    left = book.intercept[auction] - low.rivals_mw
    bound = undercutting_bound(left, slope, capacity, pivotal.profit[auction])
    bound = np.where((pivotal.price <= book.min_price)[auction], min_price, bound)
    residual = left - slope * price
    pushed_out = is_pushed_out(residual, capacity) & ~(price <= min_price)
    highest = np.full(len(book.cap), -np.inf)
    np.maximum.at(highest, auction[~pushed_out], price[~pushed_out])
    kind = np.where(pushed_out, 1, np.where(price == highest[auction], 0, 2))
    return pd.DataFrame(
        {
            "auction": book.labels(auction),
            "bidder": book.bidder.take(bids.group[steps]),
            "price": price,
            "mw": bids.mw[steps],
            "kind": pd.Index(KINDS).take(kind),
            "bound": bound,
            "violated": price > bound + PRICE_TOLERANCE,
            "bid_to_bound": ratio(price, bound),
            "rivals_below_mw": low.rivals_mw,
            "residual_demand_mw": residual,
            "book_bound": book_bound,
            "book_violated": price > book_bound + PRICE_TOLERANCE,
        },
        copy=False,
    )


def _rivals_below(book: Book, auction: Ints, seller: Ints, price: Floats) -> Floats:
    return book.supply.mw_below(auction, price) - book.bids.mw_below(seller, price)
