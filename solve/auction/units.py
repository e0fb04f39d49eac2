"""The unit of the offers, and how a price times MW becomes money."""

from dataclasses import dataclass

import pandas as pd

from ..._core.arrays import HOURS_PER_YEAR
from ..._core.checks import check_number
from ...errors import ParameterError
from .labels import period_hours

# What a price is paid for: (units in one MW, hours).
_PAID_FOR = {
    "kW-month": (1000, HOURS_PER_YEAR / 12),
    "kW-year": (1000, HOURS_PER_YEAR),
    "MW-day": (1, 24),
    "MW-month": (1, HOURS_PER_YEAR / 12),
    "MW-year": (1, HOURS_PER_YEAR),
    "MWh": (1, 1),
}


@dataclass(frozen=True)
class PriceUnit:
    """A price's unit, and the time that one auction buys.

    Attributes:
        currency: Such as ``$`` or ``EUR``.
        per: What a price is paid for, such as ``kW-month``.
        auction_hours: Hours of delivery in one auction; a month has 730.
    """

    currency: str
    per: str
    auction_hours: float

    @classmethod
    def settle(cls, name: str | None, hours: float | None, labels: pd.Series) -> "PriceUnit":
        """Parse ``CURRENCY/UNIT``, taking what is not given from the auctions' labels."""
        labelled = period_hours(labels)
        if name is None:
            name = "$/MWh" if labelled else "$/kW-month"
        currency, _, wanted = name.rpartition("/")
        per = next((per for per in _PAID_FOR if per.lower() == wanted.strip().lower()), None)
        if per is None:
            raise ParameterError(
                f"price_unit {name!r} is not known",
                f"Write a currency, a slash and one of {', '.join(_PAID_FOR)}, such as $/MWh",
            )
        if hours is None:
            hours = labelled or _PAID_FOR[per][1]
        check_number("auction_hours", hours, above=0)
        return cls(currency.strip() or "$", per, hours)

    def __str__(self) -> str:
        return f"{self.currency}/{self.per}"

    @property
    def money(self) -> float:
        """Currency paid in one auction for 1 MW at a price of 1."""
        units, hours = _PAID_FOR[self.per]
        return units * self.auction_hours / hours

    @property
    def auctions_per_year(self) -> float:
        """How many such auctions fill a year."""
        return HOURS_PER_YEAR / self.auction_hours
