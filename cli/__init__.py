"""The command line. Each public module here adds its commands when it is imported."""

import importlib
import io
import pkgutil
import sys

import typer

from ._app import app

__all__ = ["main"]


def load_app() -> typer.Typer:
    """Return the application with every command on it."""
    for module in pkgutil.iter_modules(__path__):
        importlib.import_module(f"{__name__}.{module.name}")
    return app


def main() -> None:
    """Run the command in ``sys.argv``."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Redirected output on Windows is cp1252, which lacks the letters of some names.
            stream.reconfigure(errors="backslashreplace")
    load_app()(prog_name="peakload")
