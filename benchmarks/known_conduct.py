"""Simulated energy markets whose conduct is known, to measure how often the test is wrong.

They are meant to be awkward. Firms own wind and sun. Units fail and are derated within the day.
Gas jumps on the coldest days, when demand does. Honest offers wander around cost from hour to hour.
The costs that the analyst is given are a little wrong, and have one heat rate for all of a unit's
steps. Each market draws its own fleet, and the firm that withholds need not be the largest.

The truth comes from a clearing of its own, which shares no code with peakload's.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

Conduct = Literal["honest", "peaks", "tight days", "always", "own cost", "all at peaks"]

PRICE_CAP = 2000.0
FIRMS = 5

# Kind of unit: (MW, heat rate, variable cost), each as a range.
_THERMAL = {
    "coal": ((250, 550), (9.5, 11.0), (3, 6)),
    "combined cycle": ((200, 450), (6.6, 8.2), (2, 4)),
    "peaker": ((60, 180), (9.5, 13.0), (5, 25)),
    "oil": ((40, 120), (11.0, 14.0), (5, 15)),
}
_FUEL = {"coal": "coal", "combined cycle": "gas", "peaker": "gas", "oil": "oil"}
_STEP_SHARES = np.array([0.55, 0.3, 0.15])
_STEP_HEAT_RATES = np.array([0.95, 1.02, 1.15])  # as multiples of the unit's mean


@dataclass(frozen=True)
class Design:
    """What happens in a market, and what the analyst is given.

    Attributes:
        conduct: Who withholds, and when. Under ``own cost`` no one does, but one firm's gas costs
            it three times as much as its rivals' on three days, which the analyst does not know.
        units: Whether the offers name their units.
        small_firms: The number of firms with one or two small units.
        cost_bias: What the analyst's costs are multiplied by, beyond their random errors.
        days: The length of the sample.
    """

    conduct: Conduct
    units: bool = True
    small_firms: int = 8
    cost_bias: float = 1.0
    days: int = 14


@dataclass(frozen=True)
class Market:
    """The arguments of ``AuctionMarket``, who withheld, and the true share overpaid."""

    tables: dict[str, pd.DataFrame]
    guilty: frozenset[str]
    overpaid: float


def simulate(design: Design, seed: int) -> Market:
    """Draw one market. A seed gives the same fleet and weather under every conduct."""
    random = np.random.default_rng(seed)
    fleet = _fleet(random, design.small_firms)
    hours = pd.date_range("2023-01-09", periods=24 * design.days, freq="h")
    cold = _autoregression(random, design.days, 0.6)
    fuel = _fuel_prices(random, cold)
    mw = _available_mw(random, fleet, hours)[:, :, None] * _STEP_SHARES
    demand = _demand(random, fleet, hours, cold)
    honest = _honest_prices(random, fleet, fuel)
    costs, fuel_index = _given_costs(random, fleet, fuel, design.cost_bias)

    firm = f"Firm {random.integers(FIRMS) + 1}"
    tight_days = _tight_days(mw, demand)
    guilty = []
    if design.conduct == "own cost":
        burns_gas = (fleet["bidder"] == firm) & (fleet["fuel"] == "gas")
        honest[np.ix_(tight_days, burns_gas)] *= 3
    elif design.conduct == "all at peaks":
        guilty = [f"Firm {number + 1}" for number in range(FIRMS)]
    elif design.conduct != "honest":
        guilty = [firm]
    asked = honest.copy()
    for each in guilty:
        when = _when(design.conduct, hours, tight_days)
        _withhold(random, asked, fleet, each, when)

    paid = _payments(asked, mw, demand)
    labels = hours.strftime("%Y-%m-%d %H:%M")
    offers = _offers(fleet, labels, asked, mw)
    if not design.units:
        offers = offers.drop(columns="unit")
    curves = pd.DataFrame(
        {"auction": labels, "intercept_mw": demand, "slope_mw": 0.0, "price_cap": PRICE_CAP}
    )
    tables = {"offers": offers, "curves": curves}
    if design.units:
        tables |= {"costs": costs, "covariates": fuel_index.assign(auction=labels[::24].str[:10])}
    return Market(tables, frozenset(guilty), 1 - _payments(honest, mw, demand) / paid)


def _fleet(random: np.random.Generator, small_firms: int) -> pd.DataFrame:
    owned = []
    for number in range(FIRMS):
        kinds = random.choice(list(_THERMAL), random.integers(2, 7), p=[0.3, 0.35, 0.25, 0.1])
        kinds = ["combined cycle", "peaker", "wind", *kinds, *["sun"] * random.integers(2)]
        owned += [(f"Firm {number + 1}", kind) for kind in kinds]
    for number in range(small_firms):
        kinds = random.choice(["peaker", "oil", "wind"], random.integers(1, 3), p=[0.6, 0.2, 0.2])
        owned += [(f"Small {number + 1}", kind) for kind in kinds]
    units = []
    for number, (bidder, kind) in enumerate(owned):
        if kind in _THERMAL:
            mw, heat_rate, variable_cost = (random.uniform(*each) for each in _THERMAL[kind])
        else:
            mw = random.uniform(40, 120) if "Small" in bidder else random.uniform(100, 600)
            heat_rate = 0.0
            variable_cost = random.choice([0.0, -15.0])  # some are paid a subsidy to run
        units.append((bidder, f"U{number}", kind, _FUEL.get(kind), mw, heat_rate, variable_cost))
    columns = ["bidder", "unit", "kind", "fuel", "mw", "heat_rate", "variable_cost"]
    return pd.DataFrame(units, columns=columns)


def _autoregression(random: np.random.Generator, shape: int | tuple, kept: float) -> np.ndarray:
    """Return series with a standard deviation of 1 that persist along the first axis."""
    series = random.normal(size=shape)
    for step in range(1, len(series)):
        series[step] = kept * series[step - 1] + np.sqrt(1 - kept**2) * series[step]
    return series


def _fuel_prices(random: np.random.Generator, cold: np.ndarray) -> pd.DataFrame:
    """Gas drifts, and on the coldest fifth of the days it jumps by 50% to 150%."""
    drift = np.exp(0.08 * _autoregression(random, len(cold), 0.8))
    jump = np.where(cold > np.quantile(cold, 0.8), random.uniform(1.5, 2.5), 1.0)
    return pd.DataFrame({"gas": 4.0 * drift * jump, "coal": 2.3, "oil": 15.0})


def _available_mw(
    random: np.random.Generator, fleet: pd.DataFrame, hours: pd.DatetimeIndex
) -> np.ndarray:
    """Return each unit's MW: a row an hour. A failure may start in any hour."""
    shape = (len(hours), len(fleet))
    share = np.ones(shape)
    for start, unit in np.argwhere(random.random(shape) < 0.003):
        left = random.choice([0.0, random.uniform(0.4, 0.9)])
        share[start : start + random.geometric(1 / 24), unit] = left
    weather = _autoregression(random, len(hours), 0.96)[:, None]
    wind = 1 / (1 + np.exp(0.6 - 1.3 * weather - 0.5 * _autoregression(random, shape, 0.9)))
    daylight = np.clip(np.sin((hours.hour.to_numpy() - 7) * np.pi / 10), 0, None)[:, None]
    sun = daylight * random.uniform(0.3, 0.9, (len(hours) // 24, 1)).repeat(24, axis=0)
    share = np.where(fleet["kind"] == "wind", wind, np.where(fleet["kind"] == "sun", sun, share))
    return (share * fleet["mw"].to_numpy()).round()


def _demand(
    random: np.random.Generator, fleet: pd.DataFrame, hours: pd.DatetimeIndex, cold: np.ndarray
) -> np.ndarray:
    hour = hours.hour.to_numpy()
    shape = (
        0.8 + 0.12 * np.exp(-(((hour - 8) / 2.5) ** 2)) + 0.2 * np.exp(-(((hour - 18) / 3) ** 2))
    )
    shape -= 0.1 * np.exp(-(((hour - 3) / 3) ** 2)) + 0.05 * (hours.day_of_week.to_numpy() > 4)
    weather = 1 + 0.05 * cold.repeat(24) + 0.01 * _autoregression(random, len(hours), 0.7)
    peak = random.uniform(0.8, 0.92) * fleet.loc[fleet["fuel"].notna(), "mw"].sum()
    return (peak * shape * weather).round(1) + 0.003  # so that it never ends where a step does


def _honest_prices(
    random: np.random.Generator, fleet: pd.DataFrame, fuel: pd.DataFrame
) -> np.ndarray:
    """Return the price of each hour, unit and step: cost, give or take 4% that wanders."""
    fuel_price = np.nan_to_num(fuel.reindex(columns=fleet["fuel"]).to_numpy(dtype=float))
    burnt = (fuel_price * fleet["heat_rate"].to_numpy()).repeat(24, axis=0)
    burnt *= np.exp(0.04 * _autoregression(random, burnt.shape, 0.9))
    cost = burnt[:, :, None] * _STEP_HEAT_RATES + fleet["variable_cost"].to_numpy()[:, None]
    return cost.round(2)


def _given_costs(
    random: np.random.Generator, fleet: pd.DataFrame, fuel: pd.DataFrame, bias: float
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Heat rates err by about 7%, variable costs by 30%, and each day's fuel prices by 5%."""
    heat_rate = fleet["heat_rate"] * random.lognormal(0, 0.07, len(fleet))
    variable_cost = fleet["variable_cost"] * random.lognormal(0, 0.3, len(fleet))
    costs = fleet[["unit", "fuel"]].assign(
        heat_rate=bias * heat_rate, variable_cost=bias * variable_cost
    )
    return costs, fuel * random.lognormal(0, 0.05, fuel.shape)


def _tight_days(mw: np.ndarray, demand: np.ndarray) -> np.ndarray:
    """Say which hours are in the three days with the least spare capacity at their peak."""
    spare = (mw.sum(axis=(1, 2)) - demand).reshape(-1, 24).min(axis=1)
    return (spare <= np.sort(spare)[2]).repeat(24)


def _when(conduct: Conduct, hours: pd.DatetimeIndex, tight_days: np.ndarray) -> np.ndarray:
    if conduct == "always":
        return np.ones(len(hours), dtype=bool)
    if conduct == "tight days":
        return tight_days & np.isin(hours.hour, range(7, 23))
    return np.isin(hours.hour, range(16, 21))


def _withhold(
    random: np.random.Generator, asked: np.ndarray, fleet: pd.DataFrame, firm: str, when: np.ndarray
) -> None:
    """Ask 3 to 12 times cost for the dearest 40% to 70% of the firm's coal and gas."""
    own = fleet[(fleet["bidder"] == firm) & fleet["fuel"].isin(["coal", "gas"])]
    own = own.iloc[np.argsort(-asked[:, own.index, 0].mean(axis=0))]
    before = own["mw"].cumsum() - own["mw"]
    units = own.index[before < random.uniform(0.4, 0.7) * own["mw"].sum()]
    cells = np.ix_(when, units)
    asked[cells] = np.minimum(asked[cells] * random.uniform(3, 12), PRICE_CAP).round(2)


def _payments(price: np.ndarray, mw: np.ndarray, demand: np.ndarray) -> float:
    """Walk up each hour's offers until demand is met. A shortage is paid the cap."""
    total = 0.0
    for prices, sizes, wanted in zip(price, mw, demand, strict=True):
        order = np.argsort(prices.ravel())
        supplied = np.cumsum(sizes.ravel()[order])
        if supplied[-1] < wanted:
            total += PRICE_CAP * supplied[-1]
        else:
            total += prices.ravel()[order][np.argmax(supplied >= wanted)] * wanted
    return total


def _offers(
    fleet: pd.DataFrame, labels: pd.Index, price: np.ndarray, mw: np.ndarray
) -> pd.DataFrame:
    hour, unit, _ = np.nonzero(mw)
    offers = {
        "auction": labels.take(hour),
        "bidder": fleet["bidder"].array.take(unit),
        "unit": fleet["unit"].array.take(unit),
        "price": price[mw > 0],
        "mw": mw[mw > 0],
    }
    return pd.DataFrame(offers)
