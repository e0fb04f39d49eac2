"""Merge tidy rows of prices or load, so that nothing is counted twice.

A layout's rows have ``time_utc`` and the value, and may have ``node``, ``part`` (several meters
at one node) and ``interim`` (the value gives way to any final one).
"""

import difflib
import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from .._core.arrays import Bools, Ints
from ..errors import InputError
from .coverage import in_words
from .panel import Panel, Repeats
from .scan import Scan, plain_text
from .table import Table

TOTALS = frozenset({"", "total", "system", "pjm-rto", "rto", "nyca", "nz"})
_INTERIM_FILE = re.compile(r"(_I|_incomplete|_interim)\.\w+(\.gz)?$", re.IGNORECASE)
_MOSTLY = 0.5
_ENOUGH_TO_JUDGE = 24
_ADDS_UP = 1e-3


class Merger:
    """Streams a scan's tables, the most trusted first; the first value of an interval stands."""

    def __init__(
        self, scan: Scan, nodes: Sequence[str], exclude: Sequence[str], *, by_node: bool
    ) -> None:
        self._scan, self._by_node = scan, by_node
        self._is_load = scan.tables[0].layout.kind == "load"
        self.column = "load_mw" if self._is_load else "price"
        self._wanted = {node.casefold(): node for node in nodes}
        self._excluded = {node.casefold() for node in exclude}
        self._names: dict[str, str] = {}
        self._panel = Panel()
        self._kept: list[pd.DataFrame] = []
        self._with_total: set[int] = set()
        self._repeated = self._conflicts = 0
        self._first_conflict: InputError | None = None

    @property
    def nodes_seen(self) -> list[str]:
        """Every node in the files, used or not."""
        return sorted(filter(None, self._names.values()))

    def merged(self) -> pd.DataFrame:
        """Read every table, and return the series."""
        scan = self._scan
        scan.tables = sorted(scan.tables[::-1], key=_distrust)
        best, interim = _distrust(scan.tables[0]), []
        for table in scan.each():
            for batch in table.batches():
                rows = self._chosen(table, table.layout.tidy(batch))
                if "interim" in rows and rows["interim"].any():
                    interim.append(rows.loc[rows["interim"]])
                    rows = rows.loc[~rows["interim"]]
                self._take(rows, lesser=_distrust(table) > best)
        for rows in interim:
            self._take(rows, lesser=True)
        self._check_nodes()
        self._report_conflicts()
        rows = self._by_nodes() if self._by_node else self._aggregate()
        if rows.empty:
            raise scan.no_rows()
        return rows

    def _take(self, rows: pd.DataFrame, *, lesser: bool) -> None:
        if rows.empty:
            return
        slots = self._panel.slots(rows["time_utc"].to_numpy("datetime64[us]").view(np.int64))
        repeats = self._panel.claim(slots, self._meters(rows), rows[self.column].to_numpy())
        if len(repeats.rows):
            slots = np.delete(slots, repeats.rows)
            rows = self._without_repeats(rows, repeats, lesser=lesser)
        if self._by_node:
            rows = self._scan.discard(rows, _among(rows, self._excluded), "excluded node")
            self._kept.append(rows[["time_utc", self.column, "node"]])
        else:
            self._add(rows, slots)

    def _chosen(self, table: Table, rows: pd.DataFrame) -> pd.DataFrame:
        """Keep the named nodes; or, of a table that has a total, the total."""
        if "node" not in rows:
            rows = rows.assign(node=pd.Categorical.from_codes(np.zeros(len(rows), int), [""]))
        rows = self._scan.discard(rows, rows[self.column].isna(), "no value")
        for name in rows["node"].cat.categories:
            self._names.setdefault(name.casefold(), name)
        if self._wanted:
            return self._scan.discard(rows, ~_among(rows, set(self._wanted)), "other node")
        totals = _among(rows, TOTALS)
        if totals.any():
            self._with_total.add(table.number)
        if self._by_node or table.number not in self._with_total:
            return rows
        parts = ~totals & ~_among(rows, self._excluded)
        return self._scan.discard(rows, parts, "part of the market's total")

    def _meters(self, rows: pd.DataFrame) -> Ints:
        nodes = rows["node"].cat
        names = ["" if name.casefold() in TOTALS else name for name in nodes.categories]
        codes, parts = nodes.codes.to_numpy().astype(np.intp), [""]
        if "part" in rows:
            parts = rows["part"].cat.categories.tolist()
            codes = codes * len(parts) + rows["part"].cat.codes.to_numpy()
        codes, pairs = pd.factorize(codes)
        pairs = (divmod(pair, len(parts)) for pair in pairs.tolist())
        return np.array([self._panel.meter(names[n], parts[p]) for n, p in pairs], np.intp)[codes]

    def _without_repeats(self, rows: pd.DataFrame, seen: Repeats, *, lesser: bool) -> pd.DataFrame:
        clashes = seen.differs & seen.in_batch
        if clashes.any():
            raise self._conflict(rows, seen, int(clashes.argmax()))
        if not lesser:
            self._repeated += len(seen.rows)
            self._conflicts += int(seen.differs.sum())
            if seen.differs.any() and not self._first_conflict:
                self._first_conflict = self._conflict(rows, seen, int(seen.differs.argmax()))
        elif seen.differs.any():
            self._scan.note("Where an interim or second source differs, the final one was used")
        state = np.zeros(len(rows), dtype=np.int8)
        state[seen.rows] = 1 + seen.differs
        rows = self._scan.discard(rows, state == 1, "repeat of a row already read")
        reason = "superseded by a final value" if lesser else "conflicts with another file"
        return self._scan.discard(rows, state[state != 1] == 2, reason)

    def _conflict(self, rows: pd.DataFrame, seen: Repeats, at: int) -> InputError:
        position = int(seen.rows[at])
        row = rows.iloc[position]
        node = f" at {row['node']}" if row["node"] else ""
        return self._scan.error(
            rows.index[position],
            f"{in_words(row['time_utc'])}{node} has conflicting values, "
            f"{seen.earlier[at]:.7g} and {row[self.column]:.7g}",
            "Keep one of them. If they belong to different nodes, name that column with "
            "--column node=HEADER; if times are local, give --timezone",
        )

    def _report_conflicts(self) -> None:
        first = self._first_conflict
        if first is None:
            return
        if self._conflicts > max(_MOSTLY * self._repeated, _ENOUGH_TO_JUDGE):
            cause = f"{first.cause}, and so do {self._conflicts - 1:,} more where files overlap"
            remedy = "These look like different series: give the files of one"
            raise InputError(cause, remedy, file=first.file, place=first.place)
        self._scan.note(
            f"Overlapping files conflict in {self._conflicts:,} of {self._repeated:,} values, and "
            f"the file that comes last was used. In {first.file}, {first.place}, {first.cause}"
        )

    def _check_nodes(self) -> None:
        for key, node in self._wanted.items():
            if key not in self._names and self._names:
                close = difflib.get_close_matches(node.upper(), self.nodes_seen, 5, cutoff=0)
                remedy = f"The nearest are {', '.join(close)}" if close else "Leave out --node"
                raise InputError(f"has no node {node!r}", remedy, file=self._scan.where)

    def _add(self, rows: pd.DataFrame, slots: Ints) -> None:
        values, excluded = rows[self.column].to_numpy(), _among(rows, self._excluded)
        totals = _among(rows, TOTALS) & ~excluded & (self._is_load or not self._wanted)
        for name, among in (("total", totals), ("out", excluded), ("part", ~(totals | excluded))):
            chosen = slice(None) if among.all() else among
            self._panel.add(name, slots[chosen], values[chosen])
            self._panel.add(f"{name}s", slots[chosen])
        self._scan.discard(rows, excluded, "excluded node")

    def _aggregate(self) -> pd.DataFrame:
        sums = self._panel.sums("total", "totals", "part", "parts", "out")
        sums = sums.loc[(sums["totals"] > 0) | (sums["parts"] > 0)]
        has_total = sums["totals"] > 0
        parts = sums["part"] if self._is_load else sums["part"] / sums["parts"].clip(lower=1)
        self._describe(has_total, sums["parts"].loc[~has_total])
        return (
            (sums["total"] - sums["out"]).where(has_total, parts).rename(self.column).reset_index()
        )

    def _describe(self, has_total: pd.Series, counts: pd.Series) -> None:
        how = "The load is the sum" if self._is_load else "The price is the plain mean"
        if has_total.any() and len(counts):
            self._scan.note(f"{how} over nodes in {len(counts):,} intervals that lack a total")
        elif len(counts) and counts.max() > 1:
            low, high = int(counts.min()), int(counts.max())
            many = f"{high:,}" if low == high else f"between {low:,} and {high:,}"
            self._scan.note(f"{how} over {many} {'meters' if self._is_load else 'nodes'}")
        elif totals := [name for name in self.nodes_seen if name.casefold() in TOTALS]:
            if has_total.any():
                self._scan.note(f"The series is the market's own aggregate, {totals[0]}")

    def _by_nodes(self) -> pd.DataFrame:
        if not self._kept:
            return pd.DataFrame()
        names = pd.Index(sorted(self._names.values()), dtype="str")
        for rows in self._kept:
            nodes = rows["node"].cat
            same = names.get_indexer([self._names[name.casefold()] for name in nodes.categories])
            rows["node"] = pd.Categorical.from_codes(same[nodes.codes], names)
        rows = pd.concat(self._kept)
        if self._is_load:
            rows = self._without_totals(rows)
        rows = rows.groupby(["time_utc", "node"], observed=True)[self.column].sum().reset_index()
        return plain_text(rows[["time_utc", self.column, *(["node"] if self.nodes_seen else [])]])

    def _without_totals(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Drop a total that its parts add up to, so that a plain sum of the table is right."""
        totals = _among(rows, TOTALS)
        if totals.all() or not totals.any():
            return rows
        total, parts = (
            rows.loc[each].groupby("time_utc")[self.column].sum() for each in (totals, ~totals)
        )
        if np.allclose(parts.reindex(total.index), total, rtol=_ADDS_UP):
            return self._scan.discard(rows, totals, "total of the other rows")
        self._scan.note("The market's total is among the nodes: do not add it to the others")
        return rows


def _distrust(table: Table) -> tuple[bool, int]:
    return bool(_INTERIM_FILE.search(table.sheet.name)), table.layout.rank


def _among(rows: pd.DataFrame, keys: frozenset[str] | set[str]) -> Bools:
    nodes = rows["node"].cat
    among = np.array([name.casefold() in keys for name in nodes.categories], dtype=bool)
    return among[nodes.codes.to_numpy()] if among.any() else np.zeros(len(rows), dtype=bool)
