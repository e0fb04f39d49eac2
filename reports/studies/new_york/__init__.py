"""Schwenen (2011), chapter 3: bidding in New York City's capacity auctions."""

from dataclasses import replace
from pathlib import Path

from ....clean.options import ReadOptions
from ...auction.prices import fit_warnings
from .. import MainResult, Replication
from ..comparison import Scores, scores_of
from ..scorecard import score
from .analysis import analyse
from .bids import bids_section
from .cells import cells_of
from .condition_nine import condition_nine_section
from .data import Auctions, find_auctions, simulated_auctions
from .paper import MONEY_NOTE, PAPER
from .regressions import regressions_section

_VIOLATIONS = "Table 2", "I and II", "violations (%)"
_SAVINGS = "Section 5.4", "savings with no withholding ($ million a year)", "value"
_MAIN_RESULTS = {
    "Low bids that the price-setter would undercut (%)": _VIOLATIONS,
    "Savings with no withholding (US$ million a year)": _SAVINGS,
}
_METHOD = (
    "Each number is computed as by peakload auction. The rows called Arithmetic use no data: they "
    f"check the chapter's printed numbers against each other. {MONEY_NOTE}"
)


def replicate(data: Path | None, reading: ReadOptions | None) -> Replication:
    """Compute the chapter on the monthly auctions in ``data``, or else on a simulated market."""
    auctions = find_auctions(data, reading) if data else simulated_auctions()
    found = analyse(auctions)
    card = score("new-york", cells_of(found))
    scores = scores_of(card)
    bids = bids_section(found, card, scores)
    regressions = regressions_section(found, scores)
    condition = condition_nine_section(found)
    of_auctions = [bids, regressions]
    if auctions.inputs == "simulated":
        of_auctions = [section.labelled_simulated() for section in of_auctions]
    return Replication(
        title="New York",
        card=card,
        main_results=[MainResult(PAPER, name, scores[key]) for name, key in _MAIN_RESULTS.items()],
        summary=f"{_main_claims(scores)} {_rests_on(auctions)}",
        findings=[*regressions.findings, *condition.findings],
        sections=[*of_auctions, condition],
        method=[_METHOD],
        # A simulated account would label the other studies as simulated too.
        accounts=[replace(account, simulated=False) for account in auctions.accounts],
        warnings=[
            *auctions.warnings,
            *fit_warnings(found.result),
            *found.fits.warnings,
            *found.result.warnings,
        ],
    )


def _main_claims(scores: Scores) -> str:
    return (
        f"{PAPER} finds that in New York City's capacity auctions of 2003 to 2008 only "
        f"{scores[_VIOLATIONS].beside('{}%')} of the low bids checked were high enough for the "
        "price-setter to undercut, and that withholding cost "
        f"{scores[_SAVINGS].beside('US${} million')} a year."
    )


def _rests_on(auctions: Auctions) -> str:
    if auctions.inputs == "observed":
        return f"Ours rest on the offers of that period: {auctions.note}"
    if auctions.inputs == "substitute":
        return f"Ours rest on other auctions, and need not equal the paper's: {auctions.note}"
    if auctions.accounts:
        return "Ours rest on simulated offers, so they do not test the paper."
    return "Ours rest on a market simulated to resemble the paper's, so any likeness is by design."
