"""Everything that an entry report computes. The sections only format it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from ..._core.checks import check_number
from ...estimate.entry.calibration import EntryCalibration, calibrate_entry
from ...estimate.entry.demand import hourly_series
from ...solve.entry.calendar import local_times
from ...solve.entry.market import EntryEquilibrium, EntryMarket
from ...solve.entry.residuals import TOLERANCE
from ...solve.entry.scenarios import Grid
from ...sweeps.entry import comparisons
from ...sweeps.entry.comparisons import Case, Pair
from ...sweeps.entry.price_check import PriceCheck, check_prices
from ...sweeps.entry.ranges import (
    Result,
    Spikes,
    entry_ranges,
    headline_results,
    headline_scenarios,
    without_spikes,
)
from ...sweeps.entry.storage import storage_effects
from ...sweeps.entry.sweep import EntrySweep, entry_sweep
from ...sweeps.ranges import Ranges, Spans
from ..inputs import locating_rows
from .money import Money, money_in
from .reading import KINDS, Inputs

Row: TypeAlias = dict[Any, Any]


@dataclass(frozen=True, kw_only=True, eq=False)
class Analysis:
    """The results behind an entry report.

    Attributes:
        inputs: What the user gave.
        grid: The values of each parameter.
        retail_price: What customers paid in the data, per MWh.
        population: People served.
        calibration: Demand and incumbents' supply.
        sweep: Every scenario.
        firsts: The equilibrium of the first scenario of each design, by its name.
        first_icap: The name of the one with a capacity market, if there is one.
        on_last_curve: The same scenario under the last demand curve, if there are several.
        drawn: Those whose hours are drawn.
        pairs: The main comparisons of welfare.
        by_share: Prices, entry and gains as real-time pricing spreads.
        added_load: Existing customers' bills before and after load is added, the main case first.
        main: The scenario that the report is about: that main case, or else the first.
        alternatives: The main scenario with one thing changed.
        storage: Bills with storage and without, the main scenario first; None if none may be built.
        price_check: The model's prices beside the observed, if there are any.
        ranged: The results that have a range.
        ranges: Their ranges over assumptions.
        spikes: The spikes in the load, if there are any, and their effect.
    """

    inputs: Inputs
    grid: Grid
    retail_price: float
    population: float
    calibration: EntryCalibration
    sweep: EntrySweep
    firsts: Mapping[str, EntryEquilibrium]
    first_icap: str | None
    on_last_curve: str | None
    drawn: Mapping[str, EntryEquilibrium]
    pairs: Sequence[Pair]
    by_share: pd.DataFrame
    added_load: pd.DataFrame
    main: str
    alternatives: Sequence[Case]
    storage: pd.DataFrame | None
    price_check: PriceCheck | None
    ranged: Sequence[Result]
    ranges: Ranges
    spikes: Spikes | None

    @cached_property
    def rows(self) -> dict[str, Row]:
        """Each scenario's row, by its name."""
        return {row["scenario"]: row for row in self.sweep.scenarios.to_dict("records")}

    @cached_property
    def gains(self) -> dict[Pair, Row]:
        """Each comparison's row of the welfare table, by its baseline and scenario."""
        rows = self.sweep.welfare.to_dict("records")
        return {(row["baseline"], row["scenario"]): row for row in rows}

    @cached_property
    def curves(self) -> dict[str, pd.DataFrame]:
        """The demand curves under which some scenario was solved."""
        used = set(self.sweep.scenarios["capacity_curve"])
        return {name: points for name, points in self.inputs.curves.items() if name in used}

    @property
    def is_about_bills(self) -> bool:
        """Whether the report leads with bills and the capacity price, and not with welfare."""
        return bool(self.curves) or not self.added_load.empty

    @property
    def leading_pairs(self) -> Sequence[Pair]:
        """The comparisons of welfare that open the report."""
        return [] if self.is_about_bills else self.pairs

    @property
    def first(self) -> EntryEquilibrium:
        """The equilibrium of the first scenario."""
        return next(iter(self.firsts.values()))

    @cached_property
    def years(self) -> list[int]:
        """The calendar years of the hours of demand."""
        market = self.first.market
        return local_times(market.shifters.index, market.timezone).year.unique().tolist()

    @property
    def money(self) -> Money:
        """Writes amounts in the currency of the inputs."""
        return money_in(self.inputs.currency)

    def beyond_rounding(self, amount: float) -> float:
        """Return a yearly amount, or zero if it is within the solver's error."""
        return amount if abs(amount) > TOLERANCE * abs(self.first.totals["total_cost"]) else 0.0


def scenario_grid(**values: Any) -> Grid:
    """Return the grid of these values. Shares and added loads rise, the latter from none."""
    grid = dict(values)
    grid["rtp_share"] = _ascending("rtp_share", values["rtp_share"])
    grid["added_load"] = sorted({0.0, *_ascending("added_load", values["added_load"])})
    grid["added_load_off_hours"] = _ascending(
        "added_load_off_hours", values["added_load_off_hours"]
    )
    if not values["capacity_curve"]:
        del grid["capacity_curve"]
    return grid


def analyse(
    inputs: Inputs,
    grid: Grid,
    *,
    calibration_options: Mapping[str, Any],
    incumbent_credit: float | None,
    value_of_lost_load: float,
    population: float,
    excess_mw: float,
    uncertain: Spans | None,
    seed: int,
    workers: int,
    scheduler: str | None,
) -> Analysis:
    """Calibrate the market, solve each scenario, compare them and find the ranges."""
    arguments: dict[str, Any] = {kind: inputs.tables.get(kind) for kind in KINDS}
    arguments |= calibration_options
    with locating_rows(inputs.read):
        calibration = calibrate_entry(**arguments, growth=0)  # each scenario has its own
    shifters = calibration.demand.shifters
    market = EntryMarket(
        shifters=shifters,
        technologies=inputs.technologies_in(shifters.index),
        supply=calibration.supply,
        incumbent_credit=incumbent_credit,
        value_of_lost_load=value_of_lost_load,
        timezone=arguments["timezone"],
        design="energy-only",  # each scenario has its own, and this one asks for no credits
    )
    sweep = entry_sweep(
        market,
        grid,
        retail_price=arguments["retail_price"],
        population=population,
        excess_mw=excess_mw,
        workers=workers,
        scheduler=scheduler,
    )

    drawn = comparisons.drawn_equilibria(sweep)
    firsts = {
        name: drawn.get(name) or sweep.market(name).solve()
        for name in comparisons.first_of_each_design(sweep)
    }
    first_icap = next((name for name, each in firsts.items() if each.market.design == "icap"), None)
    bill_pairs = comparisons.added_load_pairs(sweep)
    main = bill_pairs[0][1] if bill_pairs else next(iter(firsts))
    alternatives = comparisons.alternatives_to(sweep, main)
    cases = [main, *(each.scenario for each in alternatives), *firsts]
    price_check = None
    if arguments["prices"] is not None:
        price_check = check_prices(hourly_series(arguments["prices"], "prices"), firsts)

    headline = headline_scenarios(sweep, arguments)
    ranged = headline_results(sweep, headline)
    ranges = entry_ranges(
        headline, ranged, uncertain, seed=seed, workers=workers, scheduler=scheduler
    )
    return Analysis(
        inputs=inputs,
        grid=grid,
        retail_price=arguments["retail_price"],
        population=population,
        calibration=calibration,
        sweep=sweep,
        firsts=firsts,
        first_icap=first_icap,
        on_last_curve=first_icap and comparisons.at_last_value(sweep, first_icap, "capacity_curve"),
        drawn=drawn,
        pairs=comparisons.main_pairs(sweep),
        by_share=comparisons.by_share(sweep),
        added_load=comparisons.added_load_costs(sweep, bill_pairs, population),
        main=main,
        alternatives=alternatives,
        storage=storage_effects(sweep, list(dict.fromkeys(cases))),
        price_check=price_check,
        ranged=ranged,
        ranges=ranges,
        spikes=without_spikes(headline),
    )


def _ascending(name: str, values: Any) -> list[float]:
    numbers = np.asarray(values, dtype=object).ravel().tolist()
    for number in numbers:
        check_number(name, number, at_least=0)
    return sorted(set(numbers))
