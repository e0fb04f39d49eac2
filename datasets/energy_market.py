"""A simulated hourly energy market in which one firm withholds on its tightest evenings.

Every constant here is a round assumption, and none describes a real market.
"""

import numpy as np
import pandas as pd

from .._core.arrays import Bools, Floats
from .._core.bootstrap import generator
from .._core.checks import check_number
from ..solve.auction import AuctionMarket
from .labels import simulated

_FIRST_DAY = "2025-01-06"
_PRICE_CAP = 1000.0
_MEAN_DEMAND_MW = 3300.0
_WITHHELD_UNITS = ("B2", "B3")
_WITHHELD_PRICE = 400.0
_TIGHT_SHARE = 0.12  # of the hours: those in which the firm withholds
_DEARER_STEP = 1.08  # a gas unit asks this much more for the last 30% of its MW
_OUTAGE_CHANCE = 0.03  # for each unit and day

# Heat rates are in MMBtu/MWh, and variable costs in $/MWh.
_COLUMNS = ["bidder", "unit", "mw", "heat_rate", "fuel", "variable_cost"]
_UNITS = [
    ("Firm A", "A1", 900, 10.0, "coal", 4.0),
    ("Firm A", "A2", 400, 7.2, "gas", 3.0),
    ("Firm A", "A3", 200, 11.5, "gas", 8.0),
    ("Firm A", "A wind", 300, None, None, 0.0),
    ("Firm B", "B1", 500, 10.4, "coal", 4.0),
    ("Firm B", "B2", 400, 7.0, "gas", 3.0),
    ("Firm B", "B3", 300, 7.8, "gas", 3.0),
    ("Firm C", "C1", 450, 7.5, "gas", 3.0),
    ("Firm C", "C2", 250, 9.5, "gas", 5.0),
    ("Firm C", "C wind", 400, None, None, 0.0),
    ("Firm D", "D1", 350, 8.4, "gas", 4.0),
    ("Firm D", "D2", 250, 12.5, "gas", 20.0),
    ("Firm E", "E1", 200, 9.0, "gas", 5.0),
    ("Firm F", "F1", 200, 10.5, "gas", 8.0),
    ("Firm G", "G1", 200, 13.0, "gas", 45.0),
    ("Firm H", "H1", 250, 14.0, "gas", 90.0),
    ("Firm I", "I1", 250, 15.0, "gas", 160.0),
]


def example_energy(*, seed: int = 0, days: int = 14) -> dict[str, pd.DataFrame]:
    """Return a simulated hourly energy market with units, costs and one firm that withholds.

    Nine firms own coal, gas and wind. They offer at cost, or up to 8% above it, and a unit is
    sometimes out for a day. Demand is inelastic, and the price of gas rises with it. In the 12% of
    hours with the least spare capacity, Firm B asks 400 $/MWh for its two gas units, B2 and B3,
    which cost about 35. Firm A is the largest, and never withholds.

    Args:
        seed: Seed of the random draws.
        days: Number of days, from 6 January 2025. A history of offers needs seven.

    Returns:
        The arguments of ``AuctionMarket``, in MW and $/MWh: ``offers`` (``auction, bidder, unit,
        price, mw``), ``curves`` (``auction, intercept_mw, slope_mw, price_cap, observed_price``),
        ``costs`` (``unit, heat_rate, fuel, variable_cost``) and ``covariates`` (``auction, gas,
        coal``: each day's fuel prices in $/MMBtu).

    Examples:
        >>> from peakload.datasets import example_energy
        >>> from peakload.estimate import estimate_withholding
        >>> from peakload.solve import AuctionMarket
        >>> found = estimate_withholding(AuctionMarket(**example_energy()).solve())
        >>> found.bidders.query("named")[["bidder", "reference"]].to_numpy().tolist()
        [['Firm B', 'cost'], ['Firm B', 'history']]
    """
    check_number("days", days, at_least=1, at_most=3660, whole=True)
    random = generator(seed)
    units = pd.DataFrame(_UNITS, columns=_COLUMNS)
    hours = pd.date_range(_FIRST_DAY, periods=24 * int(days), freq="h")
    labels = hours.strftime("%Y-%m-%d %H:%M")

    cold = _persistent(random, int(days), 0.6)
    fuel_prices = pd.DataFrame(
        {
            "auction": hours[::24].strftime("%Y-%m-%d"),
            "gas": (4.5 * np.exp(0.1 * cold)).round(2),
            "coal": 2.2,
        }
    )
    demand = _demand(random, hours, cold)
    available = _available_mw(random, units, int(days))
    cost = _cost(units, fuel_prices)
    offers = _offers(units, labels, cost, available, _tight(available, demand))
    curves = pd.DataFrame(
        {
            "auction": labels,
            "intercept_mw": demand,
            "slope_mw": 0.0,
            "price_cap": _PRICE_CAP,
        }
    )
    curves["observed_price"] = AuctionMarket(offers=offers, curves=curves).clear()["price"]
    costs = units[["unit", "heat_rate", "fuel", "variable_cost"]]
    return simulated(offers=offers, curves=curves, costs=costs, covariates=fuel_prices)


def _persistent(random: np.random.Generator, length: int, persistence: float) -> Floats:
    """Return a first-order autoregression with a standard deviation of 1."""
    series = random.normal(size=length)
    for step in range(1, length):
        series[step] = persistence * series[step - 1] + np.sqrt(1 - persistence**2) * series[step]
    return series


def _demand(random: np.random.Generator, hours: pd.DatetimeIndex, cold: Floats) -> Floats:
    hour = hours.hour.to_numpy()
    morning = 0.10 * np.exp(-(((hour - 8) / 2.5) ** 2))
    evening = 0.22 * np.exp(-(((hour - 18) / 2.5) ** 2))
    night = 0.14 * np.exp(-(((hour - 3) / 3) ** 2))
    weather = 0.04 * cold.repeat(24) + random.normal(0, 0.01, len(hours))
    return (_MEAN_DEMAND_MW * (1 + morning + evening - night + weather)).round(1)


def _available_mw(random: np.random.Generator, units: pd.DataFrame, days: int) -> Floats:
    """Return each unit's MW: a row an hour, a column a unit."""
    wind = 1 / (1 + np.exp(0.5 - _persistent(random, 24 * days, 0.95)))
    running = (random.random((days, len(units))) >= _OUTAGE_CHANCE).repeat(24, axis=0)
    share = np.where(units["fuel"].isna(), wind[:, None], running)
    return (share * units["mw"].to_numpy()).round()


def _cost(units: pd.DataFrame, fuel_prices: pd.DataFrame) -> Floats:
    """Return each unit's marginal cost: a row an hour, a column a unit."""
    fuel = fuel_prices.reindex(columns=units["fuel"]).to_numpy(dtype=np.float64)
    burnt = np.nan_to_num(fuel * units["heat_rate"].to_numpy())
    return (burnt + units["variable_cost"].to_numpy()).repeat(24, axis=0)


def _tight(available: Floats, demand: Floats) -> Bools:
    spare = available.sum(axis=1) - demand
    return spare <= np.quantile(spare, _TIGHT_SHARE)


def _offers(
    units: pd.DataFrame, labels: pd.Index, cost: Floats, available: Floats, tight: Bools
) -> pd.DataFrame:
    """Offer each gas unit in two steps, and any other in one."""
    second_mw = (0.3 * available * (units["fuel"] == "gas").to_numpy()).round()
    price = np.stack([cost, _DEARER_STEP * cost], axis=-1)
    withheld = np.outer(tight, units["unit"].isin(_WITHHELD_UNITS))
    price[withheld] = [_WITHHELD_PRICE, _DEARER_STEP * _WITHHELD_PRICE]
    offers = pd.DataFrame(
        {
            "auction": labels.repeat(2 * len(units)),
            "bidder": np.tile(units["bidder"].repeat(2), len(labels)),
            "unit": np.tile(units["unit"].repeat(2), len(labels)),
            "price": price.ravel().round(2),
            "mw": np.stack([available - second_mw, second_mw], axis=-1).ravel(),
        }
    )
    return offers[offers["mw"] > 0].reset_index(drop=True)
