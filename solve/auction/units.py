"""The unit of the offers, and how a price times MW becomes money."""

from dataclasses import dataclass

from ..._core.arrays import HOURS_PER_YEAR
from ..._core.checks import check_number
from ..._core.messages import Message
from ..._core.times.calendar import Calendar
from ...errors import ParameterError

_DAYS_IN_HALF_A_YEAR = 180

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
    def settle(cls, name: str | None, hours: float | None, calendar: Calendar) -> "PriceUnit":
        """Parse ``CURRENCY/UNIT``, taking what is not given from the auctions' labels."""
        if name is None:
            name = "$/MWh" if _looks_like_energy(calendar) else "$/kW-month"
        currency, _, wanted = str(name).rpartition("/")
        per = next((per for per in _PAID_FOR if per.lower() == wanted.strip().lower()), None)
        if per is None:
            raise ParameterError(
                f"price_unit {name!r} is not known",
                f"Write a currency, a slash and one of {', '.join(_PAID_FOR)}, such as $/MWh",
            )
        if hours is None:
            hours = calendar.hours or _assumed_hours(calendar, per)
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


def assumed_unit_warnings(
    name: str | None, hours: float | None, calendar: Calendar
) -> list[Message]:
    """Warn where money rests on a unit or a length that neither the user nor the labels give."""
    unit = PriceUnit.settle(name, hours, calendar)
    label = repr(calendar.labels[0])
    warnings = []
    if name is None and calendar.span not in ("month", "part of a day"):
        text = (
            f"Labels such as {label} do not show the unit of prices, so money is counted in "
            f"{unit}. Give the unit with `price_unit=`."
        )
        warnings.append(Message("price-unit-assumed", text))
    monthly = _may_be_monthly(calendar) and unit.per.endswith("-month")
    if hours is None and calendar.hours is None and not monthly:
        length = f"{unit.auction_hours:,.4g} hour{'' if unit.auction_hours == 1 else 's'}"
        text = (
            f"Labels such as {label} do not show one length for every auction, so money is "
            f"counted for {length} an auction. Give the length with `auction_hours=`."
        )
        warnings.append(Message("auction-length-assumed", text))
    return warnings


def _may_be_monthly(calendar: Calendar) -> bool:
    """Months that are all half a year or more apart may be the starts of seasons or years."""
    gaps = calendar.starts.diff().dt.days.dropna()
    return calendar.span == "month" and (gaps.empty or gaps.min() < _DAYS_IN_HALF_A_YEAR)


def _looks_like_energy(calendar: Calendar) -> bool:
    return calendar.span == "part of a day" or (calendar.span == "day" and bool(calendar.hours))


def _assumed_hours(calendar: Calendar, per: str) -> float:
    """Return the period of the price unit or, for parts of a day, their gap up to an hour."""
    if calendar.span != "part of a day":
        return _PAID_FOR[per][1]
    gaps = calendar.starts.diff().dt.total_seconds() / 3600
    return min([1.0, *gaps[gaps > 0]])
