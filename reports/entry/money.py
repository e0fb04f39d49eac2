"""Amounts of money and prices, as they read in an entry report."""

from dataclasses import dataclass

from ...sweeps.entry.sweep import DAYS_PER_YEAR
from ..formatting import money


@dataclass(frozen=True)
class Money:
    """Writes amounts in one currency: ``$``, or a code such as ``EUR``."""

    currency: str = "$"

    def __call__(self, amount: float) -> str:
        """Write an amount such as ``$1.68 billion``. One under half a cent is zero."""
        symbol = f"{self.currency} " if self.currency.isalpha() else self.currency
        return money(round(amount, 2), symbol)

    def per_day(self, yearly: float) -> str:
        """Write a price per MW-year as one per MW-day, without the unit."""
        return self(yearly / DAYS_PER_YEAR)

    def more_or_less(self, difference: float) -> str:
        """Write ``$5.00 more``, ``$5.00 less`` or ``the same``."""
        if round(difference, 2) == 0:
            return "the same"
        return f"{self(abs(difference))} {'more' if difference > 0 else 'less'}"

    @property
    def price_unit(self) -> str:
        """The unit of energy prices."""
        return f"{self.currency}/MWh"

    @property
    def units(self) -> dict[str, str]:
        """The units that the dictionary of columns leaves open."""
        return {"money": self.currency, "price": self.price_unit}


DOLLARS = Money()
