"""The section of a report that shows its ranges over assumptions."""

import textwrap
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..sweeps.ranges import CROSSED, TOGETHER, Ranges
from . import style
from .document import Canvas, Figure, Item, Section, Table
from .formatting import capitalised

_PANELS = 4
_COLOURS = {CROSSED: style.BLUE, TOGETHER: style.GREY}


@dataclass(frozen=True)
class Measure:
    """How a result is shown: its value is divided by ``scale`` to give ``unit``."""

    label: str
    unit: str
    scale: float = 1.0


def ranges_section(ranges: Ranges, measures: Mapping[str, Measure]) -> Section:
    """Return the finding, the tables and a figure of the results that visibly move."""
    finding = _finding(ranges, measures)
    items: list[Item] = [_ranges_table(ranges, measures)]
    table = _scaled(ranges.table, measures).dropna(subset="low")
    moving = set(table.loc[table["low"].map(_number) != table["high"].map(_number), "measure"])
    if moving:
        drawn = {name: measure for name, measure in measures.items() if name in moving}
        items.insert(0, _ranges_figure(table, drawn, alt=finding))
    if ranges.failures:
        frame = pd.DataFrame(ranges.failures.items(), columns=["draw", "reason"])
        items.append(Table("failed_draws", frame, "Draws that have no result.", folded=True))
    return Section("Ranges over assumptions", items, findings=[finding])


def _ranges_figure(table: pd.DataFrame, measures: Mapping[str, Measure], alt: str) -> Figure:
    """Return a bar for each source of uncertainty, in a panel for each of the first results."""
    shown = list(measures)[:_PANELS]
    panels = {name: table.loc[table["measure"] == name].set_index("source") for name in shown}
    first = panels[shown[0]].reindex(table["source"].unique())
    widths = first["high"] - first["low"]
    sources = widths.sort_values(kind="stable", na_position="first").index
    columns = min(len(shown), 2)
    rows = -(-len(shown) // columns)

    def draw(canvas: Canvas) -> None:
        grid = canvas.subplots(rows, columns, sharey=True, squeeze=False).ravel()
        for axes, (name, panel) in zip(grid, panels.items(), strict=False):
            _draw_bars(axes, panel.reindex(sources), measures[name])
        for axes in grid[len(shown) :]:
            axes.remove()

    return Figure(
        "uncertainty",
        draw,
        "How far each assumption moves the results. A bar runs from the lowest result to the "
        "highest, and the line marks the estimate. These are not confidence intervals.",
        alt=alt,
        size=(6.5, rows * (0.95 + 0.36 * len(sources))),
    )


def _draw_bars(axes: Any, panel: pd.DataFrame, measure: Measure) -> None:
    places = np.arange(len(panel))
    colours = [_COLOURS.get(source, style.SKY) for source in panel.index]
    widths = panel["high"] - panel["low"]
    axes.use_sticky_edges = False
    axes.barh(places, widths, left=panel["low"], height=0.55, color=colours, edgecolor=colours)
    axes.axvline(panel["estimate"].max(), color=style.BLACK, lw=1.2)
    axes.set_yticks(places, [textwrap.fill(capitalised(source), 26) for source in panel.index])
    axes.set(title=textwrap.fill(measure.label, 34), xlabel=measure.unit)
    axes.set_ylim(-0.6, len(panel) - 0.4)
    axes.locator_params(axis="x", nbins=5)
    axes.grid(visible=False, axis="y")


def _ranges_table(ranges: Ranges, measures: Mapping[str, Measure]) -> Table:
    scaled = _scaled(ranges.table, measures)
    names = {name: f"{each.label} ({each.unit})" for name, each in measures.items()}
    numbers = {
        end: scaled[end].map(_number, na_action="ignore") for end in ("estimate", "low", "high")
    }
    display = scaled[["measure", "source"]].assign(measure=scaled["measure"].map(names), **numbers)
    return Table(
        "uncertainty",
        ranges.table,
        "The range of each result over the assumptions.",
        display=display,
        note="These are not confidence intervals. The CSV file has money in whole units.",
        max_rows=100,
    )


def _finding(ranges: Ranges, measures: Mapping[str, Measure]) -> str:
    """Name the source that moves the first result most, of the results that visibly move."""
    table = _scaled(ranges.table, measures).set_index(["measure", "source"])
    ends = table[["low", "high"]].map(_number)
    for name, measure in measures.items():
        source = ranges.widest(name)
        if not source:
            continue
        low, high = ends.loc[(name, source), :]
        if low == high:
            continue
        text = (
            f"{measure.label} depends most on this assumption, of those varied: {source}. Over "
            f"that alone it runs from {low} to {high} ({measure.unit})."
        )
        if (name, CROSSED) in ends.index:
            low, high = ends.loc[(name, CROSSED), :]
            text += f" With the assumptions crossed, it runs from {low} to {high}."
        return text
    return "No assumption that could be tried moves the results."


def _scaled(table: pd.DataFrame, measures: Mapping[str, Measure]) -> pd.DataFrame:
    scale = table["measure"].map({name: each.scale for name, each in measures.items()})
    return table.assign(**{end: table[end] / scale for end in ("estimate", "low", "high")})


def _number(value: float) -> str:
    decimals = 0 if abs(value) >= 100 else 1 if abs(value) >= 10 else 2
    return f"{value:z,.{decimals}f}"
