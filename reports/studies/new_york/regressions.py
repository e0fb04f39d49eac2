"""The section on the regressions of Table 3 and appendix B, whose signs test nothing."""

from ...auction.regressions import HEADINGS, SIGNS_BY_CHANCE
from ...document import Section, Table
from ...regression_notes import omission_notes
from ...side_by_side import term_words
from ..comparison import Scores, beside_printed
from .analysis import Analysis
from .paper import PAPER

_TERMS = {
    "ln_profit": "Log of price-setter's profit",
    "ln_capacity": "Log of its capacity",
    "ln_residual_demand": "Log of residual demand",
    "ln_reservation_price": "Log of reservation price",
    "winter": "Winter",
    "const": "Constant",
}
_THE_TEST = "the model bound-response of 'peakload auction', which holds the clearing price fixed"


def regressions_section(found: Analysis, scores: Scores) -> Section:
    """Return the estimates beside the printed ones, and the test that they are not."""
    labels = {}
    for term, words in _TERMS.items():
        labels[term] = f"{words} (estimate)"
        labels[f"{term} t"] = f"{words} (t statistic)"
    labels["N"] = "Observations"
    by_model = {key[1:]: score for key, score in scores.items() if key[2] in HEADINGS}
    grid = {
        (label, heading): by_model[row, model]
        for row, label in labels.items()
        for model, heading in HEADINGS.items()
        if (row, model) in by_model
    }
    fits = found.fits
    omitted = omission_notes(fits, fits.models.set_index("model"), term_words(fits))
    table = beside_printed(
        Table("regressions", fits.coefficients, ""),
        grid,
        caption=f"Table 3 and appendix B of {PAPER}: regressions of ln(bid + 2).",
        note=" ".join([SIGNS_BY_CHANCE, *omitted]),
    )
    return Section("Regressions", [table], [_finding(found)])


def _finding(found: Analysis) -> str:
    signs = (
        "The signs of the paper's regressions do not confirm its model, since random low bids give "
        f"them too. The test is {_THE_TEST}."
    )
    if found.auctions.inputs == "simulated":
        return f"{signs} It needs real offers."
    if found.follow is None:
        return f"{signs} These auctions do not allow it."
    if found.follow:
        return f"{signs} By that test, low bids in these auctions follow their bound."
    return f"{signs} It finds no clear evidence that low bids in these auctions follow their bound."
