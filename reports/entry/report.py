"""The report of ``peakload entry``."""

from collections.abc import Sequence
from os import PathLike

from ..._core.pjm_defaults import POPULATION, RETAIL_PRICE
from ...clean.options import ReadOptions, Source
from ...estimate.entry.calibration import MeasureOfDemand
from ...estimate.entry.supply_offers import SupplyRule
from ...solve.entry.assumptions import DESIGNS, Design, PassThrough
from ...solve.entry.calendar import EASTERN
from ...sweeps.ranges import Spans
from ..document import Report
from ..provenance import analysis
from .added_load import added_load_section
from .analysis import analyse, scenario_grid
from .capacity_market import capacity_market_section
from .cautions import cautions
from .checks import checks_section
from .equilibria import equilibria_section
from .method import method
from .observed_prices import observed_prices_section
from .opening import default_title, headlines, lead_figure
from .prices import prices_section
from .reading import Curves, Entrants, read_inputs
from .storage import storage_section
from .uncertainty import uncertainty_section
from .welfare import welfare_section


@analysis("entry")
def entry_report(
    load: Source | None = None,
    prices: Source | None = None,
    supply: Source | None = None,
    *,
    data: str | PathLike[str] | None = None,
    designs: Design | Sequence[Design] = DESIGNS,
    rtp_shares: float | Sequence[float] = (0.1, 0.2),
    elasticity: float | Sequence[float] = -0.05,
    reserve_margin: float | Sequence[float] = 0.05,
    growth: float | Sequence[float] = 0.15,
    pass_through: PassThrough | Sequence[PassThrough] = "constant",
    price_cap: float | Sequence[float | None] | None = None,
    carbon_price: float | Sequence[float] = 0.0,
    capacity_curve: Curves | None = None,
    added_load: float | Sequence[float] = 0.0,
    added_load_off_hours: int | Sequence[int] = 0,
    value_of_lost_load: float = 20_000.0,
    technologies: Entrants | None = None,
    availability: Source | None = None,
    supply_by: SupplyRule = "paper",
    shifters_from: MeasureOfDemand | None = None,
    fit_year: int | None = None,
    incumbent_mw: float | None = None,
    incumbent_credit: float | None = None,
    retail_price: float = RETAIL_PRICE,
    population: float = POPULATION,
    excess_mw: float = 50.0,
    market_timezone: str = EASTERN,
    uncertain: Spans | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    seed: int = 0,
    title: str | None = None,
    reading: ReadOptions | None = None,
) -> Report:
    """Report entry, prices and welfare in the model of Allcott (2012), as ``peakload entry`` does.

    It reads the inputs, calls ``calibrate_entry``, and solves an ``EntryMarket`` at every
    combination of the parameters from ``designs`` to ``added_load_off_hours``, each of which takes
    one value or several. Each input is a path, several paths, a DataFrame or, for a series in time,
    a Series. With no input, the market is simulated. Each headline result comes with its range over
    the paper's elasticities, the measures of demand that the inputs allow and, with three years or
    more, leaving out each year, crossed with one another.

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
        capacity_curve: A demand curve for capacity, in place of ICAP's fixed requirement: a table
            of ``share_of_requirement`` and ``price`` ($/MW-year unless its header says otherwise).
            Give several, in a list or by name, to compare them.
        added_load: MW of constant load that does not respond to prices, such as data centres.
            The market with none is always solved too, as the baseline.
        added_load_off_hours: The number of hours of highest demand in which that load is off.
        value_of_lost_load: What rationed load was worth, in $/MWh.
        technologies: A table of entrants with ``name``, ``marginal_cost`` ($/MWh), ``fixed_cost``
            ($/MW-year) and ``emissions`` (t/MWh), and optionally ``capacity_credit``, ``max_mw``,
            ``storage_hours`` and ``efficiency``; or ``Technology`` objects. The default is the
            paper's three, of 2011.
        availability: A table of ``time_utc`` and a column of shares for each variable technology,
            or a Series named after one. Its rows are matched to the hours by their times.
        supply_by: How offers become curves: ``paper``, ``all``, ``month`` or ``hour``.
        shifters_from: What measures demand: ``load``, the default if there is any; ``prices`` on
            the supply curve; or that ``rescaled`` to the mean and peak of the load.
        fit_year: The one year whose prices a fitted supply curve rests on.
        incumbent_mw: The MW at which a fitted supply curve ends; the highest load by default.
        incumbent_credit: The share of incumbents' MW that is accredited as capacity.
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
        title: The report's heading.
        reading: Settles what the files leave ambiguous.

    Returns:
        The report. ``tables`` has its DataFrames, and ``write`` saves the page and the files.

    Examples:
        >>> from peakload.reports import entry_report
        >>> report = entry_report(designs="icap")  # simulated
        >>> report.tables["scenarios"]["rtp_share"].tolist()
        [0.1, 0.2]
    """
    inputs = read_inputs(
        {"load": load, "prices": prices, "supply": supply},
        data=data,
        technologies=technologies,
        availability=availability,
        capacity_curve=capacity_curve,
        supply_by=supply_by,
        timezone=market_timezone,
        seed=seed,
        reading=reading,
    )
    grid = scenario_grid(
        design=designs,
        rtp_share=rtp_shares,
        elasticity=elasticity,
        reserve_margin=reserve_margin,
        growth=growth,
        pass_through=pass_through,
        price_cap=price_cap,
        carbon_price=carbon_price,
        capacity_curve=inputs.curves,
        added_load=added_load,
        added_load_off_hours=added_load_off_hours,
    )
    found = analyse(
        inputs,
        grid,
        calibration_options={
            "supply_by": supply_by,
            "shifters_from": shifters_from,
            "fit_year": fit_year,
            "incumbent_mw": incumbent_mw,
            "retail_price": retail_price,
            "timezone": market_timezone,
        },
        incumbent_credit=incumbent_credit,
        value_of_lost_load=value_of_lost_load,
        population=population,
        excess_mw=excess_mw,
        uncertain=uncertain,
        seed=seed,
        workers=workers,
        scheduler=scheduler,
    )
    on_bills = [added_load_section(found), capacity_market_section(found), storage_section(found)]
    on_welfare = [welfare_section(found)]
    sections = [
        *(on_bills + on_welfare if found.is_about_bills else on_welfare + on_bills),
        uncertainty_section(found),
        observed_prices_section(found),
        equilibria_section(found),
        prices_section(found),
        checks_section(found),
    ]
    return Report(
        title=title or default_title(found),
        findings=headlines(found),
        lead=lead_figure(found),
        sections=[each for each in sections if each is not None],
        method=method(found),
        accounts=inputs.accounts,
        warnings=cautions(found),
        simulated=inputs.simulated,
        units=found.money.units,
    )
