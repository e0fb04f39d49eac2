"""Decide what each file is: a wanted table, another kind, one to pass over, or a fault."""

from collections.abc import Sequence
from pathlib import Path

from ....errors import InputError
from ...files.sheets import Sheet, filled
from ...options import ReadOptions
from ..cells.row_counts import Ledger
from ..cells.unread_columns import nearest_name
from ..header.header_row import headers, real_header
from ..layout import MARKED, UNMARKED, Layout
from .matching import Match, full_matches, nearest, recognise
from .remedies import check_names, lacks_columns, names_of, unknown_layout

_SERIES = ("prices", "load")


class Search:
    """Looks at files one by one, and gathers the tables of the wanted kinds.

    A layout is recognised by its headers. Only where none is are columns sought by their content,
    and in a folder such a guess stands only if no other file holds that kind of table.

    Args:
        kinds: The tidy tables wanted; None for all.
        reading: What the user says about the files.
        layouts: The layouts to recognise.
        other_layouts: Those of other inputs, whose columns the user may name too.
        ledger: Takes the notes.
    """

    def __init__(
        self,
        kinds: Sequence[str] | None,
        reading: ReadOptions,
        layouts: Sequence[Layout],
        other_layouts: Sequence[Layout],
        ledger: Ledger,
    ) -> None:
        self.what = kinds[0] if kinds else "market data"
        self._reading, self._ledger, self._asked = reading, ledger, reading.columns
        self._layouts = [layout for layout in layouts if not layout.guess]
        self._wanted = [
            layout
            for layout in self._layouts
            if (not kinds or layout.kind in kinds)
            and layout.market in ("", reading.market or layout.market)
        ]
        self._guesses = [e for e in layouts if e.guess and (not kinds or e.kind == self.what)]
        self._names = names_of([*layouts, *other_layouts])
        self._found: list[tuple[Match, Path | None]] = []
        self._guessed: list[tuple[Match, Path | None]] = []
        self._others: dict[str, None] = {}
        self._unknown: list[InputError] = []
        self._undecided: list[InputError] = []

    def look_at(self, sheets: Sequence[Sheet], path: Path | None, *, named: bool) -> None:
        """Look at the sheets of one file. ``named`` says that the user gave the file itself."""
        found = [self._recognise(sheet, named=named) for sheet in sheets]
        matches = [match for each in found for match in each]
        self._check_names(sheets)
        for match in matches:
            if match.layout in self._wanted:
                self._found.append((match, path))
            else:
                self._others[f"{match.layout.kind} ({match.layout.name})"] = None
        if any(match.layout in self._wanted for match in matches):
            for sheet, its_matches in zip(sheets, found, strict=True):
                if not its_matches and any(map(filled, sheet.head)):
                    self._explain([sheet], named=False)
            return
        if matches:
            self._check_kind(matches, named=named)
        open_sheets = [
            sheet
            for sheet, its_matches in zip(sheets, found, strict=True)
            if all(m.layout.kind in _SERIES and not m.layout.market for m in its_matches)
        ]
        guesses = [(m, path) for sheet in open_sheets for m in self._guess(sheet, named=named)]
        if guesses:
            is_meant = named and not matches and len({match.sheet for match, _ in guesses}) == 1
            (self._found if is_meant else self._guessed).extend(guesses)
            for sheet in open_sheets:
                if any(map(filled, sheet.head)) and all(m.sheet is not sheet for m, _ in guesses):
                    self._ledger.note(f"Skipped {sheet.name}, which is in no known layout")
        elif not matches and not all(sheet.is_empty for sheet in sheets):
            self._explain(sheets, named=named)
        elif matches and named and self._guesses and len(open_sheets) == len(sheets) == 1:
            self._undecided.append(self._unknown_layout(sheets[0]))

    def finish(self) -> list[tuple[Match, Path | None]]:
        """Return the tables found in the files since the last call."""
        found, guessed, self._found, self._guessed = self._found, self._guessed, [], []
        sure = {match.layout.kind for match, _ in found}
        first: dict[str, Match] = {}
        for match, path in guessed:
            kind = match.layout.kind
            if kind in sure:
                self._skip(match.sheet, kind, kind)
                continue
            if _values_of(first.setdefault(kind, match)) != _values_of(match):
                raise InputError(
                    f"has {kind} under {_values_of(match)!r}, but {first[kind].sheet.name} has "
                    f"{_values_of(first[kind])!r}, which may be another series",
                    "Give the files themselves, or choose a worksheet with `sheet=`",
                    file=match.sheet.name,
                )
            found.append((match, path))
        return found

    def nothing_found(self, where: str) -> InputError:
        """Return the error for a source with none of the wanted tables."""
        if offers := [error for error in self._undecided if "`columns=" in error.remedy]:
            return offers[0]
        if self._unknown and not self._others:
            return self._unknown[0]
        only = f", only {', '.join(self._others)}" if self._others else ""
        remedy = f"Give a file of {self.what}, or a folder that has one"
        market = f" of {self._reading.market}" if self._reading.market else ""
        return InputError(f"holds no {self.what}{market}{only}", remedy, file=where)

    def _check_names(self, sheets: Sequence[Sheet]) -> None:
        """An unknown name may be a technology's in another input, unless it is meant for this."""
        unknown = {name: self._asked[name] for name in self._asked if name not in self._names}
        for name in unknown:
            rows = (header for sheet in sheets for header in headers(sheet, unknown))
            is_misspelt = nearest_name(name, self._names, at_least=0.95)
            if is_misspelt or any(name in header.mapped for header in rows):
                check_names([name], self._names)
            self._ledger.note(f"The name {name!r} in `columns=` is not a column of {self.what}")

    def _recognise(self, sheet: Sheet, *, named: bool) -> list[Match]:
        """Match the sheet as a whole, unless a layout finds several tables in it."""
        asked = self._asked
        whole = recognise(sheet, [each for each in self._layouts if not each.split], asked)
        splitting = [each for each in (self._wanted if whole else self._layouts) if each.split]
        parts = []
        for split in dict.fromkeys(layout.split for layout in splitting if layout.split):
            layouts, pieces = [each for each in splitting if each.split is split], split(sheet)
            if not whole or len(pieces) > 1:
                parts += [match for piece in pieces for match in recognise(piece, layouts, asked)]
        return parts or self._as_series(sheet, whole, named=named)

    def _as_series(self, sheet: Sheet, matches: list[Match], *, named: bool) -> list[Match]:
        """A time, a price and MW are supply, unless the file is given as prices or as load."""
        if not matches or any(m.layout.market or m.layout in self._wanted for m in matches):
            return matches
        series = [each for each in self._wanted if each.kind == self.what in _SERIES]
        if not (fits := recognise(sheet, series, self._asked)):
            return matches
        if named:
            return fits
        self._skip(sheet, matches[0].layout.kind, self.what)
        return matches

    def _guess(self, sheet: Sheet, *, named: bool) -> list[Match]:
        """Find columns by content, unless the sheet is a known table that has lost one."""
        if not self._guesses or not (header := real_header(sheet, self._asked)):
            return []
        near = nearest(sheet, self._layouts, [header])
        for guess in (MARKED, UNMARKED) if named else (MARKED,):
            layouts = [layout for layout in self._guesses if layout.guess == guess]
            if found := full_matches(sheet, layouts, header):
                if not near:
                    return found
                is_other = near.layout.kind in _SERIES and guess == MARKED
                return [m for m in found if is_other and m.layout.kind != near.layout.kind]
        return []

    def _skip(self, sheet: Sheet, looks_like: str, wanted: str) -> None:
        self._ledger.note(
            f"Skipped {sheet.name}, which looks like {looks_like}; "
            f"to read it as {wanted}, name the file itself"
        )

    def _explain(self, sheets: Sequence[Sheet], *, named: bool) -> None:
        """Stop at a file in no layout that was meant to be read, and pass over one that was not."""
        for sheet in sheets:
            if near := nearest(sheet, self._wanted, list(headers(sheet, self._asked))):
                raise lacks_columns(near, self.what)
        sheet = max(sheets, key=lambda each: sum(len(filled(row)) for row in each.head))
        if named:
            raise self._unknown_layout(sheet)
        if not self._unknown:
            self._unknown.append(self._unknown_layout(sheet))
        self._ledger.note(f"Skipped {sheet.name}, which is in no known layout")

    def _unknown_layout(self, sheet: Sheet) -> InputError:
        header = real_header(sheet, self._asked)
        return unknown_layout(sheet, header, [*self._wanted, *self._guesses], self.what)

    def _check_kind(self, others: Sequence[Match], *, named: bool) -> None:
        """Stop at a table of another kind if it is more like a wanted one that lacks a column."""
        other = max(others, key=lambda match: match.required)
        near = nearest(other.sheet, self._wanted, [other.header])
        if not (near and near.required > other.required):
            return
        if named or len(other.columns) < len(filled(other.header.cells)):
            raise lacks_columns(near, self.what)
        self._ledger.note(f"Skipped {other.sheet.name}, which looks like {other.layout.kind}")


def _values_of(match: Match) -> str:
    """Return the header of a series' first column of values."""
    column = next(column for column in match.columns.values() if column.type == "number")
    return match.header.labels[column.position or 0]
