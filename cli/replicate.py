"""``peakload replicate``."""

from pathlib import Path
from typing import Annotated, Any

import typer

from ._app import app
from ._shared import Out, Title, Words, flag, publishes, reads_files


@app.command(epilog="Example: peakload replicate pjm --data data_raw --out output/pjm")
@reads_files
@publishes("replication_report")
def replicate(
    studies: Annotated[
        Words,
        typer.Argument(metavar="STUDY", help="new-york, pjm, new-zealand, design; default all."),
    ] = None,
    data: Annotated[
        Path | None, flag("Market data; each study finds its files by content.", "DIR")
    ] = None,
    title: Title = None,
    out: Out = Path("output/replicate"),
    reading: Any = None,
) -> None:
    """Recompute seven papers' tables and main results, beside the printed ones."""
