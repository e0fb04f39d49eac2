"""New Zealand's prices and demand from a folder, sorted into the paper's demand states."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from ...._core.messages import Message
from ....clean import find_tables, read_load, read_prices
from ....clean.account import Account
from ....clean.options import ReadOptions
from ....datasets import new_zealand
from ....datasets.shipped import parameters
from ....estimate.cournot.calibration import CournotCalibration, calibrate_cournot
from ....estimate.cournot.deflation import deflate
from ....estimate.cournot.demand_states import MIN_COVERAGE
from ...defaults import year_span
from ..scorecard import Inputs

_FIRST_YEAR, _LAST_YEAR = parameters("new-zealand")["years"]
_YEARS = range(_FIRST_YEAR, _LAST_YEAR + 1)
_HALF_HOURS = 48 * 365 * len(_YEARS)


@dataclass(frozen=True, eq=False)
class Observed:
    """The demand states in the data.

    Attributes:
        fits: The calibrations, by their number of states.
        inputs: Whether these are the paper's data.
        note: Says which periods they are.
        unused_prices: How many prices are of other years, or lack a demand or a CPI.
        accounts: What was read.
    """

    fits: Mapping[int, CournotCalibration]
    inputs: Inputs
    note: str
    unused_prices: int
    accounts: Sequence[Account]


def observe(folder: Path, reading: ReadOptions | None) -> tuple[Observed | None, list[str]]:
    """Return the states in the Electricity Authority's files, if there are any, and warnings."""
    found = find_tables(folder, market="nz")
    if not {"prices", "load"} <= found.keys():
        return None, [Message("no-study-data", f"{folder} lacks New Zealand prices or demand.")]
    prices = read_prices(found["prices"], reading=reading)
    load = read_load(found["load"], exclude=[new_zealand.TIWAI], reading=reading)
    cpi = new_zealand.new_zealand_cpi()
    table = _of_the_papers_years(prices.table)
    quarters = _local(table["time_utc"]).dt.tz_localize(None).dt.to_period("Q").astype("str")
    usable = table["time_utc"].isin(load.table["time_utc"]) & quarters.isin(cpi.index)
    if not usable.any():
        text = f"No price in {folder} has both a demand and a CPI for its period."
        return None, [Message("no-study-data", text)]
    real = deflate(table.loc[usable], cpi)
    fits = {states: _calibrate(states, real, load.table) for states in (5, 3)}
    accounts = [prices.account, load.account]
    times = fits[5].periods["time_utc"]
    inputs, note = _provenance(times, accounts)
    observed = Observed(fits, inputs, note, len(prices.table) - len(real), accounts)
    return observed, [*_other_years(times), *fits[5].warnings]


def _other_years(times: pd.Series) -> list[Message]:
    if _in_the_papers_years(times).all():
        return []
    years = _local(times).dt.year
    text = (
        f"The data are from {year_span(years)}, and the paper's are from {year_span(_YEARS)}. "
        "Figure 1 and the prices and demands of Tables 2 and 4 describe another period, so they "
        "cannot confirm or refute the paper's."
    )
    return [Message("outside-papers-period", text)]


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
