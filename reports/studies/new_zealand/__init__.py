"""Poletti and Wright (2018): real-time pricing and market power in New Zealand."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from ....clean.options import ReadOptions
from ....datasets.new_zealand import PrintedStates, new_zealand_model
from ....datasets.shipped import parameters
from ....solve.cournot.effects import headline_effects, outcomes, share_path, solve_shares
from ...cournot.capacity import capacity_figure
from ...cournot.outcomes import outcomes_table
from ...cournot.prices import price_figure, price_finding
from ...document import Section
from .. import Replication
from ..scorecard import Cell, Evidence, given, printed, with_rounding
from . import numbers
from .data import observe
from .diagnosis import diagnosis_section
from .errata import errata_by_cell, infeasible_rows
from .labels import CURRENCY, numbered_figure, numbered_table

STUDY = "new-zealand"

_FIGURE_AND_TABLE: dict[PrintedStates, tuple[int, int]] = {5: (2, 3), 3: (4, 5)}
_LEVELS = (
    "Levels from the printed demand functions are 1% to 2% above the printed ones. The tables seem "
    "to have been computed from other inputs: see the diagnosis, which is not scored."
)
_SMALL = "A small gap, probably with the same cause as that in the levels of Table 3."
_UNKNOWN = "The printed demand functions do not give this number; the cause is not known."
_TABLE_1 = (
    "Computed from Table 1 as printed, as the text says it was. Its investment costs before "
    "rounding, 43.4, 15.0 and 10.4, give the printed value."
)
_BASE = "The base of the column is zero by definition, so this match is no evidence."
_MARKUP = "The paper adds a retail markup to revenue but does not print it; this is without one."
_REPEAT = "The text repeats this from its table."
_INFEASIBLE = "The printed row also builds negative capacity, which is ruled out here."
_CONSTANT = (
    f"{_MARKUP} At the paper's efficient prices this demand would need negative capacity, which "
    "is ruled out here."
)

# By exhibit and the start of a column's name.
_NOTES = {
    ("Table 1", "investment cost"): "Repaid every hour, as footnote 14 says, at the hourly rate "
    "that compounds to 6.8% a year. Yearly payments would be 3% higher."
}
_CAUSES = {
    **{
        (exhibit, f"{name} ($"): _LEVELS
        for exhibit in ("Table 3", "Table 6", "Table 7")
        for name in numbers.OUTCOMES.values()
    },
    **{(exhibit, "profit change"): _SMALL for exhibit in ("Table 3", "Table 6", "Table 7")},
    ("Section 4", "fall in profit"): _SMALL,
    ("Section 4", "consumer surplus lost"): _SMALL,
    ("Section 4", "rise in lowest price"): "The price rises to $50/MWh, from -$14/MWh.",
    ("Table 2", "efficient price"): _TABLE_1,
    ("Table 4", "efficient price"): _TABLE_1,
    ("Section 4", "crossover"): _TABLE_1,
    ("Section 4", "competitive gain in revenue"): _MARKUP,
}
_ARITHMETIC = ("investment cost", "crossover", "efficient price", "intercept", "slope")
_ARITHMETIC += ("mean demand", "welfare lost", "consumer surplus lost")
_REPEATED = ("fall in profit", "rise in consumer surplus", "rise in welfare", "rise in competitive")


def replicate(data: Path | None, reading: ReadOptions | None) -> Replication:
    """Score the paper from its printed inputs, and Tables 2 and 4 from data if there is any."""
    observed = observe(data, reading)
    cells = {_key(cell): cell for cell in (*_computed_cells(), *observed.cells)}
    model = new_zealand_model()
    base, full = solve_shares(model, (model.rtp_share, 1.0))
    effects = headline_effects(base, full)
    diagnosis = diagnosis_section()
    return Replication(
        title="New Zealand",
        cells=[cells.get(key) or given(*key) for key in printed(STUDY)],
        findings=[
            f"From the printed inputs, the fixed price is ${base.fixed_price:.0f}/MWh. Moving from "
            f"20% of customers on real-time prices to all raises welfare by "
            f"{effects['welfare']:.2f}%, which is {effects['extra_gain']:.0f}% more than in a "
            "competitive market. Profit changes "
            f"by {effects['profit']:+.1f}% and capacity by {effects['capacity']:+.1f}%.",
            *diagnosis.findings,
            _table_6_finding(cells),
        ],
        sections=[*_sections(), diagnosis, *observed.sections],
        method=[
            "Poletti and Wright (2018). Results follow from the printed demand functions and "
            "efficient prices, with 5 firms and 8,760 hours. Tables 6 and 7 refit the intercepts "
            "to their elasticities. The paper's assumptions and Table 1 count as exact; its demand "
            "functions, observed means and derived efficient prices count as rounded."
        ],
        accounts=observed.accounts,
        warnings=[*observed.warnings, *base.warnings],
    )


def _table_6_finding(cells: dict[numbers.Key, Cell]) -> str:
    key = "Table 6", "share 1", "total cost change (%)"
    return (
        "The last rows of Table 6, with an elasticity of -0.4, build negative capacity. With that "
        f"ruled out, real-time prices for all change system cost by {cells[key].computed:.1f}%, "
        f"against the printed {printed(STUDY)[key]}%."
    )


def _key(cell: Cell) -> numbers.Key:
    return cell.exhibit, cell.row, cell.column


def _computed_cells() -> Iterator[Cell]:
    results = with_rounding(lambda _: numbers.from_table_1(), {})
    for states in (5, 3):
        compute = partial(numbers.from_demand_functions, states)
        results |= with_rounding(compute, numbers.rounded_inputs(states))
    published, faults, infeasible = printed(STUDY), errata_by_cell(), infeasible_rows()
    for key in filter(published.__contains__, results):
        value, rounding = results[key]
        explanation, predicted = faults.get(key, ("", None))
        evidence, note = _evidence(key)
        yield Cell(
            *key,
            value,
            rounding=rounding,
            note=note or _note(_NOTES, key),
            if_differs=_cause(key, infeasible),
            erratum=explanation,
            predicted=predicted,
            evidence=evidence,
        )


def _evidence(key: numbers.Key) -> tuple[Evidence, str]:
    """Return what a match would show, and the reason if it would show nothing."""
    if numbers.is_base_of_change(key):
        return "trivial", _BASE
    if key[2].startswith(_REPEATED):
        return "trivial", _REPEAT
    return ("arithmetic" if key[2].startswith(_ARITHMETIC) else "model"), ""


def _cause(key: numbers.Key, infeasible: set[tuple[str, str]]) -> str:
    """Return the likely cause of a difference that no erratum accounts for."""
    if key[1] == "constant elasticity demand":
        return _CONSTANT
    if key[:2] in infeasible:
        return f"{_note(_CAUSES, key) or _SMALL} {_INFEASIBLE}"
    return _note(_CAUSES, key) or _UNKNOWN


def _note(notes: dict[tuple[str, str], str], key: numbers.Key) -> str:
    exhibit, _, column = key
    return next(
        (text for (e, start), text in notes.items() if e == exhibit and column.startswith(start)),
        "",
    )


def _sections() -> Iterator[Section]:
    for states, (figure, table) in _FIGURE_AND_TABLE.items():
        model = new_zealand_model(states)
        path = share_path(model)
        observed = np.array(parameters(STUDY)["states"][str(states)]["price"], dtype=float)
        frame = outcomes(solve_shares(model, numbers.SHARES), model.solve())
        recomputed = numbered_table(outcomes_table(frame, model.rtp_share), table)
        exhibits = [
            replace(recomputed, caption=f"Table {table}, recomputed. {recomputed.caption}"),
            numbered_figure(price_figure(path, observed, CURRENCY), figure),
        ]
        if states == 5:
            exhibits.append(numbered_figure(capacity_figure(path), 3))
        yield Section(f"{states} demand states", exhibits, findings=[price_finding(path, CURRENCY)])
