"""Amounts of money and prices, as they read in an entry report."""

from ...sweeps.entry.sweep import DAYS_PER_YEAR
from ..currency import Currency


class Money(Currency):
    """A currency, with the ways in which bills and capacity prices are written in it."""

    def per_day(self, yearly: float) -> str:
        """Write a price per MW-year as one per MW-day, without the unit."""
        return self(yearly / DAYS_PER_YEAR)

    def more_or_less(self, difference: float) -> str:
        """Write ``$5.00 more``, ``$5.00 less`` or ``the same``."""
        if round(difference, 2) == 0:
            return "the same"
        return f"{self(abs(difference))} {'more' if difference > 0 else 'less'}"


DOLLARS = Money("$", "dollars")


def money_in(currency: str) -> Money:
    """Return the writer of a currency that the inputs state. With none, it is the defaults'."""
    if currency in ("", "$"):
        return DOLLARS
    return Money("$", "US dollars") if currency == "USD" else Money(currency, currency)
