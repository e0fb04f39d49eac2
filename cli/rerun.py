"""``peakload rerun``."""

from pathlib import Path
from typing import Annotated

import typer

from .._core.advice import with_flags
from ._app import app
from ._shared import Out

DIFFERENT = 1


@app.command(epilog="Example: peakload rerun output/auction/run.json")
def rerun(
    record: Annotated[Path, typer.Argument(metavar="RUN.JSON", help="The record of an analysis.")],
    out: Out = Path("output/rerun"),
) -> None:
    """Repeat an analysis and compare it with the record.

    Exits with 0 if the inputs and the tables are the same as before, and with 1 if not.
    """
    from .. import reports

    result = reports.rerun(record, out=out)
    for warning in result.warnings:
        typer.echo(f"Warning: {with_flags(warning)}", err=True)
    for what, same, files in (
        ("Inputs", result.same_inputs, result.inputs),
        ("Tables", result.same_tables, result.tables),
    ):
        typer.echo(
            f"{what}: {'the same as before' if same else 'DIFFERENT'} ({len(files)} checked)"
        )
        for status, rows in files[files["status"] != "same"].groupby("status"):
            if status in ("changed", "missing", "edited") or what == "Inputs":
                typer.echo("\n".join(f"  {file}: {status}" for file in rows["file"]))
            else:
                typer.echo(f"  {len(rows)} {status}")
    for (release, title), rows in result.corrections.groupby(["release", "correction"]):
        typer.echo(f"Corrected in {release}: {title} See the changelog. This changes:")
        typer.echo("\n".join(f"  {file}" for file in rows["file"]))
    for package, recorded, now in result.versions.to_numpy():
        typer.echo(f"{package} was {recorded} and is now {now}")
    typer.echo(f"Report: {result.page}")
    if not (result.same_inputs and result.same_tables):
        raise typer.Exit(DIFFERENT)
