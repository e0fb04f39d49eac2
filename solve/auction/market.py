"""The model: step offers against a demand curve, in any number of auctions."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from ..._core.checks import check_choice, check_number
from ..._core.display import Displayable
from ..._core.messages import Message
from ..._core.times.calendar import Calendar
from ...errors import ParameterError
from .best_responses import best_responses_table
from .book_bounds import attainable, book_bounds
from .caveats import caveats
from .clearing import bids_table, clear, clearing_table, offers_table
from .conditions import conditions_table
from .contracts import Contracts, checked_contracts, contracts_of_sellers
from .cost_table import check_cost_tables, costs_of_offers
from .costs import Costs
from .equilibria import equilibria_table, range_table
from .keyed_rows import OfferKeys
from .mitigation import mitigate
from .order_book import Book
from .pivotal import bounds_table, find_low_bids, find_pivotal, largest_of, pivotal_table
from .result import AuctionResult
from .screens import screens_table
from .units import PriceUnit, assumed_unit_warnings
from .validation import checked_firms, checked_tables, one_or_many

_LEADING = [
    "auction",
    "price",
    "cleared_mw",
    "price_set_by",
    "pivotal_bidder",
    "optimal_price",
    "pivotal_profit",
    "no_withholding_price",
]


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class AuctionMarket(Displayable):
    """Uniform-price procurement auctions (Schwenen 2011, chapter 3).

    Offers are accepted in price order until they meet the demand D(p) = a - d p, and all are paid
    one price. The pivotal bidder owns the offer that sets it. It has capacity k, and its rivals
    offer K below that price, K_j of it below their bid j::

        optimal price = min(max((a - K) / 2d, (a - K - k) / d), cap)          equation 3
        profit        = optimal price x min(k, D(optimal price) - K)
        bound of j    = the lowest x with x min(k, D(x) - K_j) >= profit      equation 4

    A bid above its bound is one that the pivotal bidder would gain by undercutting. The paper
    assumes no costs and no rival above the clearing price. The attainable profit and the book
    bounds are the same quantities for any offers and costs. The equilibria are those of Fabra,
    von der Fehr and Harbord (2006), with each bidder's offered capacity and zero costs.

    For a counterfactual, replace ``firms``, ``price_cap``, ``mitigation_mw`` or ``curves`` with
    ``dataclasses.replace`` and give both results to ``AuctionResult.compare``.

    Attributes:
        offers: ``auction, bidder, price, mw`` and optionally ``unit``, the generating unit, and
            ``cost``, the step's marginal cost. Without units, the bidder stands for the unit.
            Rows of one bidder at one price in one auction are one bid (the paper's b_j, k_j).
        curves: ``auction, intercept_mw, slope_mw, price_cap`` and optionally ``max_price``,
            ``committed_mw``, ``net_cone``, ``observed_price``, ``min_price``, ``requirement_mw``
            and ``locality``. Demand is D(p) = a - d p with a = ``intercept_mw`` - ``committed_mw``
            and d = ``slope_mw``. There is none above ``max_price``, and no limit to it at
            ``min_price``, the price of the enclosing locality.
        firms: Bidder to the firm that owns it: a dict, a Series, or a DataFrame ``bidder, firm``.
            A bidder that is not listed stands alone.
        price_cap: A cap in place of every curve's own. Offers above it come down to it.
        mitigation_mw: Applies New York's cap on pivotal suppliers to each bidder that offers this
            many MW or more, some of them needed to meet ``requirement_mw`` or, without one,
            demand. Its offers come down to the no-withholding price, or to their cost if higher.
        price_unit: A currency, a slash and ``kW-month``, ``kW-year``, ``MW-day``, ``MW-month``,
            ``MW-year`` or ``MWh``. By default ``$/kW-month``, or ``$/MWh`` where every label is
            a part of a day, such as ``2022-03-01 HE07``.
        auction_hours: Hours that one auction buys. By default what the labels show, or else
            the period of the price unit.
        date_order: ``dmy`` or ``mdy``, for labels such as ``01/02/2024 07:00`` that show neither.
        costs: Marginal costs in the unit of prices: ``unit`` or ``bidder``, and either ``cost``
            or ``heat_rate, fuel, variable_cost``, for heat rate x fuel price + variable cost.
            ``bidder`` may name a firm. An optional ``auction`` holds an auction, day, month or
            year. The most specific row serves an offer, in place of the offer's own ``cost``.
        covariates: The fuel prices: ``auction``, as in ``costs``, and a column for each ``fuel``.
        contracts: What bidders have sold forward: ``bidder``, and ``contract_mw`` or
            ``contract_share``, a share of its sales; optionally ``auction``, as in ``costs``.
            Best responses and markups allow for them.

    Raises:
        InputError: A table is incomplete, a number is out of range, an auction has offers but
            no curve or two curves, or an offer is above its curve's cap. ``solve`` raises it for
            a fuel without a price, and for costs or contracts that match no offer.

    Examples:
        >>> import pandas as pd
        >>> from peakload.solve import AuctionMarket
        >>> steps = {"bidder": ["A", "B", "M"], "price": [0, 3, 7.5], "mw": [300, 100, 500]}
        >>> offers = pd.DataFrame({"auction": "2020-07", **steps})
        >>> curve = {"auction": "2020-07", "intercept_mw": 1000, "slope_mw": 40, "price_cap": 12}
        >>> result = AuctionMarket(offers=offers, curves=pd.DataFrame([curve])).solve()
        >>> result.auctions[["price", "pivotal_bidder", "no_withholding_price"]]
           price pivotal_bidder  no_withholding_price
        0    7.5              M                   2.5
    """

    offers: pd.DataFrame
    curves: pd.DataFrame
    firms: Mapping[str, str] = field(default_factory=dict)
    price_cap: float | None = None
    mitigation_mw: float | None = None
    price_unit: str | None = None
    auction_hours: float | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    costs: pd.DataFrame | pd.Series | None = None
    covariates: pd.DataFrame | pd.Series | None = None
    contracts: pd.DataFrame | pd.Series | None = None
    _earlier_firms: tuple[Mapping[str, str], ...] = ()

    def __post_init__(self) -> None:
        offers, curves = checked_tables(self.offers, self.curves)
        object.__setattr__(self, "offers", offers)
        object.__setattr__(self, "curves", curves)
        object.__setattr__(self, "firms", checked_firms(self.firms))
        if self.price_cap is not None:
            check_number("price_cap", self.price_cap, above=0)
        if self.mitigation_mw is not None:
            check_number("mitigation_mw", self.mitigation_mw, at_least=0)
        if self.date_order is not None:
            check_choice("date_order", self.date_order, ("dmy", "mdy"))
        check_cost_tables(self.costs, self.covariates)
        if self.contracts is not None:
            checked_contracts(self.contracts)
        self._unit()

    def clear(self) -> pd.DataFrame:
        """Return only the prices, quantities and savings: the first part of ``solve``."""
        book, _, _ = self._book()
        return clearing_table(book, clear(book), self._unit().money)

    def solve(self) -> AuctionResult:
        """Clear every auction, and find its pivotal bidder, bounds, best responses, equilibria."""
        book, mitigation, cost_warnings = self._book()
        unit = self._unit()
        clearing = clear(book)
        costs = Costs.of(book)
        offers = offers_table(book, clearing)
        contracts, contract_warnings = self._contracts(book, offers)
        book = replace(book, contracts=contracts)

        pivotal = find_pivotal(book, clearing)
        low = find_low_bids(book, clearing, pivotal)
        price, profit = attainable(book, clearing, costs, pivotal, low)
        book_bound = book_bounds(book, costs, pivotal, low, price, profit)
        largest = largest_of(book, np.arange(len(book.auction)))
        responses = best_responses_table(book, clearing, costs, unit.money)
        screens = screens_table(book, clearing)
        equilibria = equilibria_table(book)
        further = {
            "largest_bidder": book.bidder.take(largest),
            "largest_best_price": responses["best_price"].to_numpy()[largest],
            "hhi": screens["hhi"].to_numpy()[largest],
            "attainable_price": price,
            "attainable_profit": profit,
        }
        auctions = pd.concat(
            [
                clearing_table(book, clearing, unit.money),
                pivotal_table(book, clearing, pivotal),
                conditions_table(book, clearing, pivotal, largest),
                pd.DataFrame(further),
                range_table(equilibria),
                mitigation,
            ],
            axis="columns",
        )
        has_costs = bool(costs.steps.price.any())
        calendar = self._calendar.only(book.curves["auction"])
        warnings = [
            *calendar.warnings,
            *assumed_unit_warnings(self.price_unit, self.auction_hours, self._calendar),
            *caveats(auctions, book.curves, calendar, has_costs),
            *self._left_out(book),
            *cost_warnings,
            *contract_warnings,
        ]
        return AuctionResult(
            auctions=auctions[[*_LEADING, *auctions.columns.drop(_LEADING)]],
            bounds=bounds_table(book, pivotal, low, book_bound),
            best_responses=responses,
            screens=screens,
            equilibria=equilibria,
            bids=bids_table(book, clearing),
            offers=offers,
            curves=book.curves,
            unit=unit,
            calendar=calendar,
            warnings=tuple(warnings),
            _has_costs=has_costs,
            _owners=self._owners,
            _contracts=contracts,
        )

    def merged(self, names: Iterable[str]) -> "AuctionMarket":
        """Return the market with these bidders or firms as one firm."""
        names = [str(name) for name in one_or_many(names)]
        owners = {each: self.firms.get(each, each) for each in self.offers["bidder"].unique()}
        for name in names:
            if name not in owners.values():
                close = get_close_matches(name, set(owners.values()), n=3, cutoff=0)
                raise ParameterError(
                    f"{name!r} cannot merge, since no bidder or firm has that name",
                    f"The nearest are {', '.join(map(repr, close))}",
                )
        if len(names) < 2:
            raise ParameterError("a merger needs two bidders or firms", "Name at least two")
        merging = {each: " + ".join(names) for each, firm in owners.items() if firm in names}
        return replace(self, firms={**self.firms, **merging}, _earlier_firms=self._owners)

    @cached_property
    def _calendar(self) -> Calendar:
        return Calendar.of(self.curves["auction"], self.date_order)

    def _unit(self) -> PriceUnit:
        return PriceUnit.settle(self.price_unit, self.auction_hours, self._calendar)

    @property
    def _owners(self) -> tuple[Mapping[str, str], ...]:
        """The firm maps under which costs and contracts may name a bidder, before any merger."""
        return tuple(firms for firms in (*self._earlier_firms, self.firms) if firms)

    def _book(self) -> tuple[Book, pd.DataFrame | None, list[Message]]:
        """Return the offers under this market's rules, what mitigation did, and unused costs."""
        curves = self.curves
        if self.price_cap is not None:
            curves = curves.assign(price_cap=float(self.price_cap))
        book = Book.collect(self.offers, curves, self.firms, self._calendar.labels)
        warnings = []
        if self.costs is not None:
            keys = OfferKeys(book.row_names, self._owners, self._calendar)
            cost, warnings = costs_of_offers(keys, book.row_cost, self.costs, self.covariates)
            book = replace(book, row_cost=cost)
        if self.mitigation_mw is None:
            return book, None, warnings
        book, mitigation = mitigate(book, self.mitigation_mw)
        return book, mitigation, warnings

    def _contracts(
        self, book: Book, offers: pd.DataFrame
    ) -> tuple[Contracts | None, list[Message]]:
        if self.contracts is None:
            return None, []
        keys = OfferKeys(book.row_names, self._owners, self._calendar)
        sold = offers["cleared_mw"].to_numpy()
        return contracts_of_sellers(keys, book.row_seller, sold, self.contracts)

    def _left_out(self, book: Book) -> list[Message]:
        rows = len(book.row_mw)
        no_cost = int(np.isnan(book.row_cost).sum())
        strangers = set(self.firms).difference(book.row_names["offered_by"].cat.categories)
        counts = [
            ("empty-offers", "Offers of 0 MW, left out", len(self.offers) - rows),
            (
                "curves-without-offers",
                "Demand curves with no offers, left out",
                len(self.curves) - len(book.curves),
            ),
            (
                "offers-without-cost",
                "Offers with no cost, taken as costless in profits and best responses",
                no_cost if no_cost < rows else 0,
            ),
            ("firms-unmatched", "Bidders in the firm map that made no offer", len(strangers)),
        ]
        return [Message(code, f"{what}: {count:,}.") for code, what, count in counts if count]


def capped(offers: pd.DataFrame, curves: pd.DataFrame) -> pd.DataFrame:
    """Lower each offer to its auction's cap."""
    caps = offers["auction"].map(curves.groupby("auction")["price_cap"].min())
    return offers.assign(price=offers["price"].clip(upper=caps))
