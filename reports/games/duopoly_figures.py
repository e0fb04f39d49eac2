"""Figures of the supply-security duopoly."""

import numpy as np
import pandas as pd

from ..._core.arrays import Floats
from ...solve.games.duopoly import FIRMS, Duopoly, DuopolyResult
from ...solve.games.offers import best_offer, offer_equilibria
from .. import style
from ..document import Canvas, Figure

_POINTS = 121
_BEYOND = 1.15  # a reaction function runs past the rival's capacity, so that the crossings show


def bids_figure(result: DuopolyResult) -> Figure:
    """Draw both firms' mixed strategies under each design."""

    def draw(canvas: Canvas) -> None:
        panels = canvas.subplots(1, 2, sharey=True)
        for axes, (design, bids) in zip(panels, result.bids.items(), strict=True):
            prices = np.append(np.linspace(0, bids.price_cap * (1 - 1e-9), _POINTS), bids.price_cap)
            for firm, name in enumerate(FIRMS):
                line = style.LINE_STYLES[firm]
                axes.plot(prices, bids.cdf(firm, prices), line, label=f"{name.capitalize()} firm")
            axes.set(title=design.capitalize().replace("-m", " m"), xlabel="Bid ($/MWh)")
        panels[0].set_ylabel("Chance of bidding no higher")
        panels[0].legend(loc="upper left")

    return Figure(
        "bids",
        draw,
        "The mixed strategies. The jump at the right is the chance of bidding exactly the cap.",
        "Cumulative distributions of both firms' bids under each design. Both start at the same "
        "lowest bid, and the firm that offers more bids higher.",
        size=(6.5, 3.0),
    )


def supply_figure(model: Duopoly, result: DuopolyResult) -> Figure:
    """Draw the reaction functions (the paper's figure 2) and blackouts by the firms' sizes."""
    small, large = model.small_capacity, model.large_capacity
    total = small + large
    shares = np.linspace(0, 0.5, _POINTS)[1:]
    splits = [(total * share, total * (1 - share)) for share in shares.tolist()]
    offered = np.array([sum(offer_equilibria(split)[0].offers) for split in splits])
    small_replies, large_replies = _replies(small, large), _replies(large, small)

    def draw(canvas: Canvas) -> None:
        axes, right = canvas.subplots(1, 2)
        axes.plot(*small_replies, label="Small firm's best offer")
        axes.plot(*large_replies[::-1], "--", label="Large firm's best offer")
        for shown, points in result.offer_equilibria.groupby("shown"):
            axes.plot(
                100 * points["small_offer"],
                100 * points["large_offer"],
                "o",
                color=style.BLACK,
                markerfacecolor=style.BLACK if shown else "white",
                markersize=6,
                label="Equilibrium shown" if shown else "Other equilibrium",
            )
        axes.set(title="Reaction functions", xlim=(0, None), ylim=(0, None))
        axes.set_xlabel("Small firm's offer (% of peak)")
        axes.set_ylabel("Large firm's offer (% of peak)")
        canvas.legend(loc="outside lower center", ncols=4, columnspacing=1.2)

        right.plot(100 * shares, 100 * (1 - offered), color=style.GREEN)
        here = result.outcomes["blackout_probability"].iloc[0]
        right.plot(100 * small / total, 100 * here, "o", color=style.BLACK, markersize=6)
        right.set(title="The same capacity, shared differently", ylabel="Blackout probability (%)")
        right.set_xlabel("Small firm's share of capacity (%)")

    return Figure(
        "supply",
        draw,
        "Offers in the energy-only market. A firm withholds once its rival offers nearly as "
        "much as it could, so blackouts are likeliest between firms of the same size.",
        "Left, each firm's best offer against its rival's, crossing at the equilibria. Right, the "
        "blackout probability is flat until the small firm has about 43% of capacity, then rises.",
        size=(6.5, 3.5),
    )


def _replies(capacity: float, rival_capacity: float) -> tuple[Floats, Floats]:
    """A firm's best offers and its rival's offers, in percent, with a gap at the jump."""
    rival = np.linspace(0, _BEYOND * rival_capacity, 2 * _POINTS)[1:]
    replies = np.array([best_offer(offer, capacity) for offer in rival.tolist()])
    return 100 * np.where(np.diff(replies, prepend=0) < 0, np.nan, replies), 100 * rival


def mechanism_figure(model: Duopoly, sweep: pd.DataFrame) -> Figure:
    """Draw blackouts and energy prices against the capacity price."""

    def draw(canvas: Canvas) -> None:
        left, right = canvas.subplots(1, 2, sharex=True)
        price = sweep["capacity_price"]
        left.plot(price, 100 * sweep["blackout_probability"], color=style.GREEN)
        left.set_ylabel("Blackout probability (%)")
        lines = {"served_price": "Mean", "price_std": "Standard deviation", "lowest_bid": "Lowest"}
        for (column, label), line in zip(lines.items(), style.LINE_STYLES, strict=False):
            right.plot(price, sweep[column], line, label=label)
        right.set(ylabel="Energy price ($/MWh)", ylim=(0, model.price_cap))
        canvas.legend(loc="outside upper right", ncols=3)
        for axes in (left, right):
            axes.axvline(model.capacity_price_cap, color=style.GREY, linewidth=0.8)
            axes.set_xlabel("Capacity price ($/MW-hour)")

    first, last = sweep["blackout_probability"].iloc[[0, -1]]
    return Figure(
        "mechanism",
        draw,
        "The market at other capacity prices. The grey line marks the price in this report.",
        f"As the capacity price rises from zero, the blackout probability goes from {first:.1%} to "
        f"{last:.1%}. A second panel shows the energy price's mean, spread and lowest value.",
        size=(6.5, 3.1),
    )
