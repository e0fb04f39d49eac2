"""The paper's name, its currency, and the numbers of its figures."""

from dataclasses import replace

from ...currency import Currency
from ...document import Figure

PAPER = "Poletti and Wright (2018)"
CURRENCY = Currency("NZ$", "2015 New Zealand dollars")
MONEY_NOTE = f"Money is in {CURRENCY.words}."


def numbered_figure(figure: Figure, number: int) -> Figure:
    """Return the figure under the paper's own number."""
    return replace(figure, name=f"figure_{number}", caption=f"Figure {number}. {figure.caption}")
