"""Ranges of a model's results over its assumptions. They are not confidence intervals."""

import itertools
import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from .._core.bootstrap import generator
from .._core.checks import check_choice, check_number
from .._core.progress import track
from .._core.words import listed
from ..errors import ParameterError, PeakloadError
from .workers import run_jobs

Changes: TypeAlias = Mapping[str, Any]
Cases: TypeAlias = Mapping[str, Changes]
Spans: TypeAlias = Mapping[str, Sequence[float]]

COLUMNS = ["measure", "estimate", "low", "high", "source"]
ELASTICITIES = "elasticities in the paper"
TOGETHER = "all uncertain parameters together"

_SOBOL_DRAWS = 32
_MOST_CORNERS = 32
_FAILURES_NAMED = 3


@dataclass(frozen=True)
class Measure:
    """How a result is shown: its value is divided by ``scale`` to give ``unit``."""

    label: str
    unit: str
    scale: float = 1.0


@dataclass(frozen=True, eq=False)
class Ranges:
    """How far each result moves when assumptions change.

    Attributes:
        table: ``measure, estimate, low, high, source``: a row for each result and each source of
            uncertainty.
        failures: Why a draw has no result, by the draw's name.
        draws: The number of draws tried, failed ones included.
        method: A paragraph on how the draws were chosen.
    """

    table: pd.DataFrame
    failures: Mapping[str, str]
    draws: int
    method: str

    @property
    def warnings(self) -> list[str]:
        """Count the failed draws, and name the first few."""
        if not self.failures:
            return []
        named = [*self.failures][:_FAILURES_NAMED]
        others = len(self.failures) - len(named)
        names = "; ".join([*named, f"and {others:,} more"] if others else named)
        return [
            f"{len(self.failures):,} of {self.draws:,} draws of the assumptions have no result "
            f"({names}), so the ranges may be too narrow. The table failed_draws gives the reasons."
        ]

    def span(self, measure: str) -> tuple[float, float]:
        """Return the lowest and highest value over every source; NaN if there is none."""
        rows = self.table.loc[self.table["measure"] == measure]
        return float(rows["low"].min()), float(rows["high"].max())

    def widest(self, measure: str) -> str:
        """Return the single source that moves a result most; empty if none moves it."""
        rows = self.table.loc[self.table["measure"] == measure].set_index("source")
        widths = (rows["high"] - rows["low"]).drop(TOGETHER, errors="ignore")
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
        seed: Of the joint draws.
        workers: Processes to use. The results are the same with any number.
        scheduler: The address of a Dask scheduler to use in their place.
    """
    check_uncertain(uncertain, assumed)
    spans = {name: (min(span), max(span)) for name, span in (uncertain or {}).items()}
    sources, with_estimate = _sources(alternatives, spans, assumed, whole, points, seed)
    jobs = _merged(sources.values())
    results = {}
    if jobs:
        running = run_jobs(evaluate, shared, [*jobs.values()], workers=workers, scheduler=scheduler)
        results = dict(zip(jobs, track(running, "Varying assumptions", len(jobs)), strict=True))
    failed = {name: each for name, each in results.items() if isinstance(each, PeakloadError)}
    solved = {name: each for name, each in results.items() if not isinstance(each, PeakloadError)}
    rows = []
    for (measure, estimate), (source, cases) in itertools.product(
        estimates.items(), sources.items()
    ):
        values = [solved[name].get(measure, math.nan) for name in cases if name in solved]
        values = [value for value in values if not math.isnan(value)]
        if values and source in with_estimate and not math.isnan(estimate):
            values.append(estimate)
        ends = (min(values), max(values)) if values else (math.nan, math.nan)
        rows.append((measure, estimate, *ends, source))
    return Ranges(
        table=pd.DataFrame(rows, columns=COLUMNS),
        failures={name: error.cause for name, error in failed.items()},
        draws=len(jobs),
        method=_method(spans, points, seed),
    )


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
    known, with_estimate = _merged(sources.values()), set(sources)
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


def _merged(groups: Iterable[Cases]) -> Cases:
    return {name: changes for cases in groups for name, changes in cases.items()}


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
