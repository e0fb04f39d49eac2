"""The running count that becomes an account."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ...._core.arrays import Bools

_MOST_NOTES = 20


@dataclass
class Ledger:
    """Rows read and dropped so far, and what was noticed on the way."""

    rows_read: int = 0
    dropped: Counter[str] = field(default_factory=Counter)
    simulated: bool = False
    price_unit: str = ""
    _warnings: dict[str, None] = field(default_factory=dict)
    _notes: dict[str, None] = field(default_factory=dict)

    def drop(self, count: int, reason: str) -> None:
        """Count rows of the files as left out."""
        if count:
            self.dropped[reason] += int(count)

    def discard(self, rows: pd.DataFrame, unwanted: Bools | pd.Series, reason: str) -> pd.DataFrame:
        """Remove tidy rows, and count each row of the files that has none left."""
        unwanted = np.asarray(unwanted, dtype=bool)
        self.count_lost(rows, unwanted, reason)
        return rows.loc[~unwanted] if unwanted.any() else rows

    def count_lost(self, rows: pd.DataFrame, unwanted: Bools, reason: str) -> None:
        """Count the rows of the files all of whose tidy rows are unwanted."""
        if unwanted.any():
            origins = rows.index.to_numpy()
            self.drop(_distinct(origins) - _distinct(origins[~unwanted]), reason)

    def note(self, sentence: str) -> None:
        """Record a sentence for the account, once."""
        self._notes[_with_full_stop(sentence)] = None

    def warn(self, sentence: str) -> None:
        """Record, once, a sentence that every result from this read must show."""
        self._warnings[_with_full_stop(sentence)] = None

    @property
    def notes(self) -> tuple[str, ...]:
        """The notes in order; of many that begin alike, the first few."""
        return _first_few(self._notes, "notes")

    @property
    def warnings(self) -> tuple[str, ...]:
        """The warnings, cut short in the same way."""
        return _first_few(self._warnings, "warnings")


def _with_full_stop(sentence: str) -> str:
    return sentence if sentence.endswith(".") else f"{sentence}."


def _first_few(sentences: Collection[str], what: str) -> tuple[str, ...]:
    alike: Counter[str] = Counter()
    shown = []
    for sentence in sentences:
        opening = sentence.split()[0]
        alike[opening] += 1
        if alike[opening] <= _MOST_NOTES:
            shown.append(sentence)
    hidden = len(sentences) - len(shown)
    return (*shown, f"{hidden:,} more {what} are like these.") if hidden else tuple(shown)


def _distinct(origins: np.ndarray) -> int:
    if len(origins) and np.all(origins[1:] >= origins[:-1]):
        return 1 + int(np.count_nonzero(origins[1:] != origins[:-1]))
    return len(pd.unique(origins))
