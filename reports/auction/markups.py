"""The section on markups: who could have gained by offering above cost. It is not who did."""

import pandas as pd

from ...estimate.auction.markups import DEAR, LARGEST, Markups
from ...solve.auction import AuctionResult
from ..document import Item, Section, Table
from ..formatting import listed
from .markup_figure import markups_figure
from .offer_curve import dearest_auction
from .parts import PREVIEW_ROWS, files_only, money_span, price_words, worded

_TITLE = "Who could have gained: markups"
_LEADING_BIDDERS = 10
_NAMED = 3
_FEWEST_FOR_A_TENTH = 30
_LEAST_SHARE_FOR_COVER = 0.05
_MANY_NEGATIVE = 0.05
_METHOD = (
    "A bidder that raises its offers gains on all that it still sells, and loses sales to its "
    "rivals. Its markup is the gap between price and cost at which the two balance: its sales "
    "less its forward contracts, divided by the MW that it loses for each unit of price (Wolak "
    "2003; Hortaçsu and Puller 2008). It mostly follows size, and a bidder that offers at cost has "
    "one too.",
    "Two things cannot be seen: contracts, and how far rivals' steps should be smoothed to stand "
    "for what a bidder expected (the bandwidth). The six cases are three bandwidths and two "
    "positions in contracts. One is all that a bidder offers near zero (up to 1% of the median "
    "price), as it would offer what it must deliver. The other is what `contracts=` or "
    "`contract_share=` gives, and by default none. A range is not a confidence interval, and a "
    "bidder with contracts for all of its sales wants no markup at all.",
)
_AN_INCENTIVE = "A markup is an incentive to offer above cost, and does not show that anyone did."
_NO_OVERPAYMENT = (
    "The price without markups is no estimate of what buyers overpaid: it is below the price even "
    "where every bidder offers at cost."
)
_SLOPES = {
    "real": "Real offers",
    "placebo": "Placebo: offers held",
    "difference": "Real less placebo",
}


def markups_section(result: AuctionResult, markups: Markups) -> Section:
    """Report the bidders' markups, each as a range."""
    tables = [
        _bidders_table(markups),
        *_cover_table(markups),
        _cases_table(markups),
        *_regression_table(markups),
        _auction_table(result, markups),
        _benchmark_table(markups),
    ]
    largest = _ranked(markups)
    if largest.empty:
        finding = " ".join(["No markup can be estimated.", *markups.warnings[-1:]])
        return Section(_TITLE, files_only(tables), [finding])
    findings = [
        _incentive_finding(result, markups, largest),
        *_dear_finding(result, markups),
        *_negative_costs_finding(markups),
        *_cover_finding(markups),
    ]
    items: list[Item] = [*_METHOD, markups_figure(result, largest), *markups.warnings, *tables]
    return Section(_TITLE, items, findings)


def _ranked(markups: Markups) -> pd.DataFrame:
    """Return the largest sellers, by their markups if offers near zero are contracted."""
    largest = markups.bidders.head(LARGEST).dropna(subset="markup_high")
    largest = largest.assign(middle=largest["near_zero_low"] + largest["near_zero_high"])
    return largest.sort_values(["middle", "markup_high"], ascending=False, kind="stable")


def _with_ranges(result: AuctionResult, bidders: pd.DataFrame, column: str) -> str:
    """Write each bidder with its range, such as ``A ($1 to $2) and B ($0 to $1)``."""
    ranges = bidders[["bidder", f"{column}_low", f"{column}_high"]].to_numpy()
    return listed(f"{name} ({money_span(result, low, high)})" for name, low, high in ranges)


def _given_contracts(markups: Markups) -> str:
    is_none = markups.cases["contracts"].iloc[0] == "none"
    return "With no contracts" if is_none else "With the contracts given"


def _incentive_finding(result: AuctionResult, markups: Markups, largest: pd.DataFrame) -> str:
    price = price_words(result, result.auctions["price"].median())
    gaining = largest[largest["near_zero_high"].round(2) > 0].head(_NAMED)
    near_zero = "none of the largest sellers had a markup in its median auction"
    if len(gaining):
        near_zero = (
            "the median markup that would have paid most was highest for "
            f"{_with_ranges(result, gaining, 'near_zero')}, at a median price of {price}"
        )
    sentences = [f"If offers near zero are under contract, {near_zero}."]
    given = largest[largest["markup"].round(2) > 0].nlargest(1, "markup")
    for name, markup in given[["bidder", "markup"]].to_numpy():
        highest = f"{name}, at {price_words(result, markup)}"
        sentences.append(f"{_given_contracts(markups)} it was highest for {highest}.")
    return " ".join([*sentences, _AN_INCENTIVE])


def _dear_finding(result: AuctionResult, markups: Markups) -> list[str]:
    prices = result.auctions["price"]
    bidders = markups.bidders.head(_LEADING_BIDDERS)
    bidders = bidders[bidders["dear_markup_high"].round(2) > 0]
    if len(prices) < _FEWEST_FOR_A_TENTH or bidders.empty:
        return []
    middle = bidders["dear_markup_low"] + bidders["dear_markup_high"]
    named = _with_ranges(result, bidders.loc[middle.nlargest(_NAMED).index], "dear_markup")
    dear = price_words(result, float(prices.quantile(DEAR)))
    return [
        f"In the 10% of auctions with the highest prices, from {dear} up, the incentive over all "
        f"six cases was highest for {named}."
    ]


def _negative_costs_finding(markups: Markups) -> list[str]:
    share = markups.cases["share_negative_cost"].iloc[0]
    if not share >= _MANY_NEGATIVE:
        return []
    return [
        f"{_given_contracts(markups)}, {share:.0%} of the largest sellers' implied costs (price "
        "less markup) are below zero. Few plants have such costs, so there the bidder probably had "
        "more contracts, or asked less than it could have."
    ]


def _cover_of_the_largest(markups: Markups) -> pd.DataFrame:
    """Leave out the small sellers, whose cover as a share of sales is mostly noise."""
    largest = markups.bidders.head(LARGEST)
    names = largest.loc[largest["share_of_sales"] >= _LEAST_SHARE_FOR_COVER, "bidder"]
    return markups.cover[markups.cover["bidder"].isin(names)]


def _cover_finding(markups: Markups) -> list[str]:
    largest = _cover_of_the_largest(markups)
    if largest.empty:
        return []
    covers = listed(
        f"{round(100 * cover):,}% for {name}" for name, cover in largest[["bidder", "cover"]].values
    )
    return [
        "At the costs given, the largest sellers' offers would have been their most profitable "
        f"ones with forward contracts for this share of sales, in the median auction: {covers}. "
        "Offers at cost give 100%, and no contracts explain a share below 0%. Small errors in the "
        "costs move these shares a long way, so they are no test of conduct."
    ]


def _cover_table(markups: Markups) -> list[Table]:
    if markups.cover.empty:
        return []
    largest = _cover_of_the_largest(markups)
    table = Table(
        "contract_cover",
        markups.cover,
        "The contract cover that would make the largest sellers' offers optimal.",
        display=largest,
        note="Offers at cost give 100%. Below 0%, the bidder left more unsold than would pay even "
        "with no contracts, as it would if the costs given were too low. Above 100%, it sold MW "
        "that cost more than the price. Only auctions in which it left MW with a cost unsold "
        "count. The CSV file has the smaller sellers too.",
        on_page=len(largest) > 0,
    )
    return [table]


def _bidders_table(markups: Markups) -> Table:
    columns = ["bidder", "share_of_sales", "near_zero_low", "near_zero_high", "markup"]
    return Table(
        "markups_by_bidder",
        markups.bidders,
        "Each bidder's median markup, over the auctions in which it sold. Largest seller first.",
        display=markups.bidders[[*columns, "dear_markup_low", "dear_markup_high", "blank"]],
        note=f"{_AN_INCENTIVE} The CSV file has more columns.",
        max_rows=_LEADING_BIDDERS,
        folded=True,
    )


def _cases_table(markups: Markups) -> Table:
    cases = markups.cases.sort_values("bandwidth", kind="stable")
    given = cases["contracts"] == markups.cases["contracts"].iloc[0]
    shown = pd.concat([cases[~given], cases[given]])
    return Table(
        "markup_cases",
        markups.cases,
        f"The six cases: the median markup of the {LARGEST} largest sellers.",
        display=shown[["contracts", "bandwidth", "median_markup", "share_negative_cost", "blank"]],
        note=f"{_AN_INCENTIVE} The CSV file also has the price without markups, and savings at "
        f"it. {_NO_OVERPAYMENT}",
        folded=True,
    )


def _regression_table(markups: Markups) -> list[Table]:
    slopes = markups.regression
    if slopes.empty:
        return []
    table = Table(
        "best_response_regression",
        slopes,
        "The slope of a large seller's highest accepted offer on its markup.",
        display=worded(slopes, "slope", _SLOPES).dropna(axis="columns", how="all"),
        note="This is no test of conduct: it misses bidders that best respond, and finds some that "
        "offer at cost. It follows McRae and Wolak, with bidder-by-day and time-of-day effects, on "
        "bidders with offers on both sides of the price. The price moves both the offer and the "
        "markup (Hogan and Jackson 2010), so the placebo holds each day's offers at those of its "
        "peak and varies only demand.",
        folded=True,
    )
    return [table]


def _auction_table(result: AuctionResult, markups: Markups) -> Table:
    given = markups.cases.iloc[0]
    dearest = dearest_auction(result)
    shown = markups.markups[markups.markups["auction"] == dearest]
    shown = shown.sort_values("cleared_mw", ascending=False)
    return Table(
        "markups",
        markups.markups,
        f"Each seller's markup in {dearest}, the auction with the highest price.",
        display=shown.drop(columns=["auction", "highest_accepted_offer", "offered_mw"]),
        note=f"{_AN_INCENTIVE} Slope, markup and implied cost are at a bandwidth of "
        f"{given['bandwidth']:g} (contracts: {given['contracts']}). The CSV file has every "
        "auction.",
        max_rows=PREVIEW_ROWS,
        folded=True,
    )


def _benchmark_table(markups: Markups) -> Table:
    return Table(
        "benchmark",
        markups.benchmark,
        "The price of each auction, and its lowest and highest price without markups.",
        note=_NO_OVERPAYMENT,
        on_page=False,
    )
