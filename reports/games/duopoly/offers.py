"""The section on who withholds in the energy-only market."""

import math
from functools import partial

import pandas as pd

from ....solve.games.duopoly import Duopoly, DuopolyResult
from ... import style
from ...comparisons import percent
from ...document import Canvas, Figure, Section, Table
from ...formatting import money
from .analysis import DuopolyAnalysis, Reactions

_ROUNDING = 1e-9


def section(duopoly: DuopolyAnalysis) -> Section:
    """Return the section."""
    table = Table(
        "offer_equilibria",
        duopoly.result.offer_equilibria,
        "Every pure equilibrium in offers of the energy-only market.",
        note="The Nash product multiplies the two firms' losses, as shares of the price cap, from "
        "moving alone to the other equilibrium. The larger product is risk dominant.",
    )
    return Section(
        "Who withholds",
        [supply_figure(duopoly.model, duopoly.result, duopoly.reactions), table],
        [_outcome(duopoly.energy_only), *_other_equilibrium(duopoly.result.offer_equilibria)],
    )


def supply_figure(model: Duopoly, result: DuopolyResult, reactions: Reactions) -> Figure:
    """Draw the reaction functions (the paper's figure 2) and blackouts by the firms' sizes."""
    return Figure(
        "supply",
        partial(_draw, model, result, reactions),
        "Offers in the energy-only market. A firm withholds once its rival offers nearly as "
        "much as it could, so blackouts are likeliest between firms of the same size.",
        "Left, each firm's best offer against its rival's, crossing at the equilibria. Right, the "
        "blackout probability is flat until the small firm has about 43% of capacity, then rises.",
        size=(6.5, 3.5),
    )


def _outcome(outcome: pd.Series) -> str:
    offers = "both firms offer all they have"
    if outcome["withheld"] > _ROUNDING:
        offers = (
            f"the small firm withholds {percent(outcome['withheld'])} of peak demand to keep "
            "bids high"
        )
    return (
        f"In the energy-only market {offers}. The blackout probability is "
        f"{percent(outcome['blackout_probability'])}, and otherwise the price averages "
        f"{money(outcome['served_price'])}/MWh against a cost of zero, in illustrative dollars."
    )


def _other_equilibrium(equilibria: pd.DataFrame) -> list[str]:
    if len(equilibria) == 1:
        return []
    shown, other = equilibria["nash_product"]
    dominant = shown > other and not math.isclose(shown, other)
    return [
        "The energy-only market has two equilibria. Shown is the one in which the small firm "
        f"withholds{', which is risk dominant' if dominant else ''}. If the large firm withheld, "
        f"the blackout probability would be {percent(equilibria['blackout_probability'].iloc[1])}."
    ]


def _draw(model: Duopoly, result: DuopolyResult, reactions: Reactions, canvas: Canvas) -> None:
    left, right = canvas.subplots(1, 2)
    # A reaction function jumps down once, and is drawn with a gap there.
    small, large = (100 * each.mask(each.diff() < 0) for each in (reactions.small, reactions.large))
    left.plot(small, 100 * small.index, label="Small firm's best offer")
    left.plot(100 * large.index, large, "--", label="Large firm's best offer")
    for shown, points in result.offer_equilibria.groupby("shown"):
        left.plot(
            100 * points["small_offer"],
            100 * points["large_offer"],
            "o",
            color=style.BLACK,
            markerfacecolor=style.BLACK if shown else "white",
            markersize=6,
            label="Equilibrium shown" if shown else "Other equilibrium",
        )
    left.set(title="Reaction functions", xlim=(0, None), ylim=(0, None))
    left.set_xlabel("Small firm's offer (% of peak)")
    left.set_ylabel("Large firm's offer (% of peak)")
    canvas.legend(loc="outside lower center", ncols=4, columnspacing=1.2)

    right.plot(100 * reactions.blackouts.index, 100 * reactions.blackouts, color=style.GREEN)
    share = model.small_capacity / (model.small_capacity + model.large_capacity)
    here = result.outcomes["blackout_probability"].iloc[0]
    right.plot(100 * share, 100 * here, "o", color=style.BLACK, markersize=6)
    right.set(title="The same capacity, shared differently", ylabel="Blackout probability (%)")
    right.set_xlabel("Small firm's share of capacity (%)")
