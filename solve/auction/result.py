"""Solved auctions, and the counterfactuals that follow from them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..._core.arrays import Bools
from ..._core.checks import check_number
from ..._core.display import Displayable
from ..._core.times.calendar import Calendar
from ...errors import InputError, ParameterError
from ..step_curves import ratio
from .caveats import rivals_overtake
from .contracts import Contracts
from .floors import floor_summary, floor_table
from .units import PriceUnit
from .validation import CENT, one_or_many

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_TABLES = ("auctions", "bounds", "best_responses", "screens", "equilibria", "bids", "curves")
_COMPARED = ["price", "optimal_price", "largest_best_price", "payment", "hhi"]
_COMPARED += ["lowest_equilibrium", "highest_equilibrium"]
_SWEEP = tuple(step / 20 for step in range(31))


def agrees(auctions: pd.DataFrame) -> pd.Series:
    """Say whether each computed price rounds to the published one."""
    return (auctions["price"] - auctions["observed_price"]).abs() <= CENT / 2


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class AuctionResult(Displayable):
    """What happened in each auction, and what each bidder could have done.

    ``AuctionMarket.solve`` returns it, and gives the formulas. Profits are price x MW, as in
    Schwenen (2011, chapter 3); ``unit.money`` turns them into currency. ``payment`` and
    ``savings`` are in currency already.

    Attributes:
        unit: The unit of prices, and the length of an auction.
        auctions: One row an auction: price, pivotal bidder, optimal price, savings, conditions.
        bounds: One row for each rival bid below the clearing price: kind, bound, violation,
            and the same for its book bound.
        best_responses: One row for each bidder and auction: profit, best price, best profit,
            and the ``price_rise`` and ``cost_to_load`` (in currency) where that price is higher.
            With contracts it ends with ``contract_mw``. They count as struck at the clearing
            price, so they leave ``profit`` as it is and change what another price would pay.
        screens: One row for each bidder and auction: share, residual supply index, HHI, Lerner.
        equilibria: One row for each pure equilibrium at zero cost. ``price_setter`` is empty for
            the one in which no bidder withholds.
        bids: Every bid, with the MW of it that cleared.
        offers: Every row of the offers that has MW: ``auction, bidder, unit, price, mw, cost,
            cleared_mw``, and ``offered_by``, the bidder's own name where ``bidder`` is its firm's.
            Names are categories.
        curves: The demand curves, row for row with ``auctions``.
        calendar: When each auction starts (``calendar.starts``), as far as its label says.
        warnings: What was left out or assumed, and whether the paper's model fails here.

    Examples:
        >>> from peakload.datasets import example_auction
        >>> from peakload.solve import AuctionMarket
        >>> result = AuctionMarket(**example_auction(months=12)).solve()
        >>> result.model_fits, result.bidders["bidder"][0]
        (True, 'Firm 01')
    """

    unit: PriceUnit
    auctions: pd.DataFrame
    bounds: pd.DataFrame
    best_responses: pd.DataFrame = field(repr=False)
    screens: pd.DataFrame = field(repr=False)
    equilibria: pd.DataFrame = field(repr=False)
    bids: pd.DataFrame = field(repr=False)
    offers: pd.DataFrame = field(repr=False)
    curves: pd.DataFrame = field(repr=False)
    calendar: Calendar = field(repr=False)
    warnings: tuple[str, ...] = ()
    _has_costs: bool = False
    _owners: tuple[Mapping[str, str], ...] = ()
    _contracts: Contracts | None = None

    @property
    def annual_savings(self) -> float:
        """Currency a year that buyers would save with no withholding, at the sample's mean."""
        return float(self.auctions["savings"].mean()) * self.unit.auctions_per_year

    @property
    def model_fits(self) -> bool:
        """Whether the paper's optimal price and bounds describe this market.

        They do not if costs are given, or if in most auctions that an offer cleared, rivals'
        offers stand between the clearing price and the optimal price. Then use ``on_book_bounds``.
        """
        return not (self._has_costs or rivals_overtake(self.auctions))

    @property
    def zero_costs_credible(self) -> bool:
        """Whether the offers are of capacity and give no costs, as ``equilibria`` assumes."""
        return self.unit.per != "MWh" and not self._has_costs

    @property
    def price_fit(self) -> pd.DataFrame:
        """How well the computed prices fit the published ones, in one row.

        An error is the computed price less the published one. ``agreeing`` counts the prices that
        agree to half a cent. ``correlation`` is empty if either price never varies.
        """
        published = self.auctions.dropna(subset="observed_price")
        price = published["price"]
        observed = published["observed_price"]
        varies = min(price.round(9).nunique(), observed.nunique()) > 1
        fit = {
            "auctions": len(published),
            "agreeing": agrees(published).sum(),
            "mean_price": price.mean(),
            "mean_observed_price": observed.mean(),
            "mean_error": (price - observed).mean(),
            "mean_absolute_error": (price - observed).abs().mean(),
            "correlation": price.corr(observed) if varies else float("nan"),
        }
        return pd.DataFrame([fit])

    @property
    def bidders(self) -> pd.DataFrame:
        """Each bidder's screens and profits over all auctions, largest bidder first.

        ``forgone`` is what its best responses would have earned beyond its ``profit``. Both are
        in currency.
        """
        screens = self.screens.groupby("bidder").agg(
            auctions=("share", "size"),
            mean_share=("share", "mean"),
            lowest_supply_index=("residual_supply_index", "min"),
            pivotal=("pivotal", "sum"),
            mean_lerner=("lerner", "mean"),
        )
        earned = self.best_responses.groupby("bidder")[["profit", "best_profit"]].sum()
        profit = earned["profit"]
        best = earned["best_profit"]
        set_price = self.auctions["pivotal_bidder"].value_counts()
        table = screens.assign(
            set_price=set_price.reindex(screens.index, fill_value=0),
            profit=profit * self.unit.money,
            forgone=(best - profit) * self.unit.money,
            share_of_best=profit / best.where(best > 0),
        )
        size = (table["mean_share"] * table["auctions"]).sort_values(ascending=False, kind="stable")
        return table.loc[size.index].reset_index()

    def on_book_bounds(self) -> "AuctionResult":
        """Return the result with the book's versions in the paper's columns, for any estimator.

        The attainable price and profit become ``optimal_price`` and ``pivotal_profit``, and the
        book bounds become ``bound``, ``violated`` and ``bid_to_bound``.
        """
        auctions = self.auctions
        bounds = self.bounds
        return replace(
            self,
            auctions=auctions.assign(
                optimal_price=auctions["attainable_price"],
                pivotal_profit=auctions["attainable_profit"],
            ),
            bounds=bounds.assign(
                bound=bounds["book_bound"],
                violated=bounds["book_violated"],
                bid_to_bound=ratio(bounds["price"].to_numpy(), bounds["book_bound"].to_numpy()),
            ),
        )

    def floors(self, floor_shares: Iterable[float] = (0.5, 0.75)) -> pd.DataFrame:
        """Return the price in each auction with a floor at each share of net CONE.

        The pivotal bidder undercuts to the floor where that pays more than its optimal price.
        For ``price`` it is then served first, as in the paper. For ``price_pro_rata`` it shares
        demand with all its rivals at the floor. A floor above the whole demand curve buys nothing
        and has no price. Auctions without ``net_cone`` are left out.
        """
        shares = one_or_many(floor_shares)
        if not shares:
            raise ParameterError("there is no floor share", "Give at least one, such as 0.75")
        for share in shares:
            check_number("floor_share", share, at_least=0)
        tables = [floor_table(self.auctions, self.curves, share) for share in shares]
        return pd.concat(tables, ignore_index=True)

    def floor_sweep(self, floor_shares: Iterable[float] = _SWEEP) -> pd.DataFrame:
        """Return how often and how far each floor moves the price; by default 0 to 1.5 x CONE."""
        if self.curves["net_cone"].isna().all():
            raise InputError("the curves have no net_cone", "Add it, in the offers' price unit")
        by_share = self.floors(floor_shares).groupby("floor_share")
        return pd.DataFrame({"floor_share": key, **floor_summary(rows)} for key, rows in by_share)

    def compare(self, counterfactual: "AuctionResult") -> pd.DataFrame:
        """Return each auction's outcome beside its outcome under other rules or owners.

        ``price`` and ``payment`` hold the offers as they were. ``optimal_price`` lets the pivotal
        bidder choose again, and ``largest_best_price`` the largest. ``lowest_equilibrium`` and
        ``highest_equilibrium`` let every bidder choose again, at zero cost. The highest is the
        one in which the largest bidder sets the price, if it gains by doing so.
        """
        check_solved(counterfactual, "counterfactual", may_be_empty=True)
        before = self.auctions[["auction", *_COMPARED]]
        after = counterfactual.auctions[["auction", *_COMPARED]]
        both = before.merge(after, on="auction", suffixes=("", "_counterfactual"))
        pairs = [name + suffix for name in _COMPARED for suffix in ("", "_counterfactual")]
        return both[["auction", *pairs]]

    def plot(self, auction: str | None = None) -> "Figure":
        """Return a matplotlib figure of one auction's offers, coloured by firm, and its demand.

        ``auction`` is a label. By default it is the auction with the highest price.
        """
        from ...reports.auction.offer_curve import offer_curve_figure
        from ...reports.writer.drawing import drawn

        return drawn(offer_curve_figure(self, auction))

    def split(self, since: str) -> tuple["AuctionResult", "AuctionResult"]:
        """Return the auctions before a label, and those from it on.

        ``since`` is a label, or a date in any spelling, such as a year or a day.
        """
        labels = self.auctions["auction"]
        new = is_since(self, since)
        return self.only(labels[~new]), self.only(labels[new])

    def only(self, labels: Iterable[str]) -> "AuctionResult":
        """Return the result for these auctions alone."""
        labels = [str(label) for label in one_or_many(labels)]
        tables = {name: getattr(self, name) for name in _TABLES}
        kept = {
            name: table[table["auction"].isin(labels)].reset_index(drop=True)
            for name, table in tables.items()
        }
        offers = self.offers[self.offers["auction"].isin(labels)].reset_index(drop=True)
        for name in offers.select_dtypes("category"):
            offers[name] = offers[name].cat.remove_unused_categories()
        contracts = self._contracts
        if contracts is not None:
            contracts = contracts.take(np.flatnonzero(self.screens["auction"].isin(labels)))
        calendar = self.calendar.only(labels)
        return replace(self, calendar=calendar, offers=offers, _contracts=contracts, **kept)


def is_since(result: AuctionResult, since: str) -> Bools:
    """Say which auctions start at or after a label or a date. Some must, and some must not."""
    since = str(since)
    new = result.calendar.since(since).to_numpy()
    if not new.any() or new.all():
        labels = result.auctions["auction"]
        raise ParameterError(
            f"since {since!r} " + ("leaves no earlier auction" if new.any() else "is no auction"),
            f"Name one after {labels.iloc[0]!r}, up to {labels.iloc[-1]!r}",
        )
    return new


def check_solved(result: object, name: str = "result", *, may_be_empty: bool = False) -> None:
    """Refuse anything but solved auctions."""
    if not isinstance(result, AuctionResult):
        raise ParameterError(
            f"{name} is a {type(result).__name__}, not an AuctionResult",
            "Give what AuctionMarket(offers=..., curves=...).solve() returns",
        )
    if result.auctions.empty and not may_be_empty:
        raise ParameterError(f"{name} has no auctions", "Give `only` labels that it has")
