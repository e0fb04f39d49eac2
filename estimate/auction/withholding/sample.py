"""Solved auctions as the arrays that the conduct-and-impact test works on."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...._core.arrays import Floats, Ints
from ....solve.auction import AuctionResult
from ....solve.auction.order_book import SupplyAndDemand, codes
from ....solve.step_curves import ratio


@dataclass(frozen=True, eq=False)
class Sample:
    """Auctions count from 0 in order of time, and bidders and units in order of their names.

    Attributes:
        result: The solved auctions.
        market: Their supply and demand curves.
        price: Each auction's price.
        payment: What buyers paid in it, in currency.
        typical_price: The median absolute price (P), or the mean where that median is zero.
        slack: Each auction's offered MW over its demand at the median price.
        bidders: The bidders' names. With a firm map, a bidder is a firm.
        units: The ``bidder`` and ``unit`` of each unit. Two bidders may have units of one name.
        bidder_of_unit: The number of each unit's bidder.
        row_auction: The auction of each row of ``result.offers``.
        row_unit: Its unit.
        row_price: Its price.
        row_mw: Its size.
    """

    result: AuctionResult
    market: SupplyAndDemand
    price: Floats
    payment: Floats
    typical_price: float
    slack: Floats
    bidders: pd.Index
    units: pd.DataFrame
    bidder_of_unit: Ints
    row_auction: Ints
    row_unit: Ints
    row_price: Floats
    row_mw: Floats

    @classmethod
    def of(cls, result: AuctionResult) -> "Sample":
        """Number the auctions, bidders and units of a result."""
        offers = result.offers
        auction = codes(offers["auction"])
        offered_at = offers["price"].to_numpy()
        mw = offers["mw"].to_numpy()
        market = SupplyAndDemand.of(result.curves, auction, offered_at, mw)

        bidders = offers["bidder"].cat.categories
        unit_names = offers["unit"].cat.categories
        key = codes(offers["bidder"]) * len(unit_names) + codes(offers["unit"])
        unit, keys = pd.factorize(key, sort=True)
        bidder_of_unit, name_of_unit = np.divmod(keys, len(unit_names))
        units = {"bidder": bidders.take(bidder_of_unit), "unit": unit_names.take(name_of_unit)}

        price = result.auctions["price"].to_numpy()
        # Demand at each auction's own price would make withholding look like slack.
        demand = market.demand(np.full(len(price), np.median(price)))
        return cls(
            result=result,
            market=market,
            price=price,
            payment=result.auctions["payment"].to_numpy(),
            typical_price=float(np.median(np.abs(price)) or np.abs(price).mean()),
            slack=ratio(market.supply.total, demand, np.inf).round(9),
            bidders=bidders,
            units=pd.DataFrame(units),
            bidder_of_unit=bidder_of_unit,
            row_auction=auction,
            row_unit=unit,
            row_price=offered_at,
            row_mw=mw,
        )

    @property
    def auctions(self) -> int:
        """The number of auctions."""
        return len(self.price)

    def share_of_payments(self, money: Floats) -> Floats:
        """Return money as a share of all payments; NaN unless buyers paid more than nothing."""
        return ratio(money, np.full(len(money), self.payment.sum()))


def sums(group: Ints, values: Floats, groups: int) -> Floats:
    """Sum the values of each of so many groups, of which some may be empty."""
    return np.bincount(group, values, groups).astype(np.float64, copy=False)
