"""The entrant technologies of Allcott (2012), and a simulated market of about PJM's size."""

import numpy as np
import pandas as pd

from .._core.arrays import HOURS_PER_YEAR, Floats
from .._core.bootstrap import generator
from .._core.checks import check_number
from ..solve.entry.calendar import EASTERN, is_weekend, local_times
from ..solve.technology import Technology
from .labels import simulated
from .shipped import parameters

_BASE_LOAD_MW = 72_000
_FLEET_OVER_PEAK = 1.05
_WEATHER_MEMORY = 0.7  # from one day to the next
# A hockey stick: the offer, per MWh, at each share of the fleet.
_OFFERS = {0.0: 0, 0.2: 10, 0.4: 28, 0.65: 40, 0.85: 70, 0.95: 150, 1.0: 1000}
_ON_MAINTENANCE = (0.03, 0.03, 0.08, 0.12, 0.06, 0, 0, 0, 0.04, 0.12, 0.08, 0.03)  # by month


def pjm_technologies() -> tuple[Technology, ...]:
    """Return the plants that can enter PJM in Allcott (2012, Table 1), in 2011 dollars.

    The fixed cost is the annualised capital cost less revenue from reactive services. Emissions
    are not the paper's: they are its heat rates times the US EPA's factors for gas and coal.

    Returns:
        ``peaker``, ``combined_cycle`` and ``baseload``.

    Examples:
        >>> from peakload.datasets import pjm_technologies
        >>> [each.fixed_cost for each in pjm_technologies()]
        [108205.0, 150484.0, 472909.0]
    """
    printed = parameters("pjm")
    return tuple(
        Technology(
            name=name,
            marginal_cost=row["marginal_cost"],
            fixed_cost=float(row["capital_cost"] - row["reactive_revenue"]),
            emissions=row["heat_rate"] * printed["carbon"][row["fuel"]] / 1e6,
        )
        for name, row in printed["technologies"].items()
    )


def example_entry(seed: int = 0, *, years: int = 1, steps: int = 200) -> dict[str, pd.DataFrame]:
    """Simulate a market of about PJM's size, to try the entry model of Allcott (2012) on.

    Load follows the clock and simulated weather. The fleet is 5% larger than the peak. Each month
    has its own supply curve, and each price is the offer that meets that hour's load.

    Args:
        seed: Of the random draws.
        years: How many years of 8,760 hours, from the start of 2021.
        steps: The number of steps in each supply curve.

    Returns:
        The tidy tables ``load`` (MW), ``prices`` ($/MWh) and ``supply``, and the paper's
        ``technologies``.

    Examples:
        >>> from peakload.datasets import example_entry
        >>> {name: len(table) for name, table in example_entry().items()}
        {'load': 8760, 'prices': 8760, 'supply': 2400, 'technologies': 3}
    """
    check_number("years", years, at_least=1, at_most=100, whole=True)
    check_number("steps", steps, at_least=1, at_most=100_000, whole=True)
    random = generator(seed)
    times = pd.date_range("2021-01-01 05:00", periods=years * HOURS_PER_YEAR, freq="h", tz="UTC")
    local = local_times(times, EASTERN)
    load = _load(local, random)
    supply = _supply(steps, _FLEET_OVER_PEAK * load.max(), random)
    price = np.empty(times.size)
    for month, curve in supply.groupby("month"):
        hours = local.month == month
        step = curve["mw"].to_numpy().cumsum().searchsorted(load[hours])
        price[hours] = curve["price"].to_numpy()[step.clip(max=steps - 1)]
    technologies = pd.DataFrame(
        [(t.name, t.marginal_cost, t.fixed_cost, t.emissions) for t in pjm_technologies()],
        columns=["name", "marginal_cost", "fixed_cost", "emissions"],
    )
    return simulated(
        load=pd.DataFrame({"time_utc": times, "load_mw": load}),
        prices=pd.DataFrame({"time_utc": times, "price": price}),
        supply=supply,
        technologies=technologies,
    )


def _load(local: pd.DatetimeIndex, random: np.random.Generator) -> Floats:
    day = np.arange(local.size) / 24
    shocks = random.normal(0, 2.5, local.size // 24 + 1)
    weather = np.convolve(shocks, _WEATHER_MEMORY ** np.arange(40))[: shocks.size]
    afternoon = np.cos(2 * np.pi * (local.hour.to_numpy() - 16) / 24)
    celsius = 12 - 12 * np.cos(2 * np.pi * (day - 20) / 365) + 4 * afternoon
    celsius += np.interp(day, np.arange(weather.size), weather)
    cooling = 0.02 * (celsius - 18).clip(0) ** 1.3
    heating = 0.012 * (12 - celsius).clip(0)
    activity = 1 + 0.14 * afternoon - 0.07 * is_weekend(local)
    noise = random.normal(1, 0.008, local.size)
    return (_BASE_LOAD_MW * (activity + cooling + heating) * noise).round(1)


def _supply(steps: int, fleet_mw: float, random: np.random.Generator) -> pd.DataFrame:
    sizes = random.dirichlet(np.full(steps, 4.0))
    offers = np.interp(sizes.cumsum() - sizes / 2, list(_OFFERS), list(_OFFERS.values()))
    fuel = random.lognormal(0, 0.05, 12)
    return pd.DataFrame(
        {
            "month": np.repeat(np.arange(1, 13), steps),
            "price": np.outer(fuel, offers).ravel().round(4),
            "mw": np.outer(1 - np.array(_ON_MAINTENANCE), fleet_mw * sizes).ravel().round(3),
        }
    )
