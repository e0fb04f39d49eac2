"""What an analyst assumes about an entry market, and the checks on it."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

import pandas as pd

from ..._core.arrays import frozen_floats
from ..._core.checks import check_choice, check_number
from ..._core.display import Displayable
from ...errors import InputError, ParameterError
from ..technology import Technology
from .calendar import EASTERN
from .capacity_curve import checked_curve
from .entrants import check_credits, checked_entrants
from .supply import PRICE_LIMIT, SupplyCurves, check_supply

Design: TypeAlias = Literal["icap", "energy-only"]
PassThrough: TypeAlias = Literal["constant", "summer-peak"]
DESIGNS: tuple[Design, ...] = get_args(Design)
PASS_THROUGHS: tuple[PassThrough, ...] = get_args(PassThrough)


def check_elasticity(elasticity: float) -> None:
    """Refuse an elasticity that the demand function does not allow."""
    check_number("elasticity", elasticity, below=0, why="demand must fall as its price rises")
    check_number("elasticity", elasticity, at_least=-10, why="it is a ratio and not a percentage")


def check_growth(growth: float) -> None:
    """Refuse a growth of demand that is not a share."""
    check_number("growth", growth, above=-1, at_most=10, why="it is a share of demand")


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Assumptions(Displayable):
    """The fields of ``EntryMarket``, which describes them. The solver needs nothing more."""

    shifters: pd.Series
    technologies: Sequence[Technology]
    supply: SupplyCurves | None = None
    design: Design = "icap"
    rtp_share: float = 0.1
    elasticity: float = -0.05
    reserve_margin: float = 0.05
    pass_through: PassThrough = "constant"
    price_cap: float | None = None
    value_of_lost_load: float = 20_000.0
    carbon_price: float = 0.0
    peak_months: Sequence[int] = (6, 7, 8)
    peak_hours: Sequence[int] = (12, 13, 14, 15, 16, 17)
    timezone: str = EASTERN
    incumbent_credit: float | None = None
    capacity_curve: pd.DataFrame | None = None
    added_load: float = 0.0
    added_load_off_hours: int = 0

    def __post_init__(self) -> None:
        check_choice("design", self.design, DESIGNS)
        check_choice("pass_through", self.pass_through, PASS_THROUGHS)
        check_number("rtp_share", self.rtp_share, at_least=0, at_most=1, why="it is a share")
        check_elasticity(self.elasticity)
        check_number(
            "reserve_margin", self.reserve_margin, at_least=0, at_most=1, why="it is a share"
        )
        check_number("carbon_price", self.carbon_price, at_least=0)
        check_number("value_of_lost_load", self.value_of_lost_load, above=0)
        self._check_peak()
        object.__setattr__(self, "shifters", _checked_shifters(self.shifters, self.elasticity))
        object.__setattr__(
            self, "technologies", checked_entrants(self.technologies, self.shifters.index)
        )
        check_supply(self.supply)
        self._check_cap()
        self._check_capacity_market()
        self._check_added_load()

    @property
    def running_costs(self) -> list[float]:
        """Each technology's marginal cost with the carbon price, per MWh."""
        return [
            float(each.marginal_cost + self.carbon_price * each.emissions)
            for each in self.technologies
        ]

    def _check_peak(self) -> None:
        for name in ("peak_months", "peak_hours"):
            if not isinstance(getattr(self, name), Collection):
                raise ParameterError(f"{name} is not a list", "Give whole numbers, such as [7, 8]")
        for month in self.peak_months:
            check_number("a peak month", month, at_least=1, at_most=12, whole=True)
        for hour in self.peak_hours:
            check_number("a peak hour", hour, at_least=0, at_most=23, whole=True)

    def _check_capacity_market(self) -> None:
        if self.incumbent_credit is not None:
            check_number(
                "incumbent_credit",
                self.incumbent_credit,
                above=0,
                at_most=1,
                why="it is a share of capacity",
            )
        if self.capacity_curve is not None:
            object.__setattr__(self, "capacity_curve", checked_curve(self.capacity_curve))
        if is_accredited(self):
            check_credits(self.technologies)

    def _check_added_load(self) -> None:
        check_number("added_load", self.added_load, at_least=0, why="it is new load, in MW")
        check_number(
            "added_load_off_hours",
            self.added_load_off_hours,
            at_least=0,
            at_most=len(self.shifters),
            whole=True,
            why="it counts hours of the data",
        )

    def _check_cap(self) -> None:
        dearest = max(self.running_costs)
        check_number("the highest marginal_cost", dearest, below=PRICE_LIMIT)
        if self.price_cap is None:
            return
        check_number(
            "price_cap",
            self.price_cap,
            above=max(dearest, 0),
            below=PRICE_LIMIT,
            why="it must leave every technology able to run",
        )
        check_number(
            "value_of_lost_load",
            self.value_of_lost_load,
            at_least=self.price_cap,
            why="rationed load must be worth at least the price cap",
        )


def is_accredited(market: Assumptions) -> bool:
    """Say whether capacity counts by credits, and not by what is available in each hour."""
    if market.design != "icap":
        return False
    given = [market.incumbent_credit, market.capacity_curve]
    for each in market.technologies:
        given += [each.capacity_credit, each.storage_hours]
    return any(value is not None for value in given)


def _checked_shifters(shifters: pd.Series, elasticity: float) -> pd.Series:
    notes = getattr(shifters, "attrs", {})
    if notes.get("elasticity", elasticity) != elasticity:
        raise ParameterError(
            f"elasticity is {elasticity:g}, but the shifters were computed with "
            f"{notes['elasticity']:g}, so they would give another level of demand",
            "Give demand_shifters the same elasticity, or vary it with entry_sweep",
        )
    values = frozen_floats("shifters", shifters)
    check_number("the smallest shifter", values.min(), above=0, why="every hour needs some demand")
    index = shifters.index if isinstance(shifters, pd.Series) else pd.RangeIndex(values.size)
    if not index.is_unique:
        raise InputError(
            f"hour {index[index.duplicated()][0]} has more than one shifter",
            "Give each hour once",
        )
    checked = pd.Series(values, index=index, name="shifter", copy=False)
    checked.attrs = notes
    return checked
