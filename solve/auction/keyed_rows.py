"""Which row of a user's table serves each offer: costs, fuel prices and contracts alike."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..._core.arrays import Ints
from ..._core.messages import Message
from ..._core.rows import refuse_rows
from ..._core.times.calendar import Calendar
from ..._core.times.dated_rows import matching_rows
from ...errors import InputError


@dataclass(frozen=True, eq=False)
class OfferKeys:
    """What a row of a user's table may name.

    Attributes:
        offers: ``auction``, ``bidder``, ``unit`` and ``offered_by`` of each offer, as categories.
        owners: Maps from a bidder to a firm whose rows serve it too, the closest first.
        calendar: The auctions' calendar.
    """

    offers: pd.DataFrame
    owners: Sequence[Mapping[str, str]]
    calendar: Calendar

    def serving_rows(self, keys: pd.DataFrame) -> Ints:
        """Return the position in ``keys`` of the row that serves each offer, or -1.

        A blank key serves all. A unit's row comes before its bidder's, a bidder's before its
        firm's, and a row for a shorter period before one for a longer.
        """
        found = np.full(len(self.offers), -1)
        for columns, owners in self._by_precedence(keys.columns):
            rows = np.flatnonzero((keys.notna() == keys.columns.isin(columns)).all(axis="columns"))
            if len(rows):
                wanted = self.offers.assign(bidder=renamed(self.offers["offered_by"], owners))
                place = matching_rows(self.calendar, wanted, keys.iloc[rows][columns])
                found = np.where((found < 0) & (place >= 0), rows[place], found)
        return found

    def _by_precedence(self, given: pd.Index) -> Iterator[tuple[list[str], Mapping[str, str]]]:
        """Yield the keys that a row may fill in, each with the names that its bidder may have."""
        for names in (["unit", "bidder"], ["unit"], ["bidder"], []):
            for owners in [{}, *self.owners] if "bidder" in names else [{}]:
                for columns in ([*names, "auction"], names):
                    if set(columns) <= set(given):
                        yield columns, owners

    def refuse_no_match(self, name: str, keys: pd.DataFrame, rows: Ints) -> None:
        """Refuse a table of which no row serves any offer."""
        if (rows >= 0).any():
            return
        theirs = keys.iloc[0].dropna()
        ours = self.offers.iloc[0].reindex(theirs.index)
        raise InputError(
            f"no row of the {name} matches an offer: the first is for {described(theirs)}",
            f"Write names and dates as the offers do, such as {described(ours)}",
            code=f"{name}-match-nothing",
        )


def renamed(names: pd.Series, new_names: Mapping[str, str]) -> pd.Categorical:
    """Return categories under their new names, sorted. Several may share one."""
    new = pd.Index([new_names.get(name, name) for name in names.cat.categories], dtype="str")
    code, distinct = pd.factorize(new, sort=True)
    return pd.Categorical.from_codes(code[names.cat.codes], distinct, validate=False)


def as_table(name: str, given: object, columns: str) -> pd.DataFrame:
    """Return a table with its keys as columns, even if they were its index."""
    if not isinstance(given, pd.DataFrame | pd.Series):
        remedy = f"Give a DataFrame with the columns {columns}"
        raise InputError(f"{name} is a {type(given).__name__}, not a DataFrame", remedy)
    table = pd.DataFrame(given)
    levels = [each for each in table.index.names if each is not None and each not in table]
    table = table.reset_index(levels) if levels else table
    if table.columns.has_duplicates:
        twice = table.columns[table.columns.duplicated()][0]
        raise InputError(f"the {name} have two columns {twice!r}", "Keep one")
    if table.empty:
        raise InputError(f"the {name} have no rows", "Give at least one")
    return table.reset_index(drop=True)


def as_text(table: pd.DataFrame) -> pd.DataFrame:
    """Return every cell as text, or as missing if it is blank."""
    text = table.astype("str")
    return text.mask(text == "")


def distinct_keys(name: str, table: pd.DataFrame, columns: list[str], noun: str) -> pd.DataFrame:
    """Return those of the key columns that the table has, as text, and refuse a repeated key."""
    keys = as_text(table.filter(columns))
    refuse_rows(
        name,
        keys.duplicated(),
        lambda row: f"there is a second {noun} for {described(keys.iloc[row].dropna())}",
        "Keep one row, or give each its own day or month in a column 'auction'",
    )
    return keys


def described(key: pd.Series) -> str:
    """Write a key as ``unit 'A1' and auction '2024-01'``."""
    return " and ".join(f"{column} {value!r}" for column, value in key.items()) or "every offer"


def unused_rows(name: str, keys: pd.DataFrame, rows: Ints) -> list[Message]:
    """Count the rows of a table that serve no offer."""
    unused = np.flatnonzero(np.bincount(rows + 1, minlength=len(keys) + 1)[1:] == 0)
    if not len(unused):
        return []
    text = (
        f"Rows of the {name} that serve no offer: {len(unused):,} of {len(keys):,}. "
        f"The first is for {described(keys.iloc[unused[0]].dropna())}."
    )
    return [Message(f"{name.replace(' ', '-')}-unmatched", text)]
