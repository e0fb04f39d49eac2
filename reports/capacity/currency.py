"""How the capacity reports write money."""

from dataclasses import dataclass

from ...solve.auction.units import PriceUnit
from ..formatting import money

EXAMPLES_YEAR = 2013
"""The default costs are the examples of Cramton, Ockenfels and Stoft, in that year's dollars."""


@dataclass(frozen=True)
class Currency:
    """The currency of a report. Call it to write an amount.

    Attributes:
        symbol: Such as ``$`` or ``EUR``.
        years: Those of the user's prices, such as ``2007-2011``; empty if there are none.
    """

    symbol: str = "$"
    years: str = ""

    def __call__(self, amount: float) -> str:
        return money(round(amount, 2), self.symbol)

    @property
    def dated(self) -> str:
        """The currency with its years, such as ``dollars of 2016``."""
        name = "dollars" if self.symbol == "$" else self.symbol
        return f"{name} of {self.years}" if self.years else f"simulated {name}"


@dataclass(frozen=True)
class CapacityUnit:
    """The unit in which prices of capacity are shown. Call it to write a price a MW-year.

    Attributes:
        name: Such as ``$/kW-month``.
        currency: Its currency.
        per_mw_year: What a price of 1 in this unit pays a MW in a year.
    """

    name: str
    currency: Currency
    per_mw_year: float

    @classmethod
    def of(cls, unit: PriceUnit) -> "CapacityUnit":
        """Return the unit of some capacity auctions."""
        return cls(str(unit), Currency(unit.currency), round(unit.money * unit.auctions_per_year))

    def __call__(self, yearly_price: float) -> str:
        return f"{self.currency(yearly_price / self.per_mw_year)}/{self.name.rpartition('/')[2]}"

    @property
    def axis(self) -> str:
        """The label of an axis of prices."""
        return f"Price ({self.name})"


PER_KW_MONTH = CapacityUnit("$/kW-month", Currency(), 12_000)
