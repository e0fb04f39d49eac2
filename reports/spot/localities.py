"""How the spot report names, orders and draws its localities and months."""

import math
from typing import Any

import pandas as pd

from .. import style
from ..contents import Axes
from ..document import Canvas
from ..formatting import capitalised

NAMES = {
    "NYC": "New York City (NYC)",
    "LI": "Long Island (LI)",
    "G-J": "zones G to J (G-J)",
    "NYCA": "the state (NYCA)",
}
COLOURS = {"NYC": style.VERMILION, "LI": style.GREEN, "G-J": style.BLUE, "NYCA": style.BLACK}
PRICE_AXIS = "Price ($/kW-month)"


def month_name(label: str) -> str:
    """Write ``2026-10`` as ``October 2026``."""
    return pd.Period(label, "M").strftime("%B %Y")


def dollars(price: float) -> str:
    """Write a price to the cent."""
    return f"${price:,.2f}"


def latest_first(frame: pd.DataFrame) -> pd.DataFrame:
    """Return a table as the page shows it: the latest month first, and no empty column."""
    filled = frame.loc[:, (frame.notna() & (frame != "")).any()]
    return filled.sort_values("auction", ascending=False, kind="stable")


def panels(canvas: Canvas, rows: pd.DataFrame) -> list[tuple[Axes, pd.DataFrame]]:
    """Add a panel for each locality, and return it with that locality's rows."""
    names = [name for name in NAMES if (rows["locality"] == name).any()]
    columns = min(len(names), 2)
    found = []
    for number, name in enumerate(names, start=1):
        axes = canvas.add_subplot(math.ceil(len(names) / columns), columns, number)
        axes.set_title(capitalised(NAMES[name]))
        found.append((axes, rows[rows["locality"] == name]))
    canvas.supylabel(PRICE_AXIS)
    return found


def shared_legend(canvas: Canvas) -> None:
    """Put one legend above all the panels."""
    entries: dict[str, Any] = {}
    for axes in canvas.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    canvas.legend(entries.values(), entries.keys(), loc="outside upper center", ncols=len(entries))
