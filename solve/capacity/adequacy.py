"""Optimal blackouts and missing money (Cramton, Ockenfels and Stoft, 2013)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..._core.arrays import HOURS_PER_YEAR, frozen_floats
from ..._core.checks import check_number
from ..._core.display import Displayable
from ..._core.messages import Message
from .validation import HIGHEST_PRICE


@dataclass(frozen=True, repr=False, eq=False)
class OptimalAdequacy(Displayable):
    """The optimum. Money is in $ a year per MW of perfectly reliable capacity.

    Attributes:
        blackout_hours: The optimal duration, in hours a year.
        capped_blackout_hours: The duration at which the capped price alone pays for capacity.
        peak_energy_rent: PER, which is also the expected cost of the option.
        missing_money: PER* - PER (equation 4).
        capacity_price: PER*, which covers both (equation 6).
        warnings: Says so if the capped price could not pay for capacity in a whole year.
    """

    blackout_hours: float
    capped_blackout_hours: float
    peak_energy_rent: float
    missing_money: float
    capacity_price: float
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Adequacy:
    """The trade-off between capacity and blackouts (Cramton, Ockenfels and Stoft 2013).

    Capacity is worth building until the lost load that one more MW saves equals its cost::

        blackout hours = RCC / VoLL
        missing money  = (VoLL - P_CAP) x blackout hours        (equation 4)
        capacity price = (VoLL - P_STRIKE) x blackout hours     (equation 6)

    As in the paper, fuel costs are ignored, and capacity earns rent only during blackouts.

    Attributes:
        fixed_cost: RCC, the rental cost of reliable capacity, in $/MW-year.
        value_of_lost_load: VoLL, in $/MWh.
        price_cap: P_CAP, the price during a blackout, in $/MWh.
        strike_price: P_STRIKE, in $/MWh.

    Examples:
        >>> from peakload.solve import Adequacy
        >>> best = Adequacy(fixed_cost=80_000, value_of_lost_load=20_000).solve()
        >>> best.blackout_hours, best.missing_money
        (4.0, 76000.0)
    """

    fixed_cost: float = 80_000.0
    value_of_lost_load: float = 20_000.0
    price_cap: float = 1_000.0
    strike_price: float = 300.0

    def __post_init__(self) -> None:
        check_number(
            "fixed_cost", self.fixed_cost, above=0, at_most=HIGHEST_PRICE, why="capacity is costly"
        )
        check_number(
            "value_of_lost_load",
            self.value_of_lost_load,
            above=self.fixed_cost / HOURS_PER_YEAR,
            at_most=HIGHEST_PRICE,
            why="some capacity is worth building",
        )
        check_number(
            "price_cap",
            self.price_cap,
            above=0,
            at_most=self.value_of_lost_load,
            why="money is missing only under a positive cap no higher than the value of lost load",
        )
        check_number(
            "strike_price",
            self.strike_price,
            at_least=0,
            at_most=self.price_cap,
            why="the option is struck between zero and the price cap",
        )

    def capacity_value(self, blackout_hours: float) -> float:
        """The lost load that one more MW saves, in $/MW-year, at this many hours a year."""
        return self.value_of_lost_load * blackout_hours

    def solve(self) -> OptimalAdequacy:
        """Apply Duration = RCC / VoLL and equations 4 to 6, per MW served in a blackout."""
        hours = self.fixed_cost / self.value_of_lost_load
        rent = (self.price_cap - self.strike_price) * hours
        ideal_rent = (self.value_of_lost_load - self.strike_price) * hours
        capped_hours = self.fixed_cost / self.price_cap
        warnings = ()
        if capped_hours > HOURS_PER_YEAR:
            text = "Even a whole year at `price_cap=` would not pay for capacity, so none is built."
            warnings = (Message("cap-pays-for-nothing", text),)
        return OptimalAdequacy(
            blackout_hours=hours,
            capped_blackout_hours=min(capped_hours, HOURS_PER_YEAR),
            peak_energy_rent=rent,
            missing_money=ideal_rent - rent,
            capacity_price=ideal_rent,
            warnings=warnings,
        )


def capacity_for(load_mw: ArrayLike, blackout_hours: float) -> float:
    """The least reliable capacity, in MW, that hourly load exceeds at most so many hours a year."""
    check_number("blackout_hours", blackout_hours, at_least=0, at_most=HOURS_PER_YEAR)
    descending = np.sort(frozen_floats("load_mw", load_mw))[::-1]
    allowed = int(blackout_hours * descending.size / HOURS_PER_YEAR)
    return float(descending[allowed]) if allowed < descending.size else 0.0
