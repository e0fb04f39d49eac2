"""The New Zealand study's cells: what each is worth, and the likely cause of a difference."""

from collections.abc import Iterator
from typing import TypeVar

from ..scorecard import Cell, Evidence, Key, given, printed
from . import numbers
from .analysis import FROM_DATA, Analysis
from .data import Observed
from .errata import errata_by_cell, infeasible_rows

T = TypeVar("T")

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
_ONE_THIRD = (
    'The paper says "about one-third", which is read as 0.33, give or take 0.05. The intercepts '
    "are refitted to a share of 0.3."
)
_IN_RANGE = (
    "The paper says that each state's lies between -0.4 and -0.2. As it defines them, they are at "
    "the mean price and Table 2's demands."
)
_GET_DATA = "Run: peakload fetch new-zealand; peakload replicate new-zealand --data data_raw"

# By exhibit and the start of a column's name.
_NOTES = {
    ("Table 1", "investment cost"): "Repaid every hour, as footnote 14 says, at the hourly rate "
    "that compounds to 6.8% a year. Yearly payments would be 3% higher.",
    ("Section 4", "effect on"): _ONE_THIRD,
    ("Section 4", "elasticity"): _IN_RANGE,
}
_LEEWAYS = {("Section 4", "effect on"): 0.05, ("Section 4", "elasticity"): 0.1}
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
_ARITHMETIC = (
    "investment cost",
    "crossover",
    "efficient price",
    "intercept",
    "slope",
    "elasticity",
    "mean demand",
    "welfare lost",
    "consumer surplus lost",
)
_REPEATED = (
    "fall in profit",
    "fall in total cost",
    "rise in consumer surplus",
    "rise in welfare",
    "rise in competitive",
)


def cells_of(found: Analysis) -> list[Cell]:
    """Return a cell for each published number. One that is not computed is an input."""
    computed = [*_from_printed_inputs(found), *_from_data(found.observed, found.from_data)]
    by_key = {cell.key: cell for cell in computed}
    return [by_key.get(key) or given(*key) for key in printed("new-zealand")]


def _from_printed_inputs(found: Analysis) -> Iterator[Cell]:
    published = printed("new-zealand")
    errata = errata_by_cell()
    infeasible = infeasible_rows()
    for key, (value, rounding) in found.from_printed.items():
        if key not in published:
            continue
        explanation, predicted = errata.get(key, ("", None))
        evidence, reason = _evidence(key)
        yield Cell(
            *key,
            value,
            rounding=rounding,
            leeway=_entry(_LEEWAYS, key),
            note=reason or _entry(_NOTES, key) or "",
            if_differs=_cause(key, infeasible),
            erratum=explanation,
            predicted=predicted,
            evidence=evidence,
        )


def _from_data(observed: Observed | None, values: dict[Key, float]) -> Iterator[Cell]:
    """Yield Figure 1's prices, and the prices, markups and demands of Tables 2 and 4."""
    for key in printed("new-zealand"):
        exhibit, _, column = key
        of_a_state = exhibit in numbers.STATE_TABLES.values() and column in FROM_DATA
        if exhibit != "Figure 1" and not of_a_state:
            continue
        evidence = "arithmetic" if column.startswith("markup") else "model"
        if observed is None:
            yield Cell(*key, note=_GET_DATA, evidence=evidence)
        else:
            yield Cell(*key, values[key], observed.inputs, note=observed.note, evidence=evidence)


def _evidence(key: Key) -> tuple[Evidence, str]:
    """Return what a match would show, and the reason if it would show nothing."""
    if numbers.is_base_of_change(key):
        return "trivial", _BASE
    if key[2].startswith(_REPEATED):
        return "trivial", _REPEAT
    return ("arithmetic" if key[2].startswith(_ARITHMETIC) else "model"), ""


def _cause(key: Key, infeasible: set[tuple[str, str]]) -> str:
    """Return the likely cause of a difference that no erratum accounts for."""
    if key[1] == "constant elasticity demand":
        return _CONSTANT
    if key[:2] in infeasible:
        return f"{_entry(_CAUSES, key) or _SMALL} {_INFEASIBLE}"
    return _entry(_CAUSES, key) or _UNKNOWN


def _entry(entries: dict[tuple[str, str], T], key: Key) -> T | None:
    """Return the entry for a cell's exhibit and the start of its column's name, if there is one."""
    exhibit, _, column = key
    for (its_exhibit, start), entry in entries.items():
        if its_exhibit == exhibit and column.startswith(start):
            return entry
    return None
