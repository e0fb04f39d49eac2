"""What each step of an offer would ask without market power, and the reference ``cost``."""

from collections import Counter
from dataclasses import dataclass, field
from typing import ClassVar, Protocol

import numpy as np

from ...._core.arrays import Floats, Ints
from ...._core.messages import Message
from ....errors import InputError
from .sample import Batch, Sample

_OTHER_UNIT = 200
"""Costs this many times below prices are in another unit, such as $/kWh against $/MWh."""


@dataclass(frozen=True, eq=False)
class Pieces:
    """The parts of a batch's offers that have a reference. A step may be cut into several.

    Attributes:
        auction: Each piece's auction.
        unit: Its unit.
        offer: Its price as offered.
        reference: Its reference (r).
        mw: Its size.
        step: The step that it was cut from.
        step_of_row: The step that each row of the batch belongs to.
        doubts: The number of auctions to which each warning applies, by its code.
    """

    auction: Ints
    unit: Ints
    offer: Floats
    reference: Floats
    mw: Floats
    step: Ints
    step_of_row: Ints
    doubts: Counter[str] = field(default_factory=Counter)


class Reference(Protocol):
    """A rule that gives offers their references, and the thresholds at which it is worth a try."""

    name: ClassVar[str]
    thresholds: ClassVar[tuple[float, ...]]

    def pieces(self, batch: Batch) -> Pieces:
        """Return the parts of these offers that have a reference."""
        ...


@dataclass(frozen=True, eq=False)
class Cost:
    """The marginal cost of each row of the offers; NaN where it has none."""

    name: ClassVar[str] = "cost"
    thresholds: ClassVar[tuple[float, ...]] = (0.0, 0.25, 0.5, 1.0, 2.0)

    cost: Floats

    def pieces(self, batch: Batch) -> Pieces:
        """Return each row that has a cost."""
        cost = self.cost[batch.rows]
        rows = np.flatnonzero(~np.isnan(cost))
        return Pieces(
            auction=batch.auction[rows],
            unit=batch.unit[rows],
            offer=batch.offer[rows],
            reference=cost[rows],
            mw=batch.mw[rows],
            step=rows,
            step_of_row=np.arange(len(cost)),
        )


def cost_reference(sample: Sample, cost: Floats) -> Cost | Message:
    """Return the costs as a reference, or else why there is none."""
    known = ~np.isnan(cost)
    if not known.any():
        text = (
            "No costs were given. Give each unit's or bidder's cost, or its heat rate and fuel, "
            "with `costs=`."
        )
        return Message("no-costs", text)
    _refuse_other_unit(sample, cost[known], sample.result.offers["price"].to_numpy()[known])
    return Cost(cost)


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
