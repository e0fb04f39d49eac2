"""Convert a column from the unit that its file states to the one that its layout wants."""

from fractions import Fraction

from ...._core.arrays import Floats
from ...text.units import Unit, conversion, parse_unit, split_unit
from ..header.columns import AS_WRITTEN, AUCTION_PRICE, AVERAGE_MW, SLOPE, unit_wanted
from .price_unit import stated_price_unit
from .raw_rows import RawRows

UNIT_CONVERTED = "unit-converted"
"""The code of a note that a unit in a header, a title or a column of units changed a number."""

_ONE = Fraction(1)


def scaled(values: Floats, factor: Fraction) -> Floats:
    """Multiply, dividing by a whole number so that 7% is exactly the float 0.07."""
    return values if factor == 1 else values * float(factor.numerator) / float(factor.denominator)


def factor_of(batch: RawRows, name: str, stated: Unit | None, row: int | None = None) -> Fraction:
    """Return what a number in the stated unit is multiplied by, or refuse the unit.

    Args:
        batch: The rows.
        name: The column.
        stated: The unit, or None if the file states none.
        row: The row whose cell states it, unless the header does.
    """
    wanted = unit_wanted(name, batch.columns[name])
    if wanted == AUCTION_PRICE:
        factor = _price_factor(batch, name, stated)
        wanted = batch.price_unit or "$/MWh"
    elif wanted == SLOPE:
        factor = _slope_factor(batch, name, stated)
        wanted = "MW per $/MWh"
    elif stated is None:
        return _ONE
    elif wanted in (None, AS_WRITTEN):
        factor = _ONE if _needs_no_factor(batch, name, stated, row) else None
    else:
        if wanted == AVERAGE_MW:
            wanted = "MWh" if batch.table.is_energy(name) else "MW"
        factor = conversion(stated, known_unit(wanted))
    if factor is None:
        raise _refusal(batch, name, stated, wanted, row)
    if stated and stated.unknown_words and wanted != AS_WRITTEN:
        batch.warn(
            "unit-word-unknown",
            f"The word {' '.join(stated.unknown_words)!r} in the unit of {batch.heading(name)!r} "
            f"is not known, and the values were taken to be in {stated.name}. If that is wrong, "
            "correct the unit in the file",
        )
    if factor != 1 and stated:
        target = "shares" if wanted == "share" else wanted or ""
        target = target.replace("$", stated.currency or "$")  # no currency is converted
        batch.note(
            UNIT_CONVERTED if row is None else "cell-unit-converted",
            f"Values of {name.partition('.')[0]} were converted from {stated.name} to {target}",
        )
    return factor


def known_unit(name: str) -> Unit:
    """Return a unit that the package itself names."""
    unit = parse_unit(name)
    if not unit or unit.quantity == "unknown":
        raise ValueError(f"{name!r} is no unit")
    return unit


def refuse_doubtful_percent(batch: RawRows, name: str, values: Floats) -> None:
    """A spreadsheet shows 0.07 as 7%, so a column headed % may hold shares after all."""
    stated = batch.table.stated_unit(name)
    if stated and stated.name == "%" and batch.columns[name].unit == "share":
        batch.refuse(
            (values > 0) & (values < 1) & ~(values > 1).any(),
            name,
            "{} under a header in percent could be a share or a percentage",
            "Take the percent out of the header if it is a share, or write each cell like 0.5%",
        )


def _refusal(
    batch: RawRows, name: str, stated: Unit | None, wanted: str | None, row: int | None
) -> Exception:
    unit = stated.name if stated else ""
    if wanted in (None, AS_WRITTEN):
        cause = f"the unit is {unit}"
        remedy = "Give the column in its usual unit"
    else:
        target = "a share" if wanted == "share" else wanted
        cause = f"the unit is {unit}, which cannot be converted to {target}"
        remedy = f"Give {name.partition('.')[0]} as {target}, or correct the unit"
    if row is None:
        return batch.table.error(name, cause, remedy)
    return batch.error(row, name, cause, remedy)


def _needs_no_factor(batch: RawRows, name: str, stated: Unit, row: int | None) -> bool:
    """Whether a column with no unit of its own can be taken as it is written."""
    column = batch.columns[name]
    of_column = batch.table.stated_unit(name)
    if row is not None and of_column:
        return stated.measure == of_column.measure or (
            of_column.quantity == "money" and stated.size == 1
        )
    if column.unit == AS_WRITTEN and row is None:
        return True
    declared = (split_unit(each)[1] for each in column.headers or (name,))
    if any(unit and unit.measure == stated.measure for unit in declared) or stated.size == 1:
        return True
    return stated.name.endswith("/kW-month") or (row is None and stated.quantity == "share")


def _price_factor(batch: RawRows, name: str, stated: Unit | None) -> Fraction | None:
    """Convert to the unit of the read. A price that states no unit is in that of its table."""
    own = stated_price_unit(batch.table)
    if stated and stated.quantity == "capital cost" and not own:
        if stated.name.endswith("/MW"):
            batch.warn(
                "price-period-unstated",
                f"{batch.heading(name)!r} is in {stated.name} but says for no period, so its "
                "unit comes from `price_unit=` or the default: check it",
            )
        return _ONE
    if stated is None or (stated.quantity, stated.size) == ("money", 1):
        stated = own
    if stated is None:
        return _ONE
    return conversion(stated, known_unit(batch.price_unit or "$/MWh"))


def _slope_factor(batch: RawRows, name: str, stated: Unit | None) -> Fraction | None:
    power = conversion(stated, known_unit("MW")) if stated else _ONE
    price = _price_factor(batch, name, stated.per if stated else None)
    return power / price if power and price else None
