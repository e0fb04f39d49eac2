"""The markup that each bidder would want, and the price if no offer held one.

A bidder that sells q MW, of which it has contracts for c, and faces residual demand of slope s,
earns most at a markup over its marginal cost of (q - c) / s (Wolak 2003; Hortaçsu and Puller 2008).
Contracts are seldom known, and the right amount of smoothing never is, so each is varied.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..._core.arrays import Floats, Ints
from ..._core.checks import check_number
from ..step_curves import total_by
from .clearing import Clearing, clearing_price
from .order_book import Book, supply_curves
from .residual_demand import slopes_at_offers, slopes_at_price
from .validation import MW_TOLERANCE, PRICE_TOLERANCE

BANDWIDTH = 0.1

NEAR_ZERO = 0.01
"""An offer up to this share of the median absolute price asks only to be sure of running.

Zero itself would be too strict: in New Zealand most such offers are at one cent.
"""

_LEAST_BANDWIDTH = 0.001
_HALVINGS = 5


@dataclass(frozen=True)
class Case:
    """One assumption on smoothing and one on contracts.

    Attributes:
        bandwidth: The smoothing, as a share of the median absolute clearing price.
        width: The same in the unit of prices (h). It is 0 where that median is.
        contract_share: The share of its sales for which each bidder has contracts, unless the
            book gives its own. ``None`` takes all that it offers up to ``near_zero`` as contracted.
        near_zero: That price.
    """

    bandwidth: float
    width: float
    contract_share: float | None
    near_zero: float

    def uncontracted(self, book: Book, seller: Ints, mw: Floats) -> Floats:
        """Return the part of these sellers' MW that has no contract.

        It is negative where the user's table gives a seller more contracts than that.
        """
        if self.contract_share is None:
            return np.maximum(mw - _mw_up_to(book, self.near_zero)[seller], 0.0)
        assumed = mw - self.contract_share * mw
        if book.contracts is None:
            return assumed
        given = book.contracts.take(seller)
        return np.where(given.listed, mw - given.covered(mw), assumed)


def cases_around(prices: pd.Series, bandwidth: float, contract_share: float) -> list[Case]:
    """Return six cases, the given one first: three bandwidths under two kinds of contracts."""
    why = "it is a share of the median price"
    check_number("bandwidth", bandwidth, at_least=_LEAST_BANDWIDTH, at_most=1, why=why)
    why = "it is a share of each bidder's sales"
    check_number("contract_share", contract_share, at_least=0, at_most=1, why=why)
    typical = float(prices.abs().median())
    if typical * bandwidth <= PRICE_TOLERANCE:
        typical = 0.0
    return [
        Case(factor * bandwidth, factor * bandwidth * typical, share, NEAR_ZERO * typical)
        for share in (contract_share, None)
        for factor in (1, 0.5, 2)
    ]


def markups_table(
    book: Book, clearing: Clearing, cases: Sequence[Case]
) -> tuple[pd.DataFrame, Floats]:
    """Tabulate each bidder that sold under the first case, and give its markup in every case."""
    bids = book.bids
    price = clearing.price[book.auction]
    cleared = total_by(bids.group, bids.mw * clearing.accepted)
    everyone = np.arange(len(cleared))
    widths = {case.width for case in cases}
    flat = clearing.by_enclosing[book.auction]  # demand is unlimited at the enclosing price
    slopes = {h: np.where(flat, np.inf, slopes_at_price(book, clearing.price, h)) for h in widths}
    markups = np.column_stack(
        [case.uncontracted(book, everyone, cleared) / slopes[case.width] for case in cases]
    )
    accepted_prices = np.where(clearing.accepted > 0, bids.price, -np.inf)
    table = {
        "auction": book.labels(book.auction),
        "bidder": book.bidder,
        "price": price,
        "cleared_mw": cleared,
        "residual_slope": np.where(flat, np.nan, slopes[cases[0].width]),
        "markup": markups[:, 0],
        "implied_cost": price - markups[:, 0],
        "highest_accepted_offer": np.maximum.reduceat(accepted_prices, bids.edges[:-1]),
        "offered_mw": bids.total,
        "marginal": cleared < bids.total - MW_TOLERANCE,
    }
    sellers = cleared > MW_TOLERANCE
    return pd.DataFrame(table, copy=False)[sellers], markups[sellers]


def benchmark_prices(book: Book, price: Floats, cases: Sequence[Case]) -> tuple[Floats, Floats]:
    """Return the low and the high price without markups: a row an auction, a column a case.

    Each step comes down by the markup at its own price on the MW up to its middle, but not below
    the bidder's previous step, nor below the lower of zero and the offer. A step whose markup is
    blank comes down that far for the low price, and stays as offered for the high one.
    """
    if cases[0].width == 0:
        blank = np.full((len(price), len(cases)), np.nan)
        return blank, blank
    bids = book.bids
    widths = sorted({case.width for case in cases})
    slopes = dict(zip(widths, slopes_at_offers(book, widths), strict=True))
    middle = bids.end - bids.mw / 2
    floor = np.minimum(bids.price, 0.0)
    lowered = []
    for case in cases:
        exposed = case.uncontracted(book, bids.group, middle)
        # A step that is wholly under contract has no markup, whatever the slope.
        cost = bids.price - np.where(exposed > 0, exposed / slopes[case.width], 0.0)
        lowered += [np.fmax(cost, floor), np.fmin(np.maximum(cost, floor), bids.price)]
    in_order = pd.DataFrame(np.transpose(lowered), copy=False).groupby(bids.group).cummax()
    prices = np.column_stack([_price_at(book, each, price) for each in in_order.to_numpy().T])
    return prices[:, ::2], prices[:, 1::2]


def _mw_up_to(book: Book, price: float) -> Floats:
    """Return the MW that each seller offers at or below the price."""
    return total_by(book.bids.group, np.where(book.bids.price <= price, book.bids.mw, 0.0))


def _price_at(book: Book, lowered: Floats, price: Floats) -> Floats:
    """Clear again with the steps of ``book.bids`` at these lower prices.

    Sorting every step would take most of the time. So the range of each new price is first halved
    a few times. Steps above what is left of it do not matter, and those below it count as one.
    """
    auction = book.auction[book.bids.group]
    mw = book.bids.mw
    low = np.full(len(price), lowered.min())
    high = np.minimum(price, book.cap)
    below = np.zeros(len(price))
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        cheap = lowered <= middle[auction]
        supplied = below + np.bincount(auction, mw * cheap, len(price))
        short = supplied < book.demand(middle) - MW_TOLERANCE
        low = np.where(short, middle, low)
        high = np.where(short, high, middle)
        below = np.where(short, supplied, below)
        left = np.flatnonzero(cheap != short[auction])
        auction = auction[left]
        lowered = lowered[left]
        mw = mw[left]
    some = np.flatnonzero(below)
    supply = supply_curves(
        np.append(auction, some),
        np.append(lowered, low[some]),
        np.append(mw, below[some]),
        book.cap,
    )
    return np.minimum(clearing_price(replace(book, supply=supply)), price)  # against rounding
