"""Choosing scenarios from a sweep, and setting them side by side."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...solve.entry.market import EntryEquilibrium
from .sweep import EntrySweep

Pair = tuple[str, str]

_PAPERS_SHARES = [0.1, 0.2]
_REMEDIES = ("added_load_off_hours", "rtp_share", "capacity_curve", "design")
_BEFORE_AND_AFTER = {
    "bill": "existing_cost",
    "energy": "existing_energy_cost",
    "capacity": "existing_capacity_cost",
    "flat_retail_price": "flat_retail_price",
    "capacity_price": "capacity_price",
}


class Case(NamedTuple):
    """A scenario, and the one parameter in which it differs from the main one."""

    scenario: str
    parameter: str


def first_of_each_design(sweep: EntrySweep) -> list[str]:
    """Return the name of the first scenario that was solved under each design."""
    return sweep.scenarios.drop_duplicates("design")["scenario"].tolist()


def main_pairs(sweep: EntrySweep) -> list[Pair]:
    """Return the comparisons of welfare that lead a report."""
    return sweep._grid.main_pairs(set(sweep.scenarios["scenario"]))


def designs_at_highest_share(sweep: EntrySweep) -> list[Pair]:
    """Return the comparison of the designs that the paper's Table 3 makes, if there is one."""
    shares = sweep.scenarios.set_index("scenario")["rtp_share"]
    lines = _lines(sweep, "design")
    if not lines:
        return []
    line = max(lines, key=lambda line: shares[line[0]])
    return [(line[0], line[-1])]


def drawn_equilibria(sweep: EntrySweep) -> dict[str, EntryEquilibrium]:
    """Solve again, for their hours, the first scenario of each design at one or two shares."""
    rows = _first_of_each_share(sweep)
    shares = sorted(set(rows["rtp_share"]))
    drawn = _PAPERS_SHARES if set(_PAPERS_SHARES) <= set(shares) else [shares[0], shares[-1]]
    names = rows.loc[rows["rtp_share"].isin(drawn), "scenario"]
    return {name: sweep.market(name).solve() for name in names}


def by_share(sweep: EntrySweep) -> pd.DataFrame:
    """Return the series of the paper's Figure 8, by share. One that the sweep lacks is empty."""
    rows = _first_of_each_share(sweep).set_index("rtp_share").sort_index()
    icap = rows.loc[rows["design"] == "icap"]
    energy_only = rows.loc[rows["design"] == "energy-only"]
    gains = sweep.welfare.set_index(["baseline", "scenario"])["net_gain"].to_dict()

    def gain(old: str, new: str) -> float:
        return 0.0 if old == new else gains.get((old, new), -gains.get((new, old), np.nan))

    def gains_from_lowest_share(names: pd.Series) -> pd.Series:
        return pd.Series([gain(names.iloc[0], name) for name in names], names.index, dtype=float)

    both = icap.index.intersection(energy_only.index)
    switches = [gain(icap["scenario"][share], energy_only["scenario"][share]) for share in both]
    series = {
        "max_price": energy_only["max_price"],
        "entry_change_mw": energy_only["entry_mw"] - icap["entry_mw"],
        "design_gain": pd.Series(switches, both, dtype=float),
        "icap_gain": gains_from_lowest_share(icap["scenario"]),
        "energy_only_gain": gains_from_lowest_share(energy_only["scenario"]),
    }
    return pd.DataFrame(series).sort_index().rename_axis("rtp_share")


def added_load_pairs(sweep: EntrySweep) -> list[Pair]:
    """Pair each scenario that has added load with the same one without. The main pair is first.

    It has the most added load, and every other parameter at its first value.
    """
    added_mw = sweep.scenarios.set_index("scenario")["added_load_mw"]
    return [
        (baseline, name)
        for baseline, *others in _lines(sweep, "added_load")
        if added_mw[baseline] == 0
        for name in reversed(others)
    ]


def added_load_costs(sweep: EntrySweep, pairs: list[Pair], population: float) -> pd.DataFrame:
    """Return what existing customers pay before and after the load is added, for each pair."""
    rows = sweep.scenarios.set_index("scenario")
    before = rows.loc[[old for old, _ in pairs]].reset_index()
    after = rows.loc[[new for _, new in pairs]].reset_index()
    table = after[["scenario", "added_load_mw", "added_load_off_hours"]]
    table.insert(0, "baseline", before["scenario"])
    for name, column in _BEFORE_AND_AFTER.items():
        table[f"{name}_before"] = before[column]
        table[f"{name}_after"] = after[column]
        table[f"{name}_change"] = after[column] - before[column]
    table["bill_change_per_capita"] = table["bill_change"] / population
    table["added_load_cost"] = after["added_load_cost"]
    table["incumbent_profit_change"] = after["incumbent_profit"] - before["incumbent_profit"]
    return table


def alternatives_to(sweep: EntrySweep, scenario: str) -> list[Case]:
    """Return the scenario with, in turn, its load's hours off, share, curve and design changed.

    Each goes to the last value that was solved.
    """
    changed = {parameter: at_last_value(sweep, scenario, parameter) for parameter in _REMEDIES}
    return [Case(name, parameter) for parameter, name in changed.items() if name is not None]


def at_last_value(sweep: EntrySweep, scenario: str, parameter: str) -> str | None:
    """Return the scenario that differs from this one only in a parameter's last value, if any."""
    return next((line[-1] for line in _lines(sweep, parameter) if line[0] == scenario), None)


def _first_of_each_share(sweep: EntrySweep) -> pd.DataFrame:
    return sweep.scenarios.drop_duplicates(["design", "rtp_share"])


def _lines(sweep: EntrySweep, parameter: str) -> list[list[str]]:
    return sweep._grid.lines(parameter, set(sweep.scenarios["scenario"]))
