"""The nodes of a read: which were seen, which are wanted, and which stand for the whole market."""

import difflib
from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from ..._core.arrays import Bools
from ...errors import InputError
from ..parse.cells.categoricals import labels_of


class Nodes:
    """Names of nodes, in any letter case. A file that names none has one with an empty name.

    Attributes:
        idle: Once the rows are merged, the nodes, in lower case, whose values are all zero.
    """

    def __init__(self, wanted: Sequence[str] = (), excluded: Sequence[str] = ()) -> None:
        self.wanted = _by_key(wanted)
        self.excluded = _by_key(excluded)
        self.idle: set[str] = set()
        self._seen: dict[str, str] = {}

    @property
    def seen(self) -> list[str]:
        """Every node in the files, used or not."""
        return sorted(filter(None, self._seen.values()))

    def see(self, rows: pd.DataFrame) -> None:
        """Record the nodes of these rows, each under one spelling."""
        for name in _names(rows):
            key = name.casefold()
            self._seen[key] = min(name, self._seen.get(key, name))

    def respelled(self, rows: pd.DataFrame) -> pd.Categorical:
        """Return the rows' nodes with the categories that every batch shares."""
        names = pd.Index(sorted(self._seen.values()), dtype="str")
        same = names.get_indexer(pd.Index([self._seen[name.casefold()] for name in _names(rows)]))
        return pd.Categorical.from_codes(same[_codes(rows)], names)

    def spelling(self, key: str) -> str:
        """Return a node's name as the files spell it, given it in lower case."""
        return self._seen.get(key, key)

    def check_wanted(self, source: str) -> None:
        """Refuse a wanted node that no file has."""
        for key, node in self.wanted.items():
            if self._seen and key not in self._seen:
                close = difflib.get_close_matches(node.upper(), self.seen, 5, cutoff=0)
                remedy = f"The nearest are {', '.join(close)}" if close else "Leave out `nodes=`"
                raise InputError(f"has no node {node!r}", remedy, file=source)


def among(rows: pd.DataFrame, keys: Collection[str]) -> Bools:
    """Mark the rows whose node, in lower case, is one of the keys."""
    marks = np.array([name.casefold() in keys for name in _names(rows)] if keys else [], bool)
    return marks.take(_codes(rows)) if marks.any() else np.zeros(len(rows), dtype=bool)


def meters_of(rows: pd.DataFrame, totals: Collection[str]) -> tuple[np.ndarray, list[str]]:
    """Return a code for each row, and each code's meter: by default its node. Totals are one."""
    column = "meter" if "meter" in rows else "node"
    keys = [name.casefold() for name in _names(rows, column)]
    return _codes(rows, column), ["" if key in totals else key for key in keys]


def _by_key(names: Sequence[str]) -> dict[str, str]:
    names = [names] if isinstance(names, str) else [str(name).strip() for name in names]
    return {name.casefold(): name for name in names}


def _names(rows: pd.DataFrame, column: str = "node") -> list[str]:
    return labels_of(rows[column])


def _codes(rows: pd.DataFrame, column: str = "node") -> np.ndarray:
    return pd.Categorical(rows[column], copy=False).codes
