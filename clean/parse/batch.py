"""Consecutive rows of one table. A column is parsed when it is first asked for."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ..._core.arrays import Bools, Floats, Ints
from .. import reasons
from ..files.sheets import Block
from .cells.categoricals import labels_of
from .cells.conventions import Conventions
from .cells.raw_rows import RawRows
from .cells.unit_conversion import UNIT_CONVERTED
from .cells.values import parse_flags, parse_numbers, parse_text
from .times.local_times import series_hours
from .times.time_columns import blank_rows, clock_times, utc_times

_PARSERS: dict[str, Callable[[RawRows, str], Any]] = {
    "number": parse_numbers,
    "text": parse_text,
    "flag": parse_flags,
    "time": utc_times,
    "clock": clock_times,
}


def _with_calendar_lengths(starts: pd.DatetimeIndex, hours: Floats) -> Floats:
    """Give months, quarters and years their own number of days, even before a gap or the end."""
    for months in (1, 3, 12):
        near = (hours >= 28 * 24 * months - 1) & (hours <= 31 * 24 * months + 1)
        if near.any():
            first = (starts + pd.Timedelta(days=1)).to_numpy("datetime64[us]").astype("M8[M]")
            following = first + np.timedelta64(months, "M")
            own = (following.astype("M8[h]") - first.astype("M8[h]")).astype(float)
            hours = np.where(near & (np.abs(hours - own) > 1), own, hours)
    return hours


class Batch(RawRows):
    """What a layout's ``tidy`` receives: rows whose columns have the types that it declared."""

    def __init__(
        self, table: Conventions, block: Block, *, is_whole: bool, price_unit: str
    ) -> None:
        super().__init__(table, block, is_whole=is_whole, price_unit=price_unit)
        self._values: dict[str, Any] = {}

    def __getitem__(self, name: str) -> Any:
        """Return a column's values, of the type that its ``Column`` declares."""
        if name not in self._values:
            values = _PARSERS[self.columns[name].type](self, name)
            if self.table.is_energy(name):
                within = self.columns["time_utc"].within or ""
                groups = self[within].codes if within in self else np.zeros(len(self), np.intp)
                values = self.average_mw(name, values, self["time_utc"], groups)
            self._values[name] = values
        return self._values[name]

    def average_mw(self, name: str, mwh: Floats, starts: pd.DatetimeIndex, groups: Ints) -> Floats:
        """Divide the energy of each interval by its length."""
        known = np.asarray(starts.notna())
        hours = np.ones(len(starts))
        hours[known] = series_hours(starts[known], groups[known])
        hours = _with_calendar_lengths(starts, hours)
        usual = pd.Series(hours).value_counts().index[:3]
        lengths = " or ".join(f"{60 * h:g} minutes" if h < 2 else f"{h:g} hours" for h in usual)
        self.note(
            UNIT_CONVERTED if (hours != 1).any() else "hourly-energy",
            f"Values of {name.partition('.')[0]} are given as energy, and were divided by the "
            f"length of each interval ({lengths}) to give average MW",
        )
        return mwh / hours

    def drop_skipped_hours(self, name: str) -> None:
        """Drop the blank rows or fillers that some files have for the hour that clocks skip."""
        skipped = self[name].isna()
        if skipped.any():
            self.drop(skipped & ~blank_rows(self), reasons.FILLER_HOUR)
        self.drop(self[name].isna(), reasons.SKIPPED_HOUR)

    def frame(self, **columns: Any) -> pd.DataFrame:
        """Return tidy rows, one for each row of the batch."""
        return pd.DataFrame(columns, index=pd.Index(self.origins, copy=False), copy=False)

    def matches(self, name: str, *words: str) -> Bools:
        """Mark the rows whose text is one of the words, in any letter case."""
        text = self[name]
        wanted = {word.casefold() for word in words}
        marks = [label.casefold() in wanted for label in labels_of(text)]
        return np.array(marks, dtype=bool).take(text.codes)

    def keep(self, rows: Ints) -> None:
        """Keep only these rows. The caller counts the others."""
        super().keep(rows)
        self._values = {name: values[rows] for name, values in self._values.items()}

    def require(self, *names: str) -> None:
        """Refuse a blank in any of these columns."""
        for name in names:
            is_text = self.columns[name].type == "text"
            if is_text and "" not in labels_of(self[name]):
                continue
            blank = self[name] == "" if is_text else pd.isna(self[name])
            if blank.any():
                row = int(blank.argmax())
                cell = self.cell(row, name)
                cause = f"{cell!r} gives no value" if cell else ""
                remedy = "Fill it in or remove the row"
                raise self.error(row, name, cause or "the cell is empty", remedy)
