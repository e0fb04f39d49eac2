"""The scorecard: each published number beside the computed one, judged by one rule."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, TypeAlias, TypeVar, get_args

import pandas as pd

from ...datasets.shipped import published_cells

K = TypeVar("K")
Key: TypeAlias = tuple[str, str, str]  # exhibit, row, column
Status: TypeAlias = Literal["match", "differs", "erratum", "illustrative", "needs-data"]
Inputs: TypeAlias = Literal["published", "observed", "substitute", "simulated", "none"]
Evidence: TypeAlias = Literal["model", "arithmetic", "trivial", "input"]

STATUSES = get_args(Status)
CHECKED = ("match", "differs", "erratum")
EVIDENCE = get_args(Evidence)
COLUMNS = [
    *("study", "exhibit", "row", "column", "published"),
    *("computed", "tolerance", "inputs", "status", "note", "evidence"),
]
DATA_TOLERANCE = 0.02
GIVEN = "The paper assumes, cites or defines this number, so there is nothing to compute."
_UNEXPLAINED = "That does not account for the computed value."


@dataclass(frozen=True)
class Cell:
    """What a study computed for one published number.

    Attributes:
        exhibit: With ``row`` and ``column``, the key of the number in the study's data file.
        row: See ``exhibit``.
        column: See ``exhibit``.
        computed: The result, in the paper's unit; None if it needs data that is not there.
        inputs: What the result rests on.
        rounding: How far the rounding of published inputs can move it: see ``with_rounding``.
        leeway: Stands for half the last digit, where the paper gives a range or a rough fraction.
        note: Names substitute data, or the command that gets missing data.
        if_differs: A likely cause, shown only if the numbers differ.
        erratum: How the paper contradicts itself, shown only if the numbers differ.
        predicted: What the erratum's derivation says the number should be, worked out apart from
            ``computed``. The paper is blamed only if the two agree.
        evidence: What agreement would show. ``model``: the paper's model, solved or estimated,
            gives the number. ``arithmetic``: it follows from printed numbers by hand. ``trivial``:
            it repeats another cell, or cannot differ. ``input``: the paper takes it as given.
    """

    exhibit: str
    row: str
    column: str
    computed: float | None = None
    inputs: Inputs = "published"
    rounding: float = 0.0
    leeway: float | None = None
    note: str = ""
    if_differs: str = ""
    erratum: str = ""
    predicted: float | None = None
    evidence: Evidence = "model"

    @property
    def key(self) -> Key:
        """The number's place in the study's data file."""
        return self.exhibit, self.row, self.column


def given(exhibit: str, row: str, column: str) -> Cell:
    """Return the cell of an input. Echoing it would be a check that cannot fail."""
    return Cell(exhibit, row, column, note=GIVEN, evidence="input")


def printed(study: str) -> dict[Key, str]:
    """Return a study's published numbers as printed, by exhibit, row and column."""
    cells = published_cells(study).to_numpy().tolist()
    return {(exhibit, row, column): text for exhibit, row, column, text in cells}


def half_digit(number: str) -> float:
    """Return half the last printed digit: 0.005 for ``1.65``, and 5e4 for ``2.4e6``."""
    return 0.5 * 10.0 ** int(Decimal(number).as_tuple().exponent)


def with_rounding(
    compute: Callable[[dict[str, float]], Mapping[K, float]], rounded: Mapping[str, str]
) -> dict[K, tuple[float, float]]:
    """Return each result, and how far the rounding of the inputs can move it.

    Args:
        compute: Turns the inputs, by name, into results by key.
        rounded: The inputs that the paper rounded, as printed. Each is moved by half its last
            digit either way, and the largest effects are added up.
    """
    inputs = {name: float(text) for name, text in rounded.items()}
    results = compute(inputs)
    spread = dict.fromkeys(results, 0.0)
    for name, text in rounded.items():
        moved = [compute({**inputs, name: inputs[name] + s * half_digit(text)}) for s in (-1, 1)]
        for key, value in results.items():
            spread[key] += max(abs(each[key] - value) for each in moved)
    return {key: (float(value), float(spread[key])) for key, value in results.items()}


def score(study: str, cells: Iterable[Cell]) -> pd.DataFrame:
    """Return the study's rows of the scorecard. Each published number needs exactly one cell."""
    numbers = printed(study)
    cells = list(cells)
    by_key = {cell.key: cell for cell in cells}
    unmatched = sorted(numbers.keys() ^ by_key.keys())
    if unmatched or len(cells) != len(published_cells(study)):
        raise ValueError(f"{study}: cells are repeated, missing or unpublished: {unmatched[:10]}")
    rows = [
        (study, *key, float(text), *_judge(text, by_key[key]), by_key[key].evidence)
        for key, text in numbers.items()
    ]
    return pd.DataFrame(rows, columns=COLUMNS)


def _judge(text: str, cell: Cell) -> tuple[float, float, Inputs, Status, str]:
    """Return the computed value, tolerance, inputs, status and note."""
    if cell.computed is None or math.isnan(cell.computed):
        return math.nan, math.nan, "none", "needs-data", cell.note
    tolerance = _tolerance(text, cell)
    status, reason = _status(float(text), cell.computed, tolerance, cell)
    return cell.computed, tolerance, cell.inputs, status, f"{reason} {cell.note}".strip()


def _tolerance(text: str, cell: Cell) -> float:
    precision = half_digit(text) if cell.leeway is None else cell.leeway
    if cell.inputs == "published":
        return precision + cell.rounding
    return max(precision, DATA_TOLERANCE * abs(float(text)))


def _status(published: float, computed: float, tolerance: float, cell: Cell) -> tuple[Status, str]:
    """Return the status, and what is known of the cause of a difference."""
    if cell.inputs == "simulated":
        return "illustrative", ""
    if abs(computed - published) <= tolerance * (1 + 1e-9):
        return "match", ""
    if not cell.erratum:
        return "differs", cell.if_differs
    if cell.predicted is not None and abs(computed - cell.predicted) <= tolerance:
        return "erratum", cell.erratum
    return "differs", f"{cell.erratum} {_UNEXPLAINED} {cell.if_differs}".strip()
