"""Supply steps, streamed so that a year of a market's offers is never in memory at once."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TypeAlias

import numpy as np
import pandas as pd
from pandas.api.types import union_categoricals

from ..._core.arrays import Bools
from ..._core.times.months import is_month
from ...errors import InputError
from .. import reasons
from ..account import Cleaned
from ..combine.duplicates import SeenValues
from ..combine.gaps import describe_times, in_words
from ..combine.offers import check_size, joined, refuse
from ..combine.overlaps import by_trust, resolve, without_overlaps
from ..layouts import scan_files
from ..layouts.energy_offers import EASTERN, offer_times
from ..options import ReadOptions, Source
from ..parse.batch import Batch
from ..parse.cells.price_unit import one_currency
from ..parse.month_labels import missing_periods
from ..parse.prefetch import prefetch
from ..parse.scan import Scan
from ..parse.table import FoundTable

Keep: TypeAlias = Callable[[pd.DatetimeIndex], Bools]

_LABELS = ("time_utc", "month", "day_type")
_ROWS_BEFORE_ADDING_UP = 200_000


def read_supply(
    source: Source,
    *,
    keep: Keep | None = None,
    daily: bool = False,
    reading: ReadOptions | None = None,
) -> Cleaned:
    """Read supply into ``price`` (per MWh) and ``mw``, which is each step's own size.

    PJM's and NYISO's energy offers come with ``time_utc`` and ``unit``. A tidy table keeps
    whichever of ``time_utc``, ``month``, ``day_type`` and ``unit`` it has.

    Args:
        source: A file, a folder, several of them, or a DataFrame.
        keep: Given times in UTC, marks the ones to read. Other rows are passed over unparsed.
        daily: Turn a publisher's offers into one curve for each Eastern day, which offers the mean
            MW of the day's hours at each price. ``time_utc`` is then the first of those hours.
        reading: Settles what the files leave ambiguous, such as the time zone.

    Returns:
        The table, and the account of every row that was read.

    Examples:
        A unit offers its first 100 MW at 20, and up to 150 MW at 35:

        >>> import pandas as pd
        >>> from peakload.clean import read_supply
        >>> curve = {"unit_code": "A", "mw1": 100, "bid1": 20, "mw2": 150, "bid2": 35}
        >>> offers = pd.DataFrame([{"bid_datetime_beginning_utc": "2024-01-03 05:00", **curve}])
        >>> read_supply(offers).table[["price", "mw"]]
           price     mw
        0   20.0  100.0
        1   35.0   50.0
    """
    scan = scan_files(source, "supply", reading)
    scan.check_one_market()
    one_currency(scan.tables)
    if len({bool(table.layout.market) for table in scan.tables}) > 1:
        cause = "holds both a publisher's offers and a tidy table of supply"
        raise InputError(cause, "Give the files of one of them", file=scan.source)
    times: set[pd.Timestamp] = set()
    if scan.tables[0].layout.market:
        scan = scan.only(by_trust(scan.tables))
        frames = _once_each(scan, _frames(scan, keep, times))
        rows = _daily_means(scan, frames) if daily else _by_unit(scan, frames)
    else:
        rows = _tidy(scan, _frames(scan, keep, times))
    period, gaps = describe_times(pd.DatetimeIndex(list(times)))
    if not times and "month" in rows:
        months = sorted(map(str, rows["month"].unique()))
        if all(map(is_month, months)):
            period = f"{months[0]} to {months[-1]}"
            gaps = missing_periods(months, "M")
    # Units stay categorical: PJM's long codes would take more memory than all the rest.
    cleaned = scan.cleaned(rows.drop(columns="unit", errors="ignore"), period=period, gaps=gaps)
    return replace(cleaned, table=rows.reset_index(drop=True))


def _frames(scan: Scan, keep: Keep | None, seen: set[pd.Timestamp]) -> Iterator[pd.DataFrame]:
    """Yield the steps of the hours to keep, and add every hour in the files to ``seen``."""
    has_steps = False
    for table in scan.each():
        for rows in table.tidied(_kept_batches(table, keep, seen)):
            if len(rows):
                has_steps = True
                yield rows
    if not has_steps and reasons.NOT_SAMPLED in scan.ledger.dropped:
        raise scan.no_rows(code="no-sampled-day")


def _kept_batches(table: FoundTable, keep: Keep | None, seen: set[pd.Timestamp]) -> Iterator[Batch]:
    for batch in prefetch(table.batches()):
        times = offer_times(batch)
        if times is not None:
            codes, hours = times.factorize()
            seen.update(hours)
            if keep:
                kept = np.asarray(keep(pd.DatetimeIndex(hours)), dtype=bool)
                batch.drop(~kept[codes], reasons.NOT_SAMPLED)
        if len(batch):
            yield batch


def _tidy(scan: Scan, frames: Iterator[pd.DataFrame]) -> pd.DataFrame:
    rows = joined(scan, frames)
    labels = [name for name in _LABELS if name in rows]
    for name in labels:
        cause = f"has no {name}, but other steps do"
        remedy = "Give every step one, or none"
        refuse(scan, rows[name].isna(), cause, remedy)
    keys = [*labels, "unit"] if "unit" in rows else labels
    return without_overlaps(scan, rows, keys, ["price", "mw"])


def _once_each(scan: Scan, frames: Iterator[pd.DataFrame]) -> Iterator[pd.DataFrame]:
    """Pass on the first curve of each unit and hour, and note what was repaired in them."""
    seen = SeenValues()
    repairs = Counter[str]()
    example = ""
    for rows in frames:
        starts = np.diff(rows.index, prepend=-1) != 0
        curves = rows.loc[starts]
        curve = starts.cumsum() - 1
        units = curves["unit"].cat
        cells = seen.slots(curves["time_utc"]), seen.meters(units.categories.tolist())[units.codes]
        fingerprints = np.bincount(curve, rows["mw"] * (rows["price"] + np.pi)).astype(float)
        resolved = resolve(scan, seen, rows, cells, fingerprints, groups=curve)
        if resolved.conflict and not example:
            first = resolved.conflict.row
            example = f"unit {first['unit']} at {in_words(first['time_utc'])}"
        repairs.update(curves.loc[resolved.new[starts]].select_dtypes(bool).sum().to_dict())
        if resolved.new.any():
            yield rows.loc[resolved.new, ["time_utc", "unit", "price", "mw"]]
    if example:
        scan.warn(
            "files-conflict",
            f"Some hours have two different curves, such as {example}; the last file's stands",
        )
    for words, count in (+repairs).items():
        scan.note("curves-repaired", f"Of the offer curves, {count:,} {words}")


def _by_unit(scan: Scan, frames: Iterator[pd.DataFrame]) -> pd.DataFrame:
    units = []

    def without_units() -> Iterator[pd.DataFrame]:
        for rows in frames:
            units.append(rows["unit"].array)
            yield rows.drop(columns="unit").reset_index(drop=True)

    rows = joined(scan, without_units()).reset_index(drop=True)
    rows.insert(1, "unit", pd.Series(union_categoricals(units)))
    return rows


def _daily_means(scan: Scan, frames: Iterator[pd.DataFrame]) -> pd.DataFrame:
    hours: set[pd.Timestamp] = set()
    sums: list[pd.Series] = []
    waiting = 0
    for rows in frames:
        codes, distinct = rows["time_utc"].factorize()
        hours.update(distinct)
        days = _days(pd.DatetimeIndex(distinct))[codes]
        sums.append(rows["mw"].groupby([days, rows["price"].to_numpy()]).sum())
        waiting += len(sums[-1])
        if waiting > max(len(sums[0]), _ROWS_BEFORE_ADDING_UP):
            sums = [_added_up(sums)]
            waiting = 0
            check_size(scan, len(sums[0]))
    if not sums:
        raise scan.no_rows()
    steps = _added_up(sums).rename_axis(["day", "price"]).reset_index()
    every = pd.DatetimeIndex(list(hours))
    days = every.to_series().groupby(_days(every)).agg(["min", "size"]).loc[steps["day"]]
    scan.note("averaged-into-days", "Each day's hours were averaged into one curve")
    mean_mw = steps["mw"] / days["size"].to_numpy()
    return pd.DataFrame({"time_utc": days["min"].array, "price": steps["price"], "mw": mean_mw})


def _days(times: pd.DatetimeIndex) -> np.ndarray:
    return times.tz_convert(EASTERN).tz_localize(None).to_numpy("datetime64[D]")


def _added_up(sums: list[pd.Series]) -> pd.Series:
    return pd.concat(sums).groupby(level=[0, 1]).sum()
