"""All that the design study computes."""

from dataclasses import asdict, dataclass

import pandas as pd

from ....solve.capacity.demand_curve import CapacityCurve, CapacityDemand
from ....solve.games.duopoly import Duopoly, DuopolyResult
from ...capacity.demand_curve.analysis import FEATURED_SHARE
from ...games.duopoly.analysis import Reactions, reactions
from ..scorecard import Cell
from . import boom_schwenen, cramton_ockenfels_stoft, cramton_stoft, schwenen
from .metering_examples import MeteringExamples, metering_examples

_PAPERS = (cramton_stoft, cramton_ockenfels_stoft, schwenen, boom_schwenen)


@dataclass(frozen=True, kw_only=True, eq=False)
class Analysis:
    """The four papers' numbers and claims, and the markets in their figures.

    Attributes:
        cells: Their worked numbers and constants.
        claims: A row for each claim that was tried.
        curve: Cramton and Stoft's demand curve.
        withholding: What a supplier gains on it by withholding.
        duopoly: Schwenen's two firms.
        offers: Their equilibrium.
        reactions: Each one's best offer against the other's.
        metering: Boom and Schwenen's markets.
    """

    cells: list[Cell]
    claims: pd.DataFrame
    curve: CapacityCurve
    withholding: pd.Series
    duopoly: Duopoly
    offers: DuopolyResult
    reactions: Reactions
    metering: MeteringExamples


def analyse() -> Analysis:
    """Recompute the numbers, try the claims, and solve the figures' markets."""
    claims = [{"paper": each.PAPER, **asdict(claim)} for each in _PAPERS for claim in each.claims()]
    curve = CapacityDemand().solve()
    duopoly = Duopoly()
    return Analysis(
        cells=[cell for paper in _PAPERS for cell in paper.cells()],
        claims=pd.DataFrame(claims),
        curve=curve,
        withholding=curve.withholding([FEATURED_SHARE]).iloc[0],
        duopoly=duopoly,
        offers=duopoly.solve(),
        reactions=reactions(duopoly),
        metering=metering_examples(),
    )
