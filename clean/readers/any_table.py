"""Files of any kind: find out what they hold, and read it."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from ..._core.checks import check_choice
from ...errors import InputError, ParameterError
from ..account import Cleaned
from ..layouts import known_layouts, scan_files
from ..options import Market, ReadOptions, Source
from ..parse.layout import UNMARKED
from ..parse.recognise.remedies import check_names, names_of
from ..parse.scan import Scan
from . import read_curves, read_offers, read_parameters, read_results, read_supply
from .cpi import read_cpi
from .prices_and_load import read_load, read_prices
from .selection import check_where


def read_table(
    source: Source,
    *,
    kind: str | None = None,
    nodes: Sequence[str] = (),
    by_node: bool = True,
    hourly: bool = False,
    location: str | None = None,
    locality: str | None = None,
    reading: ReadOptions | None = None,
) -> Cleaned:
    """Read whatever table the source holds, as ``peakload clean`` does.

    The layout of each file is recognised from its content. Times become the starts of their
    intervals in UTC, power becomes MW, and every row is either kept or counted as dropped.

    Args:
        source: A file, a folder, several of them, or a DataFrame.
        kind: The table to read if the source could be several: ``prices``, ``load``, ``supply``,
            ``offers``, ``curves``, ``results``, ``parameters`` or ``cpi``.
        nodes: For prices and load, the only nodes to keep.
        by_node: For prices and load, keep each node rather than the market's aggregate.
        hourly: For prices and load, average finer intervals into hours.
        location: For NYISO capacity offers, the masked location.
        locality: For NYISO demand curves, the locality.
        reading: Settles what the files leave ambiguous.

    Returns:
        The tidy ``table``, and the ``account`` of how it was read. ``account.kind`` says which
        table it is.

    Examples:
        >>> import pandas as pd
        >>> from peakload.clean import read_table
        >>> rows = pd.DataFrame({"Time": ["2024-01-31 13:00-05:00"], "LMP": ["$21.50"]})
        >>> cleaned = read_table(rows)
        >>> cleaned.account.kind
        'prices'
        >>> cleaned.table
                           time_utc  price
        0 2024-01-31 18:00:00+00:00   21.5
    """
    check_names(reading.columns if reading else (), names_of(known_layouts()))
    kind = kind or _only_kind(scan_files(source, None, reading))
    check_choice("kind", kind, sorted({layout.kind for layout in known_layouts()}))
    for name, given, kinds in (
        ("nodes", nodes, ("prices", "load")),
        ("hourly", hourly, ("prices", "load")),
        ("location", location, ("offers",)),
        ("locality", locality, ("curves", "parameters")),
    ):
        if given and kind not in kinds:
            cause = f"`{name}=` is for {' and '.join(kinds)}, but this is a table of {kind}"
            raise ParameterError(cause, "Leave it out, or choose the table with `kind=`")
    readers = {
        "prices": partial(read_prices, nodes=nodes, by_node=by_node, hourly=hourly),
        "load": partial(read_load, nodes=nodes, by_node=by_node, hourly=hourly),
        "offers": partial(read_offers, location=location),
        "curves": partial(read_curves, locality=locality),
        "parameters": partial(read_parameters, locality=locality),
        "cpi": read_cpi,
        "results": read_results,
        "supply": read_supply,
    }
    cleaned = readers[kind](source, reading=reading)
    check_where(reading, [cleaned.account])
    return cleaned


def _only_kind(scan: Scan) -> str:
    kinds = sorted({table.layout.kind for table in scan.tables})
    if not kinds:
        raise scan.nothing_found()
    mapped = {
        table.layout.kind
        for table in scan.tables
        for name in table.header.mapped
        if name in ("price", "load_mw") and name in table.columns
    }
    if kinds == ["load", "prices"] and len(mapped) == 1:
        return mapped.pop()
    if kinds == ["parameters", "results"]:
        return "curves"
    if len(kinds) > 1:
        remedy = "Choose one with " + " or ".join(f"`kind={each!r}`" for each in kinds)
        cause = "holds several kinds of table"
        if all(table.layout.guess == UNMARKED for table in scan.tables):
            cause = "does not say whether its values are load or prices"
        raise InputError(cause, remedy, file=scan.source)
    return kinds[0]


def find_tables(source: Source, *, market: Market | None = None) -> dict[str, list[Path]]:
    """Return the files of each kind of table, such as ``prices``, going by their headers alone.

    Args:
        source: A folder, a file, or several of them.
        market: ``nyiso``, ``nz`` or ``pjm``: only files in the layouts of that market's
            publishers. Tidy files do not say which market they are from, and are left out.
    """
    found: dict[str, dict[Path, None]] = {}
    for table in scan_files(source, None, ReadOptions(market=market)).tables:
        if table.path and market in (None, table.layout.market):
            found.setdefault(table.layout.kind, {})[table.path] = None
    return {kind: list(paths) for kind, paths in found.items()}
