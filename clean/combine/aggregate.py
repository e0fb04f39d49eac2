"""From merged rows to the table that a reader returns: over nodes, by node, or by the hour."""

import numpy as np
import pandas as pd

from ..._core.intervals import SHORTEST_DAY, hours_between, interval_hours
from ...errors import InputError
from .. import reasons
from ..layouts import TOTALS
from ..parse.cells.categoricals import plain_text
from ..parse.scan import Scan
from .duplicates import IntervalSums
from .gaps import in_words
from .left_out import OUTSIDE_NEW_YORK, external_warnings, named_grand_totals, total_warnings
from .nodes import Nodes, among
from .screening import screen
from .series import Hindsight, Merger
from .totals import adds_up

_SKIPS = 6  # a node that skips this many intervals in a regular rhythm has longer intervals


def merged(scan: Scan, nodes: Nodes, *, by_node: bool) -> pd.DataFrame:
    """Return the market's series, or a row for each node and interval, and screen it.

    Rows stream past, since ten years of nodes do not fit in memory. If the end shows that some
    should have been left out, such as the parts of a total that came last, the tables are read
    again. So a file's size, and the order of its rows, change nothing.
    """
    ledger = scan.ledger
    is_mean = not (by_node or nodes.wanted) and scan.tables[0].layout.kind == "prices"
    is_nyiso = scan.tables[0].layout.market == "nyiso"
    known = Hindsight(left_out=OUTSIDE_NEW_YORK if is_mean and is_nyiso else frozenset())
    read = ledger.rows_read
    dropped = ledger.dropped.copy()
    while True:
        merger = Merger(scan, nodes, known, keep_parts=by_node)
        sums, kept = _add_up(merger)
        known = merger.hindsight()
        if known == merger.known:
            break
        ledger.rows_read = read
        ledger.dropped = dropped.copy()
    merger.conflicts.report()
    if sums.empty:
        return pd.DataFrame()
    _say_what_was_left_out(merger, known)
    nodes.idle = merger.idle_nodes()
    has_total = sums["total_count"] > 0
    parts = sums["part"] if merger.is_load else sums["part"] / sums["part_count"].clip(lower=1)
    market = (sums["total"] - sums["out"]).where(has_total, parts).rename(merger.column)
    if by_node:
        screen(merger, market.loc[~market.index.isin(merger.incomplete())])
        return _by_nodes(merger, kept)
    _check_one_length(merger, sums["part_count"].loc[~has_total])
    _explain(merger, bool(has_total.any()), sums["part_count"].loc[~has_total])
    screen(merger, market)
    return market.reset_index()


def _say_what_was_left_out(merger: Merger, known: Hindsight) -> None:
    scan = merger.scan
    nodes = merger.nodes
    named = named_grand_totals(nodes)
    with_losses = {each.node for each in known.sums}
    for node in sorted(known.totals - TOTALS - with_losses):
        name = nodes.spelling(node)
        if node in named:
            scan.note("named-total", f"The load of {name} is the total, as its name says")
        else:
            scan.note(
                "unnamed-total",
                f"The load of {name} is the sum of the other nodes', so it is their total",
            )
    if not merger.is_load:
        warnings = external_warnings(nodes, known.left_out)
    elif nodes.wanted or all(table.layout.market for table in scan.tables):
        return
    else:
        passed = known.left_out | nodes.excluded.keys()
        has_total = "" in merger.seen.names
        summed = [] if has_total else sorted(set(merger.seen.names) - passed)
        warnings = total_warnings(nodes, known.sums, summed)
    for warning in warnings:
        scan.warn(warning.code, warning)


def _add_up(merger: Merger) -> tuple[pd.DataFrame, list[pd.DataFrame]]:
    """Sum the totals, the excluded nodes and the other parts of each interval; keep any rows."""
    running = IntervalSums()
    kept = []
    nodes = merger.nodes
    names = merger.known.totals if merger.is_load or len(nodes.wanted) < 2 else ()
    for rows, slots in merger.unique_rows():
        values = rows[merger.column].to_numpy()
        excluded = among(rows, nodes.excluded)
        totals = among(rows, names) & ~excluded
        for name, chosen in (("total", totals), ("out", excluded), ("part", ~(totals | excluded))):
            some = slice(None) if chosen.all() else chosen
            running.add(name, slots[some], values[some])
            running.add(f"{name}_count", slots[some])
        merger.scan.ledger.count_lost(rows, excluded, reasons.EXCLUDED_NODE)
        if merger.keep_parts:
            kept.append(rows.loc[~excluded])
    sums = running.table(merger.seen.times, "total", "total_count", "part", "part_count", "out")
    return sums.loc[(sums["total_count"] > 0) | (sums["part_count"] > 0)], kept


def _check_one_length(merger: Merger, counts: pd.Series) -> None:
    """Refuse to add an hourly node to a half-hourly one: every second sum would lack it."""
    if np.count_nonzero(np.diff(counts)) < 2 * _SKIPS:
        return
    times = pd.DatetimeIndex(counts.index)
    used = merger.meters_used(times)[1]
    hours = interval_hours(times)
    skips = (used[:-1] & ~used[1:]).sum(axis=0)
    for meter in np.flatnonzero(skips >= _SKIPS).tolist():
        present = used[:, meter]
        own = interval_hours(times[present])
        longer = (own >= 2 * hours[present]) & (own == np.append(hours_between(times[present]), 0))
        if longer.sum() >= max(_SKIPS, 0.9 * skips[meter]):
            raise InputError(
                f"the intervals of {merger.node_of(meter)} are longer than those of other nodes, "
                f"first at {in_words(times[present][int(longer.argmax())])}",
                "Choose nodes of one length with `nodes=`, or first make a table of each node's "
                "hours: peakload clean --hourly",
                file=merger.scan.source,
            )


def _explain(merger: Merger, some_totals: bool, counts: pd.Series) -> None:
    scan = merger.scan
    how = "The load is the sum" if merger.is_load else "The price is the plain mean"
    totals = [name for name in merger.nodes.seen if name.casefold() in merger.known.totals]
    if some_totals and len(counts):
        scan.note(
            "total-sometimes-lacking",
            f"{how} over nodes in the {len(counts):,} intervals that lack the market's own figure",
        )
    elif some_totals and totals:
        scan.note("own-aggregate", f"The series is the market's own aggregate, {totals[0]}")
    elif len(counts) and counts.max() > 1:
        usual = int(counts.mode().max())
        what = "readings" if merger.is_load else "nodes"
        fewer = int((counts < usual).sum())
        more = int((counts > usual).sum())
        odd = [f"{fewer:,} have fewer (down to {counts.min():,.0f})"] if fewer else []
        odd += [f"{more:,} have more"] if more else []
        rest = f"in {len(counts) - fewer - more:,} intervals; {' and '.join(odd)}"
        scan.note(
            "aggregate-of-nodes", f"{how} of {usual:,} {what} {rest if odd else 'in each interval'}"
        )


def _by_nodes(merger: Merger, kept: list[pd.DataFrame]) -> pd.DataFrame:
    nodes = merger.nodes
    column = merger.column
    rows = pd.concat(
        each[[column]].assign(
            time_utc=pd.DatetimeIndex(each["time_utc"]), node=nodes.respelled(each)
        )
        for each in kept
    )
    if merger.is_load:
        rows = _without_totals(merger.scan, rows, merger.known.totals)
    rows = rows.groupby(["time_utc", "node"], observed=True)[column].sum().reset_index()
    rows = plain_text(rows[["time_utc", column, "node"]])
    if not nodes.seen:
        return rows.drop(columns="node")
    found = [name for name in nodes.seen if name.casefold() in merger.known.totals - TOTALS]
    return rows.replace({"node": dict.fromkeys(["", *found], "total")})


def _without_totals(scan: Scan, rows: pd.DataFrame, names: frozenset[str]) -> pd.DataFrame:
    """Drop a total that its parts add up to, so that a plain sum of the table is right."""
    totals = among(rows, names)
    if totals.all() or not totals.any():
        return rows
    total, parts = (rows.loc[e].groupby("time_utc")["load_mw"].sum() for e in (totals, ~totals))
    if adds_up(total, parts.reindex(total.index)).all():
        return scan.discard(rows, totals, reasons.TOTAL_OF_OTHERS)
    scan.note(
        "total-among-nodes", "The market's total is among the nodes: do not add it to the others"
    )
    return rows


def by_hours(scan: Scan, rows: pd.DataFrame, column: str) -> pd.DataFrame:
    """Average over each hour, weighting a value by the time for which it stood."""
    hours = interval_hours(rows["time_utc"])
    if hours.min() > 1 or hours.max() >= SHORTEST_DAY:
        cause = "its intervals are longer than an hour"
        raise InputError(cause, "Give hourly or finer data", file=scan.source)
    if hours.min() == 1:
        return rows
    keys = [rows["time_utc"].dt.floor("h"), *([rows["node"]] if "node" in rows else [])]
    hours = np.minimum(hours, 1)
    sums = pd.DataFrame({"value": rows[column] * hours, "hours": hours}).groupby(keys).sum()
    scan.note("averaged-into-hours", "Finer intervals were averaged into hours")
    return (sums["value"] / sums["hours"]).rename(column).reset_index()[list(rows.columns)]
