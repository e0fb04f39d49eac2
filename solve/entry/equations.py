"""The quantities, profits and retail prices that follow from trial capacities and prices."""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np

from ..._core.arrays import Floats
from .arrays import MarketArrays
from .demand import Demand
from .storage import Operation

Blended = TypeVar("Blended", float, Floats)

_NEAR_FREE = 1e-6  # per MWh; below it, rounding hides what real-time customers pay
_NEXT_TO_NONE = 1e-12


def between(one: Blended, other: Blended, weight: float) -> Blended:
    """Return the weighted mean, exactly equal to both where they agree."""
    return one + weight * (other - one)


@dataclass(frozen=True, eq=False)
class Candidate:
    """One trial of the equilibrium. Hourly arrays are in the sorted order.

    Attributes:
        capacity: K, in MW, for each technology.
        bid: The marginal energy bid, b.
        price: The wholesale price, P.
        entered: 1 if firm capacity entered, so that its zero profit sets the capacity price,
            and 0 if not. A blend is the case where incumbents alone just meet the margin.
        trial_price: The capacity price that was tried, where the search seeks it. ``entered``
            then has no part.
        storage: What storage does, if it has been dispatched.
    """

    arrays: MarketArrays
    demand: Demand
    capacity: Floats
    bid: Floats
    price: Floats
    entered: float
    trial_price: float = 0.0
    storage: Operation | None = None

    def blend(self, other: "Candidate", weight: float) -> "Candidate":
        """Return the candidate part of the way to another."""
        demand = self.demand._replace(
            flat_price=between(self.demand.flat_price, other.demand.flat_price, weight),
            rtp_adder=between(self.demand.rtp_adder, other.demand.rtp_adder, weight),
        )
        storage = None
        if self.storage is not None and other.storage is not None:
            pairs = zip(self.storage, other.storage, strict=True)
            storage = Operation(*(between(mine, theirs, weight) for mine, theirs in pairs))
        return Candidate(
            self.arrays,
            demand,
            between(self.capacity, other.capacity, weight),
            between(self.bid, other.bid, weight),
            between(self.price, other.price, weight),
            between(self.entered, other.entered, weight),
            between(self.trial_price, other.trial_price, weight),
            storage,
        )

    @cached_property
    def available_mw(self) -> Floats:
        """The capacity of incumbents' and entrants' plants in each hour."""
        return self.arrays.incumbent_mw + self.arrays.entrant_mw(self.capacity)

    @cached_property
    def storing_mw(self) -> Floats | float:
        """What storage buys, less what it sells."""
        return 0.0 if self.storage is None else self.storage.charge_mw - self.storage.discharge_mw

    @cached_property
    def wanted_mw(self) -> Floats:
        """Demand before any rationing (equation 1), with the added load."""
        arrays = self.arrays
        demand = self.demand
        wanted = arrays.shifter * demand.total(self.price, arrays.charged) + arrays.added_mw
        if demand.rtp_share > 0 and self.price.min() < _NEAR_FREE:
            # Real-time customers take all there is at a retail price of almost nothing.
            free = demand.rtp_price(self.price, arrays.charged) < _NEAR_FREE
            offered = arrays.stack.end[arrays.stack.step(arrays.curve, self.price)]
            offered = offered + arrays.entrant_mw(self.capacity, self.price)
            all_there_is = np.minimum(offered, arrays.usable(self.available_mw)) - self.storing_mw
            wanted = np.where(free, all_there_is, wanted)
        return wanted

    @cached_property
    def served_mw(self) -> Floats:
        """Demand after rationing at the price cap."""
        if self.arrays.market.price_cap is None:
            return self.wanted_mw
        most = self.arrays.usable(self.available_mw) - self.storing_mw
        at_cap = self.price >= self.arrays.ceiling
        return np.where(at_cap, np.minimum(self.wanted_mw, most), self.wanted_mw)

    @cached_property
    def generated_mw(self) -> Floats:
        """What plants produce, for customers and for storage."""
        return self.served_mw + self.storing_mw

    @cached_property
    def added_mw(self) -> Floats:
        """What the added load gets. It is rationed last."""
        return np.minimum(self.arrays.added_mw, self.served_mw)

    @cached_property
    def rtp_mw(self) -> Floats:
        """What real-time customers get. They are rationed after flat-rate customers."""
        if self.demand.rtp_share == 0:
            return np.zeros_like(self.price)
        wanted = self.wanted_mw - self.arrays.shifter * self.demand.flat - self.arrays.added_mw
        return np.minimum(wanted, self.served_mw - self.added_mw)

    @cached_property
    def flat_mw(self) -> Floats:
        """What flat-rate customers get."""
        return self.served_mw - self.rtp_mw - self.added_mw

    @cached_property
    def earnings(self) -> Floats:
        """D, per MW-year: each technology's energy profit and scarcity rent (equations 6, 7)."""
        arrays = self.arrays
        rent = self.price - self.bid
        shared_rent = rent.sum() / arrays.margin
        totals = []
        for position, cost in enumerate(arrays.running_cost.tolist()):
            margin = np.maximum(self.bid, cost) - cost
            if position in arrays.storage:
                totals.append(self._storage_earnings(position))
            elif position in arrays.availability:
                shares = arrays.availability[position]
                totals.append((shares * (margin + rent / arrays.margin)).sum())
            else:
                totals.append(margin.sum() + shared_rent)
        return np.array(totals) / arrays.years

    def _storage_earnings(self, position: int) -> float:
        if self.storage is None:
            return 0.0
        by_time = self.arrays.by_time
        store = self.arrays.storage[position]
        return store.earnings(self.price[by_time], self.storage.value[by_time])

    @cached_property
    def missing_money(self) -> float:
        """The least that any firm technology lacks, per MW-year; negative if one profits."""
        return float((self.arrays.fixed_cost - self.earnings)[self.arrays.firm].min())

    @cached_property
    def capacity_price(self) -> float:
        """r, per accredited MW-year (equation 14, or the demand curve)."""
        arrays = self.arrays
        if arrays.seeks_price:
            return arrays.capacity_market.price_near(1 - self.shortfall, self.trial_price)
        return self.entered * max(self.missing_money, 0.0) if arrays.icap else 0.0

    @property
    def profit(self) -> Floats:
        """Π, per MW-year, for each technology (equation 10)."""
        return self._profit_at(self.capacity_price)

    @property
    def profit_as_tried(self) -> Floats:
        """The same, at the trial capacity price if there is one."""
        return self._profit_at(self.trial_price) if self.arrays.seeks_price else self.profit

    def _profit_at(self, capacity_price: float) -> Floats:
        return self.earnings + capacity_price * self.arrays.credit - self.arrays.fixed_cost

    @property
    def capacity_payments(self) -> float:
        """What all capacity is paid in a year."""
        return self.capacity_price * self.arrays.capacity_market.credited_mw(self.capacity)

    @cached_property
    def tightest_hour(self) -> int:
        """The hour with the least capacity beyond its demand and reserve."""
        return int((self.arrays.margin * self.wanted_mw - self.available_mw).argmax())

    @property
    def accredited_mw(self) -> float:
        """U, the capacity that counts towards ICAP's requirement."""
        if self.arrays.accredited:
            return self.arrays.capacity_market.credited_mw(self.capacity)
        return float(self.available_mw[self.tightest_hour])

    @property
    def requirement_mw(self) -> float:
        """R, the capacity that ICAP requires."""
        arrays = self.arrays
        if arrays.accredited:
            peak_mw = float(self.wanted_mw.max())
            return arrays.margin * arrays.capacity_market.incumbent_credit * peak_mw
        return arrays.margin * float(self.wanted_mw[self.tightest_hour])

    @cached_property
    def shortfall(self) -> float:
        """How far capacity falls short (equation 12), as a share of the peak or the requirement."""
        if self.arrays.accredited:
            return 1 - self.accredited_mw / self.requirement_mw
        needed = self.wanted_mw if self.arrays.icap else self.generated_mw
        return float((self.arrays.margin * needed - self.available_mw).max() / self.wanted_mw.max())

    @property
    def capacity_price_gap(self) -> float:
        """How far the capacity price exceeds the one tried, over the cost of entry."""
        return (self.capacity_price - self.trial_price) / self.arrays.capacity_market.entry_cost

    @property
    def entry_gap(self) -> float:
        """Positive while profit or the reserve margin calls for more firm capacity."""
        gain = -self.missing_money / self.arrays.fixed_cost[self.arrays.firm[-1]]
        return max(gain, self.shortfall) if self.arrays.icap else gain

    @cached_property
    def fair_flat_rate(self) -> float:
        """The flat rate at which retailers break even (equation 3)."""
        weights = self.arrays.shifter
        if self.arrays.market.price_cap is not None and self.demand.rtp_share < 1:
            weights = self.flat_mw if self.flat_mw.any() else weights
        return float((self.price * weights).sum() / weights.sum())

    @cached_property
    def fair_adder(self) -> float:
        """The adder per MWh that recovers the capacity payments (equation 4)."""
        if self.capacity_payments == 0:
            return 0.0
        return self.capacity_payments * self.arrays.years / float(self.served_mw.sum())

    @cached_property
    def charged_share(self) -> float:
        """The share of real-time customers' energy that carries their adder."""
        if self.arrays.group_charged.all():
            return 1.0
        charged = float((self.rtp_mw * self.arrays.charged).sum())
        return charged / float(self.rtp_mw.sum()) if charged > 0 else _NEXT_TO_NONE

    @property
    def flat_price_gap(self) -> float:
        """The retailers' loss on flat-rate customers, as a share of their bill."""
        return (self.fair_flat_rate + self.fair_adder) / self.demand.flat_price - 1

    @property
    def adder_gap(self) -> float:
        """The retailers' loss on real-time customers' adder, relative to the retail price."""
        adder = self.demand.rtp_adder
        return (self.fair_adder / self.charged_share - adder) / (self.demand.flat_price + adder)
