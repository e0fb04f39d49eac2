"""The picture of a firm's offers over time: the MW that it offered in each band of prices."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise

import numpy as np
import pandas as pd

from ...solve.auction import AuctionResult
from .. import style
from ..contents import Axes
from ..document import Canvas, Figure
from ..formatting import listed
from .parts import short_name
from .price_lines import averaged, averaging_words, label_auctions, run_length

_BAND_EDGES = (0.1, 0.75, 1.5, 4)  # multiples of the median absolute price
_BAND_COLOURS = ("#DCE9F3", style.SKY, style.BLUE, style.ORANGE, style.VERMILION)


def firm_offers_figure(result: AuctionResult, bidders: Sequence[str], why: str) -> Figure:
    """Show a panel for each of these bidders. ``why`` says how they were chosen."""
    return Figure(
        "firm_offers",
        partial(_draw, result, list(bidders)),
        f"The offers of {listed(bidders)} over time, by price. {why} The line is the MW sold, so "
        f"what lies above it went unsold.{averaging_words(result)}",
        alt=f"Stacked chart over the auctions of the MW that {listed(bidders)} offered in each "
        "band of prices, with a line for the MW sold.",
        size=(6.5, 1.4 + 1.4 * len(bidders)),
    )


def _draw(result: AuctionResult, bidders: list[str], canvas: Canvas) -> None:
    edges = _band_edges(result.auctions["price"])
    grid = canvas.subplots(len(bidders), sharex=True, squeeze=False)[:, 0]
    for axes, bidder in zip(grid, bidders, strict=True):
        _draw_bidder(axes, result, bidder, edges)
    label_auctions(grid[-1], result)
    lines, labels = grid[0].get_legend_handles_labels()
    canvas.legend(lines, labels, loc="outside lower center", ncols=3, title=str(result.unit))


def _band_edges(prices: pd.Series) -> list[float]:
    """Return round prices, of two significant digits, that part the bands."""
    typical = prices.abs().median() or prices.abs().mean() or 1.0
    return [float(f"{multiple * typical:.2g}") for multiple in _BAND_EDGES]


def _band_names(edges: list[float]) -> list[str]:
    ends = [f"{edge:,.10g}" for edge in edges]
    between = [f"{low} to {high}" for low, high in pairwise(ends)]
    return [f"Up to {ends[0]}", *between, f"Above {ends[-1]}"]


def _draw_bidder(axes: Axes, result: AuctionResult, bidder: str, edges: list[float]) -> None:
    bids = result.bids[result.bids["bidder"] == bidder]
    auctions = len(result.auctions)
    auction = pd.Index(result.auctions["auction"]).get_indexer(pd.Index(bids["auction"]))
    mw = np.zeros((auctions, len(edges) + 1))
    np.add.at(mw, (auction, np.searchsorted(edges, bids["price"])), bids["mw"])
    sold = np.bincount(auction, bids["cleared_mw"], minlength=auctions)

    tops = averaged(pd.DataFrame(mw.cumsum(axis=1)))
    steps = np.arange(len(tops) + 1) * run_length(auctions) - 0.5
    below = np.zeros(len(tops))
    for band, (name, colour) in enumerate(zip(_band_names(edges), _BAND_COLOURS, strict=True)):
        axes.stairs(tops[band], steps, baseline=below, fill=True, lw=0, color=colour, label=name)
        below = tops[band].to_numpy()
    sold = averaged(pd.DataFrame(sold))[0]
    axes.stairs(sold, steps, baseline=None, color=style.BLACK, lw=0.7, label="Sold")
    axes.set(title=short_name(bidder), ylabel="MW", xlim=(steps[0], steps[-1]), ylim=(0, None))
