"""The figure of who could have gained: the largest sellers' markups, as ranges."""

from functools import partial

import pandas as pd

from ...solve.auction import AuctionResult
from .. import style
from ..document import Canvas, Figure
from .parts import short_name

_RANGES = {
    "markup": ("All six cases", 0.3),
    "near_zero": ("If offers near zero are contracted", 0.85),
}


def markups_figure(result: AuctionResult, largest: pd.DataFrame) -> Figure:
    """Draw these sellers' median markups, the first on top."""
    return Figure(
        "markups",
        partial(_draw, largest[::-1], str(result.unit)),
        "The largest sellers' incentive to offer above cost, which does not show that they did. "
        "The pale ranges run over three bandwidths and two positions in forward contracts, and the "
        "dark ones over the bandwidths alone. Neither is a confidence interval.",
        alt="The range of each large seller's median markup, which is highest for "
        f"{largest['bidder'].iloc[0]}.",
        size=(6.5, 2.5),
    )


def _draw(largest: pd.DataFrame, unit: str, canvas: Canvas) -> None:
    axes = canvas.subplots()
    places = range(len(largest))
    for name, (label, alpha) in _RANGES.items():
        low = largest[f"{name}_low"]
        high = largest[f"{name}_high"]
        axes.hlines(places, low, high, style.BLUE, lw=8, alpha=alpha, label=label)
        # A tick shows a range whose ends meet.
        axes.plot(low, places, "|", c=style.BLUE, alpha=alpha, ms=8, mew=1.5, clip_on=False)
    axes.set_yticks(places, largest["bidder"].map(short_name).tolist())
    axes.set_xlim(left=min(largest["markup_low"].min(), 0))  # below 0 if contracts exceed sales
    axes.set_ylim(-0.6, len(largest) - 0.4)
    axes.set_xlabel(f"Median markup that would have paid most ({unit})")
    axes.grid(axis="y", visible=False)
    canvas.legend(loc="outside lower center", ncols=2)
