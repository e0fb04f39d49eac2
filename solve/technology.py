"""Generating technologies: their costs, annuities and screening curves."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._core.arrays import HOURS_PER_YEAR, Floats, frozen_floats
from .._core.checks import check_number
from .._core.display import Displayable
from ..errors import ParameterError

_REQUIRED_COLUMNS = ("name", "marginal_cost", "fixed_cost")
_OPTIONAL_COLUMNS = ("emissions", "capacity_credit", "max_mw", "storage_hours", "efficiency")
_TIME_WITH_ZONE = r"\d{4}-\d\d-\d\d[T ][\d:.]+(?:Z|[+-]\d\d:?\d\d)"


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Technology(Displayable):
    """A kind of plant that anyone can build at constant costs.

    A MW that runs for h hours a year costs F + c h, as in Allcott (2012, Table 1) and Poletti and
    Wright (2018, Table 1). The fields after ``fixed_cost`` are for the entry model.

    Attributes:
        name: Its label in the results.
        marginal_cost: c, the running cost per MWh. A subsidy for output can make it negative.
            Storage pays it on each MWh that it discharges.
        fixed_cost: F, the cost of capacity per MW-year. See ``annuity``.
        emissions: Tonnes of CO2 per MWh, on which a carbon price falls.
        availability: The share of capacity that can run in each hour, for wind and solar. A Series
            indexed by time is matched to the market's hours by its times, and anything else by
            its order. None means all of it, always.
        capacity_credit: The share of a MW that counts towards a capacity market's requirement,
            and is paid the capacity price.
        max_mw: The most that can be built, in MW. None means no limit.
        storage_hours: Makes it storage: a MW charges or discharges 1 MW, and holds this many MWh.
        efficiency: The share of the energy charged that storage gives back. None means all.

    Examples:
        >>> from peakload.solve import Technology
        >>> peaker = Technology(name="peaker", marginal_cost=50, fixed_cost=100_000)
        >>> peaker.fixed_cost + 500 * peaker.marginal_cost
        125000
    """

    name: str
    marginal_cost: float
    fixed_cost: float
    emissions: float = 0.0
    availability: Floats | pd.Series | None = None
    capacity_credit: float | None = None
    max_mw: float | None = None
    storage_hours: float | None = None
    efficiency: float | None = None

    def __post_init__(self) -> None:
        if not (isinstance(self.name, str) and self.name.strip()):
            raise ParameterError(f"a technology is named {self.name!r}", "Give it a name")
        check_number(f"marginal_cost of {self.name}", self.marginal_cost)
        why = "entry is unbounded if capacity is free, or a subsidy exceeds its cost"
        check_number(f"fixed_cost of {self.name}", self.fixed_cost, above=0, why=why)
        check_number(f"emissions of {self.name}", self.emissions, at_least=0)
        if self.availability is not None:
            shares = _checked_availability(f"availability of {self.name}", self.availability)
            object.__setattr__(self, "availability", shares)
        if self.capacity_credit is not None:
            _check_share(f"capacity_credit of {self.name}", self.capacity_credit)
        if self.max_mw is not None:
            check_number(f"max_mw of {self.name}", self.max_mw, at_least=0)
        self._check_storage()

    def _check_storage(self) -> None:
        if self.storage_hours is None:
            if self.efficiency is not None:
                raise ParameterError(
                    f"{self.name} has an efficiency but no storage_hours",
                    "Give both for storage. A plant's fuel efficiency belongs in its marginal_cost",
                )
            return
        check_number(f"storage_hours of {self.name}", self.storage_hours, above=0)
        check_number(
            f"marginal_cost of {self.name}",
            self.marginal_cost,
            at_least=0,
            why="storage that is paid to discharge would cycle only to collect the payment",
        )
        if self.efficiency is not None:
            check_number(
                f"efficiency of {self.name}",
                self.efficiency,
                above=0,
                at_most=1,
                why="it is the share of the energy charged that comes back",
            )
        if self.availability is not None:
            raise ParameterError(
                f"{self.name} has both storage_hours and an hourly availability",
                "Give the storage and the plant that varies as two technologies",
            )


def _check_share(name: str, share: float) -> None:
    check_number(name, share, at_least=0, at_most=1, why="it is a share of capacity")


def _checked_availability(name: str, given: Floats | pd.Series) -> Floats | pd.Series:
    """Return a read-only copy of the shares, with their times if they have any."""
    if np.size(given) and np.all(pd.isna(given)):
        raise ParameterError(
            f"{name} is blank in every hour",
            "Give a share for each hour, or leave it out for a plant that is always available",
        )
    shares = frozen_floats(name, given)
    _check_share(name, shares.min())
    _check_share(name, shares.max())
    times = _times_of(given.index) if isinstance(given, pd.Series) else None
    return shares if times is None else pd.Series(shares, index=times, copy=False)


def _times_of(labels: pd.Index) -> pd.DatetimeIndex | None:
    """Return labels that are times, or text that gives times and their zone, as a file's does."""
    if isinstance(labels, pd.DatetimeIndex):
        return labels
    if labels.inferred_type != "string" or not labels.str.fullmatch(_TIME_WITH_ZONE).all():
        return None
    return pd.to_datetime(labels, format="ISO8601", utc=True, errors="coerce")


def check_technologies(given: Sequence[Technology] | pd.DataFrame) -> tuple[Technology, ...]:
    """Return the technologies, or a table's rows, as a tuple in which no name comes twice."""
    if isinstance(given, pd.DataFrame):
        given = _technologies_of(given)
    technologies = tuple(given) if isinstance(given, Iterable) else None
    if technologies is None or not all(isinstance(each, Technology) for each in technologies):
        raise ParameterError(
            "technologies is not a list of Technology objects",
            "Give [Technology(...), ...], or a DataFrame with name, marginal_cost and fixed_cost",
        )
    names = [technology.name for technology in technologies]
    if not names:
        raise ParameterError("there is no technology", "Give at least one")
    for name in names:
        if names.count(name) > 1:
            raise ParameterError(f"technology {name!r} is given twice", "Give each its own name")
    return technologies


def _technologies_of(table: pd.DataFrame) -> list[Technology]:
    """Return a technology for each row. A blank in an optional column is not given."""
    if "name" not in table and pd.api.types.is_string_dtype(table.index):
        table = table.rename_axis("name").reset_index()
    remedy = f"Give {', '.join(_REQUIRED_COLUMNS)}, and any of {', '.join(_OPTIONAL_COLUMNS)}"
    for column in _REQUIRED_COLUMNS:
        if column not in table:
            raise ParameterError(f"the table of technologies has no column {column}", remedy)
    for column in table.columns:
        if column not in (*_REQUIRED_COLUMNS, *_OPTIONAL_COLUMNS):
            raise ParameterError(f"the technologies' column {column!r} is not known", remedy)
    technologies = []
    for row in table.to_dict("records"):
        fields: dict[str, Any] = {name: row[name] for name in _REQUIRED_COLUMNS}
        fields |= {name: row[name] for name in _OPTIONAL_COLUMNS if pd.notna(row.get(name))}
        technologies.append(Technology(**fields))
    return technologies


def technology_columns(pattern: str, names: Iterable[str]) -> list[str]:
    """Return a distinct column name, such as ``entry_combined_cycle_mw``, for each technology."""
    words = [re.sub(r"\W+", "_", name.lower()).strip("_") for name in names]
    return [
        pattern.format(word if words.count(word) == 1 else f"{word}_{number}")
        for number, word in enumerate(words, start=1)
    ]


def annuity(capital_cost: float, *, interest_rate: float, years: float) -> float:
    """Return the equal yearly payment that repays a capital cost C: C r / (1 - (1 + r)^-n).

    Args:
        capital_cost: C, in any unit. Per MW, it gives a ``Technology``'s ``fixed_cost``.
        interest_rate: r, as a share a year: 0.07 for 7%.
        years: n, the life of the plant.

    Returns:
        The payment at the end of each year, in the unit of ``capital_cost``.

    Examples:
        >>> from peakload.solve import annuity
        >>> round(annuity(1_000_000, interest_rate=0.07, years=20))
        94393
    """
    check_number("capital_cost", capital_cost, at_least=0)
    check_number("interest_rate", interest_rate, at_least=0, below=1, why="it is a share a year")
    check_number("years", years, above=0)
    if interest_rate == 0:
        return capital_cost / years
    return capital_cost * interest_rate / (1 - (1 + interest_rate) ** -years)


def screening_costs(technologies: Sequence[Technology], capacity_factors: ArrayLike) -> Floats:
    """Return the cost per MW and hour, I + ψ c, by capacity factor ψ (rows) and technology."""
    fixed = np.array([technology.fixed_cost for technology in technologies]) / HOURS_PER_YEAR
    running = np.array([technology.marginal_cost for technology in technologies])
    return fixed + np.outer(np.asarray(capacity_factors), running)


def screening_ranges(technologies: Sequence[Technology]) -> pd.DataFrame:
    """Return the capacity factors between which each technology is the cheapest.

    The columns are ``technology, cheapest_from, cheapest_to``, empty where it never is.
    """
    fixed, full = screening_costs(technologies, [0, 1])
    saving = (full - fixed) - (full - fixed)[:, None]  # of the row's running cost on the column's
    premium = fixed[:, None] - fixed
    crossing = np.divide(premium, saving, out=np.zeros_like(saving), where=saving != 0)
    start = np.where(saving > 0, crossing, 0).max(axis=1).clip(min=0)
    end = np.where(saving < 0, crossing, 1).min(axis=1).clip(max=1)
    used = (start < end) & ~((saving == 0) & (premium > 0)).any(axis=1)
    return pd.DataFrame(
        {
            "technology": [technology.name for technology in technologies],
            "cheapest_from": np.where(used, start, np.nan),
            "cheapest_to": np.where(used, end, np.nan),
        }
    )
