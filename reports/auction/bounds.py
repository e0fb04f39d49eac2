"""The section on the price-setter and its rivals' bounds, in the version that fits the market."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from ...estimate.auction import AuctionIntervals
from ...solve.auction import AuctionResult
from ..document import Figure, Item, Section, Table
from ..formatting import count
from . import bound_figures
from .analysis import Bounds
from .parts import (
    PAPER_MISFITS,
    PREVIEW_ROWS,
    files_only,
    interval_words,
    some,
    with_intervals,
    worded,
)

_TITLE = "The price-setter and its rivals' bounds"
_CONDITIONS = {
    "at_optimum": "The price is the price-setter's optimal price, to a cent",
    "cap_binds": "The cap holds the optimal price down",
    "largest_is_pivotal": "The largest bidder sets the price (proposition 2)",
    "rivals_constrained": "Low bidders offer less than they would like to (appendix A.1)",
    "largest_must_be_pivotal": "No other bidder could set the price in equilibrium (appendix A.3)",
    "overtakes_rivals": "Rivals' offers stand between the price and the optimal price",
}
_SETTER = "The price-setter, which the paper calls pivotal, owns the offer that sets the price."
_KINDS = (
    "Undercutting would push a bid of kind II out of the market. Of the other bids the dearest is "
    "kind I, and the rest are below-I."
)
_PAPER = (
    f"{_SETTER} In the model it has no costs, and prices as a monopolist on the demand that "
    "cheaper rivals leave, up to the cap. A low bid's bound is the highest price at which the "
    f"price-setter gains nothing by undercutting it. {_KINDS}"
)
_BOOK = (
    f"{_SETTER} Its attainable profit is the most that it could earn without undercutting a "
    "cheaper rival, with all their offers as they were. A low bid's book bound is the price above "
    "which undercutting it would pay more than that. Where the offers give no costs they are taken "
    f"as zero, which makes undercutting look better than it is. {_KINDS}"
)


def bounds_section(result: AuctionResult, found: Bounds, show: Sequence[str]) -> Section:
    """Report Table 2, Figures 2 to 5 and every bound."""
    word = "bound" if result.model_fits else "book bound"
    rates, *tables = _tables(result, found, word)
    drawn = _auction_figures(found.fitting, show, word)
    if result.bounds.empty:
        reason = "there was no rival's bid below the price"
        if result.auctions["pivotal_bidder"].isna().all():
            reason = "no offer set a price"
        items = [*drawn, *files_only([rates, *tables])]
        return Section(_TITLE, items, [f"No bid has a bound: {reason}."])

    if result.model_fits:
        introduction = _PAPER
        finding = _paper_finding(found)
    else:
        introduction = _BOOK
        finding = _book_finding(found.book_intervals)
    items: list[Item] = [introduction, *drawn, rates, *_details(result, found, word), *tables]
    return Section(_TITLE, items, [finding, _setter_finding(result)])


def _auction_figures(result: AuctionResult, show: Sequence[str], word: str) -> list[Figure]:
    """Draw the chosen auctions, or else the latest in which a bid has a bound."""
    with_bounds = result.bounds if len(result.bounds) else result.auctions
    labels = show or [with_bounds["auction"].iloc[-1]]
    return [
        bound_figures.one_auction(result, label, f"supply_{number}", word)
        for number, label in enumerate(labels, 1)
    ]


def _details(result: AuctionResult, found: Bounds, word: str) -> list[Figure]:
    figures = [bound_figures.optimal_prices(result)] if result.model_fits else []
    strategic = bound_figures.strategic_bids(found.fitting)
    if len(strategic):
        figures.append(bound_figures.ratio_histogram(strategic, word))
    if len(strategic) and result.model_fits:
        figures.append(bound_figures.ratio_by_size(strategic))
    return [replace(figure, folded=True) for figure in figures]


def _setter_finding(result: AuctionResult) -> str:
    auctions = result.auctions
    times = auctions.groupby("pivotal_bidder").size().sort_values(ascending=False, kind="stable")
    return (
        f"The price-setter was most often {times.index[0]} ({count(times.iloc[0], 'time')}). The "
        f"auction's largest bidder set the price in {some(auctions['largest_is_pivotal'].sum())} "
        f"of {count(times.sum(), 'auction')}."
    )


def _rate(intervals: AuctionIntervals, kind: str) -> tuple[int, str, str]:
    """Return the bids of a kind, and in words how many and what share are above their bound."""
    row = intervals.violations.set_index("kind").loc[kind].to_dict()
    interval = interval_words(row["low"], row["high"], "{:.1%}".format)
    rate = f": {row['rate']:.1%}{interval}" if row["violated"] else ""
    return int(row["bids"]), some(row["violated"]), rate


def _paper_finding(found: Bounds) -> str:
    optimum = found.conditions.set_index("condition").loc["at_optimum"].to_dict()
    bids, violated, rate = _rate(found.intervals, "I and II")
    return (
        "With costs taken as zero, the price was the one that pays the price-setter most in "
        f"{some(optimum['holds'])} of the {count(optimum['of'], 'auction')} that an offer cleared, "
        "to a cent. "
        f"Of {count(bids, 'low bid')} near the margin, {violated} stood above the model's bound, "
        f"where undercutting would pay that bidder{rate}."
    )


def _book_finding(intervals: AuctionIntervals) -> str:
    bids, violated, rate = _rate(intervals, "all")
    finding = (
        f"Of {count(bids, 'bid')} below the price, {violated} stood above their book bound, where "
        f"undercutting would pay the price-setter{rate}."
    )
    if not rate:
        return finding
    return (
        f"{finding} An equilibrium with full information has no such bids, but costs that the "
        "offers do not give can also explain them."
    )


def _tables(result: AuctionResult, found: Bounds, word: str) -> list[Table]:
    """Return the rates of violation that describe the market, and then the other tables."""
    caption = "Bounds and their violations (Table 2 of the paper)."
    paper = _violations("violations", found.intervals, caption)
    book = _violations("book_violations", found.book_intervals, "Book bounds and their violations.")
    conditions = _conditions(found.conditions)
    every_bound = _bounds(result, found.fitting, word)
    if result.model_fits:
        return [paper, *files_only([book]), *conditions, every_bound]
    return [book, *files_only([paper, *conditions], PAPER_MISFITS), every_bound]


def _violations(name: str, intervals: AuctionIntervals, caption: str) -> Table:
    return with_intervals(Table(name, intervals.violations, caption), intervals)


def _conditions(counts: pd.DataFrame) -> list[Table]:
    if not counts["of"].any():
        return []
    table = Table(
        "conditions",
        counts,
        "The model's predictions and conditions, in the auctions where an offer set the price.",
        display=worded(counts, "condition", _CONDITIONS),
        note="Where the cap holds the optimal price down, appendix A.1's condition holds by "
        "definition.",
        folded=True,
    )
    return [table]


def _bounds(result: AuctionResult, fitting: AuctionResult, word: str) -> Table:
    highest = fitting.bounds["bid_to_bound"].nlargest(PREVIEW_ROWS).index
    shown = fitting.bounds.loc[highest, :"bid_to_bound"]
    return Table(
        "bounds",
        result.bounds,
        f"The low bids that are highest against their {word}.",
        display=shown.rename(columns={"bound": word.replace(" ", "_")}),
        note=f"The CSV file has all {len(result.bounds):,}, with both versions of the bound.",
        folded=True,
    )
