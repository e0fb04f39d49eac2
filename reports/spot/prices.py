"""The section on the published prices: who set them, and how far withholding would move them."""

from functools import partial

import pandas as pd

from ..document import Canvas, Figure, Item, Section, Table
from ..formatting import count, listed
from .analysis import SpotAnalysis, latest
from .localities import (
    COLOURS,
    NAMES,
    PRICE_AXIS,
    dollars,
    latest_first,
    month_name,
    shared_legend,
)

_LINES = {"NYC": "-", "LI": "-.", "G-J": "--", "NYCA": ":"}
_MOST_MARKERS = 36


def section(spot: SpotAnalysis, history: Figure | None) -> Section:
    """Return the section, with the chart of prices unless that opens the report."""
    several_months = spot.localities["auction"].nunique() > 1
    items: list[Item] = [history] if history else []
    items += [
        Table(
            "localities",
            spot.localities,
            "Each locality's price, its curve, and how far withholding moves the price.",
            note="The reference price and the slope are those of the locality's own curve. The "
            "price per 100 MW and the break-even size are rates along the curve that set the "
            "price.",
            display=latest_first(spot.localities),
        ),
        Table(
            "price_setters",
            spot.price_setters,
            "The number of months in which each locality's curve set each price.",
            on_page=several_months,
        ),
    ]
    findings = [_extremes(spot.localities), *price_setters(spot)] if several_months else []
    return Section("Prices", items, findings)


def latest_prices(spot: SpotAnalysis) -> str:
    """Give the latest month's prices, and name each locality that took another's."""
    rows = latest(spot.localities)
    takers = rows[rows["price_set_in"].notna() & (rows["price_set_in"] != rows["locality"])]
    setters = rows.drop(takers.index)
    prices = listed(setters["price"].map(dollars) + " in " + setters["locality"].map(NAMES))
    month = month_name(rows["auction"].iloc[0])
    sentences = [f"In {month} a kW-month of capacity cleared at {prices}, in US dollars."]
    for setter, taken in takers.groupby("price_set_in"):
        names = listed(taken["locality"].map(NAMES))
        sentences.append(f"{setter}'s price also held in {names}.")
    return " ".join(sentences)


def price_setters(spot: SpotAnalysis) -> list[str]:
    """Say how often each locality took the price of the one around it, if any did."""
    table = spot.price_setters.dropna(subset="price_set_in")
    taken = table[table["price_set_in"] != table["locality"]]
    months = spot.localities["auction"]
    if months.nunique() == 1 or taken.empty:
        return []
    counts = taken.groupby("locality")["months"].sum().sort_values(ascending=False)
    each = listed(f"{locality} in {number:,}" for locality, number in counts.items())
    return [
        f"Of the {count(months.nunique(), 'month')} from {months.min()} to {months.max()}, the "
        f"enclosing locality set the price for {each}."
    ]


def sensitivity(spot: SpotAnalysis) -> list[str]:
    """Say what 100 MW moves each price by, and for whom withholding pays."""
    rows = latest(spot.localities)
    known = rows.dropna(subset="break_even_mw")
    if known.empty:
        return []
    moves = []
    sizes = []
    for _, group in known.groupby("price_set_in", sort=False):
        names = listed(group["locality"])
        moves.append(f"{dollars(group['price_per_100_mw'].iloc[0])} in {names}")
        sizes.append(f"{group['break_even_mw'].iloc[0]:,.0f} MW in {names}")
    blanks = "".join(
        f" There is no figure for {listed(names)}: {note}."
        for note, names in rows.drop(known.index).groupby("note")["locality"]
    )
    return [
        f"At the margin, each 100 MW less raises the price by {listed(moves)}.{blanks}",
        "If no other seller responds, withholding a little pays one whose unhedged capacity is "
        f"above {listed(sizes)}.",
    ]


def history_figure(spot: SpotAnalysis) -> Figure | None:
    """Draw each locality's price by month, if there are several months."""
    prices = spot.localities.pivot_table("price", "auction", "locality")
    if len(prices) < 2:
        return None
    return Figure(
        "prices",
        partial(_draw_history, prices),
        "Spot prices by month. Where lines coincide, a locality took the enclosing price.",
        alt=f"Line chart of prices from {prices.index[0]} to {prices.index[-1]}, which reach "
        f"{prices.max().max():.2f} $/kW-month.",
    )


def _extremes(rows: pd.DataFrame) -> str:
    """Give the lowest price, at its latest occurrence, and the highest, at its first."""
    high = rows.iloc[rows["price"].argmax()]
    backwards = rows[::-1]
    low = backwards.iloc[backwards["price"].argmin()]
    if dollars(low["price"]) == dollars(high["price"]):
        return f"Every price is {dollars(low['price'])}."
    ends = [
        f"{dollars(row['price'])} ({row['locality']}, {month_name(row['auction'])})"
        for row in (low, high)
    ]
    return f"Prices run from {ends[0]} to {ends[1]}, not adjusted for inflation."


def _draw_history(prices: pd.DataFrame, canvas: Canvas) -> None:
    axes = canvas.subplots()
    few_months = len(prices) <= _MOST_MARKERS
    months = pd.period_range(prices.index[0], prices.index[-1], freq="M")
    prices = prices.reindex(months.astype(str))
    for name in (name for name in NAMES if name in prices):
        known = prices[name].notna()
        # A month with no neighbour is on no line, so only a marker can show it.
        alone = known & ~known.shift(1, fill_value=False) & ~known.shift(-1, fill_value=False)
        marked = known if few_months else alone
        axes.plot(
            months.to_timestamp(),
            prices[name],
            _LINES[name],
            marker="o" if marked.any() else "",
            markevery=marked.tolist(),
            color=COLOURS[name],
            label=name,
        )
    axes.set(ylabel=PRICE_AXIS, ylim=(0, None))
    shared_legend(canvas)
