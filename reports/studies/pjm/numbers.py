"""The numbers of Allcott (2012), read off solved scenarios in the paper's rows and units."""

from collections.abc import Iterable, Iterator, Mapping
from typing import TypeAlias

import pandas as pd

from ....solve.entry.market import EntryEquilibrium
from ....solve.entry.scenarios import DESIGN_NAMES
from ....sweeps.entry.sweep import EntrySweep
from .paper import NET_GAIN, TO_ENERGY_ONLY, UNDER_ENERGY_ONLY, UNDER_ICAP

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
_CHANGES = {  # from one column of Table 2 to another
    UNDER_ICAP: ("ICAP 10%", "ICAP 20%"),
    UNDER_ENERGY_ONLY: ("energy only 10%", "energy only 20%"),
    TO_ENERGY_ONLY: ("ICAP 20%", "energy only 20%"),
}
_SHARE_MOVED = 0.1


def result_numbers(sweep: EntrySweep) -> Iterator[Number]:
    """Yield the cells of Table 2, or of one of its variants."""
    for row in sweep.scenarios.to_dict("records"):
        column = f"{DESIGN_NAMES[row['design']]} {row['rtp_share']:.0%}"
        yield from ((name, column, row[key] / unit) for name, (key, unit) in _RESULTS.items())


def welfare_numbers(sweep: EntrySweep) -> Iterator[Number]:
    """Yield the cells of Table 3, or of one of its variants."""
    rows = {row["scenario"]: row for row in sweep.scenarios.to_dict("records")}
    for pair in sweep.welfare.to_dict("records"):
        old = rows[pair["baseline"]]
        new = rows[pair["scenario"]]
        column = f"{DESIGN_NAMES[old['design']]}: {old['rtp_share']:.0%} to {new['rtp_share']:.0%}"
        if old["design"] != new["design"]:
            column = f"{old['rtp_share']:.0%}: ICAP to energy only"
        yield from ((name, column, pair[key] / unit) for name, (key, unit) in _WELFARE.items())
        # The paper's ratios are to the new scenario's costs, although it labels them "baseline".
        yield "net gain over costs", column, pair["net_gain"] / new["total_cost"]


def quantity_numbers(
    sweep: EntrySweep, equilibria: Mapping[str, EntryEquilibrium]
) -> Iterator[Number]:
    """Yield the numbers of section 6.1, from the base case."""
    prices = equilibria[_names(sweep, "icap")[0.1]].hours["price"]
    yield "price exceeded in 0.5% of hours ($/MWh)", "ICAP 10%", float(prices.quantile(0.995))
    peaks = _row(result_numbers(sweep), "maximum quantity (GW)")
    for change, (old, new) in _CHANGES.items():
        yield "fall in maximum quantity (GW)", change, peaks[old] - peaks[new]
        yield "fall in maximum quantity (%)", change, 100 * (1 - peaks[new] / peaks[old])


def derived_numbers(sweep: EntrySweep) -> Iterator[Number]:
    """Yield the numbers that section 6.2 derives from Tables 2 and 3."""
    table_2 = list(result_numbers(sweep))
    table_3 = list(welfare_numbers(sweep))
    entry = _row(table_2, "total entry (GW)")
    costs = _row(table_2, "total costs ($ billion)")
    for change, (old, new) in _CHANGES.items():
        yield "fall in entry (GW)", change, entry[old] - entry[new]
        yield "fall in total costs ($ billion)", change, costs[old] - costs[new]
    printed = [*_CHANGES[UNDER_ICAP], *_CHANGES[UNDER_ENERGY_ONLY]]
    yield "total costs ($ billion)", "lowest scenario", costs[printed].min()
    yield "total costs ($ billion)", "highest scenario", costs[printed].max()
    per_capita = _row(table_2, "total costs ($ per capita)")
    yield "total costs ($ per capita)", "mean of the scenarios", per_capita[printed].mean()
    adders = _row(table_2, "capacity adder ($/MWh)")
    yield "constant adder (cents/kWh)", "ICAP 20%", adders["ICAP 20%"] / 10

    per_person = _row(table_3, "net gain ($ per capita)")[UNDER_ICAP]
    yield "net gain for each person moved ($)", UNDER_ICAP, per_person / _SHARE_MOVED
    gains = _row(table_3, NET_GAIN)
    of_energy_only = gains[UNDER_ICAP] / gains[UNDER_ENERGY_ONLY]
    yield "net gain over that under energy only", UNDER_ICAP, of_energy_only
    of_real_time = gains[TO_ENERGY_ONLY] / gains["ICAP: 0% to 20%"]
    yield "net gain over that from 0% to 20% under ICAP", TO_ENERGY_ONLY, of_real_time


def summer_numbers(sweep: EntrySweep) -> Iterator[Number]:
    """Yield the number that section 6.2 derives from Table A9."""
    adders = _row(result_numbers(sweep), "summer peak adder ($/MWh)")
    yield "summer peak adder (cents/kWh)", "ICAP 10%", adders["ICAP 10%"] / 10


def share_numbers(sweep: EntrySweep, series: pd.DataFrame) -> Iterator[Number]:
    """Yield the numbers of section 6.3, from a sweep over shares and its ``by_share``."""
    names = _names(sweep, "energy-only")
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


def _row(numbers: Iterable[Number], name: str) -> pd.Series:
    """Return one row of a table, by column."""
    return pd.Series({column: value for row, column, value in numbers if row == name})


def _names(sweep: EntrySweep, design: str) -> pd.Series:
    """Return the names of a design's scenarios, by real-time share."""
    scenarios = sweep.scenarios
    return scenarios.loc[scenarios["design"] == design].set_index("rtp_share")["scenario"]
