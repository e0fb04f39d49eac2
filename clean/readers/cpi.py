"""The consumer price index, for turning prices into those of one year."""

import pandas as pd

from .. import reasons
from ..account import Cleaned
from ..layouts import scan_files
from ..options import ReadOptions, Source


def read_cpi(source: Source, *, reading: ReadOptions | None = None) -> Cleaned:
    """Read a quarterly index into ``quarter`` (text like 2023Q1) and ``cpi``, in order of time.

    Args:
        source: Stats NZ's Infoshare export, or a table with those two columns.
        reading: Settles what the files leave ambiguous.
    """
    scan = scan_files(source, "cpi", reading)
    rows = scan.all_rows()
    rows = scan.discard(rows, rows.duplicated(), reasons.REPEAT)
    again = rows["quarter"].loc[rows["quarter"].duplicated()]
    if len(again):
        cause = f"{again.iloc[0]} has conflicting values"
        raise scan.error(again.index[0], cause, "Keep one of them")
    rows = rows.sort_values("quarter")
    first = rows["quarter"].iloc[0]
    last = rows["quarter"].iloc[-1]
    quarters = pd.period_range(first, last, freq="Q").astype(str)
    missing = quarters.difference(rows["quarter"].tolist())
    gaps = f"{len(missing):,} quarters missing, the latest {missing[-1]}" if len(missing) else ""
    return scan.cleaned(rows, period=f"{first} to {last}", gaps=gaps)
