"""From prices and demand to a calibrated Cournot model and its counterfactuals."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ...clean import read_cpi, read_load, read_prices
from ...clean.account import Account
from ...clean.options import ReadOptions, Source
from ...datasets import new_zealand
from ...errors import ParameterError
from ...estimate.cournot.assumptions import numeric_assumptions
from ...estimate.cournot.calibration import (
    WEIGHTS,
    CournotCalibration,
    calibrate_cournot,
    recalibration,
)
from ...estimate.cournot.deflation import deflate, extend_index
from ...solve.cournot.effects import is_meaningful, solve_shares
from ...solve.cournot.equilibrium import CournotEquilibrium
from ...sweeps.cournot.ranges import MEASURES, cournot_ranges
from ...sweeps.ranges import Ranges, Spans, check_uncertain
from ..document import Report
from ..formatting import listed
from ..inputs import read_technologies
from ..provenance import analysis
from ..ranges import ranges_figure
from . import findings, sections, tables
from .method import defaults_in_use, method, outdated

_TITLE = "Real-time pricing under market power"


@analysis("cournot")
def cournot_report(
    prices: Source,
    demand: Source,
    *,
    rank: str = "demand",
    nodes: Sequence[str] = (),
    exclude: Sequence[str] = (new_zealand.TIWAI,),
    technologies: Source | None = None,
    weights: Sequence[float] = WEIGHTS,
    firms: int = 5,
    elasticity: float = -0.3,
    base_share: float = 0.2,
    rtp_shares: Sequence[float] = (),
    contract_share: float = 0.0,
    retail_markup: float = 0.0,
    cpi: Source | None = None,
    price_year: int | None = 2015,
    uncertain: Spans | None = None,
    draws: int = 500,
    seed: int = 0,
    workers: int = 1,
    scheduler: str | None = None,
    reading: ReadOptions | None = None,
) -> Report:
    """Calibrate the model of Poletti and Wright (2018), and report what real-time pricing does.

    ``calibrate_cournot`` and ``CournotModel`` give the formulas. Each input is a path, a list of
    paths or a DataFrame.

    Args:
        prices: Half-hourly or hourly prices, per MWh.
        demand: Demand for the same periods: load in MW, or the Electricity Authority's grid export.
        rank: Sort the periods by ``demand``, by ``price``, or each by its own ``duration`` curve.
        nodes: Average the price over these nodes; by default, over all.
        exclude: Leave these nodes out of demand; by default, the Tiwai smelter.
        technologies: A table of ``name``, ``marginal_cost`` (per MWh) and ``fixed_cost`` (per
            MW-year); by default, the paper's Table 1, in 2015 New Zealand dollars.
        weights: Each demand state's share of time, from the lowest state to the highest.
        firms: The number of identical generators.
        elasticity: The price elasticity of demand at the mean price; negative.
        base_share: The share of customers on real-time prices in the data.
        rtp_shares: The shares to compare with it; by default, each higher tenth.
        contract_share: The share of output that is sold forward, from 0 to 1.
        retail_markup: Per MWh, added to revenue in the comparison of two forms of demand.
        cpi: A quarterly price index that replaces or extends New Zealand's.
        price_year: The year whose dollars the costs are in; None leaves prices as they are.
        uncertain: The two ends of each parameter to vary, like ``{"firms": (3, 8)}``. The names
            are ``elasticity``, ``base_share``, ``firms``, ``contract_share``, and each plant's
            costs, like ``ccgt_marginal_cost`` and ``ccgt_fixed_cost``.
        draws: The number of bootstrap draws of whole weeks; 0 for none.
        seed: The seed of the random draws.
        workers: The number of processes that solve the model under other assumptions.
        scheduler: The address of a Dask scheduler to use in their place.
        reading: Settles what the files leave ambiguous. Its zone also defines years and weeks.

    Returns:
        The report. ``tables`` holds its numbers, and ``write`` makes its page and files.

    Examples:
        >>> from peakload.datasets import example_cournot
        >>> from peakload.reports import cournot_report
        >>> report = cournot_report(**example_cournot(), rtp_shares=[1], draws=0)
        >>> report.tables["outcomes"]["rtp_share"].tolist()
        [0.2, 1.0]
    """
    if cpi is not None and price_year is None:
        raise ParameterError(
            "a CPI is given, but prices are not to be deflated",
            "Leave out `cpi=` or `price_year=None`",
        )
    timezone = (reading and reading.timezone) or new_zealand.TIMEZONE
    plant, accounts = new_zealand.new_zealand_technologies(), []
    if technologies is not None:
        plant, account = read_technologies(technologies, reading)
        accounts.append(account)
    check_uncertain(uncertain, numeric_assumptions(plant))
    price = read_prices(prices, nodes=nodes, reading=reading)
    load = read_load(demand, exclude=exclude, reading=reading)
    real = price.table
    if price_year is not None:
        index, cpi_accounts = _price_index(cpi, price_year, reading)
        real = deflate(real, index, price_year=price_year, timezone=timezone)
        accounts += cpi_accounts
    calibration = calibrate_cournot(
        real,
        load.table,
        technologies=plant,
        weights=weights,
        rank=rank,
        elasticity=elasticity,
        rtp_share=base_share,
        firms=firms,
        contract_share=contract_share,
        timezone=timezone,
        draws=draws,
        seed=seed,
    )
    model = calibration.model
    shares = np.ravel(rtp_shares).tolist() or [n / 10 for n in range(11) if n / 10 > base_share]
    equilibria = solve_shares(model, sorted({base_share, *shares}))
    fit = recalibration(calibration)
    defaults = defaults_in_use(fit.assumptions, own_costs=technologies is not None)
    years = calibration.periods["time_utc"].dt.tz_convert(timezone).dt.year
    definition, absent = _demand_definition(load.account, exclude)
    warnings = [*outdated(defaults, years), *calibration.warnings, *absent]
    if technologies is None and price_year != 2015:
        warnings.append(
            "The default costs are in 2015 dollars and the prices are not: give your own costs "
            "with `technologies=`."
        )
    index_name = "New Zealand's CPI" if cpi is None else "the CPI given"
    dollars = f"{price_year} dollars" if price_year else "the dollars of the day"
    deflated = f"{dollars}, by {index_name}" if price_year else dollars
    costs = "the paper's, for New Zealand" if technologies is None else "those given"
    basis = f"Costs are {costs}. Prices are in {deflated}. Demand is {definition}."
    ranges = None
    if is_meaningful(model):
        ranges = cournot_ranges(fit, uncertain, seed=seed, workers=workers, scheduler=scheduler)
    report = _results(calibration, equilibria, ranges, rank, basis, dollars, retail_markup)
    return replace(
        report,
        method=[*method(calibration, defaults, deflated, definition), *report.method],
        accounts=[price.account, load.account, *accounts],
        warnings=[*warnings, *report.warnings],
    )


def _results(
    calibration: CournotCalibration,
    equilibria: list[CournotEquilibrium],
    ranges: Ranges | None,
    rank: str,
    basis: str,
    dollars: str,
    retail_markup: float,
) -> Report:
    """Return the findings and exhibits. There are no ranges if the model describes no market."""
    warnings = [text for each in equilibria for text in each.warnings]
    costs = sections.costs_section(calibration.model, basis)
    if ranges is None:
        hidden = sections.files_only(calibration, equilibria, retail_markup)
        return Report(
            title=_TITLE,
            findings=[findings.NOT_MEANINGFUL],
            sections=[sections.calibration_section(calibration, rank, hidden), costs],
            warnings=calibration.model.solve().warnings,
        )
    return Report(
        title=_TITLE,
        findings=findings.headlines(calibration, ranges, dollars),
        lead=ranges_figure(ranges, MEASURES),
        sections=[
            *sections.result_sections(calibration, equilibria, ranges),
            sections.calibration_section(calibration, rank, [tables.intervals_table(calibration)]),
            costs,
            sections.demand_form_section(calibration, retail_markup),
        ],
        method=[ranges.method],
        warnings=[*ranges.warnings, *warnings],
    )


def _price_index(
    cpi: Source | None, price_year: int, reading: ReadOptions | None
) -> tuple[pd.Series, list[Account]]:
    if cpi is None:
        return new_zealand.new_zealand_cpi(), []
    own = read_cpi(cpi, reading=reading)
    series = own.table.set_index("quarter")["cpi"]
    return extend_index(new_zealand.new_zealand_cpi(), series, price_year), [own.account]


def _demand_definition(load: Account, exclude: Sequence[str]) -> tuple[str, list[str]]:
    """Return what demand means here, and a warning for each excluded node that is not there."""
    seen = {node.upper() for node in load.nodes}
    names = [exclude] if isinstance(exclude, str) else exclude
    found = [node for node in names if node.upper() in seen]
    layouts = listed(dict.fromkeys(file.layout for file in load.files)) or "the table given"
    definition = f"the total of {layouts}" + (f", less {listed(found)}" if found else "")
    return definition, [
        f"Demand has no node {node}{' (the Tiwai smelter)' if node == new_zealand.TIWAI else ''}, "
        "so nothing was subtracted for it. If it has another name, give that with `exclude=`; if "
        "demand is already net of it, give `exclude=[]`."
        for node in names
        if node not in found
    ]
