"""The figure that opens the spot report: the latest month's outcomes on their curves."""

from functools import partial

import numpy as np
import pandas as pd

from .. import style
from ..contents import Axes
from ..document import Canvas, Figure
from ..formatting import listed
from .analysis import Knowledge, SpotAnalysis, latest
from .localities import dollars, month_name, panels, shared_legend


def figure(spot: SpotAnalysis) -> Figure | None:
    """Draw the latest month's curves with their outcomes, if it has any curve."""
    after = spot.withholding[["price_after", "cleared_after_mw"]]
    rows = latest(spot.inputs.curves.join(after).assign(knowledge=spot.knowledge))
    if rows["slope_mw"].isna().all():
        return None
    prices = listed(f"{row.price:.2f} in {row.locality}" for row in rows.itertuples())
    return Figure(
        "latest_curves",
        partial(_draw, rows),
        f"Each locality's demand curve and outcome in {month_name(rows['auction'].iloc[0])}. An "
        "outcome above its curve is the price of the locality around it.",
        alt=f"Demand curves with the outcome marked on each: prices of {prices}.",
        size=(6.5, 5.0 if len(rows) > 2 else 3.0),
    )


def _draw(rows: pd.DataFrame, canvas: Canvas) -> None:
    for axes, locality in panels(canvas, rows):
        row = locality.iloc[0]
        if np.isnan(row["slope_mw"]):
            words = f"Curve not identified\nPrice {dollars(row['price'])}"
            axes.text(0.5, 0.5, words, ha="center", va="center", transform=axes.transAxes)
            axes.set_axis_off()
        else:
            _draw_curve(axes, row)
    shared_legend(canvas)


def _draw_curve(axes: Axes, row: pd.Series) -> None:
    least = np.nanmin([row["requirement_mw"], row["cleared_mw"], row["cleared_after_mw"]])
    mw = np.linspace(least, row["intercept_mw"], 200)
    price = np.fmin((row["intercept_mw"] - mw) / row["slope_mw"], row["max_price"])
    axes.plot(mw, price, color=style.BLUE, label="Demand curve")
    axes.axvline(row["requirement_mw"], color=style.GREY, ls=":", label="Requirement")

    published = (row["cleared_mw"], row["price"])
    if np.isfinite(published).all():
        axes.plot(*published, "o", color=style.BLACK, ms=6, label="Published", clip_on=False)
        axes.annotate(dollars(row["price"]), published, (6, 1), textcoords="offset points")
    after = (row["cleared_after_mw"], row["price_after"])
    if np.isfinite(after).all() and after != published and row["knowledge"] > Knowledge.NOTHING:
        colour = style.VERMILION
        words = ("" if row["knowledge"] == Knowledge.VALUE else "≥ ") + dollars(row["price_after"])
        axes.plot(*after, "D", color=colour, ms=6, label="Counterfactual", clip_on=False)
        axes.annotate(words, after, (-7, -9), textcoords="offset points", color=colour, ha="right")

    axes.set(xlabel="UCAP (MW)", ylim=(0, None))
    axes.locator_params(axis="x", nbins=5)
    axes.xaxis.set_major_formatter("{x:,.0f}")
