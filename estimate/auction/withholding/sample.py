"""Solved auctions as the arrays that the conduct-and-impact test works on."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import pandas as pd

from ...._core.arrays import Floats, Ints
from ....solve.auction import AuctionResult
from ....solve.auction.order_book import SupplyAndDemand, codes
from ....solve.step_curves import batch_edges, ratio

_OFFERS_AT_ONCE = 100_000


@dataclass(frozen=True, eq=False)
class Batch:
    """Some consecutive auctions, which count from 0 here, and their offers.

    Attributes:
        auctions: Their rows of ``AuctionResult.auctions``.
        rows: Their rows of ``AuctionResult.offers``.
        curves: Their demand curves.
        price: Each auction's price.
        payment: What buyers paid in it, in currency.
        auction: Each offer's auction.
        unit: Its unit.
        offer: Its price.
        mw: Its size.
    """

    auctions: slice
    rows: Ints
    curves: pd.DataFrame
    price: Floats
    payment: Floats
    auction: Ints
    unit: Ints
    offer: Floats
    mw: Floats

    @cached_property
    def market(self) -> SupplyAndDemand:
        """The supply and demand curves."""
        return SupplyAndDemand.of(self.curves, self.auction, self.offer, self.mw)


@dataclass(frozen=True, eq=False)
class Sample:
    """Auctions count from 0 in order of time, and bidders and units in order of their names.

    Attributes:
        result: The solved auctions.
        price: Each auction's price.
        payment: What buyers paid in it, in currency.
        typical_price: The median absolute price (P), or the mean where that median is zero.
        slack: Each auction's offered MW over its demand at the median price.
        bidders: The bidders' names. With a firm map, a bidder is a firm.
        units: The ``bidder`` and ``unit`` of each unit. Two bidders may have units of one name.
        bidder_of_unit: The number of each unit's bidder.
        unit_mw: All that each unit offered, summed over the auctions.
        row_unit: The unit of each row of ``result.offers``.
        rows_by_auction: Those rows in order of their auctions.
        row_edges: Where each auction starts among them, and where the last ends.
    """

    result: AuctionResult
    price: Floats
    payment: Floats
    typical_price: float
    slack: Floats
    bidders: pd.Index
    units: pd.DataFrame
    bidder_of_unit: Ints
    unit_mw: Floats
    row_unit: Ints
    rows_by_auction: Ints
    row_edges: Ints

    @classmethod
    def of(cls, result: AuctionResult) -> "Sample":
        """Number the auctions, bidders and units of a result."""
        offers = result.offers
        auction = codes(offers["auction"])
        bidders = offers["bidder"].cat.categories
        unit_names = offers["unit"].cat.categories
        key = codes(offers["bidder"]) * len(unit_names) + codes(offers["unit"])
        unit, keys = pd.factorize(key, sort=True)
        bidder_of_unit, name_of_unit = np.divmod(keys, len(unit_names))
        units = {"bidder": bidders.take(bidder_of_unit), "unit": unit_names.take(name_of_unit)}
        price = result.auctions["price"].to_numpy()
        return cls(
            result=result,
            price=price,
            payment=result.auctions["payment"].to_numpy(),
            typical_price=float(np.median(np.abs(price)) or np.abs(price).mean()),
            slack=_slack(result),
            bidders=bidders,
            units=pd.DataFrame(units),
            bidder_of_unit=bidder_of_unit,
            unit_mw=sums(unit, offers["mw"].to_numpy(), len(keys)),
            row_unit=unit,
            rows_by_auction=np.argsort(auction, kind="stable"),
            row_edges=np.append(0, np.cumsum(np.bincount(auction))),
        )

    @property
    def auctions(self) -> int:
        """The number of auctions."""
        return len(self.price)

    def batches(self) -> Iterator[Batch]:
        """Yield the auctions in order, a few hundred at a time, which bounds the memory needed."""
        offers = self.result.offers
        counts = np.diff(self.row_edges)
        for first, end in pairwise(batch_edges(counts, _OFFERS_AT_ONCE)):
            rows = self.rows_by_auction[self.row_edges[first] : self.row_edges[end]]
            yield Batch(
                auctions=slice(first, end),
                rows=rows,
                curves=self.result.curves.iloc[first:end],
                price=self.price[first:end],
                payment=self.payment[first:end],
                auction=np.repeat(np.arange(end - first), counts[first:end]),
                unit=self.row_unit[rows],
                offer=offers["price"].to_numpy()[rows],
                mw=offers["mw"].to_numpy()[rows],
            )

    def share_of_payments(self, money: Floats) -> Floats:
        """Return money as a share of all payments; NaN unless buyers paid more than nothing."""
        return ratio(money, np.full(len(money), self.payment.sum()))


def _slack(result: AuctionResult) -> Floats:
    """Demand at each auction's own price would make withholding look like slack."""
    curves = result.curves
    lost = curves["slope_mw"] * result.auctions["price"].median()
    demand = curves["intercept_mw"] - curves["committed_mw"] - lost
    return ratio(result.auctions["offered_mw"].to_numpy(), demand.to_numpy(), np.inf).round(9)


def sums(group: Ints, values: Floats, groups: int) -> Floats:
    """Sum the values of each of so many groups, of which some may be empty."""
    return np.bincount(group, values, groups).astype(np.float64, copy=False)
