"""The report of ``peakload entry``."""

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from typing import Any

import numpy as np

from ..._core.pjm_defaults import POPULATION, RETAIL_PRICE
from ...clean.options import ReadOptions, Source
from ...datasets.pjm import example_entry
from ...estimate.entry.calibration import calibrate_entry
from ...estimate.entry.supply_fit import SupplyFit
from ...solve.entry.assumptions import DESIGNS
from ...solve.entry.calendar import EASTERN
from ...solve.entry.market import EntryMarket
from ...sweeps.entry.ranges import (
    entry_ranges,
    headline_results,
    headline_scenarios,
    spike_warnings,
)
from ...sweeps.entry.sweep import EntrySweep, entry_sweep
from ...sweeps.ranges import Spans
from ..document import Item, Report, Section
from ..inputs import locating_rows
from ..provenance import analysis
from ..ranges import ranges_figure, ranges_section
from . import exhibits, findings, tables
from .method import MODEL, defaults_in_use, method, outdated
from .reading import KINDS, read_entrants, read_sources, sources_in

_FAILURES_NAMED = 10


@analysis("entry")
def entry_report(
    load: Source | None = None,
    prices: Source | None = None,
    supply: Source | None = None,
    *,
    data: str | PathLike[str] | None = None,
    designs: str | Sequence[str] = DESIGNS,
    rtp_shares: float | Sequence[float] = (0.1, 0.2),
    elasticity: float | Sequence[float] = -0.05,
    reserve_margin: float | Sequence[float] = 0.05,
    growth: float | Sequence[float] = 0.15,
    pass_through: str | Sequence[str] = "constant",
    price_cap: float | Sequence[float | None] | None = None,
    carbon_price: float | Sequence[float] = 0.0,
    value_of_lost_load: float = 20_000.0,
    technologies: Source | None = None,
    availability: Source | None = None,
    supply_by: str = "paper",
    shifters_from: str | None = None,
    fit_year: int | None = None,
    incumbent_mw: float | None = None,
    retail_price: float = RETAIL_PRICE,
    population: float = POPULATION,
    excess_mw: float = 50.0,
    market_timezone: str = EASTERN,
    uncertain: Spans | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    seed: int = 0,
    reading: ReadOptions | None = None,
) -> Report:
    """Report entry, prices and welfare in the model of Allcott (2012), as ``peakload entry`` does.

    It reads the inputs, calls ``calibrate_entry``, and solves an ``EntryMarket`` at every
    combination of the parameters from ``designs`` to ``carbon_price``, each of which takes one
    value or several. Each input is a path, several paths or a DataFrame. With no input, the market
    is simulated. Each headline result comes with its range over the paper's elasticities, the
    measures of demand that the inputs allow and, with three years or more, leaving out each year.

    Args:
        load: Hourly load, in MW. Alone, it gives a market with no incumbents.
        prices: Hourly prices, in $/MWh. With load and no supply, a supply curve is fitted.
        supply: Incumbents' offers, in $/MWh and MW.
        data: A folder in which to find any of those three that is not given.
        designs: ``icap`` for a capacity market, ``energy-only``, or both.
        rtp_shares: The share of customers on real-time prices, from 0 to 1.
        elasticity: The price elasticity of demand; negative.
        reserve_margin: The capacity beyond demand that every hour must have, as a share.
        growth: The share by which future demand exceeds that of the data.
        pass_through: How real-time customers pay for ICAP: ``constant`` or ``summer-peak``.
        price_cap: The price in $/MWh at which load is rationed; None for no cap.
        carbon_price: In $ per tonne of entrants' CO2.
        value_of_lost_load: What rationed load was worth, in $/MWh.
        technologies: A table of entrants with ``name``, ``marginal_cost`` ($/MWh), ``fixed_cost``
            ($/MW-year) and ``emissions`` (t/MWh). The default is the paper's three, of 2011.
        availability: A table of ``time_utc`` and a column of shares for each variable technology.
        supply_by: How offers become curves: ``paper``, ``all``, ``month`` or ``hour``.
        shifters_from: What measures demand: ``load``, the default if there is any; ``prices`` on
            the supply curve; or that ``rescaled`` to the mean and peak of the load.
        fit_year: The one year whose prices a fitted supply curve rests on.
        incumbent_mw: The MW at which a fitted supply curve ends; the highest load by default.
        retail_price: The flat $/MWh that customers paid in the data; PJM's in 2011 by default.
        population: People served, for figures per capita; PJM's in the paper by default.
        excess_mw: The excess of capacity whose effect on prices and profit is shown, in MW.
        market_timezone: The IANA zone of the market's months, days and peak hours.
        uncertain: The two ends of each parameter to vary, like ``{"growth": (0, 0.3)}``. The
            names are the numeric parameters that do not differ between the scenarios compared,
            and each plant's costs, like ``peaker_marginal_cost`` and ``peaker_fixed_cost``.
        workers: Processes that solve scenarios. The results are the same with any number.
        scheduler: The address of a Dask scheduler to use in their place.
        seed: Of the simulated market, and of the joint draws of the uncertain parameters.
        reading: Settles what the files leave ambiguous.

    Returns:
        The report. ``tables`` has its DataFrames, and ``write`` saves the page and the files.

    Examples:
        >>> from peakload.reports import entry_report
        >>> report = entry_report(designs="icap")  # simulated
        >>> report.tables["scenarios"]["rtp_share"].tolist()
        [0.1, 0.2]
    """
    sources = {} if data is None else sources_in(data, reading)
    sources |= {k: s for k, s in zip(KINDS, (load, prices, supply), strict=True) if s is not None}
    read = read_sources(sources, supply_by, market_timezone, reading)
    inputs = {kind: each.table for kind, each in read.items()} or example_entry(seed)
    arguments: dict[str, Any] = {
        **{kind: inputs.get(kind) for kind in KINDS},
        "supply_by": supply_by,
        "shifters_from": shifters_from,
        "fit_year": fit_year,
        "incumbent_mw": incumbent_mw,
        "retail_price": retail_price,
        "timezone": market_timezone,
    }
    with locating_rows(read):
        calibration = calibrate_entry(**arguments, growth=0)  # each scenario has its own
    shifters = calibration.demand.shifters
    entrants, accounts = read_entrants(technologies, availability, shifters.index, reading)
    market = EntryMarket(
        shifters=shifters,
        technologies=entrants,
        supply=calibration.supply,
        value_of_lost_load=value_of_lost_load,
        timezone=market_timezone,
    )
    grid = {
        "design": designs,
        "rtp_share": np.unique(rtp_shares).tolist(),
        "elasticity": elasticity,
        "reserve_margin": reserve_margin,
        "growth": growth,
        "pass_through": pass_through,
        "price_cap": price_cap,
        "carbon_price": carbon_price,
    }
    sweep = entry_sweep(
        market,
        grid,
        retail_price=retail_price,
        population=population,
        excess_mw=excess_mw,
        workers=workers,
        scheduler=scheduler,
    )
    headline = headline_scenarios(sweep, arguments)
    estimates, measures = headline_results(sweep, headline)
    ranges = entry_ranges(
        headline, estimates, uncertain, seed=seed, workers=workers, scheduler=scheduler
    )
    accounts = [*(each.account for each in read.values()), *accounts]
    defaults = defaults_in_use(sweep, retail_price, population)
    simulated = not sources or any(each.account.simulated for each in read.values())
    return Report(
        title="Entry, prices and welfare under real-time pricing",
        findings=findings.headlines(sweep, headline.pairs, ranges),
        lead=ranges_figure(ranges, measures) if ranges.table["low"].notna().any() else None,
        sections=[
            _welfare(sweep, headline.pairs),
            ranges_section(ranges, measures, figure=False),
            *_details(sweep, calibration.fit),
        ],
        method=[MODEL, *calibration.notes, *method(sweep, defaults, population, ranges)],
        accounts=accounts,
        warnings=[
            *_failures(sweep),
            *([] if simulated else outdated(sweep, defaults)),
            *spike_warnings(headline, estimates),
            *calibration.warnings,
            *sweep.warnings,
            *ranges.warnings,
        ],
        simulated=simulated,
    )


def _failures(sweep: EntrySweep) -> list[str]:
    failed = [f"No result for {name}: {reason}" for name, reason in sweep.failures.items()]
    if len(failed) > _FAILURES_NAMED:
        failed[_FAILURES_NAMED:] = [f"In all {len(failed):,} scenarios failed; see failures.csv."]
    return failed


def _welfare(sweep: EntrySweep, pairs: Sequence[tuple[str, str]]) -> Section:
    items: list[Item] = [replace(tables.welfare_table(sweep), on_page=bool(pairs))]
    if pairs and len(shares := exhibits.by_share(sweep)) > 1:
        items.append(exhibits.share_figure(shares))
    return Section("Who gains", items, findings.about_welfare(sweep, pairs))


def _details(sweep: EntrySweep, fit: SupplyFit | None) -> list[Section]:
    checks = [tables.sensitivity_table(sweep), tables.residuals_table(sweep)]
    if sweep.failures:
        checks.append(tables.failures_table(sweep.failures))
    return [
        Section("Equilibria", [tables.scenarios_table(sweep)], findings.about_equilibria(sweep)),
        Section(
            "Prices and quantities",
            exhibits.market_figures(sweep, fit),
            findings.about_quantities(sweep, fit),
        ),
        Section("Sensitivity and checks", checks, findings.about_checks(sweep)),
    ]
