"""The user's own regressions."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from ...solve.auction import AuctionResult
from .blocks import Block
from .covariates import KEYS, join_covariates
from .formulas import Formula
from .least_squares import CLUSTER, Fit, regress
from .markup_sample import markup_sample
from .samples import (
    BID_COLUMNS,
    COLUMNS,
    MARKUP_COLUMNS,
    auction_terms,
    profit_of,
    with_auctions,
    with_logarithms,
)

_BOOK_VERSIONS = {
    "ln_profit": "ln_attainable_profit",
    "pivotal_profit": "attainable_profit",
    "bound": "book_bound",
    "violated": "book_violated",
    "bid_to_bound": "I(price / book_bound)",
}


def fit_formulas(
    result: AuctionResult,
    formulas: Sequence[Formula],
    covariates: pd.DataFrame | None,
    *,
    block: Block,
    log_shift: float,
    bandwidth: float,
    contract_share: float,
    draws: int,
    seed: int,
) -> tuple[dict[str, Fit], list[str]]:
    """Return the fits ``custom-1``, ``custom-2`` and so on, and warnings about their columns.

    A formula runs on all low bids. If it names a markup column and no column of a single bid, it
    runs on the markup sample, which has one row for each bidder and auction.
    """
    terms, bids = auction_terms(result, block), with_logarithms(result.bounds, log_shift)
    markups = pd.DataFrame(columns=[*KEYS, *MARKUP_COLUMNS])
    if any(_names_any(formula, MARKUP_COLUMNS) for formula in formulas):
        markups = markup_sample(result, bandwidth=bandwidth, contract_share=contract_share)
        markups = markups[[*KEYS, *MARKUP_COLUMNS]]
        bids = bids.merge(markups, how="left", on=list(KEYS))
    fits, warnings = {}, _unfitting_columns(result, formulas)
    for number, formula in enumerate(formulas, 1):
        if _names_any(formula, MARKUP_COLUMNS) and not _names_any(formula, BID_COLUMNS):
            sample, rows = with_auctions(markups, terms), "markups"
        else:
            sample, rows = with_auctions(bids, terms), "low bids"
        own = [name for name in formula.columns if name not in COLUMNS]
        if own and covariates is not None:
            sample, unmatched = join_covariates(sample, covariates, own, rows, result.calendar)
            warnings += unmatched
        fits[f"custom-{number}"] = _fit(formula, sample, draws, seed)
    return fits, list(dict.fromkeys(warnings))


def _unfitting_columns(result: AuctionResult, formulas: Sequence[Formula]) -> list[str]:
    if result.model_fits or profit_of(result) == "attainable":
        return []
    return [
        f"A formula names {paper}, which rests on assumptions of the paper that fail in this "
        f"market. Write {book} in its place."
        for paper, book in _BOOK_VERSIONS.items()
        if any(paper in formula.columns for formula in formulas)
    ]


def _names_any(formula: Formula, columns: Sequence[str]) -> bool:
    return not formula.columns.keys().isdisjoint(columns)


def _fit(formula: Formula, sample: pd.DataFrame, draws: int, seed: int) -> Fit:
    design = formula.design(sample)
    named = dict.fromkeys([*KEYS, CLUSTER, *formula.columns])
    rows = sample.loc[design.index, [name for name in named if name not in design]].join(design)
    fit = regress(
        rows,
        list(design.columns[1:]),
        outcome=formula.outcome,
        clustered=True,
        effects=formula.effects,
        draws=draws,
        seed=seed,
    )
    return replace(fit, sample=rows, rows_dropped=len(sample) - fit.n)
