"""What the sections on regressions and on new auctions report, computed once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import pandas as pd

from ...estimate.auction import (
    BidRegressions,
    PeriodComparison,
    Placebo,
    Withholding,
    compare_periods,
    fit_bids,
)
from ...estimate.auction.bid_regressions import MODELS, check_formula_options, event_studies
from ...estimate.auction.blocks import Block, Cluster
from ...estimate.auction.bound_response import BOUND_RESPONSE, follow_their_bound
from ...estimate.auction.placebo import placebos
from ...estimate.auction.wild_bootstrap import DRAWS
from ...solve.auction import AuctionResult
from ...solve.auction.validation import one_or_many


@dataclass(frozen=True, eq=False)
class OwnRegressions:
    """The user's formulas by the names of their models, their fits, and their event studies."""

    formulas: dict[str, str]
    fits: BidRegressions
    event_studies: pd.DataFrame


@dataclass(frozen=True, eq=False)
class PaperRegressions:
    """The paper's models on one version of the bounds, and their placebo."""

    fits: BidRegressions
    placebo: Placebo


@dataclass(frozen=True, kw_only=True, eq=False)
class BidAnalysis:
    """Every regression of the report.

    Attributes:
        paper: The paper's models on the paper's bounds.
        book: The same on the book bounds, where the paper's do not describe the market.
        response: ``bound-response``, on the bounds that describe the market.
        follow: Whether low bids follow their bound; None if there is no test.
        own: The user's formulas, if there are any.
        log_shift: The paper's outcome is ln(bid + ``log_shift``).
    """

    paper: PaperRegressions
    book: PaperRegressions | None
    response: BidRegressions
    follow: bool | None
    own: OwnRegressions | None
    log_shift: float

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those about the paper's models."""
        return self.paper.fits.warnings

    @property
    def formula_warnings(self) -> tuple[str, ...]:
        """Those about the user's formulas."""
        return self.own.fits.warnings if self.own else ()


@dataclass(frozen=True, eq=False)
class PeriodAnalysis:
    """New auctions against earlier ones: on the paper's bounds, and on the book's if needed."""

    paper: PeriodComparison
    book: PeriodComparison | None


def analyse_bids(
    result: AuctionResult,
    *,
    formulas: Sequence[str],
    covariates: pd.DataFrame | None,
    subset: str | None,
    weights: str | None,
    cluster: Cluster | None,
    withholding: Withholding | None,
    block: Block | None,
    log_shift: float,
    bandwidth: float,
    contract_share: float,
    draws: int,
    seed: int,
) -> BidAnalysis:
    """Run the user's formulas, ``bound-response``, and the paper's models with their placebo.

    ``draws`` is the placebo's. The wild bootstrap's draws are cheap, so it takes at least 9,999.
    """
    fit = partial(fit_bids, block=block, log_shift=log_shift, draws=max(draws, DRAWS), seed=seed)
    formulas = one_or_many(formulas)
    check_formula_options(formulas, subset, weights, cluster)
    own = None
    if formulas:
        fits = fit(
            result,
            models=[],
            formulas=formulas,
            covariates=covariates,
            subset=subset,
            weights=weights,
            cluster=cluster,
            withholding=withholding,
            bandwidth=bandwidth,
            contract_share=contract_share,
        )
        by_model = dict(zip(fits.models["model"], formulas, strict=True))
        own = OwnRegressions(by_model, fits, event_studies(fits))

    versions = [result] if result.model_fits else [result, result.on_book_bounds()]
    shuffled = placebos(versions, block, draws, seed, log_shift)
    of_paper = [
        PaperRegressions(fit(version, models=MODELS), placebo)
        for version, placebo in zip(versions, shuffled, strict=True)
    ]
    response = fit(versions[-1], models=[BOUND_RESPONSE])
    return BidAnalysis(
        paper=of_paper[0],
        book=None if result.model_fits else of_paper[1],
        response=response,
        follow=follow_their_bound(response.coefficients),
        own=own,
        log_shift=log_shift,
    )


def analyse_periods(
    result: AuctionResult, *, since: str, block: Block | None, log_shift: float, seed: int
) -> PeriodAnalysis:
    """Compare the auctions from ``since`` on with the earlier ones."""
    compare = partial(compare_periods, since=since, block=block, log_shift=log_shift, seed=seed)
    paper = compare(result)
    return PeriodAnalysis(paper, None if result.model_fits else compare(result.on_book_bounds()))
