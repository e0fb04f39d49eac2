"""Calibrating the entry model to whichever of load, prices and offers there are."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Literal, TypeAlias

import pandas as pd

from ..._core.checks import check_choice, check_number
from ..._core.display import Displayable
from ..._core.messages import Message
from ..._core.pjm_defaults import RETAIL_PRICE
from ..._core.series import checked_series
from ...errors import InputError, ParameterError
from ...solve.entry.calendar import EASTERN, local_times
from ...solve.entry.supply import SupplyCurves
from .demand import DemandShifters, demand_shifters
from .supply_fit import SupplyFit, fit_supply
from .supply_offers import SupplyRule, supply_curves

Hourly: TypeAlias = pd.DataFrame | pd.Series
MeasureOfDemand: TypeAlias = Literal["load", "prices", "rescaled"]

MEASURES_OF_DEMAND = {
    "load": "metered load",
    "prices": "the supply offered at each observed price",
    "rescaled": "the supply offered at each observed price, rescaled to the metered mean and peak",
}


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class EntryCalibration(Displayable):
    """The demand and the incumbents of an ``EntryMarket``, as found from data.

    Attributes:
        demand: Its ``shifters`` are the market's.
        supply: Incumbents' curves; None if there are no incumbents.
        fit: How well the curve fits, if it was fitted to prices and load.
        notes: What was done to the data.
        warnings: Reasons to doubt the calibration.
    """

    demand: DemandShifters
    supply: SupplyCurves | None
    fit: SupplyFit | None
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def calibrate_entry(
    load: Hourly | None = None,
    prices: Hourly | None = None,
    supply: pd.DataFrame | None = None,
    *,
    supply_by: SupplyRule = "paper",
    shifters_from: MeasureOfDemand | None = None,
    fit_year: int | None = None,
    incumbent_mw: float | None = None,
    elasticity: float = -0.05,
    retail_price: float = RETAIL_PRICE,
    growth: float = 0.15,
    timezone: str = EASTERN,
) -> EntryCalibration:
    """Find demand and incumbents' supply for the entry model of Allcott (2012, section 4).

    Incumbents come from their offers if there are any (``supply_curves``), or else from a curve
    fitted to prices and load (``fit_supply``). With load alone there are none. The shifters are
    ξ_t = quantity_t (1 + growth) / retail_price ^ η (``demand_shifters``).

    Args:
        load: Hourly MW: a tidy ``load`` table, or a Series indexed by times with a zone.
        prices: Hourly prices per MWh: a tidy ``prices`` table, or such a Series.
        supply: A tidy ``supply`` table of incumbents' offers.
        supply_by: How offers become curves: ``paper``, ``all``, ``month`` or ``hour``.
        shifters_from: What measures the quantity: ``load``, the default if there is any;
            ``prices``, for the supply offered at each hour's price; or ``rescaled``, for that
            supply shifted and stretched to have the mean and the peak of the load.
        fit_year: The one year whose prices a fitted curve rests on; all years by default.
        incumbent_mw: The MW at which a fitted curve ends; the highest load by default. It adds
            plants that never ran, and so changes no measure of demand.
        elasticity: η. The market must have the same.
        retail_price: The flat price per MWh that everyone paid; PJM's in 2011 by default.
        growth: The share by which future demand exceeds the observed.
        timezone: The IANA zone of the market's years, months and days.

    Returns:
        The demand and the supply, with notes on how they were found.

    Examples:
        >>> from peakload.datasets import example_entry, pjm_technologies
        >>> from peakload.estimate import calibrate_entry
        >>> from peakload.solve import EntryMarket
        >>> tables = example_entry()  # simulated
        >>> found = calibrate_entry(tables["load"], tables["prices"])
        >>> market = EntryMarket(
        ...     shifters=found.demand.shifters, supply=found.supply, technologies=pjm_technologies()
        ... )
        >>> market.solve().entry_mw > 0
        True
    """
    load = _tidy(load, "load", "load_mw")
    prices = _tidy(prices, "prices", "price")
    tables = {"load": load, "prices": prices, "supply": supply}
    route = _route(shifters_from, {kind for kind, table in tables.items() if table is not None})

    fit = None
    curves = None
    if supply is not None:
        curves = supply_curves(supply, by=supply_by, timezone=timezone)
    elif load is not None and prices is not None:
        fit = fit_supply(_of_year(prices, fit_year, timezone), load, capacity_mw=incumbent_mw)
        curves = fit.supply
        # The first step is a mean of prices, so hours below it are on it and not without demand.
        prices = prices.assign(price=prices["price"].clip(lower=curves.steps["price"].min()))

    measured = partial(
        demand_shifters, retail_price=retail_price, elasticity=elasticity, growth=growth
    )
    if route == "load":
        demand = measured(load=load)
    else:
        demand = measured(prices=prices, supply=curves if fit is None else _plants_that_ran(fit))
    if route == "rescaled":
        rescaled = measured(load=_rescaled(demand.load_mw, measured(load=load).load_mw))
        demand = replace(demand, shifters=rescaled.shifters, load_mw=rescaled.load_mw)

    warnings = list(demand.warnings)
    if curves is not None:
        warnings += curves.warnings
    if fit is not None:
        warnings += map(_with_advice, fit.warnings)
    elif fit_year is not None or incumbent_mw is not None:
        text = "No supply curve is fitted, so `fit_year=` and `incumbent_mw=` do nothing."
        warnings.append(Message("no-fitted-curve", text))
    note = Message(
        "entry-calibration",
        f"Demand in each of {len(demand.shifters):,} hours is {MEASURES_OF_DEMAND[route]}, taken "
        f"to be what was bought at a flat retail price of {retail_price:,.2f} per MWh. "
        f"{_about_incumbents(curves, fit)}",
    )
    return EntryCalibration(
        demand=demand, supply=curves, fit=fit, notes=(note,), warnings=tuple(warnings)
    )


def _tidy(given: Hourly | None, kind: str, column: str) -> pd.DataFrame | None:
    """Return a tidy table, a Series, or a table indexed by times, as a tidy table."""
    if given is None:
        return None
    if isinstance(given, pd.DataFrame) and "time_utc" not in given and column in given:
        given = given[column]
    return checked_series(kind, given, column, hourly=True).rename(column).reset_index()


def _plants_that_ran(fit: SupplyFit) -> SupplyCurves:
    """Return the fitted curve up to the highest load, so that no price implies more demand."""
    steps = fit.supply.steps.copy()
    idle_mw = fit.capacity_mw - fit.hours["load_mw"].max()
    steps.loc[steps.index[-1], "mw"] -= idle_mw
    return SupplyCurves(steps=steps)


def _with_advice(warning: Message) -> Message:
    if warning.code != "supply-ends-at-peak":
        return warning
    return Message(warning.code, f"{warning} Give the whole fleet's size as `incumbent_mw=`.")


def _about_incumbents(curves: SupplyCurves | None, fit: SupplyFit | None) -> str:
    if curves is None:
        return "There are no incumbents: all capacity is built new."
    if fit is not None:
        return (
            "With no offers, incumbents' supply is one curve, fitted by isotonic regression of "
            f"price on load in {len(fit.hours):,} hours; {fit.unmatched_hours:,} others lack one "
            "of the two."
        )
    labels = " and ".join(curves.labels).replace("_utc", "").replace("_", " ")
    which = f"a curve for each {labels}" if labels else "one curve for all hours"
    return f"Incumbents offer at cost, with {which}."


def _rescaled(quantity: pd.Series, metered: pd.Series) -> pd.DataFrame:
    """Return the load table that has the quantity's shape, and the metered mean and peak."""
    spread = quantity.max() - quantity.mean()
    stretch = (metered.max() - metered.mean()) / spread if quantity.nunique() > 1 else 0.0
    load = metered.mean() + stretch * (quantity - quantity.mean())
    if load.min() <= 0:
        raise InputError(
            "rescaled to the metered mean and peak, demand is zero or less in some hours",
            "Check the highest load, or choose another `shifters_from=`",
        )
    return load.reset_index()


def _of_year(prices: pd.DataFrame, year: int | None, timezone: str) -> pd.DataFrame:
    if year is None:
        return prices
    check_number("fit_year", year, whole=True)
    kept = local_times(prices["time_utc"], timezone).year == year
    if not kept.any():
        raise InputError(f"no price is from {year}", "Choose a `fit_year=` that they cover")
    return prices.loc[kept]


def _route(shifters_from: str | None, given: set[str]) -> str:
    route = shifters_from or ("load" if "load" in given else "prices")
    check_choice("shifters_from", route, MEASURES_OF_DEMAND)
    curve = set() if "load" in given else {"supply"}  # with load, one can be fitted
    needed = {"load": {"load"}, "prices": {"prices", *curve}, "rescaled": {"load", "prices"}}
    missing = needed[route] - given
    if missing:
        raise ParameterError(
            f"demand cannot be measured without {' and '.join(sorted(missing))}",
            "Give `load=` and `prices=`"
            if route == "rescaled"
            else "Give `load=`, or `prices=` together with `supply=`",
        )
    return route
