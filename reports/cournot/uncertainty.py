"""The ranges over assumptions: their section, and how a finding quotes one."""

import math
from collections.abc import Callable

from ...sweeps.ranges import Ranges
from ..currency import Currency
from ..document import Section
from ..ranges import Measure, ranges_section


def uncertainty_section(ranges: Ranges, currency: Currency) -> Section:
    """Return each result's range over each assumption, and over all of them crossed."""

    def yearly(label: str) -> Measure:
        return Measure(label, f"{currency.unit} million a year", 1e6)

    measures = {
        "welfare_difference": yearly("Change in welfare"),
        "capacity_percent": Measure("Change in capacity", "%"),
        "consumer_surplus_difference": yearly("Change in consumer surplus"),
        "profit_difference": yearly("Change in generators' profit"),
        "total_cost_difference": yearly("Change in system cost"),
        "competitive_welfare_difference": yearly("Change in competitive welfare"),
        "extra_gain_percent": Measure("Extra gain with market power", "%"),
        "externality": yearly("Gain to others when 1% switch"),
        "market_power_cost": yearly("Welfare lost to market power"),
    }
    return ranges_section(ranges, measures)


def quoted_range(span: tuple[float, float], estimate: float, write: Callable[[float], str]) -> str:
    """Write `` (range A to B)`` to follow the size of a change; nothing if there is none to see.

    The sizes of a fall are positive, like the fall itself. A range that does not keep to the
    estimate's direction says which way each end goes.
    """

    def direction(value: float) -> float:
        return 0 if write(abs(value)) == write(0) else math.copysign(1, value)

    def in_words(value: float) -> str:
        if not direction(value):
            return "no change"
        return f"a {'rise' if value > 0 else 'fall'} of {write(abs(value))}"

    low, high = span
    if math.isnan(low) or in_words(low) == in_words(high):
        return ""
    if direction(low) == direction(high) == direction(estimate):
        smaller, larger = sorted([abs(low), abs(high)])
        return f" (range {write(smaller)} to {write(larger)})"
    return f" (range: from {in_words(low)} to {in_words(high)})"
