"""The section on wholesale and retail prices."""

import itertools
from functools import partial

import pandas as pd

from ... import style
from ...document import Canvas, Figure, Section, Table
from .analysis import MeteringAnalysis
from .regions import regions_figure
from .welfare import DIGITS, SHARE_AXIS

_SHOWN = ["rtp_share", "shock", "case", "price", "other_price", "retail_unserved", "welfare"]
_CASES = (
    "Cases of the paper's proposition 1. i: either firm could serve all demand. ii: only the large "
    "firm could. iii: neither could, and the large firm bids high. iv: either firm may bid high; "
    "the other price is the one that the small firm would set. v: all capacity is sold."
)


def section(metering: MeteringAnalysis) -> Section:
    """Return the section."""
    wholesale = metering.wholesale
    figure = Figure(
        "prices",
        partial(_draw, metering.spread, wholesale),
        "Prices as meters spread, and by shock. The wholesale price passes the retail price where "
        "capacity runs out, or where it pays the large firm to give up retail demand.",
        alt=f"The wholesale price reaches {wholesale['price'].max():.3f} over the shocks and "
        "shares shown.",
        size=(6.5, 3.1),
    )
    regions = regions_figure(metering.regions, metering.shares[0], metering.model)
    shown = wholesale.loc[(wholesale["shock"] * 100).round() % 25 == 0, _SHOWN]
    table = Table(
        "wholesale",
        wholesale,
        "The wholesale equilibrium by demand shock. The CSV file has steps of 0.01.",
        note=_CASES,
        display=shown,
        max_rows=len(shown),
        folded=True,
    )
    return Section("Prices", [figure, regions, table], [_selection(wholesale)])


def _selection(wholesale: pd.DataFrame) -> str:
    gap = (wholesale["price"] - wholesale["other_price"]).abs().max()
    other = "No other equilibrium has a different wholesale price at the shocks tabulated."
    if gap > 10**-DIGITS:
        other = (
            "Under some shocks the small firm could bid high instead, at a price that differs by "
            f"up to {gap:.{DIGITS}f}."
        )
    return (
        "The equilibrium shown is the paper's: the large firm bids high, and retailers charge the "
        f"highest price that earns them nothing. {other}"
    )


def _draw(spread: pd.DataFrame, wholesale: pd.DataFrame, canvas: Canvas) -> None:
    left, right = canvas.subplots(1, 2, sharey=True)
    shares = 100 * spread.index
    left.plot(shares, spread["mean_price"], color=style.BLACK, label="Mean wholesale price")
    left.plot(shares, spread["retail_price"], "--", color=style.GREY, label="Retail price")
    left.set(title="As meters spread", xlabel=SHARE_AXIS, ylabel="Price (paper's units)")
    left.legend(loc="upper left")

    lines = itertools.cycle(style.LINE_STYLES)
    for _, rows in wholesale.groupby("rtp_share"):
        label = f"{100 * rows['rtp_share'].iloc[0]:g}%"
        right.plot(rows["shock"], rows["price"], next(lines), label=label)
    right.set(title="Wholesale price by shock", xlabel="Demand shock")
    columns = 1 + wholesale["rtp_share"].nunique() // 12
    right.legend(title="On meters", loc="upper left", bbox_to_anchor=(1, 1), ncols=columns)
