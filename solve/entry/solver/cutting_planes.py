"""Entry of all technologies at once, by cutting planes. Wind, solar and storage need it.

At given retail prices, free entry maximises surplus, which is concave in the capacities. Any
hourly prices bound it from above by a plane, whose slopes are the technologies' profits at those
prices, and the plane touches at the capacities where those prices clear the market. So a linear
programme finds the highest point under the planes so far, clearing the market there adds a
plane, and so on. Where profits jump, several planes meet at the top, and the programme's duals
give the blend of their prices at which entrants break even.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...._core.arrays import HOURS_PER_YEAR, Floats
from ..demand import Demand, surplus
from ..equations import Candidate
from ..residuals import entry_error, imbalance, storage_error
from ..storage import Operation
from ..supply import PRICE_LIMIT
from .buyers import Line, Quota
from .dispatch import Dispatch
from .storage_dispatch import StorageDispatch

TOLERANCE = 1e-7
_MOST_STEPS = 400
_MOST_PLANES = 60
_FIRST_RADIUS = 0.2  # of the box that holds a step, as a share of the peak
_LEAST_RADIUS = 1e-10
_EDGE = 0.99
LARGEST = 1e3  # capacity, in peaks: entry that reaches it has no bound
_CLOSE = 1e-10  # of yearly costs; only planes this close to surplus are worth blending
_ROUNDING = 1e-14  # of yearly costs; a smaller change in surplus cannot be seen
_PRECISE = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}


@dataclass(eq=False)
class _Plane:
    """Hourly prices, and what each party would gain in a year at those prices."""

    bid: Floats
    price: Floats
    stored_value: Floats | None
    profit: Floats  # per MW of each technology, before capacity payments
    incumbent_profit: float
    added_load_cost: float
    flat_cost: float  # of buying the shifter's worth of energy in every hour
    rtp_surplus: float


class _Top(NamedTuple):
    """The highest point under the planes, within a box around the best capacities so far."""

    capacity: Floats
    rise: float  # above the best surplus so far, as a share of yearly costs
    weights: dict[_Plane, float]  # the duals of the planes that meet there
    capacity_price: float  # the dual of the credited capacity


class CuttingPlanes:
    """Finds entry at one trial of retail prices after another, keeping the planes between them.

    Attributes:
        capacity: The best capacities so far, in MW.
        highest: Each hour's price of demand that a trial leaves unmet. No equilibrium exceeds it.
    """

    def __init__(self, dispatch: Dispatch, scale_mw: float, scale_price: float) -> None:
        arrays = dispatch.arrays
        self.arrays = arrays
        self.dispatch = dispatch
        self.scale_mw = scale_mw
        self.scale_cost = scale_price * HOURS_PER_YEAR  # per MW-year
        self.entrants = [*arrays.firm, *arrays.variable, *arrays.storage]
        self.planes: list[_Plane] = []
        self.capacity = np.zeros(arrays.fixed_cost.size)
        self.demand = Demand(arrays.market.rtp_share, arrays.market.elasticity, scale_price, 0.0)
        self.buyer: Quota | Line = Quota(0.0)
        dearest = arrays.stack.price[arrays.stack.step(arrays.curve, PRICE_LIMIT)]
        self.highest = np.maximum(dearest, arrays.running_cost[self.entrants].max())
        if arrays.accredited or not arrays.icap:
            self.highest += arrays.scarcity_limit
        self.storage_dispatch = None
        if arrays.storage:
            self.highest[:] = self.highest.max()
            self.storage_dispatch = StorageDispatch(dispatch, float(self.highest[0]))
        self._operation: Operation | None = None  # of storage, in the latest clearing
        self._latest_mw = 0.0  # credited, in the latest clearing

    def solve(self, demand: Demand, buyer: Quota | Line, *, within: float = 0.0) -> Candidate:
        """Return free entry, and the capacity price that the buyer of capacity then pays.

        It may stop short, once surplus is ``within`` that share of yearly costs of its highest.
        """
        self._carry_over(demand, buyer)
        best = self._add_plane(self.capacity)
        radius = _FIRST_RADIUS
        steps = 0
        while True:
            top = self._top(best, radius)
            step = float(np.abs(top.capacity - self.capacity).max()) / self.scale_mw
            steps += 1
            close_enough = (
                step < _EDGE * radius and max(top.rise, self._off_line(top) ** 2) < within
            )
            if close_enough or radius < _LEAST_RADIUS or steps == _MOST_STEPS:
                return self._blend(top)
            plane = self._add_plane(top.capacity)
            gain = self._gain(best, plane, top.capacity)
            if top.rise - gain < _CLOSE:
                candidate = self._blend(top)
                if self._settled(candidate):
                    self.capacity = top.capacity
                    return candidate
            radius = _next_radius(radius, step, gain, top.rise)
            if gain > top.rise / 10 - _ROUNDING:
                self.capacity = top.capacity
                best = plane
            self._forget(keep={best, plane, *top.weights})

    def _carry_over(self, demand: Demand, buyer: Quota | Line) -> None:
        """Fit the last capacities and the planes to a new trial."""
        arrays = self.arrays
        new_adder = demand.rtp_adder != self.demand.rtp_adder
        self.demand = demand
        self.buyer = buyer
        if isinstance(buyer, Quota):
            self.capacity = self.capacity.copy()
            self.capacity[arrays.firm[-1]] += max(buyer.mw - self._credited(self.capacity), 0)
        if new_adder:
            # Below a retail price of zero, real-time demand has no bound.
            adder = demand.rtp_adder * arrays.charged
            self.planes = [plane for plane in self.planes if (plane.price + adder).min() > 0]
            for plane in self.planes:
                plane.rtp_surplus = self._rtp_surplus(plane.price)

    def _credited(self, capacity: Floats) -> float:
        return float(self.arrays.credit @ capacity)

    def _add_plane(self, capacity: Floats) -> _Plane:
        arrays = self.arrays
        if self.storage_dispatch is None:
            trial = self.dispatch.with_backstop(self.demand, capacity, self.highest)
        else:
            trial = self.storage_dispatch.clear(self.demand, capacity)
        self._operation = trial.storage
        self._latest_mw = self._credited(capacity)
        steps = arrays.stack.step(arrays.curve, trial.bid)
        incumbents = trial.bid * arrays.stack.end[steps] - arrays.stack.cost[steps]
        incumbents += (trial.price - trial.bid) * arrays.incumbent_mw / arrays.margin
        plane = _Plane(
            bid=trial.bid,
            price=trial.price,
            stored_value=None if trial.storage is None else trial.storage.value,
            profit=trial.earnings - arrays.fixed_cost,
            incumbent_profit=float(incumbents.sum()) / arrays.years,
            added_load_cost=float((trial.price * arrays.added_mw).sum()) / arrays.years,
            flat_cost=float((trial.price * arrays.shifter).sum()) / arrays.years,
            rtp_surplus=self._rtp_surplus(trial.price),
        )
        self.planes.append(plane)
        return plane

    def _rtp_surplus(self, price: Floats) -> float:
        arrays = self.arrays
        demand = self.demand
        if demand.rtp_share == 0:
            return 0.0
        hourly = arrays.shifter * surplus(
            demand.rtp_price(price, arrays.charged), demand.elasticity
        )
        return demand.rtp_share * float(hourly.sum()) / arrays.years

    def _height(self, plane: _Plane, capacity: Floats) -> float:
        """Return a plane's bound on surplus at these capacities, as a share of yearly costs."""
        customers = plane.rtp_surplus - self.demand.flat * plane.flat_cost - plane.added_load_cost
        plants = plane.incumbent_profit + float(plane.profit @ capacity)
        return (customers + plants) / (self.scale_cost * self.scale_mw)

    def _gain(self, best: _Plane, plane: _Plane, capacity: Floats) -> float:
        """Return how far surplus rises from the best capacities so far to these."""
        worth = self.buyer.worth(self._credited(self.capacity), self._credited(capacity))
        energy = self._height(plane, capacity) - self._height(best, self.capacity)
        return energy + worth / (self.scale_cost * self.scale_mw)

    def _top(self, best: _Plane, radius: float) -> _Top:
        """Solve for the step, the rise under the planes, and the MW bought of each of the pieces.

        All are in units of the radius, to keep their digits.
        """
        from scipy.optimize import linprog

        arrays = self.arrays
        unit_mw = radius * self.scale_mw
        start = self.capacity[self.entrants]
        most = np.minimum(arrays.max_mw[self.entrants], LARGEST * self.scale_mw)
        step_limits = np.column_stack([-start, (most - start).clip(min=0)]) / unit_mw

        heights = np.array([self._height(plane, self.capacity) for plane in self.planes])
        above_best = (heights - self._height(best, self.capacity)).clip(min=0) / radius
        slopes = np.array([plane.profit for plane in self.planes])[:, self.entrants]

        credited_mw = self._credited(self.capacity)
        reach = (start.size + 1) * unit_mw
        edges, prices = self.buyer.pieces(credited_mw - reach, credited_mw + reach, self._latest_mw)
        piece_limits = np.column_stack([np.zeros(prices.size), np.diff(edges) / unit_mw])

        no_pieces = np.zeros((heights.size, prices.size))
        found = linprog(
            np.concatenate([np.zeros(start.size), [-1], -prices / self.scale_cost]),
            A_ub=np.column_stack([-slopes / self.scale_cost, np.ones(heights.size), no_pieces]),
            b_ub=above_best,
            A_eq=[np.concatenate([arrays.credit[self.entrants], [0], -np.ones(prices.size)])],
            b_eq=[(edges[0] - credited_mw) / unit_mw],
            bounds=np.vstack([step_limits.clip(-1, 1), [-np.inf, np.inf], piece_limits]),
            method="highs-ds",
            options={"presolve": False, **_PRECISE},
        )
        if not found.success:  # a smaller box is better scaled, and a step of zero leads to one
            return _Top(self.capacity, 0.0, {best: 1.0}, 0.0)
        capacity = self.capacity.copy()
        capacity[self.entrants] = _within(start + unit_mw * found.x[: start.size], most, unit_mw)
        worth = self.buyer.worth(credited_mw, self._credited(capacity))
        rise = radius * found.x[start.size] + worth / (self.scale_cost * self.scale_mw)
        duals = -found.ineqlin.marginals
        weights = {plane: dual for plane, dual in zip(self.planes, duals, strict=True) if dual > 0}
        return _Top(capacity, rise, weights, found.eqlin.marginals[0] * self.scale_cost)

    def _blend(self, top: _Top) -> Candidate:
        """Return the top's capacities with the weighted mean of its planes' prices."""
        planes = sorted(top.weights, key=top.weights.__getitem__, reverse=True)
        weights = [top.weights[plane] for plane in planes]
        bid = _mean([plane.bid for plane in planes], weights)
        price = _mean([plane.price for plane in planes], weights)
        storage = self._operation
        if storage is not None:
            values = [plane.stored_value for plane in planes if plane.stored_value is not None]
            storage = storage._replace(value=_mean(values, weights))
        candidate = Candidate(self.arrays, self.demand, top.capacity, bid, price, 1.0, 0.0, storage)
        if isinstance(self.buyer, Line):
            return replace(candidate, trial_price=self.buyer.price(self._credited(top.capacity)))
        if candidate.missing_money <= max(top.capacity_price, 0):
            return candidate
        return replace(candidate, entered=max(top.capacity_price, 0) / candidate.missing_money)

    def _off_line(self, top: _Top) -> float:
        """Return how far the steps that stand for a buyer's line leave the price from it."""
        if isinstance(self.buyer, Quota):
            return 0.0
        on_line = self.buyer.price(self._credited(top.capacity))
        return abs(top.capacity_price - on_line) / self.arrays.capacity_market.entry_cost

    def _settled(self, candidate: Candidate) -> bool:
        return (
            entry_error(candidate, candidate.profit_as_tried) <= TOLERANCE
            and imbalance(candidate, self.highest) <= TOLERANCE
            and storage_error(candidate) <= TOLERANCE
        )

    def _forget(self, keep: set[_Plane]) -> None:
        """Drop the planes that pass highest above the best point, once there are too many."""
        if len(self.planes) > _MOST_PLANES:
            self.planes.sort(key=lambda each: (each not in keep, self._height(each, self.capacity)))
            del self.planes[_MOST_PLANES:]


def _within(capacity: Floats, most: Floats, unit_mw: float) -> Floats:
    """Return the capacities, with any that only rounding keeps from a bound put exactly there."""
    rounding = 1e-12 * unit_mw
    return np.select([capacity < rounding, capacity > most - rounding], [0.0, most], capacity)


def _mean(series: list[Floats], weights: list[float]) -> Floats:
    """Return a weighted mean by differences from the first, so that equal prices stay exact."""
    mean = series[0]
    for each, weight in zip(series[1:], weights[1:], strict=True):
        mean = mean + weight * (each - series[0])
    return mean


def _next_radius(radius: float, step: float, gain: float, promised: float) -> float:
    """Widen the box while the planes predict well, and narrow it if not or if steps are short."""
    if step >= _EDGE * radius and gain > promised / 2:
        return 2 * radius
    if gain < -promised:
        radius *= 0.7
    return min(radius, max(10 * step, radius / 30))
