"""Say why a sheet fits no layout. A column is suggested only where its header gives a reason."""

import difflib
import re
from collections.abc import Collection, Iterable, Sequence

from ...._core.words import first_few, listed
from ....errors import InputError, ParameterError
from ...files import limits
from ...files.sheets import Sheet, filled
from ...options import TIDY_NAMES
from ...text.units import conversion, parse_unit
from ..cells.unread_columns import likeness, unread
from ..header.columns import AVERAGE_MW, Column, unit_wanted
from ..header.header_row import Header, shape_of
from ..header.shapes import (
    RESHAPING,
    band_columns,
    is_running_total,
    looks_like_offers,
    sideways_row,
)
from ..layout import MARKED, Layout
from .matching import Match, closeness, match_header

NAMES_A_COLUMN = "name-a-column"
"""The code of an error that ``columns=`` can settle."""

_LONGEST_SHOWN = 300
_CHOICES_NAMED = 12
_PLAUSIBLE = 0.75  # likeness of a header to a tidy name
_WHAT_IT_IS = {"prices": "a price", "load": "load"}
_SHAPES = {
    "prices": "time_utc, price: a row for each interval, with a node if there are several",
    "load": "time_utc, load_mw: a row for each interval, with a node if there are several",
    "offers": "auction, bidder, price, mw: a row for each step, with its own size in MW",
    "supply": "price, mw: a row for each step, with its own size in MW",
    "curves": "auction, intercept_mw, slope_mw, price_cap: a row for each auction",
}


def unknown_layout(
    sheet: Sheet, header: Header | None, layouts: Sequence[Layout], wanted: str
) -> InputError:
    """Return the error for a sheet that comes near no publisher's layout.

    Args:
        sheet: The sheet.
        header: Its real header, if it has one.
        layouts: The layouts that it could have had.
        wanted: The kind of table, in words.
    """
    unusable = _no_table(sheet, header, wanted)
    if unusable or header is None:
        return unusable or _no_header(sheet, wanted)
    kinds = [kind for kind in TIDY_NAMES if any(layout.kind == kind for layout in layouts)]
    is_any_kind = all(layout.kind != wanted for layout in layouts)
    if looks_like_offers(header) and wanted in _WHAT_IT_IS and "price" not in header.mapped:
        cause = f"{_no_layout(header, wanted)}. It looks like offers, and not a market's {wanted}"
        remedy = f"We read {_SHAPES[wanted]}. For offers, give `kind='offers'`"
        return InputError(cause, remedy, file=sheet.name, code="looks-like-offers")
    if is_any_kind and (looks_like_offers(header) or _is_banded(header)):
        return unknown_layout(sheet, header, layouts, "offers")

    of_kind = [layout for layout in layouts if is_any_kind or layout.kind == wanted]
    tried = filter(None, (match_header(sheet, layout, header) for layout in of_kind))
    matches = sorted(tried, key=_preference)
    series = [match for match in matches if match.layout.guess == MARKED]
    if any(match.columns.keys() - {"node"} and "time_utc" not in match.missing for match in series):
        return _which_column(series, wanted)
    lacking = [match for match in series or matches if match.missing]
    if lacking and not is_any_kind:
        return lacks_columns(lacking[-1], wanted)
    remedy = f"Say what it holds with `kind=`, one of {', '.join(kinds)}, to see what it lacks"
    return InputError(f"{_no_layout(header, wanted)}, and no times", remedy, file=sheet.name)


def lacks_columns(near: Match, wanted: str) -> InputError:
    """Return the error for a sheet that lacks some columns, with the headers that could be them."""
    header = near.header
    lacking = ", ".join(map(repr, near.missing))
    cause = f"{_no_layout(header, wanted)}. As {near.layout.name} it lacks {lacking}"
    is_own_steps = near.layout.kind in ("offers", "supply") and not near.layout.market
    if is_own_steps and _is_banded(header):
        return banded(near.sheet, header, near.layout.kind)

    free = unread(header, near.columns)
    missing = dict(near.missing)
    has_totals = is_own_steps and any(is_running_total(header.labels[at]) for at in free)
    if has_totals and "mw" in missing and not _plausible(header, free, "mw", missing["mw"]):
        missing["cumulative_mw"] = missing.pop("mw")
    choices = {name: _plausible(header, free, name, column) for name, column in missing.items()}
    remedies = []
    sure = {name: headings[0] for name, headings in choices.items() if len(headings) == 1}
    sure = {name: each for name, each in sure.items() if list(sure.values()).count(each) == 1}
    if sure:
        remedies.append(f"If that is what they hold, read them with `columns={sure}`")
    for name, headings in choices.items():
        if headings and name not in sure:
            remedies.append(f"Choose among {_listed(headings)} with {_any_header([name])}")
    absent = [name for name in choices if not choices[name]]
    if absent:
        remedies.append(
            f"No header looks like {listed(absent)}. We read {_shape_of(near)}. Add what is "
            f"missing, or name a column that holds it with {_any_header(absent)}"
        )
    code = NAMES_A_COLUMN if any(choices.values()) else "lacks-columns"
    return InputError(cause, ". ".join(remedies), file=near.sheet.name, code=code)


def banded(sheet: Sheet, header: Header, kind: str) -> InputError:
    """Return the error for a table with several steps in each row."""
    prices, quantities = band_columns(header, range(len(header.cells)))
    headings = first_few([repr(header.labels[at]) for at in sorted(prices + quantities)], 4)
    return InputError(
        f"the table is banded: a row holds several steps, under {headings}",
        f"We read {_SHAPES[kind]}. Reshape it first. {RESHAPING}",
        file=sheet.name,
        code="banded",
    )


def names_of(layouts: Iterable[Layout]) -> set[str]:
    """Return every name that ``columns=`` takes for these layouts and for the tidy tables."""
    fixed = (layout.columns for layout in layouts if not callable(layout.columns))
    return {name for names in (*fixed, *TIDY_NAMES.values()) for name in names}


def check_names(asked: Iterable[str], known: Collection[str]) -> None:
    """Refuse the first name in ``columns=`` that no table has, and list those that tables do."""
    for name in asked:
        if name not in known:
            tidy = sorted({each for names in TIDY_NAMES.values() for each in names})
            near = [each for each in tidy if each.startswith(f"{name.lower()}_")]
            near = near or difflib.get_close_matches(name.lower(), tidy, 1)
            advice = f"Did you mean {near[0]}? " if near else ""
            tables = "; ".join(f"{kind}: {', '.join(names)}" for kind, names in TIDY_NAMES.items())
            cause = f"`columns=` names {name!r}, which is no tidy column"
            raise ParameterError(cause, f"{advice}The names are, for {tables}")


def _no_table(sheet: Sheet, header: Header | None, wanted: str) -> InputError | None:
    """Return the error for a sheet that has no cells, no rows, or its times across the top."""
    if not any(map(filled, sheet.head)):
        what = "is a web page with" if sheet.page is not None else "holds"
        remedy = "Give a CSV, workbook, Parquet, Stata or JSON file, or a publisher's own file"
        return InputError(f"{what} no table of {wanted}", remedy, file=sheet.name)
    values = sum(shape_of(cell) in ("number", "date") for row in sheet.head for cell in row)
    if len(sheet.head) > limits.ROWS_ABOVE_HEADER and values < len(sheet.head) / 2:
        return InputError(
            f"has no table of {wanted} in its first rows, and the limit is "
            f"{limits.ROWS_ABOVE_HEADER} rows above the header",
            "Remove the rows above the header",
            file=sheet.name,
        )
    across = sideways_row(sheet.first_rows)
    if across:
        shape = _SHAPES.get(wanted, "a row for each time, and a column for each series")
        return InputError(
            f"the table is sideways: its times run along a row, {_shown(filled(across)[:5])!r}",
            f"We read {shape}. Turn it first. {RESHAPING}",
            file=sheet.name,
            code="sideways",
        )
    if header and not any(map(filled, header.below)):
        cause = f"has the header {_shown(header.cells)!r}, but no rows below it"
        return InputError(cause, "Check that the export is complete", file=sheet.name)
    return None


def _no_header(sheet: Sheet, wanted: str) -> InputError:
    names = TIDY_NAMES.get(wanted, TIDY_NAMES["prices"])[:2]
    return InputError(
        "has no header: no row above its data names the columns",
        f"Add a first row with the name of each column, such as {' and '.join(names)}",
        file=sheet.name,
    )


def _is_banded(header: Header) -> bool:
    prices, quantities = band_columns(header, range(len(header.cells)))
    is_of_offers = bool(prices and quantities) or any("band" in key for key in header.keys)
    return is_of_offers and max(len(prices), len(quantities)) > 1


def _preference(match: Match) -> tuple[bool, int, int]:
    """Sort last the match whose missing columns are the most useful to name."""
    return not match.layout.market, closeness(match), -match.layout.rank


def _which_column(series: Sequence[Match], wanted: str) -> InputError:
    """List the columns that could be the price or the load, and show how to choose one."""
    header = series[0].header
    file = series[0].sheet.name
    cause = _no_layout(header, wanted)
    values = [
        (match.layout.kind, name, column.candidates)
        for match in series
        for name, column in match.missing.items()
    ]
    if not values:
        return InputError(cause, "Give the file itself, not its folder", file=file)
    offers = [
        f"`columns={ {name: header.labels[places[0]]} }`"
        + (f" if it is {_WHAT_IT_IS[kind]}" if len(series) > 1 else "")
        for kind, name, places in values
        if places
    ]
    if not offers:
        kinds = [kind for kind, _, _ in values]
        what = " or ".join(_WHAT_IT_IS[kind] for kind in kinds)
        shapes = "; or ".join(_SHAPES[kind] for kind in kinds)
        flags = " or ".join(_any_header([name]) for _, name, _ in values)
        return InputError(
            f"{cause}, in which no column is marked as {what}",
            f"We read {shapes}. If a column holds that, name it with {flags}",
            file=file,
            code="lacks-columns",
        )
    headings = dict.fromkeys(header.labels[at] for _, _, places in values for at in places)
    cause += f". The values could be in {_listed(headings)}"
    remedy = f"Name the column, such as {', or '.join(offers)}"
    return InputError(cause, remedy, file=file, code=NAMES_A_COLUMN)


def _plausible(header: Header, free: Sequence[int], name: str, column: Column) -> list[str]:
    """Return the headers that are most like a missing name, among columns that could hold it."""
    possible = [header.labels[at] for at in free if _could_be(header, at, name, column)]
    if column.type in ("time", "clock"):
        return possible
    scores = {heading: likeness(heading, name) for heading in possible}
    least = max([_PLAUSIBLE, *scores.values()])
    return [heading for heading in possible if scores[heading] >= least]


def _could_be(header: Header, at: int, name: str, column: Column) -> bool:
    """Whether a column's cells and unit allow it to be the missing one."""
    shape = header.shape(at)
    stated = header.units(at)
    if column.type in ("time", "clock"):
        return shape == "date"
    if column.type != "number":
        return bool(shape) and not stated
    if shape != "number":
        return False
    if not stated:
        return True
    wanted = unit_wanted(name, column) or ""
    is_power = stated[-1].quantity in ("power", "energy")
    unit = None if wanted == AVERAGE_MW else parse_unit(wanted)
    if unit and unit.quantity != "unknown":
        return is_power == (unit.quantity == "power") and bool(conversion(stated[-1], unit))
    return is_power != bool(re.search("price|bid|cost|cone", name))


def _shape_of(match: Match) -> str:
    if match.layout.kind in _SHAPES and not match.layout.market:
        return _SHAPES[match.layout.kind]
    found = (name for name, column in match.columns.items() if not column.optional)
    return first_few([*found, *match.missing], _CHOICES_NAMED)


def _any_header(names: Iterable[str]) -> str:
    return f"`columns={dict.fromkeys(names, 'HEADER')}`"


def _no_layout(header: Header, wanted: str) -> str:
    return f"no known layout of {wanted} has the header {_shown(header.cells)!r}"


def _shown(cells: Sequence[str]) -> str:
    shown = ", ".join(filled(cells))
    return shown if len(shown) < _LONGEST_SHOWN else shown[:_LONGEST_SHOWN] + "..."


def _listed(headings: Collection[str]) -> str:
    return first_few([repr(each[:_LONGEST_SHOWN]) for each in headings], _CHOICES_NAMED)
