"""The coefficient plot, an event study's plot, and the placebo's histogram."""

import math
from collections.abc import Mapping
from functools import partial

import numpy as np
import pandas as pd

from ...estimate.auction import BidRegressions
from .. import style
from ..document import Canvas, Figure
from ..formatting import listed
from .parts import short_name

_MOST_PANELS = 6
_PANELS_ACROSS = 3
_MOST_TICKS = 12
_LETTERS_ACROSS = 70


def coefficient_plot(
    name: str,
    fits: BidRegressions,
    models: Mapping[str, str],
    terms: Mapping[str, str],
    caption: str,
) -> list[Figure]:
    """Show a panel for each term, with each model's estimate and interval, if any has one."""
    rows = fits.coefficients.dropna(subset="ci_low")
    rows = rows[rows["model"].isin(list(models)) & rows["term"].isin(list(terms))]
    tested = [term for term in terms if (rows["term"] == term).any()]
    panels = {terms[term]: rows[rows["term"] == term] for term in tested[:_MOST_PANELS]}
    if not panels:
        return []
    models = {model: words for model, words in models.items() if (rows["model"] == model).any()}
    down = math.ceil(len(panels) / _PANELS_ACROSS)
    figure = Figure(
        name,
        partial(_draw_coefficients, panels, models, down),
        f"{caption} Lines are 95% intervals from the wild cluster bootstrap.",
        alt=f"Estimates of the coefficients on {listed(panels)}, with their intervals and a line "
        "at zero.",
        size=(6.5, down * (0.8 + 0.3 * len(models))),
    )
    return [figure]


def event_study_plot(name: str, periods: pd.DataFrame, model: str, outcome: str) -> Figure:
    """Show each period's estimate and interval, with the reference at zero."""
    reference = periods["period"][periods["is_reference"]].iloc[0]
    intervals = "There are no intervals: see the note under the table."
    if periods["ci_low"].notna().any():
        intervals = (
            "Lines are 95% intervals from the wild cluster bootstrap, each for its own period "
            "alone: among many, some miss zero by chance."
        )
    return Figure(
        name,
        partial(_draw_event_study, periods, outcome),
        f"{model}: each period against {reference}. {intervals}",
        alt=f"Estimates for the periods from {periods['period'].iloc[0]} to "
        f"{periods['period'].iloc[-1]}, with a line at zero and one at the reference, {reference}.",
        size=(6.5, 3.2),
    )


def placebo_histogram(slopes: pd.Series, estimate: float) -> Figure:
    """Show the placebo's slopes beside the estimate."""
    return Figure(
        "placebo",
        partial(_draw_placebo, slopes, estimate),
        "The slope on residual demand: the real bids against shuffled ones.",
        alt=f"Histogram of placebo slopes around {slopes.mean():.2f}, and a line at the estimate "
        f"of {estimate:.2f}.",
        size=(6.5, 2.8),
        folded=True,
    )


def _draw_coefficients(
    panels: Mapping[str, pd.DataFrame], models: Mapping[str, str], down: int, canvas: Canvas
) -> None:
    across = math.ceil(len(panels) / down)
    grid = canvas.subplots(down, across, sharey=True, squeeze=False).ravel()
    for axes, (title, rows) in zip(grid, panels.items(), strict=False):
        place = pd.Index(list(models)).get_indexer(pd.Index(rows["model"]))
        ends = rows[["ci_low", "ci_high"]].to_numpy()
        axes.axvline(0, color=style.BLACK, linewidth=0.8)
        axes.plot(rows["estimate"], place, "o", color=style.BLUE, markersize=5)
        axes.update_datalim([(end, 0) for end in ends[np.isfinite(ends)]])
        axes.autoscale_view()
        limits = axes.set_xlim(axes.get_xlim())  # an interval with no end runs to the edge
        axes.hlines(place, *ends.clip(*limits).T, color=style.BLUE)
        axes.set_yticks(range(len(models)), [short_name(words) for words in models.values()])
        axes.set(title=short_name(title), ylim=(len(models) - 0.5, -0.5))
        axes.locator_params(axis="x", nbins=4)
    for axes in grid[len(panels) :]:
        axes.remove()


def _draw_event_study(periods: pd.DataFrame, outcome: str, canvas: Canvas) -> None:
    axes = canvas.subplots()
    place = np.arange(len(periods))
    reference = int(periods["is_reference"].argmax())
    ends = periods[["ci_low", "ci_high"]].to_numpy("float64")
    axes.axhline(0, color=style.BLACK, linewidth=0.8)
    axes.axvline(reference, color=style.GREY, linewidth=0.8, linestyle="--")
    axes.plot(place, periods["estimate"], "o", color=style.BLUE)
    axes.plot(reference, 0, "o", color=style.BLUE, markerfacecolor="white")
    axes.update_datalim([(0, end) for end in ends[np.isfinite(ends)]])
    axes.autoscale_view()
    limits = axes.set_ylim(axes.get_ylim())  # an interval with no end runs to the edge
    axes.vlines(place, *ends.clip(*limits).T, color=style.BLUE, linewidth=1.2)

    labels = periods["period"].map(short_name)
    most = min(_MOST_TICKS, _LETTERS_ACROSS // labels.str.len().max())
    step = math.ceil(len(place) / most)
    ticks = place[reference % step :: step]
    axes.set_xticks(ticks, labels.iloc[ticks].tolist())
    axes.set_ylabel(f"Estimate for {short_name(outcome)}")


def _draw_placebo(slopes: pd.Series, estimate: float, canvas: Canvas) -> None:
    axes = canvas.subplots()
    axes.hist(slopes, 30, color=style.GREY, edgecolor="white", label="Shuffled bids")
    axes.axvline(estimate, c=style.VERMILION, label="Real bids")
    axes.set(xlabel="Coefficient of ln(residual demand)", ylabel="Draws")
    canvas.legend(loc="outside lower center", ncols=2)
