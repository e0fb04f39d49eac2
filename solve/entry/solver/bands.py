"""Clearing every hour within one band of prices.

Between the running costs of two neighbouring technologies, entrants' supply is a constant. So
the price, clipped to that band, depends on one number: the capacity that is cheaper to run.
"""

from itertools import pairwise

import numpy as np

from ...._core.arrays import Floats, Ints
from ..arrays import MarketArrays
from ..demand import Demand
from ..supply import pair

_HOURS_PER_GROUP = 50  # with fewer, a loop over the groups costs more than it saves
_REMEMBERED = 3  # clearings: a search keeps coming back to the two sides of a jump


class Band:
    """Each group's supply curve from the price ``low`` to ``high``, as a run of knots.

    A group's first knot is at ``low``; the others are its incumbents' steps inside the band.
    A knot's MW are what incumbents have left for other customers, after the added load.
    """

    def __init__(self, arrays: MarketArrays, low: float, high: float) -> None:
        self.arrays = arrays
        self.low = low
        self.high = high
        stack = arrays.stack
        curves = arrays.group_curve
        first = stack.step(curves, low)
        counts = stack.step(curves, high, "left") - first + 1
        self.starts = np.append(0, counts.cumsum())
        group = np.repeat(np.arange(counts.size), counts)
        steps = np.arange(group.size) + (first - self.starts[:-1])[group]
        self.price = np.maximum(stack.price[steps], low)
        self.next_price = np.append(self.price[1:], high)
        self.next_price[self.starts[1:] - 1] = high
        self.mw = stack.end[steps] - arrays.group_added_mw[group]
        self.mw_below = np.append(0.0, self.mw[:-1])
        self.mw_below[self.starts[:-1]] = 0.0
        self.charged = arrays.group_charged[group]
        self.keys = pair(group, self.mw)
        self._real_time: tuple[float, Floats] | None = None
        self._cleared: dict[tuple[Demand, float], tuple[Floats, Floats]] = {}

    def bids(self, demand: Demand, entrant_mw: Floats | float, usable_mw: Floats) -> Floats:
        """Return each hour's marginal energy bid, clipped to the band.

        Args:
            demand: Demand at the trial retail prices.
            entrant_mw: Entrants' capacity that runs at ``low`` or less.
            usable_mw: The most that may be sold to customers other than the added load. Where
                their demand is higher, the bid is that of the step at this quantity.
        """
        price, incumbent_mw = self._clear(demand, entrant_mw)
        room = usable_mw - entrant_mw
        tight = np.flatnonzero(incumbent_mw >= room)
        if not tight.size:
            return price
        knots = self.keys.searchsorted(pair(self.arrays.group[tight], room[tight]))
        price = price.copy()
        price[tight] = np.minimum(price[tight], self.price[knots])
        return price

    def _clear(self, demand: Demand, entrant_mw: Floats | float) -> tuple[Floats, Floats]:
        """Return where demand crosses supply, and incumbents' supply at that price."""
        if isinstance(entrant_mw, np.ndarray):
            return self._cross(demand, entrant_mw)
        key = demand, entrant_mw
        if key not in self._cleared:
            if len(self._cleared) == _REMEMBERED:
                oldest = next(iter(self._cleared))
                del self._cleared[oldest]
            self._cleared[key] = self._cross(demand, entrant_mw)
        return self._cleared[key]

    def _cross(self, demand: Demand, entrant_mw: Floats | float) -> tuple[Floats, Floats]:
        arrays = self.arrays
        if self._real_time is None or self._real_time[0] != demand.rtp_adder:
            self._real_time = demand.rtp_adder, demand.real_time(self.price, self.charged)
        wanted = self._real_time[1] + demand.flat
        many_groups = (self.starts.size - 2) * _HOURS_PER_GROUP > arrays.shifter.size
        if many_groups or isinstance(entrant_mw, np.ndarray):
            knots = self._bisect(wanted, entrant_mw)
        else:
            knots = self._sweep(wanted, entrant_mw)
        price = self.price.take(knots)
        incumbent_mw = self.mw.take(knots)
        supplied = (incumbent_mw + entrant_mw) / arrays.shifter
        between = np.flatnonzero(supplied < wanted.take(knots))
        by_demand = demand.price_for(supplied[between], arrays.charged[between])
        price[between] = np.minimum(
            np.maximum(by_demand, price[between]), self.next_price[knots[between]]
        )
        return price, incumbent_mw

    def _sweep(self, wanted: Floats, entrant_mw: float) -> Ints:
        """Find the last knot that each hour's price reaches, by placing knots among the hours."""
        arrays = self.arrays
        shifter_needed = (self.mw_below + entrant_mw) / wanted
        shifter_needed[self.starts[:-1]] = -np.inf
        hours_of_groups = pairwise(arrays.group_starts.tolist())
        knots_of_groups = pairwise(self.starts.tolist())
        firsts = []  # for each knot, the first hour whose price reaches it
        for hours, knots in zip(hours_of_groups, knots_of_groups, strict=True):
            shifters = arrays.shifter[slice(*hours)]
            firsts.append(hours[0] + shifters.searchsorted(shifter_needed[slice(*knots)], "right"))
        bounds = np.concatenate([*firsts, arrays.group_starts[-1:]])
        return np.arange(wanted.size).repeat(bounds[1:] - bounds[:-1])

    def _bisect(self, wanted: Floats, entrant_mw: Floats | float) -> Ints:
        """Find the same knots where supply differs by hour, by bisecting in all hours at once."""
        arrays = self.arrays
        knots = self.starts[arrays.group]
        last = self.starts[arrays.group + 1] - 1
        for power in reversed(range(int(np.diff(self.starts).max() - 1).bit_length())):
            ahead = np.minimum(knots + (1 << power), last)
            reached = arrays.shifter * wanted.take(ahead) > self.mw_below.take(ahead) + entrant_mw
            knots = np.where(reached, ahead, knots)
        return knots
