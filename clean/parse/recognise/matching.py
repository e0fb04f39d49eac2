"""Recognise a sheet's layout by its header."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ...._core.times.zones import zones_named
from ...files.sheets import Sheet, filled
from ...options import MARKET_ZONES, TIDY_NAMES, ReadOptions
from ...text.units import parse_unit, split_unit
from ..header.columns import Column, Columns
from ..header.header_row import Header, header_key, headers
from ..header.shapes import is_running_total
from ..header.time_headers import find_time, holds_zones, zone_part
from ..layout import Layout


@dataclass(frozen=True)
class Match:
    """A layout and a header, the columns found with their positions, and those missing."""

    sheet: Sheet
    layout: Layout
    header: Header
    columns: Columns
    missing: Columns

    @property
    def required(self) -> int:
        """How many of the columns that mark the layout were found."""
        return sum(not column.optional for column in self.columns.values())

    @property
    def renamed(self) -> list[str]:
        """The columns of a publisher's fixed layout that only ``columns=`` found."""
        header = self.header
        if not header.mapped or not self.layout.market or callable(self.layout.columns):
            return []
        unasked = replace(header, asked={})
        placed = _place_by_name(self.layout, unasked, unasked.labels, ())
        own = placed[1] if placed else {}
        required = [name for name, column in self.columns.items() if not column.optional]
        return [name for name in required if name in header.mapped and name not in own]

    @property
    def is_near(self) -> bool:
        """Whether so little is missing that the file is surely meant to be in this layout."""
        return self.required >= 2 * len(self.missing) > 0 and self.required >= 3


def recognise(sheet: Sheet, layouts: Sequence[Layout], reading: ReadOptions) -> list[Match]:
    """Return the layouts that fit the first row that fits any, less those that fit only a part."""
    of_title: list[Match] = []
    for header in headers(sheet, reading.columns):
        found = full_matches(sheet, layouts, header)
        found = [match for match in found if not _is_of_another_zone(match, reading)]
        best = [match for match in found if not any(_covers(other, match) for other in found)]
        if best and not _may_be_title(header):
            return best
        of_title = best or of_title
    return of_title


def full_matches(sheet: Sheet, layouts: Sequence[Layout], header: Header) -> list[Match]:
    """Return the layouts that lack no column in this header."""
    tried = (match_header(sheet, layout, header, partly=False) for layout in layouts)
    return [match for match in tried if match and not match.missing]


def nearest(sheet: Sheet, layouts: Sequence[Layout], among: Sequence[Header]) -> Match | None:
    """Return the layout that one of these rows surely heads, although it lacks some columns."""
    tried = (match_header(sheet, layout, header) for header in among for layout in layouts)
    return max((match for match in tried if match and match.is_near), key=closeness, default=None)


def closeness(match: Match) -> int:
    """Score a match that lacks columns."""
    return match.required - len(match.missing)


def match_header(
    sheet: Sheet, layout: Layout, header: Header, *, partly: bool = True
) -> Match | None:
    """Place a layout's columns. Unless ``partly``, no time is sought beside a missing column."""
    if layout.guess:
        placed = _place_by_name.__wrapped__(layout, header, (), ())
    else:
        placed = _place_by_name(layout, header, header.labels, tuple(header.asked.items()))
    if placed is None:
        return None
    wanted = placed[0]
    found = dict(placed[1])
    if not layout.market:
        found = {name: each for name, each in found.items() if not _is_other(header, name, each)}
    lacking = [name for name in wanted if name not in found and not wanted[name].optional]
    if partly or all(wanted[name].type == "time" for name in lacking):
        found = _with_times(layout, header, wanted, found)
    missing = {name: wanted[name] for name in lacking if name not in found}
    match = Match(sheet, layout, header, found, missing)
    return match if _is_identified(match) else None


def _is_identified(match: Match) -> bool:
    """Whether a publisher is shown by its own headers, since any file has a time and a price."""
    tidy_names = {name for names in TIDY_NAMES.values() for name in names}
    mapped = sum(name in tidy_names for name in match.renamed)
    return not mapped or match.required - mapped >= max(2, mapped)


def _is_of_another_zone(match: Match, reading: ReadOptions) -> bool:
    """Whether a file that needs ``columns=`` to be a publisher's is said to be from elsewhere."""
    market = match.layout.market
    if not match.renamed or reading.market == market:
        return False
    times = [each for each in match.columns.values() if each.type in ("time", "clock")]
    states_zone = any(zones_named(match.header.labels[each.position or 0]) for each in times)
    return (
        bool(times) and not states_zone and reading.timezone not in (None, MARKET_ZONES.get(market))
    )


def _may_be_title(header: Header) -> bool:
    """Whether a row may be a title or a comment, which heads a table only if no later row does."""
    cells = filled(header.cells)
    if cells[0].startswith("#"):
        return True
    return len(cells) == 1 and any(len(filled(row)) > 1 for row in header.below)


def _is_other(header: Header, name: str, column: Column) -> bool:
    """Whether a column is not what its name says: MW as running totals, or units of measure."""
    at = column.position or 0
    if name == "mw":
        return is_running_total(header.labels[at])
    if name != "unit" or name in header.mapped:
        return False
    units = [parse_unit(cell) for cell in header.samples(at)]
    return bool(units) and all(unit and unit.quantity != "unknown" for unit in units)


@functools.lru_cache(maxsize=512)
def _place_by_name(layout: Layout, header: Header, *_: object) -> tuple[Columns, Columns] | None:
    """Return the columns wanted and those found. The other arguments complete the cache's key."""
    wanted = layout.columns(header) if callable(layout.columns) else layout.columns
    if wanted is None:
        return None
    chosen = {name: at for name, at in header.mapped.items() if name in wanted}
    sought = {n: column for n, column in wanted.items() if column.type != "time" or layout.market}
    places = {name: chosen.get(name, column.position) for name, column in sought.items()}
    taken: set[int | None] = set(chosen.values())
    for find in (_under_its_name, _under_its_name_and_a_unit):
        for name, column in sought.items():
            if places[name] is None and not (column.candidates or column.on_request):
                places[name] = find(column.headers or (name,), column, header, taken)
        taken = set(places.values())
    return wanted, {
        name: replace(sought[name], position=at) for name, at in places.items() if at is not None
    }


def _with_times(layout: Layout, header: Header, wanted: Columns, found: Columns) -> Columns:
    """Add the columns that give times. In the user's own table, their cells help to find them."""
    found = dict(found)
    times = [name for name in wanted if wanted[name].type == "time"]
    is_guessed = times and not layout.market and "node" in found and "node" not in header.mapped
    if is_guessed and holds_zones(header, found["node"].position or 0):
        del found["node"]
    for name in times:
        taken = {column.position for column in found.values()}
        if not layout.market:
            found |= find_time(name, wanted[name], header, taken)
        elif name in found and any(key.endswith("timezone") for key in header.keys):
            found |= zone_part(name, header, found[name].position or 0, taken)
    return {**{name: found[name] for name in wanted if name in found}, **found}


def _under_its_name(
    names: Sequence[str], _: Column, header: Header, taken: set[int | None]
) -> int | None:
    places = (header.keys.index(key) for key in map(header_key, names) if key in header.keys)
    return next((at for at in places if at not in taken), None)


def _under_its_name_and_a_unit(
    names: Sequence[str], column: Column, header: Header, taken: set[int | None]
) -> int | None:
    stems = [header_key(split_unit(each)[0]) for each in names] if column.type == "number" else []
    stated = _stems_with_units(header, header.labels)
    for stem in (*map(header_key, names), *stems):
        for position, quantity in stated.get(stem, ()):
            if position not in taken and (stem or quantity == "power"):
                return position
    return None


@functools.lru_cache(maxsize=8)
def _stems_with_units(header: Header, _: object) -> dict[str, list[tuple[int, str]]]:
    """Return the columns that state a unit, and what it measures, by the rest of their header."""
    stems: dict[str, list[tuple[int, str]]] = {}
    for position, cell in enumerate(header.cells):
        units = header.units(position) if cell and not cell[0].isdigit() else []
        if not units:
            continue
        stem = header_key(split_unit(cell)[0])
        stems.setdefault(stem, []).append((position, units[-1].quantity))
    return stems


def _covers(better: Match, match: Match) -> bool:
    """Whether a match reads more of the same table: offers have a price, but are not prices."""

    def numbers(each: Match) -> set[int | None]:
        return {column.position for column in each.columns.values() if column.type == "number"}

    def merit(each: Match) -> tuple[int, ...]:
        mapped = len(each.columns.keys() & each.header.mapped.keys())
        whole_columns = sum("." not in name for name in each.columns)
        return each.required, mapped, whole_columns, -each.layout.rank

    return merit(better) > merit(match) and bool(numbers(better) & numbers(match))
