"""The price of each demand state as real-time pricing spreads."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..._core.arrays import Floats
from ...solve.cournot.equilibrium import CournotEquilibrium
from .. import style
from ..currency import Currency
from ..document import Canvas, Figure, Section, Table
from .analysis import Counterfactual, CournotAnalysis

SHARE_LABEL = "Customers on real-time prices (%)"


def prices_section(analysis: CournotAnalysis, move: Counterfactual, currency: Currency) -> Section:
    """Return the prices along the shares, beside those observed."""
    observed = analysis.calibration.states["price"].to_numpy()
    items = [price_figure(move.path, observed, currency), equilibrium_table(analysis, currency)]
    return Section("Prices", items, [price_finding(move.path, currency)])


def price_finding(path: Sequence[CournotEquilibrium], currency: Currency) -> str:
    """Return how the spread of prices changes along the shares."""

    def spread(prices: Floats) -> str:
        lowest = currency.price(prices.min())
        highest = currency.price(prices.max())
        return f"stay at {lowest}" if lowest == highest else f"run from {lowest} to {highest}"

    return (
        f"Across the demand states, the model's prices {spread(path[0].prices)} with "
        f"{path[0].rtp_share:.0%} of customers on real-time prices, and {spread(path[-1].prices)} "
        "with all."
    )


def price_figure(
    path: Sequence[CournotEquilibrium], observed: Floats, currency: Currency
) -> Figure:
    """The paper's Figures 2 and 4."""
    shares = np.array([100 * each.rtp_share for each in path])
    prices = np.array([each.prices for each in path])

    def draw(canvas: Canvas) -> None:
        axes = canvas.subplots()
        for state in reversed(range(observed.size)):
            colour = style.COLOURS[state % len(style.COLOURS)]
            label = f"State {state + 1}" if observed.size <= len(style.COLOURS) else None
            axes.plot(shares, prices[:, state], color=colour, label=label)
            axes.axhline(observed[state], color=colour, ls=":", lw=1.2)
        axes.plot([], [], color=style.GREY, ls=":", lw=1.2, label="Observed")
        axes.set(xlabel=SHARE_LABEL, ylabel=f"Price ({currency.price_unit})", xmargin=0)
        canvas.legend(loc="outside right center")

    return Figure(
        "prices",
        draw,
        "Equilibrium price in each demand state as real-time pricing spreads.",
        alt=price_finding(path, currency),
    )


def equilibrium_table(analysis: CournotAnalysis, currency: Currency) -> Table:
    """Price and demand by share and state."""
    frame = pd.concat(
        [each.states.assign(rtp_share=each.rtp_share) for each in analysis.equilibria]
    )
    wide = frame.pivot(index="state", columns="rtp_share", values="price")
    return Table(
        "equilibrium",
        frame[["rtp_share", "state", "price", "demand_mw"]],
        f"Equilibrium price in each state ({currency.price_unit}), by real-time share.",
        display=wide[analysis.meaningful_shares].rename(columns=share_heading).reset_index(),
        folded=True,
    )


def share_heading(share: float) -> str:
    """Head a column with a real-time share, in as many digits as it has."""
    return f"{100 * share:.10g}%"
