"""The section on zones that trade capacity."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from ....solve.capacity.zones import ZonalPrices
from ... import style
from ...document import Canvas, Figure, Section, Table
from ..units import CapacityUnit
from .analysis import CurveAnalysis

_ZONES_DRAWN = 20
_EXAMPLE = (
    "The paper's example: on its own curve Boston, with 4 GW, would pay $9/kW-month alone, and the "
    "rest of the pool $2. The pool's size and the import limit are assumed; it gives neither."
)
_NO_ZONES = "Give your market's zones with `zones=`. The file zones.csv has the paper's example."


def section(result: CurveAnalysis) -> Section:
    """Return the section. The paper's example is not shown beside a user's other data."""
    files = result.inputs.files
    unit = result.inputs.unit
    table = Table(
        "zones",
        result.zonal.zones,
        "Each zone's price, with trade up to the limits and in isolation.",
        note="Capacity and requirement are net of inner zones. A negative import is an export.",
    )
    figure = _figure(result.zonal.zones, unit)
    prices = _prices(result.zonal, unit)
    if "zones" in files.read:
        return Section("Zones", [figure, table], [f"The {prices}"])
    if files.accounts:
        return Section("Zones", [_NO_ZONES, replace(table, on_page=False)])
    finding = f"For the paper's example zones, with an assumed import limit, the {prices}"
    return Section("Zones", [_EXAMPLE, figure, table], [finding])


def _prices(zonal: ZonalPrices, unit: CapacityUnit) -> str:
    zones = zonal.zones
    high = zones.iloc[zones["price"].argmax()]
    low = zones.iloc[zones["price"].argmin()]
    if unit(high["price"]) == unit(low["price"]):
        return f"price is {unit(high['price'])} in every zone."
    rent = f" Full lines earn {unit.currency(zonal.congestion_rent)} a year."
    return (
        f"price is {unit(high['price'])} in {high['zone']} ({unit(high['isolated_price'])} in "
        f"isolation) and {unit(low['price'])} in {low['zone']}."
    ) + (rent if zonal.congestion_rent >= 1 else "")


def _figure(zones: pd.DataFrame, unit: CapacityUnit) -> Figure:
    drawn = zones.head(_ZONES_DRAWN)
    some = f" The first {len(drawn)} zones are drawn." if len(drawn) < len(zones) else ""
    return Figure(
        "zones",
        partial(_draw, drawn, unit),
        f"What trade in capacity does to each zone's price.{some}",
        alt="Two bars for each zone: its price in isolation and its price with trade.",
        size=(6.5, 1.2 + 0.45 * len(drawn)),
    )


def _draw(zones: pd.DataFrame, unit: CapacityUnit, canvas: Canvas) -> None:
    axes = canvas.subplots()
    places = np.arange(len(zones))
    for column, shift, colour, label in (
        ("isolated_price", -0.19, style.LIGHT_GREY, "In isolation"),
        ("price", 0.19, style.BLUE, "With trade"),
    ):
        prices = zones[column] / unit.per_mw_year
        bars = axes.barh(places + shift, prices, 0.36, color=colour, label=label)
        axes.bar_label(bars, fmt="{:,.2f}", padding=3, fontsize=8)
    axes.set_yticks(places, zones["zone"].str[:30])
    axes.set(xlabel=unit.axis)
    axes.invert_yaxis()
    axes.margins(x=0.12)
    axes.grid(False, axis="y")
    canvas.legend(loc="outside lower center", ncols=2)
