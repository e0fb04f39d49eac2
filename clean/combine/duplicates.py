"""Remember values as they stream past, so that each meter and interval is taken only once."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..._core.arrays import Bools, Floats, Ints

_SAME = 1e-6  # relative; values are remembered in single precision


@dataclass(frozen=True)
class Repeats:
    """The positions of the values that had been seen before; what was seen, and in which table."""

    positions: Ints
    earlier: Floats
    tables: Ints
    differs: Bools


class SeenValues:
    """The value of every meter in every interval, and the table that gave it, in six bytes each.

    Ten years of half hours at 250 nodes take 290 MB. Intervals and meters are numbered in the
    order in which they first come. An interval's number is its *slot*.

    Attributes:
        values: A row for each slot and a column for each meter, NaN where nothing was seen.
        tables: The number of the table that each value came from.
    """

    def __init__(self) -> None:
        self._slots: dict[int, int] = {}
        self._meters: dict[str, int] = {}
        self.values = np.full((0, 0), np.nan, dtype=np.float32)
        self.tables = np.zeros((0, 0), dtype=np.uint16)

    @property
    def size(self) -> int:
        """How many values there would be if every meter had one in every interval."""
        return len(self._slots) * len(self._meters)

    @property
    def times(self) -> pd.DatetimeIndex:
        """The start of the interval in each slot."""
        starts = np.fromiter(self._slots, np.int64, len(self._slots)).view("datetime64[us]")
        return pd.DatetimeIndex(starts, name="time_utc").tz_localize("UTC")

    @property
    def names(self) -> list[str]:
        """The name of each meter."""
        return list(self._meters)

    def has(self, name: str) -> Bools:
        """Mark the slots in which a meter has a value."""
        if name not in self._meters:
            return np.zeros(len(self.values), dtype=bool)
        return ~np.isnan(self.values[:, self._meters[name]])

    def slots(self, times: pd.Index | pd.Series) -> Ints:
        """Return the slot of each time."""
        codes, distinct = pd.factorize(times.to_numpy("datetime64[us]").view(np.int64))
        slots = [self._slots.setdefault(time, len(self._slots)) for time in distinct.tolist()]
        return np.array(slots, np.intp).take(codes)

    def meters(self, names: Sequence[str]) -> Ints:
        """Return the number of each meter, which is a node or a part of one."""
        return np.array([self._meters.setdefault(n, len(self._meters)) for n in names], np.intp)

    def claim(self, slots: Ints, meters: Ints, values: Floats, table: int) -> Repeats:
        """Remember the values that are new, and return those that are not."""
        self.make_room(slots.max() + 1)
        seen = self.values.reshape(-1)
        tables = self.tables.reshape(-1)
        cells = slots * self.values.shape[1] + meters
        new = np.isnan(seen.take(cells))
        rows = np.flatnonzero(new).astype(np.int32)
        blank = cells[new]
        # Each row writes its own number, last row first, so a cell ends up with its first row.
        seen.view(np.int32)[blank[::-1]] = rows[::-1]
        new[rows[seen.view(np.int32).take(blank) != rows]] = False
        seen[cells[new]] = values[new]
        tables[blank] = np.array(table).astype(np.uint16)
        again = np.flatnonzero(~new)
        earlier = seen[cells[again]].astype(np.float64)
        differs = ~np.isclose(values[again], earlier, rtol=_SAME, atol=0)
        return Repeats(again, earlier, tables[cells[again]].astype(np.intp), differs)

    def make_room(self, slots: int = 0) -> None:
        """Grow the arrays to hold every slot and meter so far, and at least so many slots."""
        slots = max(slots, len(self._slots))
        meters = max(1, len(self._meters))
        height, width = self.values.shape
        if meters > width:
            more = ((0, 0), (0, meters + meters // 10 - width))
            self.values = np.pad(self.values, more, constant_values=np.nan)
            self.tables = np.pad(self.tables, more)
        if slots > height:
            for matrix in (self.values, self.tables):
                matrix.resize((slots, matrix.shape[1]), refcheck=False)
            self.values[height:] = np.nan


class IntervalSums:
    """Named sums for each slot, in full precision."""

    def __init__(self) -> None:
        self._sums: dict[str, Floats] = {}

    def add(self, name: str, slots: Ints, values: Floats | None = None) -> None:
        """Add values to the sums called ``name``; with no values, count."""
        if not len(slots):
            return
        low = slots.min()
        sums = self._sums.get(name, np.zeros(0))
        added = np.bincount(slots - low, values)
        high = low + len(added)
        if len(sums) < high:
            sums = np.pad(sums, (0, 2 * high - len(sums)))
            self._sums[name] = sums
        sums[low:high] += added

    def table(self, times: pd.DatetimeIndex, *names: str) -> pd.DataFrame:
        """Return the named sums in order of time, given the time of each slot."""
        sums = {name: self._sums.get(name, np.zeros(0))[: len(times)] for name in names}
        padded = {name: np.pad(each, (0, len(times) - len(each))) for name, each in sums.items()}
        return pd.DataFrame(padded, index=times).sort_index()
