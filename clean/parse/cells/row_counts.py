"""The running count that becomes an account."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ...._core.arrays import Bools
from ...._core.messages import Message

_MOST_NOTES = 20


@dataclass
class Ledger:
    """Rows read and dropped so far, and what was noticed on the way."""

    rows_read: int = 0
    dropped: Counter[Message] = field(default_factory=Counter)
    simulated: bool = False
    _warnings: dict[Message, None] = field(default_factory=dict)
    _notes: dict[Message, None] = field(default_factory=dict)

    def drop(self, count: int, reason: Message) -> None:
        """Count rows of the files as left out."""
        if count:
            self.dropped[reason] += int(count)

    def discard(
        self, rows: pd.DataFrame, unwanted: Bools | pd.Series, reason: Message
    ) -> pd.DataFrame:
        """Remove tidy rows, and count each row of the files that has none left."""
        unwanted = np.asarray(unwanted, dtype=bool)
        self.count_lost(rows, unwanted, reason)
        return rows.loc[~unwanted] if unwanted.any() else rows

    def count_lost(self, rows: pd.DataFrame, unwanted: Bools, reason: Message) -> None:
        """Count the rows of the files all of whose tidy rows are unwanted."""
        if unwanted.any():
            origins = rows.index.to_numpy()
            self.drop(_distinct(origins) - _distinct(origins[~unwanted]), reason)

    def note(self, code: str, sentence: str) -> None:
        """Record a sentence for the account, once."""
        self._notes[_message(code, sentence)] = None

    def warn(self, code: str, sentence: str) -> None:
        """Record, once, a sentence that every result from this read must show."""
        self._warnings[_message(code, sentence)] = None

    @property
    def notes(self) -> tuple[Message, ...]:
        """The notes in order; of many with one code, the first few."""
        return _first_few(self._notes, "notes")

    @property
    def warnings(self) -> tuple[Message, ...]:
        """The warnings, cut short in the same way."""
        return _first_few(self._warnings, "warnings")


def _message(code: str, sentence: str) -> Message:
    return Message(code, sentence if sentence.endswith(".") else f"{sentence}.")


def _first_few(messages: Collection[Message], what: str) -> tuple[Message, ...]:
    of_code: Counter[str] = Counter()
    shown = []
    for message in messages:
        of_code[message.code] += 1
        if of_code[message.code] <= _MOST_NOTES:
            shown.append(message)
    hidden = len(messages) - len(shown)
    if hidden:
        shown.append(Message("more-alike", f"{hidden:,} more {what} are like these."))
    return tuple(shown)


def _distinct(origins: np.ndarray) -> int:
    if len(origins) and np.all(origins[1:] >= origins[:-1]):
        return 1 + int(np.count_nonzero(origins[1:] != origins[:-1]))
    return len(pd.unique(origins))
