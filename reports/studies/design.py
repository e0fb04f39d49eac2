"""The four market-design papers. They are theory, so the study needs no data."""

from dataclasses import replace
from pathlib import Path

from ...clean.options import ReadOptions
from ..capacity import replication as capacity
from ..games import replication as games
from . import Replication


def replicate(data: Path | None, reading: ReadOptions | None) -> Replication:
    """Join the capacity-market papers and the two games into one study."""
    first, second = capacity.replicate(), games.replicate()
    return replace(
        first,
        title="Market design",
        cells=[*first.cells, *second.cells],
        findings=[*first.findings, *second.findings],
        sections=[*first.sections, *second.sections],
        method=[*first.method, *second.method],
        warnings=[*first.warnings, *second.warnings],
    )
