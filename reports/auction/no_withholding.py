"""The section on the paper's first counterfactual: the price with all capacity sold."""

from functools import partial

import pandas as pd

from ...estimate.auction import AuctionIntervals
from ...solve.auction import AuctionResult
from ...solve.auction.validation import beyond_rounding
from ..document import Figure, Section, Table
from .parts import (
    files_only,
    interval_words,
    money_words,
    price_words,
    with_caveat,
    with_intervals,
    withholding_applies,
    worded,
)
from .price_lines import averaging_words, draw_prices

_TITLE = "The price with all capacity sold"
_IGNORES_COSTS = (
    "These savings take every cost as zero. Capacity that costs more than the price is left unsold "
    "without any withholding, and adds to them."
)
_NO_BENCHMARK = (
    "Do not quote these savings. They take every cost as zero, so for energy or inelastic demand "
    "they count up to all payments as saved, even where every bidder offers at cost."
)


def no_withholding_section(
    result: AuctionResult, intervals: AuctionIntervals, has_costs: bool
) -> Section:
    """Report the savings of section 5.4.1. Without costs, its figure opens the page instead."""
    table = _savings_table(result, intervals)
    if not withholding_applies(result):
        return Section(_TITLE, files_only([table], _NO_BENCHMARK))
    unit = result.unit
    introduction = (
        "The paper's no-withholding price sells all offered capacity, whatever its cost. Each "
        "price applies to its own spot volume and to the capacity committed before the auction. "
        f"One auction buys {unit.auction_hours:,g} hours of delivery, so yearly savings are the "
        f"mean saving per auction multiplied by {unit.auctions_per_year:,g}."
    )
    figures = [no_withholding_figure(result)] if has_costs else []
    items = [introduction, *figures, with_caveat(table, _IGNORES_COSTS)]
    return Section(_TITLE, items, [_finding(result, intervals, has_costs)])


def no_withholding_figure(result: AuctionResult) -> Figure:
    """Figure 6. It adds the largest bidder's best response if that would have raised a price."""
    auctions = result.auctions
    lines = ["min_price", "no_withholding_price", "price"]
    caption = (
        "The clearing price, and the price with all capacity sold (Figure 6 of the paper). The gap "
        "is withholding only if the unsold capacity cost no more than the lower price."
    )
    if beyond_rounding(auctions["largest_best_price"] - auctions["price"], auctions["price"]).any():
        lines.insert(0, "largest_best_price")
        caption += " The best response is the price that would have paid the largest bidder most."
    return Figure(
        "no_withholding",
        partial(draw_prices, result, lines),
        caption + averaging_words(result),
        alt="Line chart over the auctions of the clearing price, which averages "
        f"{auctions['price'].mean():.2f} {result.unit}, and the price with all capacity sold, "
        f"which averages {auctions['no_withholding_price'].mean():.2f}.",
    )


def _finding(result: AuctionResult, intervals: AuctionIntervals, has_costs: bool) -> str:
    paid = price_words(result, result.auctions["price"].mean())
    lower = price_words(result, result.auctions["no_withholding_price"].mean())
    if paid == lower:
        return f"With all offered capacity sold, the mean price would still have been {paid}."
    savings = intervals.savings.set_index("measure")
    year = savings.loc["per_year"].to_dict()
    share = savings["estimate"]["share_of_payments"]
    interval = interval_words(year["low"], year["high"], partial(money_words, result))
    of_payments = f", {share:.0%} of what they paid" if pd.notna(share) and share >= 0.005 else ""
    meaning = (
        "The paper counts that as withholding, but offers at cost can leave the same gap: "
        "`costs=` tells the two apart."
    )
    if has_costs:
        meaning = "That ignores the costs given, so it is no measure of withholding."
    return (
        f"With all offered capacity sold, the mean price would have been {lower}. Buyers would "
        f"have saved {money_words(result, result.annual_savings)} a year at this rate{interval}"
        f"{of_payments}. {meaning}"
    )


def _savings_table(result: AuctionResult, intervals: AuctionIntervals) -> Table:
    words = {
        "per_auction": f"Per auction ({result.unit.currency})",
        "per_year": f"Per year ({result.unit.currency})",
        "share_of_payments": "Share of payments (%)",
    }
    shown = intervals.savings.set_index("measure")
    shown.loc["share_of_payments"] *= 100
    table = Table(
        "savings",
        intervals.savings,
        "What buyers would have saved with all capacity offered at zero.",
        display=worded(shown.reset_index(), "measure", words),
    )
    return with_intervals(table, intervals)
