"""Tidy prices and load, and the user's own series, whose columns are found by name or content."""

import re
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from ..._core.times.written_times import parse_time_of_day
from ...errors import InputError
from .. import reasons
from ..parse.batch import Batch
from ..parse.cells.row_kinds import check_series
from ..parse.cells.unread_columns import name_unread
from ..parse.cells.values import parse_numbers
from ..parse.header.time_headers import find_time, holds_zones
from ..parse.layout import (
    MARKED,
    UNMARKED,
    Column,
    Columns,
    Conventions,
    Header,
    Layout,
    header_key,
)
from ..parse.times.time_columns import hour_column_times
from .series_values import (
    LIKELY,
    LOAD,
    PRICES,
    UNLIKE,
    Series,
    check_choice_of_values,
    find_values,
    likelihood,
    quantity_of,
    says_mw_are_prices,
)

_TIME = Column("time", within="node")
_ANY_TIME = replace(_TIME, any_header=True)
_NODE = Column("text", ("node", "zone", "location", "region", "area"), optional=True)
_PLACE = re.compile(r".*(node|zone|region|area|location|hub|settlementpoint)(name|code|id)?")
_FEWEST_HOUR_COLUMNS = 23


def _by_content(series: Series, header: Header, *, unmarked: bool) -> Columns:
    """Take the one column that its header marks, or if ``unmarked`` the only one of numbers."""
    node = _node(header)
    others = {**find_time("time_utc", _ANY_TIME, header, set()), "node": node}
    values = find_values(series, header, others, unmarked=unmarked)
    return {"time_utc": _ANY_TIME, "node": node, series.value: values}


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


def _by_hour_columns(series: Series, header: Header, *, unmarked: bool) -> Columns | None:
    """Take a date in each row, and a column for each hour or shorter period."""
    hours = [at for at, label in enumerate(header.cells) if parse_time_of_day(label)]
    if len(hours) < _FEWEST_HOUR_COLUMNS:
        return None
    title = " ".join(header.above)[:300]
    score = likelihood(series, title, quantity_of(header, hours[0]))
    if score < (UNLIKE if unmarked else LIKELY):
        return None
    values = {f"{series.value}.{at}": replace(series.column, position=at) for at in hours}
    return {"time_utc": _ANY_TIME, "node": _node(header), **values}


def _check_long(series: Series, table: Conventions) -> None:
    if series is LOAD and "load_mw" not in table.header.mapped:
        _refuse_prices_headed_mw(table)
    check_choice_of_values(series, table)
    check_series(table)


def _long_rows(batch: Batch, value: str) -> pd.DataFrame:
    _say_what_was_understood(batch, f"{value} from {batch.heading(value)!r}")
    batch.drop_skipped_hours("time_utc")
    return batch.frame(time_utc=batch["time_utc"], **{value: batch[value]}, **_nodes(batch))


def _refuse_prices_headed_mw(table: Conventions) -> None:
    """Some publishers head every column of values "MW", and say in another what it holds."""
    heading = table.heading("load_mw")
    telling = says_mw_are_prices(table.header)
    if telling and header_key(heading) == "mw":
        raise InputError(
            f"has the column {telling!r}, so the values under {heading!r} may be prices",
            f"If so, read them with `columns={ {'price': heading} }`. If not, head them load_mw",
            file=table.sheet.name,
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


def _layouts(series: Series) -> list[Layout]:
    kind = series.kind
    by_name = Layout(
        name=f"tidy {kind}",
        kind=kind,
        columns={"time_utc": _TIME, series.value: series.column, "node": _NODE},
        tidy=partial(_long_rows, value=series.value),
        check=partial(_check_long, series),
    )
    layouts = [by_name]
    for guess in (MARKED, UNMARKED):
        unmarked = guess == UNMARKED
        by_content = replace(
            by_name,
            name=f"your own {kind}",
            columns=partial(_by_content, series, unmarked=unmarked),
            guess=guess,
        )
        by_hour_columns = Layout(
            name=f"your own {kind}, a column for each hour",
            kind=kind,
            columns=partial(_by_hour_columns, series, unmarked=unmarked),
            tidy=partial(_wide_rows, value=series.value),
            check=check_series,
            guess=guess,
        )
        layouts += [by_content, by_hour_columns]
    return layouts


LAYOUTS = (*_layouts(PRICES), *_layouts(LOAD))
