"""Everything that the auction report computes, computed once."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from typing import Any

import pandas as pd

from ..._core.progress import track
from ...errors import ParameterError
from ...estimate.auction import AuctionIntervals, bootstrap_auctions
from ...estimate.auction.blocks import Block
from ...estimate.auction.markups import Markups, estimate_markups
from ...estimate.auction.structure import auction_statistics
from ...estimate.auction.withholding import Withholding, estimate_withholding
from ...estimate.auction.withholding.estimate import check_threshold
from ...solve.auction import AuctionResult
from ...solve.auction.conditions import count_conditions
from . import counterfactuals
from .counterfactuals import Mitigation, Scenario
from .new_auctions import new_auctions_part
from .offer_curve import check_label
from .parts import Part
from .reading import Inputs
from .regressions import regressions_part

MOST_SHOWN = 20


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The arguments of ``auction_report`` that steer the computation."""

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
    block: Block | None
    log_shift: float
    draws: int
    seed: int

    def __post_init__(self) -> None:
        check_threshold(self.threshold)
        if len(self.show) > MOST_SHOWN:
            cause = f"show names {len(self.show)} auctions"
            raise ParameterError(cause, f"Name at most {MOST_SHOWN}")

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
class Analysis:
    """The solved auctions, and what the estimators and counterfactuals found in them."""

    result: AuctionResult
    bidders: pd.DataFrame
    statistics: pd.DataFrame
    withholding: Withholding
    markups: Markups
    bounds: Bounds
    floors: Floors
    mitigation: Mitigation | None
    scenarios: list[Scenario]
    periods: Part | None
    bids: Part


def analyse(inputs: Inputs, settings: Settings) -> Analysis:
    """Solve the market, and run every estimator and counterfactual on the result."""
    result = inputs.market.solve()
    for label in settings.show:
        check_label(result, "show", label)
    steps = _steps(inputs, settings, result)
    found = dict(track(steps, "Analysing", total=len(fields(Analysis)) - 1))
    return Analysis(result=result, **found)


def _steps(inputs: Inputs, settings: Settings, result: AuctionResult) -> Iterator[tuple[str, Any]]:
    """Yield the fields of ``Analysis`` one at a time, so that progress can be shown."""
    yield "floors", _floors(result, settings.floor_shares)
    withholding = estimate_withholding(result, threshold=settings.threshold, since=settings.since)
    yield "withholding", withholding
    mitigation = None
    if settings.mitigate or settings.mitigation_mw is not None:
        mitigation = counterfactuals.mitigation(inputs.market, result, settings.mitigation_mw)
    yield "mitigation", mitigation
    yield "scenarios", _scenarios(inputs, settings, result, mitigation)
    yield "bidders", result.bidders
    yield "statistics", auction_statistics(result)
    smoothing = {"bandwidth": settings.bandwidth, "contract_share": settings.contract_share}
    yield "markups", estimate_markups(result, **smoothing, **settings.resampling)
    yield "bounds", _bounds(result, settings)
    periods = None
    if settings.since is not None:
        periods = new_auctions_part(
            result,
            since=settings.since,
            block=settings.block,
            log_shift=settings.log_shift,
            seed=settings.seed,
        )
    yield "periods", periods
    bids = regressions_part(
        result,
        formulas=settings.formulas,
        covariates=inputs.covariates,
        log_shift=settings.log_shift,
        **smoothing,
        **settings.resampling,
    )
    yield "bids", bids


def _scenarios(
    inputs: Inputs, settings: Settings, result: AuctionResult, mitigation: Mitigation | None
) -> list[Scenario]:
    market = inputs.market
    scenarios = []
    if settings.merge:
        scenarios.append(counterfactuals.merger(market, result, settings.merge))
    if settings.price_cap is not None:
        scenarios.append(counterfactuals.other_cap(market, result, settings.price_cap))
    if market.costs is None and market.offers["cost"].notna().all():
        scenarios.append(counterfactuals.offers_at_cost(market, result))
    if inputs.other_market is not None:
        scenarios.append(counterfactuals.other_demand(result, inputs.other_market))
    if mitigation is not None:
        scenarios.append(mitigation.scenario)
    if market.firms:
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
