"""New Zealand: the paper's technologies and model, the CPI, and a simulated market."""

from typing import Literal, TypeAlias

import numpy as np
import pandas as pd

from .._core.arrays import HOURS_PER_YEAR
from .._core.bootstrap import generator
from .._core.checks import check_choice
from ..solve.cournot.equilibrium import CournotModel
from ..solve.technology import Technology
from .labels import simulated
from .shipped import parameters

PrintedStates: TypeAlias = Literal[3, 5]

TIMEZONE = "Pacific/Auckland"
TIWAI = "TWI2201"


def new_zealand_technologies() -> tuple[Technology, ...]:
    """Return the plants of Poletti and Wright (2018, Table 1), in 2015 New Zealand dollars.

    Returns:
        Geothermal, CCGT and OCGT, with marginal costs per MWh and fixed costs per MW-year.

    Examples:
        >>> from peakload.datasets import new_zealand_technologies
        >>> {plant.name: plant.marginal_cost for plant in new_zealand_technologies()}
        {'Geothermal': 10, 'CCGT': 50, 'OCGT': 70}
    """
    return tuple(
        Technology(
            name=name,
            marginal_cost=costs["marginal_cost"],
            fixed_cost=costs["investment_cost"] * HOURS_PER_YEAR,
        )
        for name, costs in parameters("new-zealand")["technologies"].items()
    )


def new_zealand_model(states: PrintedStates = 5) -> CournotModel:
    """Return the New Zealand market of 2005-2014, as Poletti and Wright (2018) print it.

    Args:
        states: The number of demand states: 5 as in section 4, or 3 as in appendix F.

    Returns:
        The model, with five firms and 20% of customers on real-time prices, in 2015 dollars.

    Examples:
        >>> from peakload.datasets import new_zealand_model
        >>> round(new_zealand_model().solve().fixed_price)
        101
    """
    printed = parameters("new-zealand")["states"]
    check_choice("states", str(states), printed)
    values = printed[str(states)]
    return CournotModel(
        intercept_mw=values["intercept_mw"],
        slope_mw=values["slope_mw"],
        weights=values["weights"],
        technologies=new_zealand_technologies(),
        efficient_prices=values["efficient_price"],
    )


def new_zealand_cpi() -> pd.Series:
    """Return Stats NZ's all-groups consumers price index, for ``deflate``.

    Returns:
        The index for each quarter from 1996 to 2025, labelled like ``2015Q1``.

    Examples:
        >>> from peakload.datasets import new_zealand_cpi
        >>> float(new_zealand_cpi()["2017Q2"])
        1000.0
    """
    return pd.Series(
        {
            f"{year}Q{quarter}": float(value)
            for year, values in parameters("new-zealand-cpi").items()
            for quarter, value in enumerate(values, start=1)
        },
        name="cpi",
    )


def example_cournot(*, seed: int = 0) -> dict[str, pd.DataFrame]:
    """Return a simulated year of half-hourly ``prices`` and ``demand``.

    Demand has daily, weekly and seasonal cycles, beside a smelter at the Tiwai node. The price
    rises with demand, and drifts from week to week as it does with hydro storage. Its level
    is high enough for the paper's assumptions to hold with the default costs.

    Args:
        seed: The seed of the simulation.

    Returns:
        ``prices``, with ``time_utc`` and ``price`` in 2015 dollars per MWh, and ``demand``, with
        ``time_utc``, ``load_mw`` and ``node``. They are the first arguments of ``cournot_report``.

    Examples:
        >>> from peakload.datasets import example_cournot
        >>> len(example_cournot()["prices"])
        17520
    """
    random = generator(seed)
    local = pd.date_range("2015", "2016", freq="30min", tz=TIMEZONE, inclusive="left")
    hour = (local.hour + local.minute / 60).to_numpy()
    day = local.day_of_year.to_numpy()
    daily = -0.17 * np.cos(2 * np.pi * (hour - 2) / 24) + 0.10 * np.cos(2 * np.pi * (hour - 8) / 12)
    seasonal = 0.11 * np.cos(2 * np.pi * (day - 200) / 365)
    weather = random.normal(0, 0.03, day.max() + 1)[day] + random.normal(0, 0.01, day.size)
    log_demand = daily + seasonal + weather - 0.07 * (local.day_of_week >= 5)
    hydro = np.interp(day, np.linspace(1, 365, 27), random.normal(0, 0.25, 27))
    price = 120 * np.exp(2.2 * log_demand + hydro + random.normal(0, 0.2, day.size))
    times = local.tz_convert("UTC")
    loads = {"GRID": 3700 * np.exp(log_demand), TIWAI: random.normal(570, 3, day.size)}
    demand = [
        pd.DataFrame({"time_utc": times, "load_mw": mw.round(1), "node": node})
        for node, mw in loads.items()
    ]
    return simulated(
        prices=pd.DataFrame({"time_utc": times, "price": price.round(2)}),
        demand=pd.concat(demand, ignore_index=True),
    )
