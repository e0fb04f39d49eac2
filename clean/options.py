"""What a user can say about a file when its content does not settle how to read it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from typing import Any, Literal, TypeAlias, get_args

import pandas as pd

from .._core.checks import check_choice, time_zone
from ..errors import ParameterError

Paths: TypeAlias = str | PathLike[str] | Sequence[str | PathLike[str]]
Source: TypeAlias = Paths | pd.DataFrame | pd.Series
"""A file, a folder, several of them, a DataFrame, or a Series with an index of times."""

Market: TypeAlias = Literal["nyiso", "nz", "pjm"]
MARKETS: tuple[Market, ...] = get_args(Market)
MARKET_ZONES = {"nyiso": "America/New_York", "nz": "Pacific/Auckland", "pjm": "America/New_York"}

TIDY_NAMES = {
    kind: tuple(names.split())
    for kind, names in {
        "prices": "time_utc price node",
        "load": "time_utc load_mw node",
        "parts of a time": "date hour_ending hour_beginning time_zone",
        "offers": "auction bidder price mw cost location unit cumulative_mw",
        "curves": "auction intercept_mw slope_mw price_cap max_price min_price committed_mw "
        "requirement_mw net_cone observed_price locality",
        "supply": "price mw time_utc month day_type unit cumulative_mw",
        "cpi": "quarter cpi",
        "technologies": "name marginal_cost fixed_cost capital_cost interest_rate years emissions "
        "capacity_credit max_mw storage_hours efficiency",
        "capacity curve": "share_of_requirement price",
        "costs": "unit bidder cost heat_rate fuel variable_cost auction",
        "contracts": "bidder contract_mw contract_share auction",
        "firms": "bidder firm",
        "zones": "zone capacity_mw requirement_mw parent import_limit_mw export_limit_mw "
        "fixed_cost",
        "suppliers": "supplier capacity_mw availability initial_score rating_mw forward_mw "
        "forward_price",
        "hourly records": "time_utc supplier retailer availability output_mw export_mw load_mw",
    }.items()
}
"""The names that ``columns=`` takes for each table, beside those of the publishers' layouts."""


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Settles what a file leaves ambiguous. Every reader and report takes one as ``reading=``.

    What a file itself states, such as a zone or a day past the twelfth, comes before these
    options, so an option that is meant for one input does not spoil another.

    Attributes:
        timezone: IANA zone of times that carry none, such as ``America/New_York``.
        date_order: ``dmy`` or ``mdy``, for dates such as 01/02/2024.
        decimal: ``.`` or ``,``, for numbers such as 1.234.
        encoding: Text encoding, such as ``cp1250``.
        sheet: Name of the workbook sheet to read. By default, every visible one.
        hour_ending: Whether times mark the end of their interval, where the file does not say.
        columns: The file's own header for each tidy column, such as ``{"price": "Offer"}``.
        market: ``nyiso``, ``nz`` or ``pjm``: ignore the publishers' files of the other markets.
        day_ahead: Take day-ahead prices from files that hold real-time ones too.
        where: Keep only the rows that have these values under these headers, such as
            ``{"side": "Sell"}`` or ``{"hour": [17, 18]}``. Letter case does not matter. It applies
            to the files that have the column, and a report refuses one that no file has.

    Examples:
        >>> import pandas as pd
        >>> from peakload.clean import ReadOptions, read_prices
        >>> rows = pd.DataFrame({"time": ["01/02/2024 00:00"], "Offer": [21.5]})
        >>> reading = ReadOptions(
        ...     timezone="Europe/Oslo", date_order="dmy", columns={"price": "Offer"}
        ... )
        >>> read_prices(rows, reading=reading).table
                           time_utc  price
        0 2024-01-31 23:00:00+00:00   21.5
    """

    timezone: str | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None
    sheet: str | None = None
    hour_ending: bool = False
    columns: Mapping[str, str] = field(default_factory=dict)
    market: Market | None = None
    day_ahead: bool = False
    where: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        object.__setattr__(self, "where", _lists_of_text(self.where))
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


def _lists_of_text(where: object) -> dict[str, list[str]]:
    """Return the values that ``where=`` gives each column as a list of texts."""
    remedy = "Give each column's header and its value, such as {'side': 'Sell'}"
    if not isinstance(where, Mapping):
        raise ParameterError(f"`where=` is {where!r}, which is no mapping", remedy)
    lists = {}
    for name, given in where.items():
        is_list = isinstance(given, Iterable) and not isinstance(given, str)
        values = list(given) if is_list else [given]
        if not values or any(value is None for value in values):
            raise ParameterError(f"`where=` gives no value for {name!r}", remedy)
        lists[str(name)] = [str(value) for value in values]
    return lists
