"""The section on hourly prices and quantities: the paper's Figures 2 and 4 to 7."""

from dataclasses import replace

from ...estimate.entry.supply_fit import SupplyFit
from ..document import Figure, Section
from .analysis import Analysis
from .duration_figures import price_figure, quantity_figure
from .money import DOLLARS, Money
from .peak_week_figure import Results, peak_week_figure
from .supply_figures import peak_hour_figure, supply_figure


def prices_section(found: Analysis) -> Section:
    """Return how far the scenarios' peaks differ, how a fitted curve fits, and the figures."""
    fit = found.calibration.fit
    findings = [_peaks(found)]
    if fit is not None and fit.r_squared >= 0:
        findings.append(
            f"In the hours that it was fitted to, the supply curve accounts for "
            f"{fit.r_squared:.0%} of the variance of prices, with a root mean squared error of "
            f"{found.money(fit.rmse)}/MWh."
        )
    figures = market_figures(found.drawn, fit, found.money)
    if found.is_about_bills:
        figures = [replace(each, folded=True) for each in figures]
    return Section("Prices and quantities", figures, findings)


def market_figures(results: Results, fit: SupplyFit | None, money: Money = DOLLARS) -> list[Figure]:
    """Return Figures 2 and 4 to 7 for these equilibria."""
    market = next(iter(results.values())).market
    last_of_design = {each.market.design: name for name, each in results.items()}
    weeks = {name: results[name] for name in last_of_design.values()}
    icap = {name: each for name, each in results.items() if each.market.design == "icap"}
    figures = [
        peak_week_figure(weeks, money),
        price_figure(results, money),
        replace(peak_hour_figure(icap or results, money), folded=True),
        replace(quantity_figure(results), folded=True),
    ]
    return figures if market.supply is None else [supply_figure(market, fit, money), *figures]


def _peaks(found: Analysis) -> str:
    high = max(found.rows.values(), key=lambda row: row["max_mw"])
    low = min(found.rows.values(), key=lambda row: row["max_mw"])
    text = f"Load peaks at {high['max_mw']:,.0f} MW under {high['scenario']}"
    if round(low["max_mw"]) < round(high["max_mw"]):
        text += f", and at {low['max_mw']:,.0f} MW under {low['scenario']}"
    return f"{text}."
