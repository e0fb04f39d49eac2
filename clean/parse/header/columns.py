"""The columns that a layout looks for in a header."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

AVERAGE_MW = "average MW"
"""The unit of a flow, which a file may give as energy in each interval."""
AUCTION_PRICE = "price"
"""The unit of an auction's prices: the one that the files state, which the account gives."""
NYISO_PRICE = "$/kW-month"
SLOPE = "MW per price"
AS_WRITTEN = "as written"


@dataclass(frozen=True)
class Column:
    """One column that a layout reads.

    Attributes:
        type: What ``batch[name]`` gives. ``number``: floats, NaN where blank. ``text``: a
            Categorical, "" where blank. ``flag``: booleans. ``time``: a DatetimeIndex in UTC.
            ``clock``: dates or times as written, with no zone.
        headers: Its headers, best first; by default the name that the layout gives it.
        optional: Whether the layout is recognised without it.
        position: Its place in the header, from 0, for a layout that has worked that out itself.
        unit: What a number is converted to if the file states another unit: one such as ``$/MWh``,
            ``$/kW-month`` or ``share``, or a constant of this module. A name such as ``load_mw``
            implies ``MW``. With no unit, a stated one such as kW is refused.
        candidates: The positions to offer the user if the column is not found, best first.
        zone: Zone of times that carry none. By default the user must name it.
        date_order: The publisher's own order of day and month, ``dmy`` or ``mdy``.
        spelling: A pattern of how the publisher writes times. A lone date that is written another
            way has been saved again, perhaps in the other order.
        thousandths: Whether the publisher writes three decimals, so that 1.234 is no thousand.
        within: Text column whose groups each pass through the repeated autumn hour.
        edge: ``start`` or ``end``, if the user says which of its interval a time is.
        any_header: Whether a time is found by its cells alone, under any header or none.
        on_request: Whether it is read only if ``columns=`` names it.
    """

    type: Literal["number", "text", "flag", "time", "clock"]
    headers: tuple[str, ...] = ()
    optional: bool = False
    position: int | None = None
    unit: str | None = None
    candidates: tuple[int, ...] = ()
    zone: str | None = None
    date_order: str | None = None
    spelling: str = ".*"
    thousandths: bool = False
    within: str | None = None
    edge: str = ""
    any_header: bool = False
    on_request: bool = False


Columns: TypeAlias = Mapping[str, Column]

AUCTION = Column("text", ("auction", "auction_month", "month"))
HOUR_OF_AUCTION = dict.fromkeys(
    ("hour_ending", "hour_beginning"), Column("text", optional=True, on_request=True)
)
"""The columns that may add an hour to an auction's date."""


def unit_wanted(name: str, column: Column) -> str | None:
    """Return the unit that a column declares, or that its name implies."""
    in_mw = column.type == "number" and re.search(r"(^|_)mw\d*$", name)
    return column.unit or ("MW" if in_mw else None)
