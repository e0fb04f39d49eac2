"""The section that checks the exact results."""

from ...document import Section, Table
from .analysis import DuopolyAnalysis
from .designs import outcomes_by_design

_NO_DEVIATION = (
    "Other energy bids and offers were tried on a grid, and none pays either firm more. If one "
    "did, the solver would stop with an error."
)


def section(duopoly: DuopolyAnalysis) -> Section:
    """Return the section."""
    play = duopoly.play.reset_index()
    table = Table(
        "play",
        play,
        f"Exact results beside the means of {duopoly.draws:,} simulated auctions "
        f"(seed {duopoly.seed}).",
        display=play.assign(measure=play["measure"].map(outcomes_by_design(duopoly).labels)),
        simulated=True,
        folded=True,
    )
    return Section("Checks", [table], [_NO_DEVIATION])
