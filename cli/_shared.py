"""Flags and printing that the commands share."""

import functools
import inspect
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .._core.advice import with_flags
from .._core.words import count
from ..errors import InputError, ParameterError

if TYPE_CHECKING:
    from ..reports.document import Report


def flag(words: str, metavar: str | None = None, *spelling: str) -> Any:
    """Describe a flag: its help, the name of its value, and its spelling if not the argument's."""
    return typer.Option(*spelling, metavar=metavar, help=words)


Arguments = dict[str, Any]
Paths = list[Path] | None
Numbers = list[float] | None
Words = list[str] | None
Out = Annotated[Path, flag("Folder to write to.", "DIR")]
Title = Annotated[str | None, flag("Heading of the report, such as the market's name.", "TEXT")]
Seed = Annotated[int, flag("Seed of the random draws.")]

_READING_FLAGS: dict[str, tuple[Any, str | None, str]] = {
    "timezone": (str | None, "ZONE", "Zone of times that carry none, such as America/New_York."),
    "date_order": (str | None, "dmy|mdy", "How to read dates such as 01/02/2024."),
    "decimal": (str | None, ".|,", "Decimal mark of numbers such as 1.234."),
    "encoding": (str | None, "NAME", "Text encoding of the files, such as cp1250."),
    "sheet": (str | None, "NAME", "Workbook sheet to read."),
    "hour_ending": (bool, None, "Times in the files mark the end of their interval."),
    "market": (str | None, "nyiso|nz|pjm", "Ignore the other markets' files in a folder."),
    "day_ahead": (bool, None, "Take day-ahead prices where there are real-time ones too."),
    "column": (list[str] | None, "TIDY=HEADER", "Read a tidy column from this header. Repeats."),
    "where": (list[str] | None, "COLUMN=VALUE", "Read only the rows with this value. Repeats."),
}


def reads_files(command: Callable[..., object]) -> Callable[..., None]:
    """Replace the command's ``reading`` argument by the flags that make up ``ReadOptions``."""

    @functools.wraps(command)
    def flagged(**arguments: Any) -> None:
        from ..clean.options import ReadOptions

        flags = {name: arguments.pop(name) for name in _READING_FLAGS}
        given = {name: value for name, value in flags.items() if value}
        columns = pairs("--column", given.pop("column", ()))
        where = _conditions(given.pop("where", ()))
        command(**arguments, reading=ReadOptions(**given, columns=columns, where=where))

    signature = inspect.signature(command)
    parameters = [each for name, each in signature.parameters.items() if name != "reading"]
    for name, (kind, metavar, words) in _READING_FLAGS.items():
        option = flag(words, metavar, f"--{name.replace('_', '-')}")
        parameters.append(
            inspect.Parameter(
                name,
                inspect.Parameter.KEYWORD_ONLY,
                default=False if kind is bool else None,
                annotation=Annotated[kind, option],
            )
        )
    vars(flagged)["__signature__"] = signature.replace(parameters=parameters)
    flagged.__annotations__ = {each.name: each.annotation for each in parameters}
    return flagged


def _conditions(words: Iterable[str]) -> dict[str, list[str]]:
    """Parse the repeats of ``--where``. A column that comes twice may have either value."""
    where: dict[str, list[str]] = {}
    for word in words:
        for name, value in pairs("--where", [word]).items():
            where.setdefault(name, []).append(value)
    return where


def pairs(spelling: str, words: Iterable[str]) -> dict[str, str]:
    """Parse the repeats of a ``NAME=VALUE`` flag."""
    parsed = {}
    for word in words:
        name, _, value = word.partition("=")
        if not (name.strip() and value.strip()):
            raise ParameterError(
                f"{spelling} {word!r} is not a pair", f"Write {spelling} NAME=VALUE"
            )
        parsed[name.strip()] = value.strip()
    return parsed


def publishes(analysis: str) -> Callable[[Callable[..., Arguments | None]], Callable[..., None]]:
    """Pass a command's flags to the function of this name in ``reports``, and write its report.

    The command's own body returns the arguments that need more than a flag's value, if any do.
    """

    def with_body(convert: Callable[..., Arguments | None]) -> Callable[..., None]:
        @functools.wraps(convert)
        def command(**flags: Any) -> None:
            from .. import reports

            report_of = getattr(reports, analysis)
            names = inspect.signature(report_of).parameters
            given = {name: flags[name] for name in names if flags.get(name) is not None}
            _publish(report_of(**given | (convert(**flags) or {})), flags["out"])

        return command

    return with_body


def _publish(report: "Report", out: Path) -> None:
    """Write the report, then print its warnings, its findings and where it is."""
    from .._core.display import wrapped

    page = report.write(out)
    for warning in report.warnings:
        typer.echo(f"Warning: {with_flags(warning)}", err=True)
    if report.simulated:
        typer.echo("These results come from simulated data.")
    for finding in report.headlines:
        typer.echo(wrapped(with_flags(finding), "- "))
    more = len(report.findings) - len(report.headlines)
    also = f" (with {count(more, 'more finding')})" if more else ""
    typer.echo(f"Report: {page}{also}")


def _load_settings(context: typer.Context, path: Path | None) -> None:
    """Make a TOML file's values the defaults of the command's flags.

    Its paths start from the working folder, or from its ``folder``, which starts from the file's.
    """
    import tomllib

    if path is None:
        return
    try:
        settings = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except (OSError, ValueError) as error:
        remedy = "Give a UTF-8 TOML file with lines such as: firms = 4"
        raise InputError(f"cannot be read ({error})", remedy, file=path) from None
    flags = {each.opts[0].lstrip("-"): each for each in context.command.params}
    folder = path.parent / str(settings.pop("folder")) if "folder" in settings else Path()
    context.default_map = {}
    for key, value in settings.items():
        option = flags.get(key.replace("_", "-"))
        if option is None:
            raise InputError(f"{key!r} is no setting", f"Choose from {', '.join(flags)}", file=path)
        words = [str(item) for item in (value if isinstance(value, list) else [value])]
        if option.metavar in ("PATH", "FILE", "DIR"):
            words = [str(folder / word) for word in words]
        context.default_map[str(option.name)] = words if option.multiple else ",".join(words)


Settings = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE",
        callback=_load_settings,
        is_eager=True,
        help="TOML file of flag names and values. A flag on the command line wins.",
    ),
]
