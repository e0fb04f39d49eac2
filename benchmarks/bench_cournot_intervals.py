"""How often the Cournot report's resampled intervals cover the truth, on simulated years.

The truth is the result on many other years of the same market, pooled. The price level drifts from
week to week, either afresh each week, as resampling assumes, or in spells as a dry season does.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from harness import Measurement
from scipy.signal import lfilter

from peakload.datasets import new_zealand_technologies
from peakload.estimate import calibrate_cournot

MARKETS = 100
DRAWS = 200
WEEKS = 52
YEARS_OF_TRUTH = 200
HOURS_OF_A_WEEK = 168
PERSISTENCE = {"independent weeks": 0.0, "spells of about five weeks": 0.8}
QUANTITIES = {"welfare_percent": "gain in welfare", "fitted_contract_share": "contract share"}


def intervals(weeks: int, persistence: float, draws: int, seed: int) -> pd.DataFrame:
    """Simulate so many weeks of hours, and return the calibration's intervals by quantity."""
    random = np.random.default_rng(seed)
    hour = np.arange(weeks * HOURS_OF_A_WEEK)
    shocks = random.normal(0, 0.25, weeks)
    shocks[1:] *= np.sqrt(1 - persistence**2)
    level = np.repeat(lfilter([1], [1, -persistence], shocks), HOURS_OF_A_WEEK)
    weather = np.repeat(random.normal(0, 0.03, weeks * 7), 24)
    log_demand = 0.2 * np.cos(2 * np.pi * hour / 24) + weather
    price = 100 * np.exp(2.2 * log_demand + level + random.normal(0, 0.2, hour.size))
    times = pd.date_range("2001-01-01", periods=hour.size, freq="h", tz="UTC")
    fit = calibrate_cournot(
        pd.Series(price, times),
        pd.Series(3700 * np.exp(log_demand), times),
        technologies=new_zealand_technologies(),
        timezone="UTC",
        draws=draws,
        seed=seed,
    )
    return fit.intervals.set_index("quantity").loc[list(QUANTITIES)]


def run() -> Iterator[Measurement]:
    for words, persistence in PERSISTENCE.items():
        truth = intervals(WEEKS * YEARS_OF_TRUTH, persistence, 0, MARKETS)["estimate"]
        years = (intervals(WEEKS, persistence, DRAWS, seed) for seed in range(MARKETS))
        covered = sum((year["low"] <= truth) & (truth <= year["high"]) for year in years)
        for quantity, label in QUANTITIES.items():
            name = f"Cournot: 95% intervals for the {label} that cover the truth, with {words}"
            detail = f"{MARKETS} simulated years, with {DRAWS} draws each"
            yield Measurement(name, 100 * covered[quantity] / MARKETS, "%", detail)
