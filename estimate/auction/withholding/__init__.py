"""The market monitors' conduct-and-impact test: who offered above a reference, and at what cost."""

from .estimate import estimate_withholding
from .result import Withholding

__all__ = ["Withholding", "estimate_withholding"]
