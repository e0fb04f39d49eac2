"""What a read gives back: the tidy table, and an account of every row."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd

from .._core.arrays import Ints
from .._core.display import Displayable
from .._core.messages import codes_of


@dataclass(frozen=True)
class SourceFile:
    """One file that was read: its path as given, size in bytes, checksum and layout."""

    path: str
    size: int
    sha256: str
    layout: str


@dataclass(frozen=True, repr=False, eq=False)
class Account(Displayable):
    """Where a table came from and what became of each row.

    Attributes:
        kind: The tidy table, such as ``prices`` or ``offers``.
        files: The files read; none for a DataFrame.
        rows_read: Rows in the files. Equals ``rows_kept`` plus the sum of ``dropped``.
        rows_kept: Rows of the files that went into the table.
        dropped: Rows left out, by reason.
        period: First and last interval or auction, in words.
        gaps: Missing intervals or auctions, in words; empty if there are none. Labels that are
            not months may leave them unknown, and then it says so.
        nodes: Every node seen in the files, used or not.
        notes: What the reader decided or noticed, one sentence each.
        simulated: Whether the input is marked as simulated, by a ``simulated`` column.
        warnings: What is implausible in the table, with its hours. A report shows these first.
        price_unit: The unit that the headers of offers or curves state for their prices, such as
            ``$/MW-day``; empty if they state none. For prices it is their currency per MWh.
    """

    kind: str
    files: tuple[SourceFile, ...] = ()
    rows_read: int = 0
    rows_kept: int = 0
    dropped: Mapping[str, int] = field(default_factory=dict)
    period: str = ""
    gaps: str = ""
    nodes: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    simulated: bool = False
    warnings: tuple[str, ...] = ()
    price_unit: str = ""
    _selected_by: tuple[str, ...] = ()  # the columns in ``where=`` that some of the files have

    @property
    def codes(self) -> set[str]:
        """The codes of the notes, the warnings, the reasons for dropping rows and the period.

        Each of those is a string with a ``code``, on which a program can rely. Wording may change.
        """
        return codes_of([*self.notes, *self.warnings, *self.dropped, self.period])


@dataclass(frozen=True, eq=False)
class Places:
    """Where rows came from.

    Attributes:
        source: The input as a whole, for rows that sum up many lines.
        sheets: The name of each file, and what its lines are called.
        origins: Each row's position in ``sheets``, and each row's line.
    """

    source: str = ""
    sheets: tuple[tuple[str, str], ...] = ()
    origins: tuple[Ints, Ints] | None = None


@dataclass(frozen=True, repr=False, eq=False)
class Cleaned(Displayable):
    """A tidy table and the account of how it was read. Every reader returns one.

    Attributes:
        table: The tidy rows. Times are the starts of intervals in UTC, and power is in MW.
        account: The files, the rows left out and why, the gaps, and what looks implausible.

    Examples:
        >>> import pandas as pd
        >>> from peakload.clean import read_prices
        >>> times = ["2024-01-15 00:00", "2024-01-15 01:00", "2024-01-15 01:00"]
        >>> cleaned = read_prices(pd.DataFrame({"time_utc": times, "price": [30, 35, 35]}))
        >>> len(cleaned.table), cleaned.account.dropped
        (2, {'repeat of a row already read': 1})
    """

    table: pd.DataFrame
    account: Account
    _places: Places = field(default_factory=Places)

    @property
    def warnings(self) -> tuple[str, ...]:
        """What the reader assumed, and what looks implausible: the account's warnings."""
        return self.account.warnings

    def _shown(self) -> tuple[dict[str, str], dict[str, pd.DataFrame]]:
        """Show the account in full, since its warnings bear on the table."""
        return self.account._shown()[0], super()._shown()[1]

    def locate(self, row: int) -> tuple[str, str | None]:
        """Return the file and the place, such as ``line 12``, of the row at this position.

        A row that was put together from many lines has no place.
        """
        if self._places.origins is None:
            return self._places.source, None
        sheets, lines = self._places.origins
        file, unit = self._places.sheets[sheets[row]]
        return file, f"{unit} {lines[row]}"
