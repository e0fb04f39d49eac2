"""Two numbers in one phrase, worded by how they print, so that no phrase reports noise."""

import math
from collections.abc import Callable

Writer = Callable[[float], str]


def between(low: float, high: float, write: Writer) -> str:
    """Write ``between $5 and $7``, or ``$5`` if the two print alike."""
    if write(low) == write(high):
        return write(low)
    return f"between {write(low)} and {write(high)}"


def movement(before: float, after: float, write: Writer) -> str:
    """Write ``rises from $5 to $7``, ``falls from $7 to $5`` or ``stays at $5``."""
    if write(before) == write(after):
        return f"stays at {write(before)}"
    return f"{'rises' if after > before else 'falls'} from {write(before)} to {write(after)}"


def transition(before: str, after: str) -> str:
    """Write ``goes from $5 to $7``, or ``stays at $5`` if the two read the same."""
    return f"stays at {after}" if before == after else f"goes from {before} to {after}"


def gain_or_loss(amount: float, write: Writer) -> str:
    """Write ``gains $5``, ``loses $5``, or that neither happens if the amount is under a cent."""
    if round(amount, 2) == 0:
        return "neither gains nor loses"
    return f"{'gains' if amount > 0 else 'loses'} {write(abs(amount))}"


def percent(share: float) -> str:
    """Write ``8.1%``. A share that is not zero, but for rounding error, never prints as zero."""
    return "under 0.1%" if 1e-9 < share < 0.0005 else f"{share:z.1%}"


def few_digits(value: float) -> str:
    """Write a positive number to one decimal, or to two significant digits if it is below one."""
    decimals = 1 - math.floor(math.log10(value)) if 0 < value < 1 else 1
    return f"{value:,.{decimals}f}"
