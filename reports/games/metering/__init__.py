"""The report of ``peakload design metering``."""

from .report import metering_report

__all__ = ["metering_report"]
