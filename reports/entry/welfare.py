"""The section on who gains between two scenarios: the paper's Table 3."""

import math
from dataclasses import replace

from ...solve.entry.residuals import TOLERANCE
from ...solve.entry.scenarios import pair_name
from ...sweeps.entry.comparisons import Pair
from ...sweeps.entry.sweep import EntrySweep
from ..document import Item, Section, Table
from ..formatting import change, listed
from .analysis import Analysis, Row
from .money import DOLLARS, Money
from .share_figure import share_figure
from .side_by_side import MOST_SIDE_BY_SIDE, in_use, side_by_side
from .uncertainty import range_of_change, span_of

_MARKETS = {"icap": "a capacity market (ICAP)", "energy-only": "an energy-only market"}
_GROUPS = {
    "movers": "a person who switches",
    "always_rtp": "a person always on real-time prices",
    "never_rtp": "a person always on the flat rate",
}
_CUSTOMERS = ["all", "always_rtp", "movers", "never_rtp"]
_IF_ANY = ["incumbent_profit", "entrant_profit", "added_load_surplus", "carbon_revenue"]
_NET = ["net_gain", "net_gain_per_capita", "net_gain_share_of_cost"]


def welfare_section(found: Analysis) -> Section:
    """Return the net gain of each comparison that has a range, and who gets it."""
    table = welfare_table(found.sweep, found.money)
    if not found.pairs:
        return Section("Who gains", [replace(table, on_page=False)])
    items: list[Item] = [replace(table, folded=found.is_about_bills or None)]
    if len(found.by_share) > 1:
        items.append(share_figure(found.by_share, found.money))
    ranged = [(each.baseline, each.scenario) for each in found.ranged if each.column == "net_gain"]
    findings = [net_gain_finding(found, pair) for pair in ranged if pair not in found.leading_pairs]
    findings += [_who_gains(found, pair) for pair in found.pairs]
    return Section("Who gains", items, findings)


def welfare_table(sweep: EntrySweep, money: Money = DOLLARS) -> Table:
    """Return Table 3: who gains between two scenarios."""
    frame = sweep.welfare
    per_capita = [f"{group}_surplus_per_capita" for group in _CUSTOMERS]
    shown = [*per_capita, "consumer_surplus", *in_use(frame, _IF_ANY), *_NET]
    display = frame[["scenario", "baseline", *shown]]
    if 0 < len(frame) <= MOST_SIDE_BY_SIDE:
        headings = list(map(pair_name, frame["baseline"], frame["scenario"]))
        display = side_by_side("welfare", frame[shown], headings, money)
    return Table(
        "welfare",
        frame,
        "Yearly change in welfare from a baseline to a scenario.",
        note="Per-capita surplus is for each person in the group. The net gain is the sum of what "
        "customers, plants and any carbon revenue gain. It puts no value on spare capacity or on "
        "lower emissions.",
        display=display,
        max_rows=60,
    )


def net_gain_finding(found: Analysis, pair: Pair) -> str:
    """Say how welfare and entry change between two scenarios, and what welfare leaves out."""
    old = found.rows[pair[0]]
    new = found.rows[pair[1]]
    gain = found.gains[pair]["net_gain"]
    share = abs(found.gains[pair]["net_gain_share_of_cost"])
    if share < TOLERANCE:  # within the solver's error, it has no sign
        welfare = "does not change"
    else:
        span = range_of_change(found.money, span_of(found, "net_gain", pair[1], pair[0]), gain)
        of_costs = f", or {share:.2%} of costs," if share >= 0.00005 else ""
        welfare = change(gain, f"{found.money(abs(gain))} a year{span}{of_costs}")
    entry = round(new["entry_mw"] - old["entry_mw"])
    return (
        f"{_reform(old, new)}, welfare {welfare} and new capacity "
        f"{change(entry, f'{abs(entry):,} MW')}.{_left_out(old, new)}"
    )


def _reform(old: Row, new: Row) -> str:
    if old["design"] != new["design"]:
        return (
            f"If {_MARKETS[new['design']]} replaces {_MARKETS[old['design']]}, with "
            f"{100 * new['rtp_share']:.10g}% of customers on real-time prices"
        )
    if old["rtp_share"] != new["rtp_share"]:
        return (
            f"In {_MARKETS[new['design']]}, if the share of customers on real-time prices goes "
            f"from {100 * old['rtp_share']:.10g}% to {100 * new['rtp_share']:.10g}%"
        )
    return pair_name(old["scenario"], new["scenario"])


def _left_out(old: Row, new: Row) -> str:
    """Name the benefit that the model omits, where it is the very purpose of the change."""
    if old["carbon_price"] != new["carbon_price"]:
        return " This puts no value on emissions, so it cannot say which carbon price is better."
    on_a_curve = isinstance(old["capacity_curve"], str) or isinstance(new["capacity_curve"], str)
    if old["reserve_margin"] != new["reserve_margin"]:
        return " This puts no value on spare capacity, so a thinner margin looks like a saving."
    return " This puts no value on any change in spare capacity." if on_a_curve else ""


def _who_gains(found: Analysis, pair: Pair) -> str:
    money = found.money
    gains = found.gains[pair]
    parts = []
    for group, words in _GROUPS.items():
        amount = gains[f"{group}_surplus_per_capita"]
        if not math.isnan(amount):
            parts.append(f"{words} {'loses' if amount <= -0.005 else 'gains'} {money(abs(amount))}")
    text = f"{pair_name(*pair)}, in a year {listed(parts)}."
    profit = found.beyond_rounding(gains["incumbent_profit"])
    if profit:
        text += f" The profit of existing plants {change(profit, money(abs(profit)))} a year."
    return text
