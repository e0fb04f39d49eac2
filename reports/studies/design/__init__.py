"""The four market-design papers, a module for each. They are theory, so the study needs no data."""

from dataclasses import replace
from pathlib import Path

from ....clean.options import ReadOptions
from .. import MainResult, Replication
from ..comparison import Scores, scores_of
from ..scorecard import Key, score
from .analysis import analyse
from .redrawn import redrawn_section
from .verdicts import verdicts_section

_CURVE = "Cramton and Stoft (2005)"
_OPTIONS = "Cramton, Ockenfels and Stoft (2013)"
_DUOPOLY = "Schwenen (2011, chapter 1)"
_METERING = "Boom and Schwenen (2011)"

_ZERO_CROSSING = "Cramton-Stoft 2005, Figure 3", "zero crossing", "multiple of the minimum"
_BLACKOUTS = "Cramton-Ockenfels-Stoft 2013, section 1", "optimal blackouts", "hours a year"
_NET_LOSS = "Cramton-Ockenfels-Stoft 2013, section 3e", "the same sum, called the net loss", "$"
_OFFER = "Schwenen 2011, equation 10", "offer over rival's", "value"
_WELFARE = "Boom-Schwenen 2011, equation 10", "welfare", "all meters"
_MAIN_RESULTS = (
    (_CURVE, "Capacity at a price of zero, over the minimum needed", _ZERO_CROSSING),
    (_OPTIONS, "Optimal blackouts (hours a year)", _BLACKOUTS),
    (_OPTIONS, "Loss from withholding under an option (US$)", _NET_LOSS),
    (_DUOPOLY, "A withholding firm's offer over its rival's, (1 + √13) / 6", _OFFER),
    (_METERING, "Welfare with ample capacity, all meters or none, 13 / 24", _WELFARE),
)
_METHOD = (
    "The worked examples are run through the models that the design commands use. Their dollars "
    "are of no stated year. The two games print only a few constants, some as formulas; each is "
    "found by searching the game's payoffs or solving it, never from the paper's formula.",
    "Each claim is tried in a range of cases within the paper's own assumptions, so one that holds "
    "has survived a search and is not thereby proved. The papers were read in a conversion from "
    "PDF, and a slip in a formula may be the conversion's.",
    "The figures are redrawn from the models. Cramton and Stoft name no fixed cost, so theirs are "
    "drawn at that of Cramton, Ockenfels and Stoft. Timelines and sketches with no quantities are "
    "not redrawn.",
)


def replicate(data: Path | None, reading: ReadOptions | None) -> Replication:
    """Recompute the papers' numbers, try their claims and redraw their figures."""
    found = analyse()
    card = score("design", found.cells)
    scores = scores_of(card)
    verdicts = verdicts_section(found.claims)
    return Replication(
        title="Market design",
        card=card,
        main_results=[MainResult(paper, name, scores[key]) for paper, name, key in _MAIN_RESULTS],
        summary=_summary(scores),
        findings=verdicts.findings[:1],
        sections=[verdicts, redrawn_section(found)],
        method=_METHOD,
    )


def _summary(scores: Scores) -> str:
    return (
        f"In {_CURVE}, the price of capacity falls to zero at "
        f"{scores[_ZERO_CROSSING].beside()} times the minimum needed. In {_OPTIONS}, "
        f"blackouts should last {scores[_BLACKOUTS].beside()} hours a year. In {_DUOPOLY}, one "
        "firm offers at most "
        f"{_short(scores, _OFFER)} of what its rival does. In {_METERING}, with ample capacity, "
        f"welfare is {_short(scores, _WELFARE)} with smart meters for all, as with none. "
        "These four are theory, and ours rest on their printed inputs."
    )


def _short(scores: Scores, key: Key) -> str:
    """Write to three decimals a constant that the paper prints as a formula."""
    constant = scores[key]
    return replace(constant, printed=f"{float(constant.printed):.3f}").beside()
