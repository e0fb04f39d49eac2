"""The currency that a report's money is in, and how it is written."""

from dataclasses import dataclass

from .formatting import money


@dataclass(frozen=True)
class Currency:
    """A currency, at the prices of some year. Call it to write an amount.

    Attributes:
        symbol: Such as ``NZ$`` or ``EUR``; empty if the inputs do not say.
        words: Completes "Money is in", such as ``2015 New Zealand dollars``.
    """

    symbol: str
    words: str = ""

    def __call__(self, amount: float) -> str:
        """Write an amount such as ``$1.68 billion`` or ``EUR 7.50``. Under half a cent is zero."""
        space = " " if self.symbol[-1:].isalpha() else ""
        return money(round(amount, 2), self.symbol + space)

    @property
    def unit(self) -> str:
        """The unit of money in a heading."""
        return self.symbol or "currency"

    @property
    def price_unit(self) -> str:
        """The unit of prices in a heading."""
        return f"{self.unit}/MWh"

    @property
    def units(self) -> dict[str, str]:
        """The units that the dictionary of columns leaves open."""
        return {"money": self.unit, "price": self.price_unit}

    def amount(self, value: float) -> str:
        """Write a yearly sum, such as ``NZ$79.0 million``. Less than one unit is round-off."""
        return self(round(value))

    def price(self, value: float) -> str:
        """Write a price, such as ``EUR 45.20/MWh``."""
        return f"{self(value)}/MWh"
