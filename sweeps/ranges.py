"""Ranges of a model's results over its assumptions. They are not confidence intervals."""

import itertools
import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from .._core.bootstrap import generator
from .._core.checks import check_choice, check_number
from .._core.messages import Message
from .._core.progress import track
from .._core.words import count, first_few, listed
from ..errors import ParameterError, PeakloadError
from . import crossing
from .crossing import Cases, Changes, Combination, Results
from .workers import run_jobs

Spans: TypeAlias = Mapping[str, Sequence[float]]

COLUMNS = ["measure", "estimate", "low", "high", "source"]
ELASTICITIES = "elasticities in the paper"
TOGETHER = "all uncertain parameters together"
CROSSED = "all assumptions crossed"

_SOBOL_DRAWS = 32
_MOST_CORNERS = 32


@dataclass(frozen=True, eq=False)
class Ranges:
    """How far each result moves when assumptions change.

    Attributes:
        table: ``measure, estimate, low, high, source``: a row for each result and each source of
            uncertainty. With more than one source, a last row, ``CROSSED``, spans them all.
        extremes: For each result, the names of the draws that gave its lowest and highest value.
            A name is empty where that is the estimate.
        failures: Why a draw has no result, by the draw's name.
        draws: The number of draws tried, failed ones included.
        method: A paragraph on how the draws were chosen.
    """

    table: pd.DataFrame
    extremes: Mapping[str, tuple[str, str]]
    failures: Mapping[str, str]
    draws: int
    method: str

    @property
    def warnings(self) -> list[str]:
        """Count the failed draws, and name the first few."""
        if not self.failures:
            return []
        names = first_few(self.failures, separator="; ")
        text = (
            f"{len(self.failures):,} of {self.draws:,} draws of the assumptions have no result "
            f"({names}), so the ranges may be too narrow. The table failed_draws gives the reasons."
        )
        return [Message("draws-failed", text)]

    @property
    def sources(self) -> list[str]:
        """The sources of uncertainty that were varied on their own."""
        return [each for each in self.table["source"].unique() if each not in (TOGETHER, CROSSED)]

    def span(self, measure: str) -> tuple[float, float]:
        """Return the lowest and highest value of any draw, crossed or not; NaN if there is none."""
        rows = self.table.loc[self.table["measure"] == measure]
        return float(rows["low"].min()), float(rows["high"].max())

    def widest(self, measure: str) -> str:
        """Return the single source that moves a result most; empty if none moves it."""
        rows = self.table.loc[self.table["measure"] == measure].set_index("source")
        widths = (rows["high"] - rows["low"]).reindex(self.sources)
        return str(widths.idxmax()) if (widths > 0).any() else ""


def check_uncertain(uncertain: Spans | None, assumed: Collection[str]) -> None:
    """Refuse a name that is not among the assumed parameters, or a range that is not one."""
    remedy = "Write it like uncertain={'elasticity': (-0.4, -0.1)}"
    if not isinstance(uncertain, Mapping | None):
        raise ParameterError("the uncertain parameters are not names with ranges", remedy)
    for name, span in (uncertain or {}).items():
        check_choice("the uncertain parameter", name, assumed)
        if np.shape(span) != (2,):
            raise ParameterError(f"the range of {name} is not two numbers", remedy)
        check_number(f"the low end of {name}", span[0])
        check_number(f"the high end of {name}", span[1])


def assumption_ranges(
    evaluate: Callable[[Any, Changes], Mapping[str, float]],
    shared: object,
    *,
    estimates: Mapping[str, float],
    alternatives: Mapping[str, Cases],
    uncertain: Spans | None,
    assumed: Mapping[str, float | None],
    whole: Collection[str] = (),
    points: int = 3,
    cross_all: bool = False,
    seed: int,
    workers: int,
    scheduler: str | None,
) -> Ranges:
    """Solve a model under other assumptions, and return the range of each result.

    Args:
        evaluate: Returns the results, by measure, for ``shared`` with some assumptions changed.
        shared: The model and its data, which are sent to each worker.
        estimates: The results with nothing changed.
        alternatives: For each source of uncertainty, the changes to try, by name. Its range
            includes the estimate. Cases with one name are taken to be the same.
        uncertain: The two ends of each parameter to draw. Each is varied alone, then all together.
        assumed: The parameters that may be uncertain, with their values in the estimates.
        whole: Those among them that are whole numbers.
        points: The number of evenly spaced values at which each is tried alone.
        cross_all: Try every combination of the alternatives, for a model that is quick to solve.
            Otherwise crossing adds no more draws than there are without it.
        seed: Of the joint draws.
        workers: Processes to use. The results are the same with any number.
        scheduler: The address of a Dask scheduler to use in their place.
    """
    check_uncertain(uncertain, assumed)
    spans = {name: (min(span), max(span)) for name, span in (uncertain or {}).items()}
    sources, with_estimate = _sources(alternatives, spans, assumed, whole, points, seed)
    built_in = [cases for cases in alternatives.values() if cases]
    drawn = _merged(cases for source, cases in sources.items() if source not in alternatives)
    draws = _Draws(evaluate, shared, _merged(sources.values()), estimates, workers, scheduler)
    draws.solve(crossing.singly(draws.cases))
    uncrossed = draws.count
    complete = cross_all or crossing.count_combinations(built_in) <= len(_merged(built_in))
    _cross(draws, built_in, drawn, complete=complete)

    spanned = {source: crossing.singly(cases) for source, cases in sources.items()}
    method = _method(spans, points, seed)
    if len(built_in) + bool(drawn) > 1:
        spanned[CROSSED] = [case for case in draws.solved if case]
        with_estimate.add(CROSSED)
        method += _crossing_method(draws.count - uncrossed, complete=complete and not drawn)
    rows = [
        (measure, estimate, *draws.ends(measure, cases, source in with_estimate), source)
        for measure, estimate in estimates.items()
        for source, cases in spanned.items()
    ]
    return Ranges(
        table=pd.DataFrame(rows, columns=COLUMNS),
        extremes={measure: draws.extremes(measure) for measure in estimates},
        failures={_name(case): cause for case, cause in draws.failed.items()},
        draws=draws.count,
        method=method,
    )


class _Draws:
    """The combinations of cases tried so far, each solved once."""

    def __init__(
        self,
        evaluate: Callable[[Any, Changes], Results],
        shared: object,
        cases: Cases,
        estimates: Results,
        workers: int,
        scheduler: str | None,
    ) -> None:
        self._run = partial(run_jobs, evaluate, shared, workers=workers, scheduler=scheduler)
        self.cases = cases
        self.solved: dict[Combination, Results] = {(): estimates}
        self.failed: dict[Combination, str] = {}

    @property
    def count(self) -> int:
        """The number tried, the estimate aside."""
        return len(self.solved) + len(self.failed) - 1

    def solve(self, combinations: Iterable[Combination], most: int | None = None) -> None:
        """Solve those that are new, or the first ``most`` of them."""
        distinct = dict.fromkeys(crossing.without_clashes(c, self.cases) for c in combinations)
        new = [case for case in distinct if case not in self.solved and case not in self.failed]
        new = new[:most]
        if not new:
            return
        jobs = [_merged(self.cases[name] for name in case) for case in new]
        results = track(self._run(jobs), "Varying assumptions", len(jobs))
        for case, result in zip(new, results, strict=True):
            if isinstance(result, PeakloadError):
                self.failed[case] = result.cause
            else:
                self.solved[case] = result

    def ends(
        self, measure: str, cases: Sequence[Combination], with_estimate: bool
    ) -> tuple[float, float]:
        """Return a result's lowest and highest value; NaN if none of these cases has it."""
        values = crossing.values_of(measure, cases, self.solved)
        if not values:
            return math.nan, math.nan
        if with_estimate:
            values |= crossing.values_of(measure, [()], self.solved)
        return min(values.values()), max(values.values())

    def extremes(self, measure: str) -> tuple[str, str]:
        """Return the names of the draws with a result's lowest and highest value."""
        lowest = crossing.extreme_case(min, measure, self.solved, self.solved)
        highest = crossing.extreme_case(max, measure, self.solved, self.solved)
        return _name(lowest), _name(highest)


def _cross(draws: _Draws, built_in: Sequence[Cases], drawn: Cases, *, complete: bool) -> None:
    """Cross the model's own alternatives, and then their extremes with those of the user's draws.

    In that order, an uncertain parameter can only widen a range.
    """
    own = _merged(built_in)
    if complete:
        draws.solve(crossing.every_combination(built_in))
    else:
        sources = [crossing.singly(cases) for cases in built_in]
        draws.solve(crossing.extreme_combinations(sources, draws.solved), most=len(own))
    crossed = [case for case in draws.solved if own.keys() >= set(case)]
    sources = [crossed, crossing.singly(drawn)]
    draws.solve(crossing.extreme_combinations(sources, draws.solved), most=len(drawn))


def _name(combination: Combination) -> str:
    return ", ".join(combination)


def _sources(
    alternatives: Mapping[str, Cases],
    spans: Spans,
    assumed: Mapping[str, float | None],
    whole: Collection[str],
    points: int,
    seed: int,
) -> tuple[dict[str, Cases], set[str]]:
    """Return the cases of each source of uncertainty, and the sources that span the estimate.

    A range takes in every other case that lies inside it, since an extreme need not be at an end.
    """
    sources = {source: cases for source, cases in alternatives.items() if cases}
    known = _merged(sources.values())
    with_estimate = set(sources)
    outside = {name for name, span in spans.items() if not _inside(assumed[name], span)}
    joint = [_cases_together(spans, whole, seed)] if len(spans) > 1 else []
    for name, (low, high) in spans.items():
        source = f"{_words(name)} from {_number(low)} to {_number(high)}"
        sources[source] = _cases_alone(name, (low, high), name in whole, points, known)
        if name not in outside:
            with_estimate.add(source)
        if outside <= {name}:
            joint.append(sources[source])
    if len(spans) > 1:
        sources[TOGETHER] = _merged(joint)
        if not outside:
            with_estimate.add(TOGETHER)
    return sources, with_estimate


def _cases_alone(name: str, span: Sequence[float], whole: bool, points: int, known: Cases) -> Cases:
    """Return evenly spaced draws of one parameter, and the known cases that lie among them."""
    draws = [{name: _value_at(at, span, whole)} for at in np.linspace(0, 1, points).tolist()]
    return {
        **_named(draws),
        **{
            case: changes
            for case, changes in known.items()
            if changes.keys() == {name} and _inside(changes[name], span)
        },
    }


def _cases_together(spans: Spans, whole: Collection[str], seed: int) -> Cases:
    """Return the draws of all the parameters at once."""
    return _named(
        [
            {
                name: _value_at(at, span, name in whole)
                for (name, span), at in zip(spans.items(), row, strict=True)
            }
            for row in _design(len(spans), seed)
        ]
    )


def _design(size: int, seed: int) -> list[Sequence[float]]:
    """Return points that fill the unit cube evenly, and its corners, where extremes often lie."""
    from scipy.stats import qmc

    sobol: Any = qmc.Sobol  # scipy 1.14 takes only ``seed``, which later signatures hide
    points = sobol(size, seed=generator(seed)).random(_SOBOL_DRAWS).tolist()
    return [*points, *itertools.product((0, 1), repeat=size)] if _has_corners(size) else points


def _has_corners(size: int) -> bool:
    return 2**size <= _MOST_CORNERS


def _value_at(position: float, span: Sequence[float], whole: bool) -> float:
    """Return the value at a position from 0 to 1 along a range."""
    low, high = span
    value = (1 - position) * low + position * high
    return round(value) if whole else value


def _inside(value: float | None, span: Sequence[float]) -> bool:
    return value is not None and span[0] <= value <= span[1]


def _named(draws: Sequence[Changes]) -> Cases:
    return {
        ", ".join(f"{_words(name)} {_number(value)}" for name, value in changes.items()): changes
        for changes in draws
    }


def _merged(groups: Iterable[Mapping[str, Any]]) -> dict[str, Any]:
    return {name: value for group in groups for name, value in group.items()}


def _number(value: float) -> str:
    """Write six significant digits, with no exponent for a large cost."""
    return f"{float(f'{value:g}'):,.12g}"


def _words(name: str) -> str:
    return name.replace("_", " ")


def _method(spans: Spans, points: int, seed: int) -> str:
    text = (
        "A range over assumptions runs from the lowest result to the highest among the cases "
        "tried. It is not a confidence interval, and carries no probability."
    )
    if spans:
        text += (
            f" The uncertain parameters ({listed(map(_words, spans))}) are varied one at a time, "
            f"over {points} evenly spaced values from one end to the other."
        )
    if len(spans) > 1:
        corners = " and every combination of the ends" if _has_corners(len(spans)) else ""
        text += (
            f" They are also varied together, over {_SOBOL_DRAWS} points of a scrambled Sobol "
            f"sequence with seed {seed}{corners}."
        )
    return text


def _crossing_method(added: int, *, complete: bool) -> str:
    text = f" The assumptions are then crossed, in {count(added, 'more draw')}"
    if complete:
        return f"{text}: every combination of their cases."
    return (
        f"{text}, which join the cases that lower a result most and those that raise it most. "
        "A combination that was not tried may lie outside the range."
    )
