"""Repeating an analysis from its ``run.json``."""

import contextlib
import inspect
import json
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from .._core.display import Displayable
from ..clean.options import ReadOptions
from ..errors import InputError, OutputError
from .corrections import Repeated, explain
from .document import Report
from .provenance import ANALYSES, IN_MEMORY, without_machine
from .writer.run_json import OUTPUT_NAME, RECORD, is_edited, read_record

_ROUND_OFF = 1e-7  # the solvers stop at about nine digits, and a difference of results has fewer
_NAMES_OF_ROWS = ["measure", "model", "term"]


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Rerun(Displayable):
    """How a repeated analysis compares with the recorded one.

    Attributes:
        same_inputs: Whether the same files were read, byte for byte.
        same_tables: Whether every recorded table came out the same, and none has been edited.
        page: The new report.
        inputs: ``file, status``: ``same``, ``changed``, ``missing`` or ``new``.
        tables: ``file, status``. If the recorded table is still beside the record, the status may
            also be ``same but for round-off`` (seven digits agree), or ``same but for additions``
            where a later release has more columns or rows. It is ``edited`` if the table beside
            the record, or its LaTeX or Markdown twin, is not the one that was recorded.
        corrections: ``file, release, correction`` for each changed table whose result a later
            release corrected. The changelog describes each correction.
        versions: ``package, recorded, now`` for each package whose version differs.
        warnings: Those of the new report.
    """

    same_inputs: bool
    same_tables: bool
    page: Path
    inputs: pd.DataFrame
    tables: pd.DataFrame
    corrections: pd.DataFrame
    versions: pd.DataFrame
    warnings: tuple[str, ...] = ()


def rerun(record: str | PathLike[str], *, out: str | PathLike[str] = "output/rerun") -> Rerun:
    """Repeat the analysis in a ``run.json``, write its report to ``out``, and compare.

    Input paths start from where the analysis first ran, seen from the record. If the inputs are
    not there, they start from the working directory.

    Args:
        record: A ``run.json``, or the folder that holds it.
        out: The folder for the new report.

    Returns:
        Which inputs, tables and package versions are the same as before, and which differences
        come from a correction.

    Examples:
        >>> from peakload.reports import duopoly_report, rerun
        >>> page = duopoly_report(draws=1000).write("first")
        >>> rerun("first", out="second").same_tables
        True
    """
    path = Path(record)
    out = Path(out)
    path = path / RECORD if path.is_dir() else path
    before = read_record(path)
    if out.resolve() == path.parent.resolve():
        raise OutputError("the recorded output is here", "Choose another `out=` folder", file=out)
    report = _repeat(before, path)
    page = report.write(out)
    after = read_record(out / RECORD)
    inputs = _compare(*({f["path"]: f["sha256"] for f in run["inputs"]} for run in (before, after)))
    tables = _compare(*(_tables(run) for run in (before, after)))
    for name, status in tables.items():
        if status == "changed":
            tables[name] = _compare_values(path.parent / name, before["outputs"][name], out / name)
    changed = [name for name, status in tables.items() if status in ("changed", "missing")]
    edited = _edited_tables(before, path.parent)
    tables |= dict.fromkeys(edited, "edited")
    same_inputs = all(status == "same" for status in inputs.values())
    recorded_by = str(before["versions"].get("peakload", ""))
    repeated = Repeated(report, {file.get("layout", "") for file in before["inputs"]})
    installed = before["versions"] | after["versions"]
    versions = [
        (name, recorded, installed[name])
        for name, recorded in before["versions"].items()
        if recorded != installed[name]
    ]
    return Rerun(
        same_inputs=same_inputs,
        same_tables=not (changed or edited),
        page=page,
        inputs=pd.DataFrame(inputs.items(), columns=["file", "status"]),
        tables=pd.DataFrame(tables.items(), columns=["file", "status"]),
        corrections=explain(changed if same_inputs else [], recorded_by, repeated),
        versions=pd.DataFrame(versions, columns=["package", "recorded", "now"]),
        warnings=tuple(report.warnings),
    )


def _repeat(record: dict[str, Any], path: Path) -> Report:
    function = ANALYSES.get(record["command"])
    arguments = without_machine(record["parameters"])
    if function is None:
        remedy = f"Rerun the output of one of: {', '.join(ANALYSES)}"
        raise InputError(f"the command {record['command']!r} is not known", remedy, file=path)
    for name, value in arguments.items():
        if f'{{"{IN_MEMORY}"' in json.dumps(value):
            remedy = "Save it to a file and run the analysis on that, or repeat the Python call"
            raise InputError(f"{name} was an object in memory, not a file", remedy, file=path)
    try:
        if arguments.get("reading"):
            arguments["reading"] = ReadOptions(**arguments["reading"])
        inspect.signature(function).bind(**arguments)
    except TypeError as error:
        remedy = "Restore the record, or upgrade peakload"
        raise InputError(f"its parameters do not fit ({error})", remedy, file=path) from None
    with contextlib.chdir(_start(record, path)):
        return function(**arguments)


def _start(record: dict[str, Any], path: Path) -> Path:
    """Return the folder from which the most recorded inputs are found."""
    folders = [folder for folder in (path.parent / record["directory"], Path()) if folder.is_dir()]
    return max(
        folders, key=lambda at: sum((at / file["path"]).exists() for file in record["inputs"])
    )


def _tables(record: dict[str, Any]) -> dict[str, str]:
    return {name: checksum for name, checksum in record["outputs"].items() if name.endswith(".csv")}


def _edited_tables(record: dict[str, Any], folder: Path) -> list[str]:
    """Return the tables beside a record, in any format, that are no longer as it lists them."""
    return [
        name
        for name, checksum in record["outputs"].items()
        if OUTPUT_NAME.fullmatch(name)
        and name.startswith("tables/")
        and (folder / name).is_file()
        and is_edited(folder / name, checksum)
    ]


def _compare(before: dict[str, str], after: dict[str, str]) -> dict[str, str]:
    def status(name: str) -> str:
        if name not in before or name not in after:
            return "missing" if name in before else "new"
        return "same" if before[name] == after[name] else "changed"

    return {name: status(name) for name in before | after}


def _compare_values(recorded: Path, checksum: str, repeated: Path) -> str:
    """Return the status of a table whose bytes differ, as they may on another processor."""
    if not recorded.is_file() or is_edited(recorded, checksum):
        return "changed"
    before = pd.read_csv(recorded)
    after = pd.read_csv(repeated)
    kept = after.filter(before.columns)
    names = before.columns.intersection(_NAMES_OF_ROWS).tolist()
    if names and len(after) > len(before) and set(names) <= set(kept):
        # In a long table, a new result is a row and not a column.
        recorded_rows = pd.MultiIndex.from_frame(before[names])
        kept = kept[pd.MultiIndex.from_frame(kept[names]).isin(recorded_rows)]
        kept = kept.reset_index(drop=True)
    if {"retailer_profit", "total_cost"} <= set(kept):  # it is zero but for the solver's residual
        for table in (before, kept):
            table["retailer_profit"] /= table["total_cost"]
    try:
        pd.testing.assert_frame_equal(
            before,
            kept,
            rtol=_ROUND_OFF,
            atol=_ROUND_OFF,
            check_dtype=False,
        )
    except AssertionError:
        return "changed"
    return "same but for " + ("round-off" if after.shape == before.shape else "additions")
