"""The section on the results that the paper gives in its text, and in no table."""

import pandas as pd

from ...document import Section, Table
from ...formatting import capitalised, listed
from ..comparison import Scores, how_to_read, rows_of
from ..counts import SMALL_DIFFERENCE
from .analysis import Analysis
from .paper import MONEY_NOTE, PAPER

_TEXT = ("Section 4", "Appendix F")
_HIGHER_SHARE = "share 0.3 to 1"


def text_section(found: Analysis, card: pd.DataFrame, scores: Scores) -> Section:
    """Return the model's results in section 4 and appendix F."""
    results = results_in_text(card)
    findings = [
        _count_finding(results, scores),
        _higher_share_finding(results),
        _elasticity_finding(found, scores),
    ]
    return Section("The results in the text", [_table(results, scores)], findings)


def results_in_text(card: pd.DataFrame) -> pd.DataFrame:
    """Return the scorecard's rows for the model's results that are in no table."""
    return card.loc[card["exhibit"].isin(_TEXT) & (card["evidence"] == "model")]


def _count_finding(results: pd.DataFrame, scores: Scores) -> str:
    differing = results.loc[results["status"] == "differs"]
    gaps = (differing["computed"] / differing["published"] - 1).abs()
    externality = scores["Section 4", "1% switch", "externality ($ million)"]
    return (
        f"Of the {len(results)} results that only the text gives, {len(differing)} differ, "
        f"{(gaps > SMALL_DIFFERENCE).sum()} of them by more than {SMALL_DIFFERENCE:.0%}. "
        "For example, the paper says that other customers gain "
        f"{externality.beside('NZ${} million')} a year when 1% switch to real-time prices. "
        f"{MONEY_NOTE}"
    )


def _higher_share_finding(results: pd.DataFrame) -> str:
    smaller = results.loc[results["row"] == _HIGHER_SHARE, "computed"]
    return (
        "The paper says that if 30% of customers were on real-time prices already, the effects on "
        "consumer surplus, profit and system cost would be about one-third smaller. Ours are "
        f"{listed(f'{each:.0%}' for each in smaller)} smaller."
    )


def _elasticity_finding(found: Analysis, scores: Scores) -> str:
    ours = [
        score.computed
        for (_, row, column), score in scores.items()
        if row.startswith("state") and column == "elasticity"
    ]
    implied = found.implied_elasticities
    return (
        "The paper says that each state's elasticity lies between -0.4 and -0.2. At the mean price "
        f"they run from {min(ours):.2f} to {max(ours):.2f} with Table 2's demands, and from "
        f"{implied.min():.2f} to {implied.max():.2f} with the demands that the printed intercepts "
        "imply."
    )


def _table(results: pd.DataFrame, scores: Scores) -> Table:
    """Return the results under a line for each case."""
    lines = []
    shown = []
    for _, case in results.groupby(["exhibit", "row"], sort=False):
        exhibit = case["exhibit"].iloc[0]
        row = case["row"].iloc[0]
        lines.append([f"{exhibit}, {row}:", "", ""])
        for column in case["column"]:
            score = scores[exhibit, row, column]
            lines.append([column, score.paper, score.marked])
            shown.append(score)
    headings = {name: capitalised(name) for name in ("result", "paper", "ours")}
    return Table(
        "text",
        rows_of(results),
        f"The results in the text of {PAPER}.",
        labels=headings,
        display=pd.DataFrame(lines, columns=list(headings)),
        note=f"A share is that of customers on real-time prices. {MONEY_NOTE} {how_to_read(shown)}",
        max_rows=len(lines),
        folded=False,
    )
