"""The matching of dated rows, which now lives in ``_core/times``."""

from ..._core.times.dated_rows import matching_rows

__all__ = ["matching_rows"]
