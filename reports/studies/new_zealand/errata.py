"""Where Poletti and Wright (2018) contradict themselves, and what each number should then be.

Each prediction is worked from the paper's printed numbers by algebra alone, without the solver.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ...._core.arrays import HOURS_PER_YEAR, Floats
from ..scorecard import Key, printed
from .numbers import ELASTICITIES, SHARES

_TABLE_2 = (
    "Table 2's demands are not increasing, average 3,760 MW rather than 3,626, and do not give "
    "the printed intercepts, which imply 2,484, 2,888, 3,404, 3,959 and 4,591 MW."
)
_TABLE_4 = "Table 4's demand and price do not give this intercept."
_COST = "The printed cost is the competitive market's: 6/5 of this one."
_COMPETITIVE = (
    "For any inputs, competitive welfare is welfare plus a tenth of profit when there are five "
    "firms. Tables 3, 6 and 7 agree, and Table 5's competitive welfare is about 10% too high."
)
_NEGATIVE = (
    "The printed row builds negative capacity: at this elasticity the paper's assumption 1 fails. "
    "The computed one is the equilibrium with no capacity below zero."
)


class Erratum(NamedTuple):
    """How the paper contradicts itself, and the number that the correction predicts."""

    explanation: str
    predicted: float


def errata_by_cell() -> dict[Key, Erratum]:
    """Return the erratum of each cell that has one."""
    paper = {key: float(text) for key, text in printed("new-zealand").items()}
    return _calibration_errata(paper) | _table_5_errata(paper) | _table_6_errata(paper)


def infeasible_rows() -> set[tuple[str, str]]:
    """Return the exhibit and row wherever the paper's formulas build negative capacity."""
    return {key[:2] for key, each in errata_by_cell().items() if each.explanation == _NEGATIVE}


def _calibration_errata(paper: Mapping[Key, float]) -> dict[Key, Erratum]:
    """Apply the text's A_s = D_s + B (β p_s + (1 - β) p) to Tables 2 and 4."""
    share = paper["Section 4", "assumption", "real-time share"]
    found = {}
    for table, text, explanation in (
        ("Table 2", "Section 4", _TABLE_2),
        ("Table 4", "Appendix F", _TABLE_4),
    ):
        weights, prices, demands = (
            _column(paper, table, name) for name in ("weight", "price ($/MWh)", "demand (MW)")
        )
        mean_price = weights @ prices
        if table == "Table 2":
            mean_price = paper["Figure 1", "2005-2014", "mean price ($/MWh)"]
            found[text, table, "mean demand (MW)"] = Erratum(explanation, float(weights @ demands))
        slope = paper[text, "demand", "slope (MW per $/MWh)"]
        intercepts = demands + slope * (share * prices + (1 - share) * mean_price)
        for state, intercept in enumerate(intercepts, start=1):
            found[text, f"state {state}", "intercept (MW)"] = Erratum(explanation, intercept)
    return found


def _table_5_errata(paper: Mapping[Key, float]) -> dict[Key, Erratum]:
    """N firms supply N / (N + 1) of the competitive output, and lose society Π / 2N by it."""
    firms = paper["Section 4", "assumption", "firms"]
    found = {}
    for row in (f"share {share:g}" for share in SHARES):
        cost, profit, surplus, welfare = (
            paper["Table 5", row, f"{name} ($ billion)"]
            for name in ("total cost", "profit", "consumer surplus", "welfare")
        )
        competitive = welfare + profit / (2 * firms)
        found["Table 5", row, "total cost ($ billion)"] = Erratum(_COST, cost * firms / (firms + 1))
        found["Table 5", row, "competitive welfare ($ billion)"] = Erratum(
            _COMPETITIVE, competitive
        )
        if row == "share 0.2":
            for name, level in (("welfare", welfare), ("consumer surplus", surplus)):
                lost = Erratum(_COMPETITIVE, 100 * (1 - level / competitive))
                found["Appendix F", row, f"{name} lost to market power (%)"] = lost
    return found


def _table_6_errata(paper: Mapping[Key, float]) -> dict[Key, Erratum]:
    """Add to cost what it takes to level each two states whose demands are out of order.

    If competitive demand falls by δ from state s to s + 1, levelling the two moves
    δ f_s f_s+1 / (f_s + f_s+1) of mean output from the cheaper state to the dearer.
    """
    weights, observed, efficient = (
        _column(paper, "Table 2", name)
        for name in ("weight", "price ($/MWh)", "efficient price ($/MWh)")
    )
    firms, share, elasticity = (
        paper["Section 4", "assumption", name]
        for name in ("firms", "real-time share", "elasticity")
    )
    printed_slope = paper["Section 4", "demand", "slope (MW per $/MWh)"]
    slope = printed_slope * ELASTICITIES["Table 6"] / elasticity
    intercepts = _column(paper, "Section 4", "intercept (MW)")
    intercepts = intercepts + (slope - printed_slope) * share * observed
    base_cost = 1e9 * paper["Table 6", "share 0.2", "total cost ($ billion)"]
    found = {}
    for rtp_share in SHARES:
        falls = np.maximum(-np.diff(intercepts - rtp_share * slope * efficient), 0)
        moved = falls * weights[:-1] * weights[1:] / (weights[:-1] + weights[1:])
        extra_cost = HOURS_PER_YEAR * firms / (firms + 1) * float(moved @ np.diff(efficient))
        if extra_cost > 0:
            key = "Table 6", f"share {rtp_share:g}", "total cost change (%)"
            found[key] = Erratum(_NEGATIVE, paper[key] + 100 * extra_cost / base_cost)
    return found


def _column(paper: Mapping[Key, float], exhibit: str, column: str) -> Floats:
    return np.array([value for key, value in paper.items() if key[::2] == (exhibit, column)])
