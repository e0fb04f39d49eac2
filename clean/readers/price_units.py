"""Put an auction's offers and demand curves in one unit of price."""

from dataclasses import replace

from ..._core.messages import Message
from ...errors import InputError
from ..account import Cleaned
from ..layouts.tidy_offers import CURVE_PRICES
from ..options import ReadOptions, Source
from ..parse.cells.price_unit import CONVERT_IT
from ..parse.cells.unit_conversion import UNIT_CONVERTED, known_unit, scaled
from ..text.currencies import currency_of, differ
from ..text.units import PRICES, Unit, conversion, parse_unit
from .curves import read_curves


def unit_of_offers(offers: Cleaned, price_unit: str | None) -> tuple[Cleaned, str | None]:
    """Return the offers and their unit: the one that they state, or else ``price_unit``.

    If the two differ, the offers' account gains a warning.
    """
    stated = offers.account.price_unit
    given = unit_named(price_unit)
    if not price_unit:
        return offers, stated if stated or currency_of(stated) else None
    # The user may name the currency better than a bare dollar sign does.
    currency = currency_of(stated)
    is_other_money = currency != "$" and differ(currency, currency_of(price_unit))
    is_other_size = stated and given and conversion(known_unit(stated), given) != 1
    if not (is_other_money or is_other_size):
        return offers, price_unit
    warning = Message(
        "price-unit-overruled",
        f"The offers are in {stated or currency}, so `price_unit={price_unit!r}` is not applied.",
    )
    account = replace(offers.account, warnings=(*offers.account.warnings, warning))
    return replace(offers, account=account), stated


def read_curves_in(
    unit: str | None,
    source: Source,
    *,
    locality: str | None = None,
    price_cap: float | None = None,
    reading: ReadOptions | None = None,
) -> Cleaned:
    """Read curves, and convert those that state another unit. ``price_cap`` is in ``unit``."""
    curves = read_curves(source, locality=locality, price_cap=price_cap, reading=reading)
    stated = curves.account.price_unit
    theirs = currency_of(stated)
    ours = "" if unit is None else currency_of(unit)
    if differ(theirs, ours):
        cause = f"the curves are in {theirs}, but the offers are in {ours}"
        raise InputError(cause, CONVERT_IT, file=curves.locate(0)[0], code="currencies-differ")
    wanted = unit_named(unit)
    if not (stated and unit and wanted):
        return curves
    factor = conversion(known_unit(stated), wanted)
    if factor == 1:
        return curves
    if factor is None:
        cause = f"the curves are in {stated}, which cannot be converted to the offers' {unit}"
        raise InputError(cause, "Give offers and curves of one auction", file=curves.locate(0)[0])
    if price_cap is not None:
        curves = read_curves(
            source, locality=locality, price_cap=price_cap / factor, reading=reading
        )
    factors = {"slope_mw": 1 / factor} | dict.fromkeys(CURVE_PRICES, factor)
    table = curves.table.copy()
    for name in table.columns.intersection(list(factors)):
        table[name] = scaled(table[name].to_numpy(), factors[name])
    converted = Message(UNIT_CONVERTED, f"The curves were converted from {stated} to {unit}.")
    notes = (*curves.account.notes, converted)
    return replace(
        curves, table=table, account=replace(curves.account, notes=notes, price_unit=unit)
    )


def unit_named(name: str | None) -> Unit | None:
    """Return the unit that the user names, whose currency may be any word."""
    spellings = (name, "$/" + name.rpartition("/")[2]) if name else ()
    units = filter(None, map(parse_unit, spellings))
    return next((unit for unit in units if unit.quantity in PRICES), None)
