"""The price if one group's offers were lowered, for any number of groups at once.

Lowering a step of m MW from the price o to r adds m MW to supply at every price from r up to o.
So between two of a group's prices, its supply is the auction's own plus a constant, and that
clears where the auction's own supply meets a demand that is smaller by the constant. The new
price is the lowest such price that lies within its own stretch. No auction is sorted again, so
the work grows with the number of lowered steps, not with offers times bidders.
"""

from dataclasses import dataclass, replace

import numpy as np

from ..._core.arrays import Bools, Floats, Ints
from ..step_curves import StepCurves, total_by
from .clearing import price_with_extra_supply
from .order_book import SupplyAndDemand

_SAME_PRICE = 1e-12  # as a share of the price


@dataclass(frozen=True, eq=False)
class LoweredSteps:
    """Steps of offers, each with a lower price.

    Attributes:
        auction: Each step's auction.
        owner: The number of whoever offered it.
        offer: Its price as offered.
        lowered: Its lower price.
        mw: Its size.
    """

    auction: Ints
    owner: Ints
    offer: Floats
    lowered: Floats
    mw: Floats

    def where(self, kept: Bools) -> "LoweredSteps":
        """Return some of the steps."""
        rows = np.flatnonzero(kept)
        return LoweredSteps(
            self.auction[rows],
            self.owner[rows],
            self.offer[rows],
            self.lowered[rows],
            self.mw[rows],
        )

    def between(self, floor: Floats, price: Floats) -> "LoweredSteps":
        """Return all that bears on a new price that is known to lie between these, by auction."""
        bears = (floor < price)[self.auction] & (self.offer > floor[self.auction])
        steps = self.where(bears)
        return replace(steps, lowered=np.maximum(steps.lowered, floor[steps.auction]))


def clear_lowered(
    market: SupplyAndDemand, price: Floats, steps: LoweredSteps
) -> tuple[Ints, Ints, Floats, Floats]:
    """Clear each auction once for each owner, with that owner's steps alone lowered.

    ``price`` is each auction's price as offered.

    Returns:
        The auction, the owner, the new price and the MW bought, wherever the price falls.
    """
    steps = steps.where(steps.lowered < price[steps.auction])
    if not len(steps.mw):
        return steps.auction, steps.owner, np.empty(0), np.empty(0)
    owners = int(steps.owner.max()) + 1
    groups, group = np.unique(steps.auction * owners + steps.owner, return_inverse=True)
    auction, owner = np.divmod(groups, owners)

    # ``extra.end`` is the MW that the group adds from each of its prices up to the next.
    extra = StepCurves.stack(
        np.tile(group, 2),
        np.append(steps.lowered, np.minimum(steps.offer, price[steps.auction])),
        np.append(steps.mw, -steps.mw),
    )
    crossing = price_with_extra_supply(market, auction[extra.group], extra.end)
    next_price = np.roll(extra.price, -1)
    next_price[extra.edges[1:] - 1] = np.inf
    within = np.where(crossing < next_price, np.maximum(crossing, extra.price), np.inf)
    new_price = np.minimum.reduceat(within, extra.edges[:-1])
    new_price = np.fmax(new_price, market.min_price[auction])

    bought = market.intercept[auction] - market.slope[auction] * new_price
    enclosed = new_price <= market.min_price[auction]
    if enclosed.any():  # demand is unlimited at the enclosing price
        floor = new_price[group]
        added = total_by(group, steps.mw * ((steps.lowered <= floor) & (floor < steps.offer)))
        offered = market.supply.mw_below(auction, np.nextafter(new_price, np.inf))
        bought = np.where(enclosed, offered + added, bought)
    falls = new_price < price[auction] - _SAME_PRICE * np.abs(price[auction])
    return auction[falls], owner[falls], new_price[falls], bought[falls]
