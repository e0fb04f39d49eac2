"""The section on how real-time pricing lowers peak prices, with the paper's figures."""

from dataclasses import replace

from ...document import Section
from ...entry.prices import market_figures
from ...entry.share_figure import share_figure
from ..comparison import Scores
from .analysis import Analysis
from .paper import MONEY, MONEY_NOTE


def peak_prices_section(found: Analysis, scores: Scores) -> Section:
    """Return Figure 8, and under it Figures 2 and 4 to 7."""
    basis = found.base.basis
    others = market_figures(dict(found.equilibria), basis.calibration.fit, MONEY)
    figures = [share_figure(found.by_share, MONEY), *(replace(f, folded=True) for f in others)]
    few, half = (
        scores["Section 6.3", "highest price ($/MWh)", f"energy only {share}"].beside("US${}/MWh")
        for share in ("5%", "50%")
    )
    finding = (
        f"The paper's energy-only price peaks at {few} with 5% of customers on real-time prices, "
        f"and at {half} with half. {MONEY_NOTE}"
    )
    section = Section("Peak prices", figures, [finding])
    return section.labelled_simulated() if basis.inputs == "simulated" else section
