"""The section on ranges over assumptions, and a range as it reads in a finding."""

from collections.abc import Callable
from dataclasses import replace

from ...estimate.entry.recalibration import measure_name
from ...solve.entry.scenarios import pair_name
from ...sweeps.entry.ranges import Result
from ...sweeps.entry.sweep import DAYS_PER_YEAR
from ..document import Section, Table
from ..ranges import Measure, ranges_section
from .analysis import Analysis
from .money import Money


def uncertainty_section(found: Analysis) -> Section:
    """Return the range of each headline result."""
    measures = {each.name: _measure(each, found.money.symbol) for each in found.ranged}
    section = ranges_section(found.ranges, measures)
    return section.changed(lambda each: replace(each, folded=isinstance(each, Table)))


def span_of(found: Analysis, column: str, scenario: str, baseline: str = "") -> tuple[float, float]:
    """Return a result's lowest and highest value; NaN if it has no range."""
    return found.ranges.span(measure_name(column, scenario, baseline))


def in_brackets(span: tuple[float, float], written: Callable[[float], str]) -> str:
    """Write `` (range: LOW to HIGH)``, or nothing if there is none to see."""
    low, high = span
    if not low < high or written(low) == written(high):
        return ""
    return f" (range: {written(low)} to {written(high)})"


def range_of_change(money: Money, span: tuple[float, float], estimate: float) -> str:
    """Write the range of a rise or a fall in money, and say if it holds both."""
    low, high = span
    if low < 0 < high:
        ends = f"a fall of {money(-low)} to a rise of {money(high)}"
        return f" (its sign is not settled: the range is from {ends})"
    return in_brackets((-high, -low) if estimate < 0 else span, money)


def _measure(result: Result, currency: str) -> Measure:
    millions = f"{currency} million a year"
    under = f"under {result.scenario}"
    if result.column == "bill_change":
        return Measure("The change in existing customers' bills from the added load", millions, 1e6)
    if result.column == "net_gain":
        words = pair_name(result.baseline, result.scenario).removeprefix("From")
        return Measure(f"The gain from{words}", millions, 1e6)
    if result.column == "entry_mw":
        return Measure(f"Entry {under}", "MW")
    if result.column == "capacity_price":
        return Measure(f"The capacity price {under}", f"{currency}/MW-day", DAYS_PER_YEAR)
    return Measure(f"The peak price {under}", f"{currency}/MWh")
