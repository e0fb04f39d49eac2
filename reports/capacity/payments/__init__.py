"""The report of ``peakload design payments``."""

from .report import payments_report

__all__ = ["payments_report"]
