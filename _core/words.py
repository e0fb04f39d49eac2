"""Counts and lists as they read in a message."""

from collections.abc import Collection, Iterable
from itertools import islice


def count(number: int, noun: str, plural: str = "") -> str:
    """Write ``1 auction`` or ``1,200 auctions``."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def first_few(items: Collection[str], most: int = 3, separator: str = ", ", of: int = 0) -> str:
    """Name the first few items and count the rest. Give ``of`` if they are only some of all."""
    more = (of or len(items)) - most
    return separator.join(islice(items, most)) + (f" and {more:,} more" if more > 0 else "")


def listed(items: Iterable[object]) -> str:
    """Write ``a``, ``a and b`` or ``a, b and c``."""
    words = [str(item) for item in items]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
