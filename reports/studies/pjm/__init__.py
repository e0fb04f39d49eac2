"""Allcott (2012): real-time pricing and market design in PJM."""

from pathlib import Path

from ....clean.options import ReadOptions
from ...entry.method import MODEL
from .. import MainResult, Replication
from ..comparison import RESTS_ON, Scores, scores_of
from ..scorecard import score
from .analysis import Analysis, analyse
from .cases import appendix_section, base_section
from .cells import all_cells
from .data import real_basis
from .measures import measures_section
from .paper import MONEY_NOTE, NET_GAIN, PAPER, TO_ENERGY_ONLY, UNDER_ENERGY_ONLY, UNDER_ICAP
from .peak_prices import peak_prices_section

_GAINS = {
    "Real-time share 10% to 20%: gain (US$ million a year)": UNDER_ICAP,
    "The same gain with no capacity market": UNDER_ENERGY_ONLY,
    "Gain from ending the capacity market, at 20%": TO_ENERGY_ONLY,
}
_MAIN_RESULTS = {
    **{name: ("Table 3", NET_GAIN, change) for name, change in _GAINS.items()},
    "Mean price, no incumbents (US$/MWh)": (
        "Table A7",
        "mean energy price ($/MWh)",
        "ICAP 10%",
    ),
}


def replicate(data: Path | None, reading: ReadOptions | None) -> Replication:
    """Solve the paper's scenarios on PJM's data if there is any, and else on a simulation."""
    real, about_files = real_basis(data, reading) if data else (None, [])
    found = analyse(real)
    card = score("pjm", all_cells(found))
    scores = scores_of(card)
    sections = [base_section(found, scores)]
    if found.other_measures:
        scored = {f"{found.base.basis.measure} (scored)": found.base.sweep}
        sections.append(measures_section({**scored, **found.other_measures}))
    sections.append(peak_prices_section(found, scores))
    return Replication(
        title="PJM",
        card=card,
        main_results=[MainResult(PAPER, name, scores[key]) for name, key in _MAIN_RESULTS.items()],
        summary=f"{_main_claims(scores)} {_rests_on(found)}",
        findings=[finding for section in sections for finding in section.findings],
        sections=[*sections, appendix_section(found, scores)],
        method=[f"{MODEL} {MONEY_NOTE}", *found.used.calibration.notes],
        accounts=found.used.accounts,
        warnings=[*about_files, *found.used.calibration.warnings],
    )


def _main_claims(scores: Scores) -> str:
    icap = scores["Table 3", NET_GAIN, UNDER_ICAP].beside("US${} million")
    design = scores["Table 3", NET_GAIN, TO_ENERGY_ONLY].beside("US${} million")
    return (
        f"{PAPER} finds that moving from 10% to 20% of PJM's customers on real-time prices gains "
        f"{icap} a year at 2011's costs, and that then ending the capacity market gains {design}."
    )


def _rests_on(found: Analysis) -> str:
    main = found.base.basis
    if found.used.inputs == "simulated":
        return "Ours rest on a simulated market, so they do not test the paper."
    if main.inputs == "simulated":
        return (
            "Ours rest on a simulated market, so they do not test the paper. Only Tables A7 and A8 "
            "rest on real load."
        )
    return f"Ours rest on {RESTS_ON[main.inputs]}. {main.note}"
