"""Decide what one file is: a wanted table, another kind, one to pass over, or a fault.

A layout is recognised by its headers. Only where none is are columns sought by their content.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ...._core.messages import Message
from ....errors import InputError
from ...files.sheets import Sheet, filled
from ..cells.unread_columns import nearest_name
from ..header.header_row import headers, real_header
from ..layout import MARKED, UNMARKED
from .matching import Match, full_matches, nearest, recognise
from .remedies import NAMES_A_COLUMN, check_names, lacks_columns, unknown_layout
from .search import Search

_SERIES = ("prices", "load")


@dataclass(frozen=True, kw_only=True)
class Classified:
    """What one file turned out to hold.

    Attributes:
        path: The file on disk; None for a DataFrame.
        tables: Its tables of the wanted kinds.
        guesses: Tables found by their content, which stand only if no file has a surer one.
        others: Its tables of other kinds or markets, in words.
        notes: What to say about it in the account.
        unknown: Why it fits no layout, in case no other file does.
        advice: How to read it as the wanted kind, although it is a table of another.
    """

    path: Path | None = None
    tables: Sequence[Match] = ()
    guesses: Sequence[Match] = ()
    others: Sequence[str] = ()
    notes: Sequence[Message] = ()
    unknown: InputError | None = None
    advice: InputError | None = None


def classify(
    search: Search, sheets: Sequence[Sheet], path: Path | None, *, named: bool
) -> Classified:
    """Classify the sheets of one file, or refuse one that was meant to be read and cannot be.

    Args:
        search: What is wanted.
        sheets: The file's sheets.
        path: The file on disk.
        named: Whether the user gave the file itself, and not a folder that holds it.
    """
    notes = []
    by_sheet: dict[Sheet, list[Match]] = {}
    for sheet in sheets:
        matches = _recognise(search, sheet)
        as_series = _as_series(search, sheet, matches)
        if as_series and not named:
            notes.append(looks_like(sheet, matches[0].layout.kind, search.what))
        by_sheet[sheet] = as_series if as_series and named else matches
    notes += _check_names(search, sheets)

    layouts = [match.layout for matches in by_sheet.values() for match in matches]
    others = [f"{each.kind} ({each.name})" for each in layouts if each not in search.wanted]
    if len(others) < len(layouts):
        outcome = _with_wanted_tables(search, by_sheet)
    else:
        outcome = _without_wanted_tables(search, by_sheet, named=named)
    return replace(outcome, path=path, others=others, notes=[*notes, *outcome.notes])


def looks_like(sheet: Sheet, kind: str, wanted: str) -> Message:
    """Say that a file in a folder was passed over, although it could be read as what is wanted."""
    return Message(
        "skipped-look-alike",
        f"Skipped {sheet.name}, which looks like {kind}; "
        f"to read it as {wanted}, name the file itself",
    )


def _with_wanted_tables(search: Search, by_sheet: Mapping[Sheet, list[Match]]) -> Classified:
    """Take the wanted tables, and pass over the file's other sheets."""
    tables = [m for matches in by_sheet.values() for m in matches if m.layout in search.wanted]
    unknown = [sheet for sheet, matches in by_sheet.items() if not matches and _has_cells(sheet)]
    _refuse_near_miss(search, unknown)
    return Classified(tables=tables, notes=[_skipped(sheet) for sheet in unknown])


def _without_wanted_tables(
    search: Search, by_sheet: Mapping[Sheet, list[Match]], *, named: bool
) -> Classified:
    """Find a series by its content, or else say why the file is not what is wanted."""
    sheets = list(by_sheet)
    others = [match for matches in by_sheet.values() for match in matches]
    notes = list(_check_kind(search, others, named=named))

    # The user's own table of prices may hold load too, and the other way round.
    candidates = [
        sheet
        for sheet, matches in by_sheet.items()
        if all(match.layout.kind in _SERIES and not match.layout.market for match in matches)
    ]
    guesses = [match for sheet in candidates for match in _guess(search, sheet, named=named)]
    if guesses:
        guessed = {match.sheet for match in guesses}
        notes += [_skipped(each) for each in candidates if each not in guessed and _has_cells(each)]
        if named and not others and len(guessed) == 1:
            return Classified(tables=guesses, notes=notes)
        return Classified(guesses=guesses, notes=notes)

    if not others and not all(sheet.is_empty for sheet in sheets):
        _refuse_near_miss(search, sheets)
        fullest = max(sheets, key=lambda each: sum(len(filled(row)) for row in each.head))
        error = _unknown_layout(search, fullest)
        if named:
            raise error
        return Classified(unknown=error, notes=[_skipped(fullest)])

    if others and named and search.guesses and len(candidates) == len(sheets) == 1:
        error = _unknown_layout(search, sheets[0])
        return Classified(advice=error if error.code == NAMES_A_COLUMN else None, notes=notes)
    return Classified(notes=notes)


def _recognise(search: Search, sheet: Sheet) -> list[Match]:
    """Match the sheet as a whole, unless a layout finds several tables in it."""
    reading = search.reading
    whole = recognise(sheet, [layout for layout in search.known if not layout.split], reading)
    tried = search.wanted if whole else search.known
    parts = []
    for split in dict.fromkeys(layout.split for layout in tried if layout.split):
        layouts = [layout for layout in tried if layout.split is split]
        pieces = split(sheet)
        if not whole or len(pieces) > 1:
            parts += [match for piece in pieces for match in recognise(piece, layouts, reading)]
    return parts or whole


def _as_series(search: Search, sheet: Sheet, matches: Sequence[Match]) -> list[Match]:
    """Match a tidy table of another kind as prices or load: supply has a time, a price and MW."""
    if not matches or any(m.layout.market or m.layout in search.wanted for m in matches):
        return []
    if search.what not in _SERIES:
        return []
    layouts = [layout for layout in search.wanted if layout.kind == search.what]
    return recognise(sheet, layouts, search.reading)


def _guess(search: Search, sheet: Sheet, *, named: bool) -> list[Match]:
    """Find columns by content, unless the sheet is a known table that has lost one."""
    header = real_header(sheet, search.reading.columns) if search.guesses else None
    if header is None:
        return []
    near = nearest(sheet, search.known, [header])
    for guess in (MARKED, UNMARKED) if named else (MARKED,):
        layouts = [layout for layout in search.guesses if layout.guess == guess]
        found = full_matches(sheet, layouts, header)
        if not found:
            continue
        if not near:
            return found
        if guess == MARKED and near.layout.kind in _SERIES:
            return [match for match in found if match.layout.kind != near.layout.kind]
        return []
    return []


def _check_names(search: Search, sheets: Sequence[Sheet]) -> Iterator[Message]:
    """Refuse an unknown name in ``columns=``, unless it may be a technology's in another input."""
    known = search.column_names
    unknown = {name: at for name, at in search.reading.columns.items() if name not in known}
    for name in unknown:
        rows = (header for sheet in sheets for header in headers(sheet, unknown))
        is_misspelt = nearest_name(name, known, at_least=0.95)
        if is_misspelt or any(name in header.mapped for header in rows):
            check_names([name], known)
        yield Message(
            "name-of-another-table",
            f"The name {name!r} in `columns=` is not a column of {search.what}",
        )


def _check_kind(search: Search, others: Sequence[Match], *, named: bool) -> Iterator[Message]:
    """Refuse a table of another kind if it is more like a wanted one that lacks a column."""
    if not others:
        return
    other = max(others, key=lambda match: match.required)
    near = nearest(other.sheet, search.wanted, [other.header])
    if near is None or near.required <= other.required:
        return
    if named or len(other.columns) < len(filled(other.header.cells)):
        raise lacks_columns(near, search.what)
    yield Message(
        "skipped-other-kind", f"Skipped {other.sheet.name}, which looks like {other.layout.kind}"
    )


def _refuse_near_miss(search: Search, sheets: Sequence[Sheet]) -> None:
    """Refuse a sheet that lacks so little of a wanted layout that it was meant to be read."""
    for sheet in sheets:
        near = nearest(sheet, search.wanted, list(headers(sheet, search.reading.columns)))
        if near:
            raise lacks_columns(near, search.what)


def _unknown_layout(search: Search, sheet: Sheet) -> InputError:
    header = real_header(sheet, search.reading.columns)
    return unknown_layout(sheet, header, [*search.wanted, *search.guesses], search.what)


def _skipped(sheet: Sheet) -> Message:
    return Message("skipped-unknown", f"Skipped {sheet.name}, which is in no known layout")


def _has_cells(sheet: Sheet) -> bool:
    return any(map(filled, sheet.head))
