"""Everything that the auction report computes, computed once."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

import pandas as pd

from ..._core.progress import track
from ...errors import ParameterError
from ...estimate.auction import AuctionIntervals, bootstrap_auctions
from ...estimate.auction.bid_regressions import check_formula_options
from ...estimate.auction.blocks import Block, Cluster
from ...estimate.auction.markups import Markups, estimate_markups
from ...estimate.auction.structure import auction_statistics
from ...estimate.auction.withholding import Withholding, estimate_withholding
from ...estimate.auction.withholding.estimate import check_threshold
from ...solve.auction import AuctionMarket, AuctionResult
from ...solve.auction.conditions import count_conditions
from . import counterfactuals
from .bid_analysis import BidAnalysis, PeriodAnalysis, analyse_bids, analyse_periods
from .counterfactuals import Mitigation, Scenario
from .offer_curve import check_label

MOST_SHOWN = 20


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The arguments of ``auction_report`` that say what to compute and show."""

    threshold: float
    since: str | None
    show: Sequence[str]
    floor_shares: Sequence[float]
    merge: list[str]
    price_cap: float | None
    mitigate: bool
    mitigation_mw: float | None
    bandwidth: float
    contract_share: float
    formulas: Sequence[str]
    subset: str | None
    weights: str | None
    cluster: Cluster | None
    labels: Mapping[str, str] | None
    block: Block | None
    log_shift: float
    draws: int
    seed: int

    def __post_init__(self) -> None:
        check_threshold(self.threshold)
        check_formula_options(self.formulas, self.subset, self.weights, self.cluster)
        if len(self.show) > MOST_SHOWN:
            cause = f"show names {len(self.show)} auctions"
            raise ParameterError(cause, f"Name at most {MOST_SHOWN}")

    @property
    def smoothing(self) -> dict[str, Any]:
        """The arguments that define a markup."""
        return {"bandwidth": self.bandwidth, "contract_share": self.contract_share}

    @property
    def resampling(self) -> dict[str, Any]:
        """The arguments that every bootstrap takes."""
        return {"block": self.block, "draws": self.draws, "seed": self.seed}


@dataclass(frozen=True, eq=False)
class Bounds:
    """How often low bids are above their bounds.

    Attributes:
        fitting: The result with the version of the bounds that describes the market.
        conditions: How often each of the paper's conditions holds.
        intervals: The rates for the paper's bounds, and the savings with all capacity sold.
        book_intervals: The rates for the book bounds.
    """

    fitting: AuctionResult
    conditions: pd.DataFrame
    intervals: AuctionIntervals
    book_intervals: AuctionIntervals


@dataclass(frozen=True, eq=False)
class Floors:
    """Prices under the chosen floors, their summary, and the sweep. The last two need net CONE."""

    prices: pd.DataFrame
    chosen: pd.DataFrame | None = None
    sweep: pd.DataFrame | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Solutions:
    """The market solved as it is, and under each scenario. Nothing later needs the market."""

    result: AuctionResult
    unit_is_stated: bool
    mitigation: Mitigation | None
    scenarios: list[Scenario]


@dataclass(frozen=True, kw_only=True, eq=False)
class Analysis(Solutions):
    """The solutions, and what the estimators found in the market as it is."""

    floors: Floors
    withholding: Withholding
    bids: BidAnalysis
    periods: PeriodAnalysis | None
    markups: Markups
    bounds: Bounds
    bidders: pd.DataFrame
    statistics: pd.DataFrame


def solve(
    market: AuctionMarket, other_market: AuctionMarket | None, settings: Settings
) -> Solutions:
    """Solve the market and its counterfactuals. ``other_market`` has the other demand curves."""
    result = market.solve()
    for label in settings.show:
        check_label(result, "show", label)
    mitigation = None
    if settings.mitigate or settings.mitigation_mw is not None:
        mitigation = counterfactuals.mitigation(market, result, settings.mitigation_mw)
    return Solutions(
        result=result,
        unit_is_stated=market.price_unit is not None,
        mitigation=mitigation,
        scenarios=_scenarios(market, other_market, settings, result, mitigation),
    )


def analyse(solutions: Solutions, covariates: pd.DataFrame | None, settings: Settings) -> Analysis:
    """Run every estimator on the solved auctions."""
    steps = _steps(solutions.result, covariates, settings)
    total = len(fields(Analysis)) - len(fields(Solutions))
    return Analysis(**vars(solutions), **dict(track(steps, "Analysing", total)))


def _steps(
    result: AuctionResult, covariates: pd.DataFrame | None, settings: Settings
) -> Iterator[tuple[str, Any]]:
    """Yield the fields of ``Analysis`` one at a time, so that progress can be shown.

    The steps that may refuse an argument come first.
    """
    yield "floors", _floors(result, settings.floor_shares)
    withholding = estimate_withholding(result, threshold=settings.threshold, since=settings.since)
    yield "withholding", withholding
    bids = analyse_bids(
        result,
        formulas=settings.formulas,
        covariates=covariates,
        subset=settings.subset,
        weights=settings.weights,
        cluster=settings.cluster,
        withholding=withholding,
        log_shift=settings.log_shift,
        **settings.smoothing,
        **settings.resampling,
    )
    yield "bids", bids
    yield "periods", _periods(result, settings)
    yield "markups", estimate_markups(result, **settings.smoothing, **settings.resampling)
    yield "bounds", _bounds(result, settings)
    yield "bidders", result.bidders
    yield "statistics", auction_statistics(result)


def _periods(result: AuctionResult, settings: Settings) -> PeriodAnalysis | None:
    if settings.since is None:
        return None
    return analyse_periods(
        result,
        since=settings.since,
        block=settings.block,
        log_shift=settings.log_shift,
        seed=settings.seed,
    )


def _scenarios(
    market: AuctionMarket,
    other_market: AuctionMarket | None,
    settings: Settings,
    result: AuctionResult,
    mitigation: Mitigation | None,
) -> list[Scenario]:
    scenarios = []
    if settings.merge:
        scenarios.append(counterfactuals.merger(market, result, settings.merge))
    if settings.price_cap is not None:
        scenarios.append(counterfactuals.other_cap(market, result, settings.price_cap))
    if market.costs is None and market.offers["cost"].notna().all():
        scenarios.append(counterfactuals.offers_at_cost(market, result))
    if other_market is not None:
        scenarios.append(counterfactuals.other_demand(result, other_market))
    if mitigation is not None:
        scenarios.append(mitigation.scenario)
    if counterfactuals.firms_can_be_split(market):
        scenarios.append(counterfactuals.separate_bidders(market, result))
    return scenarios


def _bounds(result: AuctionResult, settings: Settings) -> Bounds:
    on_book = result.on_book_bounds()
    return Bounds(
        fitting=result if result.model_fits else on_book,
        conditions=count_conditions(result.auctions),
        intervals=bootstrap_auctions(result, **settings.resampling),
        book_intervals=bootstrap_auctions(on_book, **settings.resampling),
    )


def _floors(result: AuctionResult, floor_shares: Sequence[float]) -> Floors:
    prices = result.floors(floor_shares)
    if prices.empty:
        return Floors(prices)
    return Floors(prices, result.floor_sweep(floor_shares), result.floor_sweep())
