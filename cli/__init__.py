"""The command line. Each public module here adds its commands when it is imported."""

import atexit
import gc
import importlib
import pkgutil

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
    _tune_memory()
    load_app()(prog_name="peakload")


def _tune_memory() -> None:
    """Suit the process to one short command. A program that imports peakload is left alone."""
    # Imports and figures make many lasting objects. Looking for cycles among them less often, and
    # not at all as the process ends, saves about a second.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    # Once glibc has freed a block this large, it reuses smaller ones instead of asking the kernel
    # for fresh pages for each piece of a file: see M_MMAP_THRESHOLD in mallopt(3).
    bytes(32_000_000)
