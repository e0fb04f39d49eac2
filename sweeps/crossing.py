"""Choosing which assumptions to change at the same time.

Changing one assumption at a time understates a range, since the changes compound. Every
combination is tried where that is affordable. Otherwise a result's extremes are sought by joining
the case of each source that lowers it most, and the case of each that raises it most. That is exact
if the order of a source's cases does not depend on the other sources.
"""

import itertools
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

Changes: TypeAlias = Mapping[str, Any]
Cases: TypeAlias = Mapping[str, Changes]
Results: TypeAlias = Mapping[str, float]

Combination: TypeAlias = tuple[str, ...]
"""The names of cases that apply together. The empty one is the estimate."""


def count_combinations(sources: Sequence[Cases]) -> int:
    """Return the number of ways to take a case from each of two or more sources."""
    sizes = [len(cases) for cases in sources]
    return math.prod(size + 1 for size in sizes) - sum(sizes) - 1


def every_combination(sources: Sequence[Cases]) -> list[Combination]:
    """Return each way to take at most one case from each source."""
    choices = [[(), *singly(cases)] for cases in sources]
    return [_joined(chosen) for chosen in itertools.product(*choices)]


def extreme_combinations(
    sources: Sequence[Sequence[Combination]], solved: Mapping[Combination, Results]
) -> list[Combination]:
    """Return the combinations likely to give each result's low and high, the first result first."""
    found = []
    for measure in solved[()]:
        for extreme in (min, max):
            chosen = [extreme_case(extreme, measure, [(), *cases], solved) for cases in sources]
            found.append(_joined(chosen))
    return found


def extreme_case(
    extreme: Callable[..., Combination],
    measure: str,
    cases: Iterable[Combination],
    solved: Mapping[Combination, Results],
) -> Combination:
    """Return the case with the ``min`` or ``max`` of a result; the estimate if none has it."""
    values = values_of(measure, cases, solved)
    return extreme(values, key=values.__getitem__, default=())


def values_of(
    measure: str, cases: Iterable[Combination], solved: Mapping[Combination, Results]
) -> dict[Combination, float]:
    """Return a result in each of the cases that has it."""
    values = {case: solved[case].get(measure, math.nan) for case in cases if case in solved}
    return {case: value for case, value in values.items() if not math.isnan(value)}


def without_clashes(combination: Combination, cases: Cases) -> Combination:
    """Leave out each case that changes an assumption which a later case changes too."""
    kept = []
    for position, name in enumerate(combination):
        later = combination[position + 1 :]
        if all(cases[name].keys().isdisjoint(cases[other]) for other in later):
            kept.append(name)
    return tuple(kept)


def singly(names: Iterable[str]) -> list[Combination]:
    """Return each case on its own."""
    return [(name,) for name in names]


def _joined(combinations: Iterable[Combination]) -> Combination:
    return tuple(itertools.chain.from_iterable(combinations))
