"""The section on the bid regressions: the paper's, their modern variants, and the user's own."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...estimate.auction import BidRegressions, Placebo, fit_bids
from ...estimate.auction.bid_regressions import CLUSTERED, FIXED_EFFECTS, MODELS, PAPER
from ...estimate.auction.blocks import Block
from ...estimate.auction.placebo import placebos
from ...estimate.auction.samples import LOG_SHIFT
from ...estimate.auction.wild_bootstrap import DRAWS
from ...solve.auction import AuctionResult
from ...solve.auction.markups import BANDWIDTH
from ...solve.auction.validation import one_or_many
from ..document import Item, Section, Table
from ..formatting import count, listed
from ..side_by_side import rounded, side_by_side, term_words
from .parts import PREVIEW_ROWS, Part, files_only, p_words, worded
from .regression_figures import coefficient_plot, placebo_histogram

HEADINGS = dict(zip(PAPER, ("Kind I", "Kind II", "Kind II near bound"), strict=True))

_CLUSTERED = dict(zip(CLUSTERED, HEADINGS.values(), strict=True))
_EFFECTS = dict(zip(FIXED_EFFECTS, ("Kind I", "Kind II", "Kind II", "Kind II"), strict=True))
_PLOTTED = {
    "type-II-clustered": "No fixed effects",
    "type-II-near-bound-clustered": "Bids near their bound",
    "type-II-bidder-effects": "Bidder effects",
    "type-II-auction-effects": "Auction effects",
    "type-II-two-way-effects": "Both effects",
}
_SLOPES = ["ln_profit", "ln_residual_demand"]
_TERMS_IN_A_FINDING = 3


def regressions_part(
    result: AuctionResult,
    *,
    formulas: Sequence[str] = (),
    covariates: pd.DataFrame | None = None,
    block: Block | None = None,
    log_shift: float = LOG_SHIFT,
    bandwidth: float = BANDWIDTH,
    contract_share: float = 0.0,
    draws: int = 499,
    seed: int = 0,
) -> Part:
    """Report the regressions on the bounds that describe the market, and the user's formulas.

    ``draws`` is the placebo's. The wild bootstrap's draws are cheap, so it takes at least 9,999.
    """
    formulas = one_or_many(formulas)
    shared: dict[str, Any] = {
        "block": block,
        "log_shift": log_shift,
        "draws": max(draws, DRAWS),
        "seed": seed,
    }
    fits = fit_bids(
        result,
        formulas=formulas,
        covariates=covariates,
        bandwidth=bandwidth,
        contract_share=contract_share,
        **shared,
    )
    versions = [result] if result.model_fits else [result, result.on_book_bounds()]
    shuffled = placebos(versions, block, draws, seed, log_shift)
    shown, items = fits, _exhibits(fits, shuffled[0])
    if not result.model_fits:
        shown = fit_bids(versions[1], **shared)
        items = [*for_book_bounds(_exhibits(shown, shuffled[1])), *files_only(items)]
    if shown.coefficients["model"].isin(list(MODELS)).any():
        items = [_introduction(result, log_shift), *items]
    else:
        items = files_only(items)

    own = {f"custom-{number}": text for number, text in enumerate(formulas, 1)}
    own_findings = [_own_finding(fits, model, text) for model, text in own.items()]
    findings = [*own_findings, _finding(shown), *_placebo_finding(shuffled[-1])]
    section = Section("Bid regressions", [*_own_exhibits(fits, own), *items], findings)
    return Part(section, own_findings[:1], fits.warnings)


def for_book_bounds(items: Sequence[Item]) -> list[Item]:
    """Return the items with the names of their files marked as those of the book bounds."""
    return [
        each if isinstance(each, str) else replace(each, name=f"book_{each.name}") for each in items
    ]


def _introduction(result: AuctionResult, log_shift: float) -> str:
    text = (
        f"The outcome is ln(bid + {log_shift:g}). The model predicts that low bids rise with the "
        "pivotal bidder's profit, and fall with what it would sell by undercutting them. For a bid "
        "of kind I that is its capacity, and for kind II it is residual demand. A bid is near its "
        "bound if it is above 70% of it."
    )
    if result.model_fits:
        return text
    return (
        f"{text} Rivals here offer above the clearing price, so the regressions use the attainable "
        "profit and the book bounds in place of the paper's."
    )


def _exhibits(fits: BidRegressions, placebo: Placebo) -> list[Item]:
    def table(name: str, headings: Mapping[str, str], caption: str, folded: bool = True) -> Table:
        return replace(side_by_side(name, fits, headings, caption), folded=folded)

    words = term_words(fits)
    return [
        *coefficient_plot(
            "coefficients",
            fits,
            _PLOTTED,
            {term: words[term] for term in _SLOPES},
            "The slopes of kind II bids. The model predicts that the first is positive and the "
            "second negative.",
        ),
        table(
            "regressions_clustered",
            _CLUSTERED,
            f"The paper's regressions, clustered by {fits.block}.",
            folded=False,
        ),
        table("regressions_fixed_effects", _EFFECTS, "With fixed effects."),
        table(
            "regressions_paper",
            HEADINGS,
            "As the paper's Table 3 and appendix B print them. Classical errors take all bids as "
            "independent, so these stars overstate the evidence.",
        ),
        *_placebo_exhibits(placebo, words),
        Table(
            "regressions",
            fits.coefficients,
            "Every coefficient of every model.",
            formats=dict.fromkeys(fits.coefficients.columns.drop(["model", "term", "n"]), ".3f"),
            labels={
                "statistic": "t",
                "p_value": "p of t",
                "n": "Bids",
                "p_bootstrap": "Bootstrap p",
                "ci_low": "95% from",
                "ci_high": "to",
            },
            max_rows=PREVIEW_ROWS,
            folded=True,
        ),
    ]


def _own_exhibits(fits: BidRegressions, formulas: Mapping[str, str]) -> list[Item]:
    if not formulas:
        return []
    names = {model: model for model in formulas}
    terms = fits.coefficients.loc[fits.coefficients["model"].isin(list(names)), "term"]
    words = term_words(fits)
    slopes = {term: words.get(term, term) for term in map(str, terms) if _is_slope(term)}
    table = side_by_side("regressions_custom", fits, names, "Your own regressions.")
    plot = coefficient_plot("coefficients_custom", fits, names, slopes, "Your formulas' slopes.")
    return [*(f"{model} is {text}" for model, text in formulas.items()), table, *plot]


def _is_slope(term: str) -> bool:
    """Say whether a term is neither the constant nor one of the dummies of ``C()``."""
    return term != "const" and "[" not in term


def _placebo_exhibits(placebo: Placebo, words: Mapping[str, str]) -> list[Item]:
    if placebo.draws.dropna().empty:
        return []
    slope = placebo.summary.set_index("term")["estimate"]["ln_residual_demand"]
    note = (
        "The kind II regression has the bid on both sides: residual demand falls as the bid "
        "rises. The placebo shuffles the low bids, as shares of their clearing price, over all "
        "bidders and auctions, and estimates it again. An estimate within the placebo's range is "
        "no evidence of strategy. One outside it may come from strategy or from costs."
    )
    items: list[Item] = [
        placebo_histogram(placebo.draws["ln_residual_demand"].dropna(), slope),
        Table(
            "placebo",
            placebo.summary,
            "The kind II regression against its placebo.",
            display=worded(placebo.summary, "term", words),
            labels={"placebo_low": "95% of draws from", "placebo_high": "to", "p_value": "p"},
            formats=dict.fromkeys(placebo.summary.columns.drop(["term", "draws"]), ".3f"),
            note=" ".join([note, *placebo.warnings]),
            folded=True,
        ),
    ]
    return items if _is_a_test(placebo) else files_only(items)


def _is_a_test(placebo: Placebo) -> bool:
    return not placebo.draws.dropna().empty and bool(placebo.summary["p_value"].notna().all())


def _finding(fits: BidRegressions) -> str:
    model = "type-II-clustered"
    if reason := fits.models.set_index("model")["skipped"][model]:
        return f"The regression of kind II bids is skipped: {reason}."
    rows = fits.coefficients[fits.coefficients["model"] == model].set_index("term")
    rows = rows.filter(_SLOPES, axis="index")
    if rows.empty:
        return "Neither slope of the regression of kind II bids can be estimated."
    finding = f"The regression of kind II bids gives {_slopes(fits, model, rows, term_words(fits))}"
    if "ln_profit" not in rows.index or np.isnan(p_value := rows["p_bootstrap"]["ln_profit"]):
        return finding
    if p_value >= 0.05:
        verdict = "There is no clear evidence that low bids rise with the pivotal bidder's profit."
    elif rows["estimate"]["ln_profit"] > 0:
        verdict = "Low bids rise with the pivotal bidder's profit, as the model predicts."
    else:
        verdict = "Low bids fall as the pivotal bidder's profit rises, against the model."
    return f"{verdict} {finding}"


def _own_finding(fits: BidRegressions, model: str, formula: str) -> str:
    if reason := fits.models.set_index("model")["skipped"][model]:
        return f"Your regression {formula} is skipped: {reason}."
    rows = fits.coefficients[fits.coefficients["model"] == model].set_index("term")
    slopes = rows[rows.index.map(_is_slope)]
    shown = (rows if slopes.empty else slopes).head(_TERMS_IN_A_FINDING)
    return f"Your regression {formula} gives {_slopes(fits, model, shown, {})}"


def _slopes(fits: BidRegressions, model: str, rows: pd.DataFrame, words: Mapping[str, str]) -> str:
    """Write the end of a sentence: estimates with their tests, and what the tests rest on."""
    slopes, facts = [], fits.models.set_index("model").loc[model].to_dict()
    for term, row in rows.to_dict("index").items():
        slopes.append(f"{rounded(row['estimate'])} on {words.get(str(term), term)}")
        if not facts["caution"]:
            ends = f"{rounded(row['ci_low'])} to {rounded(row['ci_high'])}"
            slopes[-1] += f" (95% interval {ends}, {p_words(row['p_bootstrap'])})"
    if facts["caution"]:
        return f"{listed(slopes)}. These are untested, because {facts['caution']}."
    return f"{listed(slopes)}, by a wild bootstrap over {count(facts['clusters'], fits.block)}."


def _placebo_finding(placebo: Placebo) -> list[str]:
    if not _is_a_test(placebo):
        return []
    rows, comparisons = placebo.summary.set_index("term").to_dict("index"), []
    for term, words in (("ln_profit", "profit"), ("ln_residual_demand", "residual demand")):
        if row := rows.get(term):
            verdict = "differs from" if row["p_value"] < 0.05 else "cannot be told from"
            comparisons.append(
                f"on {words} {verdict} their {row['placebo_mean']:.2f} ({p_words(row['p_value'])})"
            )
    return [
        "Randomly shuffled bids have slopes too, though they respond to nothing. The real slope "
        f"{', and that '.join(comparisons)}."
    ]
