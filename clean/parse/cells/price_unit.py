"""The unit and the currency of prices, which are those that their files state."""

from collections.abc import Iterable, Sequence

from ...text import numbers
from ...text.currencies import StatedUnit, currency_of, differ, most_exact
from ...text.units import PRICES, Unit, parse_unit
from ..header.columns import AUCTION_PRICE, SLOPE, Column
from .categoricals import encode
from .conventions import Conventions

CONVERT_IT = "Convert one of them: currencies never are"

_CURRENCY_COLUMNS = ("currency", "currencycode", "ccy", "curr")
_AUCTION_PRICES = ("energy price", "capacity price")
_PAID_FOR = ("kW-month", "kW-year", "MW-day", "MW-month", "MW-year", "MWh")


def first_price_unit(tables: Sequence[Conventions]) -> StatedUnit:
    """Return the unit that all these tables' prices are converted to; "" if none states one."""
    currency = one_currency(tables)
    unit = next(filter(None, map(stated_price_unit, tables)), None)
    if unit is None:
        return StatedUnit("", currency)
    if unit.name.endswith(_PAID_FOR) and unit.name.startswith("$/"):  # perhaps no currency at all
        return priced_per(unit.name.removeprefix("$/"), currency)
    if unit.name.endswith(_PAID_FOR):
        return StatedUnit(unit.name, currency)
    return priced_per("MWh" if unit.quantity == "energy price" else "MW-day", currency)


def unit_per_mwh(tables: Iterable[Conventions]) -> str:
    """Return the currency that tables of energy prices state, per MWh; "" if they state none."""
    currency = one_currency(tables)
    return priced_per("MWh", currency) if currency else ""


def priced_per(amount: str, currency: str) -> StatedUnit:
    """Name a unit such as ``EUR/MWh``. US dollars, and money of no stated kind, are ``$``."""
    sign = "$" if currency in ("", "USD") else currency
    return StatedUnit(f"{sign}/{amount}", currency)


def one_currency(tables: Iterable[Conventions]) -> str:
    """Return the currency that the tables state for their prices, or "". Refuse two."""
    found: dict[str, str] = {}
    for table in tables:
        for name, currency in _currencies(table):
            for other, where in found.items():
                if differ(currency, other):
                    cause = f"the prices are in {currency}, but those {where} are in {other}"
                    raise table.error(name, cause, CONVERT_IT)
            found.setdefault(currency, f"under {table.heading(name)!r} in {table.sheet.name}")
    return most_exact(list(found))


def holds_money(column: Column) -> bool:
    """Whether a column is one of prices or costs."""
    unit = parse_unit(column.unit or "")
    return column.unit in (AUCTION_PRICE, SLOPE) or bool(unit and unit.quantity in PRICES)


def _currencies(table: Conventions) -> list[tuple[str, str]]:
    """Return each column of money with each currency that the table states for it."""
    names = [name for name, column in table.columns.items() if holds_money(column)]
    found = []
    for name in names:
        unit = table.stated_unit(name)
        found.append((name, unit.currency if unit else ""))
        first = table.header.samples(table.columns[name].position or 0)[:1]
        found += [(name, currency_of(cell)) for cell in first if numbers.is_number(cell)]
    if names and not any(currency for _, currency in found):
        found += [(names[0], currency) for currency in _in_a_column(table, names[0])]
    return [(name, currency) for name, currency in found if currency]


def _in_a_column(table: Conventions, name: str) -> list[str]:
    """Return the currency that a column headed "Currency" gives. Refuse several."""
    at = next((at for at, key in enumerate(table.header.keys) if key in _CURRENCY_COLUMNS), None)
    if at is None:
        return []
    blocks = table.blocks([at])
    labels = sorted({text for block in blocks for text in encode(block.cells[0])[1].to_pylist()})
    named = {currency_of(label): label for label in labels if currency_of(label)}
    if any(differ(one, other) for one in named for other in named):
        choice = {table.header.cells[at]: next(iter(named.values()))}
        cause = f"the rows have several currencies: {', '.join(named.values())}"
        raise table.error(name, cause, f"Choose one, as with `where={choice}`")
    return list(named)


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
