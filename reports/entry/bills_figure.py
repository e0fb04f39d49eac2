"""The opening figure of a report on bills: each scenario on the demand curve, and what it costs."""

import math
from collections import defaultdict
from functools import partial
from itertools import cycle
from typing import NamedTuple

import numpy as np

from ..._core.arrays import Floats
from ...solve.entry.capacity_curve import curve_price
from ...sweeps.entry.sweep import DAYS_PER_YEAR
from .. import style
from ..contents import Axes
from ..document import Canvas, Figure
from .alternatives import hours_off, in_words
from .analysis import Analysis, Row
from .axes import label_rows, make_room, write_beside

_CURVE_INCHES = 2.9
_NEAR = 0.03  # of the panel: points this close share a label


class _Case(NamedTuple):
    """A numbered bar, and its point on a curve. ``row`` has the columns of a scenario."""

    label: str
    row: Row


def bills_figure(found: Analysis) -> Figure:
    """Return the demand curves with each scenario on them, over the change in customers' bills."""
    cases = _cases(found)
    heights = []
    captions = []
    if found.curves:
        heights.append(_CURVE_INCHES)
        captions.append(
            "Each dot or number is a scenario's place on the demand curve for capacity. The "
            "numbers are those of the cases below it."
        )
    if len(cases) > 1:
        heights.append(0.42 * len(cases))
        captions.append(
            "The bars show what existing customers pay in a year, less what they pay in case 1 "
            f"({cases[0].row['scenario']})."
        )
    else:
        captions = ["Each dot is a scenario's place on the demand curve for capacity."]
    alt = (
        "A falling curve of the capacity price with numbered scenarios on it, where a curve was "
        "given, and a bar for each case's change in bills, split into energy and capacity."
    )
    size = (6.5, sum(heights) + 0.75 * len(heights))
    return Figure("answer", partial(_draw, found, cases, heights), " ".join(captions), alt, size)


def _cases(found: Analysis) -> list[_Case]:
    """Return the market before any load is added, the main scenario, and its alternatives."""
    main = found.rows[found.main]
    if found.added_load.empty:
        cases = [_Case(found.main, main)]
    else:
        baseline = found.rows[found.added_load["baseline"].iloc[0]]
        added = f"{main['added_load_mw']:,.10g} MW added"
        if main["added_load_off_hours"]:
            added += f", {hours_off(main['added_load_off_hours'])}"
        cases = [_Case("No added load", baseline), _Case(added, main)]
    same = f"As {len(cases)}, but"
    for each in found.alternatives:
        # Another design moves the whole capacity bill into energy, which would dwarf the rest.
        if each.parameter != "design":
            cases.append(_Case(f"{same} {in_words(found, each)}", found.rows[each.scenario]))
    if found.storage is not None:
        effect = found.storage.to_dict("records")[0]
        if round(effect["storage_mw"]) > 0 and not math.isnan(effect["bill_without"]):
            cases.append(_Case(f"{same} without storage", main | _without_storage(effect)))
    return cases


def _without_storage(effect: Row) -> Row:
    return {
        "existing_energy_cost": effect["energy_without"],
        "existing_capacity_cost": effect["capacity_without"],
        "capacity_price": effect["capacity_price_without"],
        "share_of_requirement": effect["share_of_requirement_without"],
    }


def _draw(found: Analysis, cases: list[_Case], heights: list[float], canvas: Canvas) -> None:
    # Each panel has its own subfigure, so that the bars' long labels do not narrow the curve.
    ratios = [height + 0.75 for height in heights]
    panels = canvas.subfigures(len(heights), squeeze=False, height_ratios=ratios)[:, 0]
    if found.curves:
        _draw_curves(panels[0].subplots(), found, cases)
    if len(cases) > 1:
        _draw_bills(panels[-1].subplots(), found, cases)
        panels[-1].legend(loc="outside lower right", ncols=2)


def _draw_curves(axes: Axes, found: Analysis, cases: list[_Case]) -> None:
    on_curves = [case.row for case in cases] + list(found.rows.values())
    on_curves = [row for row in on_curves if row["capacity_curve"] in found.curves]
    corners = [share for each in found.curves.values() for share in each["share_of_requirement"]]
    shares = _shares_to_show(corners, [row["share_of_requirement"] for row in on_curves])
    looks = zip(cycle(style.COLOURS[:5]), cycle(style.LINE_STYLES))
    for (name, points), (colour, line) in zip(found.curves.items(), looks, strict=False):
        prices = curve_price(points, shares) / DAYS_PER_YEAR
        axes.plot(100 * shares, prices, color=colour, ls=line, label=name)
        dots = [_place(row) for row in on_curves if row["capacity_curve"] == name]
        axes.plot(*zip(*dots, strict=True), "o", color=colour, ms=4 if len(cases) > 1 else 7)
    axes.axvline(100, color=style.GREY, lw=0.7)
    axes.set_xlim(100 * shares[0], 100 * shares[-1])
    top = axes.dataLim.ymax or 1
    axes.set_ylim(-0.04 * top, 1.1 * top)
    if len(cases) > 1:
        _number_points(axes, found, cases)
    axes.set_title(f"Capacity price ({found.money.symbol}/MW-day)")
    axes.set_xlabel("Accredited capacity (% of the requirement)")
    axes.legend(title="Demand curve", loc="best")


def _shares_to_show(corners: list[float], scenarios: list[float]) -> Floats:
    """Return the curves' corners, in a window around the scenarios and the requirement."""
    near = [share for share in corners if 0.85 <= share <= 1.25]
    low = min(1.0, *near, *scenarios)
    high = max(1.0, *near, *scenarios)
    margin = max(0.1 * (high - low), 0.005)
    ends = [low - margin, high + margin]
    inside = np.array([share for share in corners if ends[0] < share < ends[1]])
    return np.unique([*ends, *inside, *(inside - 1e-9)])  # both sides of any vertical step


def _place(row: Row) -> tuple[float, float]:
    return 100 * row["share_of_requirement"], row["capacity_price"] / DAYS_PER_YEAR


def _number_points(axes: Axes, found: Analysis, cases: list[_Case]) -> None:
    to_panel = axes.transLimits.transform
    labels: dict[tuple[float, float], list[str]] = defaultdict(list)
    for number, case in enumerate(cases, start=1):
        if case.row["capacity_curve"] not in found.curves:
            continue
        place = _place(case.row)
        near = (each for each in labels if math.dist(to_panel(each), to_panel(place)) < _NEAR)
        labels[next(near, place)].append(str(number))
    badge = {"boxstyle": "round,pad=0.25,rounding_size=0.6", "fc": style.BLACK, "ec": "white"}
    look = {"color": "white", "weight": "bold", "fontsize": 8, "ha": "center", "va": "center"}
    for (share, price), numbers in labels.items():
        axes.text(share, price, ", ".join(numbers), bbox=badge, **look)


def _draw_bills(axes: Axes, found: Analysis, cases: list[_Case]) -> None:
    parts = {
        "Energy": ("existing_energy_cost", style.ORANGE),
        "Capacity": ("existing_capacity_cost", style.GREEN),
    }
    rises = np.zeros(len(cases))
    falls = np.zeros(len(cases))
    for name, (column, colour) in parts.items():
        changes = [found.beyond_rounding(case.row[column] - cases[0].row[column]) for case in cases]
        millions = np.array(changes) / 1e6
        starts = np.where(millions < 0, falls, rises)
        axes.barh(range(len(cases)), millions, left=starts, height=0.6, color=colour, label=name)
        rises += millions.clip(min=0)
        falls += millions.clip(max=0)
    first = cases[0].row["existing_cost"]
    write_beside(axes, 0, 0, f"They pay {found.money(first)}")
    for row in range(1, len(cases)):
        total = 1e6 * (rises[row] + falls[row])
        write_beside(axes, row, rises[row], found.money.more_or_less(total))
    label_rows(axes, [f"{number}. {case.label}" for number, case in enumerate(cases, start=1)])
    axes.set_title(f"Change in existing customers' bills ({found.money.symbol} million a year)")
    make_room(axes)
