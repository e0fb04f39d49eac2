"""From prices and demand to a calibrated Cournot model and its counterfactuals."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...clean.options import ReadOptions, Source
from ...datasets import new_zealand
from ...errors import ParameterError
from ...estimate.cournot.assumptions import numeric_assumptions
from ...estimate.cournot.calibration import WEIGHTS, calibrate_cournot
from ...estimate.cournot.demand_states import Rank
from ...sweeps.ranges import Spans, check_uncertain
from ..document import Report, Section
from ..provenance import analysis
from .analysis import CournotAnalysis, analyse
from .calibration import calibration_section
from .capacity import capacity_section, capacity_table
from .costs import costs_section
from .demand_form import demand_form_section, gains_table
from .headlines import NOT_MEANINGFUL, headlines
from .lead_figure import lead_figure
from .method import defaults_in_use, method, outdated
from .outcomes import outcome_tables, outcomes_section
from .prices import equilibrium_table, prices_section
from .reading import Inputs, read_inputs, read_plants
from .uncertainty import uncertainty_section


@analysis("cournot")
def cournot_report(
    prices: Source,
    demand: Source,
    *,
    rank: Rank = "demand",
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
    title: str | None = None,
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
        price_year: The year whose money the costs are in; None leaves prices as they are.
        uncertain: The two ends of each parameter to vary, like ``{"firms": (3, 8)}``. The names
            are ``elasticity``, ``base_share``, ``firms``, ``contract_share``, and each plant's
            costs, like ``ccgt_marginal_cost`` and ``ccgt_fixed_cost``.
        draws: The number of bootstrap draws of whole weeks; 0 for none.
        seed: The seed of the random draws.
        workers: The number of processes that solve the model under other assumptions.
        scheduler: The address of a Dask scheduler to use in their place.
        title: The heading of the report.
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
    plants = read_plants(technologies, reading)
    check_uncertain(uncertain, numeric_assumptions(plants.technologies))
    inputs = read_inputs(
        prices,
        demand,
        plants,
        nodes=nodes,
        exclude=exclude,
        cpi=cpi,
        price_year=price_year,
        reading=reading,
    )
    calibration = calibrate_cournot(
        inputs.prices,
        inputs.load,
        technologies=plants.technologies,
        weights=weights,
        rank=rank,
        elasticity=elasticity,
        rtp_share=base_share,
        firms=firms,
        contract_share=contract_share,
        timezone=inputs.timezone,
        draws=draws,
        seed=seed,
    )
    results = analyse(
        calibration,
        rtp_shares=np.ravel(rtp_shares).tolist(),
        retail_markup=retail_markup,
        uncertain=uncertain,
        seed=seed,
        workers=workers,
        scheduler=scheduler,
    )
    move = results.counterfactual
    defaults = defaults_in_use(calibration.model, elasticity, own_costs=technologies is not None)
    return Report(
        title=title or "Real-time pricing under market power",
        findings=headlines(calibration, move, inputs.currency) if move else [NOT_MEANINGFUL],
        lead=lead_figure(move, calibration.states, inputs.currency) if move else None,
        sections=_sections(results, inputs, rank),
        method=method(results, inputs, defaults),
        accounts=inputs.accounts,
        warnings=[
            *inputs.warnings,
            *outdated(defaults, calibration, inputs.timezone),
            *calibration.warnings,
            *results.warnings,
        ],
        units=inputs.currency.units,
    )


def _sections(results: CournotAnalysis, inputs: Inputs, rank: Rank) -> list[Section]:
    """Return the sections. The results of a model that describes no market are only in files."""
    currency = inputs.currency
    calibration = calibration_section(results, rank, currency)
    costs = costs_section(results, inputs)
    move = results.counterfactual
    if move is None:
        tables = [
            *outcome_tables(results),
            equilibrium_table(results, currency),
            capacity_table(results),
            gains_table(results.competitive_gains),
        ]
        hidden = [replace(table, display=None, on_page=False) for table in tables]
        return [replace(calibration, items=[*calibration.items, *hidden]), costs]
    return [
        uncertainty_section(move.ranges, currency),
        outcomes_section(results, move, currency),
        prices_section(results, move, currency),
        capacity_section(results, move),
        calibration,
        costs,
        demand_form_section(results.competitive_gains, currency),
    ]
