"""What an entry report found, in sentences."""

import math
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from ...estimate.entry.recalibration import measure_name
from ...estimate.entry.supply_fit import SupplyFit
from ...solve.entry.residuals import TOLERANCE
from ...solve.entry.scenarios import pair_name
from ...sweeps.entry.sweep import EntrySweep
from ...sweeps.ranges import TOGETHER, Ranges
from ..formatting import change, count, listed, money

Row: TypeAlias = dict[Any, Any]

_MARKETS = {"icap": "a capacity market (ICAP)", "energy-only": "an energy-only market"}
_GROUPS = {
    "movers": "a person who switches",
    "always_rtp": "a person always on real-time prices",
    "never_rtp": "a person always on the flat rate",
}
_FAR_BEYOND_DATA = 5_000  # per MWh


def headlines(sweep: EntrySweep, pairs: Sequence[tuple[str, str]], ranges: Ranges) -> list[str]:
    """Return the main comparisons and the first scenario with their ranges, then a caution."""
    rows, welfare = _rows(sweep), _welfare(sweep)
    lines = [_comparison(welfare[old, new], rows[old], rows[new], ranges) for old, new in pairs]
    firsts = sweep.scenarios.drop_duplicates("design")["scenario"]
    lines += [_entry(rows[name], ranges) for name in firsts[: 1 if pairs else None]]
    return [*lines, _caution(sweep, ranges)]


def about_welfare(sweep: EntrySweep, pairs: Sequence[tuple[str, str]]) -> list[str]:
    """Return who gains in each main comparison, and the largest gain if there are many."""
    if not pairs:
        return ["No two scenarios have the same demand, so there is nothing to compare."]
    welfare = _welfare(sweep)
    lines = [_who_gains(welfare[pair]) for pair in pairs]
    if len(welfare) > len(pairs) + 1:
        best = max(welfare.values(), key=lambda pair: pair["net_gain"])
        words = pair_name(best["baseline"], best["scenario"]).removeprefix("From")
        lines.append(
            f"Of {count(len(welfare), 'comparison')}, the best is from{words}, with a net gain of "
            f"{money(best['net_gain'])} a year."
        )
    return lines


def about_equilibria(sweep: EntrySweep) -> list[str]:
    """Return the prices and shortages in the first scenario of each design."""
    return [_prices(row) for row in sweep.scenarios.drop_duplicates("design").to_dict("records")]


def about_quantities(sweep: EntrySweep, fit: SupplyFit | None) -> list[str]:
    """Return how far the scenarios' peaks differ, and how well a fitted supply curve fits."""
    by_peak = sweep.scenarios.sort_values("max_mw", kind="stable").to_dict("records")
    low, high = by_peak[0], by_peak[-1]
    text = f"Load peaks at {high['max_mw']:,.0f} MW under {high['scenario']}"
    if round(low["max_mw"]) < round(high["max_mw"]):
        text += f", and at only {low['max_mw']:,.0f} MW under {low['scenario']}"
    lines = [f"{text}."]
    if fit is not None and fit.r_squared >= 0:
        lines.append(
            f"The fitted supply curve explains {fit.r_squared:.0%} of the variance of prices, "
            f"with a root mean squared error of {money(fit.rmse)}/MWh."
        )
    return lines


def about_checks(sweep: EntrySweep) -> list[str]:
    """Return what the peak price rests on, and that each scenario is an equilibrium."""
    row = sweep.sensitivity.nsmallest(1, "share_of_fixed_cost").to_dict("records")[0]
    lines = []
    fall = row["max_price"] - row["max_price_with_excess"]
    if row["share_of_fixed_cost"] < -0.01 and fall >= 0.01:
        lines.append(
            f"Under {row['scenario']}, {row['excess_mw']:,.10g} MW too much capacity would cut the "
            f"peak price from {money(row['max_price'])} to {money(row['max_price_with_excess'])}"
            f"/MWh, and an entrant's profit by {-row['share_of_fixed_cost']:.0%} of its fixed cost."
        )
    solved = count(len(sweep.scenarios), "scenario")
    return [*lines, f"In the {solved} solved, every condition holds to one part in a million."]


def _rows(sweep: EntrySweep) -> dict[str, Row]:
    return {row["scenario"]: row for row in sweep.scenarios.to_dict("records")}


def _welfare(sweep: EntrySweep) -> dict[tuple[str, str], Row]:
    return {(row["baseline"], row["scenario"]): row for row in sweep.welfare.to_dict("records")}


def _range(ranges: Ranges, measure: str, written: Callable[[float], str]) -> str:
    """Write `` (range: LOW to HIGH)``, or nothing if there is none to see."""
    low, high = ranges.span(measure)
    if not low < high or written(low) == written(high):
        return ""
    return f" (range: {written(low)} to {written(high)})"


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


def _comparison(pair: Row, old: Row, new: Row, ranges: Ranges) -> str:
    gain, entry = pair["net_gain"], new["entry_mw"] - old["entry_mw"]
    share = abs(pair["net_gain_share_of_cost"])
    if share < TOLERANCE:  # within the solver's error, it has no sign
        welfare = "does not change"
    else:
        measure = measure_name("net_gain", new["scenario"], old["scenario"])
        span = _range(ranges, measure, money)
        span = span.replace("range:", "range of the change:") if gain < 0 else span
        of_costs = f", or {share:.2%} of costs," if share > 0 else ""
        welfare = change(gain, f"{money(abs(gain))} a year{span}{of_costs}")
    return (
        f"{_reform(old, new)}, welfare {welfare} and new capacity "
        f"{change(round(entry), f'{abs(entry):,.0f} MW')}."
    )


def _entry(row: Row, ranges: Ranges) -> str:
    name = row["scenario"]
    span = _range(ranges, measure_name("entry_mw", name), "{:,.0f}".format)
    text = f"Under {name}, {row['entry_mw']:,.0f} MW of new capacity is built{span}"
    if row["design"] != "icap":
        return f"{text}."
    span = _range(ranges, measure_name("capacity_price", name), lambda price: money(price / 1e3))
    return f"{text}, at a capacity price of {money(row['capacity_price'] / 1e3)}/kW-year{span}."


def _caution(sweep: EntrySweep, ranges: Ranges) -> str:
    sources = [each for each in ranges.table["source"].unique() if each != TOGETHER]
    text = (
        f"The ranges cover what was varied ({listed(sources)}), and are not confidence intervals."
    )
    uncapped = sweep.scenarios.query("design == 'energy-only' and price_cap.isna()")
    if len(uncapped) and (peak := uncapped["max_price"].iloc[0]) > _FAR_BEYOND_DATA:
        text += (
            f" Trust the energy-only results least: they rest on a few hours with prices of up to "
            f"{money(peak)}/MWh, far above any at which customers' response has been measured."
        )
    return text


def _who_gains(pair: Row) -> str:
    def gains(amount: float) -> str:
        return f"{'loses' if amount <= -0.005 else 'gains'} {money(abs(amount))}"

    each = {words: pair[f"{group}_surplus_per_capita"] for group, words in _GROUPS.items()}
    parts = [f"{words} {gains(amount)}" for words, amount in each.items() if not math.isnan(amount)]
    text = f"{pair_name(pair['baseline'], pair['scenario'])}, in a year {listed(parts)}."
    if profit := round(pair["incumbent_profit"]):
        text += f" The profit of existing plants {change(profit, money(abs(profit)))} a year."
    return text


def _prices(row: Row) -> str:
    text = (
        f"Under {row['scenario']}, flat-rate customers pay {money(row['flat_retail_price'])}/MWh. "
        f"The wholesale price averages {money(row['mean_price'])}/MWh and peaks at "
        f"{money(row['max_price'])}/MWh."
    )
    if row["shortage_hours"] > 0:
        text += (
            f" Load is rationed in {row['shortage_hours']:,.1f} hours a year, by "
            f"{row['unserved_mwh']:,.0f} MWh in all."
        )
    return text
