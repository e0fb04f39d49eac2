"""The picture of one auction: its offers in order of price, coloured by firm."""

from functools import partial

import numpy as np
import pandas as pd

from ...errors import ParameterError
from ...solve.auction import AuctionResult
from .. import style
from ..contents import Axes
from ..document import Canvas, Figure
from .parts import price_words, short_name
from .price_lines import FAR_ABOVE

_FIRM_COLOURS = style.COLOURS[:6]
_SLIVER = 0.015  # the height, as a share of the axis, at which an offer at zero still shows


def dearest_auction(result: AuctionResult) -> str:
    """Return the label of the auction with the highest price; the first, among equals."""
    return result.auctions["auction"].iloc[result.auctions["price"].argmax()]


def check_label(result: AuctionResult, name: str, label: str) -> None:
    """Refuse a label that is no auction's. ``name`` is the argument that gave it."""
    known = result.auctions["auction"]
    if not (known == label).any():
        raise ParameterError(
            f"{name} {label!r} is no auction",
            f"Name one from {known.iloc[0]!r} to {known.iloc[-1]!r}",
        )


def offer_curve_figure(
    result: AuctionResult, auction: str | None = None, name: str = "offers"
) -> Figure:
    """Show an auction's offers against its demand; by default the one with the highest price."""
    dearest = dearest_auction(result)
    label = dearest if auction is None else str(auction)
    check_label(result, "auction", label)
    row = int((result.auctions["auction"] == label).argmax())
    outcome = result.auctions.iloc[row]
    bids = result.bids[result.bids["auction"] == label]
    price = price_words(result, outcome["price"])
    which = ", which had the highest price" if label == dearest and len(result.auctions) > 1 else ""
    _, top = _price_range(bids["price"], outcome["price"])
    cut_off = " The dearest run off the top." if bids["price"].max() > top else ""
    return Figure(
        name,
        partial(_draw, bids, outcome, result.curves.iloc[row], str(result.unit)),
        f"The offers in auction {label}{which}, coloured by who made them. It cleared at {price}, "
        f"and offers to the right of the outcome went unsold.{cut_off}",
        alt=f"Offers of auction {label} as bars in order of price, with a colour for each large "
        f"bidder, and the demand curve, which meets them at {price}.",
    )


def draw_demand(axes: Axes, curve: pd.Series, bottom: float, top: float, colour: str) -> None:
    """Draw demand for spot capacity between two prices, with its flat top if that is lower."""
    prices = np.array([np.fmin(curve["max_price"], top), bottom])
    demand = curve["intercept_mw"] - curve["committed_mw"] - curve["slope_mw"] * prices
    if prices[0] < top:
        prices = np.append(prices[0], prices)
        demand = np.append(0, demand)
    axes.plot(demand, prices, c=colour, label="Demand")


def _draw(
    bids: pd.DataFrame, outcome: pd.Series, curve: pd.Series, unit: str, canvas: Canvas
) -> None:
    axes = canvas.subplots()
    size = bids.groupby("bidder")["mw"].transform("sum")
    bids = bids.assign(size=size).sort_values(["price", "size"], kind="stable")
    bottom, top = _price_range(bids["price"], outcome["price"])
    _draw_offers(axes, bids, _coloured_bidders(bids, outcome), _SLIVER * (top - bottom))
    draw_demand(axes, curve, bottom, top, style.BLACK)
    axes.plot(outcome["cleared_mw"], outcome["price"], "o", c=style.BLACK, ms=6, label="Outcome")
    right = 1.03 * max(bids["mw"].sum(), outcome["cleared_mw"])
    axes.set(xlabel="Quantity (MW)", ylabel=f"Price ({unit})", xlim=(0, right), ylim=(bottom, top))
    axes.set_title(short_name(outcome["auction"]))
    canvas.legend(loc="outside lower center", ncols=3)


def _price_range(offers: pd.Series, price: float) -> tuple[float, float]:
    """Return the ends of the price axis. Offers far from the price run off it."""
    reach = FAR_ABOVE * abs(price) or np.inf
    top = 1.08 * max(min(offers.max(), reach), price, 0) or 1.0
    bottom = 1.08 * min(max(offers.min(), -reach), 0)
    return bottom - _SLIVER * (top - bottom), top


def _coloured_bidders(bids: pd.DataFrame, outcome: pd.Series) -> list[str]:
    """Return the largest bidders, and the price-setter even if it is small."""
    by_size = bids.groupby("bidder")["mw"].sum().sort_values(ascending=False, kind="stable")
    names = by_size.index[: len(_FIRM_COLOURS)].tolist()
    setter = outcome["pivotal_bidder"]
    if pd.notna(setter) and setter not in names:
        names[-1] = setter
    return names


def _draw_offers(axes: Axes, bids: pd.DataFrame, coloured: list[str], sliver: float) -> None:
    edges = np.append(0, bids["mw"].cumsum())
    groups = [
        (short_name(name), bids["bidder"] == name, colour)
        for name, colour in zip(coloured, _FIRM_COLOURS, strict=False)
    ]
    groups.append(("Others", ~bids["bidder"].isin(coloured), style.LIGHT_GREY))
    for label, own, colour in groups:
        if own.any():
            tops = bids["price"].clip(lower=0).where(own, 0)
            feet = bids["price"].clip(upper=-sliver).where(own, 0)
            axes.stairs(tops, edges, baseline=feet, fill=True, lw=0, color=colour, label=label)
