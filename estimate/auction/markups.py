"""Markups, each bidder's incentive to raise the price, as ranges over what cannot be seen."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ..._core.arrays import Bools, Floats
from ..._core.bootstrap import check_draws
from ..._core.display import Displayable
from ..._core.messages import Message
from ...solve.auction import AuctionResult
from ...solve.auction.clearing import clear
from ...solve.auction.markups import (
    BANDWIDTH,
    Case,
    benchmark_prices,
    cases_around,
    markups_table,
)
from ...solve.auction.result import check_solved
from ...solve.auction.units import PriceUnit
from .best_response_regression import fit_best_responses
from .blocks import Block
from .contract_cover import cover_table
from .markup_sample import books_of

LARGEST = 5
"""The bidders that sold most: their markups are pooled in ``cases`` and in the regression."""

DEAR = 0.9
"""The quantile of prices from which an auction counts as dear."""


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Markups(Displayable):
    """Who could have gained by raising the price, in six cases. See ``estimate_markups``.

    A markup is an incentive, and mostly follows a bidder's size. It does not show that the bidder
    acted on it: for that, see ``estimate_withholding``.

    Prices, markups and costs are in ``unit``, and payments and savings in its currency.

    Attributes:
        unit: The unit of prices.
        cases: One row for each ``bandwidth`` and kind of ``contracts``, the given one first: the
            ``median_markup`` of the five largest sellers, the share of their implied costs that
            are below zero, the count of ``blank`` markups, the mean price without markups from
            ``benchmark_low`` to ``benchmark_high``, and the fall in payments at it (``savings``).
            Those hold only if every offer contains its whole markup, so they are no estimate of
            what buyers overpaid.
        bidders: One row for each bidder, largest seller first, with the lowest and the highest of
            its median markups over the cases. ``near_zero_low`` and ``near_zero_high`` are the same
            over the three cases in which offers near zero are contracted, and ``dear_markup_low``
            and ``dear_markup_high`` in the 10% of auctions with the highest prices.
            ``cases_highest`` counts the cases in which its median is the highest among the five
            largest sellers.
        regression: For each bandwidth, the ``slope`` of the highest accepted offer on the markup:
            ``real``, ``placebo`` and their ``difference``. Empty unless auctions are parts of days.
            It describes the offers, and gives no verdict on conduct.
        cover: With costs, one row for each bidder that left MW with a cost unsold in some
            ``auctions``: the contracts at which its offers would be its most profitable ones.
            ``cover_mw`` is their median in MW, and ``cover`` as a share of its sales, with the
            quartiles ``cover_low`` and ``cover_high``. ``dear_cover`` is that median in the 10% of
            auctions with the highest prices. Offers at cost give 1. Below 0, the bidder left more
            unsold than would pay even with no contracts.
        markups: One row for each bidder and auction in which it sold: ``residual_slope`` (MW for
            each unit of price), ``markup`` and ``implied_cost`` in the given case, and the range of
            the markup over all six. Unless the bidder is ``marginal``, it sold all that it offered,
            and its cost is at most the implied one.
        benchmark: One row an auction: its price, and the range of its price without markups over
            all cases and over those in which offers near zero are contracted.
        warnings: What was left blank, and why.
    """

    unit: PriceUnit
    cases: pd.DataFrame
    bidders: pd.DataFrame
    regression: pd.DataFrame
    cover: pd.DataFrame
    markups: pd.DataFrame = field(repr=False)
    benchmark: pd.DataFrame = field(repr=False)
    warnings: tuple[str, ...] = ()


def estimate_markups(
    result: AuctionResult,
    *,
    bandwidth: float = BANDWIDTH,
    contract_share: float = 0.0,
    block: Block | None = None,
    draws: int = 499,
    seed: int = 0,
) -> Markups:
    """Find each bidder's incentive to raise the price (Wolak 2003; Hortaçsu and Puller 2008).

    A bidder that sells q MW at the price p, with contracts for a share c of it, earns most where

        markup = (1 - c) q / s          implied cost = p - markup
        s = d + sum over rivals' steps of mw x normal density((p - step's price) / h) / h

    s is minus the slope of its residual demand, and d that of demand. Where d is zero and no rival
    offers within 2h of p, s is noise and the markup is left blank. The benchmark is the price if
    every offer were lowered by its own markup. Bidders that offer at cost have markups and a
    benchmark too, so neither shows that anyone raised the price: ``estimate_withholding`` does.

    The answer depends on h and on contracts. So everything is found in six cases: half, once and
    twice the bandwidth, each with the given contracts and with all that a bidder offers near zero
    (up to 1% of the median absolute price) taken as contracted. The given contracts are those of
    ``AuctionMarket(contracts=)``, and ``contract_share`` for any bidder that has none there. A
    bidder with more contracts than sales has a negative markup.

    Args:
        result: Solved auctions.
        bandwidth: h as a share of the median absolute clearing price, from 0.001 to 1.
        contract_share: c, from 0 to 1.
        block: The stretch of time by which the regression's errors are clustered, as in
            ``fit_bids``.
        draws: Draws of the regression's wild cluster bootstrap.
        seed: Their seed.

    Returns:
        The markups, their ranges by bidder, the benchmark, the best-response regression and, if
        the market has costs, the contract cover that would make each bidder's offers optimal.

    Examples:
        A sells 100 MW against demand that falls by 20 MW a dollar, so it wants a markup of 5.

        >>> import pandas as pd
        >>> from peakload.estimate import estimate_markups
        >>> from peakload.solve import AuctionMarket
        >>> offers = pd.DataFrame({"auction": [1], "bidder": "A", "price": 8, "mw": 150})
        >>> curves = pd.DataFrame(
        ...     {"auction": [1], "intercept_mw": 260, "slope_mw": 20, "price_cap": 12}
        ... )
        >>> found = estimate_markups(AuctionMarket(offers=offers, curves=curves).solve())
        >>> found.markups[["price", "cleared_mw", "markup", "implied_cost"]]
           price  cleared_mw  markup  implied_cost
        0    8.0       100.0     5.0           3.0
    """
    check_solved(result)
    check_draws(draws, seed)
    cases = cases_around(result.auctions["price"], bandwidth, contract_share)
    table, markups, low, high = _in_batches(result, cases)
    seller = table.index.to_numpy()
    table = table.reset_index(drop=True)

    dear = table["price"] >= result.auctions["price"].quantile(DEAR)
    near_zero = np.array([case.contract_share is None for case in cases])
    bidders = _by_bidder(table, markups, dear, near_zero)
    largest = bidders["bidder"].head(LARGEST).tolist()
    of_largest = table["bidder"].isin(largest).to_numpy()
    by_case = pd.concat(
        [
            _markups_by_case(result, cases, markups, table["price"].to_numpy(), of_largest),
            _benchmark_by_case(result, low, high),
        ],
        axis="columns",
    )
    regression, notes = fit_best_responses(
        result,
        table,
        markups[:, ~near_zero],
        [case for case in cases if case.contract_share is not None],
        largest,
        block=block,
        draws=draws,
        seed=seed,
    )
    ranges = {"markup_low": np.fmin.reduce(markups, 1), "markup_high": np.fmax.reduce(markups, 1)}
    return Markups(
        unit=result.unit,
        cases=by_case,
        bidders=bidders,
        regression=regression,
        cover=cover_table(result, table, seller, dear, bidders["bidder"]),
        markups=table.assign(**ranges),
        benchmark=result.auctions[["auction", "price"]].assign(
            benchmark_low=low.min(axis=1),
            benchmark_high=high.max(axis=1),
            near_zero_low=low[:, near_zero].min(axis=1),
            near_zero_high=high[:, near_zero].max(axis=1),
        ),
        warnings=(*notes, *_blanks(table, cases[0], result.unit)),
    )


def _in_batches(
    result: AuctionResult, cases: Sequence[Case]
) -> tuple[pd.DataFrame, Floats, Floats, Floats]:
    """Return the table, indexed by seller, and each case's markups, low and high benchmarks."""
    batches = []
    earlier_sellers = 0
    for book in books_of(result):
        clearing = clear(book)
        table, markups = markups_table(book, clearing, cases)
        table.index += earlier_sellers
        earlier_sellers += len(book.auction)
        batches.append((table, markups, *benchmark_prices(book, clearing.price, cases)))
    tables, markups, low, high = zip(*batches, strict=True)
    return pd.concat(tables), np.concatenate(markups), np.concatenate(low), np.concatenate(high)


def _by_bidder(
    table: pd.DataFrame, markups: Floats, dear: pd.Series, near_zero: Bools
) -> pd.DataFrame:
    bidder = table["bidder"].astype("category")
    sales = table["cleared_mw"].groupby(bidder, observed=True)
    order = sales.sum().round(6).sort_values(ascending=False, kind="stable").index
    medians = pd.DataFrame(markups).groupby(bidder, observed=True).median().loc[order]
    when_dear = pd.DataFrame(markups)[dear].groupby(bidder[dear], observed=True).median()
    largest = medians.head(LARGEST)
    leads = largest.eq(largest.max()) & (largest > 0)
    bidders = {
        "auctions": sales.size(),
        "share_of_sales": sales.sum() / table["cleared_mw"].sum(),
        "markup": medians[0],
        "markup_low": medians.min(axis="columns"),
        "markup_high": medians.max(axis="columns"),
        "near_zero_low": medians.loc[:, near_zero].min(axis="columns"),
        "near_zero_high": medians.loc[:, near_zero].max(axis="columns"),
        "cases_highest": leads.sum(axis="columns").astype("Int64"),
        "dear_markup_low": when_dear.min(axis="columns"),
        "dear_markup_high": when_dear.max(axis="columns"),
        "share_marginal": table["marginal"].groupby(bidder, observed=True).mean(),
        "blank": table["markup"].isna().groupby(bidder, observed=True).sum(),
    }
    return pd.DataFrame(bidders).loc[order].reset_index().astype({"bidder": "str"})


def _markups_by_case(
    result: AuctionResult, cases: Sequence[Case], markups: Floats, price: Floats, of_largest: Bools
) -> pd.DataFrame:
    largest = pd.DataFrame(markups[of_largest])
    return pd.DataFrame(
        {
            "bandwidth": [case.bandwidth for case in cases],
            "width": [case.width for case in cases],
            "contracts": [_contracts(result, case) for case in cases],
            "median_markup": largest.median(),
            "share_negative_cost": largest.gt(price[of_largest], axis="index").sum()
            / largest.count(),
            "blank": np.isnan(markups).sum(axis=0),
        }
    )


def _contracts(result: AuctionResult, case: Case) -> str:
    if case.contract_share is None:
        return "offers near zero"
    if result._contracts is not None:
        return "as given"
    return f"{100 * case.contract_share:g}% of sales" if case.contract_share else "none"


def _benchmark_by_case(result: AuctionResult, low: Floats, high: Floats) -> pd.DataFrame:
    """Savings are the fall in price on the MW that were bought, so they are never negative."""
    price = result.auctions[["price"]].to_numpy()
    bought = result.unit.money * (result.auctions["cleared_mw"] + result.curves["committed_mw"])
    return pd.DataFrame(
        {
            "benchmark_low": low.mean(axis=0),
            "benchmark_high": high.mean(axis=0),
            "savings_low": bought.to_numpy() @ (price - high),
            "savings_high": bought.to_numpy() @ (price - low),
        }
    )


def _blanks(table: pd.DataFrame, case: Case, unit: PriceUnit) -> list[Message]:
    blank = int(table["markup"].isna().sum())
    if case.width == 0:
        text = (
            f"All {blank:,} markups are blank. Offers are smoothed over a share of the median "
            "absolute clearing price, and that price is zero."
        )
        return [Message("markups-all-blank", text)]
    if blank:
        text = (
            f"Markups left blank: {blank:,} of {len(table):,}. Demand is inelastic and no rival "
            f"offered within {2 * case.width:,.3g} {unit} of the price, so the slope of residual "
            "demand is unknown. The incentive to raise the price may be largest there."
        )
        return [Message("markups-blank", text)]
    return []
