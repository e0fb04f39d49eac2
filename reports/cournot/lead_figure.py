"""The figure that opens the Cournot report: who gains, and the prices that explain it."""

import numpy as np
import pandas as pd

from .. import style
from ..contents import Axes
from ..currency import Currency
from ..document import Canvas, Figure
from .analysis import Counterfactual

_MILLION = 1e6
_BARS = {
    "consumer_surplus_difference": ("Consumers", style.SKY),
    "profit_difference": ("Generators", style.ORANGE),
    "welfare_difference": ("Both: welfare", style.GREEN),
}


def lead_figure(move: Counterfactual, states: pd.DataFrame, currency: Currency) -> Figure:
    """Return the gains beside the prices; or the prices alone, if no customer is left to move."""
    if move.base.rtp_share == 1:
        return _markup_figure(move, states, currency)
    share = f"{move.base.rtp_share:.0%}"
    lines = {
        f"Model, {share} on real-time prices": move.base.prices,
        "Model, all on real-time prices": move.full.prices,
    }

    def draw(canvas: Canvas) -> None:
        gains, prices = canvas.subplots(1, 2)
        _draw_gains(gains, move, currency)
        _draw_prices(prices, states, lines, currency)

    changes = [f"{label} {currency.amount(move.results[n])}" for n, (label, _) in _BARS.items()]
    return Figure(
        "effects",
        draw,
        f"Real-time pricing spreads from {share} of customers to all, in the model. Whiskers are "
        f"ranges over the crossed assumptions, not confidence intervals. Money is in "
        f"{currency.words}.",
        alt=f"Changes in surplus a year: {'; '.join(changes)}.",
        size=(7.2, 3.6),
    )


def _markup_figure(move: Counterfactual, states: pd.DataFrame, currency: Currency) -> Figure:
    lines = {"Model": move.base.prices, "Competitive": states["efficient_price"].to_numpy()}
    return Figure(
        "effects",
        lambda canvas: _draw_prices(canvas.subplots(), states, lines, currency),
        f"Prices with and without market power, in the model. Money is in {currency.words}.",
        alt=f"The model's highest price is {currency.price(move.base.prices.max())}.",
    )


def _draw_gains(axes: Axes, move: Counterfactual, currency: Currency) -> None:
    labels = []
    for place, (name, (label, colour)) in enumerate(_BARS.items()):
        estimate = round(move.results[name]) / _MILLION
        low, high = np.round(move.ranges.span(name)) / _MILLION
        axes.bar(place, estimate, width=0.6, color=colour)
        axes.plot([place, place], [low, high], color=style.BLACK, lw=1.1, marker="_", ms=9)
        labels.append(f"{label}\n{estimate:+z,.{0 if abs(estimate) >= 100 else 1}f}")
    axes.axhline(0, color=style.BLACK, lw=0.8)
    axes.set_xticks(range(len(labels)), labels)
    axes.set(title="Who gains and who loses", ylabel=f"Change ({currency.unit} million a year)")
    axes.use_sticky_edges = False
    axes.grid(visible=False, axis="x")


def _draw_prices(
    axes: Axes, states: pd.DataFrame, lines: dict[str, np.ndarray], currency: Currency
) -> None:
    edges = 100 * np.append(0, states["weight"].cumsum())
    for (label, prices), colour in zip(lines.items(), (style.VERMILION, style.BLUE), strict=True):
        axes.stairs(prices, edges, baseline=None, color=colour, lw=1.8, label=label)
    observed = states["price"].to_numpy()
    axes.stairs(observed, edges, baseline=None, color=style.GREY, ls=":", lw=1.5, label="Observed")
    axes.set(title="Price in each demand state", ylabel=f"Price ({currency.price_unit})")
    axes.set(xlabel="Share of the time, lowest state first (%)", xlim=(0, 100))
    axes.margins(y=0.12)
    axes.legend()
