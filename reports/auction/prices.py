"""The section on prices: what set them, and how well they fit the published ones."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import pandas as pd

from ..._core.messages import Message
from ...solve.auction import AuctionResult
from ...solve.auction.result import agrees
from ..document import Figure, Item, Section, Table
from ..formatting import count, listed
from .analysis import Analysis
from .counterfactuals import Mitigation
from .offer_curve import offer_curve_figure
from .parts import (
    PREVIEW_ROWS,
    how_often,
    is_energy,
    money_words,
    price_words,
    withholding_applies,
)
from .price_lines import averaging_words, draw_prices

_STATISTICS = {
    "bidders": "Number of bidders",
    "bids": "Number of bids",
    "largest_share": "Offer share of the largest firm",
    "top_two_share": "Offer share of the two largest",
    "top_three_share": "Offer share of the three largest",
}
_SETTERS = {
    "offer": "an offer",
    "demand": "the demand curve",
    "enclosing": "the enclosing locality",
}


def prices_section(found: Analysis, show: Sequence[str], *, with_fit_figure: bool) -> Section:
    """Report the prices, their fit to the published ones, the offers of ``show``, and Table 1."""
    result = found.result
    items: list[Item] = []
    if result.auctions["observed_price"].notna().any():
        items.append(_fit_table(result))
    differences = _differences(result)
    if len(differences) and with_fit_figure:
        items.append(prices_figure(result, "price_fit"))
    for number, label in enumerate(show or [None], 1):
        items.append(offer_curve_figure(result, label, f"offers_{number}"))
    items.append(_auctions_table(result, found.mitigation))
    items.append(replace(statistics_table(found.statistics), folded=True))
    if len(differences):
        caption = "Auctions whose computed price is not the published one."
        items.append(Table("price_differences", differences, caption, folded=True))

    findings = [price_finding(result), _setters_finding(result)]
    if not found.unit_is_stated:
        assumed = (
            f"The files state no unit of price, so it is taken to be {result.unit}. "
            "`price_unit=` names another unit or currency."
        )
        findings.insert(1, assumed)
    return Section("Prices", items, findings)


def price_finding(result: AuctionResult) -> str:
    """Say what the auctions cleared at, and how close that is to the published prices."""
    labels = result.auctions["auction"]
    price = price_words(result, result.auctions["price"].mean())
    finding = f"The auction {labels.iloc[0]} cleared at {price}."
    if len(labels) > 1:
        period = f"{labels.iloc[0]} to {labels.iloc[-1]}"
        finding = f"{len(labels):,} auctions ({period}) cleared at a mean price of {price}."
    return f"{finding} {_fit_words(result)}"


def fit_warnings(result: AuctionResult) -> list[Message]:
    """Warn if any computed price is not the published one."""
    differences = _differences(result)
    if differences.empty:
        return []
    text = (
        "The computed price differs from the published one in "
        f"{count(len(differences), 'auction')}, first in {differences['auction'].iloc[0]}. Every "
        "result rests on the computed price. Check the location, demand and units of the inputs. "
        "Network constraints and losses, which the model lacks, also move prices."
    )
    return [Message("price-differs", text)]


def prices_figure(result: AuctionResult, name: str) -> Figure:
    """Show the computed prices, beside the published ones if there are any."""
    has_published = result.auctions["observed_price"].notna().any()
    published = ", beside the published one" if has_published else ""
    return Figure(
        name,
        partial(draw_prices, result, ["observed_price", "price"]),
        f"The price at which the offers clear{published}.{averaging_words(result)}",
        alt=f"Line chart over the auctions of the computed price{published}.",
        size=(6.5, 3.2),
    )


def statistics_table(statistics: pd.DataFrame) -> Table:
    """Return Table 1, given ``auction_statistics``."""
    rows = []
    for name, mean, least, most in statistics.itertuples(index=False):
        if name.endswith("_share"):
            rows.append([_STATISTICS[name], f"{mean:.1%}", f"{least:.1%}", f"{most:.1%}"])
        else:
            rows.append([_STATISTICS[name], f"{mean:,.1f}", f"{least:,.0f}", f"{most:,.0f}"])
    return Table(
        "auction_statistics",
        statistics,
        "Auction statistics (Table 1 of the paper).",
        display=pd.DataFrame(rows, columns=statistics.columns),
        note="A bid is all that one bidder offers at one price.",
    )


def _differences(result: AuctionResult) -> pd.DataFrame:
    published = result.auctions.dropna(subset="observed_price")
    return published.loc[~agrees(published), ["auction", "price", "observed_price", "price_set_by"]]


def _fit_words(result: AuctionResult) -> str:
    fit = result.price_fit.iloc[0]
    if not fit["auctions"]:
        return "The curves give no published price (observed_price) to check this against."
    agreeing = f"in {fit['agreeing']:,.0f} of {fit['auctions']:,.0f}, to half a cent"
    if fit["agreeing"] == fit["auctions"]:
        return f"The computed price agrees with the published one {agreeing}."
    related = pd.notna(fit["correlation"])
    correlation = f" and a correlation of {fit['correlation']:.2f}" if related else ""
    return (
        f"Against published prices averaging {money_words(result, fit['mean_observed_price'])}, "
        f"ours have a mean error of {money_words(result, fit['mean_error'])}{correlation}, and "
        f"agree {agreeing}."
    )


def _setters_finding(result: AuctionResult) -> str:
    times = result.auctions["price_set_by"].value_counts()
    setters = listed(
        f"by {_SETTERS[str(name)]} {how_often(number, len(result.auctions))}"
        for name, number in times.items()
    )
    return f"The price was set {setters}."


def _fit_table(result: AuctionResult) -> Table:
    return Table(
        "price_fit",
        result.price_fit,
        "The fit of the computed prices to the published ones.",
        note="An error is the computed price less the published one.",
    )


def _auctions_table(result: AuctionResult, mitigation: Mitigation | None) -> Table:
    auctions = result.auctions
    columns = ["auction", "price", "cleared_mw", "price_set_by", "pivotal_bidder"]
    if is_energy(result):
        columns.append("offered_mw")
    else:
        columns.append("optimal_price" if result.model_fits else "attainable_price")
    if withholding_applies(result):
        columns.append("no_withholding_price")
    if mitigation is not None:
        auctions = auctions.assign(mitigated_price=mitigation.table["mitigated_price"])
        columns.append("mitigated_price")
    return Table(
        "auctions",
        auctions,
        "The outcome of each auction, latest first.",
        display=auctions.loc[::-1, columns].dropna(axis="columns", how="all"),
        note="The CSV file has more columns. Its no_withholding_price and savings take costs as "
        "zero, so they do not show that anyone withheld.",
        max_rows=PREVIEW_ROWS,
        folded=is_energy(result),
    )
