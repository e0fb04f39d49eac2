"""Writing the files of ``peakload example``."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from .._core.advice import shell_word

if TYPE_CHECKING:
    import pandas as pd


def write_example_files(files: "Mapping[str, pd.DataFrame | str]", out: Path) -> None:
    """Write each table or text under its file name in ``out``, but never over a user's file."""
    from .._core.own_files import write_own_files

    writers = {out / name: partial(_write, content) for name, content in files.items()}
    write_own_files(writers, purpose="an example")


def _write(content: "pd.DataFrame | str", path: Path) -> None:
    from .._core.csv_text import write_csv

    if isinstance(content, str):
        path.write_text(content, encoding="utf-8", newline="\n")
    else:
        write_csv(content, path)


def print_next_command(words: Sequence[object]) -> None:
    """Print the command that uses the files, quoted so that it can be pasted."""
    typer.echo(f"Next: peakload {' '.join(shell_word(str(word)) for word in words)}")


def publish_example(tables: "Mapping[str, pd.DataFrame]", out: Path, command: str) -> None:
    """Write each simulated table as ``NAME.csv``, and print the command that takes them."""
    files = {f"{name}.csv": table.assign(simulated=True) for name, table in tables.items()}
    write_example_files(files, out)
    words: list[object] = [command]
    for name, table in tables.items():
        typer.echo(f"Wrote {out / name}.csv ({len(table):,} simulated rows)")
        words += [f"--{name}", out / f"{name}.csv"]
    print_next_command(words)
