"""The user's table of how much of each technology's capacity can run in each hour."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from ..._core.intervals import interval_hours
from ..._core.messages import Message
from ..._core.series import refuse_times
from ..._core.words import count, listed
from ...errors import InputError
from ..account import Cleaned
from ..options import ReadOptions, Source
from .user_table import locating_rows, read_columns

_OWN_USE = 0.02  # of capacity: idle panels and turbines draw a little power, which meters show


def read_availability(
    source: Source, names: Sequence[str], reading: ReadOptions | None = None
) -> Cleaned:
    """Read ``time_utc``, and a column of shares for any of the named technologies."""
    optional = dict.fromkeys(names, "number")
    cleaned = read_columns(source, {"time_utc": "time"}, optional, reading=reading)
    table = cleaned.table.set_index("time_utc")
    _check_columns(table, names, file=cleaned.locate(0)[0])
    with locating_rows({"availability": cleaned}):
        _check_rows(table)

    notes = list(cleaned.account.notes)
    if interval_hours(pd.DatetimeIndex(table.index)).min() < 1:
        text = "Intervals shorter than an hour were averaged into hours, weighted by time"
        notes.append(Message("averaged-into-hours", text))
    warnings = (*cleaned.account.warnings, *_negative_shares(table))
    account = replace(cleaned.account, notes=tuple(notes), warnings=warnings)
    return replace(cleaned, table=table.clip(lower=0).reset_index(), account=account)


def shares_in(availability: Cleaned, hours: pd.Index) -> pd.DataFrame:
    """Return each technology's share in each hour: the mean of the intervals that start in it."""
    table = availability.table.set_index("time_utc")
    lengths = interval_hours(pd.DatetimeIndex(table.index))
    hour = table.index - (table.index - hours[0]) % pd.Timedelta(hours=1)
    weights = table.notna().mul(lengths.clip(max=1), axis="index")
    means = (table * weights).groupby(hour).sum() / weights.groupby(hour).sum()
    shares = means.reindex(hours)
    lacking = hours[shares.isna().any(axis=1).to_numpy()]
    if len(lacking):
        raise InputError(
            f"availability is missing in {len(lacking):,} hours of demand, "
            f"first at {lacking[0]:%Y-%m-%d %H:%M} UTC",
            "Give a share for every hour",
            file=availability.locate(0)[0],
        )
    return shares


def _check_columns(table: pd.DataFrame, names: Sequence[str], file: str) -> None:
    if table.columns.empty:
        raise InputError(
            "no column is named after a technology",
            f"Head each column of shares with one of: {', '.join(names)}",
            file=file,
        )
    blank = table.columns[table.isna().all()]
    if len(blank):
        raise InputError(
            f"the availability of {listed(blank)} is blank in every row",
            "Give a share for every hour, or delete the column if the plant can always run",
            file=file,
        )


def _check_rows(table: pd.DataFrame) -> None:
    times = table.index
    repeated = times.duplicated()
    refuse_times(
        "availability", times, repeated, "availability is given twice", "Give each hour once"
    )
    outside = ((table < -_OWN_USE) | (table > 1)).any(axis=1)
    refuse_times(
        "availability", times, outside, "a share is outside 0 to 1", "Divide MW by capacity"
    )


def _negative_shares(table: pd.DataFrame) -> list[Message]:
    return [
        Message(
            "negative-availability",
            f"The availability of {name} is slightly negative in {count(rows, 'row')}, down to "
            f"{table[name].min():.2g}, and counts as zero there.",
        )
        for name, rows in (table < 0).sum().items()
        if rows
    ]
