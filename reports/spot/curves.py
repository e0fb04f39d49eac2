"""The section on the demand curves: where they come from, and which are missing."""

import math
from functools import partial

import numpy as np
import pandas as pd

from ..._core.words import first_few
from ...clean.readers.nyiso_spot import ADD_PARAMETERS, name_seasons
from ...clean.readers.nyiso_ucap import DOUBTS, REMEDIES
from .. import style
from ..document import Canvas, Figure, Item, Section, Table
from ..formatting import count, listed
from .analysis import SpotAnalysis, latest
from .localities import latest_first, panels, shared_legend

_CURVE = [
    "locality",
    "curve_source",
    "requirement_mw",
    "reference_price",
    "reference_low",
    "reference_high",
    "slope_mw",
    "slope_low",
    "slope_high",
    "months_on_curve",
    "doubt",
]
_INCOMPLETE = {DOUBTS[lack]: remedy for lack, remedy in REMEDIES.items()}
"""The reader's doubts about a row of parameters that makes no curve, each with its remedy."""

_SEASONS = {"Summer": (style.VERMILION, "o"), "Winter": (style.BLUE, "s")}
_MOST_SEASONS_NAMED = 12


def section(spot: SpotAnalysis) -> Section:
    """Return the section, with a figure if several months have a curve."""
    curves = spot.inputs.curves
    seasons = curves[["auction", "season", *_CURVE]].drop_duplicates(["season", *_CURVE])
    shown = seasons[["auction", "season", "locality", "curve_source"]].assign(
        reference_price=_with_interval(seasons, "reference_price", "reference"),
        slope_mw=_with_interval(seasons, "slope_mw", "slope"),
        months_on_curve=seasons["months_on_curve"],
        doubt=seasons["doubt"],
    )
    table = Table(
        "curves",
        seasons,
        "Each season's demand curves in UCAP, with the intervals that the pages' rounding allows.",
        display=latest_first(shown).drop(columns="auction"),
    )
    identified = curves.dropna(subset="slope_mw")
    items: list[Item] = [_figure(identified)] if identified["auction"].nunique() > 1 else []
    return Section("Demand curves", [*items, table], [_coverage(spot)])


def headline(spot: SpotAnalysis) -> str:
    """Say where the latest month's curves come from, how exact they are, and which are missing."""
    rows = latest(spot.inputs.curves)
    from_page, given, missing = (
        rows[rows["curve_source"] == source] for source in ("page", "parameters", "")
    )
    sentences = _precision(from_page) if len(from_page) else []
    if len(given):
        sentences.append(f"Your parameters give the curve in {listed(given['locality'])}.")
    for doubt, names in missing.groupby("doubt")["locality"]:
        sentences.append(f"No curve is identified for {listed(names)}: {doubt}.")
    if len(missing) and spot.inputs.has_parameters:
        sentences += _absent_parameters(missing)
    elif len(missing):
        sentences.append("Add the season's other pages, or give `parameters=`.")
    return " ".join(sentences)


def _precision(rows: pd.DataFrame) -> list[str]:
    """Say how closely the pages fix these slopes, and how many months check them."""
    ratios = rows[["slope_low", "slope_high"]].div(rows["slope_mw"], axis=0)
    error = math.ceil(1000 * (ratios - 1).abs().to_numpy().max()) / 1000
    sentences = [
        f"The published results give the slope in {listed(rows['locality'])} to within "
        f"{error:.1%}, if NYISO's zero crossings are unchanged."
    ]
    unchecked = rows.loc[rows["months_on_curve"] < 2, "locality"]
    if len(unchecked):
        sentences.append(f"In {listed(unchecked)} it rests on one month, and has no check.")
    else:
        fewest = count(int(rows["months_on_curve"].min()), "month")
        sentences.append(f"Each of those curves passes through at least {fewest} of the season.")
    return sentences


def _coverage(spot: SpotAnalysis) -> str:
    """Count the prices that have a curve, and say what would give one to the rest."""
    curves = spot.inputs.curves
    missing = curves[curves["curve_source"] == ""]
    known = f"A curve is known for {len(curves) - len(missing):,} of the {len(curves):,} prices."
    if missing.empty:
        return known
    if len(missing) == len(curves):
        known = "No month has a demand curve."
    if not spot.inputs.has_parameters:
        return f"{known} None is identified for {name_seasons(missing)}. {ADD_PARAMETERS}."
    sentences = [known, *_absent_parameters(missing)]
    for doubt, rows in missing[missing["doubt"].isin(list(_INCOMPLETE))].groupby("doubt"):
        sentences.append(f"For {name_seasons(rows)}, {doubt}. {_INCOMPLETE[str(doubt)]}.")
    return " ".join(sentences)


def _absent_parameters(missing: pd.DataFrame) -> list[str]:
    """Name the seasons, latest first, for which the user's parameters have no row."""
    absent = missing[~missing["doubt"].isin(list(_INCOMPLETE))]
    if absent.empty:
        return []
    localities = absent[::-1].groupby("season", sort=False)["locality"].unique().map(sorted)
    lacking = [
        f"{listed(names)} in {first_few(list(seasons.index), _MOST_SEASONS_NAMED)}"
        for names, seasons in localities.groupby(localities.map(tuple), sort=False)
    ]
    return [
        f"Your parameters have no row for {'; '.join(lacking)}: add what they lack, or more of "
        "the result pages."
    ]


def _with_interval(curves: pd.DataFrame, column: str, stem: str) -> pd.Series:
    value, low, high = (
        curves[name].map("{:,.2f}".format) for name in (column, f"{stem}_low", f"{stem}_high")
    )
    text = value.mask(low != high, value + " (" + low + "\xa0to\xa0" + high + ")")
    return text.where(curves[column].notna(), "")


def _figure(rows: pd.DataFrame) -> Figure:
    return Figure(
        "demand_curves",
        partial(_draw, rows),
        "Every identified curve, with the outcomes of its months. A month above its curve took the "
        "price of the locality around it.",
        alt="For each locality, summer and winter demand curves with monthly outcomes as dots.",
        size=(6.5, 5.0 if rows["locality"].nunique() > 2 else 3.0),
    )


def _draw(rows: pd.DataFrame, canvas: Canvas) -> None:
    for axes, locality in panels(canvas, rows):
        for season, (colour, marker) in _SEASONS.items():
            months = locality[locality["season"].str.startswith(season)]
            lines = months.drop_duplicates(["intercept_mw", "slope_mw"])
            # All of a season's curves are one line with gaps, which is quick to draw.
            gaps = np.full(len(lines), np.nan)
            zeros = np.zeros(len(lines))
            crossing = 100 * (lines["intercept_mw"] / lines["requirement_mw"] - 1)
            excess = np.column_stack([zeros, crossing, gaps]).ravel()
            price = np.column_stack([lines["reference_price"], zeros, gaps]).ravel()
            axes.plot(excess, price, color=colour, linewidth=0.8, alpha=0.7)
            outcome = 100 * (months["cleared_mw"] / months["requirement_mw"] - 1)
            axes.plot(outcome, months["price"], marker, color=colour, label=season)
        axes.set(xlabel="Excess over the requirement (%)", ylim=(0, None))
        axes.locator_params(nbins=4)
    shared_legend(canvas)
