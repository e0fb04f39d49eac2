"""Replacing earlier output by new output, all or nothing.

New files are made in a hidden draft folder, then moved into place while the earlier ones are
moved aside. A journal exists for as long as files are moving. If the move fails, the journal
undoes it; if the process is killed just then, the next run undoes it first.
"""

import hashlib
import shutil
import tempfile
from collections.abc import Generator, Sequence
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock

from ..._core.files import replacing, sha256, writing_to
from ..._core.own_files import refuse_input, refuse_overwrite
from ...errors import InputError
from .run_json import OUTPUT_NAME, RECORD, is_edited, read_record

_DRAFT = ".peakload-draft"


@contextmanager
def replacing_output(out: Path, inputs: Sequence[Path]) -> Generator[Path]:
    """Yield an empty folder whose files replace the output in ``out`` if the block succeeds.

    Neither a file of the user's nor one of the ``inputs`` is replaced.
    """
    key = hashlib.sha256(bytes(out.resolve())).hexdigest()[:16]
    draft = out / _DRAFT
    with writing_to(out), FileLock(Path(tempfile.gettempdir(), f"peakload-{key}.lock")):
        _undo_and_discard(draft, out)
        try:
            (draft / "new").mkdir(parents=True)
            yield draft / "new"
            _move_into_place(draft, out, inputs)
        finally:
            _undo_and_discard(draft, out)


def _move_into_place(draft: Path, out: Path, inputs: Sequence[Path]) -> None:
    new = [*read_record(draft / "new" / RECORD)["outputs"], RECORD]
    earlier = _earlier_output(out)
    for name in new:
        _check_replaceable(out / name, draft / "new" / name, earlier.get(name))
    stale = [
        name
        for name, checksum in earlier.items()
        if name not in new and (out / name).is_file() and sha256(out / name) == checksum
    ]
    _check_inputs_stay([out / name for name in (*stale, *new)], inputs)
    with replacing(draft / "journal") as journal:
        journal.write_text("\n".join(new))
    for name in [*stale, *new]:
        if (out / name).exists():
            _move(out / name, draft / "earlier" / name)
        if name in new:
            _move(draft / "new" / name, out / name)
    (draft / "journal").unlink()


def _check_replaceable(path: Path, new: Path, recorded_checksum: str | None) -> None:
    """Refuse a file that no earlier run wrote, or that has been edited since."""
    if not path.exists():
        return
    if path.is_dir() or recorded_checksum is None:
        raise refuse_overwrite(path, edited=False)
    if path.name != RECORD and is_edited(path, recorded_checksum) and sha256(path) != sha256(new):
        raise refuse_overwrite(path, edited=True)


def _check_inputs_stay(replaced: Sequence[Path], inputs: Sequence[Path]) -> None:
    read = {path.resolve() for path in inputs}
    for path in replaced:
        if path.resolve() in read:
            raise refuse_input(path, "Choose another `out=` folder")


def _earlier_output(out: Path) -> dict[str, str]:
    """Return the checksum of each file that an earlier run wrote here."""
    try:
        outputs = read_record(out / RECORD)["outputs"]
    except InputError:
        return {}
    return {RECORD: "", **{name: v for name, v in outputs.items() if OUTPUT_NAME.fullmatch(name)}}


def _undo_and_discard(draft: Path, out: Path) -> None:
    journal = draft / "journal"
    earlier = draft / "earlier"
    if journal.exists():
        for name in filter(OUTPUT_NAME.fullmatch, journal.read_text().splitlines()):
            if not (draft / "new" / name).exists() and (out / name).exists():
                _move(out / name, draft / "new" / name)
        for path in [path for path in earlier.rglob("*") if path.is_file()]:
            _move(path, out / path.relative_to(earlier))
        journal.unlink()
    shutil.rmtree(draft, ignore_errors=True)


def _move(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    source.replace(target)
