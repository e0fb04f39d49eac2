"""Example inputs for the capacity designs: the papers' own, and a simulated fleet and market."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._core.arrays import HOURS_PER_YEAR
from .._core.bootstrap import generator
from ..solve.capacity.adequacy import Adequacy
from ..solve.capacity.demand_curve import CapacityDemand
from ..solve.capacity.reliability_options import ReliabilityOptions
from .shipped import parameters

KW_MONTH = 12_000
"""$/MW-year in one $/kW-month."""

UNITS = 20
"""A simulated supplier has this many equal units, each in or out of service for a day at a time."""

_FIRST_YEAR = 2001
_YEARS = 10
_HEADROOM = 1.15
_BASE_PRICE = 25.0
_PEAKER_COST = 200.0
_RESERVE = 0.03


@dataclass(frozen=True)
class SimulatedMarket:
    """Hourly prices, with each supplier's output and each retailer's load."""

    prices: pd.Series
    output_mw: pd.DataFrame
    load_mw: pd.DataFrame


def example_zones() -> pd.DataFrame:
    """Boston and the rest of the pool, with the requirements that give the paper's two prices."""
    zones = _table("zones")
    ratio = CapacityDemand().solve().capacity(KW_MONTH * zones.pop("isolated_price"))
    return zones.assign(requirement_mw=zones["capacity_mw"] / ratio)


def small_market(
    prices: Sequence[float], output_mw: Sequence[Sequence[float]], rating_mw: ArrayLike
) -> ReliabilityOptions:
    """A few hours of suppliers named A, B and so on."""
    hours = pd.date_range("2013-07-01", periods=len(prices), freq="h", tz="UTC")
    names = list("ABCDEFGH"[: np.size(rating_mw)])
    return ReliabilityOptions(
        prices=pd.Series(prices, index=hours),
        suppliers=pd.DataFrame({"supplier": names, "capacity_mw": rating_mw}),
        output_mw=pd.DataFrame(np.array(output_mw), index=hours, columns=names),
    )


def hedge_example(price: float = Adequacy.price_cap) -> ReliabilityOptions:
    """The 2013 paper's section 3b: supplier A has a tenth of the ratings, and load is 900 MW."""
    outputs = [(mw, 900 - mw) for mw in (80, 90, 100)]
    return small_market([price] * len(outputs), outputs, (100, 900))


def example_suppliers(peak_mw: float | None = None) -> pd.DataFrame:
    """Five invented suppliers, rated on their outage records and sized to cover ``peak_mw``."""
    fleet = _table("suppliers")
    if peak_mw is not None:
        firm = fleet["capacity_mw"] @ fleet["availability"]
        fleet["capacity_mw"] = fleet["capacity_mw"] * _HEADROOM * peak_mw / firm
    return fleet.assign(rating_mw=fleet["capacity_mw"] * fleet["initial_score"])


def simulate_availability(suppliers: pd.DataFrame, hours: pd.Index, *, seed: int) -> pd.DataFrame:
    """Draw the share of each supplier's units in service, from its ``availability``."""
    day, days = pd.factorize(pd.DatetimeIndex(hours).floor("D"))
    chance = suppliers["availability"].to_numpy(np.float64)
    in_service = generator(seed).binomial(UNITS, chance, size=(len(days), chance.size))
    return pd.DataFrame(in_service[day] / UNITS, index=hours, columns=suppliers["supplier"])


def simulate_output(suppliers: pd.DataFrame, load_mw: pd.Series, *, seed: int) -> pd.DataFrame:
    """Share the load among the suppliers by their capacity in service, as far as it reaches."""
    availability = simulate_availability(suppliers, load_mw.index, seed=seed)
    available = availability * suppliers["capacity_mw"].to_numpy()
    used = (load_mw / available.sum(axis=1)).clip(upper=1).fillna(0)
    return available.mul(used, axis=0)


def simulate_market(suppliers: pd.DataFrame, adequacy: Adequacy, *, seed: int) -> SimulatedMarket:
    """Simulate ten years, with load scaled so that blackouts last the optimal time on average.

    The price rises with the share of available capacity in use: to a peaker's $200/MWh when 3% is
    spare, and from there to the cap when none is.
    """
    start = str(_FIRST_YEAR)
    end = str(_FIRST_YEAR + _YEARS)
    hours = pd.date_range(start, end, freq="h", tz="UTC", inclusive="left", name="time_utc")
    availability = simulate_availability(suppliers, hours, seed=seed)
    available = availability * suppliers["capacity_mw"].to_numpy()
    load = _load(hours, generator(seed).spawn(1)[0])
    in_use = (load.sum(axis=1) / available.sum(axis=1).clip(lower=1e-9)).to_numpy()
    scale = 1 / np.quantile(in_use, 1 - adequacy.solve().blackout_hours / HOURS_PER_YEAR)
    in_use = in_use * scale
    ordinary = _BASE_PRICE + (_PEAKER_COST - _BASE_PRICE) * (in_use / (1 - _RESERVE)) ** 8
    scarce = np.interp(in_use, [1 - _RESERVE, 1], [_PEAKER_COST, adequacy.price_cap])
    prices = np.minimum(np.where(in_use < 1 - _RESERVE, ordinary, scarce), adequacy.price_cap)
    return SimulatedMarket(
        prices=pd.Series(prices, index=hours, name="price"),
        output_mw=available.mul(np.minimum(in_use, 1), axis=0),
        load_mw=load.mul(scale / np.maximum(in_use, 1), axis=0),
    )


def _load(hours: pd.DatetimeIndex, random: np.random.Generator) -> pd.DataFrame:
    """Each retailer's load, in no unit: a daily cycle, and summers that differ by day and year."""
    retailers = _table("retailers")
    day = np.arange(len(hours)) // 24
    year = pd.factorize(hours.year)[0]
    summer = np.maximum(np.cos(2 * np.pi * (hours.day_of_year.to_numpy() - 200) / 365), 0)
    heat = 1 + 0.3 * random.normal(size=day[-1] + 1)[day] + 0.1 * random.normal(size=_YEARS)[year]
    clock = np.cos(2 * np.pi * (hours.hour.to_numpy() - 16) / 24)
    shape = 1 + np.outer(clock, retailers["daily_swing"])
    shape += np.outer(summer * heat, retailers["weather_swing"])
    load = shape * retailers["size"].to_numpy()
    return pd.DataFrame(load, index=hours, columns=retailers["retailer"])


def _table(name: str) -> pd.DataFrame:
    return pd.DataFrame(parameters("capacity-examples")[name])
