"""The paper's headline results under each measure of demand, side by side."""

from collections.abc import Mapping

import pandas as pd

from ....sweeps.entry.sweep import EntrySweep
from ...document import Section, Table
from ..scorecard import printed
from . import numbers
from .paper import MONEY, MONEY_NOTE, NET_GAIN, TO_ENERGY_ONLY, UNDER_ENERGY_ONLY, UNDER_ICAP

_GAINS = {
    "icap_gain": UNDER_ICAP,
    "energy_only_gain": UNDER_ENERGY_ONLY,
    "design_gain": TO_ENERGY_ONLY,
}

_RESULTS = {  # each one's row and column in the paper, and the size of its unit
    "mean_mw": ("mean quantity (GW)", "ICAP 10%", 1e3),
    "max_mw": ("maximum quantity (GW)", "ICAP 10%", 1e3),
    "capacity_price": ("capacity price ($/kW-year)", "ICAP 10%", 1e3),
    **{name: (NET_GAIN, column, 1e6) for name, column in _GAINS.items()},
}
_LABELS = {
    "demand": "Measure of demand",
    "mean_mw": "Mean (GW)",
    "max_mw": "Peak (GW)",
    "capacity_price": "Capacity price ($/kW-year)",
    "icap_gain": "Gain, 10% to 20%, ICAP",
    "energy_only_gain": "Gain, 10% to 20%, energy only",
    "design_gain": "Gain, ICAP to energy only",
}


def measures_section(sweeps: Mapping[str, EntrySweep]) -> Section:
    """Return the paper's row, then one for the base case of each measure. The first is scored."""
    tables = ("Table 2", "Table 3")
    rows = {"the paper": {k[1:]: float(v) for k, v in printed("pjm").items() if k[0] in tables}}
    for name, sweep in sweeps.items():
        values = [*numbers.result_numbers(sweep), *numbers.welfare_numbers(sweep)]
        rows[name] = {(row, column): value for row, column, value in values}
    shown = pd.DataFrame(
        {"demand": name, **{key: cells[row, column] for key, (row, column, _) in _RESULTS.items()}}
        for name, cells in rows.items()
    )
    frame = shown.assign(**{key: unit * shown[key] for key, (*_, unit) in _RESULTS.items()})
    table = Table(
        "demand_measures",
        frame,
        "The headline results under each measure of demand that the data allow.",
        labels=_LABELS,
        formats={name: ",.0f" if name in _GAINS else ",.1f" for name in _RESULTS},
        display=shown,
        note="Quantities and the capacity price are under ICAP with 10% on real-time prices. Gains "
        f"are in $ million a year. The CSV file is in MW, $ and $/MW-year. {MONEY_NOTE}",
    )
    paper, *ours = frame["energy_only_gain"]
    finding = (
        f"The gain from real-time pricing under energy only runs from {MONEY(min(ours))} to "
        f"{MONEY(max(ours))} a year with the measure of demand (the paper: {MONEY(paper)}). Only "
        "the paper's own method is scored, since choosing the closest measure would be tuning. "
        f"{MONEY_NOTE}"
    )
    return Section("Measures of demand", [table], [finding])
