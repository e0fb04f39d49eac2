"""The Cournot report's exhibits, under the paper's own numbers and currency."""

from dataclasses import replace

from ...columns.dictionary import described
from ...cournot.currency import Currency
from ...document import Figure, Table

CURRENCY = Currency("NZ$", "2015 New Zealand dollars")


def headed(table: Table) -> Table:
    """Return the table with the headings that it has in the Cournot report."""
    return described(table, "cournot", CURRENCY.units)


def numbered_table(table: Table, number: int) -> Table:
    """Return the table under the paper's own number."""
    return replace(headed(table), name=f"table_{number}")


def numbered_figure(figure: Figure, number: int) -> Figure:
    """Return the figure under the paper's own number."""
    return replace(figure, name=f"figure_{number}", caption=f"Figure {number}. {figure.caption}")
