"""All that the PJM study solves."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd

from ....datasets.pjm import pjm_technologies
from ....datasets.shipped import parameters
from ....errors import SolverError
from ....estimate.entry.calibration import EntryCalibration
from ....solve.entry.assumptions import DESIGNS
from ....solve.entry.market import EntryEquilibrium, EntryMarket
from ....sweeps.entry.comparisons import by_share, drawn_equilibria
from ....sweeps.entry.sweep import EntrySweep, entry_sweep
from .data import Basis, simulated_basis
from .numbers import FIGURE_8_SHARES

_SHARES = (0.0, 0.1, 0.2)


class Case(NamedTuple):
    """The paper's two tables for one set of assumptions."""

    results: str
    welfare: str
    words: str
    changes: dict[str, Any]


class Solved(NamedTuple):
    """A case, the market on which it was solved, and its scenarios."""

    case: Case
    basis: Basis
    sweep: EntrySweep


_BASE = Case("Table 2", "Table 3", "the base case", {})
_NO_INCUMBENTS = Case("Table A7", "Table A8", "no incumbents", {})
_VARIANTS = (
    Case("Table A1", "Table A2", "an elasticity of -0.025", {"elasticity": -0.025}),
    Case("Table A3", "Table A4", "an elasticity of -0.1", {"elasticity": -0.1}),
    Case("Table A5", "Table A6", "a reserve margin of 10%", {"reserve_margin": 0.1}),
    _NO_INCUMBENTS,
    Case("Table A9", "Table A10", "a summer peak adder", {"pass_through": "summer-peak"}),
)


@dataclass(frozen=True, kw_only=True, eq=False)
class Analysis:
    """The paper's scenarios, solved.

    Attributes:
        used: The real market if there is one, even if it has only load; else the simulated one.
        base: Tables 2 and 3.
        variants: The appendix's tables.
        equilibria: The base case's hours, by scenario.
        shares: The base case at the shares of Figure 8.
        by_share: That figure's series.
        other_measures: The base case under each other measure of demand.
    """

    used: Basis
    base: Solved
    variants: Sequence[Solved]
    equilibria: Mapping[str, EntryEquilibrium]
    shares: EntrySweep
    by_share: pd.DataFrame
    other_measures: Mapping[str, EntrySweep]


def analyse(real: Basis | None) -> Analysis:
    """Solve each case on the real market where it has what the case needs, else on a simulation."""
    main = real if real and real.calibration.supply else simulated_basis()
    used = real or main
    base = _solve(_BASE, main)
    shares = _sweep(main.calibration, _BASE, FIGURE_8_SHARES)
    return Analysis(
        used=used,
        base=base,
        variants=[_solve(case, used if case is _NO_INCUMBENTS else main) for case in _VARIANTS],
        equilibria=drawn_equilibria(base.sweep),
        shares=shares,
        by_share=by_share(shares),
        other_measures={
            name: _sweep(calibration, _BASE, _SHARES[1:])
            for name, calibration in main.other_measures
        },
    )


def _solve(case: Case, basis: Basis) -> Solved:
    return Solved(case, basis, _sweep(basis.calibration, case, _SHARES))


def _sweep(calibration: EntryCalibration, case: Case, shares: Sequence[float]) -> EntrySweep:
    """Solve both designs. Energy only has no equilibrium at a share of 0."""
    market = EntryMarket(
        shifters=calibration.demand.shifters,
        technologies=pjm_technologies(),
        supply=None if case is _NO_INCUMBENTS else calibration.supply,
    )
    growth = parameters("pjm")["growth"]
    grid = {"design": DESIGNS, "rtp_share": shares, "growth": growth, **case.changes}
    sweep = entry_sweep(market, grid)
    for name, reason in sweep.failures.items():
        if sweep.market(name).rtp_share > 0 or sweep.market(name).design == "icap":
            raise SolverError(f"PJM, with {case.words}, {name}: {reason}")
    return sweep
