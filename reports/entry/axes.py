"""What the entry report's figures share."""

import textwrap
from collections.abc import Iterable

import numpy as np

from ..._core.arrays import Floats
from .. import style
from ..contents import Axes

_LABEL_WIDTH = 34


def price_scale(axes: Axes, prices: Floats) -> None:
    """Use a logarithmic axis where prices span orders of magnitude, linear around zero."""
    from matplotlib import ticker

    if np.abs(prices).max(initial=0) > 1000:
        axes.set_yscale("symlog", linthresh=10, linscale=0.6)
        axes.yaxis.set_major_formatter(ticker.StrMethodFormatter("{x:,.0f}"))
        axes.minorticks_off()
        axes.autoscale(axis="y")


def label_rows(axes: Axes, labels: list[str]) -> None:
    """Set up a panel of horizontal bars, with the first label at the top."""
    axes.set_yticks(range(len(labels)), [textwrap.fill(each, _LABEL_WIDTH) for each in labels])
    axes.set_ylim(len(labels) - 0.5, -0.5)
    axes.grid(visible=False, axis="y")
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    axes.xaxis.set_major_formatter("{x:,.10g}")
    axes.locator_params(axis="x", nbins=6)


def write_beside(axes: Axes, row: int, end: float, text: str) -> None:
    """Write a bar's value to the right of where it ends, or of zero."""
    place = (max(end, 0), row)
    axes.annotate(text, place, (5, 0), textcoords="offset points", va="center", fontsize=8)


def legend_columns(names: Iterable[object]) -> int:
    """Return two columns for a legend of scenarios, or one if their names are too long for that."""
    return 1 if any(len(str(name)) > 45 for name in names) else 2


def make_room(axes: Axes) -> None:
    """Start the bars at a line at zero, and leave room on the right for their values."""
    low = min(axes.dataLim.xmin, 0)
    high = max(axes.dataLim.xmax, 0)
    if high == low:
        axes.set_xticks([0])
    width = (high - low) or 1
    axes.set_xlim(low - 0.03 * width * (low < 0), high + 0.3 * width)
    axes.axvline(0, color=style.BLACK, lw=0.7)
