"""The energy market for given capacities."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...._core.arrays import Floats
from ..arrays import MarketArrays
from ..demand import Demand
from ..equations import Candidate
from .bands import Band

_INSIDE = 1 - 1e-12  # keeps rounding from putting all of capacity beyond the last step


class Dispatch:
    """Clears every hour of a market, band by band."""

    def __init__(self, arrays: MarketArrays) -> None:
        self.arrays = arrays
        costs = arrays.running_cost[arrays.firm + arrays.variable].tolist()
        offers = arrays.stack.price[arrays.stack.end > 0]
        edges = sorted({offers.min(initial=min(costs)), *costs, arrays.ceiling})
        self.bands = [Band(arrays, low, high) for low, high in pairwise(edges)]
        self._unlimited = np.full(arrays.shifter.size, np.inf)

    def at_capacity(self, demand: Demand, capacity: Floats) -> Candidate:
        """Return the candidate with each technology's capacity given."""
        usable = self.usable(capacity)
        bid = self.bids(self.bands, demand, capacity, usable)
        return self.candidate(demand, capacity, usable, bid)

    def with_backstop(
        self, demand: Demand, capacity: Floats, highest: Floats, storing_mw: Floats | float = 0.0
    ) -> Candidate:
        """Return the same, were any amount on offer at each hour's ``highest`` price.

        ``storing_mw`` is what storage buys, less what it sells.
        """
        usable = self._unlimited if self.arrays.icap else self.usable(capacity) - storing_mw
        bid = self.bids(self.bands, demand, capacity, usable, storing_mw)
        found = self.candidate(demand, capacity, usable, np.minimum(bid, highest))
        return replace(found, price=np.minimum(found.price, highest))

    def usable(self, capacity: Floats) -> Floats:
        """Return the sales, added load aside, beyond which the marginal bid stops rising.

        Credits do not promise enough capacity in every hour. So with them the bid has no such
        limit, and rises above the last offer if it must.
        """
        arrays = self.arrays
        if arrays.accredited:
            return self._unlimited
        available_mw = arrays.incumbent_mw + arrays.entrant_mw(capacity)
        return _INSIDE * arrays.usable(available_mw) - arrays.added_mw

    def bids(
        self,
        bands: list[Band],
        demand: Demand,
        capacity: Floats,
        usable: Floats,
        storing_mw: Floats | float = 0.0,
    ) -> Floats:
        """Return the marginal bids, clipped to a run of neighbouring bands."""
        parts = []
        for band in bands:
            entrant_mw = self.arrays.entrant_mw(capacity, band.low) - storing_mw
            parts.append((band.low, band.bids(demand, entrant_mw, usable)))
        return stacked(parts)

    def candidate(self, demand: Demand, capacity: Floats, usable: Floats, bid: Floats) -> Candidate:
        """Return the candidate with these bids, and the prices that follow from them."""
        arrays = self.arrays
        price = bid
        if not arrays.icap:
            # Equation 9: where the reserve binds, the price rises until demand fits within it.
            room = usable / arrays.shifter
            most = demand.total(bid.min(keepdims=True), arrays.charged[:1])
            tight = np.flatnonzero(room < most)
            scarce = demand.price_for(room[tight], arrays.charged[tight])
            price = bid.copy()
            price[tight] = np.maximum(bid[tight], np.minimum(scarce, arrays.ceiling))
        entered = float(capacity[arrays.firm].any())
        return Candidate(arrays, demand, capacity, bid, price, entered)


def stacked(parts: list[tuple[float, Floats]]) -> Floats:
    """Join bids clipped to neighbouring ranges, each given with its lowest price."""
    bids = parts[0][1]
    for low, above in parts[1:]:
        # The first branch keeps a bid exactly equal to the offer that sets it.
        bids = np.where(bids == low, above, bids + (above - low))
    return bids
