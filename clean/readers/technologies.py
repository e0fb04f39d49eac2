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
    "storage_hours": "hours",
    "efficiency": "share",
}
_OPTIONAL = {"fixed_cost": "$/MW-year", "emissions": "t/MWh", **_ANNUITY, **_RULES}
_NEEDED_BY = {"capital_cost": ["interest_rate", "years"], "storage_hours": ["efficiency"]}


def read_technology_costs(source: Source, reading: ReadOptions | None = None) -> Cleaned:
    """Read one technology from each row.

    The columns are ``name``, ``marginal_cost`` (per MWh), optionally ``emissions`` (t/MWh), and
    ``fixed_cost`` (per MW-year), or ``capital_cost`` (per kW) with ``interest_rate`` and ``years``,
    or both. The entry model also takes ``capacity_credit``, ``max_mw``, ``storage_hours`` and
    ``efficiency``, in which a blank is not given. A column that states another unit is converted.
    """
    cleaned = read_columns(source, _REQUIRED, _OPTIONAL, reading=reading)
    given = cleaned.table.reindex(columns=list(_OPTIONAL)).notna()
    for name, companions in _NEEDED_BY.items():
        if name not in cleaned.table and given[companions].any(axis=None):
            _refuse_likely_header(source, reading, name, file=cleaned.locate(0)[0])
    only_fixed = given["fixed_cost"] & ~given["capital_cost"]
    refuse_lines(
        cleaned,
        ~(only_fixed | given[list(_ANNUITY)].all(axis=1)),
        lambda row: f"the cost of capacity of {cleaned.table['name'][row]} is incomplete",
        "Give fixed_cost per MW-year, or capital_cost per kW with interest_rate and years",
    )
    return cleaned


def _refuse_likely_header(
    source: Source, reading: ReadOptions | None, name: str, file: str
) -> None:
    """Stop if a column that the table needs and lacks may be there under another header."""
    headers = read_headers(source, _REQUIRED, reading=reading)
    known = [*_REQUIRED, *_OPTIONAL]
    likely = [each for each in headers if nearest_name(each, known) == name]
    if likely:
        raise InputError(
            f"has {' or '.join(_NEEDED_BY[name])} but no {name}, and {likely[0]!r} is not used",
            f"If that is the {name.replace('_', ' ')}, give `columns={ {name: likely[0]} }`",
            file=file,
        )
