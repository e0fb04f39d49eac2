"""The two capacity-market papers' part of the market-design study."""

from dataclasses import replace

import pandas as pd

from ...solve.capacity.demand_curve import CapacityDemand
from ..document import Section, Table
from ..studies import Replication
from .claims import claims
from .curve_exhibits import FEATURED_SHARE, clearing_figure, curve_figure
from .worked_examples import COS, CS, cells


def replicate() -> Replication:
    """Recompute both papers' numbers, redraw their figures and try their claims."""
    tried, curve = claims(), CapacityDemand().solve()
    figures = [
        replace(figure, name=f"capacity_{figure.name}", caption=f"{CS}, {label}. {figure.caption}")
        for label, figure in (
            ("Figures 2 and 3", curve_figure(curve)),
            ("Figure 4", clearing_figure(curve, FEATURED_SHARE)),
        )
    ]
    table = Table(
        "capacity_claims",
        tried,
        "The two papers' claims, each tried on a case that could refute it.",
    )
    return Replication(
        title="Capacity markets",
        cells=cells(),
        findings=[_finding(paper, tried.loc[tried["paper"] == paper]) for paper in (CS, COS)],
        sections=[Section("Demand curves and reliability options", [table, *figures])],
        method=[
            f"The worked examples of {CS} and {COS} are run through the models that the design "
            "commands use. The 2005 paper names no fixed cost, so its figures are drawn at the "
            "2013 paper's. Figure 1 of each paper has no quantities, and is not redrawn."
        ],
    )


def _finding(paper: str, tried: pd.DataFrame) -> str:
    failed = " ".join(f"\u201c{claim}\u201d" for claim in tried.loc[~tried["holds"], "claim"])
    held = f"In {paper}, {tried['holds'].sum()} of {len(tried)} claims hold in the case tried."
    return f"{held} Not as stated: {failed}" if failed else held
