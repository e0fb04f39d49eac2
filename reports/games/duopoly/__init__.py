"""The report of ``peakload design duopoly``."""

from .report import duopoly_report

__all__ = ["duopoly_report"]
