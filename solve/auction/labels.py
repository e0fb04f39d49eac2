"""What an auction's label says: its place in time, its season and how long it lasts."""

import re
from collections.abc import Iterable

import pandas as pd

_MONTH = r"^\d{4}-(0[1-9]|1[0-2])$"
_DAY = r"\d{4}-\d\d-\d\d"
_HOURS_OF_PERIOD = {"HE": 1.0, "HB": 1.0, "H": 1.0, "TP": 0.5}
_WINTER = (11, 12, 1, 2, 3, 4)


def in_order(labels: Iterable[str]) -> list[str]:
    """Sort labels with their numbers read as numbers, so that 9 comes before 10."""
    return sorted(
        labels, key=lambda label: (re.sub(r"\d+", lambda n: n[0].zfill(20), label), label)
    )


def is_winter(labels: pd.Series) -> pd.Series:
    """Return 1 for November to April, 0 for other months and NaN for a label that is no month."""
    month = labels.str.extract(_MONTH, expand=False).astype("float64")
    return month.isin(_WINTER).astype("float64").where(month.notna())


def period_hours(labels: pd.Series) -> float | None:
    """Return the length of auctions that are labelled as parts of a day, or else ``None``.

    ``2022-03-01 HE07`` is an hour and ``2022-01-05 TP14`` half an hour. Clock times last for
    the shortest gap between them, up to an hour.
    """
    for mark, hours in _HOURS_OF_PERIOD.items():
        if labels.str.fullmatch(rf"{_DAY}[ _T-]?{mark} ?\d+\D?", case=False).all():
            return hours
    if not labels.str.match(rf"{_DAY}[ T]\d\d:\d\d").all():
        return None
    times = pd.to_datetime(labels, format="ISO8601", utc=True, errors="coerce")
    gaps = times.drop_duplicates().sort_values().diff().dt.total_seconds().dropna()
    return min([1.0, *gaps / 3600])
