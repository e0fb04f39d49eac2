"""Duration curves: a price or a quantity by the hours a year in which it is reached."""

from functools import partial

import numpy as np
import pandas as pd

from ..._core.arrays import HOURS_PER_YEAR, Floats
from .. import style
from ..contents import Axes
from ..document import Canvas, Figure
from .axes import legend_columns, price_scale
from .money import Money
from .peak_week_figure import Results

_POINTS = 400
_HOURS_LABEL = "Hours a year at or above this level"


def price_figure(results: Results, money: Money) -> Figure:
    """Return the paper's Figure 5: the distribution of wholesale prices, and how it shifts."""
    return _scenarios_figure(results, "price", "Price", money.price_unit)


def quantity_figure(results: Results) -> Figure:
    """Return the paper's Figure 7: the distribution of quantities, and how it shifts."""
    return _scenarios_figure(results, "load_mw", "Quantity", "MW")


def observed_price_figure(prices: pd.DataFrame, money: Money) -> Figure:
    """Return the curve of observed prices, which is the first column, and the model's."""

    def draw(canvas: Canvas) -> None:
        axes = canvas.subplots()
        curves = _curves(prices)
        _plot(axes, curves, (style.BLACK, *style.COLOURS))
        price_scale(axes, curves.to_numpy())
        axes.set(xlabel=_HOURS_LABEL, ylabel=f"Price ({money.price_unit})")
        canvas.legend(loc="outside lower center", ncols=legend_columns(curves))

    return Figure(
        "observed_prices",
        draw,
        "Observed and modelled prices by the hours a year in which they are reached, on a scale "
        "that spreads out the peak.",
        "Falling curves of price against hours a year: one observed, and one for each design.",
    )


def _scenarios_figure(results: Results, column: str, name: str, unit: str) -> Figure:
    first, *others = results
    changes = f" Below: the difference from {first} at each rank." if others else ""
    hours = pd.DataFrame({scenario: each.hours[column] for scenario, each in results.items()})
    return Figure(
        f"{name.lower()}_distribution",
        partial(_draw_scenarios, hours, name, unit),
        f"{name} by the hours a year in which it is reached, on a scale that spreads out the "
        f"peak.{changes}",
        f"Falling curves of {name.lower()} against hours a year, one for each scenario.",
        size=(6.5, 5.2 if others else 3.6),
    )


def _draw_scenarios(hours: pd.DataFrame, name: str, unit: str, canvas: Canvas) -> None:
    curves = _curves(hours)
    views = {f"{name} ({unit})": curves}
    if len(curves.columns) > 1:
        views[f"Difference ({unit})"] = curves.sub(curves.iloc[:, 0], axis="index")
    panels = canvas.subplots(len(views), sharex=True, squeeze=False)[:, 0]
    for axes, (label, view) in zip(panels, views.items(), strict=True):
        _plot(axes, view, style.COLOURS)
        axes.set(ylabel=label)
        if unit != "MW":
            price_scale(axes, view.to_numpy())
    panels[-1].set(xlabel=_HOURS_LABEL)
    canvas.legend(handles=panels[0].lines, loc="outside lower center", ncols=legend_columns(curves))


def _curves(hours: pd.DataFrame) -> pd.DataFrame:
    """Return each column's values from the highest down, indexed by hours a year."""
    ranks = np.unique(np.geomspace(1, len(hours), _POINTS).round().astype(int))
    ascending: Floats = np.sort(hours.to_numpy(), axis=0)
    return pd.DataFrame(ascending[-ranks], ranks * HOURS_PER_YEAR / len(hours), hours.columns)


def _plot(axes: Axes, curves: pd.DataFrame, colours: tuple[str, ...]) -> None:
    for name, colour, line in zip(curves, colours, style.LINE_STYLES, strict=False):
        axes.plot(curves.index, curves[name], color=colour, ls=line, lw=1.3, label=name)
    axes.set(xscale="log")
    axes.minorticks_off()
