"""The sections on Tables 3, 5, 6 and 7: the outcomes as real-time pricing spreads."""

from dataclasses import replace

from ...cournot.capacity import capacity_figure
from ...cournot.prices import price_figure, price_finding
from ...document import Section, Table
from ...formatting import capitalised
from ..comparison import Scores, beside_printed
from .analysis import Analysis
from .numbers import ELASTICITIES, OUTCOMES, SHARES, printed_by_state
from .paper import CURRENCY, MONEY_NOTE, PAPER, numbered_figure

_CASES = {
    3: "five demand states",
    5: "three demand states",
    6: f"an elasticity of {ELASTICITIES['Table 6']}",
    7: f"an elasticity of {ELASTICITIES['Table 7']}",
}


def five_states_section(found: Analysis, scores: Scores) -> Section:
    """Return Table 3, and Figures 2 and 3."""
    path = found.paths[5]
    items = [
        _table(3, found, scores),
        numbered_figure(price_figure(path, printed_by_state(5, "price"), CURRENCY), 2),
        numbered_figure(capacity_figure(path), 3),
    ]
    return Section("Five demand states", items, [f"{price_finding(path, CURRENCY)} {MONEY_NOTE}"])


def appendix_section(found: Analysis, scores: Scores) -> Section:
    """Return Tables 5 to 7, and Figure 4."""
    prices = price_figure(found.paths[3], printed_by_state(3, "price"), CURRENCY)
    exhibits = [*(_table(n, found, scores) for n in (5, 6, 7)), numbered_figure(prices, 4)]
    cost = scores["Table 6", "share 1", "total cost change (%)"]
    finding = (
        f"The last rows of Table 6, with {_CASES[6]}, build negative capacity. With that ruled "
        f"out, real-time prices for all change system cost by {cost.ours}%, against the printed "
        f"{cost.paper}%."
    )
    items = [replace(exhibit, folded=True) for exhibit in exhibits]
    return Section("The appendix's variants", items, [finding])


def _table(number: int, found: Analysis, scores: Scores) -> Table:
    """Return the levels over their changes, since the paper's ten columns would not fit a page."""
    exhibit = f"Table {number}"
    levels = {}
    changes = {}
    for share in SHARES:
        row = f"share {share:g}"
        for name in OUTCOMES.values():
            heading = capitalised(name)
            levels[f"At {share:.0%} (billion)", heading] = scores[
                exhibit, row, f"{name} ($ billion)"
            ]
            if share != SHARES[0]:
                changes[f"To {share:.0%} (%)", heading] = scores[exhibit, row, f"{name} change (%)"]
    return beside_printed(
        Table(f"table_{number}", found.outcomes[number], ""),
        levels | changes,
        caption=f"Table {number} of {PAPER}: outcomes a year, with {_CASES[number]}.",
        note="First come the levels at each share of customers on real-time prices, then the "
        f"changes from a share of {SHARES[0]:.0%}. {MONEY_NOTE}",
    )
