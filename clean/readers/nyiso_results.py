"""Published results of NYISO's capacity auctions."""

import pandas as pd

from ...errors import InputError
from .. import reasons
from ..account import Cleaned
from ..combine.offers import joined, refuse
from ..combine.overlaps import without_overlaps
from ..layouts import scan_files
from ..layouts.nyiso_results import KEYS, NOT_POSTED
from ..options import ReadOptions, Source
from ..parse.month_labels import describe_auctions
from ..parse.scan import Scan


def read_results(source: Source, *, reading: ReadOptions | None = None) -> Cleaned:
    """Join result pages and spot prices: a row for each auction, month and locality."""
    scan = scan_files(source, "results", reading)
    rows = result_rows(scan)
    period, gaps = describe_auctions(rows["auction"].unique())
    localities = sorted(rows["locality"].unique())
    return scan.cleaned(rows, period=period, gaps=gaps, nodes=localities, kind="results")


def result_rows(scan: Scan) -> pd.DataFrame:
    """Read the scan's tables, which are all of results."""
    frames = [rows for rows in scan.rows() if len(rows)]
    if not frames and NOT_POSTED in scan.ledger.dropped:
        cause = f"says that the auction's results are {NOT_POSTED}"
        raise InputError(cause, "Fetch the page again after the auction", file=scan.source)
    rows = joined(scan, [pd.concat(frames)] if frames else [])  # hundreds of pages of a few rows
    rows = without_overlaps(scan, rows, KEYS, ["price"])
    rows = scan.discard(rows, rows.duplicated(), reasons.REPEAT)
    cause = "this month already has a different result"
    refuse(scan, rows.duplicated(list(KEYS)), cause, "Keep one of them")
    return rows.sort_values(list(KEYS))
