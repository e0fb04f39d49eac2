"""``peakload clean``: any market data file to a tidy table."""

import textwrap
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .._core.advice import with_flags
from .._core.words import count, first_few
from ._app import app
from ._shared import Words, flag, reads_files

if TYPE_CHECKING:
    from ..clean import Account

_NODES_NAMED = 8


@app.command(epilog="Example: peakload clean data_raw/nz/prices --node HAY2201 --out prices.csv")
@reads_files
def clean(
    paths: Annotated[list[Path], typer.Argument(metavar="PATH...", help="Files or folders.")],
    out: Annotated[Path, flag("The .csv or .parquet file to write.", "FILE")] = Path(
        "output/clean.csv"
    ),
    kind: Annotated[
        str | None,
        flag(
            "The table to write if the files hold several: prices, load, supply, offers, "
            "curves, results, parameters or cpi.",
            "NAME",
        ),
    ] = None,
    node: Annotated[Words, flag("Keep only this node's prices or load. Repeats.", "NAME")] = None,
    aggregate: Annotated[
        bool,
        flag(
            "Write one price or load (MW) for the market, not one for each node.",
            None,
            "--aggregate",
        ),
    ] = False,
    hourly: Annotated[
        bool, flag("Average finer prices or load into hours.", None, "--hourly")
    ] = False,
    location: Annotated[str | None, flag("Masked location of NYISO capacity offers.", "ID")] = None,
    locality: Annotated[str | None, flag("Locality of NYISO demand curves.", "NAME")] = None,
    reading: Any = None,
) -> None:
    """Turn files into one tidy table.

    Finds each file's layout from its content, and says what became of every row.
    """
    from ..clean import read_table, write_table
    from ..clean.writing import check_output

    check_output(out, paths)
    cleaned = read_table(
        paths,
        kind=kind,
        nodes=node or (),
        by_node=not aggregate,
        hourly=hourly,
        location=location,
        locality=locality,
        reading=reading,
    )
    write_table(cleaned, out)
    for label, text in _account_lines(cleaned.account):
        lines = textwrap.wrap(with_flags(text), 90, break_long_words=False, break_on_hyphens=False)
        typer.echo(f"{label:<9}" + f"\n{'':9}".join(lines))
    rows = len(cleaned.table)
    columns = ", ".join(cleaned.table.columns)
    typer.echo(f"Wrote {out}: {rows:,} rows of {cleaned.account.kind} ({columns})")


def _account_lines(account: "Account") -> Iterator[tuple[str, str]]:
    for layout, files in Counter(file.layout for file in account.files).items():
        yield "Layout", f"{layout} ({count(files, 'file')})"
    yield "Rows", f"{account.rows_read:,} read, {account.rows_kept:,} kept"
    for reason, rows in account.dropped.items():
        yield "Dropped", f"{rows:,}: {reason}"
    if account.period:
        yield "Period", account.period
        yield "Gaps", account.gaps or "none"
    nodes = account.nodes
    if nodes:
        yield "Nodes", first_few(nodes, _NODES_NAMED)
    if account.simulated:
        yield "Note", "The data is simulated, and stays marked as such."
    for note in account.notes:
        yield "Note", note
    for warning in account.warnings:
        yield "Warning", warning
