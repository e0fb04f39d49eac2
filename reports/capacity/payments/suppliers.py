"""The section on each supplier's score and payments."""

import itertools
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from ... import style
from ...document import Canvas, Figure, Item, Section, Table
from ...formatting import count
from ..simulations import NO_SUPPLIERS
from .analysis import PaymentAnalysis

_TITLE = "Scores and settlements"
_SUPPLIERS_DRAWN = len(style.COLOURS)


def section(result: PaymentAnalysis) -> Section:
    """Return the section. Invented suppliers are not shown beside a user's prices."""
    settlement = result.settlement
    nothing_settled = result.settled.empty
    payments = ["payment", "payment_per_mw_year"] if nothing_settled else []
    tables = [
        Table(
            "suppliers",
            settlement.suppliers,
            "Each supplier's score and payment.",
            display=settlement.suppliers.drop(columns=payments),
        ),
        Table(
            "settlements",
            settlement.settlements,
            "Each supplier's monthly settlement, on its score at the start of the month.",
            max_rows=15,
            folded=True,
            on_page=not nothing_settled,
        ),
    ]
    if result.files.has_invented_suppliers:
        hidden = [replace(table, on_page=False) for table in tables]
        return Section(_TITLE, [NO_SUPPLIERS, *hidden]).labelled_simulated()
    items: list[Item] = [_figure(result)] if len(settlement.scores) else []
    shown = Section(_TITLE, [*items, *tables], [] if nothing_settled else [_finding(result)])
    return shown if "availability" in result.files.read else shown.labelled_simulated()


def _finding(result: PaymentAnalysis) -> str:
    currency = result.currency
    basis = [count(len(result.settlement.scores), "shortage hour")]
    if "availability" not in result.files.read:
        basis.append("simulated outages")
    ranked = result.settlement.suppliers.sort_values("payment_per_mw_year", kind="stable")
    best, worst = ranked.iloc[[-1, 0]].to_dict("records")
    rates = [currency(each["payment_per_mw_year"]) for each in (best, worst)]
    paid = " and ".join(
        f"{each['supplier']} is paid {rate}/MW-year (final score {each['final_score']:.0%})"
        for each, rate in zip((best, worst), rates, strict=True)
    )
    if rates[0] == rates[1]:
        paid = f"every supplier is paid {rates[0]}/MW-year"
    return (
        f"With {' and '.join(basis)}, {paid}. Load pays "
        f"{currency(result.settled['load_payment'].sum())} over "
        f"{count(len(result.settled), 'month')}."
    )


def _figure(result: PaymentAnalysis) -> Figure:
    suppliers = result.settlement.suppliers
    largest = suppliers.nlargest(_SUPPLIERS_DRAWN, "capacity_mw").sort_index()
    some = f" The {len(largest)} largest are drawn." if len(largest) < len(suppliers) else ""
    weight = 100 * result.model.score_weight
    return Figure(
        "scores",
        partial(_draw, largest, result.settlement.scores),
        f"Availability scores. Each shortage hour has a weight of {weight:g}%.{some}",
        alt="Each supplier's score moves towards its availability as shortage hours pass.",
        size=(6.5, 3.4),
    )


def _draw(suppliers: pd.DataFrame, scores: pd.DataFrame, canvas: Canvas) -> None:
    axes = canvas.subplots()
    lines = itertools.cycle(style.LINE_STYLES)
    for row in suppliers.to_dict("records"):
        path = 100 * np.append(row["initial_score"], scores[row["supplier"]])
        axes.plot(path, next(lines), lw=1.3)
    axes.set(xlabel="Shortage hours so far", ylabel="Score (%)", ylim=(-2, 102))
    axes.locator_params(axis="x", integer=True)
    canvas.legend(axes.get_lines(), suppliers["supplier"].str[:24], loc="outside right center")
