"""Several renames made as one: what a killed run began, the next run finishes."""

import json
from collections.abc import Mapping
from pathlib import Path

from .._core.files import replacing
from ..errors import InputError
from .manifest import inside


def rename_all(
    journal: Path, root: Path, aside: Mapping[str, str], into_place: Mapping[str, str]
) -> None:
    """Move old things aside to unused names, then new ones into place. Paths are under ``root``."""
    with replacing(journal) as draft:
        draft.write_text(json.dumps({"aside": aside, "into_place": into_place}))
    finish_renames(journal, root)


def finish_renames(journal: Path, root: Path) -> None:
    """Make whichever of the journal's renames are not yet made. Repeating this is harmless."""
    if not journal.exists():
        return
    try:
        plan = json.loads(journal.read_bytes())
        aside, into_place = (
            [(root / inside(old), root / inside(new)) for old, new in plan[step].items()]
            for step in ("aside", "into_place")
        )
    except (ValueError, TypeError, KeyError, AttributeError):
        raise InputError(
            "this record of a stopped fetch is damaged", "Delete it", file=journal
        ) from None
    # Once a thing is aside, its old name may already belong to its successor.
    for old, new in [(old, new) for old, new in aside if not new.exists()] + into_place:
        if old.exists():
            new.parent.mkdir(parents=True, exist_ok=True)
            old.replace(new)
    journal.unlink()
