"""How a total of firm capacity divides among technologies, so that they all earn alike.

What one technology earns beyond the next dearer to run comes from the prices between their
running costs. Those depend only on the capacity that is cheaper to run. So each pair of neighbours
is a search in one dimension.
"""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...._core.arrays import Floats
from ..demand import Demand
from ..equations import Candidate, between
from .dispatch import Dispatch, stacked
from .roots import ScalarRoot, width

TOLERANCE = 1e-10


class _Trial(NamedTuple):
    """What is held fixed while a total is divided."""

    demand: Demand
    net_cost: Floats  # each technology's fixed cost, less its capacity payment
    usable: Floats
    given: Floats  # the MW of wind, solar, and technologies that are at their limits
    free: tuple[int, ...]  # the other firm technologies, cheapest to run first
    free_mw: float


class _Split(NamedTuple):
    """A technology, the free MW up to and including it, and the bids from its cost to the next."""

    position: int
    mw: float
    bids: Floats


class FirmMix:
    """Divides one total after another, remembering where each pair last settled."""

    def __init__(self, dispatch: Dispatch, scale_mw: float) -> None:
        self.dispatch = dispatch
        self.arrays = dispatch.arrays
        self.scale_mw = scale_mw
        firm = self.arrays.firm
        buildable = [each for each in firm if self.arrays.max_mw[each] > 0]
        self._buildable = tuple(buildable or firm[-1:])
        self._held: list[int] = []  # the technologies that were at their limits last time
        self._roots: dict[tuple[int, int, tuple[int, ...]], ScalarRoot[Floats]] = {}

    def at_total(
        self, demand: Demand, variable_mw: Floats, firm_mw: float, capacity_price: float
    ) -> Candidate:
        """Return the candidate with this firm total, divided as at this capacity price."""
        arrays = self.arrays
        given = np.zeros(arrays.fixed_cost.size)
        given[arrays.variable] = variable_mw
        usable = self.dispatch.usable(_with(given, self._buildable[-1], firm_mw))
        net_cost = arrays.fixed_cost - capacity_price * arrays.credit
        trial = _Trial(demand, net_cost, usable, given, self._buildable, firm_mw)
        held = self._held
        if held and arrays.max_mw[held].sum() <= firm_mw:
            found = self._divide(self._holding(trial, held), capacity_price)
            profit = found.earnings - net_cost
            free = [each for each in self._buildable if each not in self._held]
            if profit[held].min() >= profit[free].max():
                return found
        return self._divide(trial, capacity_price)

    def _divide(self, trial: _Trial, capacity_price: float) -> Candidate:
        """Divide the total. Hold at its limit any technology that exceeds it, and divide again.

        That only adds to the others, so none that is held here need be let go.
        """
        max_mw = self.arrays.max_mw
        splits = self._split(trial)
        capacity = _capacities(trial, splits)
        excess = capacity - max_mw
        worst = max(trial.free, key=lambda each: excess[each])
        if excess[worst] > 0 and len(trial.free) > 1:
            return self._divide(self._holding(trial, [worst]), capacity_price)
        self._held = [each for each in self._buildable if each not in trial.free]
        capacity = np.minimum(capacity, max_mw)  # only rounding can exceed it now
        bids = self._all_bids(trial, splits)
        found = self.dispatch.candidate(trial.demand, capacity, trial.usable, bids)
        return replace(found, trial_price=capacity_price) if capacity_price else found

    def _holding(self, trial: _Trial, held: list[int]) -> _Trial:
        """Return the trial with these technologies at their limits."""
        given = trial.given.copy()
        given[held] = self.arrays.max_mw[held]
        free = tuple(each for each in trial.free if each not in held)
        return trial._replace(given=given, free=free, free_mw=trial.free_mw - given[held].sum())

    def _all_bids(self, trial: _Trial, splits: list[_Split]) -> Floats:
        """Join the pairs' bids to those below and above all the free technologies' costs."""
        costs = self.arrays.running_cost
        capacity = _with(trial.given, trial.free[-1], trial.free_mw)
        parts = [(costs[split.position], split.bids) for split in splits]
        lowest = self.dispatch.bands[0].low
        if lowest < costs[trial.free[0]]:
            parts.insert(0, (lowest, self._bids(trial, capacity, lowest, costs[trial.free[0]])))
        dearest = costs[trial.free[-1]]
        parts.append((dearest, self._bids(trial, capacity, dearest, np.inf)))
        return stacked(parts)

    def _bids(self, trial: _Trial, capacity: Floats, low: float, high: float) -> Floats:
        bands = [band for band in self.dispatch.bands if low <= band.low < high]
        if not bands:  # two technologies have the same running cost
            return np.full_like(trial.usable, low)
        return self.dispatch.bids(bands, trial.demand, capacity, trial.usable)

    def _split(self, trial: _Trial) -> list[_Split]:
        """Return a split for each free technology that enters, but for the dearest to run.

        Each pair of neighbours is solved alone. Where that would give a technology negative
        capacity, it stays out and its neighbours are paired: pooling of adjacent violators.
        """
        solved: list[_Split] = []
        for cheap, dear in pairwise(trial.free):
            split = self._split_pair(trial, cheap, dear)
            while solved and solved[-1].mw > split.mw + self._blur(split.mw):
                split = self._split_pair(trial, solved.pop().position, dear)
            solved.append(split)
        return solved

    def _split_pair(self, trial: _Trial, cheap: int, dear: int) -> _Split:
        """Find the MW at which the cheaper one's extra earnings repay its extra fixed cost."""
        arrays = self.arrays
        low, high = arrays.running_cost[[cheap, dear]]
        premium = trial.net_cost[cheap] - trial.net_cost[dear]

        def evaluate(share: float) -> Floats:
            mw = min(share * self.scale_mw, trial.free_mw)
            return self._bids(trial, _with(trial.given, cheap, mw), low, high)

        def gap(bids: Floats) -> float:
            earned = (bids.sum() - low * bids.size) / arrays.years
            return (earned - premium) / arrays.fixed_cost[cheap]

        def jumps(short: Floats, over: Floats) -> Floats:
            return arrays.jumps(trial.demand, trial.given, short, over) / self.scale_mw

        most = trial.free_mw / self.scale_mw
        fresh = ScalarRoot[Floats](np.inf, between, TOLERANCE, slope=-3.0)
        unknown = self._roots.setdefault((cheap, dear, trial.free), fresh)
        before = unknown.value
        bids = unknown.solve(evaluate, gap, 0.0, most, jumps if arrays.stepped else None)
        if unknown.value < most:
            return _Split(cheap, min(unknown.value * self.scale_mw, trial.free_mw), bids)
        unknown.value = max(before, most)  # a bound says little about where the root is
        return _Split(cheap, trial.free_mw, bids)

    def _blur(self, mw: float) -> float:
        """Return the MW within which two pairs sit at the same jump, and need no pooling."""
        return 4 * width(mw / self.scale_mw) * self.scale_mw


def _capacities(trial: _Trial, splits: list[_Split]) -> Floats:
    """Return each technology's MW. The dearest free one takes what the splits leave."""
    capacity = trial.given.copy()
    placed = 0.0
    for split in splits:
        capacity[split.position] = max(split.mw - placed, 0.0)
        placed = max(split.mw, placed)
    capacity[trial.free[-1]] = trial.free_mw - placed
    return capacity


def _with(capacity: Floats, position: int, mw: float) -> Floats:
    changed = capacity.copy()
    changed[position] = mw
    return changed
