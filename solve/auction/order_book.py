"""The offers and demand curves of every auction, as the arrays that the solvers work on."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..._core.arrays import Bools, Floats, Ints
from ..step_curves import StepCurves
from .validation import MW_TOLERANCE


@dataclass(frozen=True, eq=False)
class Book:
    """Auctions count from 0 in order of time. A seller is one bidder in one auction.

    Attributes:
        curves: The curve of each auction that has offers.
        intercept: Demand at a price of zero, less committed capacity (the paper's a), MW.
        slope: MW of demand lost for each unit of price (d).
        cap: The highest price at which an offer can sell: the price cap, or a lower flat top.
        min_price: The enclosing locality's price, at which demand is unlimited; NaN if none.
        supply: Each auction's supply curve. It has a step at the cap, of 0 MW if need be.
        bids: Each seller's supply curve.
        auction: Each seller's auction.
        bidder: Each seller's name.
        mitigated: Whether mitigation holds each seller's offers down.
        row_mw: The size of each offer row, in the order of ``bids.step_of_row``.
        row_cost: The marginal cost of each offer row; NaN where none is given.
    """

    curves: pd.DataFrame
    intercept: Floats
    slope: Floats
    cap: Floats
    min_price: Floats
    supply: StepCurves
    bids: StepCurves
    auction: Ints
    bidder: pd.Index
    mitigated: Bools
    row_mw: Floats
    row_cost: Floats

    @classmethod
    def collect(
        cls, offers: pd.DataFrame, curves: pd.DataFrame, firms: Mapping[str, str], order: pd.Index
    ) -> "Book":
        """Arrange checked tables, with the auctions in this order of their labels.

        Offers of 0 MW go, and offers above the cap come down to it.
        """
        offers = offers[offers["mw"] > MW_TOLERANCE]
        code, labels = pd.factorize(offers["auction"])
        ordered = order[order.isin(labels)]
        auction = ordered.get_indexer(labels)[code]
        curves = curves.set_index("auction").loc[ordered].reset_index()

        code, names = pd.factorize(offers["bidder"])
        owners = pd.Index([firms.get(name, name) for name in names], dtype="str")
        owner, names = pd.factorize(owners, sort=True)
        sellers, seller = np.unique(auction * len(names) + owner[code], return_inverse=True)

        mw = offers["mw"].to_numpy()
        price = np.minimum(offers["price"].to_numpy(), curves["price_cap"].to_numpy()[auction])
        cap = curves[["price_cap", "max_price"]].min(axis="columns").to_numpy()
        return cls(
            curves=curves,
            intercept=(curves["intercept_mw"] - curves["committed_mw"]).to_numpy(),
            slope=curves["slope_mw"].to_numpy(),
            cap=cap,
            min_price=curves["min_price"].to_numpy(),
            supply=supply_curves(auction, price, mw, cap),
            bids=StepCurves.stack(seller, price, mw),
            auction=sellers // len(names),
            bidder=pd.Index(names).take(sellers % len(names)),
            mitigated=np.zeros(len(sellers), dtype=np.bool_),
            row_mw=mw,
            row_cost=offers["cost"].to_numpy(),
        )

    def with_prices(self, price: Floats) -> "Book":
        """Return the book with another price for each offer row."""
        seller = self.bids.group[self.bids.step_of_row]
        return replace(
            self,
            supply=supply_curves(self.auction[seller], price, self.row_mw, self.cap),
            bids=StepCurves.stack(seller, price, self.row_mw),
        )

    @property
    def committed(self) -> Floats:
        """The MW bought before each auction."""
        return self.curves["committed_mw"].to_numpy()

    @property
    def every_auction(self) -> Ints:
        """The auctions' numbers."""
        return np.arange(len(self.cap))

    @property
    def cap_step(self) -> Ints:
        """Each auction's step of ``supply`` at its cap."""
        return self.supply.find(self.supply.price, self.every_auction, self.cap)

    def labels(self, auction: Ints) -> pd.Index:
        """Return the labels of these auctions."""
        return pd.Index(self.curves["auction"]).take(auction)

    def demand(self, price: Floats) -> Floats:
        """Return D(p) at one price for each auction, in MW."""
        return np.maximum(self.intercept - self.slope * price, 0.0)


def supply_curves(auction: Ints, price: Floats, mw: Floats, cap: Floats) -> StepCurves:
    """Stack offer rows into each auction's supply curve, with a step at its cap."""
    return StepCurves.stack(
        np.append(auction, np.arange(len(cap))),
        np.append(price, cap),
        np.append(mw, np.zeros(len(cap))),
    )
