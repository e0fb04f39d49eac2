"""The papers' main results beside ours: the lead figure, and the same as a table."""

from collections.abc import Sequence
from functools import partial
from itertools import groupby
from typing import NamedTuple

import pandas as pd

from .. import style
from ..document import Canvas, Figure, Table
from ..formatting import capitalised
from . import MainResult
from .comparison import RESTS_ON, Score
from .scorecard import DATA_TOLERANCE, Status


class _Look(NamedTuple):
    words: str
    colour: str


_LOOKS: dict[Status, _Look] = {
    "match": _Look("match", style.BLUE),
    "differs": _Look("differs", style.VERMILION),
    "erratum": _Look("erratum", style.PURPLE),
    "illustrative": _Look("no test", style.GREY),
    "needs-data": _Look("no test", style.GREY),
}
_MEANINGS: dict[Status, str] = {
    "match": "A match is within what the rounding of the paper's inputs and result allows, or "
    f"within {DATA_TOLERANCE:.0%} where ours rests on data.",
    "erratum": "In an erratum the paper contradicts itself.",
    "illustrative": "A simulated number, in grey, neither confirms nor contradicts a paper.",
}
# Where each column of text is, as a share of the figure's width.
_RESULT_X = 0.012
_PAPER_X = 0.565
_OURS_X = 0.655
_RESTS_ON_X = 0.68
_STATUS_X = 0.865
_LINE_INCHES = 0.2


def main_results_figure(results: Sequence[MainResult]) -> Figure:
    """Return the lead figure, with a line for each result under its paper's name."""
    lines = 1 + len(results) + len({each.paper for each in results})
    statuses = {each.score.status for each in results}
    meanings = [words for status, words in _MEANINGS.items() if status in statuses]
    return Figure(
        "main_results",
        partial(_draw, results, lines),
        " ".join(["The main results as printed, beside ours.", *meanings]),
        alt=" ".join(f"{each.paper}. {each.result}: {each.score.beside()}." for each in results),
        size=(7.5, 0.15 + _LINE_INCHES * lines),
    )


def main_results_table(results: Sequence[MainResult]) -> Table:
    """Return the numbers of the lead figure."""
    frame = pd.DataFrame(
        {
            "paper": each.paper,
            "result": each.result,
            "published": float(each.score.printed),
            "computed": each.score.computed,
            "inputs": each.score.inputs,
            "status": each.score.status,
        }
        for each in results
    )
    display = frame.assign(
        published=[each.score.paper for each in results],
        computed=[each.score.ours for each in results],
    )
    caption = "The main results as printed, beside ours."
    return Table("main_results", frame, caption, display=display, folded=True)


def _draw(results: Sequence[MainResult], lines: int, canvas: Canvas) -> None:
    axes = canvas.subplots()
    axes.set(xlim=(0, 1), ylim=(lines - 0.5, -0.5))
    axes.set_axis_off()
    write = partial(axes.text, va="center", size=8)
    write(_PAPER_X, 0, "Paper", ha="right", weight="bold")
    write(_OURS_X, 0, "Ours", ha="right", weight="bold")
    write(_RESTS_ON_X, 0, "Ours rests on", weight="bold")
    line = 0
    for paper, its_results in groupby(results, key=lambda each: each.paper):
        line += 1
        axes.axhspan(line - 0.45, line + 0.45, color=style.SKY, alpha=0.25, lw=0)
        write(_RESULT_X / 2, line, paper, weight="bold")
        for _, result, score in its_results:
            line += 1
            look = _LOOKS[score.status]
            write(_RESULT_X, line, result)
            write(_PAPER_X, line, score.paper, ha="right")
            write(_OURS_X, line, score.ours, ha="right", color=look.colour, weight="bold")
            write(_RESTS_ON_X, line, capitalised(RESTS_ON[score.inputs]))
            write(_STATUS_X, line, _status_words(score), color=look.colour)


def _status_words(score: Score) -> str:
    """Name the status, with the size of any difference."""
    words = _LOOKS[score.status].words
    published = float(score.printed)
    if score.status not in ("differs", "erratum") or published == 0:
        return words
    gap = score.computed / published - 1
    return f"{words}, {gap:+.{0 if abs(gap) >= 0.095 else 1}%}"
