"""The section on the demand states in the data: Figure 1, and Tables 2 and 4."""

from dataclasses import replace

from ...cournot.calibration import duration_figure, rankings_table, states_finding, states_table
from ...document import Section, Table
from ..comparison import Scores, beside_printed, grid_of
from .data import Observed
from .numbers import STATE_TABLES
from .paper import CURRENCY, MONEY_NOTE, PAPER, numbered_figure


def states_section(observed: Observed, scores: Scores) -> Section:
    """Return the states in the data, beside the paper's."""
    fit = observed.fits[5]
    left_out = (
        f" Left out: {observed.unused_prices:,} prices of other years or with no demand or CPI."
    )
    items = [
        observed.note + (left_out if observed.unused_prices else ""),
        numbered_figure(duration_figure(fit.periods, CURRENCY), 1),
        *(_table(count, observed, scores) for count in STATE_TABLES),
        rankings_table(fit.rankings, CURRENCY),
    ]
    finding = states_finding(fit.states, "demand", CURRENCY)
    return Section("The data", items, [f"{finding} {MONEY_NOTE}"])


def _table(count: int, observed: Observed, scores: Scores) -> Table:
    exhibit = STATE_TABLES[count]
    table = states_table(observed.fits[count].states)
    return beside_printed(
        replace(table, name=exhibit.lower().replace(" ", "_")),
        {(column, state): score for (state, column), score in grid_of(scores, exhibit).items()},
        caption=f"{exhibit} of {PAPER}: {count} demand states.",
        note=f"{observed.note} {MONEY_NOTE}",
    )
