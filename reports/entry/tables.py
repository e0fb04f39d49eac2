"""The tables of an entry report, laid out as the paper's Tables 2 and 3."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import pandas as pd

from ...solve.entry.residuals import TOLERANCE
from ...solve.entry.scenarios import pair_name
from ...solve.technology import technology_columns
from ...sweeps.entry.sweep import EntrySweep
from ..document import Table

_SIDE_BY_SIDE = 6  # more scenarios than this are listed one to a row


class Line(NamedTuple):
    """How a column is printed. An optional one is left out where it is zero throughout."""

    heading: str
    unit: float = 1.0
    spec: str = ",.1f"
    optional: bool = False


_PRICES = {
    "mean_mw": Line("Mean quantity (GW)", 1e3),
    "max_mw": Line("Maximum quantity (GW)", 1e3),
    "mean_price": Line("Mean energy price ($/MWh)"),
    "max_price": Line("Maximum energy price ($/MWh)"),
    "flat_rate": Line("Flat rate ($/MWh)"),
    "capacity_adder": Line("Capacity adder ($/MWh)"),
    "flat_retail_price": Line("Flat rate with adder ($/MWh)"),
    "rtp_adder": Line("Real-time customers' adder ($/MWh)"),
    "capacity_price": Line("Capacity price ($/kW-year)", 1e3),
}
_TOTALS = {
    "entry_mw": Line("Total entry (GW)", 1e3),
    "energy_cost": Line("Energy market costs ($ billion)", 1e9),
    "capacity_payments": Line("Capacity payments ($ billion)", 1e9),
    "total_cost": Line("Total costs ($ billion)", 1e9),
    "total_cost_per_capita": Line("Total costs ($ per capita)", spec=",.0f"),
    "scarcity_rents": Line("Scarcity rents ($ billion)", 1e9),
    "incumbent_profit": Line("Incumbents' profit ($ billion)", 1e9, optional=True),
    "carbon_revenue": Line("Carbon revenue ($ billion)", 1e9, optional=True),
    "unserved_mwh": Line("Unserved energy (MWh)", spec=",.0f", optional=True),
    "shortage_hours": Line("Hours of shortage", optional=True),
}
_WELFARE = {
    "all_surplus_per_capita": Line("Average consumer ($ per capita)"),
    "always_rtp_surplus_per_capita": Line("Always real-time ($ per capita)"),
    "movers_surplus_per_capita": Line("Movers ($ per capita)"),
    "never_rtp_surplus_per_capita": Line("Never real-time ($ per capita)"),
    "consumer_surplus": Line("Consumer surplus ($ million)", 1e6),
    "incumbent_profit": Line("Incumbents' profit ($ million)", 1e6, optional=True),
    "carbon_revenue": Line("Carbon revenue ($ million)", 1e6, optional=True),
    "net_gain": Line("Net gain ($ million)", 1e6),
    "net_gain_per_capita": Line("Net gain ($ per capita)"),
    "net_gain_share_of_cost": Line("Net gain over baseline costs", spec=".2%"),
}
_SMALLER = {"(GW)": "(MW)", "($ billion)": "($ million)"}


def scenarios_table(sweep: EntrySweep) -> Table:
    """Return Table 2: quantities, prices, entry and costs."""
    frame = sweep.scenarios
    names = _technologies(sweep, "entry_{}_mw")
    entry = {column: Line(f"Entry: {name} (GW)", 1e3) for column, name in names.items()}
    lines = {**_PRICES, **entry, **_TOTALS}
    if not (frame["pass_through"] == "summer-peak").any():
        del lines["rtp_adder"]
    if frame["max_mw"].max() < 20_000:
        lines = {column: _for_small_market(line) for column, line in lines.items()}
    return Table(
        "scenarios",
        frame,
        "The equilibrium of each scenario.",
        note="Costs, profits and shortages are for a year. The CSV file is in MW, $ and $/MW-year.",
        display=_printed(frame, lines, {"scenario": "Scenario"}),
        max_rows=60,
    )


def welfare_table(sweep: EntrySweep) -> Table:
    """Return Table 3: who gains between two scenarios."""
    return Table(
        "welfare",
        sweep.welfare,
        "Yearly change in welfare from a baseline to a scenario.",
        note="Per-capita surplus is for each person in the group. Entrants and retailers break "
        "even, so the net gain is what consumers, incumbents and any carbon revenue gain.",
        display=_printed(sweep.welfare, _WELFARE, {"scenario": "Scenario", "baseline": "Baseline"}),
        max_rows=60,
    )


def sensitivity_table(sweep: EntrySweep) -> Table:
    """Return what a small excess of capacity does to the peak price and to profit."""
    return Table(
        "sensitivity",
        sweep.sensitivity,
        "The effect of a little more capacity than in equilibrium, at unchanged retail prices.",
        labels={
            "max_price": "Peak price ($/MWh)",
            "max_price_with_excess": "With the excess ($/MWh)",
            "profit_change": "Change in profit ($/MW-year)",
        },
        formats={"share_of_fixed_cost": ".1%", "profit_change": ",.0f"},
        folded=True,
    )


def residuals_table(sweep: EntrySweep) -> Table:
    """Return the evidence that each scenario is an equilibrium."""
    columns, names = sweep.residuals.columns[1:], _technologies(sweep, "profit_{}")
    return Table(
        "residuals",
        sweep.residuals,
        "How closely each equilibrium condition holds.",
        labels={column: f"Profit of {name} ($/MW-year)" for column, name in names.items()},
        formats={column: ",.2f" if column in names else ".0e" for column in columns},
        note=f"The first four are shares of their scale, and at most {TOLERANCE:.0e}. "
        "A technology that would make a loss does not enter.",
        folded=True,
    )


def failures_table(failures: Mapping[str, str]) -> Table:
    """Return the scenarios that have no result, and why."""
    frame = pd.DataFrame({"scenario": list(failures), "reason": list(failures.values())})
    return Table("failures", frame, "Scenarios with no result.")


def _technologies(sweep: EntrySweep, pattern: str) -> dict[str, str]:
    """Return each technology's name in words, by its column."""
    names = [each.name for each in sweep.market(sweep.scenarios["scenario"].iloc[0]).technologies]
    words = (name.replace("_", " ") for name in names)
    return dict(zip(technology_columns(pattern, names), words, strict=True))


def _for_small_market(line: Line) -> Line:
    for large, small in _SMALLER.items():
        if line.heading.endswith(large):
            return line._replace(heading=line.heading.replace(large, small), unit=line.unit / 1e3)
    return line


def _printed(
    frame: pd.DataFrame, lines: Mapping[str, Line], keys: Mapping[str, str]
) -> pd.DataFrame:
    """Format the lines, with one column for each row of the frame if there are few."""
    shown = {heading: frame[column].tolist() for column, heading in keys.items()}
    for column, line in lines.items():
        if not line.optional or frame[column].any():
            shown[line.heading] = _texts((frame[column] / line.unit).tolist(), line.spec)
    if not 0 < len(frame) <= _SIDE_BY_SIDE:
        return pd.DataFrame(shown)
    headings = shown.pop("Scenario")
    if "Baseline" in shown:
        headings = list(map(pair_name, shown.pop("Baseline"), headings))
    return pd.DataFrame([[name, *texts] for name, texts in shown.items()], columns=[" ", *headings])


def _texts(values: Sequence[float], spec: str) -> list[str]:
    return ["" if pd.isna(value) else format(value, "z" + spec) for value in values]
