"""Whether a figure is the total of others, and which figures are known to lack a part."""

import numpy as np
from numpy.typing import ArrayLike

from ..._core.arrays import Bools, Ints
from .duplicates import SeenValues

ROUNDING = 1e-3  # relative: publishers round each part
NEARLY_ALL = 0.9  # a part may be missing now and then
_FEWEST_NODES = 3
_MOST_VALUES = 20_000_000  # of more, a sample is judged


def adds_up(total: ArrayLike, parts: ArrayLike) -> Bools:
    """Mark where the supposed total equals the sum of its parts."""
    return np.isclose(np.asarray(parts, float), np.asarray(total, float), rtol=ROUNDING)


def unnamed_totals(seen: SeenValues) -> set[str]:
    """Return the nodes whose load is the sum of the rest, such as ERCOT among its zones."""
    if len(seen.names) < _FEWEST_NODES or not seen.values.size:
        return set()
    every = seen.values.size // _MOST_VALUES + 1
    values = seen.values[::every]
    values = values[((values > 0).sum(axis=1) >= _FEWEST_NODES) & ~seen.has("")[::every]]
    present = ~np.isnan(values)
    values[~present] = 0
    largest = values.argmax(axis=1)
    highest = values.max(axis=1)
    fits = adds_up(highest, values.sum(axis=1, dtype=float) - highest)
    counts = np.bincount(largest[fits], minlength=values.shape[1])
    found = counts >= np.maximum(NEARLY_ALL * present.sum(axis=0), 2)
    return {seen.names[meter] for meter in np.flatnonzero(found)}


def spoils_total(seen: SeenValues, slots: Ints, meters: Ints, excluded: set[int]) -> Bools:
    """Mark the missing readings without which their interval has no true total.

    A sum needs each of its parts, and the market's own total needs those to be taken from it. A
    reading does not count as missing if another file has it, or if its meter never has any.
    """
    present: Bools = ~np.isnan(seen.values)
    total = seen.names.index("") if "" in seen.names else -1
    has_total = seen.has("")[slots] & (total not in excluded)
    needed = (np.isin(meters, list(excluded)) == has_total) & (meters != total)
    return needed & ~present[slots, meters] & np.take(present.any(axis=0), meters)
