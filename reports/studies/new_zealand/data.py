"""The numbers of Poletti and Wright (2018) that need New Zealand's prices and demand."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from ....clean import find_tables, read_load, read_prices
from ....clean.account import Account
from ....clean.options import ReadOptions
from ....datasets import new_zealand
from ....datasets.shipped import parameters
from ....estimate.cournot.calibration import CournotCalibration, calibrate_cournot
from ....estimate.cournot.deflation import deflate
from ....estimate.cournot.demand_states import MIN_COVERAGE, mean_price, price_quantiles
from ...cournot.calibration import duration_figure, rankings_table, states_finding, states_table
from ...defaults import year_span
from ...document import Section
from ..scorecard import Cell, Evidence, Inputs, printed
from .labels import CURRENCY, headed, numbered_figure, numbered_table
from .numbers import STATE_TABLES, Key, by_state

_FIRST_YEAR, _LAST_YEAR = parameters("new-zealand")["years"]
_YEARS = range(_FIRST_YEAR, _LAST_YEAR + 1)
_HALF_HOURS = 48 * 365 * len(_YEARS)
_FROM_DATA = ("price ($/MWh)", "markup ($/MWh)", "demand (MW)")
_GET_DATA = "Run: peakload fetch new-zealand; peakload replicate new-zealand --data data_raw"


@dataclass(frozen=True, eq=False)
class Observed:
    """The cells that rest on data, and the exhibits drawn from it."""

    cells: Sequence[Cell]
    sections: Sequence[Section] = ()
    accounts: Sequence[Account] = ()
    warnings: Sequence[str] = ()


def observe(data: Path | None, reading: ReadOptions | None) -> Observed:
    """Compute Figure 1 and Tables 2 and 4 from the Electricity Authority's files in ``data``."""
    if data is None:
        return _unobserved()
    found = find_tables(data, market="nz")
    if not {"prices", "load"} <= found.keys():
        return _unobserved(f"{data} lacks New Zealand prices or demand.")
    prices = read_prices(found["prices"], reading=reading)
    load = read_load(found["load"], exclude=[new_zealand.TIWAI], reading=reading)
    cpi, table = new_zealand.new_zealand_cpi(), _of_the_papers_years(prices.table)
    quarters = _local(table["time_utc"]).dt.tz_localize(None).dt.to_period("Q").astype("str")
    usable = table["time_utc"].isin(load.table["time_utc"]) & quarters.isin(cpi.index)
    if not usable.any():
        return _unobserved(f"No price in {data} has both a demand and a CPI for its period.")
    real = deflate(table.loc[usable], cpi)
    unused = len(prices.table) - len(real)
    left_out = f"Left out: {unused:,} prices of other years or with no demand or CPI."
    fits = {states: _calibrate(states, real, load.table) for states in (5, 3)}
    accounts, periods = [prices.account, load.account], fits[5].periods
    inputs, note = _provenance(periods["time_utc"], accounts)
    section = Section(
        "The data",
        [
            f"{note} {left_out}" if unused else note,
            numbered_figure(duration_figure(periods, CURRENCY), 1),
            numbered_table(states_table(fits[5].states), 2),
            headed(rankings_table(fits[5].rankings, CURRENCY)),
        ],
        findings=[states_finding(fits[5].states, "demand", CURRENCY)],
    )
    cells = [
        Cell(*key, value, inputs, note=note, evidence=_evidence(key[2]))
        for key, value in _numbers(fits).items()
    ]
    return Observed(
        cells, [section], accounts, [*_other_years(periods["time_utc"]), *fits[5].warnings]
    )


def _unobserved(*warnings: str) -> Observed:
    cells = [
        Cell(exhibit, row, column, note=_GET_DATA, evidence=_evidence(column))
        for exhibit, row, column in printed("new-zealand")
        if exhibit == "Figure 1" or (exhibit in STATE_TABLES.values() and column in _FROM_DATA)
    ]
    return Observed(cells, warnings=warnings)


def _evidence(column: str) -> Evidence:
    return "arithmetic" if column.startswith("markup") else "model"


def _other_years(times: pd.Series) -> list[str]:
    if _in_the_papers_years(times).all():
        return []
    years = _local(times).dt.year
    return [
        f"The data are from {year_span(years)}, and the paper's are from {year_span(_YEARS)}. "
        "Figure 1 and the prices and demands of Tables 2 and 4 describe another period, so they "
        "cannot confirm or refute the paper's."
    ]


def _local(times: pd.Series) -> pd.Series:
    return times.dt.tz_convert(new_zealand.TIMEZONE)


def _in_the_papers_years(times: pd.Series) -> pd.Series:
    return _local(times).dt.year.isin(_YEARS)


def _of_the_papers_years(prices: pd.DataFrame) -> pd.DataFrame:
    """Keep 2005-2014 if the data cover those years; otherwise all of it is a substitute."""
    inside = _in_the_papers_years(prices["time_utc"])
    return prices.loc[inside] if inside.sum() >= MIN_COVERAGE * _HALF_HOURS else prices


def _provenance(times: pd.Series, accounts: list[Account]) -> tuple[Inputs, str]:
    local = _local(times)
    span = f"{local.min():%Y-%m-%d} to {local.max():%Y-%m-%d}"
    note = f"{len(times):,} New Zealand trading periods from {span}, ranked by demand."
    if any(account.simulated for account in accounts):
        return "simulated", f"Simulated data: {note}"
    if _in_the_papers_years(times).sum() >= MIN_COVERAGE * _HALF_HOURS:
        return "observed", f"The paper's data: {note}"
    return "substitute", f"Substitute data: {note}"


def _calibrate(
    states: new_zealand.PrintedStates, prices: pd.DataFrame, load: pd.DataFrame
) -> CournotCalibration:
    model = new_zealand.new_zealand_model(states)
    return calibrate_cournot(
        prices, load, technologies=model.technologies, weights=list(model.weights), draws=0
    )


def _numbers(fits: dict[int, CournotCalibration]) -> dict[Key, float]:
    periods = fits[5].periods
    median, highest = price_quantiles(periods, [0.5, 1])
    summary = {"mean": mean_price(periods), "median": median, "highest": highest}
    numbers = {("Figure 1", "2005-2014", f"{name} price ($/MWh)"): v for name, v in summary.items()}
    for count, exhibit in STATE_TABLES.items():
        states = fits[count].states
        columns = (
            states["price"],
            states["price"] - states["efficient_price"],
            states["demand_mw"],
        )
        for name, values in zip(_FROM_DATA, columns, strict=True):
            numbers |= by_state(exhibit, name, values.to_numpy())
    return numbers
