"""The sections of the Cournot report."""

from collections.abc import Sequence
from dataclasses import replace

from ...estimate.cournot.calibration import CournotCalibration
from ...solve.cournot.effects import is_meaningful, share_path
from ...solve.cournot.equilibrium import CournotEquilibrium, CournotModel
from ...sweeps.cournot.ranges import MEASURES
from ...sweeps.ranges import Ranges
from ..document import Section, Table
from ..ranges import ranges_section
from . import figures, findings, tables


def result_sections(
    calibration: CournotCalibration, equilibria: list[CournotEquilibrium], ranges: Ranges
) -> list[Section]:
    """Return the counterfactuals. A share with no meaningful equilibrium is only in the files."""
    model = calibration.model
    shown = [each for each in equilibria if is_meaningful(replace(model, rtp_share=each.rtp_share))]
    outcomes, customers, prices, capacity = (
        replace(on_page, frame=whole.frame)
        for on_page, whole in zip(_tables(model, shown), _tables(model, equilibria), strict=True)
    )
    path, observed = share_path(model), calibration.states["price"].to_numpy()
    return [
        ranges_section(ranges, MEASURES, figure=False),
        Section(
            "Outcomes",
            [outcomes, replace(customers, folded=True)],
            findings=[findings.market_power(model, ranges), *findings.switching(model)],
        ),
        Section(
            "Prices",
            [figures.price_figure(path, observed), replace(prices, folded=True)],
            findings=[findings.prices(path)],
        ),
        Section(
            "Capacity",
            [figures.capacity_figure(path), replace(capacity, folded=True)],
            findings=[findings.capacity(path)],
        ),
    ]


def files_only(
    calibration: CournotCalibration, equilibria: list[CournotEquilibrium], retail_markup: float
) -> list[Table]:
    """Return the tables of a model that describes no real market, to be kept off the page."""
    results = [
        *_tables(calibration.model, equilibria),
        tables.intervals_table(calibration),
        tables.gains_table(calibration.competitive_gains(retail_markup)),
    ]
    return [replace(table, on_page=False) for table in results]


def calibration_section(
    calibration: CournotCalibration, rank: str, more: Sequence[Table]
) -> Section:
    """Return the data as the model sees them."""
    items = [
        tables.states_table(calibration.states),
        replace(figures.duration_figure(calibration.periods), folded=True),
        replace(tables.rankings_table(calibration.rankings), folded=True),
        *(replace(table, folded=True) for table in more),
    ]
    return Section("Calibration", items, findings=findings.states(calibration, rank))


def costs_section(model: CournotModel, basis: str) -> Section:
    """Return the technologies, under a finding that says whose they are."""
    plants = model.technologies
    items = [
        tables.technologies_table(plants),
        replace(figures.screening_figure(plants), folded=True),
    ]
    return Section("Costs", items, findings=[basis])


def demand_form_section(calibration: CournotCalibration, retail_markup: float) -> Section:
    """Return the competitive gain under two forms of demand."""
    gains = calibration.competitive_gains(retail_markup)
    table = replace(tables.gains_table(gains), folded=True)
    return Section("The form of demand", [table], findings=[findings.demand_form(gains)])


def _tables(model: CournotModel, equilibria: list[CournotEquilibrium]) -> list[Table]:
    outcomes = tables.outcomes_table(equilibria, model.solve())
    return [
        outcomes,
        tables.customers_table(outcomes.frame),
        tables.equilibrium_table(equilibria),
        tables.capacity_table(equilibria),
    ]
