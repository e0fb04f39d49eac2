"""The user's table of generating technologies and their costs."""

from ...errors import InputError
from ..account import Cleaned
from ..options import ReadOptions, Source
from ..parse.cells.unread_columns import nearest_name
from .user_table import read_columns, read_headers, refuse_lines

_REQUIRED = {"name": "text", "marginal_cost": "$/MWh"}
_ANNUITY = {"capital_cost": "$/kW", "interest_rate": "share", "years": "years"}
_RULES = {
    "capacity_credit": "share",
    "max_mw": "MW",
    "storage_hours": "number",
    "efficiency": "share",
}
_OPTIONAL = {"fixed_cost": "$/MW-year", "emissions": "t/MWh", **_ANNUITY, **_RULES}


def read_technology_costs(source: Source, reading: ReadOptions | None = None) -> Cleaned:
    """Read one technology from each row.

    The columns are ``name``, ``marginal_cost`` (per MWh), optionally ``emissions`` (t/MWh), and
    ``fixed_cost`` (per MW-year), or ``capital_cost`` (per kW) with ``interest_rate`` and ``years``,
    or both. The entry model also takes ``capacity_credit``, ``max_mw``, ``storage_hours`` and
    ``efficiency``, in which a blank is not given. A column that states another unit is converted.
    """
    cleaned = read_columns(source, _REQUIRED, _OPTIONAL, reading=reading)
    given = cleaned.table.reindex(columns=list(_OPTIONAL)).notna()
    if "capital_cost" not in cleaned.table and given[["interest_rate", "years"]].any(axis=None):
        headers = read_headers(source, _REQUIRED, reading=reading)
        known = [*_REQUIRED, *_OPTIONAL]
        if likely := [each for each in headers if nearest_name(each, known) == "capital_cost"]:
            raise InputError(
                f"has interest_rate or years but no capital_cost, and {likely[0]!r} is not used",
                f"If that is the capital cost, give `columns={ {'capital_cost': likely[0]} }`",
                file=cleaned.locate(0)[0],
            )
    only_fixed = given["fixed_cost"] & ~given["capital_cost"]
    refuse_lines(
        cleaned,
        ~(only_fixed | given[list(_ANNUITY)].all(axis=1)),
        lambda row: f"the cost of capacity of {cleaned.table['name'][row]} is incomplete",
        "Give fixed_cost per MW-year, or capital_cost per kW with interest_rate and years",
    )
    return cleaned
