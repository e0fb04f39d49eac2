"""Figures 2 to 5 of the paper: the optimal price, and low bids against their bounds."""

from functools import partial

import numpy as np
import pandas as pd

from ...solve.auction import AuctionResult
from .. import style
from ..contents import Axes
from ..document import Canvas, Figure
from .offer_curve import draw_demand
from .price_lines import FAR_ABOVE, averaging_words, draw_prices, legend_below

_MOST_DOTS = 5000
_HIGHEST_RATIO = 150


def optimal_prices(result: AuctionResult) -> Figure:
    """Figure 2. Where demand is inelastic, the best response stands in for the uncapped price."""
    if result.auctions["uncapped_price"].notna().any():
        rival = "uncapped_price"
        words = "the price that would pay the price-setter most, at zero cost and without a cap"
    else:
        rival = "largest_best_price"
        words = "the price that would have paid the largest bidder most, at zero cost unless given"
    return Figure(
        "optimal_prices",
        partial(draw_prices, result, [rival, "price_cap", "price"]),
        f"The clearing price beside {words} (Figure 2 of the paper).{averaging_words(result)}",
        alt=f"Line chart over the auctions of the clearing price and {words}.",
    )


def one_auction(result: AuctionResult, label: str, name: str, bound: str = "bound") -> Figure:
    """Figure 3, for any auction. ``bound`` is what the result's bounds are called."""
    auction = result.only([label])
    caption = f"Supply and demand in auction {label}."
    if len(auction.bounds):
        caption = (
            f"Supply, demand and {bound}s in auction {label} (as in Figure 3 of the paper). A bid "
            "above its bound is one that the price-setter would gain by undercutting."
        )
    return Figure(
        name,
        partial(_draw_auction, auction),
        caption,
        alt=f"Step supply curve and demand curve of auction {label}, which meet at "
        f"{auction.auctions['price'].iloc[0]:.2f} {result.unit}. Of the {len(auction.bounds)} "
        f"bids with a bound, {auction.bounds['violated'].sum()} are above it.",
    )


def strategic_bids(result: AuctionResult) -> pd.DataFrame:
    """Return the bids of Figures 4 and 5: kinds I and II, with a bound above zero."""
    bounds = result.bounds
    drawn = (bounds["kind"] != "below-I") & bounds["bid_to_bound"].notna()
    return bounds.loc[drawn, ["kind", "mw", "violated", "bid_to_bound"]]


def ratio_histogram(bids: pd.DataFrame, bound: str = "bound") -> Figure:
    """Figure 4."""
    return Figure(
        "bid_to_bound",
        partial(_draw_histogram, bids),
        f"Bids of kinds I and II as a share of their {bound} (Figure 4 of the paper). The end bars "
        f"include any bids below 0% or above {_HIGHEST_RATIO}%.",
        alt=f"Histogram of bid over bound, with a median of {bids['bid_to_bound'].median():.0%}.",
        size=(6.5, 3.0),
    )


def ratio_by_size(bids: pd.DataFrame) -> Figure:
    """Figure 5."""
    shown = bids.iloc[:: -(-len(bids) // _MOST_DOTS)]
    thinned = f" An even sample of {len(shown):,} bids is drawn." if len(shown) < len(bids) else ""
    return Figure(
        "bid_to_bound_by_size",
        partial(_draw_sizes, shown),
        "Bid over bound against the size of the bid (Figure 5 of the paper). The model predicts "
        f"no relation. Shares are cut off at 0% and {_HIGHEST_RATIO}%.{thinned}",
        alt="Scatter plot of each bid's share of its bound against its size in MW.",
        size=(6.5, 3.2),
    )


def _draw_auction(auction: AuctionResult, canvas: Canvas) -> None:
    axes = canvas.subplots()
    outcome = auction.auctions.iloc[0]
    curve = auction.curves.iloc[0]
    bids = auction.bids.sort_values("price", kind="stable")
    bids = bids.assign(end=bids["mw"].cumsum(), start=bids["mw"].cumsum() - bids["mw"])
    low = bids.merge(auction.bounds[["bidder", "price", "bound", "violated"]])
    _draw_bids(axes, bids, low, outcome["pivotal_bidder"])

    highest = np.nanmax([low["bound"].max(), outcome["price"]])
    dearest = bids["price"].max()
    # Offers far above the price would flatten what is near it, so they run off the top.
    highest = max(highest, min(dearest, FAR_ABOVE * highest) if highest > 0 else dearest)
    near_cap = highest <= 0 or curve["price_cap"] <= FAR_ABOVE * highest
    top = 1.15 * max(highest, curve["price_cap"] if near_cap else 0)
    bottom = min(0, bids["price"].min())
    draw_demand(axes, curve, bottom, top, style.BLUE)
    if near_cap:
        axes.axhline(curve["price_cap"], c=style.GREY, ls=":", lw=1, label="Price cap")
    if pd.notna(curve["min_price"]):
        axes.axhline(curve["min_price"], c=style.GREEN, ls=":", label="Enclosing locality's price")
    if dearest > top > 0:
        axes.set_ylim(bottom - 0.05 * top, top)
    axes.plot(outcome["cleared_mw"], outcome["price"], "o", c=style.BLUE, ms=6, label="Outcome")
    axes.set(xlabel="Quantity (MW)", ylabel=f"Price ({auction.unit})", xlim=(0, None))
    legend_below(canvas, axes)


def _draw_bids(axes: Axes, bids: pd.DataFrame, low: pd.DataFrame, price_setter: str) -> None:
    axes.stairs(bids["price"], [0, *bids["end"]], baseline=None, color=style.GREY, label="Offers")
    for rows, height, colour, label in (
        (bids[bids["bidder"] == price_setter], "price", style.ORANGE, "Price-setter's offers"),
        (low, "bound", style.BLACK, "Bounds"),
    ):
        if len(rows):
            axes.hlines(rows[height], rows["start"], rows["end"], colour, lw=2.2, label=label)
    above = low[low["violated"]]
    if len(above):
        middle = (above["start"] + above["end"]) / 2
        axes.plot(middle, above["price"], "x", c=style.VERMILION, ms=6, label="Bid above bound")


def _draw_histogram(bids: pd.DataFrame, canvas: Canvas) -> None:
    axes = canvas.subplots()
    percent = (100 * bids["bid_to_bound"]).clip(0, _HIGHEST_RATIO)
    edges = np.arange(0, _HIGHEST_RATIO + 1, 5).tolist()
    for violated, colour, label in (
        (False, style.BLUE, "Within its bound"),
        (True, style.VERMILION, "Above its bound"),
    ):
        # A bid exactly at its bound belongs in the last bar below 100%.
        values = percent[bids["violated"] == violated].clip(upper=None if violated else 99.9)
        axes.hist(values, edges, color=colour, edgecolor="white", label=label)
    axes.set(xlabel="Bid as a share of its bound (%)", ylabel="Bids")
    axes.locator_params(axis="y", integer=True)
    legend_below(canvas, axes)


def _draw_sizes(bids: pd.DataFrame, canvas: Canvas) -> None:
    axes = canvas.subplots()
    for kind, colour, marker in (("II", style.BLUE, "o"), ("I", style.ORANGE, "^")):
        rows = bids[bids["kind"] == kind]
        percent = (100 * rows["bid_to_bound"]).clip(0, _HIGHEST_RATIO)
        axes.plot(rows["mw"], percent, marker, c=colour, mew=0, alpha=0.6, label=f"Kind {kind}")
    axes.axhline(100, c=style.GREY, ls=":", lw=1, label="Bound")
    axes.set(xlabel="Size of the bid (MW)", ylabel="Bid as a share of its bound (%)")
    legend_below(canvas, axes)
