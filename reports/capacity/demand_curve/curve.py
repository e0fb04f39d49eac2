"""The section on where the curve sits, and the figure that opens the report."""

from functools import partial

import numpy as np
import pandas as pd

from ....solve.capacity.demand_curve import CapacityCurve, normal_density
from ... import style
from ...comparisons import percent
from ...contents import Axes
from ...document import Canvas, Figure, Item, Section, Table
from ..units import EXAMPLES_YEAR, PER_KW_MONTH, CapacityUnit
from .analysis import CurveAnalysis

CAPACITY_AXIS = "Capacity (multiple of the minimum)"


def section(result: CurveAnalysis, *, cost_is_default: bool) -> Section:
    """Return the section."""
    items: list[Item] = [
        _corners_table(result),
        Table("risk", result.risk, "A peaker's revenue over the distribution of capacity."),
        Table(
            "targets",
            result.targets,
            "Where the curve would sit for other targets, as multiples of the minimum.",
            folded=True,
        ),
    ]
    findings = [_placing(result, cost_is_default), _shortfall(result), _risk(result)]
    return Section("Where the curve sits", items, findings)


def curve_figure(
    curve: CapacityCurve, unit: CapacityUnit = PER_KW_MONTH, history: pd.DataFrame | None = None
) -> Figure:
    """Draw the curve over the distribution that it is placed for, with any past years on it."""
    return Figure(
        "curve",
        partial(_draw, curve, unit, history),
        "The calibrated demand curve, the step that it replaces, and the distribution of capacity "
        "that it is placed for.",
        alt=f"The price is flat up to the minimum, falls to the fixed cost at {curve.kink:.3f} and "
        f"to zero at {curve.zero_crossing:.3f}. The target is {curve.target:.3f}.",
        size=(6.5, 4.4),
    )


def capacities_drawn(curve: CapacityCurve) -> np.ndarray:
    """Return capacities that cover the curve's corners and the bulk of its distribution."""
    low = min(1, curve.target) - 1.8 * curve.capacity_sd
    high = max(curve.zero_crossing + curve.capacity_sd, curve.target + 3 * curve.capacity_sd)
    return np.union1d(np.linspace(low, high, 400), [1, curve.kink, curve.zero_crossing])


def _placing(result: CurveAnalysis, cost_is_default: bool) -> str:
    curve = result.curve
    unit = result.inputs.unit
    cost = f"{unit.currency(curve.fixed_cost)}/MW-year"
    if unit.per_mw_year != 1:
        cost += f" ({unit(curve.fixed_cost)})"
    origin = f" That cost is a paper's example, in US dollars of {EXAMPLES_YEAR}."
    return (
        f"If capacity centres on a target of {curve.target:.3f} times the minimum, a peaker "
        f"recovers its fixed cost of {cost} on average from a curve that kinks at "
        f"{curve.kink:.4f} and reaches zero at {curve.zero_crossing:.4f}."
    ) + (origin if cost_is_default else "")


def _shortfall(result: CurveAnalysis) -> str:
    """The chance follows from the target, so the sentence says whose choice the target is."""
    curve = result.curve
    chance = percent(max(curve.shortfall_probability, 1e-6))
    if result.margin_is_given:
        return (
            f"If capacity were normal around that target, with a standard deviation of "
            f"{curve.capacity_sd:.3g}, the chance of a shortfall would be {chance}."
        )
    deviations = (curve.target - 1) / curve.capacity_sd
    return (
        f"The paper puts the target {deviations:.2f} standard deviations of "
        f"{curve.capacity_sd:.3g} above the minimum. It thereby accepts a shortfall in {chance} of "
        "years, by construction and whatever the data: `reserve_margin=` sets another target."
    )


def _risk(result: CurveAnalysis) -> str:
    kinked, step = map(result.inputs.unit.currency, result.risk["sd"])
    return (
        f"Around the target, the peaker's revenue has a standard deviation of {kinked}/MW-year, "
        f"against {step} under a step."
    )


def _corners_table(result: CurveAnalysis) -> Table:
    unit = result.inputs.unit
    price = result.corners["price"]
    frame = result.corners.assign(price_kw_month=price / PER_KW_MONTH.per_mw_year)
    shown = frame
    if unit != PER_KW_MONTH:
        frame = frame.assign(price_in_unit=price / unit.per_mw_year)
        shown = frame.drop(columns="price_kw_month")
    return Table(
        "curve",
        frame,
        "The corners of the curve, and the target.",
        note="The price is the peaker's whole short-run profit, before its rent is deducted.",
        display=shown,
    )


def _draw(
    curve: CapacityCurve, unit: CapacityUnit, history: pd.DataFrame | None, canvas: Canvas
) -> None:
    above, below = canvas.subplots(2, sharex=True, height_ratios=[3, 1])
    capacity = capacities_drawn(curve)
    if history is not None:
        past = history["capacity"]
        prices = history["price"] / unit.per_mw_year
        above.plot(past, prices, "D", color=style.VERMILION, zorder=3, label="Past years")
        ends = [past.min() - curve.capacity_sd, past.max() + curve.capacity_sd]
        capacity = np.union1d(capacity, ends)
    _draw_prices(above, curve, unit, capacity)

    density = normal_density((capacity - curve.target) / curve.capacity_sd) / curve.capacity_sd
    below.plot(capacity, density, color=style.BLACK, lw=1)
    shortfall = f"Shortfall, by design: {percent(curve.shortfall_probability)}"
    below.fill_between(capacity, density, where=capacity <= 1, fc=style.ORANGE, label=shortfall)
    below.set(xlabel=CAPACITY_AXIS, ylabel="Density", ylim=(0, None))
    below.legend(loc="upper right")


def _draw_prices(
    axes: Axes, curve: CapacityCurve, unit: CapacityUnit, capacity: np.ndarray
) -> None:
    cost = curve.fixed_cost / unit.per_mw_year
    axes.plot(capacity, curve.price(capacity) / unit.per_mw_year, label="Kinked curve")
    steps = [capacity[0], curve.target, curve.target, capacity[-1]]
    heights = [2 * cost, 2 * cost, 0, 0]
    axes.plot(steps, heights, "--", color=style.GREY, lw=1, label="Step at the target")
    axes.axhline(cost, color=style.BLACK, lw=0.7, ls=":", label="Peaker's fixed cost")
    for name, at, offset in (
        ("Minimum", 1, (4, 5)),
        ("Kink", curve.kink, (12, 4)),
        ("Zero", curve.zero_crossing, (4, 6)),
    ):
        point = (at, float(curve.price(at)) / unit.per_mw_year)
        axes.plot(*point, "o", color=style.BLUE)
        axes.annotate(f"{name} {at:.3f}", point, offset, textcoords="offset points")
    axes.set(ylabel=unit.axis)
    axes.margins(x=0, y=0.1)
    axes.legend(loc="upper right")
