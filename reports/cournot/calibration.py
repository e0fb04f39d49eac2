"""The data as the Cournot model sees them."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...estimate.cournot.calibration import CournotCalibration
from ...estimate.cournot.demand_states import Rank, mean_price, price_quantiles
from .. import style
from ..currency import Currency
from ..document import Canvas, Figure, Section, Table
from ..formatting import listed
from .analysis import CournotAnalysis

_RANKED = {
    "demand": "Periods are ranked by demand",
    "price": "Periods are ranked by price",
    "duration": "Prices and demands are each ranked on their own",
}
_QUANTITIES = {
    "profit_percent": "Change in profit (%)",
    "consumer_surplus_percent": "Change in consumer surplus (%)",
    "total_cost_percent": "Change in system cost (%)",
    "welfare_percent": "Change in welfare (%)",
    "competitive_welfare_percent": "Change in competitive welfare (%)",
    "capacity_percent": "Change in capacity (%)",
    "extra_gain_percent": "Extra gain with market power (%)",
    "externality": "Externality of 1% switching ({money} a year)",
    "fixed_price": "Fixed price ({price})",
    "fitted_contract_share": "Fitted contract share",
    "slope_mw": "Slope (MW per {price})",
    "price": "Price, state {state} ({price})",
    "demand_mw": "Demand, state {state} (MW)",
    "intercept_mw": "Intercept, state {state} (MW)",
}
_MOST_STATES_LISTED = 8
_AXIS_LIMIT = 10  # times the mean price, so that a few spikes do not flatten the curve


def calibration_section(analysis: CournotAnalysis, rank: Rank, currency: Currency) -> Section:
    """Return the demand states, and how closely the model can fit their prices."""
    calibration = analysis.calibration
    resampled = bool(calibration.intervals["low"].notna().any())
    meaningful = analysis.counterfactual is not None
    items = [
        states_table(calibration.states),
        replace(duration_figure(calibration.periods, currency), folded=True),
        rankings_table(calibration.rankings, currency),
        replace(_intervals_table(calibration, currency), on_page=resampled and meaningful),
    ]
    findings = [states_finding(calibration.states, rank, currency)]
    if meaningful:
        findings.append(_fit_finding(analysis, currency))
    return Section("Calibration", items, findings)


def states_finding(states: pd.DataFrame, rank: Rank, currency: Currency) -> str:
    """Return the states' demands and prices."""
    whose = "The states'"
    if len(states) > _MOST_STATES_LISTED:
        whose = "The first and last states'"
        states = states.iloc[[0, -1]]
    return (
        f"{_RANKED[rank]}. {whose} demands are "
        f"{listed(f'{mw:,.0f}' for mw in states['demand_mw'])} MW, at prices of "
        f"{listed(f'{price:z,.0f}' for price in states['price'])} ({currency.price_unit})."
    )


def _fit_finding(analysis: CournotAnalysis, currency: Currency) -> str:
    fitted = f"{analysis.calibration.fitted_contract_share:.0%}"
    miss = f"miss those by {currency.price(analysis.price_miss)} (root mean square)"
    return (
        f"With the best-fitting share of output sold forward, {fitted}, the model's prices "
        f"{miss if round(analysis.price_miss, 2) else 'equal those'}. That share absorbs any error "
        "in the costs, so it measures neither contracts nor conduct."
    )


def states_table(states: pd.DataFrame) -> Table:
    """The paper's Table 2."""
    caption = "Demand states: observed means, the fitted demand curves, and the model's prices."
    return Table("states", states, caption)


def rankings_table(rankings: pd.DataFrame, currency: Currency) -> Table:
    """The states under each way of ranking the periods, side by side."""
    headings = {"price": f"Price ({currency.price_unit})", "demand_mw": "Demand (MW)"}
    display = {"state": rankings["state"].unique()}
    for column, heading in headings.items():
        for rank, rows in rankings.groupby("rank", sort=False):
            display[f"{heading} by {rank}"] = rows[column].to_numpy()
    return Table(
        "rankings",
        rankings,
        "The states under each ranking of the periods.",
        display=pd.DataFrame(display),
        note="By duration, prices and demands are each sorted on their own.",
        folded=True,
    )


def _intervals_table(calibration: CournotCalibration, currency: Currency) -> Table:
    def label(quantity: str) -> str:
        name, _, state = quantity.partition("_state_")
        return _QUANTITIES[name].format(state=state, **currency.units)

    def number(value: float) -> str:
        return f"{value:z,.{0 if abs(value) >= 1000 else 2}f}"

    frame = calibration.intervals
    display = frame[["estimate", "low", "high"]].map(number, na_action="ignore")
    display.insert(0, "quantity", frame["quantity"].map(label))
    return Table(
        "intervals",
        frame,
        "The middle 95% of resampled weeks. Changes are for a move to full real-time pricing.",
        display=display,
        note="The assumptions are held fixed. These are too narrow to be confidence intervals "
        "where high prices come in spells of several weeks, as in a dry season.",
        max_rows=60,
        folded=True,
    )


def duration_figure(periods: pd.DataFrame, currency: Currency) -> Figure:
    """The paper's Figure 1."""
    exceeded = np.linspace(0, 100, 2001)
    curve = price_quantiles(periods, 1 - exceeded / 100)
    mean = mean_price(periods)
    limit = float(f"{_AXIS_LIMIT * mean:.1g}")
    above = int((periods["price"] > limit).sum())

    def draw(canvas: Canvas) -> None:
        axes = canvas.subplots()
        axes.plot(exceeded, curve, label="Price")
        axes.axhline(mean, color=style.GREY, ls="--", lw=1, label="Mean")
        axes.set(xlabel="Share of time with a higher price (%)", xlim=(-1, 100))
        axes.set_ylabel(f"Price ({currency.price_unit})")
        axes.set_ylim(min(0, curve[-1]), min(limit, 1.05 * curve[0]))
        axes.legend()

    caption = "Price duration curve."
    if above:
        caption += f" The axis stops at {currency.price(limit)}; periods above it: {above:,}."
    median = currency.price(curve[curve.size // 2])
    alt = f"Prices from highest to lowest, with a median of {median}."
    return Figure("price_duration", draw, caption, alt=alt)
