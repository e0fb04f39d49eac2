"""Roots of falling conditions that may jump.

Profits jump where demand meets the end of a supply step. There the equilibrium price lies
between those on either side, as the dual of a linear programme does. So a search that closes
in on a jump returns the blend of the two sides that meets the condition.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from ...._core.arrays import Floats

S = TypeVar("S")

_WIDTH = 1e-9  # of a bracket, relative to its position, at which the two sides are blended
_SMALL = 1e-3  # unknowns are scaled to be near 1; below this, widths are absolute
_GROWTH = 16.0


def squash(gap: float) -> float:
    """Turn a relative gap into a log ratio, which is nearer to linear in the unknowns."""
    return math.log1p(max(gap, -0.99))


class _Trial(NamedTuple, Generic[S]):
    value: float
    gap: float
    state: S


@dataclass
class ScalarRoot(Generic[S]):
    """A scalar whose condition falls as it rises. Each search starts from the last one's answer.

    Attributes:
        value: The first guess, then the latest answer.
        blend: Mixes two states, given the weight of the second.
        tolerance: The gap that counts as zero.
        slope: A guess at the gap's derivative, then the latest estimate.
    """

    value: float
    blend: Callable[[S, S, float], S]
    tolerance: float
    slope: float = -1.0

    def solve(
        self,
        evaluate: Callable[[float], S],
        gap: Callable[[S], float],
        low: float,
        high: float,
        jumps: Callable[[S, S], Floats] | None = None,
    ) -> S:
        """Return the state where the gap is zero, or at the bound that it pushes against.

        ``jumps`` is a short cut: given the states at a lower and a higher value, it says where
        between them the gap is likely to jump.
        """
        # The closest trial on each side of the root, by whether its gap is positive.
        latest: dict[bool, _Trial[S]] = {}

        def attempt(value: float) -> _Trial[S]:
            state = evaluate(value)
            trial = _Trial(value, squash(gap(state)), state)
            below_root = trial.gap > 0
            known = latest.get(below_root, trial)
            closer = value >= known.value if below_root else value <= known.value
            if closer:
                latest[below_root] = trial
            return trial

        trial = self._bracket(attempt, low, high)
        if len(latest) == 2 and not self._settled(trial):
            trial = self._narrow(attempt, latest, jumps)
        self.value = trial.value
        sides = [each.state for each in latest.values()]
        latest.clear()  # scipy's wrapper is a reference cycle, which would keep the hours alive
        if len(sides) < 2 or self._settled(trial):
            return trial.state
        return self._blend(sides, gap)

    def _settled(self, trial: _Trial[S]) -> bool:
        return abs(trial.gap) <= self.tolerance

    def _bracket(self, attempt: Callable[[float], _Trial[S]], low: float, high: float) -> _Trial[S]:
        """Take secant steps until the gap changes sign, vanishes or meets a bound."""
        trial = attempt(min(max(self.value, low), high))
        rising = trial.gap > 0
        step = max(abs(trial.gap / self.slope), width(trial.value))
        stalls = 0
        while not self._settled(trial) and (trial.gap > 0) == rising:
            if trial.value == (high if rising else low):
                break
            last = trial
            ahead = last.value + step if rising else last.value - step
            trial = attempt(min(max(ahead, low), high))
            self._learn_slope(last, trial)
            closing = abs(last.gap) - abs(trial.gap)
            if closing < abs(trial.gap):
                stalls += 1
            secant = abs(trial.gap) / closing if closing > 0 else _GROWTH
            step = max(step * min(secant * max(stalls, 1), _GROWTH), width(trial.value))
        return trial

    def _narrow(
        self,
        attempt: Callable[[float], _Trial[S]],
        latest: dict[bool, _Trial[S]],
        jumps: Callable[[S, S], Floats] | None,
    ) -> _Trial[S]:
        """Shrink the bracket until the gap vanishes or only a jump is left."""
        from scipy.optimize import brentq

        ends = {trial.value: trial.gap for trial in latest.values()}

        def gap_at(value: float) -> float:
            gap = ends.get(value) or attempt(value).gap
            if abs(gap) <= self.tolerance:
                return 0.0
            if jumps is not None and _close_on_jump(attempt, latest, jumps):
                return 0.0
            return gap

        first, second = ends
        brentq(
            gap_at, first, second, xtol=1.5 * width(0), rtol=np.float64(1.5 * _WIDTH), maxiter=500
        )
        self._learn_slope(latest[True], latest[False])
        return min(latest.values(), key=lambda trial: abs(trial.gap))

    def _learn_slope(self, one: _Trial[S], other: _Trial[S]) -> None:
        if (one.gap - other.gap) * (one.value - other.value) < 0:
            self.slope = (one.gap - other.gap) / (one.value - other.value)

    def _blend(self, sides: list[S], gap: Callable[[S], float]) -> S:
        """Return the blend of the two sides of a jump at which the gap is zero."""
        from scipy.optimize import brentq

        # Weight the side with the larger gap, since a float resolves small weights best.
        nearer, further = sorted(sides, key=lambda side: abs(gap(side)))
        states = {0.0: nearer, 1.0: further}

        def gap_at(weight: float) -> float:
            if weight not in states:
                states[weight] = self.blend(states[0], states[1], weight)
            left = gap(states[weight])
            return 0.0 if abs(left) <= self.tolerance else left

        weight, _ = brentq(gap_at, 0.0, 1.0, xtol=1e-30, full_output=True, disp=False)
        state = states[weight]
        states.clear()
        return state


def _close_on_jump(
    attempt: Callable[[float], _Trial[S]],
    latest: dict[bool, _Trial[S]],
    jumps: Callable[[S, S], Floats],
) -> bool:
    """Try each side of the known jumps in the bracket; say if only one of them is left."""
    places = jumps(latest[True].state, latest[False].state)
    tolerance = width(latest[False].value) / 2
    for value in sorted([*(places - tolerance).tolist(), *(places + tolerance).tolist()]):
        if latest[True].value < value < latest[False].value:
            attempt(value)
    return latest[False].value - latest[True].value <= 3 * tolerance


def width(value: float) -> float:
    """Return how far apart two values may be and still count as the same root."""
    return _WIDTH * (abs(value) + _SMALL)
