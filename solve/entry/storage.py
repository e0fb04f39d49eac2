"""Storage that foresees prices and takes them as given: when it trades, and what it earns."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._core.arrays import HOURS_PER_YEAR, Bools, Floats, Ints, frozen_floats
from ...errors import ParameterError
from ..technology import Technology
from .stored_energy import best_schedule


class Operation(NamedTuple):
    """What storage does in each hour.

    Attributes:
        value: What a stored MWh is worth.
        charge_mw, discharge_mw: What it buys and sells.
        stored_mwh: What it holds at the end of the hour.
    """

    value: Floats
    charge_mw: Floats
    discharge_mw: Floats
    stored_mwh: Floats

    @classmethod
    def idle(cls, value: Floats) -> "Operation":
        """Return the operation of storage that is not built."""
        return cls(value, np.zeros_like(value), np.zeros_like(value), np.zeros_like(value))


class Store(NamedTuple):
    """A MW of storage. Hourly arrays are in the order of time."""

    hours: float
    efficiency: float
    running_cost: float

    @classmethod
    def of(cls, technology: Technology, running_cost: float) -> "Store":
        """Return the store that a technology describes."""
        if technology.storage_hours is None:
            raise ParameterError(f"{technology.name} is not storage", "Give it storage_hours")
        return cls(float(technology.storage_hours), technology.efficiency or 1.0, running_cost)

    def buys_below(self, value: Floats) -> Floats:
        """Return the price below which charging pays, at each value of a stored MWh."""
        return self.efficiency * value

    def sells_above(self, value: Floats) -> Floats:
        """Return the price above which discharging pays."""
        return value + self.running_cost

    def does_both(self, value: Floats) -> Bools:
        """Mark the values so negative that charging and discharging can pay at the same price.

        The store is then paid for the energy that it loses.
        """
        return self.sells_above(value) < self.buys_below(value)

    def turning_values(self, prices: Floats) -> Floats:
        """Return, in order, the values at which it starts to trade at each price, or to do both."""
        both = [-self.running_cost / (1 - self.efficiency)] if self.efficiency < 1 else []
        return np.unique(
            np.concatenate([prices / self.efficiency, prices - self.running_cost, both])
        )

    def earnings(self, price: Floats, value: Floats) -> float:
        """Return a bound on what it can earn over these hours. At the best values, it is exact.

        The store gains by buying below the value, by selling above it, and by being full whenever
        the value rises. This is the dual of its linear programme.
        """
        buying = np.maximum(self.buys_below(value) - price, 0).sum()
        selling = np.maximum(price - self.sells_above(value), 0).sum()
        holding = self.hours * np.maximum(np.diff(value), 0).sum()
        return float(buying + selling + holding)

    def best_values(self, price: Floats) -> Floats:
        """Return the value of a stored MWh in each hour, at prices that the store cannot move."""

        def inflow(hours: Ints, value: Floats) -> Floats:
            charges = price[hours] < self.buys_below(value)
            discharges = price[hours] > self.sells_above(value)
            return np.where(charges, self.efficiency, 0.0) - np.where(discharges, 1.0, 0.0)

        jumps = self.turning_values(price)
        return best_schedule(inflow, jumps, price.size, self.hours, self.running_cost).value


def arbitrage_earnings(technology: Technology, prices: pd.Series) -> float:
    """Return what a MW of storage earns in a year of 8,760 hours, at hourly prices per MWh.

    It starts and ends empty, and holds its charge across any hour that is missing.
    """
    store = Store.of(technology, technology.marginal_cost)
    price = frozen_floats("prices", prices.sort_index())
    return store.earnings(price, store.best_values(price)) * HOURS_PER_YEAR / price.size
