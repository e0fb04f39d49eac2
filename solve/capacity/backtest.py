"""What a reliability option would have paid over a price history, and the risk it removes."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..._core.arrays import HOURS_PER_YEAR, Floats, frozen_floats
from ..._core.checks import check_number
from ..._core.display import Displayable
from ..._core.messages import Message
from ...errors import InputError
from .calendar import COMPLETE, CalendarPeriods, as_series, hourly, periods
from .validation import hourly_totals, matrix


@dataclass(frozen=True, repr=False, eq=False)
class StrikeHistory(Displayable):
    """The back-test, in $ a year per MW of rating.

    ``peaker`` is the peaker's rent. ``fleet`` is the energy revenue of a supplier that delivers its
    share of load, which is also load's bill. ``_hedged`` is the same under the option.

    Attributes:
        strikes: For each strike, ``hours_above`` it a year, the ``option_value`` with its
            ``std_error`` over years, and standard deviations between complete years and months.
        years: Each complete year's ``option_payment`` and revenues at each strike.
        warnings: What the history is too short for.
    """

    strikes: pd.DataFrame
    years: pd.DataFrame
    warnings: tuple[str, ...]


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class StrikeBacktest(Displayable):
    """What a reliability option would have paid (Cramton, Ockenfels and Stoft 2013).

    One MW of rating owes this in each hour, and is paid what that turned out to cost on average::

        max(price - strike, 0) x load / sum of ratings

    Prices are taken as they were: the option's own effect on bidding is not modelled.

    Attributes:
        prices: $/MWh, indexed by the start of each hour, or the table of ``read_prices``.
        load_mw: The load that the obligation follows, as a series or the table of ``read_load``.
            Without it the obligation is the full rating.
        rating_mw: The sum of all ratings; the highest load by default.
        strike_prices: The strikes to compare, in $/MWh.
        marginal_cost: That of the peaker whose rent is followed, in $/MWh. It never fails.
        timezone: The zone whose calendar defines months and years.

    Examples:
        >>> import pandas as pd
        >>> from peakload.solve import StrikeBacktest
        >>> hours = pd.date_range("2025-01-01", periods=8760, freq="h", tz="UTC")
        >>> prices = pd.Series(50.0, hours)
        >>> prices.iloc[:10] = 1000.0
        >>> history = StrikeBacktest(prices=prices, strike_prices=(300, 500)).solve()
        >>> history.strikes["option_value"].round().tolist()
        [7000.0, 5000.0]
    """

    prices: pd.Series
    load_mw: pd.Series | None = None
    rating_mw: float | None = None
    strike_prices: tuple[float, ...] = (300.0,)
    marginal_cost: float = 200.0
    timezone: str = "UTC"

    def __post_init__(self) -> None:
        object.__setattr__(self, "prices", as_series("prices", self.prices, "price"))
        if self.load_mw is not None:
            object.__setattr__(self, "load_mw", as_series("load_mw", self.load_mw, "load_mw"))
        strikes = tuple(frozen_floats("strike_prices", self.strike_prices).tolist())
        object.__setattr__(self, "strike_prices", strikes)
        check_number("the number of strike_prices", len(strikes), at_most=500)
        for strike in self.strike_prices:
            check_number("strike_price", strike, at_least=0)
        check_number("marginal_cost", self.marginal_cost, at_least=0)
        if self.rating_mw is not None:
            check_number("rating_mw", self.rating_mw, above=0)

    def solve(self) -> StrikeHistory:
        """Value each strike, and compare the spread of revenue with and without it."""
        hours, prices = hourly("prices", self.prices)
        obligation = self._obligation(hours)
        strikes = np.array(self.strike_prices, dtype=np.float64)
        excess = np.maximum(prices[:, None] - strikes, 0)
        payout = excess * obligation[:, None]
        incomes = {
            "peaker": np.maximum(prices - self.marginal_cost, 0),
            "fleet": prices * obligation,
        }
        years = periods(hours, self.timezone, "year")
        months = periods(hours, self.timezone, "month")
        paid = _annual(years, payout)
        table = {
            "strike_price": strikes,
            "hours_above": HOURS_PER_YEAR * (excess > 0).mean(axis=0),
            "option_value": HOURS_PER_YEAR * payout.mean(axis=0),
            "std_error": _spread(paid) / np.sqrt(max(len(paid), 1)),
        }
        for length, calendar in (("yearly", years), ("monthly", months)):
            owed = _annual(calendar, payout)
            for who, income in incomes.items():
                earned = _annual(calendar, income[:, None])
                table[f"{who}_{length}_sd"] = np.repeat(_spread(earned), strikes.size)
                table[f"{who}_{length}_sd_hedged"] = _spread(earned - owed)
        year, strike = np.divmod(np.arange(paid.size), strikes.size)
        by_year = {
            "year": years.labels[years.complete][year],
            "strike_price": strikes[strike],
            "option_payment": paid.ravel(),
        }
        for who, income in incomes.items():
            by_year[who] = _annual(years, income[:, None])[year, 0]
            by_year[f"{who}_hedged"] = by_year[who] - paid.ravel() + table["option_value"][strike]
        return StrikeHistory(
            strikes=pd.DataFrame(table),
            years=pd.DataFrame(by_year),
            warnings=_warnings(len(paid), len(hours)),
        )

    def _obligation(self, hours: pd.DatetimeIndex) -> Floats:
        """C_LS per MW of rating (equation 1)."""
        if self.load_mw is None:
            return np.ones(len(hours))
        market = pd.Index(["the market"])
        load = matrix("load_mw", self.load_mw.to_frame(market[0]), hours, market)
        load = hourly_totals("load_mw", load, hours, market)
        if load.min() < 0 or not load.any():
            raise InputError(
                f"load_mw is {load.min():g} at {hours[int(load.argmin())]}", "Give positive loads"
            )
        return load / (self.rating_mw or load.max())


def _annual(calendar: CalendarPeriods, values: Floats) -> Floats:
    """Each complete period's total, at a yearly rate, so that its length does not count as risk."""
    kept = calendar.complete
    return HOURS_PER_YEAR * calendar.total(values)[kept] / calendar.hours[kept, None]


def _spread(values: Floats) -> Floats:
    return values.std(axis=0, ddof=1) if len(values) > 1 else np.full(values.shape[1], np.nan)


def _warnings(years: int, hours: int) -> tuple[Message, ...]:
    if hours < COMPLETE * HOURS_PER_YEAR:
        text = (
            f"The history has only {hours:,} hours. Yearly values are scaled up from them and miss "
            "the other seasons; the spread between years is left blank."
        )
        return (Message("history-under-a-year", text),)
    if years < 2:
        text = "The history has under two calendar years: the spread between years is left blank."
        return (Message("history-under-two-years", text),)
    return ()
