"""Inputs for PJM's capacity market of 2026/27, with simulated load and prices of about its size."""

from typing import Any

import numpy as np
import pandas as pd

from .pjm import example_entry
from .shipped import parameters

_YEARS_LATER = pd.Timedelta(days=1461)  # the simulated 2021 becomes 2025

_SETTINGS = """\
# PJM under the rules of 2026/27. Run: peakload entry --settings THIS_FILE
# A flag on the command line wins, so --load and --prices put your own files in place of these.
title = "What added load costs other customers in PJM"

# The paths below start from the folder of this file.
folder = "."

# Simulated for 2025, with the forecast peak of {forecast_peak_mw:,} MW ({planning}).
load = "load.csv"
prices = "prices.csv"

# Nothing can be built (max_mw is 0): this is the short run. Each row of a file names its source.
technologies = "technologies.csv"
capacity-curve = ["collar.csv", "no_collar.csv"]
design = "icap"

# Both {planning}.
reserve-margin = {reserve_margin}
incumbent-credit = {accreditation}
# The {committed_mw:,} accredited MW committed for 2026/27 (second-hand), over that credit.
incumbent-mw = {incumbent_mw}

# Assumed, for 2025.
retail-price = {retail_price}
population = {population}
growth = 0

# The scenarios, all assumed.
rtp-share = [0.1, 0.5]
added-load = [0, {added_load_mw}]
added-load-off-hours = [0, {off_hours}]
"""


def pjm_example_files(seed: int = 0) -> dict[str, pd.DataFrame | str]:
    """Return the files of ``peakload example pjm`` by name."""
    figures = parameters("pjm-2026")
    tables = {
        **_load_and_prices(figures["market"]["forecast_peak_mw"], seed),
        "technologies": _technologies(figures),
        "batteries": _with_cheap_batteries(figures),
        "collar": _collared_curve(figures),
        "no_collar": _curve(figures),
    }
    market = figures["market"]
    settings = _SETTINGS.format(
        **market,
        **figures["assumed"],
        **figures["sources"],
        incumbent_mw=round(market["committed_mw"] / market["accreditation"]),
    )
    return {**{f"{name}.csv": table for name, table in tables.items()}, "settings.toml": settings}


def _load_and_prices(peak_mw: float, seed: int) -> dict[str, pd.DataFrame]:
    simulated = example_entry(seed)
    times = simulated["load"]["time_utc"] + _YEARS_LATER
    shape = simulated["load"]["load_mw"]
    load_mw = (peak_mw * shape / shape.max()).round(1)
    return {
        "load": simulated["load"].assign(time_utc=times, load_mw=load_mw, simulated=True),
        "prices": simulated["prices"].assign(time_utc=times, simulated=True),
    }


def _technologies(figures: dict[str, Any]) -> pd.DataFrame:
    sources = figures["sources"]
    table = pd.DataFrame.from_dict(figures["technologies"], orient="index")
    table = table.assign(
        max_mw=0,
        source_of_cost=sources["costs"],
        source_of_credit=sources["credits"],
        assumed="marginal_cost (2025 dollars) and max_mw",
    )
    table.loc["combined_cycle", "source_of_credit"] = "recalled: PJM's class rating for 2026/27"
    table.loc["battery", "assumed"] = "marginal_cost and efficiency and max_mw"
    return table.reset_index(names="name")


def _with_cheap_batteries(figures: dict[str, Any]) -> pd.DataFrame:
    table = _technologies(figures)
    battery = table["name"] == "battery"
    table.loc[battery, "fixed_cost"] = figures["assumed"]["cheap_battery_fixed_cost"]
    table.loc[battery, "max_mw"] = figures["assumed"]["cheap_battery_max_mw"]
    table.loc[battery, "source_of_cost"] = "assumed: a third of Brattle's so that some are built"
    return table


def _curve(figures: dict[str, Any]) -> pd.DataFrame:
    curve = figures["curve"]
    planning = figures["sources"]["planning"]
    sources = ["recalled: PJM's planning parameters for 2026/27", planning, planning]
    return _points(curve["shares"], curve["prices"], sources)


def _collared_curve(figures: dict[str, Any]) -> pd.DataFrame:
    """Return the part of the curve between the cap and the floor. It is level beyond them."""
    curve = figures["curve"]
    between = [price for price in curve["prices"] if curve["floor"] < price < curve["cap"]]
    prices = [curve["cap"], *between, curve["floor"]]
    shares = np.interp(prices, curve["prices"][::-1], curve["shares"][::-1]).round(9)
    source = "second-hand: PJM's collar for 2026/27; the share is where it meets the curve"
    return _points(shares.tolist(), prices, [source] * len(prices))


def _points(shares: list[float], prices: list[float], sources: list[str]) -> pd.DataFrame:
    columns = {"share_of_requirement": shares, "price ($/MW-day)": prices, "source": sources}
    return pd.DataFrame(columns)
