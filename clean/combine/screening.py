"""Warn of what is implausible in a merged series, naming the hours. No value is changed."""

from collections.abc import Collection, Iterator, Set

import numpy as np
import pandas as pd

from ..._core.intervals import interval_hours
from ..._core.messages import Message
from ..._core.words import count, first_few
from .gaps import NAMED, in_words
from .level_shifts import level_shifts, node_changes
from .series import Merger

_FEWEST = 8  # values, below which nothing is usual
_WINDOW = 11  # hours, or intervals if they are longer
_SPIKE = 0.4  # of the level around it
_FAR = 5  # times what is ordinary in the series
_HIGHEST_LOAD = 2.5
_HIGHEST_PRICE = 50  # times the ninth decile
_STEADY = 0.25  # of its median: a node that stays above this does not fall to zero
_PLACEHOLDERS = (-999, -9999, -99999, 9999, 99999, 999999)


def screen(merger: Merger, series: pd.Series) -> None:
    """Put warnings in the account of a market's series, which is indexed by time in order."""
    what = "load" if merger.is_load else "price"
    changes = node_changes(merger, series)
    if changes:
        merger.scan.warn(
            "nodes-change",
            f"The nodes that make up the {what} change: {_cases(changes.values())}. Check "
            "that the files have the same nodes throughout, or choose some with `nodes=`",
        )
    _warn_of_idle_nodes(merger, what)
    warnings = _load_warnings if merger.is_load else _price_warnings
    for warning in warnings(merger, series, changes.keys()):
        merger.scan.warn(warning.code, warning)


def _warn_of_idle_nodes(merger: Merger, what: str) -> None:
    """Name the nodes that are always zero. A publisher's layout knows what its zeros mean."""
    idle = merger.nodes.idle - {""}
    is_published = all(table.layout.market for table in merger.scan.tables)
    if not idle or len(idle) == len(merger.seen.names) or (is_published and merger.is_load):
        return
    names = first_few(sorted(map(merger.nodes.spelling, idle)))
    effect = "the sum is too low" if merger.is_load else "the mean over nodes is wrong"
    merger.scan.warn(
        "node-always-zero",
        f"The {what} of {names} is always zero. If that means that it is missing, {effect}: "
        "choose the nodes with `nodes=`",
    )


def load_spikes(table: pd.DataFrame) -> pd.Series:
    """Return the level around each load that is far from it, by position in the table.

    A spike leaves the median of the eleven hours around it by 40%, and by far more than the series
    usually does; or it is two and a half times the ninth decile of the whole series.
    """
    load = table["load_mw"].reset_index(drop=True)
    usual = load.median()
    if len(load) < _FEWEST or usual <= 0:
        return load.iloc[:0]
    per_hour = max(1, round(1 / np.median(interval_hours(table["time_utc"]))))
    around = load.rolling(_WINDOW * per_hour, center=True, min_periods=1).median()
    departure = (load - around).abs() / around.clip(lower=usual)
    abrupt = departure > max(_SPIKE, _FAR * departure.quantile(0.9, "lower"))
    highest = _HIGHEST_LOAD * load.quantile(0.9, "lower")
    return around.mask(around > highest, usual).loc[abrupt | (load > highest)]


def _load_warnings(
    merger: Merger, load: pd.Series, explained: Set[pd.Timestamp]
) -> Iterator[Message]:
    yield from _missing_totals(merger, load)
    yield from _zero_nodes(merger, pd.DatetimeIndex(load.index))
    zero = load <= 0
    if zero.any() and not zero.all():
        yield Message(
            "load-not-positive",
            f"The load is zero or less in {count(zero.sum(), 'interval')}: {_spans(zero)}. "
            "If that means that it is missing, leave those cells blank",
        )
    load = load.loc[~zero]
    spikes = load_spikes(load.reset_index())
    if len(spikes):
        times = pd.DatetimeIndex(load.index)
        distance = abs(spikes - load.to_numpy()[spikes.index])
        named = [
            f"{load.iloc[at]:,.0f} MW at {in_words(times[int(at)])}, against {spikes[at]:,.0f}"
            for at in distance.nlargest(NAMED).index
        ]
        yield Message(
            "load-spike",
            f"The load is far from the level around it in {count(len(spikes), 'interval')}: "
            f"{_cases(named, len(spikes))}. Nothing was removed, so correct any that is wrong",
        )
    shifts = level_shifts(merger, load.drop(load.index[spikes.index]), explained)
    if shifts:
        yield Message(
            "level-shift",
            f"The load shifts {_cases(shifts)}. Check that the area and the unit are the "
            "same throughout",
        )


def _price_warnings(
    merger: Merger, prices: pd.Series, explained: Set[pd.Timestamp]
) -> Iterator[Message]:
    size = prices.abs()
    high = size.quantile(0.9, "lower")
    extreme = (size > _HIGHEST_PRICE * high) & (high > 0) & (len(prices) >= _FEWEST)
    placeholder = prices.isin(_PLACEHOLDERS) & (size > _FAR * size.median())
    odd = size.loc[extreme | placeholder]
    if len(odd):
        named = [f"{prices[time]:,.2f} at {in_words(time)}" for time in odd.nlargest(NAMED).index]
        yield Message(
            "price-extreme",
            f"The price is far beyond its usual range in {count(len(odd), 'interval')}: "
            f"{_cases(named, len(odd))}, against a median of {prices.median():,.2f}. Nothing "
            "was removed, so correct any that is wrong",
        )
    shifts = level_shifts(merger, prices, explained)
    if shifts:
        yield Message(
            "level-shift",
            f"The price shifts {_cases(shifts)}. Check that the unit and the "
            "currency are the same throughout",
        )


def _missing_totals(merger: Merger, load: pd.Series) -> Iterator[Message]:
    """Name the intervals that the files have, but for which no total could be formed."""
    times = set(merger.passed_over)
    nodes = set[str]()
    for rows in merger.missing:
        # A blank in a file of one series is an ordinary gap.
        rows = rows.loc[(rows["node"] != "") & ~rows["time_utc"].isin(load.index)]
        times.update(rows["time_utc"].unique())
        nodes.update(rows["node"].unique())
    known = pd.DatetimeIndex(load.index)
    lacking = pd.DatetimeIndex(list(times), tz="UTC").difference(known)
    if len(lacking):
        parts = sorted(node for node in nodes if node.casefold() not in merger.known.totals)
        which = f"a reading of {first_few(parts)}" if parts else "the total"
        every = lacking.union(known)
        yield Message(
            "load-unknown",
            f"The market's load is unknown in {count(len(lacking), 'interval')}, because {which} "
            f"is missing: {_spans(pd.Series(every.isin(lacking), every))}",
        )


def _zero_nodes(merger: Merger, times: pd.DatetimeIndex) -> Iterator[Message]:
    """Name the nodes that are exactly zero at some times, and never come near it at others."""
    if len(merger.seen.names) < 2 or any(t.layout.market == "nz" for t in merger.scan.tables):
        return  # New Zealand's nodes are single plants and substations, which do switch off
    slots, used = merger.meters_used(times)
    nodes = []
    is_zero = np.zeros(len(times), dtype=bool)
    for meter in np.flatnonzero(~merger.seen.values.all(axis=0)).tolist():
        values = merger.seen.values[slots, meter]
        zero = used[:, meter] & (values == 0)
        others = values[used[:, meter] & ~zero]
        if zero.any() and len(others) and others.min() > _STEADY * np.median(others) > 0:
            nodes.append(meter)
            is_zero |= zero
    if nodes:
        marks = pd.Series(is_zero, times)
        names = first_few(sorted(map(merger.node_of, nodes)))
        yield Message(
            "node-drops-to-zero",
            f"The load of {names} drops to exactly zero in {count(int(marks.sum()), 'interval')}: "
            f"{_spans(marks)}. If that means that it is missing, the sum is too low there, so "
            "leave those cells blank",
        )


def _spans(marks: pd.Series) -> str:
    """Name the longest runs of marked times."""
    runs = marks.index[marks].to_series().groupby((~marks).cumsum()[marks])
    longest = runs.agg(["min", "max", "size"]).nlargest(NAMED, "size").sort_index()
    named = [
        in_words(first) if first == last else f"{first:%Y-%m-%d %H:%M} to {in_words(last)}"
        for first, last in zip(longest["min"], longest["max"], strict=True)
    ]
    return _cases(named, runs.ngroups)


def _cases(named: Collection[str], of: int = 0) -> str:
    return first_few(named, NAMED, "; ", of)
