"""The wholesale auction and the retail price of Boom and Schwenen (2011, section 3).

Everything here comes from demand and the auction rule, not from the paper's case-by-case
formulas, so it also holds where the system operator sets the price.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..._core.arrays import Bools, Floats
from .consumers import HIGHEST_TYPE, LOWEST_TYPE, Consumers, Numbers

CASES = ("i", "ii", "iii", "iv", "v")
REGIONS = ("zero", "intermediate", "high", "scarce", "scarce-high")

_HALVINGS = 52
_ROUNDING = 1e-12


@dataclass(frozen=True, kw_only=True)
class Wholesale:
    """The auction once the retail price and the shock are known. Fields broadcast as arrays.

    Retailers buy for their customers at any price up to the retail price and leave the market above
    it, so demand drops there. If capacity falls inside that drop, no price equates the two: the
    price is then the retail price, and the system operator rations retail customers.
    """

    small_capacity: Numbers
    large_capacity: Numbers
    rtp_share: Numbers
    retail_price: Numbers
    shock: Numbers

    @cached_property
    def metered(self) -> Consumers:
        """The largest consumers, who pay the wholesale price."""
        return Consumers(HIGHEST_TYPE - self.rtp_share, HIGHEST_TYPE, self.shock)

    @cached_property
    def retail(self) -> Consumers:
        """The rest, who pay the retail price."""
        return Consumers(LOWEST_TYPE, HIGHEST_TYPE - self.rtp_share, self.shock)

    @cached_property
    def retail_demand(self) -> Floats:
        """What retailers buy for as long as they stay in the market."""
        return self.retail.demand(self.retail_price)

    @property
    def capacity(self) -> Numbers:
        """The two firms' capacity together."""
        return self.small_capacity + self.large_capacity

    def demand(self, price: Numbers) -> Floats:
        """Return total demand at a wholesale price (equation 5)."""
        return self.metered.demand(price) + self.retail_demand * (price <= self.retail_price)

    def sales(self, price: Numbers) -> Floats:
        """Return the demand that capacity can meet."""
        return np.minimum(self.demand(price), self.capacity)

    @cached_property
    def operator_price(self) -> Floats:
        """The price to which the system operator raises lower bids so as to ration demand (p̂)."""
        room = self.capacity - self.retail_demand
        with_retail = np.minimum(self.metered.price_for(room), self.retail_price)
        without = np.maximum(self.metered.price_for(self.capacity), self.retail_price)
        return np.where(room >= self.metered.demand(self.retail_price), with_retail, without)

    def residual_profit(self, price: Numbers, rival_capacity: Numbers) -> Floats:
        """Return the high bidder's profit from what its rival's capacity leaves over."""
        return price * np.maximum(self.sales(price) - rival_capacity, 0)

    def best_price(self, rival_capacity: Numbers) -> Floats:
        """Return the price that the high bidder brings about (equation 16, within its capacity).

        Its profit has one peak on each side of the retail price, and a tie goes to the lower.
        """
        lower = np.minimum(self._peak(rival_capacity - self.retail_demand), self.retail_price)
        lower = np.maximum(lower, self.operator_price)
        upper = np.clip(self._peak(rival_capacity), self.operator_price, self.metered.price_for(0))
        gain = self.residual_profit(upper, rival_capacity) - self.residual_profit(
            lower, rival_capacity
        )
        return np.where((upper > self.retail_price) & (gain > 0), upper, lower)

    def _peak(self, netted: Numbers) -> Floats:
        """The price that maximises price x (metered demand - ``netted``).

        Every metered consumer still buys at that price, so demand is linear with slope
        ``rtp_share``. With no meters, profit rises without limit or is never positive.
        """
        left, slope = np.broadcast_arrays(self.metered.demand(0) - netted, self.rtp_share)
        return np.divide(left, 2 * slope, out=np.where(left > 0, np.inf, 0), where=slope > 0)

    @cached_property
    def price(self) -> Floats:
        """The price when the large firm bids high, which is the equilibrium the paper selects."""
        return self.best_price(self.small_capacity)

    @property
    def retailers_stay(self) -> Bools:
        """Whether the price is low enough for retailers to buy."""
        return self.price <= self.retail_price

    @property
    def covers_retail(self) -> Bools:
        """Whether capacity can meet demand at the retail price (equation 13)."""
        return self.demand(self.retail_price) <= self.capacity + _ROUNDING

    @property
    def has_spare(self) -> Bools:
        """Whether some capacity goes unsold."""
        return self.demand(self.price) < self.capacity - _ROUNDING

    @cached_property
    def other_price(self) -> Floats:
        """The price when the small firm bids high, or NaN where that is no equilibrium."""
        price = self.best_price(self.large_capacity)
        sells = self.residual_profit(price, self.large_capacity) > 0
        outbidding = self.residual_profit(self.price, self.small_capacity)
        stays_low = price * self.large_capacity >= outbidding - _ROUNDING
        return np.where(sells & stays_low, price, np.nan)

    @property
    def case(self) -> NDArray[np.str_]:
        """The case of proposition 1, from ``i`` (Bertrand) to ``v`` (all capacity is sold)."""
        most = self.demand(0)
        cases = {
            "i": self.small_capacity >= most,
            "ii": self.large_capacity >= most,
            "v": ~self.has_spare,
            "iv": np.isfinite(self.other_price),
        }
        return np.select(list(cases.values()), list(cases), "iii")


def equilibrium_market(small: Numbers, large: Numbers, rtp_share: Numbers) -> Wholesale:
    """Return the auction at the equilibrium retail price (r̄, proposition 2) and a shock of zero.

    That price is the highest at which retailers make no profit. They profit only when the
    wholesale price is below theirs, and the wholesale price is lowest when the shock is zero.
    """

    def at(price: Floats) -> Wholesale:
        return Wholesale(
            small_capacity=small,
            large_capacity=large,
            rtp_share=rtp_share,
            retail_price=price,
            shock=0.0,
        )

    return at(_last_true(lambda price: at(price).price >= price, HIGHEST_TYPE))


def region(market: Wholesale) -> NDArray[np.str_]:
    """Name the line of proposition 2 that applies, given the equilibrium at a shock of zero."""
    high = np.greater(market.retail_price, LOWEST_TYPE + _ROUNDING)
    conditions = [
        np.less_equal(market.retail_price, _ROUNDING),
        market.has_spare & ~high,
        market.has_spare,
        ~high,
    ]
    return np.select(conditions, REGIONS[:-1], REGIONS[-1])


def last_shock(market: Wholesale, holds: Callable[[Wholesale], Bools]) -> Floats:
    """Return the shock in [0, 1] up to which a condition on the market holds."""
    always = holds(replace(market, shock=1.0))
    if always.all():
        return np.ones(always.shape)
    return np.where(always, 1.0, _last_true(lambda at: holds(replace(market, shock=at)), 1.0))


def _last_true(holds: Callable[[Floats], Bools], limit: float) -> Floats:
    """Bisect for the end of the stretch from zero on which a condition holds, for many at once."""
    last = np.zeros(())
    for halving in range(1, _HALVINGS + 1):
        trial = last + limit / 2**halving
        last = np.where(holds(trial), trial, last)
    return last
