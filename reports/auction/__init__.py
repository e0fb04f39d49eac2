"""The report of ``peakload auction``."""

from .report import auction_report

__all__ = ["auction_report"]
