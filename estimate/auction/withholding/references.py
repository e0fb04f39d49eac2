"""What each step of an offer would ask without market power, and the reference ``cost``."""

from dataclasses import dataclass

import numpy as np

from ...._core.arrays import Floats, Ints
from ...._core.messages import Message
from ....errors import InputError
from .sample import Sample

_OTHER_UNIT = 200
"""Costs this many times below prices are in another unit, such as $/kWh against $/MWh."""


@dataclass(frozen=True, eq=False)
class References:
    """The pieces of the offers that have a reference. A step may be cut into several.

    Attributes:
        name: ``cost`` or ``history``.
        auction: Each piece's auction.
        unit: Its unit.
        offer: Its price as offered.
        reference: Its reference (r).
        mw: Its size.
        step: The step that it was cut from.
        step_of_row: The step that each row of the offers belongs to.
        warnings: What limits this reference here.
    """

    name: str
    auction: Ints
    unit: Ints
    offer: Floats
    reference: Floats
    mw: Floats
    step: Ints
    step_of_row: Ints
    warnings: tuple[Message, ...] = ()

    @classmethod
    def none(cls) -> "References":
        """Return a reference that no offer has."""
        ints = np.empty(0, dtype=np.intp)
        floats = np.empty(0)
        return cls("cost", ints, ints, floats, floats, floats, ints, ints)


def cost_references(sample: Sample, cost: Floats) -> References | Message:
    """Return each offer row that has a cost, or else why there is no such reference."""
    rows = np.flatnonzero(~np.isnan(cost))
    if not len(rows):
        text = (
            "No costs were given. Give each unit's or bidder's cost, or its heat rate and fuel, "
            "with `costs=`."
        )
        return Message("no-costs", text)
    _refuse_other_unit(sample, cost[rows], sample.row_price[rows])
    return References(
        name="cost",
        auction=sample.row_auction[rows],
        unit=sample.row_unit[rows],
        offer=sample.row_price[rows],
        reference=cost[rows],
        mw=sample.row_mw[rows],
        step=rows,
        step_of_row=np.arange(len(cost)),
    )


def _refuse_other_unit(sample: Sample, cost: Floats, offer: Floats) -> None:
    """Refuse costs that are all above the cap, or hundreds of times below prices and offers."""
    positive = cost[cost > 0]
    if not len(positive):
        return
    unit = sample.result.unit
    remedy = f"Give costs, and heat rates times fuel prices, in {unit}, as the offers are"
    cap = sample.result.curves["price_cap"].max()
    if positive.min() > max(cap, _OTHER_UNIT * sample.typical_price):
        cause = f"the costs seem to be in another unit: all are above the price cap of {cap:,.6g}"
        raise InputError(cause, remedy, code="costs-in-another-unit")
    usual_cost = positive.mean()
    if usual_cost * _OTHER_UNIT > sample.typical_price:
        return
    # A spike in prices, or a few steps at the cap, are no sign of another unit.
    asked = offer[offer > positive.max()]
    if len(asked) and usual_cost * _OTHER_UNIT < np.quantile(asked, 0.25):
        cause = (
            f"the costs seem to be in another unit: they average {usual_cost:.3g}, and the median "
            f"price is {sample.typical_price:,.6g}"
        )
        raise InputError(
            cause, f"{remedy}. Write a negligible cost as 0", code="costs-in-another-unit"
        )
