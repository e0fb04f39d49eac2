"""Solving a grid of entry scenarios, and comparing them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..._core.checks import check_choice, check_number
from ..._core.display import Displayable
from ..._core.pjm_defaults import POPULATION, RETAIL_PRICE
from ..._core.progress import track
from ...errors import ParameterError, PeakloadError
from ...estimate.entry.recalibration import existing_cost
from ...solve.entry.market import EntryEquilibrium, EntryMarket
from ...solve.entry.scenarios import Grid, Labels, Scenarios
from ...solve.entry.welfare import Standing, WelfareChange, compare
from ...solve.technology import technology_columns
from ..workers import run_jobs

DAYS_PER_YEAR = 365
MORE_PEAK = 0.01

_CUSTOMERS = ("all", "always_rtp", "movers", "never_rtp")
_WELFARE = (
    "consumer_surplus",
    "incumbent_profit",
    "carbon_revenue",
    "net_gain",
    "net_gain_per_capita",
    "net_gain_share_of_cost",
    "entrant_profit",
    "added_load_surplus",
)
_PARAMETERS = ("elasticity", "reserve_margin", "pass_through", "price_cap", "carbon_price")
_SHOWN_LAST = ("added_load", "added_load_off_hours", "capacity_curve")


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
        check_choice("scenario", scenario, self._grid.labels)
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
    if not isinstance(market, EntryMarket):
        raise ParameterError(f"the market is a {type(market).__name__}", "Give an EntryMarket")
    if not isinstance(grid, Mapping):
        raise ParameterError(
            f"the grid is a {type(grid).__name__}", "Give values by name: {'rtp_share': [0.1, 0.2]}"
        )
    check_number("population", population, above=0)
    check_number("excess_mw", excess_mw, above=0)
    scenarios = Scenarios(market, grid, retail_price)
    jobs = [(labels, excess_mw, population) for labels in scenarios.labels.values()]
    running = run_jobs(_solve, scenarios, jobs, workers=workers, scheduler=scheduler)
    results = dict(zip(scenarios.labels, track(running, "Solving", len(jobs)), strict=True))
    solved = {name: each for name, each in results.items() if isinstance(each, _Summary)}
    failed = {name: each for name, each in results.items() if isinstance(each, PeakloadError)}
    if not solved:
        name, error = next(iter(failed.items()))
        raise type(error)(f"{name}: {error.cause}", error.remedy, code=error.code)
    changes = {
        (old, new): compare(solved[old].standing, solved[new].standing, population)
        for old, new in scenarios.pairs(solved)
    }
    warnings = [text for each in (*solved.values(), *changes.values()) for text in each.warnings]
    return EntrySweep(
        scenarios=_scenario_table(solved),
        welfare=_welfare_table(changes),
        residuals=pd.DataFrame({"scenario": name, **s.residuals} for name, s in solved.items()),
        sensitivity=pd.DataFrame({"scenario": name, **s.sensitivity} for name, s in solved.items()),
        failures={name: str(error) for name, error in failed.items()},
        warnings=tuple(dict.fromkeys(warnings)),
        _grid=scenarios,
    )


def _solve(scenarios: Scenarios, job: tuple[Labels, float, float]) -> _Summary:
    labels, excess_mw, population = job
    result = scenarios.market(labels).solve()
    row = _table_2(result, scenarios.name(labels), population)
    row |= {name: label for name, label in labels.items() if name not in (*row, *_SHOWN_LAST)}
    row |= _beyond_table_2(result, labels)
    columns = technology_columns("profit_{}", result.entry.index)
    profits = dict(zip(columns, result.entry["profit"], strict=True))
    return _Summary(
        row,
        Standing.of(result),
        {**result.residuals, **profits},
        result.excess_capacity(excess_mw).to_dict(),
        result.warnings,
    )


def _table_2(result: EntryEquilibrium, name: str, population: float) -> dict[str, Any]:
    market = result.market
    totals = result.totals
    columns = technology_columns("entry_{}_mw", result.entry.index)
    return {
        "design": market.design,
        "rtp_share": market.rtp_share,
        "mean_mw": result.hours["load_mw"].mean(),
        "max_mw": result.hours["load_mw"].max(),
        "mean_price": result.hours["price"].mean(),
        "max_price": result.hours["price"].max(),
        "flat_rate": result.flat_rate,
        "capacity_adder": result.capacity_adder,
        "capacity_price": result.capacity_price,
        "entry_mw": result.entry_mw,
        **dict(zip(columns, result.entry["capacity_mw"], strict=True)),
        "flat_retail_price": result.flat_rate + result.capacity_adder,
        "rtp_adder": result.rtp_adder,
        "energy_cost": totals["energy_cost"],
        "capacity_payments": totals["capacity_payments"],
        "total_cost": totals["total_cost"],
        "total_cost_per_capita": totals["total_cost"] / population,
        "scarcity_rents": totals["scarcity_rents"],
        "incumbent_profit": totals["incumbent_profit"],
        "retailer_profit": totals["retailer_profit"],
        "unserved_mwh": totals["unserved_mwh"],
        "shortage_hours": totals["shortage_hours"],
        "lowest_margin": totals["lowest_margin"],
        "carbon_revenue": totals["carbon_revenue"],
        "entrant_emissions_t": result.entry["emissions_t"].sum(),
        "scenario": name,
        **{parameter: getattr(market, parameter) for parameter in _PARAMETERS},
    }


def _beyond_table_2(result: EntryEquilibrium, labels: Labels) -> dict[str, Any]:
    """Return the columns on added load and the capacity market, which follow all the others."""
    market = result.market
    totals = result.totals
    on_a_curve = market.design == "icap" and market.capacity_curve is not None
    with_more_peak = result.capacity_price_with_peak(MORE_PEAK) if on_a_curve else np.nan
    return {
        "added_load_mw": market.added_load,
        "accredited_mw": result.accredited_mw,
        "requirement_mw": result.requirement_mw,
        "share_of_requirement": result.accredited_mw / result.requirement_mw,
        "shortfall_mw": result.shortfall_mw,
        "capacity_price_per_day": result.capacity_price / DAYS_PER_YEAR,
        "price_per_day_with_more_peak": with_more_peak / DAYS_PER_YEAR,
        "capacity_curve": labels.get("capacity_curve") if on_a_curve else None,
        "added_load_off_hours": market.added_load_off_hours if market.added_load else 0,
        "added_load_cost": totals["added_load_cost"],
        "existing_energy_cost": totals["existing_energy_cost"],
        "existing_capacity_cost": totals["existing_capacity_cost"],
        "existing_cost": existing_cost(result),
        "entrant_profit": totals["entrant_profit"],
    }


def _scenario_table(solved: Mapping[str, _Summary]) -> pd.DataFrame:
    table = pd.DataFrame(each.row for each in solved.values()).astype({"price_cap": float})
    table.loc[table["design"] == "energy-only", "pass_through"] = None
    return table


def _welfare_table(changes: Mapping[tuple[str, str], WelfareChange]) -> pd.DataFrame:
    rows = []
    for (old, new), change in changes.items():
        per_capita = [change.customers["per_capita"][group] for group in _CUSTOMERS]
        rows.append([old, new, *per_capita, *(getattr(change, name) for name in _WELFARE)])
    surpluses = [f"{group}_surplus_per_capita" for group in _CUSTOMERS]
    return pd.DataFrame(rows, columns=["baseline", "scenario", *surpluses, *_WELFARE])
