"""What the reports share in reading users' files."""

import pandas as pd

from ..clean.account import Account
from ..clean.options import ReadOptions, Source
from ..clean.readers.technologies import read_technology_costs
from ..clean.readers.user_table import locating_rows
from ..errors import InputError, ParameterError
from ..solve.technology import Technology, annuity, check_technologies

__all__ = ["locating_rows", "read_technologies"]

_KW_PER_MW = 1000
_AS_READ = ("emissions", "capacity_credit", "max_mw", "storage_hours", "efficiency")


def read_technologies(
    source: Source, reading: ReadOptions | None = None
) -> tuple[tuple[Technology, ...], Account]:
    """Make a technology of each row. The annuity of a capital cost is added to the fixed cost."""
    cleaned = read_technology_costs(source, reading)
    technologies: tuple[Technology, ...] = ()
    for position, (_, row) in enumerate(cleaned.table.iterrows()):
        try:
            technologies = check_technologies([*technologies, _technology(row)])
        except ParameterError as error:
            file, place = cleaned.locate(position)
            raise InputError(error.cause, error.remedy, file=file, place=place) from None
    return technologies, cleaned.account


def _technology(row: pd.Series) -> Technology:
    values = row.dropna().to_dict()
    fixed_cost = values.get("fixed_cost", 0.0)
    if "capital_cost" in values:
        fixed_cost += annuity(
            values["capital_cost"] * _KW_PER_MW,
            interest_rate=values["interest_rate"],
            years=values["years"],
        )
    return Technology(
        name=row["name"],
        marginal_cost=row["marginal_cost"],
        fixed_cost=fixed_cost,
        **{name: values[name] for name in _AS_READ if name in values},
    )
