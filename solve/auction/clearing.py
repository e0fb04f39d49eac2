"""The uniform-price clearing, and the price at which nothing is withheld."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..._core.arrays import Bools, Floats, Ints
from ..step_curves import ratio, total_by
from .order_book import Book, SupplyAndDemand
from .validation import MW_TOLERANCE, PRICE_TOLERANCE


@dataclass(frozen=True, eq=False)
class Clearing:
    """Each auction's outcome.

    Attributes:
        price: The uniform price.
        mw: The quantity bought.
        by_offer: Whether an offer sets the price, rather than the demand curve or ``min_price``.
        by_enclosing: Whether ``min_price`` sets it.
        accepted: The share that is bought of each step of ``Book.bids``.
    """

    price: Floats
    mw: Floats
    by_offer: Bools
    by_enclosing: Bools
    accepted: Floats


def clear(book: Book) -> Clearing:
    """Accept offers in price order, pro rata within a price, until demand is met (equation 1).

    Demand that ends exactly where a step ends is priced by that step. Demand is unlimited at
    ``min_price``, so where that is the price, every offer at or below it is accepted in full.
    """
    supply = book.supply
    auction = book.auction[book.bids.group]
    step, price, mw, by_offer = _crossing(book, book.every_auction, book.intercept)
    by_enclosing = price <= book.min_price + PRICE_TOLERANCE

    start = supply.start[step]
    end = supply.end[step]
    margin = np.where(by_enclosing, book.min_price, supply.price[step])[auction]
    pro_rata = np.where(by_enclosing, 1.0, ratio(mw - start, end - start, 0.0))[auction]
    accepted = np.where(book.bids.price == margin, pro_rata, book.bids.price < margin)
    return Clearing(
        price=np.where(by_enclosing, book.min_price, price),
        mw=np.where(by_enclosing, total_by(auction, accepted * book.bids.mw), mw),
        by_offer=by_offer & ~by_enclosing,
        by_enclosing=by_enclosing,
        accepted=accepted,
    )


def clearing_price(market: SupplyAndDemand) -> Floats:
    """Return the price alone. It needs the supply curves, and not who made each offer."""
    _, price, _, _ = _crossing(market, market.every_auction, market.intercept)
    return np.fmax(price, market.min_price)


def price_with_extra_supply(market: SupplyAndDemand, auction: Ints, extra_mw: Floats) -> Floats:
    """Return the price in each of these auctions, with more MW that sell at any price.

    An auction may come many times. ``min_price`` is not applied, and the price is minus infinity
    where the extra MW alone meet an inelastic demand.
    """
    intercept = market.intercept[auction] - extra_mw
    _, price, _, _ = _crossing(market, auction, intercept)
    return np.where((market.slope[auction] == 0) & (intercept <= MW_TOLERANCE), -np.inf, price)


def _crossing(
    market: SupplyAndDemand, auction: Ints, intercept: Floats
) -> tuple[Ints, Floats, Floats, Bools]:
    """Return the step, price and MW at which supply meets D(p), and whether that is on the step."""
    supply = market.supply
    step = supply.find(market.reach, auction, intercept - MW_TOLERANCE)
    step = np.minimum(step, market.cap_step[auction])
    start = supply.start[step]
    end = supply.end[step]
    demand = intercept - market.slope[auction] * supply.price[step]
    wanted = np.maximum(demand, 0.0)

    by_offer = (wanted > start + MW_TOLERANCE) & (wanted <= end + MW_TOLERANCE)
    untouched = wanted <= start + MW_TOLERANCE
    mw = np.where(untouched, start, np.minimum(wanted, end))
    at_step = np.abs(demand - mw) <= MW_TOLERANCE
    on_demand_curve = _demand_price(market, auction, intercept - mw)
    price = np.where(by_offer | at_step, supply.price[step], on_demand_curve)
    return step, price, mw, by_offer


def _demand_price(market: SupplyAndDemand, auction: Ints, unmet: Floats) -> Floats:
    """Return what the demand curve pays, up to its flat top, with these MW of its intercept unmet.

    Inelastic demand pays 0 if it is met, and otherwise ``max_price`` or, without one, the cap.
    """
    top = market.max_price[auction]
    slope = market.slope[auction]
    in_shortage = np.where(np.isnan(top), market.cap[auction], top)
    inelastic = np.where(unmet > MW_TOLERANCE, in_shortage, 0.0)
    return np.where(slope > 0, np.fmin(ratio(unmet, slope), top), inelastic)


def price_at_zero_offers(book: Book) -> Floats:
    """Return the price if all capacity were offered at zero."""
    price = _demand_price(book, book.every_auction, book.intercept - book.supply.total)
    return np.fmax(np.maximum(price, 0.0), book.min_price)


def clearing_table(book: Book, clearing: Clearing, money: float) -> pd.DataFrame:
    """Tabulate the outcome beside the outcome with all capacity sold (section 5.4.1)."""
    offered = book.supply.total
    # Withholding cannot have lowered the price, so a negative price is its own benchmark.
    full_price = np.minimum(price_at_zero_offers(book), clearing.price)
    full_mw = np.minimum(offered, book.demand(full_price))
    full_mw = np.where(full_price <= book.min_price, offered, full_mw)
    payment = money * clearing.price * (clearing.mw + book.committed)
    savings = payment - money * full_price * (full_mw + book.committed)
    set_by = np.where(clearing.by_offer, "offer", "demand")
    return pd.DataFrame(
        {
            "auction": book.curves["auction"],
            "price": clearing.price,
            "cleared_mw": clearing.mw,
            "price_set_by": np.where(clearing.by_enclosing, "enclosing", set_by),
            "no_withholding_price": full_price,
            "no_withholding_mw": full_mw,
            "offered_mw": offered,
            "payment": payment,
            "savings": np.where(clearing.by_enclosing | (clearing.price < 0), 0.0, savings),
            "observed_price": book.curves["observed_price"],
        }
    )


def bids_table(book: Book, clearing: Clearing) -> pd.DataFrame:
    """Tabulate each bid: all that one bidder offers at one price."""
    bids = {
        "auction": book.labels(book.auction[book.bids.group]),
        "bidder": book.bidder.take(book.bids.group),
        "price": book.bids.price,
        "mw": book.bids.mw,
        "cleared_mw": book.bids.mw * clearing.accepted,
    }
    return pd.DataFrame(bids, copy=False)


def offers_table(book: Book, clearing: Clearing) -> pd.DataFrame:
    """Tabulate each row of the offers, as it stood under the market's rules."""
    step = book.bids.step_of_row
    offers = {
        "auction": book.row_names["auction"],
        "bidder": book.row_names["bidder"],
        "unit": book.row_names["unit"],
        "price": book.bids.price[step],
        "mw": book.row_mw,
        "cost": book.row_cost,
        "cleared_mw": book.row_mw * clearing.accepted[step],
        "offered_by": book.row_names["offered_by"],
    }
    return pd.DataFrame(offers, copy=False)
