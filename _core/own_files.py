"""Tell the files that peakload wrote, and may replace, from those of the user.

A report lists its files in ``run.json``. An example or a cleaned table has no such record beside
it, so its checksum is kept in the user's folder for the state of programs.
"""

import hashlib
from collections.abc import Callable, Mapping
from contextlib import ExitStack, suppress
from pathlib import Path

import platformdirs

from ..errors import OutputError
from .files import replacing, sha256


def write_own_files(
    writers: Mapping[Path, Callable[[Path], object]],
    *,
    purpose: str,
    looks_like_ours: Callable[[Path, Path], bool] | None = None,
) -> None:
    """Write all the files, or none if one of them would replace a file of the user's.

    Args:
        writers: For each file, a function that writes its content to the path that it is given.
        purpose: What the files are for. A file is replaced only by one of the same purpose.
        looks_like_ours: Given an earlier file of which there is no record, and the new one,
            says whether the earlier is peakload's all the same.
    """
    with ExitStack() as drafts:
        for path, write in writers.items():
            draft = drafts.enter_context(replacing(path))
            write(draft)
            _check_replaceable(path, draft, purpose, looks_like_ours)
    for path in writers:
        with suppress(OutputError), replacing(_record_of(path)) as record:
            record.write_text(f"{purpose} {sha256(path)}")


def refuse_overwrite(path: Path, *, edited: bool) -> OutputError:
    """Return the error for a file that is the user's: one that they made, or edited."""
    cause = "peakload did not write this"
    if edited:
        cause = "this was edited after peakload wrote it"
    return _not_overwritten(path, cause, "edited-output" if edited else "users-file")


def refuse_input(path: Path, remedy: str) -> OutputError:
    """Return the error for output that would replace one of its own inputs."""
    return OutputError("is one of the inputs", remedy, file=path, code="users-file")


def _not_overwritten(path: Path, cause: str, code: str) -> OutputError:
    remedy = "Move or rename it, or choose another `out=`"
    return OutputError(f"{cause}, so it is not overwritten", remedy, file=path, code=code)


def _check_replaceable(
    path: Path, draft: Path, purpose: str, looks_like_ours: Callable[[Path, Path], bool] | None
) -> None:
    if not path.is_file() or path.stat().st_size == 0:
        return
    checksum = sha256(path)
    if checksum == sha256(draft):
        return
    recorded_purpose, _, recorded_checksum = _read_record(path).rpartition(" ")
    if not recorded_purpose:
        if looks_like_ours is None or not looks_like_ours(path, draft):
            raise refuse_overwrite(path, edited=False)
    elif recorded_checksum != checksum:
        raise refuse_overwrite(path, edited=True)
    elif recorded_purpose != purpose:
        raise _not_overwritten(path, f"this holds {recorded_purpose}", "users-file")


def _read_record(path: Path) -> str:
    try:
        return _record_of(path).read_text()
    except (OSError, ValueError):
        return ""


def _record_of(path: Path) -> Path:
    name = hashlib.sha256(bytes(path.resolve())).hexdigest()[:32]
    return platformdirs.user_state_path("peakload", appauthor=False) / "written" / name
