"""Printed numbers beside computed ones, for a sentence or for a table that fits a page."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import TypeAlias

import pandas as pd

from ..document import Table
from ..formatting import capitalised, listed
from .scorecard import Inputs, Key, Status, printed

RESTS_ON: dict[Inputs, str] = {
    "published": "the printed inputs",
    "observed": "the paper's data",
    "substitute": "other real data",
    "simulated": "a simulated market",
    "none": "no data",
}
_MARKED: dict[Status, str] = {"differs": "[{}]", "erratum": "[{}]*"}
_KEY_TO_MARKS: dict[Status, str] = {
    "illustrative": "A simulated number neither confirms nor contradicts the paper.",
    "differs": "A number in brackets differs from the paper's by more than its tolerance.",
    "erratum": "Brackets and a star mark an erratum: the paper's other numbers call for ours.",
    "needs-data": "Ours is blank where the number is an input, or the data do not give it.",
}


@dataclass(frozen=True)
class Score:
    """One row of the scorecard, with the published number as it is printed."""

    printed: str
    computed: float
    inputs: Inputs
    status: Status

    @property
    def paper(self) -> str:
        """The printed number, with thousands separated."""
        return self._to_printed_digits(float(self.printed))

    @property
    def ours(self) -> str:
        """The computed number, to the paper's decimals; empty if there is none."""
        return "" if math.isnan(self.computed) else self._to_printed_digits(self.computed)

    @property
    def marked(self) -> str:
        """The computed number, marked if it is outside the tolerance."""
        return _MARKED.get(self.status, "{}").format(self.ours)

    def beside(self, form: str = "{}") -> str:
        """Write ``41% (ours: 42%)``, given the form ``{}%``."""
        ours = form.format(self.ours) if self.ours else "not computed"
        label = "simulated" if self.inputs == "simulated" else "ours"
        return f"{form.format(self.paper)} ({label}: {ours})"

    def _to_printed_digits(self, value: float) -> str:
        decimals = max(0, -int(Decimal(self.printed).as_tuple().exponent))
        return f"{value:z,.{decimals}f}"


Scores: TypeAlias = Mapping[Key, Score]
Grid: TypeAlias = Mapping[tuple[str, str], Score]  # by the row's label and the column's heading


def scores_of(card: pd.DataFrame) -> Scores:
    """Return one study's rows of the scorecard, by exhibit, row and column."""
    as_printed = printed(card["study"].iloc[0])
    scores = {}
    for row in card.to_dict("records"):
        key = row["exhibit"], row["row"], row["column"]
        scores[key] = Score(as_printed[key], row["computed"], row["inputs"], row["status"])
    return scores


def grid_of(scores: Scores, exhibit: str) -> Grid:
    """Return one exhibit's scores, under the rows and columns of the study's data file."""
    return {
        (capitalised(row), capitalised(column)): score
        for (name, row, column), score in scores.items()
        if name == exhibit
    }


def beside_printed(table: Table, grid: Grid, *, caption: str, note: str = "") -> Table:
    """Return the table shown as the paper's, with a line of ours under each line of the paper's.

    Its CSV file is unchanged. A row's unit goes on its second line, to keep the table narrow.
    """
    labels = dict.fromkeys(label for label, _ in grid)
    headings = list(dict.fromkeys(heading for _, heading in grid))
    lines = []
    for label in labels:
        name, bracket, unit = label.partition("(")
        scores = [grid.get((label, heading)) for heading in headings]
        lines.append([name.strip(), "Paper", *(each.paper if each else "" for each in scores)])
        lines.append([bracket + unit, "Ours", *(each.marked if each else "" for each in scores)])
    labels_of_columns = {"label": "", "whose": "", **{heading: heading for heading in headings}}
    return replace(
        table,
        caption=caption,
        display=pd.DataFrame(lines, columns=list(labels_of_columns)),
        labels=labels_of_columns,
        formats={},
        note=f"{note} {how_to_read(grid.values())}".strip(),
        max_rows=len(lines),
        folded=False,
    )


def how_to_read(scores: Collection[Score]) -> str:
    """Say what these computed numbers rest on, and explain the marks that are among them."""
    inputs = {score.inputs for score in scores} - {"none"}
    statuses = {score.status for score in scores}
    sentences = [words for status, words in _KEY_TO_MARKS.items() if status in statuses]
    if inputs:
        sources = listed(words for name, words in RESTS_ON.items() if name in inputs)
        sentences.insert(0, f"Ours rest on {sources}.")
    return " ".join(sentences)


def rows_of(card: pd.DataFrame) -> pd.DataFrame:
    """Return these rows of the scorecard, as the CSV file of a table that has no other."""
    columns = ["exhibit", "row", "column", "published", "computed", "tolerance", "status"]
    return card[columns].reset_index(drop=True)
