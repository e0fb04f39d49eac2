"""Labels of auctions. Months are written YYYY-MM, however a spreadsheet respelled them."""

from collections.abc import Iterable, Sequence
from typing import Literal

import numpy as np
import pandas as pd

from ..._core.times.calendar import Calendar
from ..._core.times.months import as_months, may_be_days
from ..._core.times.written_times import parse_time_of_day
from ..._core.words import first_few
from .batch import Batch
from .scan import Scan


def month_labels(labels: pd.Categorical | pd.Series, reader: Batch | Scan) -> pd.Categorical:
    """Return the labels, as YYYY-MM if every one of them is a month."""
    labels = pd.Categorical(labels).remove_unused_categories()
    months = as_months(labels.categories, reader.reading.date_order)
    if months is None:
        return labels
    doubt = may_be_days(months, reader.reading.date_order)
    if doubt:
        reader.warn(doubt.code, doubt)
    example = next((text for text in months if months[text] != text), None)
    if example:
        reader.note(
            "labels-as-months",
            f"Labels such as {example!r} were read as months ({months[example]})",
        )
    return pd.Categorical(labels.map(months, na_action=None))


def auction_labels(batch: Batch) -> pd.Categorical:
    """Return each row's auction, with its hour if ``columns=`` names a column of hours."""
    labels = batch["auction"]
    for name, prefix in (("hour_ending", "HE"), ("hour_beginning", "HB")):
        if name in batch:
            hours = batch[name]
            written = np.array([_hour_label(text, prefix) for text in hours.categories])
            remedy = "Give whole hours, or put the time into each auction's label"
            batch.refuse((written == "")[hours.codes], name, "{} is not a whole hour", remedy)
            return pd.Categorical(labels.astype(object) + written.astype(object)[hours.codes])
    return labels


def _hour_label(text: str, prefix: str) -> str:
    time = parse_time_of_day(text)
    if time is None or time.seconds % 3600 or time.seconds > 25 * 3600:
        return ""
    return f" {prefix}{time.seconds // 3600:02}{'*' if time.marked else ''}"


def describe_auctions(labels: Iterable[str], date_order: str | None = None) -> tuple[str, str]:
    """Return the first and last auction in words, and the months or whole days that are missing."""
    calendar = Calendar.of(labels, date_order)
    ordered = calendar.labels
    if len(ordered) == 1:
        return f"{ordered[0]}, 1 auction", ""
    gaps = "cannot be told from these labels"
    if calendar.span == "month":
        gaps = missing_periods(calendar.periods["month"].tolist(), "M")
    elif calendar.days.notna().all():
        days = calendar.days.drop_duplicates().sort_values().dt.strftime("%Y-%m-%d")
        gaps = missing_periods(days.tolist(), "D") or gaps
    return f"{ordered[0]} to {ordered[-1]}, {len(ordered):,} auctions", gaps


def missing_periods(present: Sequence[str], length: Literal["M", "D"]) -> str:
    """Name the months or days that a sorted list of them lacks; "" if there are none."""
    every = pd.period_range(present[0], present[-1], freq=length).astype(str)
    missing = every.difference(list(present)).tolist()
    if not missing:
        return ""
    days = " days" if length == "D" else ""
    return f"{len(missing):,} of {len(every):,}{days} missing: {first_few(missing)}"
