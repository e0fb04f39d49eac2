"""Files of any kind: find out what they hold, and read it."""

from pathlib import Path

from .options import ReadOptions, Source
from .scan import Scan


def find_tables(source: Source, *, market: str | None = None) -> dict[str, list[Path]]:
    """Return the files of each kind of table, such as ``prices``, going by their headers alone.

    Args:
        source: A folder, a file, or several of them.
        market: ``nyiso``, ``nz`` or ``pjm``: only files in the layouts of that market's
            publishers. Tidy files do not say which market they are from, and are left out.
    """
    found: dict[str, dict[Path, None]] = {}
    for table in Scan(source, None, ReadOptions(market=market)).tables:
        if table.path and market in (None, table.layout.market):
            found.setdefault(table.layout.kind, {})[table.path] = None
    return {kind: list(paths) for kind, paths in found.items()}
