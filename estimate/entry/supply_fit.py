"""A supply curve fitted to prices and load, for markets whose offers are not to be had."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..._core.checks import check_number
from ..._core.display import Displayable
from ..._core.messages import Message
from ...errors import InputError
from ...solve.entry.supply import SupplyCurves
from .demand import hourly_series

_FEWEST_HOURS = 24
_POOR_FIT = 0.3


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class SupplyFit(Displayable):
    """A rising step curve of price against load, and how well it fits.

    Attributes:
        supply: The curve, ready for ``EntryMarket``.
        hours: ``load_mw``, ``price`` and ``fitted_price`` in each hour used.
        r_squared: The share of the variance of prices that the curve explains.
        rmse: The root mean squared error, per MWh.
        capacity_mw: Where the curve ends.
        unmatched_hours: Hours left out because they have only a price or only a load.
        warnings: What to know before trusting it.
    """

    supply: SupplyCurves
    hours: pd.DataFrame
    r_squared: float
    rmse: float
    capacity_mw: float
    unmatched_hours: int
    warnings: tuple[Message, ...]


def fit_supply(
    prices: pd.DataFrame | pd.Series,
    load: pd.DataFrame | pd.Series,
    *,
    capacity_mw: float | None = None,
) -> SupplyFit:
    """Fit a supply curve to prices and load, for a market whose offers are not to be had.

    The curve is the non-decreasing step function f that minimises Σ_t (price_t - f(load_t))²,
    which is an isotonic regression. It stands in for the offers of Allcott (2012, section 4.2).

    Args:
        prices: A tidy hourly ``prices`` table, or a Series by time, per MWh.
        load: A tidy hourly ``load`` table, or a Series by time, in MW.
        capacity_mw: Incumbents' total capacity, if it is known. Prices show nothing beyond the
            highest load, so the curve ends there unless this extends its last step.

    Returns:
        The curve, and how well it fits.

    Examples:
        >>> from peakload.datasets import example_entry
        >>> from peakload.estimate import fit_supply
        >>> tables = example_entry()  # simulated
        >>> fit_supply(tables["prices"], tables["load"]).r_squared > 0.9
        True
    """
    from scipy.optimize import isotonic_regression

    series = {"load_mw": hourly_series(load, "load"), "price": hourly_series(prices, "prices")}
    either = pd.concat(series, axis=1, sort=True)
    hours = either.dropna()
    if len(hours) < _FEWEST_HOURS:
        raise InputError(
            f"prices and load share {len(hours)} hours, too few to fit a supply curve",
            f"Give both for the same period, of at least {_FEWEST_HOURS} hours",
        )
    price = hours["price"].to_numpy()
    levels, level, counts = np.unique(hours["load_mw"], return_inverse=True, return_counts=True)
    fit = isotonic_regression(np.bincount(level, price) / counts, weights=counts)
    ends = levels[fit.blocks[1:] - 1]
    if capacity_mw is not None:
        check_number(
            "incumbents' capacity", capacity_mw, at_least=ends[-1], why="it served the highest load"
        )
        ends[-1] = capacity_mw
    steps = pd.DataFrame({"price": fit.x[fit.blocks[:-1]], "mw": np.diff(ends, prepend=0.0)})
    squared_error = float(np.mean((price - fit.x[level]) ** 2))
    r_squared = 1 - squared_error / float(price.var()) if np.ptp(price) else np.nan
    warnings = []
    if capacity_mw is None:
        text = (
            f"The fitted supply curve ends at the highest load seen, {ends[-1]:,.0f} MW. Plants "
            "that never ran are missing from it, so entry is overstated by about their capacity."
        )
        warnings.append(Message("supply-ends-at-peak", text))
    if r_squared < _POOR_FIT:
        text = f"Load explains only {r_squared:.0%} of the variance of prices."
        warnings.append(Message("poor-supply-fit", text))
    return SupplyFit(
        supply=SupplyCurves(steps=steps),
        hours=hours.assign(fitted_price=fit.x[level]),
        r_squared=r_squared,
        rmse=squared_error**0.5,
        capacity_mw=float(ends[-1]),
        unmatched_hours=len(either) - len(hours),
        warnings=tuple(warnings),
    )
