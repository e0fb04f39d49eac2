"""What storage changes: the same scenario solved again with none."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from ...errors import SolverError
from ...estimate.entry.recalibration import existing_cost
from ...solve.entry.market import EntryMarket
from ...solve.technology import Technology, technology_columns
from .sweep import EntrySweep

_LEAST_MW = 0.5  # less than this rounds to nothing
_COMPARED = {
    "bill": "existing_cost",
    "energy": "existing_energy_cost",
    "capacity": "existing_capacity_cost",
    "capacity_price": "capacity_price",
    "share_of_requirement": "share_of_requirement",
}


def store_of(market: EntryMarket) -> Technology | None:
    """Return the market's storage technology, if it has one."""
    return next((each for each in market.technologies if each.storage_hours is not None), None)


def buildable_store(market: EntryMarket) -> Technology | None:
    """Return the market's storage technology, unless it has none or its limit is zero."""
    store = store_of(market)
    return None if store is None or store.max_mw == 0 else store


def storage_effects(sweep: EntrySweep, names: Sequence[str]) -> pd.DataFrame | None:
    """Return the storage in each named scenario, and the bills and prices with it and without.

    Where none is built the two are the same, and where the market needs it those without are
    blank. If none may be built, there is no table.
    """
    market = sweep.market(names[0])
    store = buildable_store(market)
    if store is None:
        return None
    columns = technology_columns("entry_{}_mw", [each.name for each in market.technologies])
    rows = sweep.scenarios.set_index("scenario").loc[list(names)]
    built_mw = rows[columns[market.technologies.index(store)]]
    with_storage = rows[list(_COMPARED.values())].set_axis(list(_COMPARED), axis="columns")
    without = with_storage.copy()
    for name in built_mw.index[built_mw >= _LEAST_MW]:
        without.loc[name] = _without_storage(sweep.market(name))

    table = built_mw.to_frame("storage_mw")
    for quantity in _COMPARED:
        table[f"{quantity}_without"] = without[quantity]
        table[f"{quantity}_with"] = with_storage[quantity]
    for quantity in ("energy", "capacity"):
        table[f"{quantity}_change"] = with_storage[quantity] - without[quantity]
    return table.reset_index()


def _without_storage(market: EntryMarket) -> pd.Series:
    technologies = [
        each if each.storage_hours is None else replace(each, max_mw=0.0)
        for each in market.technologies
    ]
    try:
        result = replace(market, technologies=technologies).solve()
    except SolverError:
        return pd.Series(dtype=float)
    return pd.Series(
        {
            "bill": existing_cost(result),
            "energy": result.totals["existing_energy_cost"],
            "capacity": result.totals["existing_capacity_cost"],
            "capacity_price": result.capacity_price,
            "share_of_requirement": result.accredited_mw / result.requirement_mw,
        }
    )
