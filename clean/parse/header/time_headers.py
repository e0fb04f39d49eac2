"""Find the columns that together give a row's time, by their headers and their first cells.

The time's own column holds a date, with or without a time of day, or else the year. Any others are
its parts, named like ``time_utc.hour``: ``month``, ``day``, ``hour``, ``period``, ``quarter``,
``minute``, ``time_zone`` and ``daylight``.
"""

import re
from collections.abc import Mapping, Set
from dataclasses import replace

from ...._core.times.written_times import WrittenTime, parse_time, parse_time_of_day
from ...._core.times.zones import ZONE_HOURS, words_of, zones_named
from ...files.sheets import filled
from .columns import Column, Columns
from .header_row import Header, header_key, shape_of

_EDGES = {"hour_ending": "end", "hour_beginning": "start"}
_USUAL = ("timeutc", "timestamp", "datetime", "time", "localtime", "timelocal", "date")
_TIME_WORD = re.compile(r"time|date|stamp|hour|interval|period|day|utc|gmt")
_BOOKKEEPING = re.compile(
    r"creat|updat|publi|modif|retriev|issue|submi|version|download|insert|revis|^run|^auction$"
)
_HOUR_WORDS = {"hour", "hours", "hr", "he", "hb", "time", "hora", "heure", "stunde"}
_PATTERNS = {
    "year": r"year|yr|yyyy",
    "month": r"month|mon?|mm",
    "day": r"day|dy|dd|dayofmonth",
    "hour": r"(delivery|opr|trading)?(hour|hr|he)(ending|beginning|number|ofday)?",
    "period": r"(settlement|trading)?(period|interval)(id|number)?|halfhour",
    "quarter": r"(delivery|opr)?(quarter(hour)?|qh|interval)(number|ending)?",
    "minute": r"min(ute)?s?(ending)?",
    "time_zone": r".*timezone|tz|(utc|gmt|tz)offset",
    "daylight": r"(is)?(dst|repeatedhour|daylightsavings?(time)?)(flag|hour)?",
}


def edge_named(header: str) -> str:
    """Return ``start`` or ``end`` if a header says which of its interval a time is, or else ""."""
    words = set(words_of(header))
    key = header_key(header)
    if key == "timeutc" or words & {"hb", "from"} or re.search("start|begin", key):
        return "start"
    ends = words & {"end", "ending", "ended", "he", "to"}
    return "end" if ends or re.search("(hour|interval|time|period)end|^end(time|date)", key) else ""


def first_times(header: Header, position: int) -> list[WrittenTime]:
    """Return the dates and times among the first cells of a column."""
    cells = dict.fromkeys(header.samples(position))
    return list(filter(None, (parse_time(c, "dmy") or parse_time(c, "mdy") for c in cells)))


def holds_zones(header: Header, position: int) -> bool:
    """Whether a column's first cells are all like EST or EDT."""
    cells = header.samples(position)
    return bool(cells) and set(cells) <= ZONE_HOURS.keys() - {"Z"}


def zone_part(name: str, header: Header, position: int, taken: Set[int | None]) -> Columns:
    """Return the column that gives the zone of the times at a position, if there is one."""
    if zones_named(header.labels[position]) == ("UTC",):
        return {}
    free = [at for at in range(len(header.cells)) if at not in taken and at != position]
    found = header.mapped.get("time_zone", _named(header, free, "time_zone"))
    if found is None:
        found = next((at for at in free if holds_zones(header, at)), None)
    return _parts(name, {"time_zone": found})


def find_time(name: str, column: Column, header: Header, taken: Set[int | None]) -> Columns:
    """Return the time's column and its parts, or nothing if the table has no time."""
    free = [at for at in range(len(header.cells)) if at not in taken]
    own, hour, edge = _as_mapped(name, header)
    parts = {"hour": hour}
    if own is None:
        dated = [at for at in free if at != hour and _holds_dates(header, at, column)]
        own = min(dated, key=lambda at: _preference(header, at), default=None)
    if own is None:
        own = _named(header, free, "year")
        parts |= {part: _named(header, free, part) for part in ("month", "day")}
        if own is None or parts["month"] is None or parts["day"] is None:
            return {}
    free = [at for at in free if at != own and at not in parts.values()]
    if hour is None and not any(time.seconds for time in first_times(header, own)):
        parts["hour"] = _hour(header, free, own)
        if parts["hour"] is None:
            parts["period"] = _named(header, free, "period", numbers=True)
    if parts["hour"] is not None:
        parts["quarter"] = _named(header, free, "quarter", numbers=True)
        if "max" not in header.keys:
            parts["minute"] = _named(header, free, "minute", numbers=True)
    parts["daylight"] = _named(header, free, "daylight")
    found = {name: replace(column, position=own), **_parts(name, parts)}
    says_edge = name if hour is None else f"{name}.hour"
    found[says_edge] = replace(found[says_edge], edge=edge)
    return {**found, **zone_part(name, header, own, taken)}


def _as_mapped(name: str, header: Header) -> tuple[int | None, int | None, str]:
    """Return the columns that the user names for the date and for the hour, and the edge meant."""
    own = header.mapped.get("date")
    hour = None
    edge = ""
    for each in (name, *_EDGES):
        at = header.mapped.get(each)
        if at is not None:
            edge = _EDGES.get(each, edge)
            is_whole = first_times(header, at) or (each == name and header.shape(at) != "clock")
            own, hour = (at, hour) if is_whole else (own, at)
    return own, hour, edge


def _parts(name: str, positions: Mapping[str, int | None]) -> Columns:
    return {
        f"{name}.{part}": Column("text", optional=True, position=at)
        for part, at in positions.items()
        if at is not None
    }


def _named(header: Header, free: list[int], part: str, *, numbers: bool = False) -> int | None:
    fits = (at for at in free if re.fullmatch(_PATTERNS[part], header_key(header.labels[at])))
    return next((at for at in fits if not numbers or header.shape(at) == "number"), None)


def _is_usual(header: Header, at: int) -> bool:
    return header_key(re.sub(r"[(\[].*", "", header.cells[at])) in _USUAL


def _holds_dates(header: Header, at: int, column: Column) -> bool:
    key = header.keys[at]
    has_word = re.search("time|utc|hour|interval" if column.optional else _TIME_WORD, key)
    if _BOOKKEEPING.search(key) or not (has_word or column.any_header or _is_usual(header, at)):
        return False
    shape = header.shape(at)
    first = next(iter(header.samples(at)), "")
    if shape == "number":  # a spreadsheet's serial number, or 20240131
        is_named = _is_usual(header, at) or re.search("time|date|utc", key)
        return bool(is_named and parse_time(first, "dmy"))
    if _is_usual(header, at):
        return shape != "clock"
    if not first:
        return bool(has_word) and not column.optional and not any(map(filled, header.below))
    is_title = len(filled(header.cells)) == 1 and len(header.labels) > 1 and header.extra_rows
    is_data = shape_of(header.cells[at]) == "date"
    return shape == shape_of(first) == "date" and not is_data and not (is_title and key)


def _preference(header: Header, at: int) -> tuple[object, ...]:
    """Times come before bare dates, UTC before local clocks, and starts before ends."""
    label = header.labels[at]
    times = first_times(header, at)
    key = header_key(label)
    is_utc = zones_named(label) == ("UTC",)
    has_hours = any(time.seconds or time.numbered for time in times)
    has_hours |= (is_utc or _hour(header, range(len(header.cells)), at) is None) and any(
        ":" in cell for cell in header.samples(at)
    )
    is_utc |= any(time.offset is not None for time in times)
    place = _USUAL.index(key) if key in _USUAL else _USUAL.index("date") - 0.5
    is_named = bool(_TIME_WORD.search(key))
    edge = ("start", "", "end").index(edge_named(label))
    return not times, not has_hours, not is_utc, key != "timeutc", edge, not is_named, place


def _hour(header: Header, free: list[int] | range, date: int) -> int | None:
    """Return the column of hours or times of day that goes with a column of dates."""
    zones = zones_named(header.labels[date])

    def holds_hours(at: int) -> bool:
        key = header_key(header.labels[at])
        shape = header.shape(at)
        if at == date or shape == "date" or re.search("zone|flag|ahead|dst", key):
            return False
        if shape == "clock" or re.fullmatch(_PATTERNS["hour"], key):
            return True
        times = [parse_time_of_day(cell) for cell in header.samples(at)]
        are_hours = bool(times) and all(time and time.seconds <= 25 * 3600 for time in times)
        return are_hours and not _HOUR_WORDS.isdisjoint(words_of(header.labels[at]))

    def preference(at: int) -> tuple[bool, ...]:
        label = header.labels[at]
        return zones_named(label) != zones, header.shape(at) != "clock", edge_named(label) == "end"

    hour = min(filter(holds_hours, free), key=preference, default=None)
    is_whole = zones == ("UTC",) and any(":" in cell for cell in header.samples(date))
    return None if hour is None or (is_whole and preference(hour)[0]) else hour
