"""Join the rows of several tables, within a limit on their number."""

from collections.abc import Iterable

import pandas as pd

from ...errors import InputError
from ..parse.cells.categoricals import plain_text
from ..parse.scan import Scan

MAX_STEPS = 10_000_000


def check_size(scan: Scan, steps: int) -> None:
    """Refuse more steps than can be held in memory."""
    if steps > MAX_STEPS:
        raise InputError(
            f"holds more than the limit of {MAX_STEPS:,} steps, which are all kept in memory",
            "Give the files of a shorter period",
            file=scan.source,
        )


def refuse(scan: Scan, faulty: pd.Series, cause: str, remedy: str) -> None:
    """Raise an error at the file and line of the first faulty row."""
    if faulty.any():
        raise scan.error(faulty.index[int(faulty.argmax())], cause, remedy)


def joined(scan: Scan, frames: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """Return the rows of all the frames, with text as plain text."""
    held = []
    size = 0
    for rows in frames:
        if len(rows):
            size += len(rows)
            check_size(scan, size)
            held.append(plain_text(rows))
    if not held:
        raise scan.no_rows()
    return pd.concat(held)
