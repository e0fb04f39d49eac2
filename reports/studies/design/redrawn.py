"""The section with the papers' figures, redrawn at parameters that each caption states."""

from dataclasses import replace

from ...capacity.demand_curve.clearing import clearing_figure
from ...capacity.demand_curve.curve import curve_figure
from ...document import Figure, Section
from ...games.duopoly.offers import supply_figure
from ...games.metering.regions import regions_figure
from .analysis import Analysis
from .metering_examples import SHARE
from .metering_figures import auction_figure, demand_figure, roll_out_figure

_FINDING = (
    "The figures are redrawn from the models. The two games name no parameters, so only the shapes "
    "of their figures can be compared with the printed ones."
)


def redrawn_section(found: Analysis) -> Section:
    """Return the figures of the papers that have quantitative ones."""
    duopoly = found.duopoly
    sizes = f"{duopoly.small_capacity:.0%} and {duopoly.large_capacity:.0%} of peak demand"
    curve = curve_figure(found.curve)
    clearing = clearing_figure(found.curve, found.withholding)
    supply = supply_figure(duopoly, found.offers, found.reactions)
    regions = regions_figure(found.metering.regions, SHARE)
    figures = [
        _as_printed(curve, "capacity", "Cramton and Stoft (2005), figures 2 and 3"),
        _as_printed(clearing, "capacity", "Cramton and Stoft (2005), figure 4"),
        _as_printed(supply, "duopoly", f"Schwenen (2011), figure 2, with capacities of {sizes}"),
        demand_figure(found.metering),
        auction_figure(found.metering),
        _as_printed(regions, "metering", "Boom and Schwenen (2011), figure 5"),
        roll_out_figure(found.metering),
    ]
    folded = [replace(figure, folded=True) for figure in figures]
    return Section("The papers' figures", folded, [_FINDING])


def _as_printed(figure: Figure, prefix: str, label: str) -> Figure:
    """Give a command's figure the number that it has in the paper."""
    caption = f"{label}. {figure.caption}"
    return replace(figure, name=f"{prefix}_{figure.name}", caption=caption)
