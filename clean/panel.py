"""Add up values by interval as they stream past, taking each meter and interval only once."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._core.arrays import Bools, Floats, Ints

_USUAL_INTERVALS = 4096  # in a batch; a small hash table stays in the cache
_SAME = 1e-6  # relative; values are remembered in single precision


@dataclass(frozen=True)
class Repeats:
    """Which of the values offered had been seen before, and what had been seen."""

    rows: Ints
    earlier: Floats
    differs: Bools
    in_batch: Bools


class Panel:
    """Remembers the value of every meter in every interval, in four bytes each.

    Ten years of half hours at 250 nodes take 180 MB. Sums are kept in full precision.
    """

    def __init__(self) -> None:
        self._slots: dict[int, int] = {}
        self._meters: dict[tuple[str, str], int] = {}
        self._seen = np.full((0, 0), np.nan, dtype=np.float32)
        self._sums: dict[str, Floats] = {}

    @property
    def size(self) -> int:
        """How many values there would be if every meter had one in every interval."""
        return len(self._slots) * len(self._meters)

    def slots(self, times: NDArray[np.int64]) -> Ints:
        """Number the intervals in the order in which they first come."""
        codes, distinct = pd.factorize(times, size_hint=_USUAL_INTERVALS)
        known = self._slots
        return np.array([known.setdefault(t, len(known)) for t in distinct.tolist()], np.intp).take(
            codes
        )

    def meters(self, names: list[tuple[str, str]]) -> Ints:
        """Number meters in the same way. Each is a node, or a part of one."""
        return np.array([self._meters.setdefault(n, len(self._meters)) for n in names], np.intp)

    def claim(self, slots: Ints, meters: Ints, values: Floats) -> Repeats:
        """Remember the values that are new, and return those that are not."""
        self._make_room()
        seen = self._seen.reshape(-1)
        cells = slots * self._seen.shape[1] + meters
        unseen = np.isnan(seen.take(cells))
        rows = np.flatnonzero(unseen).astype(np.int32)
        fresh = cells if len(rows) == len(cells) else cells[rows]
        # Each new row writes its own number, last row first, so a cell ends up with its first row.
        seen.view(np.int32)[fresh[::-1]] = rows[::-1]
        first = seen.view(np.int32).take(fresh) == rows
        new = unseen.copy()
        new[rows[~first]] = False
        taken = slice(None) if new.all() else new
        seen[cells[taken]] = values[taken]
        repeats = np.flatnonzero(~new)
        earlier = seen[cells[repeats]].astype(np.float64)
        differs = ~np.isclose(values[repeats], earlier, rtol=_SAME, atol=0)
        return Repeats(repeats, earlier, differs, unseen[repeats])

    def add(self, name: str, slots: Ints, values: Floats | None = None) -> None:
        """Add values, or ones, to the named sum of each interval."""
        if not len(slots):
            return
        sums = self._sums.get(name, np.zeros(0))
        if len(sums) < len(self._slots):
            sums = self._sums[name] = np.pad(sums, (0, 2 * len(self._slots) - len(sums)))
        low = slots.min()
        added = np.bincount(slots - low, values)
        sums[low : low + len(added)] += added

    def sums(self, *names: str) -> pd.DataFrame:
        """Return the named sums, by interval in order of time."""
        count = len(self._slots)
        times = np.fromiter(self._slots, np.int64, count).view("datetime64[us]")
        sums = {name: self._sums.get(name, np.zeros(0))[:count] for name in names}
        padded = {name: np.pad(each, (0, count - len(each))) for name, each in sums.items()}
        index = pd.DatetimeIndex(times, name="time_utc").tz_localize("UTC")
        return pd.DataFrame(padded, index=index).sort_index()

    def _make_room(self) -> None:
        height, width = self._seen.shape
        if len(self._meters) > width:
            spare = len(self._meters) // 10
            wider = np.full((height, len(self._meters) + spare), np.nan, dtype=np.float32)
            wider[:, :width] = self._seen
            self._seen = wider
        if len(self._slots) > height:
            self._seen.resize((len(self._slots), self._seen.shape[1]), refcheck=False)
            self._seen[height:] = np.nan
