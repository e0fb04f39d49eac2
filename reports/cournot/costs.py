"""The technologies that firms can build, and whose costs they are."""

from collections.abc import Sequence

from ...solve.technology import Technology, screening_costs
from .. import style
from ..currency import Currency
from ..document import Canvas, Figure, Section, Table
from .analysis import CournotAnalysis
from .reading import Inputs


def costs_section(analysis: CournotAnalysis, inputs: Inputs) -> Section:
    """Return the technologies, under a finding that says what the inputs are."""
    plants = analysis.calibration.model.technologies
    frame = analysis.screening.assign(
        marginal_cost=[plant.marginal_cost for plant in plants],
        fixed_cost=[plant.fixed_cost for plant in plants],
    )
    caption = "Technologies, and the capacity factors at which each is the cheapest."
    whose = "the paper's, for New Zealand" if inputs.plants.account is None else "those given"
    basis = (
        f"Costs are {whose}. Prices are in {inputs.price_basis}. Demand is {inputs.demand_basis}."
    )
    items = [Table("technologies", frame, caption), _screening_figure(plants, inputs.currency)]
    return Section("Costs", items, [basis])


def _screening_figure(technologies: Sequence[Technology], currency: Currency) -> Figure:
    def draw(canvas: Canvas) -> None:
        axes = canvas.subplots()
        lines = axes.plot([0, 100], screening_costs(technologies, [0, 1]))
        for position, line in enumerate(lines):
            line.set(linestyle=style.LINE_STYLES[position % len(style.LINE_STYLES)])
        axes.set(xlabel="Capacity factor (%)", xlim=(0, 100))
        axes.set(ylabel=f"Cost of capacity ({currency.unit}/MW per hour)", ylim=(0, None))
        axes.legend(lines, [technology.name for technology in technologies])

    return Figure(
        "screening",
        draw,
        "Screening curves. The lowest line is the plant that is built for that capacity factor.",
        alt="One straight line for each technology: its fixed cost, rising by its running cost.",
        size=(6.5, 3.2),
        folded=True,
    )
