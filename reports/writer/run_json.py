"""``run.json``: how a report was made, and the checksum of each file in and out."""

import hashlib
import json
import os
import platform
import re
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path
from typing import Any

from ..._core.files import sha256
from ..._core.version import __version__
from ...errors import InputError
from ..contents import Contents

RECORD = "run.json"
FORMAT_VERSION = 1
OUTPUT_NAME = re.compile(r"report\.html|run\.json|(tables|figures)/[\w-]+\.(csv|tex|md|png|pdf)")

_LIBRARIES = (
    "numpy",
    "pandas",
    "scipy",
    "pyarrow",
    "statsmodels",
    "linearmodels",
    "formulaic",
    "matplotlib",
)
_FIELDS = {
    "format_version": int,
    "command": str,
    "parameters": dict,
    "directory": str,
    "inputs": list,
    "outputs": dict,
    "versions": dict,
}


def input_files(report: Contents) -> list[dict[str, Any]]:
    """Return each file that the report read, once."""
    files = {file.path: file for account in report.accounts for file in account.files}
    return [asdict(file) for file in files.values()]


def write_record(report: Contents, folder: Path, out: Path) -> None:
    """Record the report and the files in ``folder``, which will be moved to ``out``."""
    try:
        directory = Path(os.path.relpath(report.directory, out.resolve()))
    except ValueError:  # on another drive
        directory = report.directory
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    record = {
        "format_version": FORMAT_VERSION,
        "command": report.command,
        "parameters": report.parameters,
        "seed": report.parameters.get("seed"),
        "simulated": report.simulated,
        "directory": directory.as_posix(),
        "inputs": input_files(report),
        "outputs": {path.relative_to(folder).as_posix(): sha256(path) for path in files},
        "versions": {
            "peakload": __version__,
            "python": platform.python_version(),
            **{name: version(name) for name in _LIBRARIES},
        },
    }
    (folder / RECORD).write_text(json.dumps(record, indent=2) + "\n", "utf-8", newline="\n")


def is_edited(path: Path, recorded_checksum: str) -> bool:
    """Say whether a file differs from its record in more than line ends, which git changes."""
    if sha256(path) == recorded_checksum:
        return False
    with_unix_line_ends = path.read_bytes().replace(b"\r\n", b"\n")
    return hashlib.sha256(with_unix_line_ends).hexdigest() != recorded_checksum


def read_record(path: Path) -> dict[str, Any]:
    """Return a run record of any released format."""
    remedy = "Give the run.json that peakload wrote beside a report"
    try:
        record = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror})", remedy, file=path) from None
    except ValueError as error:
        raise InputError(f"not valid JSON ({error})", remedy, file=path) from None
    fields = record if isinstance(record, dict) else {}
    found = fields.get("format_version")
    if isinstance(found, int) and found > FORMAT_VERSION:
        raise InputError(
            f"format version {found} is of a later release", "Upgrade peakload", file=path
        )
    for name, kind in _FIELDS.items():
        if not isinstance(fields.get(name), kind):
            raise InputError(f"not a run record: {name!r} is missing or damaged", remedy, file=path)
    return fields
