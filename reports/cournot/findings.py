"""The Cournot report's findings, in sentences."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import pandas as pd

from ...estimate.cournot.calibration import CournotCalibration
from ...solve.cournot.effects import headline_effects, headline_results, is_meaningful, solve_shares
from ...solve.cournot.equilibrium import CournotEquilibrium, CournotModel
from ...sweeps.cournot.ranges import ELASTICITIES
from ...sweeps.ranges import Ranges
from ..formatting import change, count, listed, money

NOT_MEANINGFUL = (
    "The model has no meaningful equilibrium here: nothing is produced, or prices are so high that "
    "some customers' demand is negative. Check that prices and costs are in one unit. If they are, "
    "try other `technologies=`, more `firms=`, a higher `base_share=` or a smaller `elasticity=`."
)
_RANKED = {
    "demand": "Periods are ranked by demand",
    "price": "Periods are ranked by price",
    "duration": "Prices and demands are each ranked on their own",
}


def headlines(calibration: CournotCalibration, ranges: Ranges, dollars: str) -> list[str]:
    """Return what real-time pricing does, and how far to trust that."""
    model = calibration.model
    if model.rtp_share == 1:
        return [market_power(model, ranges), _fit(calibration)]
    welfare, *others = _effects(model, ranges)
    return [
        f"{welfare} Money is in {dollars}.",
        *others,
        _trust(calibration, ranges),
        _fit(calibration),
    ]


def _effects(model: CournotModel, ranges: Ranges) -> list[str]:
    base, full = solve_shares(model, (model.rtp_share, 1.0))
    percent, results = headline_effects(base, full), headline_results(model)

    def moves(name: str) -> str:
        difference = results[f"{name}_difference"]
        if abs(difference) < 1:
            return "does not change"
        size = f"{abs(percent[name]):.1f}%, or {money(abs(difference))} a year"
        return change(difference, size) + _range(ranges, f"{name}_difference", difference, money)

    capacity = full.demand_mw.max() - base.demand_mw.max()
    size = f"{abs(capacity):,.0f} MW, or {abs(percent['capacity']):.1f}%"
    size += _range(ranges, "capacity_percent", capacity, "{:.1f}%".format)
    return [
        f"If real-time pricing spreads from {base.rtp_share:.0%} of customers to all, welfare "
        f"{moves('welfare')}.",
        f"Consumer surplus {moves('consumer_surplus')}. Generators' profit {moves('profit')}.",
        f"Capacity {change(round(capacity), size)}. System cost {moves('total_cost')}.",
    ]


def _range(ranges: Ranges, measure: str, estimate: float, write: Callable[[float], str]) -> str:
    """Write the range of a size, so that the sizes of a fall are positive like the fall itself."""
    low, high = sorted(math.copysign(1, estimate) * end for end in ranges.span(measure))
    return "" if math.isnan(low) else f" (range {write(low + 0.0)} to {write(high + 0.0)})"


def _trust(calibration: CournotCalibration, ranges: Ranges) -> str:
    rows = ranges.table.query("measure == 'welfare_difference'").set_index("source")
    ends = rows[["low", "high"]].dropna().map(money).agg(" to ".join, axis=1)
    text = "These are ranges over assumptions, not confidence intervals."
    if widest := ranges.widest("welfare_difference"):
        text += f" The gain in welfare moves most with {widest}, which gives {ends[widest]}."
    if widest != ELASTICITIES and ELASTICITIES in ends:
        text += f" The paper's elasticities alone give {ends[ELASTICITIES]}."
    if sampling := _interval(calibration, "welfare_percent", "{:.1f}%"):
        text += f" Sampling error alone allows a gain of {sampling} (95% interval)."
    return text


def _fit(calibration: CournotCalibration) -> str:
    model, peak = calibration.model, calibration.states.iloc[-1]
    text = (
        f"The model's price in the highest state is {money(peak['predicted_price'])}/MWh, against "
        f"{money(peak['price'])}/MWh observed. The results assume that {model.contract_share:.0%} "
        "of output is sold forward, and prices fit best at "
        f"{calibration.fitted_contract_share:.0%}."
    )
    fitted = replace(model, contract_share=calibration.fitted_contract_share)
    if model.rtp_share == 1 or fitted.contract_share == model.contract_share:
        return text
    if not is_meaningful(fitted):
        return text
    results = headline_results(fitted)
    welfare, profit = (round(results[f"{name}_difference"]) for name in ("welfare", "profit"))
    return (
        f"{text} At that share, welfare {change(welfare, money(abs(welfare)))} and profit "
        f"{change(profit, money(abs(profit)))}."
    )


def market_power(model: CournotModel, ranges: Ranges) -> str:
    """Return what market power costs at the share in the data."""
    base = model.solve()
    loss = base.competitive_welfare - base.welfare
    return (
        f"With {count(model.firms, 'firm')} and {model.rtp_share:.0%} of customers on real-time "
        f"prices, generators earn {money(base.profit)} a year above their costs, and the fixed "
        f"price is {money(base.fixed_price)}/MWh. Market power costs {money(loss)} a year"
        f"{_range(ranges, 'market_power_cost', 1, money)}, which is "
        f"{loss / base.competitive_welfare:.1%} of competitive welfare."
    )


def switching(model: CournotModel) -> list[str]:
    """Return how market power changes the gain, and who gains when a few customers switch."""
    if model.rtp_share == 1:
        return []
    base, full = solve_shares(model, (model.rtp_share, 1.0))
    percent = headline_effects(base, full)
    competitive = (
        "In a competitive market, real-time prices for all would raise welfare by "
        f"{percent['competitive_welfare']:.2f}%"
    )
    if percent["extra_gain"] >= 0.5:
        competitive += (
            f", so market power makes the percentage gain {percent['extra_gain']:.0f}% larger"
        )
    return [
        f"{competitive}.",
        f"The next 1% of customers to switch gain {money(base.switching_gain)} a year, and those "
        f"who do not switch gain {money(base.externality)} a year from it.",
    ]


def prices(path: Sequence[CournotEquilibrium]) -> str:
    """Return how the spread of prices changes along the shares."""
    first, last = (
        f"from {money(each.prices.min())} to {money(each.prices.max())}/MWh"
        for each in (path[0], path[-1])
    )
    return (
        f"Across the {path[0].prices.size} demand states, the model's prices run {first} with "
        f"{path[0].rtp_share:.0%} of customers on real-time prices, and {last} with all."
    )


def capacity(path: Sequence[CournotEquilibrium]) -> str:
    """Return how each technology's capacity changes along the shares."""
    before, after = path[0].capacity_mw, path[-1].capacity_mw
    built = [
        f"{name} goes from {before[name]:,.0f} to {after[name]:,.0f} MW"
        for name in before.index
        if before[name] or after[name]
    ]
    return f"As real-time pricing spreads from {path[0].rtp_share:.0%} to all, {listed(built)}."


def states(calibration: CournotCalibration, rank: str) -> list[str]:
    """Return the demand states, and how closely the model can fit their prices."""
    table = calibration.states
    miss = math.sqrt(table["weight"] @ (table["fitted_price"] - table["price"]) ** 2)
    fitted = f"{calibration.fitted_contract_share:.0%}"
    if interval := _interval(calibration, "fitted_contract_share", "{:.0%}"):
        fitted += f" (95% interval {interval})"
    return [
        f"{_RANKED[rank]}. The states' demands are "
        f"{listed(f'{mw:,.0f}' for mw in table['demand_mw'])} MW, at prices of "
        f"{listed(f'{price:,.0f}' for price in table['price'])} $/MWh.",
        f"With the best-fitting share of output sold forward, {fitted}, the model's prices miss "
        f"those by {money(miss)}/MWh (root mean square).",
    ]


def demand_form(gains: pd.DataFrame) -> str:
    """Return the competitive gain under the two forms of demand."""
    linear, constant = gains["welfare_gain"]
    text = (
        "In a competitive market, a move from no real-time pricing to all gains "
        f"{money(linear)} a year with linear demand"
    )
    if math.isnan(constant):
        return f"{text}. Constant elasticity is not defined here: a state's price is not positive."
    return f"{text}, and {money(constant)} with demand of constant elasticity."


def _interval(calibration: CournotCalibration, quantity: str, form: str) -> str:
    low, high = calibration.intervals.set_index("quantity")[["low", "high"]].T[quantity]
    return "" if math.isnan(low) else f"{form.format(low)} to {form.format(high)}"
