"""One module for each family of file layouts.

Every module here lists its layouts in ``LAYOUTS``, so adding a layout is adding a module.
"""

import functools
import importlib
import pkgutil
from collections.abc import Sequence

from ..options import ReadOptions, Source
from ..parse.layout import Layout
from ..parse.recognise.search import Search
from ..parse.scan import Scan

TOTALS = frozenset({"", "total", "system", "pjm-rto", "rto", "nyca", "nz"})
"""The names of nodes that stand for the whole market."""


@functools.cache
def known_layouts() -> tuple[Layout, ...]:
    """Return the layouts of every module here."""
    names = (module.name for module in pkgutil.iter_modules(__path__))
    modules = (importlib.import_module(f"{__name__}.{name}") for name in names)
    return tuple(layout for module in modules for layout in getattr(module, "LAYOUTS", ()))


def scan_files(
    source: Source, kinds: str | Sequence[str] | None, reading: ReadOptions | None = None
) -> Scan:
    """Find the tables of these kinds in a source, in any known layout."""
    kinds = (kinds,) if isinstance(kinds, str) else tuple(kinds or ())
    return Scan.of(source, Search(kinds, reading or ReadOptions(), known_layouts()))
