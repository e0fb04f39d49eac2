"""Prices and load: one series from any number of files, nodes and layouts."""

from collections.abc import Sequence

from ..._core.words import first_few
from ...errors import InputError
from ..account import Cleaned
from ..combine.aggregate import by_hours, merged
from ..combine.gaps import describe_times
from ..combine.nodes import Nodes
from ..combine.series import VALUE_COLUMNS
from ..layouts import scan_files
from ..layouts.nz_series import INTO_THE_GRID
from ..layouts.series_names import DAY_AHEAD, REAL_TIME
from ..options import ReadOptions, Source
from ..parse.cells.price_unit import CONVERT_IT, priced_per, unit_per_mwh
from ..parse.scan import Scan
from ..text.currencies import currency_of, differ

_CURRENCIES = {"nyiso": "USD", "nz": "NZD", "pjm": "USD"}


def read_prices(
    source: Source,
    *,
    nodes: Sequence[str] = (),
    by_node: bool = False,
    hourly: bool = False,
    reading: ReadOptions | None = None,
) -> Cleaned:
    """Read prices into ``time_utc, price``: the start of each interval, and its price per MWh.

    The price is the market's own aggregate (such as PJM-RTO) where the files have one, and
    otherwise the plain mean over nodes, without NYISO's four external ones. Real-time prices are
    taken before day-ahead ones, unless ``reading.day_ahead`` is set.
    Rows are in order of time, and each interval comes once.
    Currencies are never converted or mixed. ``account.price_unit`` names the one that the files
    state, as in ``EUR/MWh``, and is empty if they state none.

    Args:
        source: A file, a folder, several of them, or a DataFrame.
        nodes: Take the mean over these nodes only.
        by_node: Keep each node's price, with a ``node`` column.
        hourly: Average finer intervals into hours.
        reading: Settles what the files leave ambiguous, such as the time zone.

    Returns:
        The table, and the account of every row that was read.

    Examples:
        >>> import pandas as pd
        >>> from peakload.clean import ReadOptions, read_prices
        >>> nodes = pd.DataFrame({"time": "2024-01-15 18:00", "node": ["A", "B"], "lmp": [30, 50]})
        >>> read_prices(nodes, reading=ReadOptions(timezone="America/New_York")).table
                           time_utc  price
        0 2024-01-15 23:00:00+00:00   40.0
    """
    scan = scan_files(source, "prices", reading)
    return series_of(scan, Nodes(nodes), by_node=by_node, hourly=hourly)


def read_load(
    source: Source,
    *,
    nodes: Sequence[str] = (),
    exclude: Sequence[str] = (),
    by_node: bool = False,
    hourly: bool = False,
    reading: ReadOptions | None = None,
) -> Cleaned:
    """Read load into ``time_utc, load_mw``: the start of each interval, and its mean MW.

    The load is the market's own total (such as RTO) where the files have one, and otherwise the
    sum over nodes. Rows are in order of time, and each interval comes once.

    Args:
        source: A file, a folder, several of them, or a DataFrame.
        nodes: Take the sum over these nodes only.
        exclude: Leave these nodes out. One that is absent is no error: see ``account.nodes``.
        by_node: Keep each node's load, with a ``node`` column.
        hourly: Average finer intervals into hours.
        reading: Settles what the files leave ambiguous, such as the time zone.

    Returns:
        The table, and the account of every row that was read.

    Examples:
        >>> import pandas as pd
        >>> from peakload.clean import read_load
        >>> zones = pd.DataFrame(
        ...     {"time_utc": "2024-01-15", "zone": ["A", "B", "Total"], "load_mw": [300, 200, 500]}
        ... )
        >>> read_load(zones, exclude=["B"]).table
                           time_utc  load_mw
        0 2024-01-15 00:00:00+00:00    300.0
    """
    scan = scan_files(source, "load", reading)
    return series_of(scan, Nodes(nodes, exclude), by_node=by_node, hourly=hourly)


def series_of(scan: Scan, chosen: Nodes, *, by_node: bool = False, hourly: bool = False) -> Cleaned:
    """Merge a scan's tables, which are all of prices or all of load."""
    scan.check_one_market()
    scan = _one_series(scan)
    own = [table.sheet.name for table in scan.tables if not table.layout.market]
    if 0 < len(own) < len(scan.tables):
        market = max(table.layout.market for table in scan.tables)
        scan.warn(
            f"{market}-{scan.tables[0].layout.kind}-joined-with-own",
            f"The publisher's files were joined with {first_few(own, 1)}, whose market and series "
            "are not stated: check that they are the same",
        )
    column = VALUE_COLUMNS[scan.tables[0].layout.kind]
    unit = _unit_of_prices(scan) if column == "price" else ""
    rows = merged(scan, chosen, by_node=by_node)
    if rows.empty and INTO_THE_GRID in scan.ledger.dropped:
        cause = f"{scan.no_rows().cause}. It is grid import, which is not demand"
        remedy = "Give grid export instead: peakload fetch nz grid-export"
        raise InputError(cause, remedy, file=scan.source)
    if rows.empty:
        raise scan.no_rows()
    period, gaps = describe_times(rows["time_utc"])
    if hourly:
        rows = by_hours(scan, rows, column)
    return scan.priced_in(unit).cleaned(rows, period=period, gaps=gaps, nodes=chosen.seen)


def _unit_of_prices(scan: Scan) -> str:
    """Return the currency per MWh, which is the market's or the one stated; "" if there is none."""
    stated = unit_per_mwh(scan.tables)
    published = _CURRENCIES.get(max(table.layout.market for table in scan.tables), "")
    if differ(currency_of(stated), published):
        cause = f"holds a publisher's prices in {published}, and others in {stated}"
        raise InputError(cause, CONVERT_IT, file=scan.source, code="currencies-differ")
    return priced_per("MWh", published) if published else stated


def _one_series(scan: Scan) -> Scan:
    """Keep one series of the market: for example real-time prices, but not day-ahead ones too."""
    day_ahead = scan.reading.day_ahead and scan.tables[0].layout.kind == "prices"
    ranked = sorted(scan.tables, key=lambda table: (not table.selected_by, table.layout.rank))
    series = list(dict.fromkeys(table.series for table in ranked if table.series))
    series.sort(key=lambda name: (name == DAY_AHEAD, name != REAL_TIME))
    if not series:
        return scan
    if day_ahead and DAY_AHEAD not in series:
        remedy = "Fetch them, or leave out `day_ahead=True`"
        raise InputError(f"holds no {DAY_AHEAD}, only {series[0]}", remedy, file=scan.source)
    chosen = DAY_AHEAD if day_ahead else series[0]
    others = [each for each in series if each != chosen]
    if others:
        sentence = f"The files also hold {' and '.join(others)}; only the {chosen} were used"
        if day_ahead:
            scan.note("series-chosen", sentence)
        elif DAY_AHEAD in others:
            scan.warn("series-chosen", f"{sentence}. `day_ahead=True` takes the {DAY_AHEAD}")
        else:
            scan.warn("series-chosen", f"{sentence}. To use another series, give only its files")
    elif chosen == DAY_AHEAD and not day_ahead:
        scan.note("day-ahead-prices", "These are day-ahead prices, not real-time ones")
    return scan.only(table for table in scan.tables if table.series in ("", chosen))
