"""The figure that opens a report on withholding: the price against the competitive price."""

from functools import partial

import pandas as pd

from ...estimate.auction.withholding import Withholding
from ...solve.auction import AuctionResult
from .. import style
from ..document import Canvas, Figure
from ..formatting import listed
from .price_lines import averaged, averaging_words, draw_line, label_auctions, legend_below
from .references import COLOURS, of_reference


def competitive_price_figure(result: AuctionResult, found: Withholding) -> Figure:
    """Show the price against the competitive price, over the output gap."""
    means = listed(
        f"{price:.2f} by {reference}"
        for reference, price in found.references[["reference", "competitive_price"]].to_numpy()
    )
    return Figure(
        "competitive_price",
        partial(_draw, result, found.auctions),
        "The clearing price, and the competitive price: the price with every offer that is well "
        "above its reference lowered to it. Below is the output gap, the MW of those offers that "
        f"went unsold although the price covered their reference.{averaging_words(result)}",
        alt="Line chart over the auctions of the clearing price, which averages "
        f"{result.auctions['price'].mean():.2f} {result.unit}, and of the competitive price, which "
        f"averages {means}. A second chart shows the output gap in MW.",
        size=(6.5, 4.4),
    )


def _draw(result: AuctionResult, auctions: pd.DataFrame, canvas: Canvas) -> None:
    prices, gaps = canvas.subplots(2, sharex=True, height_ratios=[3, 1])
    price = averaged(result.auctions[["price"]])["price"]
    draw_line(prices, price, "Clearing price", style.BLACK)
    for reference in auctions["reference"].unique():
        rows = averaged(of_reference(auctions, reference)[["competitive_price", "output_gap_mw"]])
        competitive = rows["competitive_price"]
        label = f"Competitive price, by {reference}"
        prices.fill_between(price.index, competitive, price, color=style.LIGHT_GREY, lw=0)
        draw_line(prices, competitive, label, COLOURS[reference], marker="s")
        draw_line(gaps, rows["output_gap_mw"], label, COLOURS[reference], marker="s")
    prices.lines[0].set_zorder(3)  # where the lines meet, the clearing price shows
    prices.set_ylabel(f"Price ({result.unit})")
    prices.set_ylim(bottom=min(prices.get_ylim()[0], 0))
    gaps.set_ylabel("Output gap (MW)")
    gaps.set_ylim(0, max(gaps.get_ylim()[1], 1))
    label_auctions(gaps, result)
    legend_below(canvas, prices)
