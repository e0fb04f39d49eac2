"""How one table writes its numbers and times, as far as its cells and the user have shown."""

import datetime
import functools
import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ...._core.times.written_times import WrittenTime
from ...._core.times.zones import zones_meant
from ....errors import InputError
from ...files.sheets import Block, Sheet
from ...options import ReadOptions
from ...text import numbers
from ...text.units import PRICES, Unit, conversion, is_scale, parse_unit
from ..header.columns import AUCTION_PRICE, AVERAGE_MW, Columns, unit_wanted
from ..header.header_row import Header
from ..header.time_headers import edge_named, first_times
from . import remarks
from .categoricals import encode
from .remarks import Remark
from .row_counts import Ledger

LINE_BITS = 40  # an origin is a table's number, followed by this many bits of line number
_UNIT_COLUMN = re.compile(r"(price|value|load)?units?(ofmeasure)?|uom")
_LOAD_WORDS = re.compile(r"load|demand|consum|volume|quantity|generation|[kmg]wh?$")
_PRICE_WORDS = re.compile(r"price|lb?mp|cost")


@dataclass(eq=False)
class Conventions:
    """The columns of one table, and the conventions that its cells turn out to follow.

    Attributes:
        row: The position of the header in ``sheet.head``.
        number: The table's position among those of the read.
        published: Whether it is in a publisher's layout.
        guessed: Whether its columns were found by their content.
        known_names: Every column of its layout, found or not.
        date_order: ``dmy`` or ``mdy``, once that is known.
        is_year_first: Whether dates such as 24/01/15 start with the year, once that is known.
    """

    sheet: Sheet
    row: int
    header: Header
    columns: Columns
    number: int
    published: bool
    reading: ReadOptions
    ledger: Ledger
    guessed: bool = False
    known_names: Sequence[str] = ()
    date_order: str | None = None
    is_year_first: bool | None = None
    _shown_mark: str | None = None
    _units: dict[str, Unit | None] = field(default_factory=dict)

    def blocks(self, positions: Sequence[int]) -> Iterator[Block]:
        """Look ahead: yield these columns of the rows that will be read."""
        return self.sheet.blocks(self.row, positions)

    def distinct(self, names: Sequence[str]) -> Iterator[list[str]]:
        """Look ahead: yield the distinct cells of these columns, a block at a time."""
        positions = [self.columns[name].position or 0 for name in names]
        for block in self.blocks(positions):
            yield from (encode(cells)[1].to_pylist() for cells in block.cells)

    def origins(self, lines: NDArray[np.int64]) -> NDArray[np.int64]:
        """Return numbers that stand for these lines of this table."""
        return lines + (self.number << LINE_BITS)

    def place(self, origin: int) -> str:
        """Name the line that an origin stands for."""
        return f"{self.sheet.unit} {origin % (1 << LINE_BITS)}"

    def heading(self, name: str) -> str:
        """Return the file's own header of a column."""
        return self.header.cells[self.columns[name].position or 0]

    def error(self, name: str, cause: str, remedy: str) -> InputError:
        """Return an error about a whole column."""
        return InputError(
            cause, remedy, file=self.sheet.name, place=f"column {self.heading(name)!r}"
        )

    def error_at(self, origin: int, cause: str, remedy: str) -> InputError:
        """Return an error about the line that an origin stands for."""
        return InputError(cause, remedy, file=self.sheet.name, place=self.place(int(origin)))

    def first_labels(self, name: str, most: int) -> set[str]:
        """Look ahead: return the labels in a column, stopping once there are enough."""
        labels: set[str] = set()
        for texts in self.distinct([name]):
            labels.update(filter(None, texts))
            if len(labels) >= most:
                break
        return labels

    def zones(self, name: str) -> tuple[str, ...]:
        """Return the zones that a time may be in: the layout's, the header's or the user's."""
        zone = self.columns[name].zone
        if zone:
            return (zone,)
        labels = (self._label(each) for each in (f"{name}.hour", name) if each in self.columns)
        given = (self.reading.timezone,) if self.reading.timezone else ()
        meant = (zones_meant(label, self.reading.timezone) for label in labels)
        return next(filter(None, meant), given)

    def edge(self, name: str) -> str:
        """Return ``start`` or ``end`` if a column is said to be that of its intervals, or ""."""
        return self.columns[name].edge or edge_named(self._label(name))

    @functools.cached_property
    def needs_all_rows(self) -> bool:
        """Whether some column can be read only with the whole table in view."""
        for name, column in self.columns.items():
            if column.type == "time" and not self._are_plain_times(name):
                return True
            if self.is_energy(name) or (column.unit == "share" and self.stated_unit(name)):
                return True
        return False

    def stated_unit(self, name: str) -> Unit | None:
        """Return a column's unit: from the header, a column of units, a title or a footnote."""
        if name not in self._units:
            self._units[name] = self._find_unit(name)
        return self._units[name]

    def unit_of_cells(self, name: str) -> Unit | None:
        """Return the unit that is written in a column's first value."""
        first = self.header.samples(self.columns[name].position or 0)[:1]
        return numbers.without_unit(first[0])[1] if first else None

    def is_energy(self, name: str) -> bool:
        """Whether a column that is wanted in average MW holds energy in each interval."""
        if self.columns[name].unit != AVERAGE_MW:
            return False
        unit = self.stated_unit(name) or self.unit_of_cells(name)
        return unit is not None and unit.quantity == "energy"

    @functools.cached_property
    def unit_columns(self) -> dict[int, Unit]:
        """The columns of the user's table that give the unit of its values, by position."""
        read = {column.position for column in self.columns.values()}
        found = {}
        for at, key in enumerate(() if self.published else self.header.keys):
            if at in read or not _UNIT_COLUMN.fullmatch(key) or not self.header.samples(at):
                continue
            unit = parse_unit(self.header.samples(at)[0])
            if unit and unit.quantity != "unknown":
                blocks = self.blocks([at])
                labels = {text for each in blocks for text in encode(each.cells[0])[1].to_pylist()}
                stated = filter(None, map(parse_unit, sorted(labels)))
                units = {(each.measure, each.currency): each.name for each in stated}
                if len(units) > 1:
                    cause = f"the rows have several units: {', '.join(sorted(units.values())[:4])}"
                    place = f"column {self.header.cells[at]!r}"
                    remedy = "Keep the rows of one of them"
                    raise InputError(cause, remedy, file=self.sheet.name, place=place)
                found[at] = unit
        return found

    def plain_points(self) -> bool:
        """Whether 1.234 is certain to be a little over one."""
        if self._points_implied():
            return self._shown_mark != ","
        return (self._mark_in_file or self.reading.decimal) == "."

    def decimal_mark(self, texts: list[str]) -> str | None:
        """Return the mark that the file shows, or else the user's, or else the usual one."""
        self._shown_mark = self._shown_mark or numbers.shown_mark(texts)
        if not self._shown_mark and any(map(numbers.is_ambiguous, texts)):
            self._shown_mark = self._mark_in_file
        return self._shown_mark or self.reading.decimal or self.sheet.decimal

    @functools.cached_property
    def _mark_in_file(self) -> str | None:
        names = [name for name, column in self.columns.items() if column.type == "number"]
        return numbers.shown_mark(itertools.chain.from_iterable(self.distinct(names)))

    def _points_implied(self) -> bool:
        return self.sheet.decimal == "." and self.reading.decimal != ","

    def _label(self, name: str) -> str:
        return self.header.labels[self.columns[name].position or 0]

    def _are_plain_times(self, name: str) -> bool:
        """Whether each cell is surely a start, and needs no neighbour to place it in UTC."""
        has_parts = any(each.startswith(f"{name}.") for each in self.columns)
        if has_parts or self.zones(name) not in ((), ("UTC",)):
            return False
        if self.published or self.edge(name) == "start":
            return True
        first = first_times(self.header, self.columns[name].position or 0)
        may_run_to_24 = all(
            time.numbered or (time.seconds and time.offset is None) for time in first
        )
        may_be_ends = may_run_to_24 or _may_be_unmarked_ends(first)
        return not (self.edge(name) or self.reading.hour_ending or may_be_ends)

    def _is_of_unread_column(self, unit: Unit) -> bool:
        """Whether a column of units belongs to values that are not read, as MW does to load."""
        words = _LOAD_WORDS if unit.quantity in ("power", "energy") else _PRICE_WORDS
        read = {column.position for column in self.columns.values()}
        return any(
            at not in read and words.search(key) and self.header.shape(at) == "number"
            for at, key in enumerate(self.header.keys)
        )

    def _find_unit(self, name: str) -> Unit | None:
        column = self.columns[name]
        units = self.header.units(column.position or 0)
        if (
            len(units) > 1
            and units[-2].quantity != "money"
            and units[-2].measure != units[-1].measure
        ):
            cause = f"the header gives two units, {units[-2].name} and {units[-1].name}"
            raise self.error(name, cause, "Keep the one that is right")
        own = units[-1] if units else None
        wanted = unit_wanted(name, column)
        if self.published and not column.unit:
            return own
        if own and own.quantity != "money":
            self._warn_of_other_unit(name, own)
            return own
        of_columns = list(self.unit_columns.values())
        values = [n for n, each in self.columns.items() if "." not in n and each.type == "number"]
        if of_columns and len(values) < 2 and not self._is_of_unread_column(of_columns[0]):
            return of_columns[0] if column.type == "number" else None
        suitable = [unit for unit in of_columns if _suits(unit, wanted)]
        stated = suitable[0] if suitable else self._unit_in_remarks(name, wanted)
        if not (stated and own):
            return stated or own
        if stated.quantity == "money":
            return own
        # The header gives the money, as in "Price (cents)", and the rest says what it buys.
        if own.size == 1:
            return stated._replace(currency=own.currency)
        return parse_unit(f"{own.name}/{stated.name.rpartition('/')[2]}")

    @functools.cached_property
    def titles_and_footnotes(self) -> list[Remark]:
        """The units that are stated around the table."""
        return [*remarks.titles(self.header), *remarks.footnotes(self.sheet, self.header)]

    def _warn_of_other_unit(self, name: str, own: Unit) -> None:
        """Quote a title or a footnote that contradicts the header of a table's only values."""
        if sum(column.type == "number" for column in self.columns.values()) > 1:
            return
        every = self.titles_and_footnotes
        if any(each.unit.measure == own.measure for each in every):
            return
        for each in every:
            if each.unit.quantity == own.quantity or is_scale(each.unit):
                self.ledger.warn(
                    "unit-contradicted",
                    f"{self.sheet.name} says {each.text!r}, but {self.heading(name)!r} was read "
                    f"in {own.name}, as its header says. Correct the header if the note is right",
                )

    def _unit_in_remarks(self, name: str, wanted: str | None) -> Unit | None:
        """Return the first unit in a title or a footnote that can be this column's."""
        if wanted is None or self.columns[name].type != "number":
            return None
        every = self.titles_and_footnotes
        suitable = [each for each in every if _suits(each.unit, wanted)]
        suitable = suitable or [each for each in every if _is_its_money(each.unit, wanted)]
        column = name.partition(".")[0]
        asides = [each for each in suitable if each.is_footnote and not each.is_of_values]
        suitable = [each for each in suitable if each not in asides]
        if not suitable:
            unknown = [each for each in every if each.unit.quantity == "unknown"]
            for each in [*unknown, *(each for each in asides if not _is_usual(each.unit))]:
                self.ledger.warn(
                    "unit-in-note-unknown",
                    f"{self.sheet.name} says {each.text!r}, which was not applied, so its values "
                    "were read as they are written. If it gives their unit, put the whole unit in "
                    "the header, as in 'load (thousand kW)'",
                )
            return None
        first = suitable[0]
        is_disputed = len({each.unit.measure for each in suitable}) > 1
        is_usual = _is_usual(first.unit)
        is_sure = first.is_of_values and not first.is_footnote
        if is_disputed or not (is_usual or is_sure):
            self.ledger.warn(
                "unit-from-note",
                f"In {self.sheet.name}, {column} was taken to be in {first.unit.name}, because it "
                f"says {first.text!r}. If that is wrong, put the unit in the column's header",
            )
        elif not is_usual:
            self.ledger.note(
                "unit-from-title", f"The unit of {column} is from the title {first.text!r}"
            )
        return first.unit


def _may_be_unmarked_ends(first: Sequence[WrittenTime]) -> bool:
    """Whether a table starts just past midnight, goes back from midnight, or has months' ends."""
    if not first:
        return False
    goes_back = first[-1].day < first[0].day
    day = datetime.timedelta(days=1)
    ends_months = all((time.day + day).day == 1 for time in first)
    return 0 < first[0].seconds <= 3600 or (goes_back and not first[0].seconds) or ends_months


def _is_usual(unit: Unit) -> bool:
    """Whether values in this unit are read as they are written."""
    return unit.size == 1 and unit.quantity != "energy"


def _is_its_money(unit: Unit, wanted: str) -> bool:
    """Whether a unit such as "EUR" or "cents" is the money of a column of prices."""
    target = parse_unit(wanted)
    is_price = wanted == AUCTION_PRICE or bool(target and target.quantity in PRICES)
    return is_price and unit.quantity == "money"


def _suits(unit: Unit, wanted: str | None) -> bool:
    """Whether a unit that is stated for the whole table measures what a column holds."""
    if wanted == AVERAGE_MW:
        return unit.quantity in ("power", "energy")
    if wanted == AUCTION_PRICE:
        return unit.quantity in ("energy price", "capacity price")
    target = parse_unit(wanted or "")
    return bool(target and target.quantity == unit.quantity and conversion(unit, target))
