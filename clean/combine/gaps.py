"""The period that a series covers, and its gaps, in words."""

import numpy as np
import pandas as pd

from ..._core.arrays import Floats
from ..._core.intervals import SHORTEST_DAY, hours_between, interval_hours
from ..._core.messages import Message
from ..._core.words import count, first_few

NAMED = 3
_WORTH_NAMING = 0.02  # of the intervals or of the time: clocks jitter, and days vary by an hour


def in_words(time: pd.Timestamp) -> str:
    """Write a time in UTC to the minute."""
    return f"{time:%Y-%m-%d %H:%M} UTC"


def describe_times(times: pd.DatetimeIndex | pd.Series) -> tuple[str, str]:
    """Return the period from the first interval to the last, and the gaps ("" if none)."""
    times = pd.DatetimeIndex(times).unique().sort_values()
    if times.empty:
        return "", ""
    hours = interval_hours(times)
    lengths = _lengths(hours)
    intervals = f"{len(times):,} intervals of {first_few(lengths, separator=' and of ')}"
    period = Message(
        "mixed-intervals" if len(lengths) > 1 else "period",
        f"{in_words(times[0])} to {in_words(times[-1])}, "
        + (intervals if len(times) > 1 else "1 interval"),
    )
    distances = hours_between(times)
    missing = np.round(distances / hours[:-1]).astype(int) - 1
    gaps = np.flatnonzero(missing)
    if not gaps.size:
        return period, ""
    longest = np.sort(gaps[np.argsort((hours[:-1] - distances)[gaps], kind="stable")[:NAMED]])
    starts = times[longest] + pd.to_timedelta(hours[longest], "h").round("s")
    named = "; ".join(map("{:,} from {}".format, missing[longest], map(in_words, starts)))
    which = f" in {len(gaps):,} gaps, the longest" if len(gaps) > NAMED else ""
    return period, f"{missing.sum():,} of {len(times) + missing.sum():,} missing{which}: {named}"


def _lengths(hours: Floats) -> list[str]:
    """Name the lengths that matter, in the order in which they first come."""
    sums = pd.Series(hours).groupby(hours, sort=False).agg(["size", "sum"])
    shares = (sums / sums.sum()).max(axis=1)
    lengths = shares.index[shares >= min(_WORTH_NAMING, shares.max())]
    return list(dict.fromkeys(map(_length, lengths)))


def _length(hours: float) -> str:
    if hours >= SHORTEST_DAY:
        return count(round(hours / 24), "day")
    return count(round(hours * 60), "minute")
