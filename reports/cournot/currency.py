"""The currency that a report's money is in, and how it is written."""

from dataclasses import dataclass

from ..formatting import money


@dataclass(frozen=True)
class Currency:
    """A currency, at the prices of some year.

    Attributes:
        symbol: Such as ``NZ$`` or ``EUR``; empty if the inputs do not say.
        words: Completes "Money is in", such as ``2015 New Zealand dollars``.
    """

    symbol: str
    words: str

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
        return money(round(value), self._prefix)

    def price(self, value: float) -> str:
        """Write a price, such as ``EUR 45.20/MWh``."""
        return f"{money(round(value, 2), self._prefix)}/MWh"

    @property
    def _prefix(self) -> str:
        return f"{self.symbol} " if self.symbol.isalpha() else self.symbol
