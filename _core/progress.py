"""Progress on standard error. The library is silent unless the command line turns it on."""

import sys
import time
from collections.abc import Generator, Iterable, Iterator, Sized
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")

_SECONDS_BETWEEN_LOG_LINES = 2.0
_shown: ContextVar[bool] = ContextVar("progress_shown", default=False)


@contextmanager
def showing_progress(shown: bool = True) -> Generator[None]:
    """Show, or hide, the progress of every ``track`` inside the block."""
    token = _shown.set(shown)
    try:
        yield
    finally:
        _shown.reset(token)


def track(items: Iterable[T], description: str, total: int | None = None) -> Iterator[T]:
    """Yield the items, with a bar on a terminal and an occasional line in a log."""
    if total is None and isinstance(items, Sized):
        total = len(items)
    if not _shown.get():
        return iter(items)
    return (_with_bar if sys.stderr.isatty() else _with_lines)(items, description, total)


def _with_bar(items: Iterable[T], description: str, total: int | None) -> Iterator[T]:
    from rich import progress
    from rich.console import Console
    from rich.markup import escape

    yield from progress.track(
        items, escape(description), total, console=Console(stderr=True), transient=True
    )


def _with_lines(items: Iterable[T], description: str, total: int | None) -> Iterator[T]:
    last = time.monotonic()
    for done, item in enumerate(items, start=1):
        yield item
        if time.monotonic() - last >= _SECONDS_BETWEEN_LOG_LINES:
            print(f"{description}: {done}" + (f" of {total}" if total else ""), file=sys.stderr)
            last = time.monotonic()
