"""The entry report's ranges over assumptions, and the effect of spikes in the load."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import pandas as pd

from ...clean.combine.screening import load_spikes
from ...datasets.shipped import parameters
from ...errors import PeakloadError
from ...estimate.entry.calibration import MEASURES_OF_DEMAND
from ...estimate.entry.recalibration import Recalibration, measure_name
from ...solve.entry.calendar import local_times
from ..ranges import ELASTICITIES, Cases, Ranges, Spans, assumption_ranges
from .comparisons import (
    added_load_pairs,
    designs_at_highest_share,
    first_of_each_design,
    main_pairs,
)
from .storage import buildable_store
from .sweep import EntrySweep

DEMAND = "measure of demand"
YEARS = "leaving out one year"

_FEWEST_YEARS = 3
_COVERAGE = 0.9  # of the hours of demand, which another measure must have too
_HOURS_OF_A_YEAR = 4380  # a year with fewer is not counted as one


class Result(NamedTuple):
    """A number that gets a range: a column in one scenario, or its change from a baseline."""

    column: str
    scenario: str
    baseline: str
    estimate: float

    @property
    def name(self) -> str:
        """What the table of ranges calls it."""
        return measure_name(self.column, self.scenario, self.baseline)


class Spikes(NamedTuple):
    """The spikes in the load, and the first scenario's entry without them, or why there is none."""

    number: int
    worst_mw: float
    worst_time: pd.Timestamp
    entry_mw: float | PeakloadError


def headline_scenarios(sweep: EntrySweep, arguments: Mapping[str, Any]) -> Recalibration:
    """Return the main comparisons of a sweep, and the first scenario of each design."""
    pairs = list(dict.fromkeys([*main_pairs(sweep), *designs_at_highest_share(sweep)]))
    bill_pairs = added_load_pairs(sweep)[:1]
    compared = [name for pair in (*pairs, *bill_pairs) for name in pair]
    names = list(dict.fromkeys([*first_of_each_design(sweep), *compared]))
    return Recalibration(arguments, sweep._grid, names, pairs, bill_pairs)


def headline_results(sweep: EntrySweep, headline: Recalibration) -> list[Result]:
    """Return each result that gets a range, the most important first."""
    rows = sweep.scenarios.set_index("scenario").to_dict("index")
    gains = sweep.welfare.set_index(["baseline", "scenario"])["net_gain"].to_dict()

    def level(column: str, name: str) -> Result:
        return Result(column, name, "", rows[name][column])

    results = []
    for old, new in headline.bill_pairs:
        rise = rows[new]["existing_cost"] - rows[old]["existing_cost"]
        results.append(Result("bill_change", new, old, rise))
        if rows[new]["design"] == "icap":
            results.append(level("capacity_price", new))
    results += [Result("net_gain", new, old, gains[old, new]) for old, new in headline.pairs]
    for name in first_of_each_design(sweep):
        price = "capacity_price" if rows[name]["design"] == "icap" else "max_price"
        results += [level("entry_mw", name), level(price, name)]
    return results


def entry_ranges(
    headline: Recalibration,
    results: list[Result],
    uncertain: Spans | None,
    *,
    seed: int,
    workers: int,
    scheduler: str | None,
) -> Ranges:
    """Vary the elasticity as the paper does, the demand, and whatever the user is unsure of.

    A market in which storage can be built takes a hundred times as long to solve, and needs its
    hours unbroken, so its demand is not varied.
    """
    assumed = headline.numbers()
    elasticities = {
        f"elasticity {each:g}": {"elasticity": each}
        for each in parameters("pjm")["elasticities_tried"]
        if each != assumed.get("elasticity")
    }
    alternatives: dict[str, Cases] = {ELASTICITIES: elasticities}
    if buildable_store(headline.scenarios.base) is None:
        alternatives[DEMAND] = _other_measures(headline)
        alternatives[YEARS] = _years_left_out(headline)
    return assumption_ranges(
        Recalibration.results,
        headline,
        estimates={each.name: each.estimate for each in results},
        alternatives=alternatives,
        uncertain=uncertain,
        assumed=assumed,
        seed=seed,
        workers=workers,
        scheduler=scheduler,
    )


def _other_measures(headline: Recalibration) -> Cases:
    """Return the other ways to measure demand, if load and prices cover the same hours."""
    hours = headline.scenarios.base.shifters.index
    arguments = headline.arguments
    for table in (arguments["load"], arguments["prices"]):
        if table is None or hours.isin(table["time_utc"]).mean() < _COVERAGE:
            return {}
    used = arguments["shifters_from"] or "load"
    return {
        f"demand as {words}": {"shifters_from": name}
        for name, words in MEASURES_OF_DEMAND.items()
        if name != used
    }


def _years_left_out(headline: Recalibration) -> Cases:
    market = headline.scenarios.base
    hours = pd.Series(local_times(market.shifters.index, market.timezone).year).value_counts()
    years = sorted(hours.index[hours >= _HOURS_OF_A_YEAR].tolist())
    if len(years) < _FEWEST_YEARS:
        return {}
    return {f"without {year}": {"without_year": year} for year in years}


def without_spikes(headline: Recalibration) -> Spikes | None:
    """Find what entry would be if each spike in the load were at the level around it."""
    load = headline.arguments["load"]
    if load is None:
        return None
    load = load.loc[load["load_mw"] > 0].reset_index(drop=True)
    usual = load_spikes(load)
    if usual.empty:
        return None
    worst = load.loc[(load["load_mw"] - usual).abs().idxmax()].to_dict()
    load.loc[usual.index, "load_mw"] = usual
    try:
        entry = headline.results({"load": load})[measure_name("entry_mw", headline.names[0])]
    except PeakloadError as error:
        entry = error
    return Spikes(len(usual), worst["load_mw"], worst["time_utc"], entry)
