"""The report of ``peakload design demand-curve``."""

from .report import demand_curve_report

__all__ = ["demand_curve_report"]
