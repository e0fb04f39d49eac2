"""Merge tidy rows of prices or load, so that nothing is counted twice.

A layout's rows have ``time_utc`` and the value, which is NaN where it is blank. They may have
``node``, ``meter`` (if a node has several), ``interim`` (the value gives way to any final one) and
``unreported`` (the publisher wrote a zero for a missing reading). In a file of several markets,
``is_market`` marks the rows that are read if no node is asked for.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from ..._core.arrays import Bools, Ints
from ...errors import InputError
from .. import reasons
from ..files import limits
from ..layouts import TOTALS
from ..parse.cells.categoricals import labels_of
from ..parse.prefetch import prefetch
from ..parse.scan import Scan
from ..parse.table import FoundTable
from .conflicts import Conflicts
from .duplicates import SeenValues
from .left_out import external_nodes, named_grand_totals
from .nodes import Nodes, among, meters_of
from .overlaps import by_trust, resolve, source_rank
from .subtotals import Sum, sums_of_others
from .totals import spoils_total, unnamed_totals

VALUE_COLUMNS = {"prices": "price", "load": "load_mw"}


@dataclass(frozen=True)
class Hindsight:
    """What is known only once all the rows have been merged.

    Attributes:
        totals: The nodes, in lower case, that stand for the whole market.
        with_total: The numbers of the tables that hold such a node.
        incomplete: The intervals that lack a reading, for which no total is formed.
        left_out: The nodes, in lower case, that are subtotals or lie outside the market.
        sums: The nodes that were found to be sums of others, with their parts.
    """

    totals: frozenset[str] = TOTALS
    with_total: frozenset[int] = frozenset()
    incomplete: frozenset[pd.Timestamp] = frozenset()
    left_out: frozenset[str] = frozenset()
    sums: tuple[Sum, ...] = field(default=(), compare=False)


class Merger:
    """Streams a scan's tables, the most trusted first; the first value of an interval stands.

    Args:
        scan: Tables of one kind, market and series.
        nodes: The nodes wanted. It learns which were seen.
        known: What an earlier pass over the same tables found.
        keep_parts: Whether every node is kept, whatever becomes of the market's total.

    Attributes:
        excluded: The numbers of the meters at the excluded nodes.
        missing: The time and node of each load that is blank or unreported.
        passed_over: The intervals whose loads were left out as parts of a total.
    """

    def __init__(self, scan: Scan, nodes: Nodes, known: Hindsight, *, keep_parts: bool) -> None:
        self.scan = scan
        self.nodes = nodes
        self.known = known
        self.seen = SeenValues()
        self.column = VALUE_COLUMNS[scan.tables[0].layout.kind]
        self.is_load = self.column == "load_mw"
        self.keep_parts = keep_parts
        self.conflicts = Conflicts(scan, self.column)
        self.excluded: set[int] = set()
        self.missing: list[pd.DataFrame] = []
        self.passed_over: set[pd.Timestamp] = set()
        self._values_read = 0
        self._with_total = set(known.with_total)
        self._summed: defaultdict[int, set[str]] = defaultdict(set)
        self._covered: dict[bool, tuple[set[int], set[str]]] = {
            by_meter: (set(), set()) for by_meter in (False, True)
        }

    def unique_rows(self) -> Iterator[tuple[pd.DataFrame, Ints]]:
        """Yield rows that hold each meter and interval once, with their slots."""
        for table, rows, lesser in self._by_trust():
            if rows.empty:
                continue
            cells = self._cells(rows)
            values = rows[self.column].to_numpy()
            if self.is_load:
                self._check_detail(rows, cells[0])
            reason = self.conflicts.reason(table, lesser=lesser)
            resolved = resolve(self.scan, self.seen, rows, cells, values, reason=reason)
            self.conflicts.count(resolved, lesser=lesser)
            new = resolved.new if resolved.repeats else slice(None)
            yield rows.loc[new], cells[0][new]
        self.nodes.check_wanted(self.scan.source)

    def hindsight(self) -> Hindsight:
        """Return what another pass would have to know; it is ``known`` if this one was right."""
        known = self._with_sums() if self.is_load else self._with_external_nodes()
        found = known.totals - self.known.totals - self.nodes.excluded.keys()
        late = {n for n, names in self._summed.items() if n in self._with_total or names & found}
        if late or known != self.known:
            with_total = frozenset(self._with_total | late)
            return replace(known, with_total=with_total, incomplete=frozenset())
        if self.keep_parts:
            return known
        return replace(known, incomplete=known.incomplete | self.incomplete())

    def _with_sums(self) -> Hindsight:
        """Add the totals and subtotals of the user's own load. One asked for is no subtotal."""
        known = self.known
        if all(table.layout.market for table in self.scan.tables):
            return known
        totals = known.totals | named_grand_totals(self.nodes) | unnamed_totals(self.seen)
        if self.nodes.wanted or (totals != known.totals and not self.keep_parts):
            return replace(known, totals=totals)
        passed = totals | self.nodes.excluded.keys()
        sure = [each for each in known.sums if each.is_sure]
        sums = [each for each in sums_of_others(self.seen) if each.node not in passed]
        new = [each for each in sums if each.is_sure]
        if "" in self.seen.names or totals != known.totals:  # the whole market has its figure
            new = [replace(each, is_of_all=False) for each in new]
        return replace(
            known,
            totals=totals | {each.node for each in new if each.is_of_all},
            left_out=known.left_out | {each.node for each in new if not each.is_of_all},
            sums=(*sure, *new, *(each for each in sums if not each.is_sure)),
        )

    def _with_external_nodes(self) -> Hindsight:
        if self.nodes.wanted or self.keep_parts:
            return self.known
        is_nyiso = any(table.layout.market == "nyiso" for table in self.scan.tables)
        return replace(self.known, left_out=external_nodes(self.nodes, is_nyiso=is_nyiso))

    def incomplete(self) -> set[pd.Timestamp]:
        """Return the intervals whose total lacks a reading that is known to be missing."""
        times = set()
        for rows in self.missing:
            slots, meters = self._cells(rows)
            times.update(rows["time_utc"][spoils_total(self.seen, slots, meters, self.excluded)])
        return times

    def meters_used(self, times: pd.DatetimeIndex) -> tuple[Ints, Bools]:
        """Return the slot of each time, and for each a mark on the meters that make its value."""
        slots = self.seen.slots(times)
        used = np.isfinite(self.seen.values)[slots]
        used[:, list(self.excluded)] = False
        names = self.seen.names
        if "" in names:
            total = np.arange(used.shape[1]) == names.index("")
            used[used[:, names.index("")]] = total
        return slots, used

    def idle_nodes(self) -> set[str]:
        """Return the nodes, in lower case, that have values and none but zero."""
        highest = np.fmax.reduce(self.seen.values, axis=0)
        lowest = np.fmin.reduce(self.seen.values, axis=0)
        idle = set()
        busy = set()
        for meter, name in enumerate(self.seen.names):
            node = name.partition("|")[0]
            if highest[meter] == lowest[meter] == 0 and meter not in self.excluded:
                idle.add(node)
            elif not np.isnan(highest[meter]):
                busy.add(node)
        return idle - busy

    def node_of(self, meter: int) -> str:
        """Name the node of a meter, for a message."""
        return self.nodes.spelling(self.seen.names[meter].partition("|")[0]) or "the total"

    def _by_trust(self) -> Iterator[tuple[FoundTable, pd.DataFrame, bool]]:
        """Yield the wanted rows, and whether they are of lesser standing than the first."""
        scan = self.scan.only(by_trust(self.scan.tables))
        best = source_rank(scan.tables[0])
        interim = []
        batches = ((table, batch) for table in scan.each() for batch in table.batches())
        for table, batch in prefetch(batches):
            rows = self._with_values(self._chosen(table, table.layout.tidy(batch)))
            if "interim" in rows and rows["interim"].any():
                interim.append((table, rows.loc[rows["interim"]], True))
                rows = rows.loc[~rows["interim"]]
            yield table, rows, source_rank(table) > best
        yield from interim

    def _chosen(self, table: FoundTable, rows: pd.DataFrame) -> pd.DataFrame:
        """Keep the named nodes; or, of a table that has a total, the total."""
        if "node" not in rows:
            rows = rows.assign(node=pd.Categorical([""]).repeat(len(rows)))
        self.nodes.see(rows)
        if self.nodes.wanted:
            rows = self.scan.discard(rows, ~among(rows, self.nodes.wanted), reasons.OTHER_NODE)
        elif "is_market" in rows:
            rows = self._of_the_market(rows)
        if self.known.left_out:
            reason = reasons.TOTAL_OF_OTHERS if self.is_load else reasons.EXTERNAL_NODE
            rows = self.scan.discard(rows, among(rows, self.known.left_out), reason)
        blank = np.isnan(rows[self.column].to_numpy())
        if self.is_load and blank.any():
            self.missing.append(rows.loc[blank, ["time_utc", "node"]])
        if self.nodes.wanted or self.keep_parts:
            return rows
        totals = among(rows, self.known.totals - self.nodes.excluded.keys())
        if (totals & ~blank).any():
            self._with_total.add(table.number)
        if table.number not in self._with_total:
            self._summed[table.number].update(name.casefold() for name in labels_of(rows["node"]))
            return rows
        parts = ~totals & ~among(rows, self.nodes.excluded)
        if self.is_load:
            self.passed_over.update(rows["time_utc"][parts].unique())
        return self.scan.discard(rows, parts, reasons.PART_OF_TOTAL)

    def _of_the_market(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Keep the rows of the market itself, as its total."""
        rows = self.scan.discard(rows, ~rows["is_market"], reasons.OTHER_NODE)
        if len(rows):
            sentence = f"Of the areas in the files, {rows['node'].iloc[0]} was read"
            self.scan.note("own-area", f"{sentence}. `nodes=` chooses others")
        rows = rows.assign(node=pd.Categorical([""]).repeat(len(rows)))
        self.nodes.see(rows)
        return rows

    def _with_values(self, rows: pd.DataFrame) -> pd.DataFrame:
        if "unreported" in rows:
            rows = self.scan.discard(rows, rows["unreported"], reasons.ZERO_MEANS_MISSING)
        rows = self.scan.discard(rows, np.isnan(rows[self.column].to_numpy()), reasons.NO_VALUE)
        if not self.known.incomplete:
            return rows
        incomplete = rows["time_utc"].isin(self.known.incomplete)
        return self.scan.discard(rows, incomplete, reasons.INCOMPLETE_INTERVAL)

    def _cells(self, rows: pd.DataFrame) -> tuple[Ints, Ints]:
        """Return each row's slot and meter."""
        times = pd.Categorical(rows["time_utc"], copy=False)
        slots = self.seen.slots(times.categories).take(times.codes)
        codes, names = meters_of(rows, self.known.totals)
        meters = self.seen.meters(names).take(codes)
        self._values_read += len(rows)
        limits.check_node_intervals(self.seen.size, self._values_read, self.scan.source)
        self.seen.make_room()
        self.excluded.update(np.unique(meters[among(rows, self.nodes.excluded)]).tolist())
        return slots, meters

    def _check_detail(self, rows: pd.DataFrame, slots: Ints) -> None:
        """A node's load cannot be matched with those of its meters, so they must not overlap."""
        nodes = {name.casefold() for name in labels_of(rows["node"])}
        covered = (slots.min() + np.flatnonzero(np.bincount(slots - slots.min()))).tolist()
        own_slots, own_nodes = self._covered["meter" in rows]
        other_slots, other_nodes = self._covered["meter" not in rows]
        if not (other_nodes.isdisjoint(nodes) or other_slots.isdisjoint(covered)):
            raise InputError(
                "overlaps another file, and only one of the two lists each node's meters",
                "Give either the publisher's files or the cleaned table",
                file=self.scan.table_of(rows.index[0]).sheet.name,
            )
        own_slots.update(covered)
        own_nodes.update(nodes)
