"""Everything that the spot report computes."""

from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np
import pandas as pd

from ...solve.capacity.spot import SpotMarket
from ..inputs import locating_rows
from .reading import SpotInputs

_ROUNDING = 0.02  # a figure is determined if the most that it could be is within this share of it
_WIDEST_RANGE = 2  # a highest price beyond this multiple of the lowest tells a reader nothing
_CENT = 0.01
_SHARES_STILL_WITHHELD = (0.5, 0.9, 0.99)


class Knowledge(IntEnum):
    """How much the known curves say about a price or a cost after the withholding."""

    NOTHING = 0
    FLOOR = 1
    RANGE = 2
    VALUE = 3


@dataclass(frozen=True, kw_only=True)
class SpotAnalysis:
    """The results, by month and locality.

    Attributes:
        inputs: What was read and asked.
        localities: Who set each price, and how far withholding moves it.
        price_setters: The months in which each curve set each price.
        withholding: Prices and costs after the withholding, with the most that each could be.
        knowledge: For each row of ``withholding``, what is known of its price.
        monthly_cost: Each month's ``cost_to_load``, ``cost_to_load_high`` and ``knowledge``.
        is_upper_bound: Whether the latest month's cost is determined, and other sellers' offers
            could only lower it.
    """

    inputs: SpotInputs
    localities: pd.DataFrame
    price_setters: pd.DataFrame
    withholding: pd.DataFrame
    knowledge: pd.Series
    monthly_cost: pd.DataFrame
    is_upper_bound: bool


def analyse(inputs: SpotInputs) -> SpotAnalysis:
    """Find who set each price, and clear again after the withholding."""
    with locating_rows({"localities": inputs.cleaned}):
        market = SpotMarket(localities=inputs.curves, withhold=inputs.withhold)
        result = market.solve()
    knowledge = _knowledge_of_prices(result.withholding, inputs.curves)
    costs = _monthly_cost(result.withholding, knowledge)
    month = costs.iloc[-1]
    determined = month["knowledge"] == Knowledge.VALUE
    return SpotAnalysis(
        inputs=inputs,
        localities=result.localities,
        price_setters=result.price_setters(),
        withholding=result.withholding,
        knowledge=knowledge,
        monthly_cost=costs,
        is_upper_bound=bool(determined) and _replacing_saves(market, month["cost_to_load"]),
    )


def latest(table: pd.DataFrame) -> pd.DataFrame:
    """Return the latest month's rows, from the highest price down."""
    rows = table[table["auction"] == table["auction"].max()]
    return rows.sort_values("price", ascending=False, kind="stable")


def _knowledge_of_prices(after: pd.DataFrame, curves: pd.DataFrame) -> pd.Series:
    """An unknown curve could raise a price, and an unknown maximum could lower it."""
    lowest = after["price_after"]
    highest = after["price_after_high"]
    short = after["cleared_after_mw"] < curves["requirement_mw"]
    may_pass_maximum = (
        (short & curves["max_price"].isna()).groupby(after["auction"]).transform("any")
    )
    cases = {
        Knowledge.VALUE: highest <= (1 + _ROUNDING) * lowest + _CENT,
        Knowledge.NOTHING: lowest.isna() | may_pass_maximum,
        Knowledge.RANGE: highest <= np.maximum(_WIDEST_RANGE * lowest, after["price"]),
    }
    return pd.Series(np.select(list(cases.values()), list(cases), Knowledge.FLOOR), after.index)


def _monthly_cost(after: pd.DataFrame, knowledge: pd.Series) -> pd.DataFrame:
    """Add up each month's costs, which are known no better than its least known price."""
    costs = after.groupby("auction")[["cost_to_load", "cost_to_load_high"]].sum(skipna=False)
    cost = costs["cost_to_load"]
    least = knowledge.groupby(after["auction"]).min()
    wide = costs["cost_to_load_high"] - cost > _ROUNDING * cost.abs()
    least = least.mask(wide & (least == Knowledge.VALUE), Knowledge.RANGE)
    return costs.assign(knowledge=least.mask(cost.isna(), Knowledge.NOTHING))


def _replacing_saves(market: SpotMarket, cost: float) -> bool:
    """Say whether load pays less when other sellers replace some of the withheld MW.

    It pays more where the price stays at its maximum, since withheld MW are not paid. Entry is
    different again: the sellers whom it displaces raise the cost.
    """
    if cost <= 0 or min(market.withhold.values(), default=-1) < 0:
        return False
    month = replace(market, localities=latest(market.localities))
    for share in _SHARES_STILL_WITHHELD:
        less = {name: share * mw for name, mw in market.withhold.items()}
        if replace(month, withhold=less).solve().withholding["cost_to_load"].sum() > cost:
            return False
    return True
