"""Demand and surplus in Boom and Schwenen (2011, equations 1 to 7).

Consumers' types are uniform on [1/2, 3/2]. At price p and a common shock, a consumer buys
max(type + shock - p, 0). Every field may be an array; they broadcast.
"""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from ..._core.arrays import Floats

Numbers: TypeAlias = Floats | float

LOWEST_TYPE = 0.5
HIGHEST_TYPE = 1.5


@dataclass(frozen=True)
class Consumers:
    """The consumers whose types lie between ``low`` and ``high``, under one demand shock."""

    low: Numbers
    high: Numbers
    shock: Numbers

    def _purchases(self, price: Numbers) -> tuple[Floats, Floats]:
        """What the smallest and the largest of them buy."""
        margin = self.shock - price
        return np.maximum(self.low + margin, 0), np.maximum(self.high + margin, 0)

    def demand(self, price: Numbers) -> Floats:
        """Return what they buy in all (equations 3 and 4)."""
        least, most = self._purchases(price)
        return (most - least) * (most + least) / 2

    def price_for(self, quantity: Numbers) -> Floats:
        """Return the lowest price, not below zero, at which they buy no more than ``quantity``."""
        mass = np.subtract(self.high, self.low)
        quantity = np.maximum(quantity, 0)
        all_buy = quantity / np.where(mass > 0, mass, 1) + mass / 2
        largest_purchase = np.where(quantity >= mass**2 / 2, all_buy, np.sqrt(2 * quantity))
        return np.where(mass > 0, np.maximum(self.high + self.shock - largest_purchase, 0), 0)

    def surplus(self, price: Numbers, quantity: Numbers) -> Floats:
        """Return their surplus when they get ``quantity`` in all at ``price`` (equations 6 and 7).

        If that is less than they ask for, the smallest consumers are disconnected first, which
        loses the least surplus (the paper's footnote 8).
        """
        _, most = self._purchases(price)
        least_served = np.sqrt(np.maximum(most**2 - 2 * quantity, 0))
        without_power = (
            -(self.high - self.low) * self.shock * (self.high + self.low + self.shock) / 2
        )
        return without_power + (most**3 - least_served**3) / 6
