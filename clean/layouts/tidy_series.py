"""Tidy prices and load, and the user's own series, whose columns are found by name or content."""

import re
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from ..._core.times.written_times import parse_time_of_day
from ..._core.times.zones import words_of
from ...errors import InputError
from .. import reasons
from ..parse.batch import Batch
from ..parse.cells.unread_columns import name_unread, unread
from ..parse.cells.values import parse_numbers
from ..parse.header.columns import AVERAGE_MW
from ..parse.header.header_row import unit_in
from ..parse.header.time_headers import find_time, holds_zones
from ..parse.layout import MARKED, UNMARKED, Column, Columns, Header, Layout, header_key
from ..parse.times.time_columns import hour_column_times
from ..text.numbers import parse_number

_TIME = Column("time", within="node")
_ANY_TIME = replace(_TIME, any_header=True)
_NODE = Column("text", ("node", "zone", "location", "region", "area"), optional=True)
_PLACE = re.compile(r".*(node|zone|region|area|location|hub|settlementpoint)(name|code|id)?")
_COUNTERS = re.compile(
    r"(.*(version|code|flag|ptid|node ?id|number))|"
    r".*\b(id|year|month|week|day|hour|hr|he|quarter|minute|interval|period|group|pos)"
)
_FEWEST_HOUR_COLUMNS = 23


@dataclass(frozen=True)
class _Series:
    """How the values of one kind of series are recognised.

    Attributes:
        kind: The tidy table.
        value: The name of its values.
        column: Their usual headers and their unit.
        words: Words that mark them in any header.
        quantities: What their unit may measure; the first marks them too.
        unlike: Words that mark something else in the same unit.
    """

    kind: str
    value: str
    column: Column
    words: str
    quantities: tuple[str, ...]
    unlike: str


_PRICES = _Series(
    "prices",
    "price",
    Column("number", ("price", "lmp", "spot_price", "price_usd_mwh"), unit="$/MWh"),
    words=r"price|lb?mp|preis|prix|precio|\b(rrp|mcp|smp|spp|hoep|pris)\b",
    quantities=("energy price", "money", "capital cost"),
    unlike=r"congestion|loss|\b(gas|oil|coal|carbon|co|fuel|cap|forecast|cost|reserves?)\b",
)
_LOAD = _Series(
    "load",
    "load_mw",
    Column("number", ("load_mw", "demand_mw", "load", "demand", "mw"), unit=AVERAGE_MW),
    words=r"(?<!down)load|demand|consumption|verbrauch|consommation",
    quantities=("power", "energy"),
    unlike=r"forecast|generat|\b(gen|solar|pv|wind|hydro|nuclear|gas|coal|output|capacity|volume|"
    r"imports?|exports?|flow|interchange|loss(es)?|reserves?|outages?|factor|shed|supply)\b",
)


def _likelihood(series: _Series, text: str, quantity: str) -> int:
    """Return 3 if a header marks the values, 2 if it may, 1 if it is silent, 0 or -1 if not."""
    words = " ".join(words_of(text))
    other = _LOAD if series is _PRICES else _PRICES
    is_named, is_other = (bool(re.search(each.words, words)) for each in (series, other))
    if quantity in other.quantities and not is_named:
        return -1
    if quantity not in series.quantities and (is_other or quantity) and not is_named:
        return -1
    if re.search(series.unlike, words):
        return 0
    if is_named and is_other and quantity not in series.quantities:
        return -1 if quantity else 1
    if is_named or quantity in ("energy price", "power", "energy"):
        return 3
    return 2 if quantity else 1


def _quantity(header: Header, at: int) -> str:
    units = header.units(at) or [unit_in(cell) for cell in header.samples(at)[:1]]
    return units[-1].quantity if units and units[-1] else ""


def _by_content(series: _Series, header: Header, *, unmarked: bool) -> Columns:
    """Take the one column that its header marks, or if ``unmarked`` the only one of numbers."""
    columns = {"time_utc": _ANY_TIME, "node": _node(header)}
    times = find_time("time_utc", _ANY_TIME, header, set())
    taken = {columns["node"].position, *header.mapped.values()}
    free = [at for at in range(len(header.cells)) if at not in taken]
    named = set(unread(header, times))
    numbers = [
        at
        for at in free
        if (at in named or header.units(at))
        and header.shape(at) == "number"
        and (header.units(at) or not _COUNTERS.fullmatch(" ".join(words_of(header.labels[at]))))
    ]
    scores = {at: _likelihood(series, header.labels[at], _quantity(header, at)) for at in numbers}
    best = max(scores.values(), default=-1)
    likeliest = [at for at in numbers if scores[at] == best]
    if len(likeliest) == 1 and (best > 1 or (unmarked and best == 1 and len(numbers) == 1)):
        return {**columns, series.value: replace(series.column, position=likeliest[0])}
    possible = [at for at in numbers if scores[at] >= 0]
    total = _sum_of_the_rest(header, possible) if series is _LOAD else None
    possible.sort(key=lambda at: (at != total, -scores[at]))
    return {**columns, series.value: replace(series.column, candidates=tuple(possible))}


def _sum_of_the_rest(header: Header, places: list[int]) -> int | None:
    """Return the column whose first value totals the others', which is the one to suggest."""
    first = {at: parse_number(header.samples(at)[0], ".") or 0 for at in places}
    half = sum(first.values()) / 2
    return next(
        (at for at in places if len(places) > 2 and np.isclose(first[at], half, 1e-3)), None
    )


def _node(header: Header) -> Column:
    """Find a column of nodes under a longer name, such as ``Zone Name``."""
    places = [
        at
        for at, key in enumerate(header.keys)
        if _PLACE.fullmatch(key) and not key.endswith("timezone") and not holds_zones(header, at)
    ]
    names = [at for at in places if header.shape(at) == "text"] or places
    is_usual = not set(_NODE.headers).isdisjoint(header.keys)
    return _NODE if is_usual or len(names) != 1 else replace(_NODE, position=names[0])


def _by_hour_columns(series: _Series, header: Header, *, unmarked: bool) -> Columns | None:
    """Take a date in each row, and a column for each hour or shorter period."""
    hours = [at for at, label in enumerate(header.cells) if parse_time_of_day(label)]
    if len(hours) < _FEWEST_HOUR_COLUMNS:
        return None
    title = " ".join(header.above)[:300]
    likelihood = _likelihood(series, title, _quantity(header, hours[0]))
    if likelihood < (0 if unmarked else 2):
        return None
    values = {f"{series.value}.{at}": replace(series.column, position=at) for at in hours}
    return {"time_utc": _ANY_TIME, "node": _node(header), **values}


def _long_rows(batch: Batch, value: str) -> pd.DataFrame:
    if value == "load_mw" and value not in batch.header.mapped:
        _refuse_prices_headed_mw(batch)
    _say_what_was_understood(batch, f"{value} from {batch.heading(value)!r}")
    batch.drop_skipped_hours("time_utc")
    return batch.frame(time_utc=batch["time_utc"], **{value: batch[value]}, **_nodes(batch))


def _refuse_prices_headed_mw(batch: Batch) -> None:
    """Some publishers head every column of values "MW", and say in another what it holds."""
    header = batch.header
    heading = batch.heading("load_mw")
    labels = (label for at, label in enumerate(header.labels) if header.shape(at) == "text")
    telling = [label for label in labels if re.search(_PRICES.words, " ".join(words_of(label)))]
    if header_key(heading) == "mw" and any(re.search("(?i)type|item", each) for each in telling):
        raise InputError(
            f"has the column {telling[0]!r}, so the values under {heading!r} may be prices",
            f"If so, head them price. If they are load, give `columns={ {'load_mw': heading} }`",
            file=batch.file,
        )


def _wide_rows(batch: Batch, value: str) -> pd.DataFrame:
    names = [name for name in batch.columns if name.startswith(f"{value}.")]
    first, last = (batch.heading(names[at]) for at in (0, -1))
    _say_what_was_understood(batch, f"{value} from the columns {first!r} to {last!r}")
    hours = list(filter(None, (parse_time_of_day(batch.heading(name)) for name in names)))
    values = np.column_stack([parse_numbers(batch, name) for name in names]).ravel()
    times = hour_column_times(batch, "time_utc", hours, np.isnan(values))
    rows = batch.frame(**_nodes(batch)).iloc[np.repeat(np.arange(len(batch)), len(names))]
    rows = rows.assign(time_utc=times, **{value: values})
    rows = batch.ledger.discard(rows, np.asarray(times.isna()), reasons.NO_VALUE)
    if batch.table.is_energy(names[0]):
        one_series = np.zeros(len(rows), dtype=np.intp)
        times = pd.DatetimeIndex(rows["time_utc"])
        rows[value] = batch.average_mw(names[0], rows[value].to_numpy(), times, one_series)
    return rows


def _nodes(batch: Batch) -> dict[str, pd.Categorical]:
    """Return the column of nodes, unless it is blank or was only guessed and has one name."""
    if "node" not in batch:
        return {}
    is_named = header_key(batch.heading("node")) in _NODE.headers or "node" in batch.header.mapped
    if not is_named or (batch["node"] == "").all():
        names = batch.table.first_labels("node", 2)
        if len(names) < (1 if is_named else 2):
            return {}
    batch.require("node")
    return {"node": batch["node"]}


def _say_what_was_understood(batch: Batch, values: str) -> None:
    name_unread(batch, numbers_only=True)
    parts = [name for name in batch.columns if name.startswith("time_utc")]
    if batch.table.guessed or len(parts) > 1:
        times = ", ".join(repr(batch.heading(name)) for name in parts)
        times = times if batch.heading("time_utc") else "the column with no header"
        nodes = f", nodes from {batch.heading('node')!r}" if _nodes(batch) else ""
        batch.note("columns-understood", f"Times were read from {times}{nodes}, and {values}")


def _layouts(series: _Series) -> list[Layout]:
    kind = series.kind
    long = partial(_long_rows, value=series.value)
    wide = partial(_wide_rows, value=series.value)
    by_name = {"time_utc": _TIME, series.value: series.column, "node": _NODE}
    layouts = [Layout(name=f"tidy {kind}", kind=kind, columns=by_name, tidy=long)]
    for guess in (MARKED, UNMARKED):
        for name, find, tidy in (
            (f"your own {kind}", _by_content, long),
            (f"your own {kind}, a column for each hour", _by_hour_columns, wide),
        ):
            columns = partial(find, series, unmarked=guess == UNMARKED)
            layouts.append(Layout(name=name, kind=kind, columns=columns, tidy=tidy, guess=guess))
    return layouts


LAYOUTS = (*_layouts(_PRICES), *_layouts(_LOAD))
