"""Numbers as they read in a sentence."""

from .._core.words import count, listed

__all__ = ["capitalised", "change", "count", "listed", "money"]


def money(amount: float, symbol: str = "$") -> str:
    """Write an amount such as ``$1.68 billion``, ``-$12,400`` or ``$7.50``."""
    sign = "-" if amount < 0 else ""
    size = abs(amount)
    for unit, word in ((1e9, "billion"), (1e6, "million")):
        if size >= unit * 0.9995:
            decimals = 2 if size < 10 * unit else 1 if size < 100 * unit else 0
            return f"{sign}{symbol}{size / unit:,.{decimals}f} {word}"
    return f"{sign}{symbol}{size:,.{0 if size >= 1000 or size == 0 else 2}f}"


def change(difference: float, size: str) -> str:
    """Write ``rises by SIZE`` or ``falls by SIZE``, by the sign of the difference."""
    if difference == 0:
        return "does not change"
    return f"{'rises' if difference > 0 else 'falls'} by {size}"


def capitalised(words: str) -> str:
    """Return the words with a capital first letter, and their other capitals kept."""
    return words[:1].upper() + words[1:]
