"""The paper's Figures 2 and 6: supply, and where demand crosses it, in the highest hour."""

from functools import partial
from itertools import cycle

import numpy as np
import pandas as pd

from ..._core.arrays import Floats
from ...estimate.entry.supply_fit import SupplyFit
from ...solve.entry.demand import Demand
from ...solve.entry.market import EntryEquilibrium, EntryMarket
from .. import style
from ..contents import Axes
from ..document import Canvas, Figure
from .axes import legend_columns, price_scale
from .money import Money
from .peak_week_figure import Results

_POINTS = 400
_MW_PER_GW = 1e3


def supply_figure(market: EntryMarket, fit: SupplyFit | None, money: Money) -> Figure:
    """Return Figure 2: incumbents' supply at the peak, with the data if it was fitted."""
    caption = "Incumbents' supply curve in the hour of highest demand, and entrants' running costs."
    if fit is not None:
        caption = (
            f"The fitted supply curve among the {len(fit.hours):,} hours it was fitted to "
            f"(R² {fit.r_squared:.2f}), and entrants' running costs."
        )
    alt = "Offer price against quantity: a rising staircase, with a level line for each entrant."
    return Figure("supply_curve", partial(_draw_supply, market, fit, money), caption, alt)


def peak_hour_figure(results: Results, money: Money) -> Figure:
    """Return Figure 6: where supply and demand cross in the peak hour."""
    return Figure(
        "peak_hour",
        partial(_draw_peak_hour, results, money),
        "The hour of highest demand: supply with entrants and any storage (solid), demand (dashed) "
        "and the equilibrium (dot). Capacity to the right of the dot is the reserve.",
        "For each scenario, a steep demand curve crosses a staircase of supply short of its end.",
    )


def _draw_supply(market: EntryMarket, fit: SupplyFit | None, money: Money, canvas: Canvas) -> None:
    axes = canvas.subplots()
    if fit is not None:
        load_gw = fit.hours["load_mw"] / _MW_PER_GW
        look = {"ms": 1.5, "color": style.GREY, "alpha": 0.4, "rasterized": True}
        axes.plot(load_gw, fit.hours["price"], ".", **look)
    _staircase(axes, *_incumbents(market), style.BLACK, "incumbents")
    for each, cost, colour in zip(market.technologies, market.running_costs, cycle(style.COLOURS)):
        if each.storage_hours is None:
            axes.axhline(cost, color=colour, ls="--", lw=0.9, label=each.name.replace("_", " "))
    axes.set(xlabel="Quantity (GW)", ylabel=f"Price ({money.price_unit})", xlim=(0, None))
    axes.legend(loc="upper left")


def _draw_peak_hour(results: Results, money: Money, canvas: Canvas) -> None:
    axes = canvas.subplots()
    peaks = pd.DataFrame(_peak_hour(each) for each in results.values())
    top = 2.5 * max(peaks["price"].max(), 1)
    prices = np.geomspace(min(10, top / 10), top, _POINTS)
    for (name, result), colour in zip(results.items(), style.COLOURS, strict=False):
        hour = _peak_hour(result)
        _staircase(axes, *_all_supply(result), colour, name)
        axes.plot(_demand_mw(result, prices) / _MW_PER_GW, prices, color=colour, ls="--", lw=1)
        axes.plot(hour["load_mw"] / _MW_PER_GW, hour["price"], "o", color=colour, ms=6)
    left = 0.93 * peaks["load_mw"].min()
    right = 1.01 * max((peaks["available_mw"] + peaks["discharge_mw"]).max(), 1)
    price_scale(axes, prices)
    axes.set(xlabel="Quantity (GW)", xlim=(left / _MW_PER_GW, right / _MW_PER_GW))
    axes.set(ylabel=f"Price ({money.price_unit})", ylim=(0, top))
    canvas.legend(loc="outside lower center", ncols=legend_columns(results))


def _peak(market: EntryMarket) -> int:
    return int(market.shifters.to_numpy().argmax())


def _peak_hour(result: EntryEquilibrium) -> pd.Series:
    return result.hours.iloc[_peak(result.market)]


def _incumbents(market: EntryMarket) -> tuple[Floats, Floats]:
    """Return the prices and sizes of incumbents' steps in the hour of highest demand."""
    if market.supply is None:
        return np.zeros(0), np.zeros(0)
    steps = market.supply.steps_at(market.shifters.index[_peak(market)])
    return steps["price"].to_numpy(), steps["mw"].to_numpy()


def _all_supply(result: EntryEquilibrium) -> tuple[Floats, Floats]:
    """Return those steps and the entrants'. Storage offers what it discharges in that hour."""
    market = result.market
    entrants_mw = []
    for each, mw in zip(market.technologies, result.entry["capacity_mw"], strict=True):
        if each.storage_hours is not None:
            entrants_mw.append(_peak_hour(result)["discharge_mw"])
        elif each.availability is not None:
            entrants_mw.append(mw * np.asarray(each.availability)[_peak(market)])
        else:
            entrants_mw.append(mw)
    prices, sizes = _incumbents(market)
    return np.append(prices, market.running_costs), np.append(sizes, entrants_mw)


def _demand_mw(result: EntryEquilibrium, prices: Floats) -> Floats:
    market = result.market
    hour = _peak_hour(result)
    flat_price = result.flat_rate + result.capacity_adder
    demand = Demand(
        market.rtp_share, market.elasticity, flat_price, hour["rtp_price"] - hour["price"]
    )
    shifter = market.shifters.iloc[_peak(market)]
    return shifter * demand.total(prices, np.ones_like(prices)) + hour["added_load_mw"]


def _staircase(axes: Axes, price: Floats, mw: Floats, colour: str, label: str) -> None:
    order = price.argsort(stable=True)
    order = order[mw[order] > 0]
    edges = np.append(0, mw[order].cumsum()) / _MW_PER_GW
    axes.plot(edges.repeat(2)[1:-1], price[order].repeat(2), color=colour, label=label)
