"""A grid of scenarios: their markets, their names, and the pairs worth comparing."""

import math
from collections.abc import Container, Iterator, Mapping
from dataclasses import fields, replace
from itertools import pairwise, product
from numbers import Real
from typing import Any, TypeAlias

import pandas as pd
from pandas.api.types import is_list_like

from ..._core.checks import check_choice, check_number
from ...errors import ParameterError
from .assumptions import check_elasticity, check_growth
from .market import EntryMarket

Grid: TypeAlias = Mapping[str, Any]
"""By parameter: a value, a sequence of values, or values by name."""
Labels: TypeAlias = dict[str, Any]

MAX_SCENARIOS = 100_000
_MAIN_PAIRS = 3
_CHANGES_DEMAND = ("elasticity", "growth", "shifters", "added_load", "added_load_off_hours")
# The model puts no value on spare capacity, so welfare cannot rank capacity curves.
_NOT_COMPARED = (*_CHANGES_DEMAND, "capacity_curve")
_ICAP_ONLY = ("pass_through", "incumbent_credit", "capacity_curve")
_REAL_TIME = " real-time"
DESIGN_NAMES = {"icap": "ICAP", "energy-only": "energy only"}


class Scenarios:
    """Every combination of a grid's values, applied to one market.

    Attributes:
        labels: By scenario name, its value of each parameter of the grid.
        varied: The parameters with more than one value.
    """

    def __init__(self, market: EntryMarket, grid: Grid, retail_price: float) -> None:
        check_number("retail_price", retail_price, above=0)
        self.base = market
        self.retail_price = retail_price
        self.axes = {name: _axis(name, values) for name, values in grid.items()}
        self.varied = [name for name, axis in self.axes.items() if len(axis) > 1]
        size = math.prod(map(len, self.axes.values()))
        check_number("the number of scenarios", size, at_most=MAX_SCENARIOS)
        firsts = {name: next(iter(axis)) for name, axis in self.axes.items()}
        for name, axis in self.axes.items():
            for label in axis:  # refuse a bad value before any work is done
                self.market({**firsts, name: label})
        self.labels: dict[str, Labels] = {}
        for labels in self._combinations():
            self.labels.setdefault(self.name(labels), labels)

    def values(self, labels: Labels) -> dict[str, Any]:
        """Return the value of each parameter that the labels stand for."""
        return {name: self.axes[name][label] for name, label in labels.items()}

    def market(self, labels: Labels) -> EntryMarket:
        """Return a scenario's market."""
        return changed_market(self.base, self.values(labels), self.retail_price)

    def name(self, labels: Labels) -> str:
        """Return a name such as ``ICAP, 10% real-time, reserve margin 0.1``.

        It leaves out a parameter that has no effect, so scenarios that differ only there are one.
        """
        design = labels.get("design", self.base.design)
        share = labels.get("rtp_share", self.base.rtp_share)
        left_out = {"design", "rtp_share"}
        if design == "energy-only":
            left_out.update(_ICAP_ONLY)
        if self.values(labels).get("added_load", self.base.added_load) == 0:
            left_out.add("added_load_off_hours")
        others = [_in_words(name, labels[name]) for name in self.varied if name not in left_out]
        return ", ".join([DESIGN_NAMES[design], f"{100 * share:.10g}%{_REAL_TIME}", *others])

    def pairs(self, solved: Container[str]) -> list[tuple[str, str]]:
        """Pair solved scenarios that have the same demand and differ in one parameter.

        Each value is compared with the one before it, and with the first.
        """
        found = []
        for name in sorted(self.varied, key=lambda name: name != "rtp_share"):
            for line in self._compared_lines(name, solved):
                found += pairwise(line)
                found += [(line[0], each) for each in line[2:]]
        return list(dict.fromkeys(found))

    def main_pairs(self, solved: Container[str]) -> list[tuple[str, str]]:
        """Return up to three of those pairs, each from a parameter's first value to its last.

        Any other parameter that varies comes first, then the share under each design, then the
        designs at the lowest share. All else is at its first value that has a solution.
        """

        def ends(name: str, by: str) -> dict[Any, tuple[str, str]]:
            lines = reversed(self._compared_lines(name, solved))
            return {self.labels[line[0]].get(by): (line[0], line[-1]) for line in lines}

        others = [name for name in self.varied if name not in ("design", "rtp_share")]
        found = [pair for name in others for pair in ends(name, by="").values()]
        by_design = ends("rtp_share", by="design")
        by_share = ends("design", by="rtp_share")
        found += [by_design[each] for each in self.axes.get("design", [None]) if each in by_design]
        if by_share:
            found.append(by_share[min(by_share)])
        return found[:_MAIN_PAIRS]

    def lines(self, name: str, solved: Container[str]) -> list[list[str]]:
        """Return each run of two or more solved scenarios that differ only in one parameter."""
        if name not in self.varied:
            return []
        lines = []
        for labels in self._combinations(**{name: [None]}):
            names = dict.fromkeys(self.name({**labels, name: each}) for each in self.axes[name])
            lines.append([each for each in names if each in solved])
        distinct = dict.fromkeys(map(tuple, lines))
        return [list(line) for line in distinct if len(line) > 1]

    def _compared_lines(self, name: str, solved: Container[str]) -> list[list[str]]:
        return [] if name in _NOT_COMPARED else self.lines(name, solved)

    def _combinations(self, **held: list[Any]) -> Iterator[Labels]:
        axes = {**self.axes, **held}
        return (dict(zip(axes, values, strict=True)) for values in product(*axes.values()))


def changed_market(base: EntryMarket, changes: Grid, retail_price: float) -> EntryMarket:
    """Replace fields, or add ``growth``. A new elasticity keeps demand at the retail price."""
    changes = dict(changes)
    growth = changes.pop("growth", 0.0)
    elasticity = changes.get("elasticity", base.elasticity)
    check_growth(growth)
    check_elasticity(elasticity)
    if "shifters" in changes:
        base = replace(base, shifters=changes.pop("shifters"))
    shifters = (1 + growth) * retail_price ** (base.elasticity - elasticity) * base.shifters
    shifters.attrs["elasticity"] = elasticity
    return replace(base, shifters=shifters, **changes)


def pair_name(baseline: str, scenario: str) -> str:
    """Return a name such as ``From ICAP to energy only (20% real-time)``."""
    before = baseline.split(", ")
    after = scenario.split(", ")
    same = [part for part in before if part in after]
    start = ", ".join(part for part in before if part not in same)
    end = ", ".join(part for part in after if part not in same)
    if start.endswith(_REAL_TIME) and end.endswith(_REAL_TIME):
        start = start.removesuffix(_REAL_TIME)
    return f"From {start} to {end}" + (f" ({', '.join(same)})" if same else "")


def _axis(name: str, values: Any) -> dict[Any, Any]:
    """Return a parameter's values by their labels."""
    check_choice("parameter", name, [*(each.name for each in fields(EntryMarket)), "growth"])
    if isinstance(values, Mapping) and name not in ("design", "rtp_share"):
        axis = dict(values)
    elif isinstance(values, pd.DataFrame):
        axis = {"given": values}
    else:
        listed = list(values) if is_list_like(values) else [values]
        if not all(isinstance(value, str | Real | None) for value in listed):
            raise ParameterError(f"the values of {name} have no names", "Give {name: value, ...}")
        axis = {value: value for value in listed}
    if not axis:
        raise ParameterError(f"{name} has no values", "Give at least one")
    return axis


def _in_words(name: str, label: object) -> str:
    """Return a parameter and its label as they stand in a scenario's name."""
    if isinstance(label, Real):
        value = f"{label:,.10g}"
        if name == "added_load":
            return f"{value} MW added" if label else "no added load"
        if name == "added_load_off_hours":
            return f"off {value} hour{'s' * (label != 1)}" if label else "always on"
    else:
        value = "none" if label is None else str(label)
    words = "curve" if name == "capacity_curve" else name.replace("_", " ")
    return f"{words} {value}"
