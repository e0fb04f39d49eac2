"""The application, its command groups, and how a failure reaches the user.

Command modules import the library inside their functions, so that ``--help`` stays quick.
"""

from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from .._core.advice import flag_of, with_flags
from .._core.progress import showing_progress
from .._core.version import __version__
from ..errors import ParameterError, PeakloadError

BAD_INPUT = 2


class _Program(TyperGroup):
    def invoke(self, ctx: Any) -> Any:
        try:
            with showing_progress():
                return super().invoke(ctx)
        except PeakloadError as error:
            message = with_flags(str(error))
            # A value that is out of range is refused in a sentence that starts with its argument.
            argument, _, rest = message.partition(" ")
            flags = flags_of(self.commands[ctx.invoked_subcommand])
            if isinstance(error, ParameterError) and flag_of(argument) in flags:
                message = f"{flag_of(argument)} {rest}"
            typer.echo(f"Error: {message}", err=True)
            raise typer.Exit(BAD_INPUT) from None


def flags_of(command: Any) -> set[str]:
    """Return the flags of a command and of the commands under it."""
    own = {flag for each in command.params for flag in each.opts + each.secondary_opts}
    return own.union(*map(flags_of, getattr(command, "commands", {}).values()))


def _group(description: str, **settings: Any) -> typer.Typer:
    return typer.Typer(help=description, no_args_is_help=True, rich_markup_mode=None, **settings)


app = _group(
    "Econometrics and counterfactuals for electricity markets.",
    cls=_Program,
    add_completion=False,
    pretty_exceptions_enable=False,
    epilog="Example: peakload replicate new-zealand",
)
design = _group(
    "Try a capacity-market design. Each command runs on its paper's values with no input.",
    epilog="Example: peakload design demand-curve",
)
example = _group(
    "Write simulated input files to start from.",
    epilog="Example: peakload example auction --out inputs",
)
app.add_typer(design, name="design")
app.add_typer(example, name="example")


def _print_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"peakload {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass
