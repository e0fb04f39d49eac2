"""What the entry model asks of its technologies, given the market's hours."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ..._core.checks import check_number
from ...errors import InputError, ParameterError
from ..technology import Technology, check_technologies

MAX_VARIABLE_TECHNOLOGIES = 4
_MOST_GAPS = 0.02  # of the steps from one hour to the next; a gap each day is 0.04
_HOUR = pd.Timedelta(hours=1)


def is_firm(technology: Technology) -> bool:
    """Say whether a technology is always available: neither weather nor storage limits it."""
    return technology.availability is None and technology.storage_hours is None


def checked_entrants(given: Sequence[Technology], hours: pd.Index) -> tuple[Technology, ...]:
    """Return the technologies, with each availability in the order of the hours."""
    technologies = check_technologies(given)
    if not any(map(is_firm, technologies)):
        raise ParameterError(
            "every technology is storage or has an hourly availability, so none is sure to meet "
            "the peak",
            "Add one that is always available, such as a peaker. Its max_mw may be 0",
        )
    check_number(
        "the number of technologies with an hourly availability",
        sum(each.availability is not None for each in technologies),
        at_most=MAX_VARIABLE_TECHNOLOGIES,
    )
    _check_storage(technologies, hours)
    return tuple(_aligned(each, hours) for each in technologies)


def check_credits(technologies: Sequence[Technology]) -> None:
    """Refuse wind, solar or storage with no credit, in a market that counts capacity by credits."""
    for each in technologies:
        if each.capacity_credit is None and not is_firm(each):
            reason = (
                "a capacity market cannot count storage without one"
                if each.storage_hours is not None
                else "it varies by the hour, and a market with credits, a capacity curve or "
                "storage counts all capacity by credits"
            )
            raise ParameterError(
                f"{each.name} has no capacity_credit: {reason}",
                "Give it a capacity_credit from 0 to 1, or use `designs='energy-only'`",
                code="credit-missing",
            )


def count_gaps(hours: pd.Index) -> int:
    """Return how often one time is not followed by the next hour. Plain labels have no gaps."""
    if not isinstance(hours, pd.DatetimeIndex):
        return 0
    times = hours.sort_values()
    return int(np.count_nonzero(times[1:] - times[:-1] != _HOUR))


def _check_storage(technologies: Sequence[Technology], hours: pd.Index) -> None:
    names = [each.name for each in technologies if each.storage_hours is not None]
    if not names:
        return
    if len(names) > 1:
        raise ParameterError(
            f"{' and '.join(names)} each have storage_hours, but the model takes one kind of "
            "storage at a time",
            "Keep one, and try the others in separate runs",
        )
    gaps = count_gaps(hours)
    if gaps > _MOST_GAPS * len(hours):
        raise InputError(
            f"{names[0]} carries energy from each hour to the next, but {gaps:,} of the "
            f"{len(hours):,} times of demand are not followed by the next hour",
            "Give demand for consecutive hours, or leave storage out",
            code="storage-gaps",
        )


def _aligned(technology: Technology, hours: pd.Index) -> Technology:
    """Return the technology with one share for each hour, matched by time where both have times."""
    shares = technology.availability
    name = f"availability of {technology.name}"
    if isinstance(shares, pd.Series) and isinstance(hours, pd.DatetimeIndex):
        if shares.index.equals(hours):
            return technology
        return replace(technology, availability=_at_times(name, shares, hours))
    if shares is not None and shares.size != len(hours):
        raise ParameterError(
            f"{name} has {shares.size:,} hours, not {len(hours):,}",
            "Give one share for each hour of demand, in the same order",
        )
    return technology


def _at_times(name: str, shares: pd.Series, hours: pd.DatetimeIndex) -> pd.Series:
    times = pd.DatetimeIndex(shares.index)
    if (times.tz is None) != (hours.tz is None):
        raise InputError(
            f"{name} cannot be matched to demand, since only one of them has a time zone",
            "Give both a zone, with tz_localize",
        )
    if not times.is_unique:
        twice = times[times.duplicated()][0]
        raise InputError(f"{name} is given twice at {twice}", "Give each hour once")
    aligned = shares.reindex(hours)
    lacking = hours[aligned.isna()]
    if len(lacking):
        raise InputError(
            f"{name} lacks {len(lacking):,} of the {len(hours):,} hours of demand, "
            f"starting at {lacking[0]}",
            "Give a share for each of them. To match another year's weather by its order, "
            "give .to_numpy()",
        )
    return aligned
