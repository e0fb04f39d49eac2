"""The section on whether low bids follow their bound, with the paper's regressions replicated."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from ...estimate.auction import BidRegressions, Placebo
from ...estimate.auction.bid_regressions import CLUSTERED, FIXED_EFFECTS, PAPER
from ...estimate.auction.bound_response import BOUND_RESPONSE
from ...estimate.auction.wild_bootstrap import SIZE
from ...solve.auction import AuctionResult
from ..document import Item, Section, Table
from ..side_by_side import side_by_side, term_words
from .bid_analysis import BidAnalysis, PaperRegressions
from .estimate_words import coefficients_of, facts_of, slopes_in_words
from .parts import PAPER_MISFITS, PREVIEW_ROWS, files_only, is_energy, p_words, with_caveat, worded
from .regression_figures import coefficient_plot, placebo_histogram

HEADINGS: dict[str, str] = dict(
    zip(PAPER, ("Kind I", "Kind II", "Kind II near bound"), strict=True)
)
SIGNS_BY_CHANCE = (
    "The signs that the paper predicts also arise by chance: low bids that are random, or that "
    "never change, give them too. So these regressions replicate the paper, and do not test it."
)

_CLUSTERED: dict[str, str] = dict(zip(CLUSTERED, HEADINGS.values(), strict=True))
_EFFECTS: dict[str, str] = dict(
    zip(FIXED_EFFECTS, ("Kind I", "Kind II", "Kind II", "Kind II"), strict=True)
)
_PLOTTED = {
    "type-II-clustered": "No fixed effects",
    "type-II-near-bound-clustered": "Bids near their bound",
    "type-II-bidder-effects": "Bidder effects",
    "type-II-auction-effects": "Auction effects",
    "type-II-two-way-effects": "Both effects",
}
_SLOPES = ["ln_profit", "ln_residual_demand"]


def regressions_section(result: AuctionResult, found: BidAnalysis) -> Section:
    """Report ``bound-response`` and the paper's regressions, on the bounds that fit the market."""
    shown = found.book or found.paper
    own = [found.own.fits] if found.own else []
    if found.book is None:
        replication = _exhibits(found.paper, [*own, found.response])
    else:
        replication = [
            *for_book_bounds(_exhibits(found.book, [found.response])),
            *files_only(_exhibits(found.paper, own), PAPER_MISFITS),
        ]
    if shown.fits.coefficients.empty:
        replication = [_paper_estimates(shown.fits), *files_only(replication)]
    else:
        replication = [_replication_text(found), _paper_estimates(shown.fits), *replication]

    heading = {BOUND_RESPONSE: "All low bids"}
    caption = "Low bids against their bound, with the clearing price held fixed."
    response: Sequence[Item] = [side_by_side("bound_response", found.response, heading, caption)]
    if found.response.coefficients.empty:
        response = files_only(response)
    else:
        response = [_response_text(found), *response]
    finding = _finding(found, gives_verdict=not is_energy(result))
    return Section("Do low bids follow their bound?", [*response, *replication], [finding])


def for_book_bounds(items: Sequence[Item]) -> list[Item]:
    """Return the items with the names of their files marked as those of the book bounds."""
    return [
        each if isinstance(each, str) else replace(each, name=f"book_{each.name}") for each in items
    ]


def _finding(found: BidAnalysis, *, gives_verdict: bool) -> str:
    """The verdict's error rates are measured on markets of capacity, so energy gets none."""
    fits = found.response
    no_test = "There is no test of whether low bids follow their bound"
    skipped = facts_of(fits, BOUND_RESPONSE)["skipped"]
    if skipped:
        return f"{no_test}: {skipped}."
    if "bound_share" not in coefficients_of(fits, BOUND_RESPONSE).index:
        return f"{no_test}: the bound never moves apart from the clearing price."
    words = {"bound_share": "the lowest bound as a share of the price"}
    estimate = (
        "With the clearing price held fixed, a low bid's share of the price has a slope of "
        + slopes_in_words(fits, BOUND_RESPONSE, ["bound_share"], words)
    )
    slope = coefficients_of(fits, BOUND_RESPONSE).loc["bound_share"].to_dict()
    if math.isnan(slope["p_bootstrap"]) or not gives_verdict:
        return estimate
    if found.follow is None:
        return f"{estimate} Too few bidders differ to tell that from a drift in their own bids."
    if slope["estimate"] > 0 and slope["p_bootstrap"] < SIZE:
        one_sided = p_words(slope["p_by_bidder"] / 2)
        estimate += f" Over bidders, whose bids may drift, a one-sided test gives {one_sided}."
    if found.follow:
        return f"Low bids follow their bound, as the model predicts. {estimate}"
    return f"There is no clear evidence that low bids follow their bound. {estimate}"


def _response_text(found: BidAnalysis) -> str:
    text = (
        "A low bid is a rival's bid below the clearing price. Its bound is the highest bid that "
        "the price-setter would not undercut, and no bound is below the price-setter's profit over "
        "its capacity. Bidders who follow their bound bid more when that lowest bound is higher, "
        "even at the same clearing price."
    )
    if found.book is None:
        return text
    return (
        f"{text} The paper's profit and bounds do not describe this market, so every regression "
        "here uses the attainable profit and the book bounds."
    )


def _replication_text(found: BidAnalysis) -> str:
    return (
        f"The paper regresses ln(bid + {found.log_shift:g}). It predicts that low bids rise with "
        "the price-setter's profit, and fall with what it would sell by undercutting them: its "
        "capacity for a bid of kind I, and residual demand for kind II. A bid is near its bound if "
        f"it is above 70% of it. {SIGNS_BY_CHANCE}"
    )


def _paper_estimates(fits: BidRegressions) -> str:
    model = "type-II-clustered"
    subject = "The paper's regression of kind II bids"
    skipped = facts_of(fits, model)["skipped"]
    if skipped:
        return f"{subject} is skipped: {skipped}."
    terms = [term for term in _SLOPES if term in coefficients_of(fits, model).index]
    if not terms:
        return f"{subject} can estimate neither slope."
    return f"{subject} gives {slopes_in_words(fits, model, terms, term_words(fits))}"


def _exhibits(found: PaperRegressions, others: Sequence[BidRegressions]) -> list[Item]:
    """Return the replication's exhibits. The last table has the ``others``' coefficients too."""
    fits = found.fits
    words = term_words(fits)

    def table(name: str, headings: Mapping[str, str], caption: str) -> Table:
        printed = side_by_side(name, fits, headings, caption)
        return replace(with_caveat(printed, SIGNS_BY_CHANCE), folded=True)

    plot = coefficient_plot(
        "coefficients",
        fits,
        _PLOTTED,
        {term: words[term] for term in _SLOPES},
        "The slopes of kind II bids. The paper predicts that the first is positive and the second "
        "negative, and random bids give those signs too.",
    )
    clustered = f"The paper's regressions, clustered by {fits.block}."
    classical = (
        "As the paper's Table 3 and appendix B print them. Classical errors take all bids as "
        "independent, so these stars overstate the evidence."
    )
    every = pd.concat([each.coefficients for each in (fits, *others)], ignore_index=True)
    return [
        table("regressions_clustered", _CLUSTERED, clustered),
        table("regressions_fixed_effects", _EFFECTS, "With fixed effects."),
        table("regressions_paper", HEADINGS, classical),
        *(replace(figure, folded=True) for figure in plot),
        *_placebo_exhibits(found.placebo, words),
        Table(
            "regressions",
            every,
            "Every coefficient of every model.",
            max_rows=PREVIEW_ROWS,
            folded=True,
        ),
    ]


def _placebo_exhibits(placebo: Placebo, words: Mapping[str, str]) -> Sequence[Item]:
    if placebo.draws.dropna().empty:
        return []
    slope = placebo.summary.set_index("term")["estimate"]["ln_residual_demand"]
    note = (
        "The kind II regression has the bid on both sides: residual demand falls as the bid "
        "rises. The placebo shuffles the low bids, as shares of their clearing price, over all "
        "bidders and auctions, and estimates it again. It shows the slopes of bids that respond to "
        "nothing. Its p is no test of the model, since bids that follow costs, or fixed amounts, "
        "are not shares of the price either."
    )
    items: list[Item] = [
        placebo_histogram(placebo.draws["ln_residual_demand"].dropna(), slope),
        Table(
            "placebo",
            placebo.summary,
            "The kind II regression against its placebo.",
            display=worded(placebo.summary, "term", words),
            note=" ".join([note, *placebo.warnings]),
            folded=True,
        ),
    ]
    return items if placebo.summary["p_value"].notna().all() else files_only(items)
