"""The section on who gains, and the figure that opens the report."""

import itertools
from functools import partial

import pandas as pd

from ... import style
from ...contents import Axes
from ...document import Canvas, Figure, Item, Section, Table
from ...formatting import change, listed
from .analysis import MOST_SHARES, MeteringAnalysis

SHARE_AXIS = "Consumers on meters (%)"
DIGITS = 4

_INTEGRATION_ERROR = 1e-7
_SUMMARY = [
    "rtp_share",
    "region",
    "retail_price",
    "mean_price",
    "critical_shock",
    "metered_gain",
    "retail_gain",
    "consumer_surplus",
    "profit",
    "welfare",
]
_NOTE = (
    "Beyond the critical shock the wholesale price exceeds the retail price; 1 means never. A "
    "group's gain is over the same consumers' surplus with no meters. The CSV file has every row, "
    "each group's surplus, each firm's profit and the demand served."
)


def section(metering: MeteringAnalysis) -> Section:
    """Return the section. Its findings describe the lowest, middle and highest share compared."""
    outcomes = metering.outcomes.reset_index()
    spread = metering.spread.reset_index()
    items: list[Item] = [
        Table(
            "outcomes",
            outcomes,
            "Expected outcomes at the shares compared.",
            note=_NOTE,
            display=outcomes[_SUMMARY],
            max_rows=MOST_SHARES + 1,
        ),
        Table(
            "spread",
            spread,
            "Expected outcomes as meters spread.",
            note=_NOTE,
            display=spread.loc[::10, _SUMMARY],
            folded=True,
        ),
    ]
    none, *compared = (row for _, row in outcomes.iterrows())
    described = sorted({0, len(compared) // 2, len(compared) - 1}) if compared else []
    gains = [_who_gains(none, compared[position]) for position in described]
    return Section("Who gains", items, [_overview(metering.spread), *gains])


def figure(metering: MeteringAnalysis) -> Figure:
    """Draw welfare, and each group's gain, as meters spread."""
    return Figure(
        "welfare",
        partial(_draw, metering.spread),
        "Welfare as meters spread. A group's gain is its surplus less what the same consumers "
        "would get if nobody had a meter.",
        alt=_overview(metering.spread),
        size=(6.5, 3.3),
    )


def plot_welfare(axes: Axes, spread: pd.DataFrame) -> None:
    """Plot welfare and its two parts against the share of consumers on meters."""
    lines = {"welfare": "Welfare", "consumer_surplus": "Consumer surplus", "profit": "Profit"}
    for (column, label), line in zip(lines.items(), style.LINE_STYLES, strict=False):
        axes.plot(100 * spread.index, spread[column], line, label=label)


def _overview(spread: pd.DataFrame) -> str:
    welfare = spread["welfare"]
    highest, lowest = (f"{each:z.{DIGITS}f}" for each in (welfare.max(), welfare.min()))
    if highest == lowest:
        return f"Welfare is {highest} however many consumers have meters."
    best = _shares_where(welfare >= welfare.max() - _INTEGRATION_ERROR)
    worst = _shares_where(welfare <= welfare.min() + _INTEGRATION_ERROR)
    extremes = (
        f"Welfare is highest ({highest}) with {best} of consumers on meters, and lowest "
        f"({lowest}) with {worst}."
    )
    cut_off = (spread["critical_shock"] < 1) & (spread.index < 1)
    if not cut_off.any():
        return extremes
    return (
        f"{extremes} With {_shares_where(cut_off)}, high demand lifts the wholesale price above "
        "the retail price, and retail customers then go without power."
    )


def _shares_where(holds: pd.Series) -> str:
    """Write each run of shares at which something holds, as ``5% and 20% to 99%``."""
    runs = []
    for held, run in itertools.groupby(holds.index, key=holds.get):
        shares = [f"{share:.0%}" for share in run]
        if held:
            runs.append(shares[0] if len(shares) == 1 else f"{shares[0]} to {shares[-1]}")
    return listed(runs)


def _who_gains(before: pd.Series, after: pd.Series) -> str:
    changes = {"the surplus of metered consumers": after["metered_gain"]}
    if after["rtp_share"] < 1:
        changes["that of the rest"] = after["retail_gain"]
        changes["the retail price"] = after["retail_price"] - before["retail_price"]
    changes["generators' profit"] = after["profit"] - before["profit"]
    changes["welfare"] = after["welfare"] - before["welfare"]
    moves = listed(f"{what} {_moves(difference)}" for what, difference in changes.items())
    return (
        f"With {100 * after['rtp_share']:g}% on meters rather than none, {moves} (in the paper's "
        "units)."
    )


def _moves(difference: float) -> str:
    size = round(difference, DIGITS)
    if size == 0 and abs(difference) > _INTEGRATION_ERROR:
        return "hardly changes"
    return change(size, f"{abs(size):.{DIGITS}f}")


def _draw(spread: pd.DataFrame, canvas: Canvas) -> None:
    left, right = canvas.subplots(1, 2, sharex=True)
    plot_welfare(left, spread)
    left.set(title="The market", xlabel=SHARE_AXIS, ylabel="Expected value (paper's units)")
    for group, colour, line in (("metered", style.ORANGE, "-"), ("retail", style.PURPLE, "--")):
        gain = spread[f"{group}_gain"].round(DIGITS + 2)
        label = f"{group.capitalize()} consumers"
        right.plot(100 * spread.index, gain, line, color=colour, label=label)
    right.axhline(0, color=style.BLACK, lw=0.7)
    right.set(title="Each group's gain over no meters", xlabel=SHARE_AXIS)
    canvas.legend(loc="outside lower center", ncols=5, columnspacing=1.0)
