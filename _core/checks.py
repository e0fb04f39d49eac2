"""Checks of arguments, with one wording for every model."""

import math
import operator
from collections.abc import Iterable
from numbers import Real
from zoneinfo import ZoneInfo

from ..errors import ParameterError


def check_number(
    name: str,
    value: float,
    *,
    above: float | None = None,
    at_least: float | None = None,
    below: float | None = None,
    at_most: float | None = None,
    whole: bool = False,
    why: str = "",
) -> None:
    """Refuse a value that is not a finite number within the limits.

    ``why`` names the assumption behind the limits, as a clause: "demand slopes down".
    """
    limits = [
        (words, holds, limit)
        for words, holds, limit in (
            ("above", operator.gt, above),
            ("at least", operator.ge, at_least),
            ("below", operator.lt, below),
            ("at most", operator.le, at_most),
        )
        if limit is not None
    ]
    if (
        isinstance(value, Real)
        and math.isfinite(value)
        and all(holds(value, limit) for _, holds, limit in limits)
        and (not whole or value == int(value))
    ):
        return
    span = " and ".join(f"{words} {limit:g}" for words, _, limit in limits)
    shown = f"{value:g}" if isinstance(value, Real) else repr(value)
    raise ParameterError(
        f"{name} is {shown}" + (f", but {why}" if why else ""),
        f"Give a {'whole' if whole else 'finite'} number {span}".rstrip(),
    )


def check_choice(name: str, value: object, choices: Iterable[str]) -> None:
    """Refuse a value that is not one of the choices."""
    choices = list(choices)
    if value not in choices:
        raise ParameterError(f"{name} {value!r} is not known", f"Choose from {', '.join(choices)}")


def time_zone(name: str) -> ZoneInfo:
    """Return the zone that a user names, or refuse the name."""
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError, TypeError):
        raise ParameterError(
            f"timezone {name!r} is not known",
            "Give an IANA name, such as America/New_York, Pacific/Auckland or UTC",
        ) from None
