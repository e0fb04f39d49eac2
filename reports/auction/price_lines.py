"""Line charts of prices over the auctions, which several sections draw."""

import numpy as np
import pandas as pd

from ...solve.auction import AuctionResult
from .. import style
from ..contents import Axes
from ..document import Canvas

FAR_ABOVE = 3
"""A line this many times as high as the prices that matter would flatten them, and is left out."""

_MOST_MARKERS = 120
_MOST_POINTS = 400
_LINES = {
    "price": ("Clearing price", style.BLACK, "-"),
    "observed_price": ("Published price", style.BLUE, "-"),
    "price_cap": ("Price cap", style.GREY, ":"),
    "uncapped_price": ("Optimal price without the cap", style.BLUE, "--"),
    "largest_best_price": ("Largest bidder's best response", style.SKY, "-"),
    "no_withholding_price": ("Price with all capacity sold", style.VERMILION, "--"),
    "min_price": ("Enclosing locality's price", style.GREEN, ":"),
    "lowest_equilibrium": ("Cheapest equilibrium", style.VERMILION, "--"),
    "highest_equilibrium": ("Dearest equilibrium", style.BLUE, "-"),
}


def draw_prices(result: AuctionResult, columns: list[str], canvas: Canvas) -> None:
    """Draw a line for each of these columns of the auctions or their curves."""
    axes = canvas.subplots()
    prices = result.auctions.join(result.curves[["price_cap", "min_price"]])
    prices = averaged(prices[columns]).dropna(axis="columns", how="all")
    others = prices.drop(columns="price_cap", errors="ignore")
    if "price_cap" in prices and prices["price_cap"].min() > FAR_ABOVE * others.max().max():
        prices = others
    for column in prices.columns:
        label, colour, line = _LINES[column]
        marker = {"price_cap": "_", "price": "o"}.get(column, "s")
        draw_line(axes, prices[column], label, colour, line, marker)
    label_auctions(axes, result)
    axes.set_ylabel(f"Price ({result.unit})")
    axes.set_ylim(bottom=min(axes.get_ylim()[0], 0))
    legend_below(canvas, axes)


def draw_line(
    axes: Axes, values: pd.Series, label: str, colour: str, line: str = "-", marker: str = "o"
) -> None:
    """Draw one value for each auction, with markers if the auctions are few."""
    if len(values) <= _MOST_MARKERS:
        axes.plot(values, label=label, c=colour, ls=line, lw=1.2, marker=marker, ms=2.5)
    else:
        axes.plot(values, label=label, c=colour, ls=line, lw=0.8)


def averaged(table: pd.DataFrame) -> pd.DataFrame:
    """Average a table with one row for each auction over runs, so that a line stays readable."""
    run = run_length(len(table))
    return table.groupby(np.arange(len(table)) // run * run).mean()


def averaging_words(result: AuctionResult) -> str:
    """Return the words for a caption that say what ``averaged`` did, if anything."""
    run = run_length(len(result.auctions))
    return f" Each point is the mean of {run:,} auctions in a row." if run > 1 else ""


def run_length(auctions: int) -> int:
    """Return how many auctions in a row make one point of a chart."""
    return -(-auctions // _MOST_POINTS)


def label_auctions(axes: Axes, result: AuctionResult) -> None:
    """Put as many marks on the horizontal axis as fit."""
    title, marks = _marks(result)
    most = int(np.clip(70 // marks.str.len().max(), 2, 8))
    ticks = marks.iloc[:: -(-len(marks) // most)]
    axes.set_xticks(ticks.index, ticks.str[:35].tolist())
    axes.set_xlabel(title)


def _marks(result: AuctionResult) -> tuple[str, pd.Series]:
    """Return the axis's title, and the days, times of day or labels by their places on it."""
    periods = result.calendar.periods[["day", "time_of_day"]].reset_index(drop=True)
    if periods.isna().any(axis=None):
        return "Auction", result.auctions["auction"].reset_index(drop=True)
    days = periods["day"].drop_duplicates()
    if len(days) == 1:
        return f"Time of day on {days.iloc[0]}", periods["time_of_day"]
    return "Day", days


def legend_below(canvas: Canvas, axes: Axes) -> None:
    """Put the legend of these axes under the figure."""
    lines, labels = axes.get_legend_handles_labels()
    canvas.legend(lines, labels, loc="outside lower center", ncols=2 if len(lines) == 4 else 3)
