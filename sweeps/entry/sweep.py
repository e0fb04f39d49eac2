"""Solving a grid of entry scenarios, and comparing them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd

from ..._core.checks import check_number
from ..._core.display import Displayable
from ..._core.pjm_defaults import POPULATION, RETAIL_PRICE
from ..._core.progress import track
from ...errors import PeakloadError
from ...solve.entry.market import EntryEquilibrium, EntryMarket
from ...solve.entry.scenarios import Grid, Labels, Scenarios
from ...solve.entry.welfare import Standing, compare
from ...solve.technology import technology_columns
from ..workers import run_jobs

_CUSTOMERS = ("all", "always_rtp", "movers", "never_rtp")
_WELFARE = ["consumer_surplus", "incumbent_profit", "carbon_revenue", "net_gain"]
_WELFARE += ["net_gain_per_capita", "net_gain_share_of_cost"]
_PARAMETERS = ("elasticity", "reserve_margin", "pass_through", "price_cap", "carbon_price")


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class EntrySweep(Displayable):
    """The results of ``entry_sweep``, laid out as in Allcott (2012). Sums are for a year.

    Attributes:
        scenarios: One row for each scenario that was solved (Table 2), named in ``scenario``.
        welfare: One row for each pair with the same demand that differs in one parameter (Table 3).
        residuals: Each scenario's violation of each equilibrium condition.
        sensitivity: What a small excess of capacity does in each scenario.
        failures: Why each other scenario has no result, by its name.
        warnings: What to know before trusting the results.
    """

    scenarios: pd.DataFrame
    welfare: pd.DataFrame
    residuals: pd.DataFrame
    sensitivity: pd.DataFrame
    failures: Mapping[str, str]
    warnings: tuple[str, ...]
    _grid: Scenarios = field(repr=False)

    def market(self, scenario: str) -> EntryMarket:
        """Return the market of a named scenario. Solve it to see its hours."""
        return self._grid.market(self._grid.labels[scenario])


class _Summary(NamedTuple):
    """What a worker sends back. The hours stay behind, so that a large grid fits in memory."""

    row: dict[str, Any]
    standing: Standing
    residuals: dict[str, float]
    sensitivity: dict[Any, Any]
    warnings: tuple[str, ...]


def entry_sweep(
    market: EntryMarket,
    grid: Grid,
    *,
    retail_price: float = RETAIL_PRICE,
    population: float = POPULATION,
    excess_mw: float = 50.0,
    workers: int = 1,
    scheduler: str | None = None,
) -> EntrySweep:
    """Solve the market at every combination of the grid's values.

    Each scenario is an ``EntryMarket`` (Allcott 2012), and those with the same demand are compared
    by ``welfare_change``. For a new elasticity η' the shifters are multiplied by
    retail_price ^ (η - η'), which keeps demand at that price. A scenario that fails is listed in
    ``failures``; only if all fail is an error raised.

    Args:
        market: Gives every parameter that the grid does not.
        grid: Values by field of ``EntryMarket``, or ``growth``, a share added to its demand.
            Name values that are not numbers or words: ``{"technologies": {"cheap gas": ...}}``.
        retail_price: The price per MWh at which demand stays the same as the elasticity changes.
        population: People served, for figures per capita.
        excess_mw: The excess of capacity whose effect is measured, in MW.
        workers: Processes to use. The results are the same with any number.
        scheduler: The address of a Dask scheduler to use in their place.

    Returns:
        Tables of the scenarios, their comparisons and their checks.

    Examples:
        >>> from peakload.datasets import pjm_technologies
        >>> from peakload.reports import entry_sweep
        >>> from peakload.solve import EntryMarket
        >>> market = EntryMarket(shifters=[900, 1000, 1500], technologies=pjm_technologies())
        >>> entry_sweep(market, {"rtp_share": [0.1, 0.5]}).scenarios["scenario"].tolist()
        ['ICAP, 10% real-time', 'ICAP, 50% real-time']
    """
    check_number("population", population, above=0)
    check_number("excess_mw", excess_mw, above=0)
    scenarios = Scenarios(market, grid, retail_price)
    jobs = [(labels, excess_mw) for labels in scenarios.labels.values()]
    running = run_jobs(_solve, scenarios, jobs, workers=workers, scheduler=scheduler)
    results = dict(zip(scenarios.labels, track(running, "Solving", len(jobs)), strict=True))
    solved = {name: each for name, each in results.items() if isinstance(each, _Summary)}
    failed = {name: each for name, each in results.items() if isinstance(each, PeakloadError)}
    if not solved:
        name, error = next(iter(failed.items()))
        raise type(error)(f"{name}: {error.cause}", error.remedy)
    return EntrySweep(
        scenarios=_scenario_table(solved, population),
        welfare=_welfare_table(scenarios, solved, population),
        residuals=pd.DataFrame({"scenario": name, **s.residuals} for name, s in solved.items()),
        sensitivity=pd.DataFrame({"scenario": name, **s.sensitivity} for name, s in solved.items()),
        failures={name: str(error) for name, error in failed.items()},
        warnings=tuple(dict.fromkeys(text for each in solved.values() for text in each.warnings)),
        _grid=scenarios,
    )


def _solve(scenarios: Scenarios, job: tuple[Labels, float]) -> _Summary:
    labels, excess_mw = job
    result = scenarios.market(labels).solve()
    row = _row(result, scenarios.name(labels))
    row |= {name: label for name, label in labels.items() if name not in row}
    columns = technology_columns("profit_{}", result.entry.index)
    profits = dict(zip(columns, result.entry["profit"], strict=True))
    return _Summary(
        row,
        Standing.of(result),
        {**result.residuals, **profits},
        result.excess_capacity(excess_mw).to_dict(),
        result.warnings,
    )


def _row(result: EntryEquilibrium, name: str) -> dict[str, Any]:
    market, load, price = result.market, result.hours["load_mw"], result.hours["price"]
    columns = technology_columns("entry_{}_mw", result.entry.index)
    return {
        "design": market.design,
        "rtp_share": market.rtp_share,
        "mean_mw": load.mean(),
        "max_mw": load.max(),
        "mean_price": price.mean(),
        "max_price": price.max(),
        "flat_rate": result.flat_rate,
        "capacity_adder": result.capacity_adder,
        "capacity_price": result.capacity_price,
        "entry_mw": result.entry_mw,
        **dict(zip(columns, result.entry["capacity_mw"], strict=True)),
        "flat_retail_price": result.flat_rate + result.capacity_adder,
        "rtp_adder": result.rtp_adder,
        **result.totals,
        "entrant_emissions_t": result.entry["emissions_t"].sum(),
        "scenario": name,
        **{parameter: getattr(market, parameter) for parameter in _PARAMETERS},
    }


def _scenario_table(solved: Mapping[str, _Summary], population: float) -> pd.DataFrame:
    table = pd.DataFrame(each.row for each in solved.values()).astype({"price_cap": float})
    place = list(table.columns).index("total_cost") + 1
    table.insert(place, "total_cost_per_capita", table["total_cost"] / population)
    table.loc[table["design"] == "energy-only", "pass_through"] = None
    return table


def _welfare_table(
    scenarios: Scenarios, solved: Mapping[str, _Summary], population: float
) -> pd.DataFrame:
    rows = []
    for old, new in scenarios.pairs(solved):
        change = compare(solved[old].standing, solved[new].standing, population)
        per_capita = [change.customers["per_capita"][group] for group in _CUSTOMERS]
        rows.append([old, new, *per_capita, *(getattr(change, name) for name in _WELFARE)])
    surpluses = [f"{group}_surplus_per_capita" for group in _CUSTOMERS]
    return pd.DataFrame(rows, columns=["baseline", "scenario", *surpluses, *_WELFARE])
