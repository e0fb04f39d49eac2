"""The numbers of Allcott (2012), read off solved scenarios in the paper's rows and units."""

from collections.abc import Iterator
from typing import TypeAlias

import pandas as pd

from ....solve.entry.scenarios import DESIGN_NAMES
from ....sweeps.entry.comparisons import by_share
from ....sweeps.entry.sweep import EntrySweep

Number: TypeAlias = tuple[str, str, float]  # row, column, value

FIGURE_8_SHARES = (0.0, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.7, 1.0)

_RESULTS = {
    "mean quantity (GW)": ("mean_mw", 1e3),
    "maximum quantity (GW)": ("max_mw", 1e3),
    "mean energy price ($/MWh)": ("mean_price", 1),
    "maximum energy price ($/MWh)": ("max_price", 1),
    "flat rate ($/MWh)": ("flat_rate", 1),
    "capacity adder ($/MWh)": ("capacity_adder", 1),
    "summer peak adder ($/MWh)": ("rtp_adder", 1),
    "flat retail price ($/MWh)": ("flat_retail_price", 1),
    "capacity price ($/kW-year)": ("capacity_price", 1e3),
    "peaker entry (GW)": ("entry_peaker_mw", 1e3),
    "combined cycle entry (GW)": ("entry_combined_cycle_mw", 1e3),
    "baseload entry (GW)": ("entry_baseload_mw", 1e3),
    "total entry (GW)": ("entry_mw", 1e3),
    "energy market costs ($ billion)": ("energy_cost", 1e9),
    "capacity payments ($ billion)": ("capacity_payments", 1e9),
    "total costs ($ billion)": ("total_cost", 1e9),
    "total costs ($ per capita)": ("total_cost_per_capita", 1),
    "scarcity rents ($ billion)": ("scarcity_rents", 1e9),
    "incumbents' profit ($ billion)": ("incumbent_profit", 1e9),
}
_WELFARE = {
    "average consumer ($ per capita)": ("all_surplus_per_capita", 1),
    "always real-time ($ per capita)": ("always_rtp_surplus_per_capita", 1),
    "movers ($ per capita)": ("movers_surplus_per_capita", 1),
    "never real-time ($ per capita)": ("never_rtp_surplus_per_capita", 1),
    "consumer surplus ($ million)": ("consumer_surplus", 1e6),
    "incumbents' profit ($ million)": ("incumbent_profit", 1e6),
    "net gain ($ million)": ("net_gain", 1e6),
    "net gain ($ per capita)": ("net_gain_per_capita", 1),
}
_MODERATE_PRICE = 10_000


def result_numbers(sweep: EntrySweep) -> Iterator[Number]:
    """Yield the cells of Table 2, or of one of its variants."""
    for row in sweep.scenarios.to_dict("records"):
        column = f"{DESIGN_NAMES[row['design']]} {row['rtp_share']:.0%}"
        yield from ((name, column, row[key] / unit) for name, (key, unit) in _RESULTS.items())


def welfare_numbers(sweep: EntrySweep) -> Iterator[Number]:
    """Yield the cells of Table 3, or of one of its variants."""
    rows = {row["scenario"]: row for row in sweep.scenarios.to_dict("records")}
    for pair in sweep.welfare.to_dict("records"):
        old, new = rows[pair["baseline"]], rows[pair["scenario"]]
        column = f"{DESIGN_NAMES[old['design']]}: {old['rtp_share']:.0%} to {new['rtp_share']:.0%}"
        if old["design"] != new["design"]:
            column = f"{old['rtp_share']:.0%}: ICAP to energy only"
        yield from ((name, column, pair[key] / unit) for name, (key, unit) in _WELFARE.items())
        # The paper's ratios are to the new scenario's costs, although it labels them "baseline".
        yield "net gain over costs", column, pair["net_gain"] / new["total_cost"]


def share_numbers(sweep: EntrySweep) -> Iterator[Number]:
    """Yield the numbers of section 6.3, from a sweep over shares."""
    series, names = by_share(sweep), _energy_only_names(sweep)
    highest = sweep.market(names[0.2]).solve().hours["price"].nlargest(3)
    for rank, price in zip(("highest", "second highest", "third highest"), highest, strict=True):
        yield f"{rank} price ($/MWh)", "energy only 20%", price
    for share in (0.05, 0.5):
        yield "highest price ($/MWh)", f"energy only {share:.0%}", series["max_price"][share]
    excess = sweep.sensitivity.set_index("scenario").to_dict("index")[names[0.05]]
    for name, fall in {
        "the peak price with 50 MW more (share)": (
            1 - excess["max_price_with_excess"] / excess["max_price"]
        ),
        "profit with 50 MW more ($/MW-year)": -excess["profit_change"],
        "profit with 50 MW more (share of fixed cost)": -excess["share_of_fixed_cost"],
    }.items():
        yield f"fall in {name}", "energy only 5%", fall
    moderate = series.index[series["max_price"] < _MODERATE_PRICE]
    yield f"share at which prices stay below ${_MODERATE_PRICE}/MWh", "energy only", moderate.min()
    best = series["design_gain"].nlargest(1).index[0]
    yield "share at which the gain is greatest", "ICAP to energy only", float(best)
    yield from welfare_numbers(sweep)


def _energy_only_names(sweep: EntrySweep) -> pd.Series:
    return sweep.scenarios.query("design == 'energy-only'").set_index("rtp_share")["scenario"]
