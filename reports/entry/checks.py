"""The section on what the peak price rests on, and how closely each condition holds."""

import pandas as pd

from ...solve.entry.residuals import TOLERANCE
from ..document import Section, Table
from ..formatting import count
from .analysis import Analysis


def checks_section(found: Analysis) -> Section:
    """Return the effect of excess capacity, the residuals, and the scenarios that failed."""
    sweep = found.sweep
    tables = [
        Table(
            "sensitivity",
            sweep.sensitivity,
            "The effect of a little more capacity than in equilibrium, at unchanged retail prices.",
            folded=True,
        ),
        Table(
            "residuals",
            sweep.residuals,
            "How closely each equilibrium condition holds.",
            note=f"Errors are shares of their scale, and at most {TOLERANCE:.0e}. A technology "
            "that would make a loss does not enter, and one at its limit may make a profit.",
            folded=True,
        ),
    ]
    if sweep.failures:
        failures = pd.DataFrame(sweep.failures.items(), columns=["scenario", "reason"])
        tables.append(Table("failures", failures, "Scenarios with no result."))
    tried = count(len(sweep.scenarios) + len(sweep.failures), "scenario")
    solved = (
        f"The solver found an equilibrium in {len(sweep.scenarios):,} of {tried}. It accepts one "
        "only if each of the model's conditions holds to one part in a million."
    )
    return Section("Sensitivity and checks", tables, [*_excess(found), solved])


def _excess(found: Analysis) -> list[str]:
    """Describe the scenario whose profit depends most on its last MW, if any visibly does."""
    money = found.money
    row = found.sweep.sensitivity.sort_values("share_of_fixed_cost").to_dict("records")[0]
    before = money(row["max_price"])
    after = money(row["max_price_with_excess"])
    if not row["share_of_fixed_cost"] < -0.01 or before == after:
        return []
    return [
        f"Under {row['scenario']}, {row['excess_mw']:,.10g} MW too much capacity would cut the "
        f"peak price from {before} to {after}/MWh, and an entrant's profit by "
        f"{-row['share_of_fixed_cost']:.0%} of its fixed cost."
    ]
