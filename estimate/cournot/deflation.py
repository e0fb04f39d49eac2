"""Turning prices into the money of one year."""

from typing import TypeVar, cast

import numpy as np
import pandas as pd

from ..._core.checks import check_number, time_zone
from ...errors import InputError

Prices = TypeVar("Prices", pd.DataFrame, pd.Series)

_REMEDY = (
    "Give Stats NZ's all-groups CPI, or a table of quarter and cpi, with `cpi=`; "
    "or keep the prices as they are with `price_year=None`"
)


def deflate(
    prices: Prices,
    cpi: pd.Series | pd.DataFrame,
    *,
    price_year: int = 2015,
    timezone: str = "Pacific/Auckland",
) -> Prices:
    """Convert prices to the money of one year, with a quarterly price index.

        real price = price x (mean index of ``price_year``) / (index of the price's quarter)

    Args:
        prices: A table of ``time_utc`` and ``price``, or a Series indexed by times with a zone,
            in the money of the day.
        cpi: The index of the prices' own currency: a Series by quarter, labelled like ``2015Q1``,
            or a table of ``quarter`` and ``cpi``. See ``new_zealand_cpi``.
        price_year: The year whose money the result is in.
        timezone: The zone in which the quarters begin and end.

    Returns:
        A copy of ``prices`` with each price converted.

    Examples:
        >>> import pandas as pd
        >>> from peakload.datasets import new_zealand_cpi
        >>> from peakload.estimate import deflate
        >>> time = pd.to_datetime(["2023-06-01"], utc=True)
        >>> prices = pd.DataFrame({"time_utc": time, "price": 100.0})
        >>> deflate(prices, new_zealand_cpi())["price"].round(2).tolist()
        [79.46]
    """
    check_number("price_year", price_year, whole=True)
    times, values = _times_and_prices(prices)
    local = times.dt.tz_convert(time_zone(timezone))
    codes, position = np.unique(local.dt.year * 10 + local.dt.quarter, return_inverse=True)
    quarters = [f"{code // 10}Q{code % 10}" for code in codes]
    base = [f"{price_year:.0f}Q{quarter}" for quarter in range(1, 5)]
    known = _index_by_quarter(cpi)
    for quarter in (*quarters, *base):
        if quarter not in known.index:
            span = f"; it runs from {known.index[0]} to {known.index[-1]}" if len(known) else ""
            raise InputError(f"the CPI has no figure for {quarter}{span}", _REMEDY)
    factors = known.loc[base].mean() / known.loc[quarters].to_numpy()
    real = values * factors[position]
    return cast(Prices, prices.assign(price=real) if isinstance(prices, pd.DataFrame) else real)


def _times_and_prices(given: object) -> tuple[pd.Series, pd.Series]:
    remedy = "Give the .table of read_prices, or a Series indexed by times with a zone"
    if isinstance(given, pd.Series):
        times = given.index.to_series()
        values = given
    elif isinstance(given, pd.DataFrame) and {"time_utc", "price"} <= set(given.columns):
        times = given["time_utc"]
        values = given["price"]
    else:
        raise InputError("prices is neither a Series nor a table of time_utc and price", remedy)
    if not isinstance(times.dtype, pd.DatetimeTZDtype) or times.hasnans:
        raise InputError("not every price has a time with a zone", remedy)
    if not pd.api.types.is_numeric_dtype(values):
        raise InputError("price holds text", "Give numbers only")
    return times, values


def _index_by_quarter(cpi: object) -> pd.Series:
    """Return the positive figures of the index, in order, labelled like ``2015Q1``."""
    if isinstance(cpi, pd.DataFrame) and {"quarter", "cpi"} <= set(cpi.columns):
        cpi = cpi.set_index("quarter")["cpi"]
    if not isinstance(cpi, pd.Series) or not pd.api.types.is_numeric_dtype(cpi):
        raise InputError("the CPI is not a series of numbers by quarter", _REMEDY)
    index = cpi.set_axis(cpi.index.astype("str"))
    if index.index.has_duplicates:
        repeated = index.index[index.index.duplicated()][0]
        raise InputError(f"the CPI has two figures for {repeated}", "Give each quarter once")
    return index.loc[index > 0].sort_index()


def extend_index(shipped: pd.Series, own: pd.Series, price_year: int) -> pd.Series:
    """Return the user's index if it covers ``price_year``; if not, add it to the shipped one."""
    if f"{price_year}Q1" in own.index:
        return own
    both = own.combine_first(shipped).sort_index()
    if (both.pct_change().abs() > 0.1).any() or ((own / shipped - 1).abs() > 0.005).any():
        raise InputError(
            "the CPI given does not continue the shipped one, whose base is June 2017 = 1000",
            f"Give figures on that base, or a series that also covers {price_year}",
        )
    return both
