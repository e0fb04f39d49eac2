"""The model's hourly prices beside those that were observed."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from ...solve.entry.market import EntryEquilibrium
from ...solve.entry.storage import arbitrage_earnings
from .storage import store_of

OBSERVED = "observed"

_FEWEST_HOURS = 24
_TOP_SHARE = 0.01


@dataclass(frozen=True, eq=False)
class PriceCheck:
    """Observed and modelled prices in the hours that have both.

    Attributes:
        hours: A column of prices for ``OBSERVED``, and one for each scenario.
        summary: A row of statistics for each of those columns.
    """

    hours: pd.DataFrame
    summary: pd.DataFrame


def check_prices(observed: pd.Series, results: Mapping[str, EntryEquilibrium]) -> PriceCheck | None:
    """Compare the prices, and what a store would earn on them; None if few hours have both."""
    modelled = pd.DataFrame({name: each.hours["price"] for name, each in results.items()})
    hours = pd.concat([observed.rename(OBSERVED), modelled], axis=1, sort=True).dropna()
    if len(hours) < _FEWEST_HOURS:
        return None
    top_hours = max(round(_TOP_SHARE * len(hours)), 1)
    summary = pd.DataFrame(
        {
            "hours": len(hours),
            "mean_price": hours.mean(),
            "median_price": hours.median(),
            "top_price": [hours[name].nlargest(top_hours).mean() for name in hours],
            "max_price": hours.max(),
            "correlation": hours.corr()[OBSERVED],
        }
    )
    store = store_of(next(iter(results.values())).market)
    if store is not None:
        summary["storage_earnings"] = [arbitrage_earnings(store, hours[name]) for name in hours]
    return PriceCheck(hours, summary.reset_index(names="prices"))
