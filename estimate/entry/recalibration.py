"""The headline results of the entry model, found again under other assumptions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ...solve.entry.calendar import local_times
from ...solve.entry.market import EntryEquilibrium, EntryMarket
from ...solve.entry.scenarios import Scenarios, changed_market, pair_name
from ...solve.entry.welfare import welfare_change
from ...solve.technology import Technology, technology_columns
from .calibration import calibrate_entry

_OF_THE_MARKET = ("elasticity", "reserve_margin", "price_cap", "carbon_price", "value_of_lost_load")
_DRAWN = ("rtp_share", "growth", "incumbent_credit", *_OF_THE_MARKET)
_COSTS = ("marginal_cost", "fixed_cost")


def measure_name(column: str, scenario: str, baseline: str = "") -> str:
    """Name a result by its column and its row, such as ``entry_mw: ICAP, 10% real-time``."""
    return f"{column}: {pair_name(baseline, scenario) if baseline else scenario}"


def existing_cost(result: EntryEquilibrium) -> float:
    """Return what all customers but the added load pay in a year, for energy and capacity."""
    return result.totals["existing_energy_cost"] + result.totals["existing_capacity_cost"]


@dataclass(frozen=True, eq=False)
class Recalibration:
    """Some scenarios of a grid, with all that it takes to rebuild them from the data.

    Attributes:
        arguments: Those of ``calibrate_entry`` that gave the grid's market, with no growth.
        scenarios: The grid.
        names: The scenarios to solve.
        pairs: The baselines and scenarios among them whose welfare is compared.
        bill_pairs: Those in which existing customers' bills are compared.
    """

    arguments: Mapping[str, Any]
    scenarios: Scenarios
    names: Sequence[str]
    pairs: Sequence[tuple[str, str]]
    bill_pairs: Sequence[tuple[str, str]]

    def numbers(self) -> dict[str, float | None]:
        """Return each number that may be uncertain, at its value in the first scenario."""
        labels = self.scenarios.labels[self.names[0]]
        market = self.scenarios.market(labels)
        numbers = {name: getattr(market, name) for name in ("rtp_share", *_OF_THE_MARKET)}
        numbers |= {"growth": labels["growth"], "retail_price": self.scenarios.retail_price}
        if market.incumbent_credit is not None:
            numbers["incumbent_credit"] = market.incumbent_credit
        if self.arguments["supply"] is None and market.supply is not None:
            numbers["incumbent_mw"] = float(market.supply.steps["mw"].sum())
        for cost in _COSTS:
            costs = [getattr(each, cost) for each in market.technologies]
            numbers |= dict(zip(_cost_names(market.technologies, cost), costs, strict=True))
        # What tells two scenarios apart is a choice to compare, and cannot be drawn as well.
        compared = [self.scenarios.labels[name] for name in self.names]
        return {
            name: value
            for name, value in numbers.items()
            if all(each.get(name) == labels.get(name) for each in compared)
        }

    def results(self, changes: Mapping[str, Any]) -> dict[str, float]:
        """Return the gains, entry and prices with some assumptions changed.

        A change is one of ``numbers``, an argument of ``calibrate_entry``, or ``without_year``,
        which leaves a year out of demand and keeps the incumbents.
        """
        base = self._market(changes)
        retail_price = changes.get("retail_price", self.scenarios.retail_price)
        drawn = {name: value for name, value in changes.items() if name in _DRAWN}
        solved = {}
        for name in self.names:
            values = self.scenarios.values(self.scenarios.labels[name])
            solved[name] = changed_market(base, values | drawn, retail_price).solve()

        results = {}
        for old, new in self.pairs:
            change = welfare_change(solved[old], solved[new])
            results[measure_name("net_gain", new, old)] = change.net_gain
        for old, new in self.bill_pairs:
            rise = existing_cost(solved[new]) - existing_cost(solved[old])
            results[measure_name("bill_change", new, old)] = rise
        for name, each in solved.items():
            results[measure_name("entry_mw", name)] = each.entry_mw
            results[measure_name("capacity_price", name)] = each.capacity_price
            results[measure_name("max_price", name)] = float(each.hours["price"].max())
        return results

    def _market(self, changes: Mapping[str, Any]) -> EntryMarket:
        market = self.scenarios.base
        shifters = market.shifters
        supply = market.supply
        of_the_data = {name: value for name, value in changes.items() if name in self.arguments}
        if of_the_data:
            found = calibrate_entry(**{**self.arguments, **of_the_data}, growth=0)
            shifters = found.demand.shifters
            supply = found.supply
        if "without_year" in changes:
            years = local_times(shifters.index, market.timezone).year
            shifters = shifters.loc[years != changes["without_year"]]
        if any(each.availability is not None for each in market.technologies):
            shifters = shifters.loc[shifters.index.isin(market.shifters.index)]
        technologies = _technologies(market, shifters.index, changes)
        return replace(market, shifters=shifters, supply=supply, technologies=technologies)


def _cost_names(technologies: Sequence[Technology], cost: str) -> list[str]:
    return technology_columns(f"{{}}_{cost}", [each.name for each in technologies])


def _technologies(
    market: EntryMarket, hours: pd.Index, changes: Mapping[str, Any]
) -> list[Technology]:
    """Return the market's technologies with their changed costs, in some of its hours."""
    names = {cost: _cost_names(market.technologies, cost) for cost in _COSTS}
    technologies = []
    for position, each in enumerate(market.technologies):
        fields = {cost: changes.get(names[cost][position], getattr(each, cost)) for cost in _COSTS}
        if each.availability is not None:
            kept = market.shifters.index.get_indexer(hours)
            fields["availability"] = np.asarray(each.availability)[kept]
        technologies.append(replace(each, **fields))
    return technologies
