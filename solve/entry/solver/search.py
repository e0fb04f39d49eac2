"""The unknowns of an equilibrium, the condition that pins down each, and ways to solve them all."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...._core.arrays import HOURS_PER_YEAR, Bools, Floats
from ..arrays import MarketArrays
from ..capacity_market import SLOPE
from ..demand import Demand
from ..equations import Candidate
from . import cutting_planes, firm_mix
from .buyers import Line, Quota
from .dispatch import Dispatch
from .roots import ScalarRoot, squash

_TOLERANCE = 1e-8
_SOUGHT_TOLERANCE = SLOPE * firm_mix.TOLERANCE  # of returns, where the capacity price is sought
_BROYDEN_STEPS = 60
_PATIENCE = 8  # steps in which the error must halve; at a jump it never does
_ROUGHNESS = 1e-3
_LARGEST = 1e9  # of any unknown, relative to its scale

# The positions of the unknowns. The capacities of wind and solar follow them.
FIRM = 0
FLAT_PRICE = 1
ADDER = 2
CAPACITY_PRICE = 3


class _Condition(NamedTuple):
    unknown: ScalarRoot[Candidate]
    gap: Callable[[Candidate], float]
    low: float = 0.0
    high: float = _LARGEST
    jumps: Callable[[Candidate, Candidate], Floats] | None = None


class Search:
    """Pairs each unknown, scaled to be near 1, with the condition that pins it down.

    Where the capacity price must be sought, entrants cannot simply be given a trial price: at a
    peaker's fixed cost, any amount would enter. So they are paid more than the trial price while
    capacity is short and less while it is long, and the search ends when the two agree.

    Attributes:
        retail: The positions of the retail prices that are unknown.
        variable: Those of the capacities of wind and solar.
        capacity_price: That of the trial capacity price, if it is sought.
    """

    tolerance = _TOLERANCE

    def __init__(self, arrays: MarketArrays) -> None:
        self.arrays = arrays
        # A first guess at the retail price: the cheapest way to serve load half of the time.
        average_cost = arrays.running_cost.clip(min=0) + 2 * arrays.fixed_cost / HOURS_PER_YEAR
        self.scale_price = float(average_cost[arrays.firm].min())
        load = arrays.shifter * self.scale_price**arrays.market.elasticity + arrays.added_mw
        self.scale_mw = float(load.max())
        self.dispatch = Dispatch(arrays)
        self.mix = firm_mix.FirmMix(self.dispatch, self.scale_mw)

        needed = float((arrays.margin * load - arrays.incumbent_mw).max()) / self.scale_mw
        firm = self._firm_condition(needed)
        span = math.log(_LARGEST)
        self.conditions = [
            firm,
            _Condition(_unknown(), lambda each: each.flat_price_gap, -span, span),
            _Condition(_unknown(), lambda each: each.adder_gap),
            _Condition(_unknown(1.0), lambda each: each.capacity_price_gap, -_LARGEST),
        ]
        for position in arrays.variable:
            most = min(arrays.max_mw[position] / self.scale_mw, _LARGEST)
            self.conditions.append(_Condition(_unknown(), _profit_of(position), high=most))
        has_adder = arrays.icap and arrays.market.rtp_share > 0
        self.retail = [ADDER, FLAT_PRICE] if has_adder else [FLAT_PRICE]
        self.variable = list(range(CAPACITY_PRICE + 1, len(self.conditions)))
        self.capacity_price = [CAPACITY_PRICE] if arrays.seeks_price else []

    def _firm_condition(self, guess: float) -> _Condition:
        arrays = self.arrays
        unknown = ScalarRoot(guess, Candidate.blend, firm_mix.TOLERANCE)
        if arrays.seeks_price:
            unknown.slope *= SLOPE
            unknown.tolerance = _SOUGHT_TOLERANCE
        elif not arrays.icap:
            unknown.slope = -100.0
        jumps = self._jumps if arrays.stepped else None
        if not (arrays.seeks_price or arrays.limited):
            return _Condition(unknown, lambda each: each.entry_gap, jumps=jumps)
        most = min(arrays.max_mw[arrays.firm].sum() / self.scale_mw, _LARGEST)
        return _Condition(unknown, self._entry_within_limits, high=most, jumps=jumps)

    def _entry_within_limits(self, candidate: Candidate) -> float:
        """Add up firm technologies' returns, each counted as far as its capacity can follow."""
        arrays = self.arrays
        returns = candidate.profit / arrays.fixed_cost
        built = SLOPE * candidate.capacity / self.scale_mw
        room = SLOPE * (arrays.max_mw - candidate.capacity) / self.scale_mw
        return float(np.minimum(np.maximum(returns, -built), room)[arrays.firm].sum())

    def _loosen(self, error: float) -> None:
        """Let capacities be rough while the largest of the other gaps is ``error``."""
        if self.arrays.seeks_price and self.variable:  # which take many steps to settle
            self.conditions[FIRM].unknown.tolerance = max(_SOUGHT_TOLERANCE, error**2 / 10)

    def _jumps(self, short: Candidate, over: Candidate) -> Floats:
        """Return the firm totals at which the prices that depend on the total alone jump."""
        arrays = self.arrays
        dearest = arrays.firm[-1]
        lowest = arrays.running_cost[dearest] if over.capacity[dearest] else -np.inf
        variable_mw = short.capacity.copy()
        variable_mw[arrays.firm] = 0.0
        mw = arrays.jumps(short.demand, variable_mw, short.price, np.maximum(over.price, lowest))
        return mw / self.scale_mw

    def _demand(self, values: Floats) -> Demand:
        market = self.arrays.market
        flat_price = self.scale_price * math.exp(values[FLAT_PRICE])
        adder = self.scale_price * float(values[ADDER])
        return Demand(market.rtp_share, market.elasticity, flat_price, adder)

    def _trial_price(self, values: Floats) -> float:
        return self.arrays.capacity_market.entry_cost * float(values[CAPACITY_PRICE])

    def _evaluate(self, values: Floats) -> Candidate:
        variable_mw = self.scale_mw * values[self.variable]
        firm_mw = self.scale_mw * max(float(values[FIRM]), 0.0)
        return self.mix.at_total(
            self._demand(values), variable_mw, firm_mw, self._trial_price(values)
        )

    def _values_of(self, candidate: Candidate) -> Floats:
        """Return the unknowns that stand for a candidate."""
        arrays = self.arrays
        values = np.zeros(len(self.conditions))
        values[FIRM] = candidate.capacity[arrays.firm].sum() / self.scale_mw
        values[FLAT_PRICE] = math.log(candidate.demand.flat_price / self.scale_price)
        values[ADDER] = candidate.demand.rtp_adder / self.scale_price
        values[self.variable] = candidate.capacity[arrays.variable] / self.scale_mw
        return values

    def nested(self, order: list[int], values: Floats | None = None) -> Candidate:
        """Bracket the unknowns in ``order``, outermost first, holding the others at ``values``."""
        held = np.zeros(len(self.conditions)) if values is None else values
        if not order:
            return self._evaluate(held)
        unknown, gap, low, high, jumps = self.conditions[order[0]]

        def evaluate(value: float) -> Candidate:
            held[order[0]] = value
            return self.nested(order[1:], held)

        return unknown.solve(evaluate, gap, low, high, jumps)

    def powell(self, order: list[int], near: Candidate, firm: float) -> Candidate:
        """Solve all conditions at once, from a candidate with another firm capacity.

        From 0 down to -1, that unknown stands for no entry and a capacity price that falls to zero.
        """
        from scipy.optimize import root

        conditions = [self.conditions[each] for each in order]
        low = np.array([each.low for each in conditions])
        high = np.array([each.high for each in conditions])
        low[order.index(FIRM)] = -1.0
        values = self._values_of(near)
        values[FIRM] = firm

        def evaluate(point: Floats) -> Candidate:
            values[order] = np.clip(point, low, high)
            candidate = self._evaluate(values)
            return replace(candidate, entered=min(1 + float(values[FIRM]), 1.0))

        def errors(point: Floats) -> Floats:
            candidate = evaluate(point)
            return np.minimum(point - low, [-each.gap(candidate) for each in conditions])

        found = root(errors, values[order], tol=_TOLERANCE**1.5, options={"eps": 1e-12})
        return evaluate(found.x)

    def broyden(self, outer: list[int], inner: list[int]) -> Candidate:
        """Take quasi-Newton steps in ``outer``, holding at its bound any that pushes against it.

        At each step, the unknowns in ``inner`` are bracketed.
        """
        conditions = [self.conditions[each] for each in outer]
        low = np.array([each.low for each in conditions])
        high = np.array([each.high for each in conditions])
        values = np.zeros(len(self.conditions))

        def attempt(point: Floats, error: float) -> tuple[Candidate, Floats]:
            self._loosen(0.0 if CAPACITY_PRICE in inner else error)  # a bracket needs exact trials
            values[outer] = point
            for condition, value in zip(conditions, point.tolist(), strict=True):
                condition.unknown.value = value
            candidate = self.nested(inner, values)
            return candidate, np.array([squash(each.gap(candidate)) for each in conditions])

        point = np.clip([each.unknown.value for each in conditions], low, high)
        jacobian = -np.eye(len(outer))
        candidate, gaps = attempt(point, 1.0)
        least_error = np.inf
        stalls = 0
        for _ in range(_BROYDEN_STEPS):
            free = np.where(gaps > 0, point < high, point > low)
            error = np.abs(gaps[free]).max(initial=0)
            stalls += 1
            if error < least_error / 2:
                least_error = error
                stalls = 0
            if error <= self.tolerance or stalls > _PATIENCE:
                break
            ahead = np.clip(point + _newton_step(jacobian, gaps, free, point), low, high)
            step = ahead - point
            if np.abs(step).max() < _TOLERANCE**1.5:
                break
            point = ahead
            gaps_before = gaps
            candidate, gaps = attempt(point, error)
            jacobian += np.outer(gaps - gaps_before - jacobian @ step, step) / (step @ step)
        self._loosen(0.0)
        return candidate


class PlaneSearch(Search):
    """Leaves every capacity to cutting planes. FIRM stands for all that earns a capacity price.

    Attributes:
        unknowns: The positions of those that are left, outermost first.
    """

    tolerance = 3 * cutting_planes.TOLERANCE
    within = 0.0  # how far short of its highest a trial may leave surplus

    def __init__(self, arrays: MarketArrays) -> None:
        super().__init__(arrays)
        self.planes = cutting_planes.CuttingPlanes(self.dispatch, self.scale_mw, self.scale_price)
        self.conditions[FIRM] = self.conditions[FIRM]._replace(
            high=cutting_planes.LARGEST, jumps=None
        )
        for condition in self.conditions:
            condition.unknown.tolerance = self.tolerance
        self.unknowns = self.retail + self.capacity_price
        if arrays.icap and not arrays.seeks_price:
            self.unknowns.append(FIRM)

    def _loosen(self, error: float) -> None:
        self.within = _ROUGHNESS * error**2  # surplus errs by the square of capacities' error

    def start_from(self, candidate: Candidate) -> None:
        """Take the first guesses from a candidate."""
        self.planes.capacity = candidate.capacity
        values = self._values_of(candidate)
        credited_mw = float(candidate.capacity @ self.arrays.credit)
        lacking = candidate.capacity_price - self._line(candidate.demand, 0.0).price(credited_mw)
        values[CAPACITY_PRICE] = lacking / self.arrays.capacity_market.entry_cost
        for position in self.retail + self.capacity_price:
            self.conditions[position].unknown.value = float(values[position])

    def _evaluate(self, values: Floats) -> Candidate:
        demand = self._demand(values)
        if self.arrays.seeks_price:
            buyer = self._line(demand, self._trial_price(values))
        else:
            buyer = Quota(self.scale_mw * values[FIRM])
        return self.planes.solve(demand, buyer, within=self.within)

    def _line(self, demand: Demand, trial_price: float) -> Line:
        """Return a falling price for credited MW, which is the trial's where enough is built."""
        fall_per_mw = SLOPE * self.arrays.capacity_market.entry_cost / self.scale_mw
        return Line(trial_price + fall_per_mw * self._enough_mw(demand), fall_per_mw)

    def _enough_mw(self, demand: Demand) -> float:
        """Estimate the credited MW that entrants must bring, were the dearest offer the price."""
        arrays = self.arrays
        dearest = max(arrays.stack.price.max(), arrays.running_cost.max(), self.scale_price / 10)
        price = np.full_like(arrays.group_charged, min(dearest, arrays.ceiling))
        per_shifter = demand.total(price, arrays.group_charged)[arrays.group]
        needed = arrays.margin * (arrays.shifter * per_shifter + arrays.added_mw)
        if not arrays.accredited:
            return float((needed - arrays.incumbent_mw).max())
        market = arrays.capacity_market
        return market.incumbent_credit * float(needed.max()) - market.incumbent_mw


def _newton_step(jacobian: Floats, gaps: Floats, free: Bools, point: Floats) -> Floats:
    """Return the step that would close the free gaps, shortened so that no unknown leaps."""
    step = np.zeros_like(point)
    step[free] = np.linalg.lstsq(jacobian[np.ix_(free, free)], -gaps[free])[0]
    leap = np.abs(step / np.maximum(np.abs(point), 1)).max()
    return step / max(1.0, leap)


def _profit_of(position: int) -> Callable[[Candidate], float]:
    def gap(candidate: Candidate) -> float:
        return candidate.profit[position] / candidate.arrays.fixed_cost[position]

    return gap


def _unknown(guess: float = 0.0) -> ScalarRoot[Candidate]:
    return ScalarRoot(guess, Candidate.blend, _TOLERANCE)
