"""The section on storage: how much is built, and what it does to customers' bills."""

import math

from ..document import Section, Table
from .analysis import Analysis, Row

_SHOWN = ["scenario", "storage_mw", "bill_without", "bill_with", "energy_change", "capacity_change"]


def storage_section(found: Analysis) -> Section | None:
    """Return the bills of the main scenarios, with storage and without."""
    if found.storage is None:
        return None
    table = Table(
        "storage",
        found.storage,
        "What existing customers pay in a year, with storage and with none allowed.",
        note="Storage foresees every price and takes it as given. It earns nothing from reserves "
        "or from congestion.",
        display=found.storage[_SHOWN],
    )
    findings = [
        f"Under {row['scenario']}, {_effect(found, row)}"
        for row in found.storage.to_dict("records")
        if row["scenario"] in (found.main, *found.firsts)
    ]
    return Section("Storage", [table], findings)


def storage_findings(found: Analysis) -> list[str]:
    """Return a sentence on storage in the main scenario, if any may be built."""
    if found.storage is None:
        return []
    where = "In the main case" if found.is_about_bills else "In that scenario"
    return [f"{where}, {_effect(found, found.storage.to_dict('records')[0])}"]


def _effect(found: Analysis, row: Row) -> str:
    if round(row["storage_mw"]) == 0:
        return "no storage is built: it would not repay its cost."
    built = f"the market builds {row['storage_mw']:,.0f} MW of storage"
    limits = [each.max_mw for each in found.first.market.technologies if each.storage_hours]
    if row["storage_mw"] in limits:
        built += ", the most allowed"
    if math.isnan(row["bill_without"]):
        return f"{built}, and no equilibrium was found without it."
    difference = found.beyond_rounding(row["bill_without"] - row["bill_with"])
    who = "existing customers" if found.rows[row["scenario"]]["added_load_mw"] else "customers"
    a_year = " a year" if difference else ""
    return f"{built}. Without it, {who} would pay {found.money.more_or_less(difference)}{a_year}."
