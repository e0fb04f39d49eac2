"""Demand shifters from metered load, or from prices and supply curves."""

from dataclasses import dataclass

import pandas as pd

from ..._core.checks import check_number
from ..._core.display import Displayable
from ..._core.messages import Message
from ..._core.pjm_defaults import RETAIL_PRICE
from ..._core.series import checked_series, refuse_times
from ...errors import InputError, ParameterError
from ...solve.entry.assumptions import check_elasticity, check_growth
from ...solve.entry.supply import PRICE_LIMIT, SupplyCurves, check_supply

_HOUR = pd.Timedelta(hours=1)
_COLUMNS = {"load": "load_mw", "prices": "price"}


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class DemandShifters(Displayable):
    """The demand shifter of each hour, and the hours that have none.

    Attributes:
        shifters: ξ by ``time_utc``, ready for ``EntryMarket``.
        load_mw: The quantities behind them, in MW and before growth.
        missing_hours: Hours between the first and the last that have no value.
        empty_hours: Hours left out because their quantity is zero.
        warnings: What to know before trusting them.
    """

    shifters: pd.Series
    load_mw: pd.Series
    missing_hours: int
    empty_hours: int
    warnings: tuple[Message, ...]


def demand_shifters(
    *,
    load: pd.DataFrame | pd.Series | None = None,
    prices: pd.DataFrame | pd.Series | None = None,
    supply: SupplyCurves | None = None,
    elasticity: float = -0.05,
    retail_price: float = RETAIL_PRICE,
    growth: float = 0.15,
) -> DemandShifters:
    """Find each hour's demand shifter by inverting demand, as in Allcott (2012, section 4.3).

    Everyone is taken to have paid one flat price, so that::

        ξ_t = quantity_t (1 + growth) / retail_price ^ η

    Args:
        load: A tidy hourly ``load`` table, or a Series by time, in MW. If it is given, it is the
            quantity.
        prices: A tidy hourly ``prices`` table, or a Series by time, per MWh. Without load, the
            quantity is what ``supply`` offers at each hour's price, which is the paper's way.
        supply: Incumbents' curves.
        elasticity: η. The market that uses the shifters must have the same.
        retail_price: The flat price per MWh that everyone paid, energy and capacity together.
            The default is PJM's in 2011.
        growth: The share by which future demand exceeds the observed.

    Returns:
        The shifters, the quantities behind them, and counts of the hours that have none.

    Examples:
        >>> import pandas as pd
        >>> from peakload.estimate import demand_shifters
        >>> hours = pd.date_range("2025-07-01", periods=2, freq="h", tz="UTC")
        >>> load = pd.DataFrame({"time_utc": hours, "load_mw": [100, 200]})
        >>> found = demand_shifters(load=load, elasticity=-0.5, retail_price=25, growth=0)
        >>> found.shifters.tolist()
        [500.0, 1000.0]
    """
    check_elasticity(elasticity)
    check_number("retail_price", retail_price, above=0)
    check_growth(growth)
    check_supply(supply)
    exhausted = 0
    if load is not None:
        quantity = hourly_series(load, "load")
    elif prices is not None and supply is not None:
        quantity = supply.offered_mw(hourly_series(prices, "prices"))
        capacity = supply.offered_mw(pd.Series(PRICE_LIMIT, quantity.index))
        exhausted = int((quantity == capacity).sum())
    else:
        raise ParameterError(
            "there is nothing to measure demand from",
            "Give `load=`, or `prices=` together with `supply=`",
        )
    missing = (quantity.index[-1] - quantity.index[0]) // _HOUR + 1 - len(quantity)
    used = quantity[quantity > 0].rename("load_mw")
    empty = len(quantity) - len(used)
    if used.empty:
        raise InputError(
            "demand is zero in every hour", "Check the load, or that prices reach the lowest offer"
        )
    fates = [
        ("hours-missing", missing, "are missing; yearly figures are scaled from the rest"),
        (
            "hours-without-demand",
            empty,
            "have no load, or a price below every offer, and are left out",
        ),
        (
            "demand-cut-off",
            exhausted,
            "have a price that reaches every offer, so their demand is cut off at capacity",
        ),
    ]
    shifters = (used * (1 + growth) / retail_price**elasticity).rename("shifter")
    shifters.attrs["elasticity"] = elasticity  # lets a market with another one refuse them
    return DemandShifters(
        shifters=shifters,
        load_mw=used,
        missing_hours=missing,
        empty_hours=empty,
        warnings=tuple(
            Message(code, f"Of {len(quantity) + missing:,} hours, {count:,} {fate}.")
            for code, count, fate in fates
            if count
        ),
    )


def hourly_series(table: pd.DataFrame | pd.Series, kind: str) -> pd.Series:
    """Return the values of ``load`` or ``prices`` by hour, in order and without blanks."""
    series = checked_series(kind, table, _COLUMNS[kind], hourly=True)
    if kind == "load":
        refuse_times(kind, series.index, series < 0, "load_mw is negative", "Correct or remove it")
    return series.dropna().sort_index()
