"""Module paths from which release 0.1's programs could import a result class."""

import sys

MOVED = {
    "peakload.estimate.auction.intervals": "peakload.estimate.auction.bootstrap",
    "peakload.estimate.auction.periods": "peakload.estimate.auction.structural_breaks",
    "peakload.estimate.calibration": "peakload.estimate.cournot.calibration",
    "peakload.estimate.isotonic": "peakload.estimate.entry.supply_fit",
    "peakload.estimate.shifters": "peakload.estimate.entry.demand",
    "peakload.reports.entry.sweep": "peakload.sweeps.entry.sweep",
    "peakload.reports.repetition": "peakload.reports.reproduce",
    "peakload.solve.capacity.options": "peakload.solve.capacity.reliability_options",
    "peakload.solve.entry.equilibrium": "peakload.solve.entry.market",
}


def keep_old_paths(package: str) -> None:
    """Make each old path under a package, which has just loaded, another name for its module."""
    for old, new in MOVED.items():
        if old.startswith(f"{package}."):
            parent, _, name = old.rpartition(".")
            sys.modules[old] = sys.modules[new]
            setattr(sys.modules[parent], name, sys.modules[new])
