"""Econometrics and counterfactuals for electricity markets.

Each job is one function in ``peakload.reports``. It returns a ``Report``, which has ``findings``,
``warnings`` and ``tables``, and which ``write("folder")`` saves as a page with its files.

**Replicate a paper's tables.** Every printed number is scored beside the computed one.

    >>> from peakload.reports import replication_report
    >>> scorecard = replication_report("new-zealand").tables["scorecard"]

**Test the bids of new auctions.** ``peakload.clean`` reads your own offers and curves.

    >>> from peakload.datasets import example_auction  # simulated
    >>> from peakload.estimate import fit_bids
    >>> from peakload.solve import AuctionMarket
    >>> result = AuctionMarket(**example_auction()).solve()
    >>> coefficients = fit_bids(result).coefficients

**Solve a counterfactual.** It is the same model with one field replaced.

    >>> from dataclasses import replace
    >>> from peakload.datasets import new_zealand_model
    >>> today = new_zealand_model()
    >>> gain = replace(today, rtp_share=1).solve().welfare - today.solve().welfare

``peakload.ingest`` downloads the publishers' files, and ``peakload.clean`` reads them.
``peakload.solve`` has the models, and ``peakload.estimate`` the estimators. Every error raised on
purpose is a ``peakload.errors.PeakloadError``.
"""

import importlib
from types import ModuleType
from typing import TYPE_CHECKING

from ._core.version import __version__ as __version__

if TYPE_CHECKING:
    from . import clean, datasets, errors, estimate, ingest, reports, solve


__all__ = ["clean", "datasets", "errors", "estimate", "ingest", "reports", "solve"]


def __getattr__(name: str) -> ModuleType:
    """Load ``peakload.solve`` or a sibling on first use, so that ``import peakload`` is quick."""
    if name in __all__:
        return importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
