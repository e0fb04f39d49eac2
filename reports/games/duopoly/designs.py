"""The section that sets the two designs side by side."""

from functools import partial

import numpy as np
import pandas as pd

from ....solve.games.duopoly import FIRMS, DuopolyResult
from ... import style
from ...columns.dictionary import described
from ...comparisons import movement
from ...document import Canvas, Figure, Section, Table
from ...formatting import money
from .analysis import DuopolyAnalysis

_POINTS = 121
_MEASURES = [
    "small_offer",
    "large_offer",
    "withheld",
    "blackout_probability",
    "served_price",
    "price_std",
    "expected_price",
    "lowest_bid",
    "chance_of_cap",
    "capacity_price",
    "small_obligation",
    "large_obligation",
    "small_energy_profit",
    "large_energy_profit",
    "capacity_payment",
    "consumer_payment",
]


def section(duopoly: DuopolyAnalysis) -> Section:
    """Return the section."""
    outcomes = outcomes_by_design(duopoly)
    rows = [
        [
            outcomes.labels[name],
            *(format(each, f"z{outcomes.formats[name]}") for each in outcomes.frame[name]),
        ]
        for name in _MEASURES
    ]
    table = Table(
        "outcomes",
        outcomes.frame,
        outcomes.caption,
        display=pd.DataFrame(rows, columns=["measure", "energy_only", "capacity_mechanism"]),
    )
    figure = Figure(
        "bids",
        partial(_draw_bids, duopoly.result),
        "The mixed strategies. A jump at the right is the chance of bidding exactly the cap.",
        alt="Cumulative distributions of both firms' bids under each design. Both start at the "
        "same lowest bid.",
        size=(6.5, 3.0),
    )
    return Section("The two designs", [table, figure], [_payments(duopoly)])


def outcomes_by_design(duopoly: DuopolyAnalysis) -> Table:
    """Return the outcomes with the dictionary's headings, for tables that have them as rows."""
    frame = duopoly.result.outcomes.reset_index()
    table = Table("outcomes", frame, "The equilibrium under each design.")
    return described(table, "design duopoly", {})


def _payments(duopoly: DuopolyAnalysis) -> str:
    """Say what the mechanism does to consumers' payments."""
    before = duopoly.energy_only["consumer_payment"]
    after = duopoly.mechanism["consumer_payment"]
    return (
        f"With the mechanism, what consumers pay {movement(before, after, money)} an hour for each "
        "MW of peak demand. That leaves out what blackouts cost them."
    )


def _draw_bids(result: DuopolyResult, canvas: Canvas) -> None:
    panels = canvas.subplots(1, 2, sharey=True)
    for axes, (design, bids) in zip(panels, result.bids.items(), strict=True):
        below_cap = np.linspace(0, bids.price_cap * (1 - 1e-9), _POINTS)
        prices = np.append(below_cap, bids.price_cap)
        for firm, name in enumerate(FIRMS):
            line = style.LINE_STYLES[firm]
            axes.plot(prices, bids.cdf(firm, prices), line, label=f"{name.capitalize()} firm")
        axes.set(title=design.capitalize().replace("-m", " m"), xlabel="Bid ($/MWh)")
    panels[0].set_ylabel("Chance of bidding no higher")
    panels[0].legend(loc="upper left")
