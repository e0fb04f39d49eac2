"""A market as plain arrays, with its hours sorted once for all the clearings of a solve."""

from functools import cached_property

import numpy as np
import pandas as pd

from ..._core.arrays import HOURS_PER_YEAR, Bools, Floats, Ints
from ...errors import ParameterError
from .assumptions import Assumptions
from .calendar import local_times
from .capacity_market import CapacityMarket
from .demand import Demand
from .entrants import is_firm
from .storage import Store
from .supply import NO_INCUMBENTS, PRICE_LIMIT

HIGHEST_VALUE_OF_LOST_LOAD = 267_000  # per MWh: Cramton and Stoft (2006), cited in section 2.3
_FEW_JUMPS = 3


class MarketArrays:
    """Hours in groups that share a curve, an adder and an added load, each sorted by the shifter.

    Attributes:
        order: Each sorted hour's position in the market's own order.
        group_starts: Where each group begins, and where the last one ends.
        charged: 1 in hours when real-time customers pay the capacity adder, else 0.
        added_mw: The added load in each hour.
        firm: Always-available technologies that no other beats on every count, cheapest to run
            first. These, ``variable`` and ``storage`` are positions in the market's technologies.
        limited: Whether any technology has a ``max_mw``.
        seeks_price: Whether the capacity price is an unknown of the search. Without credits, a
            curve or limits, it is simply what a firm plant lacks.
        stepped: Whether demand is vertical, so that it is simple to find where prices jump.
    """

    def __init__(self, market: Assumptions) -> None:
        self.market = market
        self.icap = market.design == "icap"
        self.margin = 1 + market.reserve_margin
        self.ceiling = PRICE_LIMIT if market.price_cap is None else market.price_cap
        self.stack = NO_INCUMBENTS if market.supply is None else market.supply._stack
        self.stepped = market.rtp_share == 0
        self.years = len(market.shifters) / HOURS_PER_YEAR
        self._sort_hours()
        self._list_technologies()
        self.capacity_market = self._capacity_market()
        self.credit = self.capacity_market.credit
        self.accredited = self.capacity_market.accredited
        self.seeks_price = self.accredited or (self.icap and self.limited)
        self.firm = self._unbeaten_firm()

    def _sort_hours(self) -> None:
        market = self.market
        shifter = market.shifters.to_numpy()
        curve = np.zeros(shifter.size, np.intp)
        if market.supply is not None:
            curve = market.supply.curve_of(market.shifters.index)
        summer, charged = self._seasons()
        off = self._off_hours(shifter)
        label = 4 * curve + 2 * off + charged
        label = label.astype(np.min_scalar_type(label.max()))  # small integers sort fastest
        by_shifter = shifter.argsort()
        self.order = by_shifter[label[by_shifter].argsort(stable=True)]
        self.shifter = shifter[self.order]
        self.curve = curve[self.order]
        self.summer = summer[self.order]
        self.charged = charged[self.order].astype(float)
        self.added_mw = np.where(off[self.order], 0.0, market.added_load)

        label = label[self.order]
        firsts = np.flatnonzero(np.append(True, label[1:] != label[:-1]))
        self.group_starts = np.append(firsts, shifter.size)
        self.group = np.repeat(np.arange(firsts.size), np.diff(self.group_starts))
        self.group_curve = self.curve[firsts]
        self.group_charged = self.charged[firsts]
        self.group_added_mw = self.added_mw[firsts]
        last_steps = self.stack.step(self.group_curve, PRICE_LIMIT)
        self.incumbent_mw = self.stack.end[last_steps][self.group]

    def _off_hours(self, shifter: Floats) -> Bools:
        """Mark the hours of highest other demand, in which the added load is off."""
        off = np.zeros(shifter.size, bool)
        count = int(self.market.added_load_off_hours)
        if count and self.market.added_load:
            off[np.argpartition(shifter, -count)[-count:]] = True
        return off

    def _seasons(self) -> tuple[Bools, Bools]:
        """Mark the hours that set capacity credits, and those that carry the real-time adder."""
        market = self.market
        everywhere = np.ones(len(market.shifters), bool)
        by_peak = market.pass_through == "summer-peak" and market.rtp_share > 0
        varies = (market.supply is not None and bool(market.supply.labels)) or any(
            each.availability is not None for each in market.technologies
        )
        dated = getattr(market.shifters.index, "tz", None) is not None
        if not (self.icap and (by_peak or (varies and dated))):
            return everywhere, everywhere
        local = local_times(market.shifters.index, market.timezone)
        summer = np.isin(local.month, market.peak_months)
        charged = summer & np.isin(local.hour, market.peak_hours) if by_peak else everywhere
        if not charged.any():
            raise ParameterError(
                "no hour of the data is a summer peak hour, so none can carry the capacity cost",
                "Add summer hours, or use `pass_through='constant'`",
            )
        return summer if summer.any() else everywhere, charged

    def _list_technologies(self) -> None:
        technologies = self.market.technologies
        self.running_cost = np.array(self.market.running_costs)
        self.fixed_cost = np.array([each.fixed_cost for each in technologies], float)
        self.max_mw = np.array(
            [np.inf if each.max_mw is None else each.max_mw for each in technologies], float
        )
        self.limited = bool(np.isfinite(self.max_mw).any())
        self.availability: dict[int, Floats] = {
            position: np.asarray(each.availability)[self.order]
            for position, each in enumerate(technologies)
            if each.availability is not None
        }
        self.variable = list(self.availability)
        self.storage: dict[int, Store] = {
            position: Store.of(each, self.running_cost[position])
            for position, each in enumerate(technologies)
            if each.storage_hours is not None
        }

    def _capacity_market(self) -> CapacityMarket:
        in_summer = np.ones(self.fixed_cost.size)
        for position, shares in self.availability.items():
            in_summer[position] = shares[self.summer].mean()
        return CapacityMarket(self.market, float(self.incumbent_mw[self.summer].mean()), in_summer)

    def _unbeaten_firm(self) -> list[int]:
        firm: list[int] = []
        for position in np.lexsort((self.fixed_cost, self.running_cost)).tolist():
            beaten = any(self._costs_no_more(other, position) for other in firm)
            if is_firm(self.market.technologies[position]) and not beaten:
                firm.append(position)
        return firm

    def _costs_no_more(self, one: int, other: int) -> bool:
        """Say whether any amount of one can be had as cheaply, per MW and per accredited MW."""
        cost, other_cost = self.fixed_cost[[one, other]]
        credit, other_credit = self.credit[[one, other]]
        unlimited = self.max_mw[one] == np.inf
        return unlimited and cost <= other_cost and cost * other_credit <= other_cost * credit

    @cached_property
    def by_time(self) -> Ints:
        """The sorted hours from first to last. Hours with no times are taken as they were given."""
        hours = self.market.shifters.index
        given = self.order.argsort()
        return given[hours.argsort()] if isinstance(hours, pd.DatetimeIndex) else given

    @cached_property
    def scarcity_limit(self) -> float:
        """More than any hour's price need rise above the dearest offer, per MWh.

        One hour at that price would repay a plant twice over. If every plant has a limit, nothing
        holds the price down, and load counts as out of reach beyond any estimate of its value.
        """
        repays_twice = 2 * self.margin * self.years * self.fixed_cost[self.firm]
        unlimited = np.isinf(self.max_mw[self.firm])
        if unlimited.any():
            return float(repays_twice[unlimited].min())
        return max(float(repays_twice.max()), HIGHEST_VALUE_OF_LOST_LOAD)

    def entrant_mw(self, capacity: Floats, up_to: float | Floats = np.inf) -> Floats | float:
        """Return the hourly capacity of entrants' plants that run at ``up_to`` or less."""
        return sum(
            (mw * (cost <= up_to) * self.availability.get(position, 1.0))
            for position, (mw, cost) in enumerate(zip(capacity, self.running_cost, strict=True))
            if mw and position not in self.storage
        )

    def usable(self, available_mw: Floats) -> Floats:
        """Return the most that the energy market may sell (equations 8 and 9)."""
        return available_mw if self.icap else available_mw / self.margin

    def jumps(self, demand: Demand, other_mw: Floats, higher: Floats, lower: Floats) -> Floats:
        """Return the firm MW, beside ``other_mw``, that take each price to its lower value.

        Demand must be vertical. While many hours' prices differ, their sum is nearly smooth and
        none is returned.
        """
        hours = np.flatnonzero(higher > lower)
        if hours.size > _FEW_JUMPS:
            return np.zeros(0)
        wanted = demand.flat * self.shifter[hours] + self.added_mw[hours]
        offered = self.stack.end[self.stack.step(self.curve[hours], lower[hours])]
        margin = 1.0 if self.accredited else self.margin
        reserved = margin * wanted - self.incumbent_mw[hours]
        for position in np.flatnonzero(other_mw).tolist():
            mw = other_mw[position]
            if position in self.availability:
                mw = mw * self.availability[position][hours]
            offered = offered + mw * (self.running_cost[position] <= lower[hours])
            reserved -= mw
        return np.where(higher[hours] >= self.ceiling, reserved, wanted - offered)

    def unsorted(self, values: Floats) -> Floats:
        """Return hourly values in the market's own order."""
        restored = np.empty_like(values)
        restored[self.order] = values
        return restored
