"""The opening figure of a report on welfare: what each reform gains, and what is built."""

from functools import partial
from itertools import cycle

import numpy as np

from ...solve.entry.residuals import TOLERANCE
from ...solve.entry.scenarios import pair_name
from ...solve.technology import technology_columns
from .. import style
from ..contents import Axes
from ..document import Canvas, Figure
from .analysis import Analysis
from .axes import label_rows, make_room, write_beside


def gains_figure(found: Analysis) -> Figure:
    """Return the net gain of each main comparison, over the entry in each of their scenarios."""
    compared = {name for pair in found.pairs for name in pair}
    names = [name for name in found.rows if name in compared or name in found.firsts]
    if not found.pairs:
        names = list(found.rows)[:6]
    caption = "The new capacity that is built, by technology."
    if found.pairs:
        caption = (
            "Above: the yearly gain in welfare from each reform, to customers and plants together. "
            "Below: the new capacity that is built in each scenario, by technology."
        )
    panels = 2 if found.pairs else 1
    height = 0.5 + 0.85 * panels + 0.36 * (len(found.pairs) + len(names))
    alt = "Horizontal bars: one for each comparison's net gain, and one for each scenario's entry."
    return Figure("answer", partial(_draw, found, names), caption, alt, size=(6.5, height))


def _draw(found: Analysis, names: list[str], canvas: Canvas) -> None:
    if found.pairs:
        gains, entry = canvas.subplots(2, height_ratios=[len(found.pairs), len(names)])
        _draw_gains(gains, found)
    else:
        entry = canvas.subplots()
    _draw_entry(entry, found, names)
    canvas.legend(loc="outside lower right", ncols=4)


def _draw_gains(axes: Axes, found: Analysis) -> None:
    for row, pair in enumerate(found.pairs):
        change = found.gains[pair]
        gain = 0.0 if abs(change["net_gain_share_of_cost"]) < TOLERANCE else change["net_gain"]
        axes.barh(row, gain / 1e6, height=0.6, color=style.BLACK if gain < 0 else style.GREEN)
        write_beside(axes, row, gain / 1e6, found.money(gain))
    label_rows(axes, [pair_name(*pair) for pair in found.pairs])
    axes.set_title(f"Gain in welfare ({found.money.symbol} million a year)")
    make_room(axes)


def _draw_entry(axes: Axes, found: Analysis, names: list[str]) -> None:
    technologies = [each.name for each in found.first.market.technologies]
    columns = technology_columns("entry_{}_mw", technologies)
    colours = cycle([style.BLUE, style.ORANGE, style.PURPLE, style.SKY, style.VERMILION])
    ends = np.zeros(len(names))
    for technology, column, colour in zip(technologies, columns, colours, strict=False):
        mw = np.array([found.rows[name][column] for name in names])
        label = technology.replace("_", " ")
        axes.barh(range(len(names)), mw, left=ends, height=0.6, color=colour, label=label)
        ends = ends + mw
    for row, total in enumerate(ends):
        write_beside(axes, row, total, f"{total:,.0f} MW")
    label_rows(axes, names)
    axes.set_title("New capacity (MW)")
    make_room(axes)
