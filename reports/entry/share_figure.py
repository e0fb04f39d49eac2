"""The paper's Figure 8: the peak price, entry and welfare as real-time pricing spreads."""

from functools import partial
from typing import NamedTuple

import pandas as pd

from .. import style
from ..contents import Axes
from ..document import Canvas, Figure
from .money import DOLLARS, Money


class _Line(NamedTuple):
    column: str
    colour: str
    marker: str = "o"
    label: str = ""
    scale: float = 1.0


_PEAK_PRICE = _Line("max_price", style.VERMILION)
_ENTRY = _Line("entry_change_mw", style.BLACK)
_GAINS = [
    _Line("design_gain", style.BLACK, "o", "From ICAP to energy only", 1e6),
    _Line("icap_gain", style.BLUE, "s", "Real-time pricing, ICAP", 1e6),
    _Line("energy_only_gain", style.VERMILION, "^", "Real-time pricing, energy only", 1e6),
]


def share_figure(series: pd.DataFrame, money: Money = DOLLARS) -> Figure:
    """Return a panel for each kind of result that ``by_share`` found."""
    return Figure(
        "shares",
        partial(_draw, series.dropna(axis="columns", how="all"), money),
        "Effects of the share of customers on real-time pricing. Each mark is an equilibrium; "
        "gains within a design are measured from its lowest share.",
        "Panels of the energy-only peak price, entry and welfare gains against the share.",
        size=(7.5, 3.4),
        folded=len(series) < 3,  # two shares show no more than the table does
    )


def _draw(series: pd.DataFrame, money: Money, canvas: Canvas) -> None:
    possible = {
        f"Energy-only peak price ({money.price_unit})": [_PEAK_PRICE],
        "Entry, energy only less ICAP (MW)": [_ENTRY],
        f"Welfare gain ({money.symbol} million a year)": _GAINS,
    }
    panels = {}
    for label, lines in possible.items():
        known = [line for line in lines if line.column in series]
        if known:
            panels[label] = known
    every = canvas.subplots(1, len(panels), squeeze=False)[0]
    for axes, (label, lines) in zip(every, panels.items(), strict=True):
        for line in lines:
            _draw_line(axes, series[line.column].dropna(), line)
        axes.locator_params(axis="x", nbins=5, integer=True)
        axes.set(xlabel="On real-time pricing (%)", ylabel=label)
    canvas.legend(loc="outside lower center", ncols=3)


def _draw_line(axes: Axes, values: pd.Series, line: _Line) -> None:
    look = {"marker": line.marker, "ms": 3, "color": line.colour, "label": line.label}
    axes.plot(100 * values.index, values / line.scale, **look)
    if line is _PEAK_PRICE and values.max() > 10 * values.min() > 0:
        axes.set_yscale("log")
        axes.minorticks_off()
