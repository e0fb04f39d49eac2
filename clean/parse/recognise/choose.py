"""Choose the tables to read from all the files of a source."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ...._core.messages import Message
from ....errors import InputError
from .classify import Classified, looks_like
from .matching import Match
from .search import Search


@dataclass(frozen=True)
class Chosen:
    """The tables to read, each with its file on disk, and what to say of those left out."""

    tables: Sequence[tuple[Match, Path | None]]
    passed_over: Sequence[Message]


def choose_tables(files: Sequence[Classified]) -> Chosen:
    """Take every sure table. A guess stands only if no file has a sure table of its kind."""
    tables = [(match, file.path) for file in files for match in file.tables]
    sure_kinds = {match.layout.kind for match, _ in tables}
    first_guesses: dict[str, Match] = {}
    passed_over = []
    for file in files:
        for match in file.guesses:
            kind = match.layout.kind
            if kind in sure_kinds:
                passed_over.append(looks_like(match.sheet, kind, kind))
                continue
            _check_same_series(match, first_guesses.setdefault(kind, match))
            tables.append((match, file.path))
    return Chosen(tables, passed_over)


def nothing_found(search: Search, files: Sequence[Classified], source: str) -> InputError:
    """Return the error for a source with none of the wanted tables."""
    advice = [file.advice for file in files if file.advice]
    if advice:
        return advice[0]
    others = dict.fromkeys(other for file in files for other in file.others)
    unknown = [file.unknown for file in files if file.unknown]
    if unknown and not others:
        return unknown[0]
    market = f" of {search.reading.market}" if search.reading.market else ""
    only = f", only {', '.join(others)}" if others else ""
    return InputError(
        f"holds no {search.what}{market}{only}",
        f"Give a file of {search.what}, or a folder that has one",
        file=source,
        code="nothing-found",
    )


def _check_same_series(match: Match, first: Match) -> None:
    """Refuse to join two guesses whose values have different headers."""
    if _heading_of_values(match) != _heading_of_values(first):
        raise InputError(
            f"has {match.layout.kind} under {_heading_of_values(match)!r}, but {first.sheet.name} "
            f"has {_heading_of_values(first)!r}, which may be another series",
            "Give the files themselves, or choose a worksheet with `sheet=`",
            file=match.sheet.name,
        )


def _heading_of_values(match: Match) -> str:
    column = next(column for column in match.columns.values() if column.type == "number")
    return match.header.labels[column.position or 0]
