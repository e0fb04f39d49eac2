"""The section on which of the papers' claims hold in the cases tried."""

import pandas as pd

from ...document import Section, Table
from ...formatting import listed

_VERDICTS = {
    "holds": "hold in every case tried",
    "conditional": "hold under a further condition",
    "slip": "hold once a slip in the formula is corrected",
    "fails": "fail in some cases",
}


def verdicts_section(claims: pd.DataFrame) -> Section:
    """Count the verdicts, and name the claims that fail."""
    table = Table(
        "claims",
        claims,
        "The papers' propositions, formulas and claims, checked numerically.",
        note="Conditional: it holds in every case that meets the condition in the note. Slip: it "
        "holds in every case once the formula is corrected. Failures count the claim as printed.",
        max_rows=len(claims),
        filters=("paper", "verdict"),
    )
    counts = claims["verdict"].value_counts()
    tally = listed(f"{counts[name]} {words}" for name, words in _VERDICTS.items() if name in counts)
    failures = [
        f"In {each['paper']}, {each['source'].lower()}, this fails in {each['failures']:,} of "
        f"{each['cases']:,} cases: \u201c{each['claim']}\u201d"
        for each in claims.loc[claims["verdict"] == "fails"].to_dict("records")
    ]
    finding = f"Of {len(claims)} propositions, formulas and claims in the theory papers, {tally}."
    return Section("The papers' claims", [table], [finding, *failures])
