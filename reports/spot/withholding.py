"""The section on withholding and entry."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ..comparisons import Writer, between
from ..document import Section, Table
from ..formatting import change, count, listed, money
from .analysis import Knowledge, SpotAnalysis, latest
from .localities import dollars, latest_first, month_name

_OUTER = {"G-J": "the rest of G-J", "NYCA": "the rest of the state"}


def section(spot: SpotAnalysis) -> Section:
    """Return the section. The page leaves out the figures that say nothing."""
    after = spot.withholding
    shown = after[[*after.columns.drop("note"), "note"]].copy()
    shown.loc[spot.knowledge == Knowledge.NOTHING, ["price_after", "cost_to_load"]] = np.nan
    shown.loc[spot.knowledge < Knowledge.RANGE, ["price_after_high", "cost_to_load_high"]] = np.nan
    table = Table(
        "withholding",
        after,
        f"Prices and the month's cost to load with {_change_words(spot.inputs.withhold)}.",
        note="A locality's cost is for the MW that lie in it and in none inside it, so a month's "
        "rows add up. The highest figures allow for the pages' rounding and for curves that are "
        "not identified. Where they are blank, the price after and the cost are only floors.",
        display=latest_first(shown),
    )
    return Section("Withholding and entry", [table], [*_where_it_falls(spot), *_by_month(spot)])


def headline(spot: SpotAnalysis) -> str:
    """Give the latest month's prices after the withholding, and its cost to load."""
    rows = latest(spot.withholding.assign(knowledge=spot.knowledge))
    opening = f"With {_change_words(spot.inputs.withhold)}"
    blank = rows[rows["price_after"].isna()]
    known = rows.drop(blank.index)
    unchanged = known["price_after"].round(2) == known["price"].round(2)
    moved = known[~unchanged | (known["knowledge"] != Knowledge.VALUE)]
    if moved.empty and len(blank):
        return f"{opening} the prices cannot be worked out: {blank['note'].iloc[0]}."

    moves = [_move(row) for _, row in moved.iterrows()]
    places = moved["locality"].groupby(pd.Index(moves), sort=False)
    prices = listed(f"{move} in {listed(names)}" for move, names in places)
    outcome = f"the price goes {prices}" if prices else "no price moves"
    sentences = [f"{opening} and all other supply fixed, {outcome}.", _cost(spot)]
    for note, names in rows[rows["note"] != ""].groupby("note")["locality"]:
        sentences.append(f"For {listed(names)}, {note}.")
    return " ".join(sentences)


def _change_words(megawatts: Mapping[str, float]) -> str:
    """Write ``200 MW less in NYC and 50 MW more in LI``."""
    return listed(
        f"{abs(mw):,g} MW {'more' if mw < 0 else 'less'} in {name}"
        for name, mw in megawatts.items()
    )


def _amount(lowest: float, highest: float, knowledge: int, write: Writer) -> str:
    """Write a figure as exactly as it is known."""
    if knowledge == Knowledge.VALUE:
        return write(lowest)
    if knowledge == Knowledge.RANGE:
        return between(lowest, highest, write)
    return f"at least {write(lowest)}" if knowledge == Knowledge.FLOOR else "an unknown level"


def _move(row: pd.Series) -> str:
    after = _amount(row["price_after"], row["price_after_high"], row["knowledge"], dollars)
    return f"from {dollars(row['price'])} to {after}"


def _cost(spot: SpotAnalysis) -> str:
    cost, highest, knowledge = spot.monthly_cost.iloc[-1]
    subject = "The month's cost to load"
    if spot.is_upper_bound:
        return (
            f"{subject} rises by {money(cost)}. Other sellers' offers could soften this, so it is "
            "an upper bound, but for the pages' rounding."
        )
    if knowledge == Knowledge.VALUE:
        return f"{subject} {change(round(cost), money(abs(cost)))}."
    if knowledge == Knowledge.RANGE:
        return f"{subject} changes by {between(cost, highest, money)}."
    if knowledge == Knowledge.FLOOR and cost > 0:
        return f"{subject} then rises by at least {money(cost)}; how much more is not known."
    return f"{subject} cannot be bounded, so none is given."


def _where_it_falls(spot: SpotAnalysis) -> list[str]:
    rows = latest(spot.withholding.assign(knowledge=spot.knowledge))
    rows = rows[(rows["knowledge"] > Knowledge.NOTHING) & (rows["cost_to_load"].abs() >= 1)]
    if rows.empty:
        return []
    parts = listed(
        f"{_amount(row['cost_to_load'], row['cost_to_load_high'], row['knowledge'], money)} in "
        f"{_OUTER.get(row['locality'], row['locality'])}"
        for row in rows.to_dict("records")
    )
    month = month_name(rows["auction"].iloc[0])
    return [f"Counting each MW once, the cost to load in {month} changes by {parts}."]


def _by_month(spot: SpotAnalysis) -> list[str]:
    costs = spot.monthly_cost
    known = costs.loc[costs["knowledge"] == Knowledge.VALUE, "cost_to_load"]
    if len(known) < 2:
        return []
    months = count(len(known), "month")
    if len(known) < len(costs):
        months += f" (of {len(costs):,}) in which the curves determine it"
    amounts = between(known.min(), known.max(), money)
    return [f"Over the {months}, the cost to load changes by {amounts} a month."]
