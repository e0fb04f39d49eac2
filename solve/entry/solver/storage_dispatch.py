"""The energy market for given capacities, with storage linking the hours."""

from dataclasses import replace

import numpy as np

from ...._core.arrays import Floats, Ints
from ....errors import SolverError
from ..demand import Demand
from ..equations import Candidate
from ..storage import Operation
from ..stored_energy import Schedule, best_schedule
from .dispatch import Dispatch

_MOST_CLEARINGS = 10_000  # most markets need under 200, and the hardest seen 3,000
_ROUNDING = 1e-11  # of a flow, relative to its limit


class StorageDispatch:
    """Finds what storage does, and then the prices, with any amount on offer at ``highest``."""

    def __init__(self, dispatch: Dispatch, highest: float) -> None:
        arrays = dispatch.arrays
        self.arrays = arrays
        self.dispatch = dispatch
        self.highest = min(highest, arrays.ceiling)
        [(self.position, self.store)] = arrays.storage.items()
        offers = np.append(arrays.stack.price[arrays.stack.end > 0], arrays.running_cost)
        prices = np.append(offers[offers < self.highest], [0.0, self.highest])
        self.jumps = self.store.turning_values(prices)
        self.sorted_from_time = arrays.by_time.argsort()
        self.clearings = 0

    def clear(self, demand: Demand, capacity: Floats) -> Candidate:
        """Return the candidate with each technology's capacity given."""
        self.clearings += 1
        if self.clearings > _MOST_CLEARINGS:
            raise SolverError(
                f"no equilibrium with storage was found in {_MOST_CLEARINGS:,} trials",
                "Check the units of costs, supply and load, or try less extreme parameters",
            )
        highest = np.full_like(self.arrays.shifter, self.highest)
        mw = capacity[self.position]
        if mw == 0:
            return with_best_values(self.dispatch.with_backstop(demand, capacity, highest))
        hours = _Hours(self, demand, capacity)
        size = mw * self.store.hours
        schedule = best_schedule(
            hours.inflow, self.jumps, highest.size, size, self.store.running_cost
        )
        operation = Operation(*(each[self.sorted_from_time] for each in hours.operation(schedule)))
        storing_mw = operation.charge_mw - operation.discharge_mw
        found = self.dispatch.with_backstop(demand, capacity, highest, storing_mw)
        price = np.minimum(hours.agreed_price(found.price, operation), self.highest)
        priced = replace(found, price=price, storage=operation)
        return replace(priced, bid=_marginal_bid(priced))


def _marginal_bid(candidate: Candidate) -> Floats:
    """Return the price, but for a lower bid where the reserve of an energy-only market binds."""
    arrays = candidate.arrays
    if arrays.icap:
        return candidate.price
    usable = arrays.usable(candidate.available_mw)
    reserve_binds = candidate.generated_mw >= (1 - 1e-8) * usable
    return np.where(reserve_binds, np.minimum(candidate.bid, candidate.price), candidate.price)


def with_best_values(candidate: Candidate) -> Candidate:
    """Return the candidate with the values of stored energy that are best at its own prices.

    Storage's earnings are then exactly the most that a MW could earn, and not just a bound.
    """
    arrays = candidate.arrays
    [store] = arrays.storage.values()
    value = np.empty_like(candidate.price)
    value[arrays.by_time] = store.best_values(candidate.price[arrays.by_time])
    operation = candidate.storage or Operation.idle(value)
    return replace(candidate, storage=operation._replace(value=value))


class _Hours:
    """Each hour's supply and demand in the order of time, and how storage responds to them."""

    def __init__(self, dispatch: StorageDispatch, demand: Demand, capacity: Floats) -> None:
        arrays = dispatch.arrays
        by_time = arrays.by_time
        self.store = dispatch.store
        self.highest = dispatch.highest
        self.mw = capacity[dispatch.position]
        self.demand = demand
        self.stack = arrays.stack
        self.curve = arrays.curve[by_time]
        self.shifter = arrays.shifter[by_time]
        self.charged = arrays.charged[by_time]
        self.fixed_load = demand.flat * self.shifter + arrays.added_mw[by_time]
        self.usable = arrays.usable(arrays.incumbent_mw + arrays.entrant_mw(capacity))[by_time]
        self.firm_costs = arrays.running_cost[arrays.firm]
        self.firm_mw = np.append(0.0, capacity[arrays.firm].cumsum())
        self.variable = [
            (arrays.running_cost[position], capacity[position] * shares[by_time])
            for position, shares in arrays.availability.items()
            if capacity[position] > 0
        ]

    def turning_prices(self, value: Floats) -> tuple[Floats, Floats]:
        """Return the price below which the store is a buyer, and that above which it is a seller.

        Between the two it rests, or else charges and discharges in full at once.
        """
        charging = self.store.buys_below(value)
        discharging = self.store.sells_above(value)
        return np.minimum(charging, discharging), np.maximum(charging, discharging)

    def agreed_price(self, price: Floats, operation: Operation) -> Floats:
        """Return the nearest prices at which the store would choose its trades.

        Where its trades end just at the end of an offer, supply leaves the price open.
        """
        buys_below, sells_above = self.turning_prices(operation.value)
        storing = operation.charge_mw - operation.discharge_mw
        nearly_all = (1 - _ROUNDING) * self.mw
        least = np.select([storing < 0, storing < nearly_all], [sells_above, buys_below], -np.inf)
        most = np.select([storing > 0, storing > -nearly_all], [buys_below, sells_above], np.inf)
        return np.clip(price, least, most)

    def spare_mw(self, hours: Ints, price: Floats) -> Floats:
        """Return supply less customers' demand, at a price for each of these hours."""
        supply = self.stack.end[self.stack.step(self.curve[hours], price)]
        supply += self.firm_mw[self.firm_costs.searchsorted(price, "right")]
        for cost, mw in self.variable:
            supply += mw[hours] * (price >= cost)
        spare = np.minimum(supply, self.usable[hours]) - self.fixed_load[hours]
        if self.demand.rtp_share > 0:
            spare -= self.shifter[hours] * self.demand.real_time(price, self.charged[hours])
        spare[price >= self.highest] = np.inf
        return spare

    def storing_mw(self, hours: Ints, value: Floats) -> Floats:
        """Return what the store buys, less what it sells. It trades until the price turns it."""
        buys_below, sells_above = self.turning_prices(value)
        bought = self.spare_mw(hours, buys_below).clip(0, self.mw)
        sold = -self.spare_mw(hours, sells_above).clip(-self.mw, 0)
        return bought - sold

    def inflow(self, hours: Ints, value: Floats) -> Floats:
        """Return the MWh that go into the store."""
        storing = self.storing_mw(hours, value)
        charge = np.maximum(storing, 0)
        does_both = self.store.does_both(value)
        if does_both.any():
            charge = np.where(does_both, self.mw + np.minimum(storing, 0), charge)
        return storing - (1 - self.store.efficiency) * charge

    def operation(self, schedule: Schedule) -> Operation:
        """Return the charging and discharging that give a schedule's flows."""
        efficiency = self.store.efficiency
        charge = np.maximum(schedule.inflow, 0) / efficiency
        discharge = np.maximum(-schedule.inflow, 0)
        hours = np.flatnonzero(self.store.does_both(schedule.low))
        if hours.size:
            # To charge 1 MW more and lose it again leaves the level as it is.
            most = np.minimum(self.mw - charge[hours], (self.mw - discharge[hours]) / efficiency)
            # Where that only just pays, the store buys no more than the market needs it to.
            lacking = self.storing_mw(hours, schedule.low[hours]) - (charge - discharge)[hours]
            needed = np.where(lacking > _ROUNDING * self.mw, lacking / (1 - efficiency), 0.0)
            extra = np.where(self.store.does_both(schedule.high[hours]), most, needed)
            charge[hours] += extra
            discharge[hours] += efficiency * extra
        return Operation(schedule.value, charge, discharge, schedule.level)
