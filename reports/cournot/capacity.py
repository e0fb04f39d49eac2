"""The capacity of each technology as real-time pricing spreads."""

from collections.abc import Sequence

import pandas as pd

from ...solve.cournot.equilibrium import CournotEquilibrium
from .. import style
from ..document import Canvas, Figure, Section, Table
from ..formatting import listed
from .analysis import Counterfactual, CournotAnalysis
from .prices import SHARE_LABEL, share_heading


def capacity_section(analysis: CournotAnalysis, move: Counterfactual) -> Section:
    """Return what is built along the shares."""
    items = [capacity_figure(move.path), capacity_table(analysis)]
    return Section("Capacity", items, [_finding(move.path)])


def _finding(path: Sequence[CournotEquilibrium]) -> str:
    changes = []
    for name in path[0].capacity_mw.index:
        before = round(path[0].capacity_mw[name])
        after = round(path[-1].capacity_mw[name])
        if before != after:
            changes.append(f"{name} goes from {before:,} to {after:,} MW")
        elif before:
            changes.append(f"{name} stays at {before:,} MW")
    return (
        f"In the model, as real-time pricing spreads from {path[0].rtp_share:.0%} to all, "
        f"{listed(changes) or 'less than 1 MW is built'}."
    )


def capacity_figure(path: Sequence[CournotEquilibrium]) -> Figure:
    """The paper's Figure 3."""
    capacity = pd.DataFrame({100 * each.rtp_share: each.capacity_mw for each in path}).T
    total = capacity.sum(axis=1)

    def draw(canvas: Canvas) -> None:
        axes = canvas.subplots()
        lines = axes.plot(total, color=style.BLACK, lw=2.2)
        for position, (_, mw) in enumerate(capacity.items()):
            lines += axes.plot(mw, ls=style.LINE_STYLES[position % len(style.LINE_STYLES)])
        axes.set(xlabel=SHARE_LABEL, ylabel="Capacity (MW)", xmargin=0)
        canvas.legend(lines, ["Total", *capacity.columns], loc="outside right center")

    return Figure(
        "capacity",
        draw,
        "Capacity by technology as real-time pricing spreads.",
        alt=f"Total capacity goes from {total.iloc[0]:,.0f} to {total.iloc[-1]:,.0f} MW.",
    )


def capacity_table(analysis: CournotAnalysis) -> Table:
    """Capacity by share and technology."""
    wide = pd.DataFrame({each.rtp_share: each.capacity_mw for each in analysis.equilibria})
    wide = wide.rename_axis(index="technology", columns="rtp_share")
    shown = wide[analysis.meaningful_shares].round()
    return Table(
        "capacity",
        wide.melt(value_name="capacity_mw", ignore_index=False).reset_index(),
        "Capacity in MW, by real-time share.",
        display=shown.rename(columns=share_heading).reset_index(),
        folded=True,
    )
