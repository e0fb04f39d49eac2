"""Availability scores and monthly capacity payments (Cramton and Stoft, 2005)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..._core.arrays import Floats
from ..._core.checks import check_number
from ..._core.display import Displayable
from ..._core.messages import Message
from ..._core.tables import Range, named_rows
from ...errors import InputError
from .calendar import hourly, periods
from .peak_rent import PeakEnergyRent
from .validation import HIGHEST_PRICE, by_hour, check_kind, hourly_totals, matrix

SHORTAGE_PRICE = 300.0

SUPPLIER_COLUMNS = {
    "capacity_mw": Range(above=0),
    "initial_score": Range(default=1.0, at_least=0, at_most=1),
}


def shortage_hours(
    prices: pd.Series,
    shortage_price: float = SHORTAGE_PRICE,
    reserve_shortages: pd.DatetimeIndex | None = None,
) -> pd.DatetimeIndex:
    """The hours priced above ``shortage_price``, and those short of operating reserves."""
    check_number("shortage_price", shortage_price, at_least=0)
    hours, values = hourly("prices", prices)
    short = values > shortage_price
    if reserve_shortages is not None:
        positions = hours.get_indexer(reserve_shortages)
        if (positions < 0).any():
            raise InputError(
                f"the reserve shortage at {reserve_shortages[positions < 0][0]} does not "
                "start an hour that has a price",
                "List the start of each shortage hour within the price history",
            )
        short[positions] = True
    return hours[short]


def _times(given: object) -> pd.DatetimeIndex:
    """Return the hours of reserve shortages, from times or from a table with ``time_utc``."""
    times = given.get("time_utc") if isinstance(given, pd.DataFrame) else given
    if isinstance(times, pd.Series | pd.Index | list | tuple):
        times = pd.Index(times)
        if times.empty:
            return pd.DatetimeIndex([], tz="UTC")
    if not isinstance(times, pd.DatetimeIndex) or times.tz is None:
        raise InputError(
            "reserve_shortages is not a list of times with a zone",
            "Give the start of each shortage hour, as in the index of the prices",
        )
    return times


def availability_scores(initial: Floats, availability: Floats, weight: float) -> Floats:
    """A_G at the start and after each shortage hour: new = (1 - weight) old + weight A_HG."""
    scores = np.empty((len(availability) + 1, initial.size))
    scores[0] = initial
    for hour, available in enumerate(availability):
        scores[hour + 1] = scores[hour] + weight * (available - scores[hour])
    return scores


@dataclass(frozen=True, repr=False, eq=False)
class PaymentSettlement(Displayable):
    """The settled months.

    Attributes:
        months: The rent's table with ``shortage_hours``, ``capacity_price`` (ICpay, $/MW-month) and
            ``load_payment`` ($). The last two are blank where the history is too short.
        settlements: ``month, supplier, score, payment`` ($).
        suppliers: Each supplier's availability in shortage hours, final score and total payment.
        scores: Each supplier's score after each shortage hour.
        warnings: Gaps in the prices, and months in which the design does not bind.
    """

    months: pd.DataFrame
    settlements: pd.DataFrame
    suppliers: pd.DataFrame
    scores: pd.DataFrame
    warnings: tuple[str, ...]

    @property
    def missed_hour_cost(self) -> float:
        """What one MW in time loses through its score, in $, by missing one shortage hour."""
        if self.scores.empty:
            return np.nan
        shortages_a_month = len(self.scores) / (self.months["hours"] > 0).sum()
        return float(self.months["capacity_price"].mean() / shortages_a_month)

    def peaker_years(self) -> pd.DataFrame:
        """The benchmark peaker's rent, capacity payment and revenue in $/MW, at a score of 1.

        There is a row for each calendar year whose twelve months have both a rent and a payment.
        """
        months = self.months.dropna(subset=["peak_energy_rent", "capacity_price"])
        years = months.groupby(months["month"].str[:4].rename("year"))
        totals = years[["peak_energy_rent", "capacity_price"]].sum().loc[years.size() == 12]
        totals = totals.rename(columns={"capacity_price": "capacity_payment"})
        return totals.assign(revenue=totals.sum(axis=1)).reset_index()


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class CapacityPayments(Displayable):
    """Monthly capacity payments for performance (Cramton and Stoft 2005).

    Each shortage hour moves a supplier's score towards its availability in that hour::

        new score = (1 - score_weight) x old score + score_weight x availability
        payment   = capacity x score x max(SR_pi / 12 - smoothed rent, 0)

    Attributes:
        rent: The prices and the benchmark peaker.
        suppliers: ``supplier, capacity_mw`` and optionally ``initial_score`` (1 if blank).
        availability: A_HG, the share of capacity available, with a column for each supplier and a
            row for at least each shortage hour; or a table ``time_utc, supplier, availability``.
        short_run_profit: SR_pi, the demand curve's price, in $/MW-year.
        shortage_price: An hour priced above this, in $/MWh, is a shortage hour.
        reserve_shortages: Further shortage hours, in which operating reserves ran short.
        score_weight: The weight of each shortage hour in the score.
        settle_next_month: Also settle a month that the prices do not cover, such as the one after
            they end. Its deduction and scores are known when it starts, so its payments are too.

    Examples:
        >>> import pandas as pd
        >>> from peakload.solve import CapacityPayments, PeakEnergyRent
        >>> hours = pd.date_range("2025-01-01", periods=744, freq="h", tz="UTC")
        >>> prices = pd.Series(50.0, hours)
        >>> prices.iloc[:10] = 1000.0
        >>> result = CapacityPayments(
        ...     rent=PeakEnergyRent(prices=prices, smoothing_months=1),
        ...     suppliers=pd.DataFrame({"supplier": ["A"], "capacity_mw": [100]}),
        ...     availability=pd.DataFrame({"A": 1.0}, hours),
        ...     short_run_profit=120_000,
        ... ).solve()
        >>> result.settlements["payment"].tolist()
        [200000.0]
    """

    rent: PeakEnergyRent
    suppliers: pd.DataFrame
    availability: pd.DataFrame
    short_run_profit: float = 80_000.0
    shortage_price: float = SHORTAGE_PRICE
    reserve_shortages: pd.DatetimeIndex | None = None
    score_weight: float = 0.05
    settle_next_month: bool = True

    def __post_init__(self) -> None:
        check_kind("rent", self.rent, PeakEnergyRent, "Give PeakEnergyRent(prices=...)")
        availability = by_hour("availability", self.availability, "supplier")
        object.__setattr__(self, "availability", availability)
        if self.reserve_shortages is not None:
            object.__setattr__(self, "reserve_shortages", _times(self.reserve_shortages))
        check_number("short_run_profit", self.short_run_profit, at_least=0, at_most=HIGHEST_PRICE)
        check_number("shortage_price", self.shortage_price, at_least=0)
        check_number(
            "score_weight",
            self.score_weight,
            above=0,
            at_most=1,
            why="the score is a weighted average",
        )
        named_rows(self.suppliers, "supplier", SUPPLIER_COLUMNS)

    def solve(self) -> PaymentSettlement:
        """Settle each month on the rent and the scores known when it starts."""
        suppliers = named_rows(self.suppliers, "supplier", SUPPLIER_COLUMNS)
        capacity = suppliers["capacity_mw"].to_numpy()
        short = shortage_hours(self.rent.prices, self.shortage_price, self.reserve_shortages)
        available = self._available(short, suppliers.index)
        scores = availability_scores(
            suppliers["initial_score"].to_numpy(), available, self.score_weight
        )
        rent = self.rent.solve()
        hours = pd.DatetimeIndex(self.rent.prices.index)
        edges = periods(hours, self.rent.timezone, "month").edges[: len(rent.months)]
        past_shortages = np.searchsorted(hours.get_indexer(short), edges)
        price = np.maximum(self.short_run_profit / 12 - rent.months["smoothed_rent"].to_numpy(), 0)
        opening = scores[past_shortages]
        is_settled = np.isfinite(price)
        if not self.settle_next_month:
            is_settled &= rent.months["peak_energy_rent"].notna().to_numpy()
        months = rent.months.assign(
            shortage_hours=np.diff(past_shortages, append=len(short)),
            capacity_price=price,
            load_payment=np.where(is_settled, price * (opening @ capacity), np.nan),
        )
        settled = np.flatnonzero(is_settled)
        paid = price[settled, None] * opening[settled] * capacity
        return PaymentSettlement(
            months=months,
            settlements=pd.DataFrame(
                {
                    "month": months["month"].array.take(settled.repeat(capacity.size)),
                    "supplier": suppliers.index[np.tile(np.arange(capacity.size), settled.size)],
                    "score": opening[settled].ravel(),
                    "payment": paid.ravel(),
                }
            ),
            suppliers=suppliers.assign(
                mean_availability=available.mean(axis=0) if len(short) else np.nan,
                final_score=scores[-1],
                payment=paid.sum(axis=0),
                payment_per_mw_year=12 * paid.mean(axis=0) / capacity if settled.size else np.nan,
            ).reset_index(),
            scores=pd.DataFrame(scores[1:], index=short, columns=suppliers.index),
            warnings=rent.warnings + self._warnings(len(short), price),
        )

    def _available(self, short: pd.DatetimeIndex, names: pd.Index) -> Floats:
        available = matrix("availability", self.availability, short, names)
        hourly_totals("availability", available, short, names)
        outside = np.argwhere((available < 0) | (available > 1))
        if outside.size:
            hour, supplier = outside[0]
            raise InputError(
                f"availability of {names[supplier]!r} is {available[hour, supplier]:g} at "
                f"{short[hour]}",
                "Give the share of its capacity that was available, from 0 to 1",
            )
        return available

    def _warnings(self, shortages: int, price: Floats) -> tuple[Message, ...]:
        warnings = []
        if not shortages:
            text = (
                f"No hour is priced above the shortage price of {self.shortage_price:,.10g} a MWh "
                "(`shortage_price=`), so every score stays at its initial value."
            )
            warnings.append(Message("no-shortage-hour", text))
        floored = int(np.sum(price == 0))
        if floored:
            text = (
                f"The rent leaves no capacity payment in {floored:,} of the months. The payment "
                "stops at zero, so there the deduction neither hedges load nor deters withholding."
            )
            warnings.append(Message("payment-at-zero", text))
        return tuple(warnings)
