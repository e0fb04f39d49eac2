"""The section on who was pivotal: the monitors' screens, and each bidder's best responses."""

import pandas as pd

from ...solve.auction import AuctionResult
from ..document import Section, Table
from ..formatting import count, listed
from .parts import PREVIEW_ROWS, every_offer_has_a_cost, how_often, money_words, profits_known

_LEADING_BIDDERS = 10
_NAMED = 3
_PIVOTAL = (
    "A bidder is pivotal if demand at the clearing price cannot be met without it, so that its "
    "residual supply index is below 1. It need not be the price-setter, whose offer sets the price."
)
_BEST_RESPONSE = (
    "A best response is the price that would have paid a bidder most, with every rival's offer as "
    "it was. It is found with hindsight, and knows only the contracts and costs that were given."
)
_NO_COSTS = "Offers that have no cost are taken as costless, so these profits ignore their fuel."


def pivotal_section(result: AuctionResult, bidders: pd.DataFrame) -> Section:
    """Report the screens, and what each bidder earned of its best profit."""
    introduction = _PIVOTAL
    findings = [_pivotal_finding(result, bidders), _structure_finding(result, bidders)]
    if profits_known(result):
        introduction += f" {_BEST_RESPONSE}"
        findings += _responses_finding(result, bidders)
    items = [introduction, _bidders(result, bidders), _responses(result), _screens(result)]
    return Section("Who was pivotal", items, findings)


def _pivotal_finding(result: AuctionResult, bidders: pd.DataFrame) -> str:
    pivotal = bidders[bidders["pivotal"] > 0].sort_values("pivotal", ascending=False, kind="stable")
    if pivotal.empty:
        return "No bidder was pivotal: demand could always have been met without any one of them."
    screens = result.screens
    auctions = screens.loc[screens["pivotal"], "auction"].nunique()
    when = how_often(auctions, len(result.auctions))
    if len(pivotal) == 1:
        finding = f"{pivotal['bidder'].iloc[0]} was pivotal {when}: demand needed its offers."
    else:
        named = pivotal.head(_NAMED)
        names = named["bidder"].tolist()
        if len(result.auctions) > 1:
            names = [f"{name} in {times:,}" for name, times in named[["bidder", "pivotal"]].values]
        if len(pivotal) > _NAMED:
            names.append(count(len(pivotal) - _NAMED, "other"))
        finding = (
            f"A bidder was pivotal, so that demand needed its offers, {when}: {listed(names)}."
        )
    return f"{finding} Being pivotal is a chance to raise the price, not evidence of doing so."


def _structure_finding(result: AuctionResult, bidders: pd.DataFrame) -> str:
    finding = (
        f"The largest bidder offered {bidders['mean_share'].iloc[0]:.0%} of the MW. The HHI, which "
        f"is 10,000 for a monopoly, averaged {result.auctions['hhi'].mean():,.0f}."
    )
    lerner = result.screens["lerner"].dropna()
    if lerner.empty or not profits_known(result):
        return finding
    return (
        f"{finding} The median Lerner index was {round(lerner.median(), 2) + 0:.2f}. It is above "
        "zero for any seller whose costs are below the price, whatever it offers."
    )


def _responses_finding(result: AuctionResult, bidders: pd.DataFrame) -> list[str]:
    earned, best = result.best_responses[["profit", "best_profit"]].sum()
    if best <= 0 or earned < 0:
        return []
    costs = "" if every_offer_has_a_cost(result) else ", with unknown costs taken as zero"
    finding = (
        f"Bidders earned {earned / best:.1%} of what each could have by changing only its own "
        f"offers{costs}."
    )
    most = bidders.nlargest(1, "forgone").iloc[0]
    if most["forgone"] >= 0.01:
        gap = money_words(result, most["forgone"])
        finding += f" {most['bidder']} left the most unearned, {gap}."
    return [finding]


def _bidders(result: AuctionResult, bidders: pd.DataFrame) -> Table:
    shown = bidders.loc[:, :"set_price"].drop(columns="mean_lerner")
    note = ""
    if profits_known(result):
        shown = bidders
        note = "Forgone is what best responses would have added to profit."
    return Table(
        "bidders",
        bidders,
        "Each bidder over all auctions, largest first.",
        display=shown.dropna(axis="columns", how="all"),
        note=note,
        max_rows=_LEADING_BIDDERS,
    )


def _responses(result: AuctionResult) -> Table:
    responses = result.best_responses
    gaps = (responses["best_profit"] - responses["profit"]).nlargest(PREVIEW_ROWS)
    largest = responses.loc[gaps.index]
    shown = largest[["auction", "bidder", "best_price"]].assign(
        earned=largest["profit"] * result.unit.money,
        attainable=largest["best_profit"] * result.unit.money,
        share_of_best=largest["share_of_best"],
    )
    note = "The CSV file has every bidder in every auction, with profits as price times MW."
    currency = result.unit.currency
    return Table(
        "best_responses",
        responses,
        "The best responses that would have gained most.",
        display=shown,
        labels={"earned": f"Profit ({currency})", "attainable": f"Best profit ({currency})"},
        note=note if profits_known(result) else f"{_NO_COSTS} {note}",
        folded=True,
        on_page=profits_known(result),
    )


def _screens(result: AuctionResult) -> Table:
    screens = result.screens
    lowest = screens.loc[screens["residual_supply_index"].nsmallest(PREVIEW_ROWS).index]
    return Table(
        "screens",
        screens,
        "The screens where the residual supply index was lowest.",
        display=lowest.dropna(axis="columns", how="all"),
        note="The CSV file has every bidder in every auction.",
        folded=True,
    )
