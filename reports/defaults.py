"""Saying where a paper's defaults come from, and when the user's data have outlived them."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from .._core.messages import Message
from .formatting import listed


class Default(NamedTuple):
    """A value that the user left as the paper has it, and the argument that replaces it."""

    words: str
    argument: str
    origin: str


def dated_defaults(
    defaults: Sequence[Default], years: Iterable[int], market: str, period: Sequence[int]
) -> list[str]:
    """Warn if defaults chosen for a market in a period, first year to last, meet other years."""
    first, last = period
    distinct = set(years)
    if not defaults or all(first <= year <= last for year in distinct):
        return []
    named = listed(f"{each.words} (`{each.argument}=`)" for each in defaults)
    text = (
        f"The data are from {year_span(distinct)}, but these defaults were chosen for {market} in "
        f"{year_span(period)}: {named}. Replace those that no longer hold."
    )
    return [Message("defaults-dated", text)]


def year_span(years: Iterable[int]) -> str:
    """Write ``2023`` or ``2005-2014``."""
    distinct = sorted(set(years))
    return f"{distinct[0]}-{distinct[-1]}" if len(distinct) > 1 else str(distinct[0])
