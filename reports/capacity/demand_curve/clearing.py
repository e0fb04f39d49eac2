"""The section on clearing at actual rather than offered capacity."""

from functools import partial

import pandas as pd

from ....solve.capacity.demand_curve import CapacityCurve
from ... import style
from ...comparisons import gain_or_loss, percent
from ...currency import Currency
from ...document import Canvas, Figure, Section, Table
from ..units import PER_KW_MONTH, CapacityUnit
from .analysis import FEATURED_SHARE, CurveAnalysis
from .curve import CAPACITY_AXIS, capacities_drawn


def section(result: CurveAnalysis) -> Section:
    """Return the section."""
    unit = result.inputs.unit
    featured = result.withholding[result.withholding["share"] == FEATURED_SHARE].iloc[0]
    table = Table(
        "withholding",
        result.withholding,
        "A supplier's best withholding when offered capacity sets the price, and what the same "
        "withholding earns when actual capacity does. Capacity is at its target.",
        note="Gains are per MW that the supplier owns. Its rivals offer everything.",
    )
    return Section(
        "Clearing on actual capacity",
        [clearing_figure(result.curve, featured, unit), table],
        [_finding(featured, unit.currency)],
    )


def clearing_figure(
    curve: CapacityCurve, supplier: pd.Series, unit: CapacityUnit = PER_KW_MONTH
) -> Figure:
    """Draw the two prices for a supplier, which is one row of ``curve.withholding``."""
    offered = curve.target * (1 - supplier["share"] * supplier["withheld"])
    return Figure(
        "clearing",
        partial(_draw, curve, offered, unit),
        f"Clearing on actual capacity. A supplier with {supplier['share']:.0%} of capacity "
        "withholds what is best for it when offers set the price.",
        alt="The curve, read at offered capacity and, at a price no higher, at actual capacity.",
    )


def _finding(supplier: pd.Series, currency: Currency) -> str:
    who = f"a supplier with {supplier['share']:.0%} of capacity"
    if round(supplier["gain_on_offered"], 2) == 0:
        return f"At the target, {who} gains nothing by withholding under either rule."
    return (
        f"At the target, if offers set the price, {who} gains "
        f"{currency(supplier['gain_on_offered'])} a year per MW by withholding "
        f"{percent(supplier['withheld'])} of its own. If actual capacity sets the price, the same "
        f"withholding {gain_or_loss(supplier['gain_on_actual'], currency)}."
    )


def _draw(curve: CapacityCurve, offered: float, unit: CapacityUnit, canvas: Canvas) -> None:
    axes = canvas.subplots()
    capacity = capacities_drawn(curve)
    axes.plot(capacity, curve.price(capacity) / unit.per_mw_year, label="Demand curve")
    for name, at, colour, line in (
        ("offered", offered, style.VERMILION, "--"),
        ("actual", curve.target, style.GREEN, "-."),
    ):
        price = float(curve.price(at)) / unit.per_mw_year
        label = f"On {name} capacity: {unit.currency(price)}"
        axes.plot([capacity[0], at, at], [price, price, 0], line, color=colour, lw=1.2, label=label)
        axes.plot(at, price, "o", color=colour)
    axes.set(xlabel=CAPACITY_AXIS, ylabel=unit.axis)
    axes.margins(x=0)
    axes.legend()
