"""The unit of an auction's prices, which is the one that its files state."""

from collections.abc import Iterable

from ...text.units import Unit
from ..header.columns import AUCTION_PRICE, SLOPE
from .conventions import Conventions

_AUCTION_PRICES = ("energy price", "capacity price")
_PAID_FOR = ("kW-month", "kW-year", "MW-day", "MW-month", "MW-year", "MWh")


def first_price_unit(tables: Iterable[Conventions]) -> str:
    """Return the unit that all these tables' prices are converted to; "" if none states one."""
    unit = next(filter(None, map(stated_price_unit, tables)), None)
    if unit is None:
        return ""
    if unit.name.endswith(_PAID_FOR):
        return unit.name
    return "$/MWh" if unit.quantity == "energy price" else "$/MW-day"


def stated_price_unit(table: Conventions) -> Unit | None:
    """Return the unit that a table states for its prices, in any of their columns."""
    stated = {}
    for name, column in table.columns.items():
        if column.unit not in (AUCTION_PRICE, SLOPE):
            continue
        unit = table.stated_unit(name) or table.unit_of_cells(name)
        if unit and column.unit == SLOPE:
            unit = unit.per
        if unit and unit.quantity in _AUCTION_PRICES:
            stated[name] = unit
    if not stated:
        return None
    # Net CONE is often stated by the year, whatever the auction's unit, so it counts last.
    name = min(stated, key=lambda each: (each == "net_cone", table.columns[each].unit == SLOPE))
    unit = stated[name]
    if name == "net_cone" and unit.name.endswith("-year"):
        cause = f"the unit is {unit.name}, but the table's prices state none"
        raise table.error(name, cause, "State theirs too, as in 'price_cap ($/kW-month)'")
    return unit
