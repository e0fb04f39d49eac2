"""The user's own regressions."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import pandas as pd

from ..._core.messages import Message
from ...errors import ParameterError
from ...solve.auction import AuctionResult
from .blocks import FEWEST_BLOCKS, Cluster
from .covariates import KEYS, join_covariates
from .design import COLLINEAR, Within
from .event_studies import EventStudy
from .fit import Fit
from .fixed_effects import is_nested, level_codes
from .formula_samples import COLUMNS_OF, FormulaSamples, Sample, sample_for
from .formulas import Formula
from .least_squares import regress
from .model_frame import ModelFrame, model_frame
from .samples import AUCTION_COLUMNS, COLUMNS, profit_of

WEAK_INSTRUMENTS = 10
"""The first-stage F below which instruments are called weak (Staiger and Stock 1997)."""

_BOOK_VERSIONS = {
    "ln_profit": "ln_attainable_profit",
    "pivotal_profit": "attainable_profit",
    "bound": "book_bound",
    "violated": "book_violated",
    "bid_to_bound": "I(price / book_bound)",
    "bound_share": "I(attainable_profit / pivotal_mw / clearing_price)",
}


def fit_formulas(
    samples: FormulaSamples,
    formulas: Sequence[Formula],
    covariates: pd.DataFrame | None,
    *,
    cluster: Cluster | None,
    draws: int,
    seed: int,
) -> tuple[dict[str, Fit], list[Message]]:
    """Return the fits ``custom-1``, ``custom-2`` and so on, and warnings about them."""
    result = samples.result
    supplied = set() if covariates is None else set(covariates.columns).difference(KEYS)
    by_bidder = supplied if covariates is not None and "bidder" in covariates else set()
    fits = {}
    warnings = []
    for number, formula in enumerate(formulas, 1):
        name = f"custom-{number}"
        own = [column for column in formula.columns if column in supplied]
        built_in = [column for column in formula.columns if column not in supplied]
        sample = _sample_of(formula, supplied, by_bidder)
        rows = samples.rows(sample, built_in)
        if own and covariates is not None:
            rows, unmatched = join_covariates(rows, covariates, own, sample, result.calendar)
            warnings += unmatched
        fits[name] = fit_formula(formula, rows, sample, cluster, draws, seed).in_market(result)
        warnings += samples.warnings(built_in)
        warnings += _about_columns(result, own, built_in)
        warnings += _about_fit(name, formula, fits[name], built_in)
    return fits, list(dict.fromkeys(warnings))


def _sample_of(formula: Formula, supplied: Collection[str], by_bidder: Collection[str]) -> Sample:
    """Return the sample that the formula's text belongs to. Its subset and weights must fit it."""

    def stands_for(column: str) -> str:
        if column in by_bidder:
            return "bidder"
        return "auction" if column in supplied else column

    sample = sample_for([stands_for(column) for column in formula.own_columns])
    for column in formula.columns:
        if stands_for(column) not in COLUMNS_OF[sample]:
            with formula.naming(column):
                raise ParameterError(
                    f"{formula.text!r} runs on {sample}, which have no column {column!r}",
                    f"Name a column of {sample}, or run that formula on its own",
                )
    return sample


def fit_formula(
    formula: Formula,
    rows: pd.DataFrame,
    sample: Sample,
    cluster: Cluster | None,
    draws: int,
    seed: int,
) -> Fit:
    """Estimate a formula on rows that have its columns, ``auction`` and the clusters."""
    if cluster == "bidder" and sample == "auctions":
        with formula.naming():
            cause = "it runs on auctions, so it cannot be clustered by bidder"
            raise ParameterError(cause, "Leave out `cluster=`, or run this formula on its own")
    frame = model_frame(formula, rows, sample)
    cluster_by: tuple[Cluster, ...] = ("block", "bidder")
    by_bidder_alone = []
    if cluster or sample == "auctions":
        cluster_by = (cluster or "block",)
    elif _has_short_periods(formula, frame):
        cluster_by = ("bidder", "block")
        by_bidder_alone = [term for term in frame.event_terms.values() if term]
    fit = regress(
        frame.rows,
        frame.terms,
        outcome=formula.outcome,
        effects=formula.effects,
        weights=formula.weights,
        instrumented=frame.instrumented,
        instruments=frame.instruments,
        clustered=True,
        cluster_by=cluster_by,
        by_first_alone=by_bidder_alone,
        rows_are=sample,
        draws=draws,
        seed=seed,
    )
    for period, term in frame.event_terms.items():
        # Leaving that term out would make its period a second reference, in silence.
        if term and fit.dropped_terms.get(term) == COLLINEAR:
            with formula.naming():
                raise ParameterError(
                    f"the periods of its event study, up to {period}, cannot all be told from the "
                    "fixed effects",
                    "Choose a reference with treated and untreated rows, or keep some bidders that "
                    "are never treated",
                )
    return replace(
        fit,
        sample=frame.rows,
        subset=formula.subset,
        rows_outside=frame.rows_outside,
        rows_dropped=len(rows) - frame.rows_outside - fit.n,
        event_terms=frame.event_terms,
    )


def _has_short_periods(formula: Formula, frame: ModelFrame) -> bool:
    """Say whether an event study compares bidders within periods that hold too few blocks.

    Each of its terms is estimated from its own period and the reference, so clusters by block
    cannot test it. Nor need they, where fixed effects take out the shocks of those periods.
    """
    if formula.event_study is None or frame.rows.empty:
        return False
    treated = formula.event_study.treated_in(frame.rows)
    if treated.groupby(frame.rows["auction"]).nunique().max() == 1:
        return False  # it compares auctions, whose shocks clusters by bidder would ignore
    periods = level_codes(frame.rows, formula.event_study.period)
    absorbed = any(is_nested(level_codes(frame.rows, each), periods) for each in formula.effects)
    return absorbed and frame.rows["block"].groupby(periods).nunique().min() < FEWEST_BLOCKS


def _about_columns(
    result: AuctionResult, own: Sequence[str], built_in: Sequence[str]
) -> list[Message]:
    warnings = [
        Message(
            "covariate-replaces-column",
            f"The formulas use the covariates' {column}, and not the built-in column of that name.",
        )
        for column in own
        if column in COLUMNS
    ]
    if result.model_fits or profit_of(result) == "attainable":
        return warnings
    return warnings + [
        Message(
            "paper-column-unfit",
            f"A formula names {paper}, which rests on assumptions of the paper that fail in this "
            f"market. Write {book} in its place.",
        )
        for paper, book in _BOOK_VERSIONS.items()
        if paper in built_in
    ]


def _about_fit(name: str, formula: Formula, fit: Fit, built_in: Sequence[str]) -> list[Message]:
    warnings = []
    is_the_auctions = formula.outcome in AUCTION_COLUMNS and formula.outcome in built_in
    if is_the_auctions and fit.rows_are != "auctions":
        text = (
            f"{name} runs on {fit.rows_are}, as some of its columns belong to them. Its outcome "
            f"{formula.outcome} has one value an auction, so auctions with more rows count more."
        )
        warnings.append(Message("outcome-repeated", text))
    if "bidder" in fit.cluster_by and fit.caution:
        blocks_would_do = fit.informative.get("block", 0) >= FEWEST_BLOCKS
        if blocks_would_do and fit.informative["bidder"] < FEWEST_BLOCKS:
            text = (
                f"{name} has no tests, since {fit.caution}. `cluster='block'` gives tests, which "
                "reject far too often if a bidder's shocks last longer than a block."
            )
            warnings.append(Message("too-few-bidders", text))
    if formula.event_study and not fit.skipped and _lacks_main_effect(formula.event_study, fit):
        text = (
            f"The estimates of {name} are not differences from its reference period, since nothing "
            "in it takes up the treated rows' own level. Add the treated column as a term."
        )
        warnings.append(Message("event-study-without-level", text))
    if fit.first_stage_f < WEAK_INSTRUMENTS:
        text = (
            f"The instruments of {name} are weak, with a first-stage F of {fit.first_stage_f:.1f}. "
            "Do not trust its estimates and standard errors. A bootstrap p-value and interval "
            "still hold."
        )
        warnings.append(Message("weak-instruments", text))
    return warnings


def _lacks_main_effect(study: EventStudy, fit: Fit) -> bool:
    """Say whether ``treated`` itself would add anything to the other terms and the effects."""
    others = fit.estimates.index.difference(list(filter(None, fit.event_terms.values())))
    name = "the treated"
    rows = fit.sample.assign(**{name: study.treated_in(fit.sample)})
    return name in Within(rows, fit.effects).design([*others, name]).terms
