"""The units in which the capacity reports write prices."""

from dataclasses import dataclass

from ...solve.auction.units import PriceUnit
from ..currency import Currency

EXAMPLES_YEAR = 2013
"""The default costs are the examples of Cramton, Ockenfels and Stoft, in that year's dollars."""


SIMULATED_DOLLARS = Currency("$", "simulated dollars")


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


PER_KW_MONTH = CapacityUnit("$/kW-month", SIMULATED_DOLLARS, 12_000)
