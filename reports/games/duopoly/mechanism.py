"""The section on what a capacity price buys, and the figure that opens the report."""

from functools import partial

import pandas as pd

from ... import style
from ...comparisons import movement, percent
from ...document import Canvas, Figure, Item, Section, Table
from ...formatting import money
from .analysis import DuopolyAnalysis

_ROUNDING = 1e-9
_PRICES = {"served_price": "Mean", "price_std": "Standard deviation", "lowest_bid": "Lowest"}


def section(duopoly: DuopolyAnalysis) -> Section:
    """Return the section."""
    equilibria = duopoly.result.capacity_equilibria
    items: list[Item] = [
        Table(
            "capacity_prices",
            duopoly.sweep,
            "The mechanism at other capacity prices. The CSV file has finer steps.",
            display=duopoly.sweep.iloc[::4],
        ),
        Table(
            "capacity_equilibria",
            equilibria,
            "Every equilibrium in capacity bids, by the cases of the paper's proposition 4.",
            note="The low bidder may bid anything up to the bid given.",
        ),
    ]
    findings = [_effect(duopoly.energy_only, duopoly.mechanism), *_other_equilibrium(equilibria)]
    return Section("What a capacity price buys", items, findings)


def figure(duopoly: DuopolyAnalysis) -> Figure:
    """Draw blackouts and energy prices against the capacity price."""
    return Figure(
        "mechanism",
        partial(_draw, duopoly),
        "The market at each capacity price. The grey line marks the price in this report.",
        alt=_effect(duopoly.energy_only, duopoly.mechanism),
        size=(6.5, 3.1),
    )


def _effect(before: pd.Series, after: pd.Series) -> str:
    price = f"a capacity price of {money(after['capacity_price'])}/MW-hour"
    if abs(after["blackout_probability"] - before["blackout_probability"]) <= _ROUNDING:
        return f"With {price}, the offers, the energy price and the blackouts stay as they are."
    blackouts = movement(before["blackout_probability"], after["blackout_probability"], percent)
    mean, spread, lowest = (movement(before[name], after[name], money) for name in _PRICES)
    return (
        f"With {price}, the blackout probability {blackouts}, and the mean price {mean}/MWh. The "
        f"lowest bid {lowest}, and the price's standard deviation {spread}."
    )


def _other_equilibrium(equilibria: pd.DataFrame) -> list[str]:
    if len(equilibria) == 1:
        return []
    shown, other = map(percent, equilibria["blackout_probability"])
    return [
        "The capacity auction has two equilibria. Shown is the paper's, in which the large firm "
        "sells all its capacity. If the small firm sold first, the blackout probability would be "
        f"{'the same' if other == shown else other}."
    ]


def _draw(duopoly: DuopolyAnalysis, canvas: Canvas) -> None:
    left, right = canvas.subplots(1, 2, sharex=True)
    sweep = duopoly.sweep.set_index("capacity_price")
    left.plot(100 * sweep["blackout_probability"], color=style.GREEN)
    for name, outcome, marker in (
        ("Energy only", duopoly.energy_only, "o"),
        ("With the mechanism", duopoly.mechanism, "D"),
    ):
        chance = outcome["blackout_probability"]
        point = (outcome["capacity_price"], 100 * chance)
        label = f"{name}: {percent(chance)}"
        left.plot(*point, marker, color=style.BLACK, ms=5, label=label, clip_on=False)
    highest = max(100 * sweep["blackout_probability"].max(), 1)
    left.set(ylabel="Blackout probability (%)", ylim=(0, 1.35 * highest))
    left.legend(loc="upper right")

    for (column, label), line in zip(_PRICES.items(), style.LINE_STYLES, strict=False):
        right.plot(sweep[column], line, label=label)
    right.set(ylabel="Energy price ($/MWh)", ylim=(0, duopoly.model.price_cap))
    right.legend(loc="upper right")
    for axes in (left, right):
        axes.axvline(duopoly.model.capacity_price_cap, color=style.GREY, linewidth=0.8, ymax=0.72)
        axes.set_xlabel("Capacity price ($/MW-hour)")
