"""Allcott (2012): real-time pricing and market design in PJM."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from ....clean.options import ReadOptions
from ....datasets.pjm import pjm_technologies
from ....datasets.shipped import parameters
from ....errors import SolverError
from ....estimate.entry.calibration import EntryCalibration
from ....solve.entry.assumptions import DESIGNS
from ....solve.entry.market import EntryMarket
from ....sweeps.entry.comparisons import by_share, drawn_equilibria
from ....sweeps.entry.sweep import EntrySweep, entry_sweep
from ...document import Section, Table
from ...entry.equilibria import scenarios_table
from ...entry.method import MODEL
from ...entry.prices import market_figures
from ...entry.share_figure import share_figure
from ...entry.welfare import welfare_table
from ...formatting import money
from .. import Replication
from ..scorecard import printed
from . import numbers
from .cells import cells_of, table_1
from .data import Basis, real_basis, simulated_basis
from .measures import GAINS, NET_GAIN, measures_section

_SHARES = (0.0, 0.1, 0.2)


class _Case(NamedTuple):
    results: str
    welfare: str
    words: str
    changes: dict[str, Any]


_BASE = _Case("Table 2", "Table 3", "the base case", {})
_NO_INCUMBENTS = _Case("Table A7", "Table A8", "no incumbents", {})
_VARIANTS = (
    _Case("Table A1", "Table A2", "an elasticity of -0.025", {"elasticity": -0.025}),
    _Case("Table A3", "Table A4", "an elasticity of -0.1", {"elasticity": -0.1}),
    _Case("Table A5", "Table A6", "a reserve margin of 10%", {"reserve_margin": 0.1}),
    _NO_INCUMBENTS,
    _Case("Table A9", "Table A10", "a summer peak adder", {"pass_through": "summer-peak"}),
)


class _Solved(NamedTuple):
    case: _Case
    basis: Basis
    sweep: EntrySweep


def replicate(data: Path | None, reading: ReadOptions | None) -> Replication:
    """Solve the paper's scenarios on PJM's data if there is any, and else on a simulation."""
    real, about_files = real_basis(data, reading) if data else (None, [])
    main = real if real and real.calibration.supply else simulated_basis()
    used = real or main
    base = _solve(_BASE, main)
    variants = [_solve(case, used if case is _NO_INCUMBENTS else main) for case in _VARIANTS]
    shares = _sweep(main.calibration, _BASE, numbers.FIGURE_8_SHARES)
    cells = [*table_1(), *cells_of("Section 6.3", numbers.share_numbers(shares), main)]
    for case, basis, sweep in (base, *variants):
        cells += cells_of(case.results, numbers.result_numbers(sweep), basis)
        cells += cells_of(case.welfare, numbers.welfare_numbers(sweep), basis)
    findings = [f"On {main.inputs} data, {_gains(base)}."]
    sections = [Section("Base case", _tables(base))]
    if main.other_measures:
        others = {name: _sweep(each, _BASE, _SHARES[1:]) for name, each in main.other_measures}
        sections.append(measures_section({f"{main.measure} (scored)": base.sweep, **others}))
        findings += sections[-1].findings
    appendix = Section(
        "The appendix's variants",
        [replace(table, folded=True) for each in variants for table in _tables(each)],
        [
            f"With {each.case.words}, on {each.basis.inputs} data, {_gains(each)}."
            for each in variants
        ],
    )
    return Replication(
        title="PJM",
        cells=cells,
        findings=findings,
        sections=[*sections, _figures(base, shares), appendix],
        method=[MODEL, *used.calibration.notes],
        accounts=used.accounts,
        warnings=[*about_files, *used.calibration.warnings],
        caveat=_caveat(main, used),
    )


def _solve(case: _Case, basis: Basis) -> _Solved:
    return _Solved(case, basis, _sweep(basis.calibration, case, _SHARES))


def _sweep(calibration: EntryCalibration, case: _Case, shares: Sequence[float]) -> EntrySweep:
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


def _tables(solved: _Solved) -> list[Table]:
    case, basis, sweep = solved
    made = {case.results: scenarios_table(sweep), case.welfare: welfare_table(sweep)}
    return [
        replace(
            table,
            name=exhibit.lower().replace(" ", "_"),
            caption=f"{exhibit} ({case.words}), recomputed. {table.caption}",
            simulated=basis.inputs == "simulated",
        )
        for exhibit, table in made.items()
    ]


def _figures(base: _Solved, shares: EntrySweep) -> Section:
    series = by_share(shares)
    figures = market_figures(drawn_equilibria(base.sweep), base.basis.calibration.fit)
    peaks = series["max_price"].dropna()
    section = Section(
        "Figures 2 and 4 to 8",
        [share_figure(series), *(replace(each, folded=True) for each in figures)],
        [
            f"On {base.basis.inputs} data, the energy-only peak price goes from "
            f"{money(peaks.iloc[0])}/MWh with {peaks.index[0]:.0%} of customers on real-time "
            f"prices to {money(peaks.iloc[-1])}/MWh with {peaks.index[-1]:.0%}."
        ],
    )
    return section.labelled_simulated() if base.basis.inputs == "simulated" else section


def _gains(solved: _Solved) -> str:
    found = {(row, column): value for row, column, value in numbers.welfare_numbers(solved.sweep)}
    icap, energy_only, design = (
        f"{money(1e6 * found[NET_GAIN, column])} "
        f"(the paper: ${int(printed('pjm')[solved.case.welfare, NET_GAIN, column]):,} million)"
        for column in GAINS.values()
    )
    return (
        f"moving from 10% to 20% of customers on real-time pricing gains {icap} a year under ICAP "
        f"and {energy_only} under energy only. At 20%, moving to energy only gains {design}"
    )


def _caveat(main: Basis, used: Basis) -> str:
    if used.inputs == "simulated":
        return "The market is simulated, so only the cells that follow from Table 1 test the paper."
    if main.inputs == "simulated":
        return "Only Tables A7 and A8 rest on real load; the other tables' market is simulated."
    if main.inputs == "substitute":
        return f"The data are a substitute for the paper's. {main.note}"
    return ""
