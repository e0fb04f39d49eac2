"""The offers and demand curves of every auction, as the arrays that the solvers work on."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ..._core.arrays import Bools, Floats, Ints
from ..step_curves import StepCurves
from .contracts import Contracts
from .keyed_rows import renamed
from .validation import MW_TOLERANCE


@dataclass(frozen=True, eq=False)
class SupplyAndDemand:
    """All that a price depends on. Auctions count from 0 in order of time.

    Attributes:
        curves: The curve of each auction that has offers.
        intercept: Demand at a price of zero, less committed capacity (the paper's a), MW.
        slope: MW of demand lost for each unit of price (d).
        cap: The highest price at which an offer can sell: the price cap, or a lower flat top.
        min_price: The enclosing locality's price, at which demand is unlimited; NaN if none.
        supply: Each auction's supply curve. It has a step at the cap, of 0 MW if need be.
    """

    curves: pd.DataFrame
    intercept: Floats
    slope: Floats
    cap: Floats
    min_price: Floats
    supply: StepCurves

    @staticmethod
    def of(curves: pd.DataFrame, auction: Ints, price: Floats, mw: Floats) -> "SupplyAndDemand":
        """Stack offer rows against curves. ``auction`` is each offer's row of ``curves``."""
        cap = np.fmin(curves["price_cap"].to_numpy(), curves["max_price"].to_numpy())
        return SupplyAndDemand(
            curves=curves,
            intercept=(curves["intercept_mw"] - curves["committed_mw"]).to_numpy(),
            slope=curves["slope_mw"].to_numpy(),
            cap=cap,
            min_price=curves["min_price"].to_numpy(),
            supply=supply_curves(auction, price, mw, cap),
        )

    @property
    def committed(self) -> Floats:
        """The MW bought before each auction."""
        return self.curves["committed_mw"].to_numpy()

    @property
    def max_price(self) -> Floats:
        """The flat top of each demand curve; NaN if it has none."""
        return self.curves["max_price"].to_numpy()

    @property
    def every_auction(self) -> Ints:
        """The auctions' numbers."""
        return np.arange(len(self.cap))

    @property
    def cap_step(self) -> Ints:
        """Each auction's step of ``supply`` at its cap."""
        return self.supply.find(self.supply.price, self.every_auction, self.cap)

    @cached_property
    def reach(self) -> Floats:
        """For each step of ``supply``, the intercept of the demand that just uses it up."""
        return self.supply.end + self.slope[self.supply.group] * self.supply.price

    def labels(self, auction: Ints) -> pd.Index:
        """Return the labels of these auctions."""
        return pd.Index(self.curves["auction"]).take(auction)

    def demand(self, price: Floats) -> Floats:
        """Return D(p) at one price for each auction, in MW."""
        return np.maximum(self.intercept - self.slope * price, 0.0)


@dataclass(frozen=True, eq=False)
class Book(SupplyAndDemand):
    """Supply and demand, and who made each offer. A seller is one bidder in one auction.

    Attributes:
        bids: Each seller's supply curve.
        auction: Each seller's auction.
        bidder: Each seller's name.
        mitigated: Whether mitigation holds each seller's offers down.
        row_names: The ``auction``, ``bidder``, ``unit`` and ``offered_by`` of each offer row, as
            categories, in the order of ``bids.step_of_row``.
        row_mw: The size of each offer row.
        row_cost: The marginal cost of each offer row; NaN where none is given.
        contracts: What each seller has sold forward, if the user has said.
    """

    bids: StepCurves
    auction: Ints
    bidder: pd.Index
    mitigated: Bools
    row_names: pd.DataFrame
    row_mw: Floats
    row_cost: Floats
    contracts: Contracts | None = None

    @classmethod
    def collect(
        cls, offers: pd.DataFrame, curves: pd.DataFrame, firms: Mapping[str, str], order: pd.Index
    ) -> "Book":
        """Arrange checked tables, with the auctions in this order of their labels.

        Offers of 0 MW go, and offers above the cap come down to it.
        """
        has_mw = offers["mw"] > MW_TOLERANCE
        if not has_mw.all():
            offers = offers[has_mw]
        row_names = _names_as_categories(offers, firms, order)
        labels = row_names["auction"].cat.categories
        curves = curves.set_index("auction").loc[labels].reset_index(names="auction")

        auction = codes(row_names["auction"])
        names = row_names["bidder"].cat.categories
        seller_key = auction * len(names) + codes(row_names["bidder"])
        sellers, seller = np.unique(seller_key, return_inverse=True)
        mw = offers["mw"].to_numpy()
        price = np.minimum(offers["price"].to_numpy(), curves["price_cap"].to_numpy()[auction])
        return cls(
            **vars(SupplyAndDemand.of(curves, auction, price, mw)),
            bids=StepCurves.stack(seller, price, mw),
            auction=sellers // len(names),
            bidder=names.take(sellers % len(names)),
            mitigated=np.zeros(len(sellers), dtype=np.bool_),
            row_names=row_names,
            row_mw=mw,
            row_cost=offers["cost"].to_numpy(),
        )

    @property
    def row_seller(self) -> Ints:
        """The seller of each offer row."""
        return self.bids.group[self.bids.step_of_row]

    def with_prices(self, price: Floats) -> "Book":
        """Return the book with another price for each offer row."""
        seller = self.row_seller
        return replace(
            self,
            supply=supply_curves(self.auction[seller], price, self.row_mw, self.cap),
            bids=StepCurves.stack(seller, price, self.row_mw),
        )


def supply_curves(auction: Ints, price: Floats, mw: Floats, cap: Floats) -> StepCurves:
    """Stack offer rows into each auction's supply curve, with a step at its cap."""
    return StepCurves.stack(
        np.append(auction, np.arange(len(cap))),
        np.append(price, cap),
        np.append(mw, np.zeros(len(cap))),
    )


def codes(categories: pd.Series) -> Ints:
    """Return the number of each row's category."""
    return categories.cat.codes.to_numpy().astype(np.intp)


def _names_as_categories(
    offers: pd.DataFrame, firms: Mapping[str, str], order: pd.Index
) -> pd.DataFrame:
    code, labels = pd.factorize(offers["auction"])
    ordered = order[order.isin(labels)].rename(None)
    auction = pd.Categorical.from_codes(ordered.get_indexer(labels)[code], ordered, validate=False)
    offered_by = _sorted_categories(offers["bidder"])
    names = {
        "auction": auction,
        "bidder": renamed(offered_by, firms),
        "unit": _sorted_categories(offers["unit"]) if "unit" in offers else offered_by,
        "offered_by": offered_by,
    }
    return pd.DataFrame(names, copy=False)


def _sorted_categories(names: pd.Series) -> pd.Series:
    code, distinct = pd.factorize(names, sort=True)
    return pd.Series(pd.Categorical.from_codes(code, distinct, validate=False))
