"""What a user can say about a file when its content does not settle how to read it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from typing import TypeAlias

import pandas as pd

from .._core.checks import check_choice, time_zone
from ..errors import ParameterError

Source: TypeAlias = str | PathLike[str] | Sequence[str | PathLike[str]] | pd.DataFrame
"""A file, a folder, several of them, or a DataFrame."""

MARKETS = ("nyiso", "nz", "pjm")


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Settles what a file leaves ambiguous. Each field is a flag of the same name.

    Attributes:
        timezone: IANA zone of times that carry none, such as ``America/New_York``.
        date_order: ``dmy`` or ``mdy``, for dates such as 01/02/2024.
        decimal: ``.`` or ``,``, for numbers such as 1.234.
        encoding: Text encoding, such as ``cp1250``.
        sheet: Name of the workbook sheet to read.
        hour_ending: Whether times mark the end of their interval.
        columns: Tidy column name to the file's own header (``--column price=Offer``).
        market: ``nyiso``, ``nz`` or ``pjm``: ignore the publishers' files of the other markets.
        day_ahead: Take day-ahead prices from files that hold real-time ones too.
    """

    timezone: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    hour_ending: bool = False
    columns: Mapping[str, str] = field(default_factory=dict)
    market: str | None = None
    day_ahead: bool = False

    def __post_init__(self) -> None:
        if self.market is not None:
            check_choice("market", self.market, MARKETS)
        if self.date_order is not None:
            check_choice("date_order", self.date_order, ("dmy", "mdy"))
        if self.decimal is not None:
            check_choice("decimal", self.decimal, (".", ","))
        if self.timezone is not None:
            time_zone(self.timezone)
        if self.encoding is not None:
            try:
                "a".encode(self.encoding)
            except (LookupError, ValueError):
                raise ParameterError(
                    f"encoding {self.encoding!r} is not known", "Give a name such as cp1250"
                ) from None
