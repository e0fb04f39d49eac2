"""Incumbents' supply curves, and which of them holds in each hour."""

import calendar
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ..._core.arrays import Floats, Ints, frozen_floats
from ..._core.checks import check_choice, check_number
from ..._core.display import Displayable
from ..._core.messages import Message
from ...errors import InputError, ParameterError
from ..step_curves import StepCurves, running_total
from .calendar import EASTERN, is_weekend, local_times

CURVE_LABELS = ("month", "day_type", "time_utc")
DAY_TYPES = ("weekday", "weekend")
PRICE_LIMIT = 1e12
"""Stands for an unbounded price, per MWh."""


def pair(major: ArrayLike, minor: ArrayLike) -> NDArray[np.complex128]:
    """Return keys that numpy orders by ``major``, then ``minor``: one search serves all curves."""
    return np.asarray(major) + 1j * np.asarray(minor)


class OfferStack(StepCurves):
    """Step curves that each open with an empty step, so that every price is on some step."""

    @classmethod
    def of(cls, curve: Ints, price: Floats, mw: Floats, curves: int) -> "OfferStack":
        """Stack the offers of each of so many curves."""
        offered = mw > 0
        stacked = StepCurves.stack(
            np.append(np.arange(curves), curve[offered]),
            np.append(np.full(curves, -PRICE_LIMIT), price[offered]),
            np.append(np.zeros(curves), mw[offered]),
        )
        return cls(**vars(stacked))

    @cached_property
    def cost(self) -> Floats:
        """The cost of running each step and all below it for an hour."""
        return running_total(self.group, self.mw * self.price)

    @cached_property
    def _keys(self) -> NDArray[np.complex128]:
        return pair(self.group, self.price)

    def step(self, curve: Ints, price: ArrayLike, side: Literal["left", "right"] = "right") -> Ints:
        """Return the last step at or below each price; for ``left``, strictly below it."""
        if self.group[-1] == 0 and np.shape(price) == np.shape(curve):  # one curve: a plain search
            return self.price.searchsorted(price, side) - 1
        return self._keys.searchsorted(pair(curve, price), side) - 1


NO_INCUMBENTS = OfferStack.of(np.zeros(0, np.intp), np.zeros(0), np.zeros(0), 1)


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class SupplyCurves(Displayable):
    """Step curves of what incumbents offer at their marginal cost (Allcott 2012, equation 5).

    Supply at the price P is the sum of the sizes k of all steps whose price b is at most P.
    ``supply_curves`` builds the curves from offers, and ``fit_supply`` from prices and load.

    Attributes:
        steps: ``price`` (b, per MWh) and ``mw`` (k, the step's own size). With no other column,
            one curve holds in all hours. ``month`` (1 to 12) and ``day_type`` (``weekday`` or
            ``weekend``), or else ``time_utc``, tell several curves apart.
        timezone: The IANA zone whose calendar gives months and day types.
        warnings: What to know about how the curves were made.

    Examples:
        >>> import pandas as pd
        >>> from peakload.solve import SupplyCurves
        >>> supply = SupplyCurves(steps=pd.DataFrame({"price": [20, 50], "mw": [300, 100]}))
        >>> supply.offered_mw(pd.Series([10, 20, 60])).tolist()
        [0.0, 300.0, 400.0]
    """

    steps: pd.DataFrame
    timezone: str = EASTERN
    warnings: tuple[Message, ...] = ()
    _codes: Ints = field(init=False)
    _stack: OfferStack = field(init=False)

    def __post_init__(self) -> None:
        if not isinstance(self.steps, pd.DataFrame):
            raise ParameterError("the supply steps are not a table", "Give a DataFrame")
        for name in ("price", "mw"):
            if name not in self.steps:
                raise ParameterError(f"the supply steps have no {name}", "Give price and mw")
        price = frozen_floats("supply price", self.steps["price"])
        mw = frozen_floats("supply mw", self.steps["mw"])
        check_number("the smallest supply step", mw.min(), at_least=0, why="it is a size in MW")
        check_number("the largest supply price", np.abs(price).max(), below=PRICE_LIMIT)
        object.__setattr__(self, "steps", self.steps[[*self.labels, "price", "mw"]])
        codes, curve = np.unique(self._codes_of_steps(), return_inverse=True)
        object.__setattr__(self, "_codes", codes)
        object.__setattr__(self, "_stack", OfferStack.of(curve, price, mw, codes.size))

    @cached_property
    def labels(self) -> list[str]:
        """The columns that tell the curves apart."""
        present = [name for name in CURVE_LABELS if name in self.steps]
        return ["time_utc"] if "time_utc" in present else present

    def offered_mw(self, prices: pd.Series) -> pd.Series:
        """Return the MW offered at or below each price, on the curve of its hour."""
        if not isinstance(prices, pd.Series):
            raise ParameterError("the prices are not a Series", "Give them as a Series by time")
        steps = self._stack.step(self.curve_of(prices.index), prices.to_numpy(float))
        return pd.Series(self._stack.end[steps], index=prices.index, name="mw")

    def steps_at(self, time: pd.Timestamp) -> pd.DataFrame:
        """Return the ``price`` and ``mw`` of the steps that hold in one hour, cheapest first."""
        on_curve = self._stack.group == self.curve_of(pd.Index([time]))[0]
        price = self._stack.price[on_curve]
        mw = self._stack.mw[on_curve]
        return pd.DataFrame({"price": price[1:], "mw": mw[1:]})

    def curve_of(self, times: pd.Index) -> Ints:
        """Return the number of the curve that holds in each hour."""
        codes = self._codes_of_hours(times)
        curve = self._codes.searchsorted(codes).clip(max=self._codes.size - 1)
        missing = np.flatnonzero(self._codes[curve] != codes)
        if missing.size:
            raise InputError(
                f"there is no supply curve for {self._name(times[missing[:1]])}; "
                f"{missing.size:,} of {len(times):,} hours have none",
                "Add offers for those hours, or use one curve for all hours with `supply_by='all'`",
            )
        return curve

    def _codes_of_steps(self) -> Ints:
        if self.labels == ["time_utc"]:
            return _hour_numbers(self.steps["time_utc"])
        codes = np.zeros(len(self.steps), np.intp)
        if "month" in self.labels:
            for month in self.steps["month"].unique():
                check_number("a supply curve's month", month, at_least=1, at_most=12, whole=True)
            codes += 2 * self.steps["month"].to_numpy(np.intp)
        if "day_type" in self.labels:
            for day_type in self.steps["day_type"].unique():
                check_choice("day_type", day_type, DAY_TYPES)
            codes += (self.steps["day_type"] == "weekend").to_numpy()
        return codes

    def _codes_of_hours(self, times: pd.Index) -> Ints:
        if self.labels == ["time_utc"]:
            return _hour_numbers(times)
        codes = np.zeros(len(times), np.intp)
        if self.labels:
            local = local_times(times, self.timezone)
            if "month" in self.labels:
                codes += 2 * local.month.to_numpy()
            if "day_type" in self.labels:
                codes += is_weekend(local)
        return codes

    def _name(self, time: pd.Index) -> str:
        """Say in words which curve one hour needs."""
        if self.labels == ["time_utc"]:
            return f"{local_times(time, 'UTC')[0]:%Y-%m-%d %H:%M} UTC"
        month, weekend = divmod(int(self._codes_of_hours(time)[0]), 2)
        days = f"{DAY_TYPES[weekend]}s" if "day_type" in self.labels else ""
        return f"{calendar.month_name[month]} {days}".strip()


def check_supply(supply: object) -> None:
    """Refuse incumbents' supply that is neither ``SupplyCurves`` nor None."""
    if not isinstance(supply, SupplyCurves | None):
        raise ParameterError(
            f"supply is a {type(supply).__name__}, not SupplyCurves",
            "Give supply_curves(offers), SupplyCurves(steps=...), or the .supply of a fit",
        )


def _hour_numbers(times: pd.Index | pd.Series) -> Ints:
    return local_times(times, "UTC").to_numpy("datetime64[m]").astype(np.intp)
