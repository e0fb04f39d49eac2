"""The entry report's ranges over assumptions, and the effect of spikes in the load."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from ..._core.words import count
from ...clean.combine.screening import load_spikes
from ...datasets.shipped import parameters
from ...errors import PeakloadError
from ...estimate.entry.calibration import MEASURES_OF_DEMAND
from ...estimate.entry.recalibration import Recalibration, measure_name
from ...solve.entry.calendar import local_times
from ...solve.entry.scenarios import pair_name
from ..ranges import ELASTICITIES, Cases, Measure, Ranges, Spans, assumption_ranges
from .sweep import EntrySweep

DEMAND = "measure of demand"
YEARS = "leaving out one year"

_FEWEST_YEARS = 3
_COVERAGE = 0.9  # of the hours of demand, which another measure must have too
_HOURS_OF_A_YEAR = 4380  # a year with fewer is not counted as one


def headline_scenarios(sweep: EntrySweep, arguments: Mapping[str, Any]) -> Recalibration:
    """Return the main comparisons of a sweep, and the first scenario of each design."""
    pairs = sweep._grid.main_pairs(set(sweep.scenarios["scenario"]))
    firsts = sweep.scenarios.drop_duplicates("design")["scenario"]
    names = dict.fromkeys([*firsts, *(name for pair in pairs for name in pair)])
    return Recalibration(arguments, sweep._grid, list(names), pairs)


def headline_results(
    sweep: EntrySweep, headline: Recalibration
) -> tuple[dict[str, float], dict[str, Measure]]:
    """Return the estimate of each result that gets a range, and how it is shown."""
    estimates, measures = {}, {}
    gains = sweep.welfare.set_index(["baseline", "scenario"])["net_gain"].to_dict()
    for old, new in headline.pairs:
        name, words = measure_name("net_gain", new, old), pair_name(old, new).removeprefix("From")
        estimates[name] = gains[old, new]
        measures[name] = Measure(f"The gain from{words}", "$ million a year", 1e6)
    for row in sweep.scenarios.drop_duplicates("design").to_dict("records"):
        under = f"under {row['scenario']}"
        shown = {"entry_mw": Measure(f"Entry {under}", "MW")}
        if row["design"] == "icap":
            shown["capacity_price"] = Measure(f"The capacity price {under}", "$/kW-year", 1e3)
        else:
            shown["max_price"] = Measure(f"The peak price {under}", "$/MWh")
        for column, measure in shown.items():
            name = measure_name(column, row["scenario"])
            estimates[name], measures[name] = row[column], measure
    return estimates, measures


def entry_ranges(
    headline: Recalibration,
    estimates: Mapping[str, float],
    uncertain: Spans | None,
    *,
    seed: int,
    workers: int,
    scheduler: str | None,
) -> Ranges:
    """Vary the elasticity as the paper does, the demand, and whatever the user is unsure of."""
    assumed = headline.numbers()
    others = [e for e in parameters("pjm")["elasticities_tried"] if e != assumed.get("elasticity")]
    return assumption_ranges(
        Recalibration.results,
        headline,
        estimates=estimates,
        alternatives={
            ELASTICITIES: {f"elasticity {each:g}": {"elasticity": each} for each in others},
            DEMAND: _other_measures(headline),
            YEARS: _years_left_out(headline),
        },
        uncertain=uncertain,
        assumed=assumed,
        seed=seed,
        workers=workers,
        scheduler=scheduler,
    )


def _other_measures(headline: Recalibration) -> Cases:
    """Return the other ways to measure demand, if load and prices cover the same hours."""
    hours, arguments = headline.scenarios.base.shifters.index, headline.arguments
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


def spike_warnings(headline: Recalibration, estimates: Mapping[str, float]) -> list[str]:
    """Say what entry would be if each spike in the load were at the level around it."""
    load = headline.arguments["load"]
    if load is None or (usual := load_spikes(load.loc[load["load_mw"] > 0])).empty:
        return []
    load = load.loc[load["load_mw"] > 0].reset_index(drop=True)
    worst = load.loc[(load["load_mw"] - usual).abs().idxmax()]
    spikes = f"the load of {worst['load_mw']:,.0f} MW at {worst['time_utc']:%Y-%m-%d %H:%M} UTC" + (
        f" and {count(len(usual) - 1, 'other spike')}" if len(usual) > 1 else ""
    )
    load.loc[usual.index, "load_mw"] = usual
    name = measure_name("entry_mw", headline.names[0])
    try:
        entry = headline.results({"load": load})[name]
    except PeakloadError as error:
        return [f"The effect of {spikes} could not be found: {error.cause}."]
    return [
        f"Entry is built for the highest hours. With {spikes} put at the level of the hours "
        f"around, {entry:,.0f} MW would enter under {headline.names[0]}, against "
        f"{estimates[name]:,.0f} MW in this report."
    ]
