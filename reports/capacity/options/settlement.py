"""The section on who pays whom."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...columns.dictionary import look_up
from ...currency import Currency
from ...document import Item, Section, Table
from ..simulations import NO_SUPPLIERS
from .analysis import OptionAnalysis, Settled

_TITLE = "Settlement"
_TOO_MANY_HOURS = (
    "The hours above the strike are too many to list for each supplier. In Python, "
    "ReliabilityOptions.scarcity_hours() returns them."
)


def section(result: OptionAnalysis, settled: Settled) -> Section:
    """Return the section. Invented suppliers are not shown beside a user's prices."""
    files = result.inputs.files
    tables = _tables(settled, result.currency)
    if files.has_invented_suppliers:
        shown = {"retailers"} & set(files.read)
        tables = [replace(table, on_page=table.name in shown) for table in tables]
        return Section(_TITLE, [NO_SUPPLIERS, *tables]).labelled_simulated()
    items: list[Item] = [_TOO_MANY_HOURS] if settled.scarcity_hours is None else []
    whole = Section(_TITLE, [*tables, *items], [_finding(result, settled)])
    return whole if "generation" in files.read else whole.labelled_simulated()


def _finding(result: OptionAnalysis, settled: Settled) -> str:
    currency = result.currency
    suppliers = settled.settlement.suppliers.set_index("supplier")
    retailers = settled.settlement.retailers
    basis = "" if "generation" in result.inputs.files.read else " with simulated outages"
    sentences = [
        f"Settled hour by hour{basis}, load pays {currency(retailers['cost'].sum())} in all, of "
        f"which {currency(suppliers['capacity_payment'].sum())} is for the options."
    ]
    performance = suppliers["performance_payment"]
    if round(performance.max(), 2) > 0:
        sentences.append(
            f"For their performance above the strike, {performance.idxmax()} earns "
            f"{currency(performance.max())} and {performance.idxmin()} pays "
            f"{currency(-performance.min())}."
        )
    penalty = retailers.groupby("retailer")["peak_penalty"].sum()
    if round(penalty.max(), 2) > 0:
        sentences.append(
            f"The largest peak penalty is {currency(penalty.max())}, on {penalty.idxmax()}."
        )
    return " ".join(sentences)


def _tables(settled: Settled, currency: Currency) -> list[Table]:
    settlement = settled.settlement
    tables = [
        Table(
            "suppliers",
            settlement.suppliers,
            "What each supplier receives over the whole period, at a capacity price of "
            f"{currency(settled.capacity_price)}/MW-year.",
            note="Revenue is energy revenue less the option payment, plus the next three columns. "
            "The performance payment is already part of it, and sums to zero over suppliers.",
            folded=False,
        ),
        Table(
            "settlements", settlement.settlements, "The same by month.", max_rows=10, folded=True
        ),
        Table(
            "retailers",
            settlement.retailers,
            "What each retailer pays in each year.",
            note="Cost is the energy cost capped at the strike, plus the peak penalty and the two "
            "charges. Penalties sum to zero, so a single retailer has none.",
            max_rows=12,
            folded=True,
        ),
    ]
    hours = settled.scarcity_hours
    if hours is not None and len(hours):
        caption = "Each supplier's settlement in each hour above the strike."
        tables.append(Table("scarcity_hours", hours, caption, max_rows=10, folded=True))
    return [_in_large_units(table, currency) for table in tables]


def _in_large_units(table: Table, currency: Currency) -> Table:
    """Print money in thousands or millions, named once in the caption, so that it fits a page."""
    entries = {name: look_up("design options", table.name, name) for name in table.frame.columns}
    labels = {name: each.label for name, each in entries.items() if each and each.unit == "{money}"}
    sums: pd.DataFrame = table.frame[list(labels)]
    unit, word = (1e6, "million") if np.abs(sums.to_numpy()).max() >= 1e8 else (1e3, "thousand")
    return replace(
        table,
        caption=f"{table.caption} Money is in {currency.symbol} {word}.",
        labels=labels,
        formats=dict.fromkeys(labels, ",.2f"),
        note=f"{table.note} The CSV file is in {currency.symbol}.".strip(),
        display=table.frame.assign(**{name: sums[name] / unit for name in labels}),
    )
