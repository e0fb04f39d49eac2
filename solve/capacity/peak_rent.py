"""The benchmark peaker's ex-post peak energy rent (Cramton and Stoft, 2005)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..._core.checks import check_number
from ..._core.display import Displayable
from ..._core.messages import Message
from ..._core.words import first_few
from ...errors import InputError
from .calendar import COMPLETE, CalendarPeriods, as_series, hourly, periods
from .validation import HIGHEST_PRICE


@dataclass(frozen=True, repr=False, eq=False)
class MonthlyRent(Displayable):
    """Peak energy rent, in $/MW-month.

    Attributes:
        months: ``month, hours, peak_hours, peak_energy_rent, smoothed_rent``. The last is the mean
            of the months before, so it is blank at first and runs one month beyond the prices.
        warnings: Months and hours that the prices lack.
    """

    months: pd.DataFrame
    warnings: tuple[str, ...]


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class PeakEnergyRent(Displayable):
    """What a peaker earned above its marginal cost in each month (Cramton and Stoft 2005).

    The rent is summed over a month's hours, and averaged over the months before each auction::

        rent = peaker_availability x sum of max(price - marginal_cost, 0)

    Attributes:
        prices: $/MWh, indexed by the start of each hour, or the table of ``read_prices``.
        marginal_cost: The peaker's, in $/MWh. The default is that of Cramton, Ockenfels and Stoft
            (2013); the 2005 paper names none.
        peaker_availability: The correction factor: the share of that rent a real peaker captures.
        smoothing_months: How many months before each auction are averaged.
        timezone: The zone whose calendar defines a month.

    Examples:
        >>> import pandas as pd
        >>> from peakload.solve import PeakEnergyRent
        >>> hours = pd.date_range("2025-01-01", periods=744, freq="h", tz="UTC")
        >>> prices = pd.Series(50.0, hours)
        >>> prices.iloc[:10] = 1000.0
        >>> months = PeakEnergyRent(prices=prices, smoothing_months=1).solve().months
        >>> months["peak_energy_rent"].dropna().tolist()
        [8000.0]
    """

    prices: pd.Series
    marginal_cost: float = 200.0
    peaker_availability: float = 1.0
    smoothing_months: int = 12
    timezone: str = "UTC"

    def __post_init__(self) -> None:
        check_number("marginal_cost", self.marginal_cost, at_least=0, at_most=HIGHEST_PRICE)
        check_number(
            "peaker_availability",
            self.peaker_availability,
            above=0,
            at_most=1,
            why="it is a share of the rent",
        )
        check_number("smoothing_months", self.smoothing_months, at_least=1, whole=True)
        object.__setattr__(self, "prices", as_series("prices", self.prices, "price"))
        hourly("prices", self.prices)

    def solve(self) -> MonthlyRent:
        """Sum the rent by month, and average it over the months before each auction."""
        hours, prices = hourly("prices", self.prices)
        months = periods(hours, self.timezone, "month")
        margin = np.maximum(prices - self.marginal_cost, 0)
        rent = np.where(months.complete, self.peaker_availability * months.total(margin), np.nan)
        smoothed = self._smoothed(np.append(rent, np.nan))
        if np.isnan(smoothed).all():
            raise self._too_short(months.complete)
        following = str(np.datetime64(months.labels[-1]) + np.timedelta64(1, "M"))
        table = pd.DataFrame(
            {
                "month": [*months.labels, following],
                "hours": np.append(months.hours, 0),
                "peak_hours": np.append(months.total(margin > 0), 0).astype(int),
                "peak_energy_rent": np.append(rent, np.nan),
                "smoothed_rent": smoothed,
            }
        )
        if np.isnan(smoothed[-1]):
            table = table.iloc[:-1]
        return MonthlyRent(months=table, warnings=self._warnings(months))

    def _warnings(self, months: CalendarPeriods) -> tuple[Message, ...]:
        warnings = []
        partial = months.labels[~months.complete].tolist()
        if partial:
            text = (
                f"No rent is computed for months with under {COMPLETE:.0%} of their hours "
                f"({first_few(partial, 6)}), and no month whose average needs them is settled. "
                f"Months are in {self.timezone}: set `timezone=` if the market's own differs."
            )
            warnings.append(Message("months-incomplete", text))
        missing = int((months.calendar_hours - months.hours)[months.complete].sum())
        if missing:
            text = f"Hours with no price earn no rent; the months used lack {missing:,}."
            warnings.append(Message("hours-without-price", text))
        return tuple(warnings)

    def _smoothed(self, rent: np.ndarray) -> np.ndarray:
        window = min(int(self.smoothing_months), rent.size)
        return pd.Series(rent).rolling(window).mean().shift().to_numpy()

    def _too_short(self, complete: np.ndarray) -> InputError:
        breaks = np.flatnonzero(np.concatenate([[True], ~complete, [True]]))
        longest = int(np.diff(breaks).max()) - 1
        shorter = f", or set `smoothing_months=` to {longest} or less" if longest else ""
        return InputError(
            f"the price history is too short: smoothing needs {self.smoothing_months:g} complete "
            f"months in a row, and it has {longest}",
            f"Give a longer history{shorter}",
        )
