"""The section on other rules and owners."""

from collections.abc import Sequence

import pandas as pd

from ...solve.auction import AuctionResult
from ..comparisons import transition
from ..document import Item, Section, Table
from ..formatting import count, listed
from .counterfactuals import Scenario
from .parts import (
    PREVIEW_ROWS,
    is_energy,
    money_span,
    price_words,
    profits_known,
    some,
    worded,
)

_ENDS = ["lowest_equilibrium", "highest_equilibrium"]
_PRICES = {
    "price": "Price if no bidder responds",
    "optimal_price": "Price-setter's optimal price",
    "largest_best_price": "Largest bidder's best price",
    "lowest_equilibrium": "Cheapest equilibrium",
    "highest_equilibrium": "Dearest equilibrium",
}


def scenarios_section(result: AuctionResult, scenarios: Sequence[Scenario]) -> Section:
    """Compare the market with each scenario, in one finding for each."""
    introduction = "Each scenario clears the auctions again, with no bidder responding."
    if profits_known(result):
        introduction += (
            " An optimal or best price lets one bidder choose again while its rivals stand still."
        )
    if result.zero_costs_credible:
        introduction += (
            " The equilibria let every bidder choose again. The dearest is the one in which the "
            "largest bidder sets the price, wherever it can and gains by doing so."
        )
    items: list[Item] = [introduction]
    items += [_merger_table(each.screens) for each in scenarios if each.screens is not None]
    items += [_summary_table(result, scenarios), _auctions_table(result, scenarios)]
    findings = [_finding(result, scenario) for scenario in scenarios]
    return Section("Other rules and owners", items, findings)


def _finding(result: AuctionResult, scenario: Scenario) -> str:
    """Say what one scenario does to the mean price and to the market's structure."""
    means = scenario.means

    def moves(measure: str) -> str:
        before, after = (price_words(result, value) for value in means.T[measure])
        return transition(before, after)

    sentences = [f"{scenario.name}, the mean price {moves('price')} if no bidder responds."]
    if result.zero_costs_credible:
        before, after = (money_span(result, *means[case][_ENDS]) for case in means.columns)
        change = "as before" if before == after else f"against {before} before"
        sentences.append(f"If all respond, the equilibria average {after}, {change}.")
    elif profits_known(result) and pd.notna(means["after"]["largest_best_price"]):
        sentences.append(f"The largest bidder's best price {moves('largest_best_price')}.")
    if scenario.screens is not None:
        sentences.append(_merger_words(result, scenario.screens))
    before, after = (f"{value:,.0f}" for value in means.T["hhi"])
    if before != after:
        sentences.append(f"The HHI goes from {before} to {after}.")
    return " ".join(sentences)


def _merger_words(result: AuctionResult, screens: pd.DataFrame) -> str:
    parties = screens.iloc[:-3]
    merged = screens.iloc[-3]
    column = "pivotal"
    total = count(len(result.auctions), "auction")
    if is_energy(result):
        column = "pivotal_hours"
        hours = some(len(result.auctions) * result.unit.auction_hours)
        total = "1 hour" if hours == "1" else f"{hours} hours"
    each = listed(f"{some(times)} for {name}" for name, times in parties[["bidder", column]].values)
    indices = listed(f"{index:.2f}" for index in parties["mean_supply_index"])
    return (
        f"The merged firm is pivotal in {some(merged[column])} of {total}, against "
        f"{each}. Its residual supply index averages {merged['mean_supply_index']:.2f}, against "
        f"{indices}."
    )


def _merger_table(screens: pd.DataFrame) -> Table:
    return Table(
        "merger",
        screens,
        "Who is pivotal before and after the merger.",
        note="Offers and demand stay as they were. The share and the index of any bidder are those "
        "of each auction's largest.",
    )


def _shown_measures(result: AuctionResult) -> list[str]:
    """Return the prices whose premises hold in this market."""
    measures = ["price"]
    if result.model_fits and not is_energy(result):
        measures.append("optimal_price")
    if profits_known(result):
        measures.append("largest_best_price")
    if result.zero_costs_credible:
        measures += _ENDS
    return measures


def _summary_table(result: AuctionResult, scenarios: Sequence[Scenario]) -> Table:
    means = {scenario.name: scenario.means for scenario in scenarios}
    summary = pd.concat(means, names=["scenario", "measure"]).reset_index()
    words = {name: f"{_PRICES[name]} ({result.unit})" for name in _shown_measures(result)}
    words["payment"] = f"Payment per auction ({result.unit.currency})"
    words["hhi"] = "HHI"
    shown = worded(summary, "measure", words).dropna()
    specs = [",.2f" if name in _PRICES else ",.0f" for name in summary["measure"][shown.index]]
    for case in ("before", "after"):
        shown[case] = list(map(format, shown[case], specs))
    return Table(
        "counterfactual_summary",
        summary,
        "Mean outcomes before and under each scenario.",
        display=shown,
        note="Each mean is over the auctions in which both cases have the measure.",
        max_rows=len(summary),
        folded=False,
    )


def _auctions_table(result: AuctionResult, scenarios: Sequence[Scenario]) -> Table:
    compared = {scenario.name: scenario.compared for scenario in scenarios}
    every = pd.concat(compared, names=["scenario"]).reset_index("scenario")
    measures = ["price", *_ENDS] if result.zero_costs_credible else _shown_measures(result)
    columns = [name + suffix for name in measures for suffix in ("", "_counterfactual")]
    return Table(
        "counterfactuals",
        every,
        "Each auction under each scenario.",
        display=every[["scenario", "auction", *columns]],
        note="The CSV file has more columns.",
        max_rows=PREVIEW_ROWS,
        folded=True,
    )
