"""Poletti and Wright (2018): real-time pricing and market power in New Zealand."""

from pathlib import Path

import pandas as pd

from ....clean.options import ReadOptions
from .. import MainResult, Replication
from ..comparison import Scores, scores_of
from ..scorecard import score
from .analysis import analyse
from .cells import cells_of
from .data import observe
from .levels import levels_section
from .outcomes import appendix_section, five_states_section
from .paper import MONEY_NOTE, PAPER
from .states import states_section
from .text import results_in_text, text_section

_MOVE = "Section 4", "share 0.2 to 1"
_EXTRA_GAIN = *_MOVE, "extra gain with market power (%)"
_WELFARE = *_MOVE, "rise in welfare (%)"
_PROFIT = *_MOVE, "fall in profit (%)"
_MAIN_RESULTS = {
    "Real-time prices for all raise welfare by (%)": _WELFARE,
    "Market power makes that gain larger by (%)": _EXTRA_GAIN,
    "Generators' profit falls by (%)": _PROFIT,
    "Capacity falls by (%)": (*_MOVE, "fall in capacity (%)"),
}
_METHOD = (
    f"{PAPER}. Results follow from the printed demand functions and efficient prices, with 5 firms "
    "and 8,760 hours. Tables 6 and 7 refit the intercepts to their elasticities. The paper's "
    "assumptions and Table 1 count as exact; its demand functions, observed means and derived "
    f"efficient prices count as rounded. {MONEY_NOTE}"
)


def replicate(data: Path | None, reading: ReadOptions | None) -> Replication:
    """Score the paper from its printed inputs, and Tables 2 and 4 from data if there is any."""
    observed, warnings = observe(data, reading) if data else (None, [])
    found = analyse(observed)
    card = score("new-zealand", cells_of(found))
    scores = scores_of(card)
    text = text_section(found, card, scores)
    levels = levels_section(found)
    appendix = appendix_section(found, scores)
    sections = [five_states_section(found, scores), text, appendix, levels]
    if observed:
        sections.append(states_section(observed, scores))
    return Replication(
        title="New Zealand",
        card=card,
        main_results=[MainResult(PAPER, name, scores[key]) for name, key in _MAIN_RESULTS.items()],
        summary=_summary(card, scores),
        findings=[text.findings[0], *levels.findings, *appendix.findings],
        sections=sections,
        method=[_METHOD],
        accounts=observed.accounts if observed else (),
        warnings=[*warnings, *found.paths[5][0].warnings],
    )


def _summary(card: pd.DataFrame, scores: Scores) -> str:
    differs = results_in_text(card)["status"] == "differs"
    return (
        f"{PAPER} find that real-time prices for all New Zealand's customers raise welfare by "
        f"{scores[_WELFARE].beside('{}%')} and cut generators' profit by "
        f"{scores[_PROFIT].beside('{}%')}, and that market power makes the gain in welfare "
        f"{scores[_EXTRA_GAIN].beside('{}%')} larger. Ours rest on the inputs that they print. "
        f"Of the {len(differs)} results that only their text gives, {differs.sum()} differ."
    )
