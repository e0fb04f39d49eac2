"""Say why a sheet fits no layout, with a remedy that works when it is followed."""

import difflib
import re
from collections.abc import Collection, Iterable, Sequence

from ...._core.words import first_few
from ....errors import InputError, ParameterError
from ...files.sheets import Sheet, filled
from ...options import TIDY_NAMES
from ...text.units import conversion, parse_unit
from ..cells.unread_columns import nearest_name, unread
from ..header.columns import AVERAGE_MW, Column, unit_wanted
from ..header.header_row import Header
from ..layout import MARKED, Layout
from .matching import Match, closeness, match_header

NAMES_A_COLUMN = "name-a-column"
"""The code of an error that ``columns=`` can settle."""

_LONGEST_SHOWN = 300
_CHOICES_NAMED = 12
_WHAT_IT_IS = {"prices": "a price", "load": "load"}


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
    if not any(map(filled, sheet.head)):
        what = "is a web page with" if sheet.page is not None else "holds"
        remedy = "Give a CSV, workbook, Parquet, Stata or JSON file, or a publisher's own file"
        return InputError(f"{what} no table of {wanted}", remedy, file=sheet.name)
    if header is None:
        cause = "has no header: no row above its data names the columns"
        names = TIDY_NAMES.get(wanted, TIDY_NAMES["prices"])[:2]
        remedy = f"Add a first row with the name of each column, such as {' and '.join(names)}"
        return InputError(cause, remedy, file=sheet.name)
    if not any(map(filled, header.below)):
        cause = f"has the header {_shown(header)!r}, but no rows below it"
        return InputError(cause, "Check that the export is complete", file=sheet.name)
    of_kind = [layout for layout in layouts if layout.kind == wanted]
    tried = filter(None, (match_header(sheet, layout, header) for layout in of_kind or layouts))
    matches = sorted(tried, key=lambda match: (not match.layout.market, closeness(match)))
    series = [match for match in matches if match.layout.guess == MARKED]
    if any(match.columns.keys() - {"node"} and "time_utc" not in match.missing for match in series):
        return _which_column(series, wanted)
    lacking = [match for match in series or matches if match.missing]
    if of_kind and lacking:
        return lacks_columns(lacking[-1], wanted)
    kinds = [kind for kind in TIDY_NAMES if any(layout.kind == kind for layout in layouts)]
    remedy = f"Say what it holds with `kind=`, one of {', '.join(kinds)}, to see what it lacks"
    return InputError(f"{_no_layout(header, wanted)}, and no times", remedy, file=sheet.name)


def lacks_columns(near: Match, wanted: str) -> InputError:
    """Return the error for a sheet that lacks some columns, with the headers that could be them."""
    header = near.header
    lacking = ", ".join(map(repr, near.missing))
    cause = f"{_no_layout(header, wanted)}. As {near.layout.name} it lacks {lacking}"
    free = unread(header, near.columns)
    choices = {
        name: [header.labels[at] for at in free if _could_be(header, at, name, column)]
        for name, column in near.missing.items()
    }
    suggested = {}
    for name, headings in choices.items():
        named = [each for each in headings if nearest_name(each, choices) == name]
        only = [each for each in headings if sum(each in other for other in choices.values()) == 1]
        likely = named or (only if len(headings) == 1 else [])
        suggested[name] = likely[0] if len(likely) == 1 else "HEADER"
    absent = [name for name in choices if not choices[name]]
    remedies = [f"Add {' and '.join(absent)}"] if absent else []
    mapping = {name: suggested[name] for name in choices if choices[name]}
    if mapping:
        if "HEADER" in mapping.values():
            headings = dict.fromkeys(each for name in mapping for each in choices[name])
            remedies.append(f"Choose among {_listed(headings)} with `columns={mapping}`")
        else:
            remedies.append(f"If that is what they hold, read them with `columns={mapping}`")
    code = NAMES_A_COLUMN if mapping else "lacks-columns"
    return InputError(cause, ". ".join(remedies), file=near.sheet.name, code=code)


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


def _which_column(series: Sequence[Match], wanted: str) -> InputError:
    """List the columns that could be the price or the load, and show how to choose one."""
    header = series[0].header
    file = series[0].sheet.name
    values = [
        (match.layout.kind, name, column.candidates)
        for match in series
        for name, column in match.missing.items()
    ]
    offers = [
        f"`columns={ {name: header.labels[places[0]]} }`"
        + (f" if it is {_WHAT_IT_IS[kind]}" if len(series) > 1 else "")
        for kind, name, places in values
        if places
    ]
    cause = _no_layout(header, wanted)
    if not offers:
        what = " or ".join(_WHAT_IT_IS[match.layout.kind] for match in series)
        names = " or ".join(name for _, name, _ in values)
        if not names:
            return InputError(cause, "Give the file itself, not its folder", file=file)
        remedy = f"Add a column {names}, or give another file"
        return InputError(f"{cause}, in which no column can be {what}", remedy, file=file)
    headings = dict.fromkeys(header.labels[at] for _, _, places in values for at in places)
    cause += f". The values could be in {_listed(headings)}"
    remedy = f"Name the column, such as {', or '.join(offers)}"
    return InputError(cause, remedy, file=file, code=NAMES_A_COLUMN)


def _no_layout(header: Header, wanted: str) -> str:
    return f"no known layout of {wanted} has the header {_shown(header)!r}"


def _shown(header: Header) -> str:
    shown = ", ".join(filled(header.cells))
    return shown if len(shown) < _LONGEST_SHOWN else shown[:_LONGEST_SHOWN] + "..."


def _listed(headings: Collection[str]) -> str:
    return first_few([repr(each[:_LONGEST_SHOWN]) for each in headings], _CHOICES_NAMED)


def _could_be(header: Header, at: int, name: str, column: Column) -> bool:
    """Whether a column's cells and unit allow it to be the missing one."""
    shape = header.shape(at)
    stated = header.units(at)
    if column.type in ("time", "clock"):
        return shape in ("date", "") or (shape == "number" and len(header.samples(at)[0]) > 4)
    if column.type != "number":
        return not stated
    if shape not in ("number", "") or not stated:
        return shape in ("number", "")
    wanted = unit_wanted(name, column) or ""
    is_power = stated[-1].quantity in ("power", "energy")
    unit = None if wanted == AVERAGE_MW else parse_unit(wanted)
    if unit and unit.quantity != "unknown":
        return is_power == (unit.quantity == "power") and bool(conversion(stated[-1], unit))
    return is_power != bool(re.search("price|bid|cost|cone", name))
