"""The section on the equilibria of the market as it is, and under each scenario."""

from collections.abc import Sequence
from functools import partial

import pandas as pd

from ...solve.auction import AuctionResult
from ..document import Figure, Section, Table
from .counterfactuals import Scenario
from .parts import files_only, how_often, money_span, money_words
from .price_lines import averaging_words, draw_prices

_INTRODUCTION = (
    "Each bidder's capacity is all that it offered, and costs are zero (Fabra, von der Fehr and "
    "Harbord 2006). In an equilibrium one bidder prices as a monopolist on the demand that all its "
    "rivals' capacity leaves, and none of them gains by pricing higher still. If no bidder gains "
    "by pricing high, the equilibrium is the price with all capacity sold."
)
_NOT_CREDIBLE = "These equilibria take every cost as zero, and do not describe this market."


def equilibria_section(result: AuctionResult, scenarios: Sequence[Scenario]) -> Section:
    """Report every equilibrium."""
    tables = [result.equilibria, *(scenario.equilibria for scenario in scenarios)]
    every = pd.concat(tables, ignore_index=True)
    table = Table(
        "equilibria",
        every,
        "Every equilibrium of every auction.",
        display=every.fillna({"price_setter": "No one prices high"}),
        filters=["scenario"] if scenarios else [],
        folded=True,
    )
    if not result.zero_costs_credible:
        return Section("Equilibria", files_only([table], _NOT_CREDIBLE))
    figure = Figure(
        "equilibria",
        partial(draw_prices, result, ["highest_equilibrium", "lowest_equilibrium", "price"]),
        "The clearing price beside the cheapest and the dearest equilibrium."
        + averaging_words(result),
        alt="Line chart over the auctions of the clearing price and the range of the equilibria.",
        folded=True,
    )
    return Section("Equilibria", [_INTRODUCTION, figure, table], [_finding(result)])


def _finding(result: AuctionResult) -> str:
    means = result.auctions[["lowest_equilibrium", "highest_equilibrium", "price"]].mean()
    span = money_span(result, means["lowest_equilibrium"], means["highest_equilibrium"])
    finding = (
        "If every bidder had no costs and chose the offers that pay it most, the equilibrium "
        f"prices would average {span}/{result.unit.per}, against the "
        f"{money_words(result, means['price'])} that was paid."
    )
    several = int((result.equilibria["auction"].value_counts() > 1).sum())
    if not several:
        return f"{finding} No auction has more than one."
    return f"{finding} There are several {how_often(several, len(result.auctions))}."
