"""The report of ``peakload design options``."""

from .report import options_report

__all__ = ["options_report"]
