"""Overlap the stages of a read. Arrow and NumPy release the interpreter while they work."""

import contextvars
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

T = TypeVar("T")


def prefetch(items: Iterator[T]) -> Iterator[T]:
    """Yield the items in order, while another thread prepares the next. No item may be None."""
    worker = ThreadPoolExecutor(1)
    context = contextvars.copy_context()

    def following() -> T | None:
        return context.run(next, items, None)

    try:
        pending = worker.submit(following)
        while True:
            item = pending.result()
            if item is None:
                return
            pending = worker.submit(following)
            yield item
    finally:
        worker.shutdown(wait=False, cancel_futures=True)
