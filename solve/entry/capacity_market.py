"""What counts as capacity, and what a capacity market pays for it."""

import numpy as np

from ..._core.arrays import Floats
from .assumptions import Assumptions, is_accredited
from .entrants import is_firm

PRICE_LIMIT_IN_ENTRY_COSTS = 10
"""A fixed requirement counts as out of reach if it takes a higher capacity price than this."""

SLOPE = 30.0
"""Of the lines along which the solver looks for the price: 1% of capacity moves it by 30% of the
cost of entry, much as on PJM's curve. It affects the speed, and not the answer."""


class CapacityMarket:
    """The credits and the demand curve of a market. A fixed requirement is a vertical curve.

    Attributes:
        accredited: Whether capacity counts by credits, and not by its availability in each hour.
        credit: The share of each technology's capacity that earns the capacity price.
        incumbent_credit: The same for incumbents.
        incumbent_mw: Incumbents' MW that earn it.
        entry_cost: The lowest fixed cost of an accredited MW that is always available.
        shares, prices: The points of the demand curve.
    """

    def __init__(
        self, market: Assumptions, summer_incumbent_mw: float, summer_availability: Floats
    ) -> None:
        self.accredited = is_accredited(market)
        self.incumbent_credit = 1.0
        self.credit = summer_availability
        if self.accredited:
            self.incumbent_credit = market.incumbent_credit or 1.0
            given = [each.capacity_credit for each in market.technologies]
            self.credit = np.array(
                [self.incumbent_credit if credit is None else credit for credit in given], float
            )
        self.incumbent_mw = self.incumbent_credit * summer_incumbent_mw
        entry_costs = [
            each.fixed_cost / (credit or 1.0)
            for each, credit in zip(market.technologies, self.credit.tolist(), strict=True)
            if is_firm(each)
        ]
        self.entry_cost = min(entry_costs)
        if market.capacity_curve is None:
            self.shares = np.ones(2)
            self.prices = np.array([PRICE_LIMIT_IN_ENTRY_COSTS * max(entry_costs), 0.0])
        else:
            self.shares = market.capacity_curve["share_of_requirement"].to_numpy()
            self.prices = market.capacity_curve["price"].to_numpy()

    def credited_mw(self, capacity: Floats) -> float:
        """Return U, the MW of incumbents and entrants that earn the capacity price."""
        return self.incumbent_mw + float(capacity @ self.credit)

    def price_near(self, share: float, trial_price: float) -> float:
        """Return the price at which a rising line through a trial point meets the demand curve.

        It equals the trial price only if that point is on the curve. Unlike the curve's own price
        at that share of the requirement, it exists and moves smoothly where the curve is vertical.
        """
        rise = SLOPE * self.entry_cost
        position = rise * share - trial_price
        return float(np.interp(position, rise * self.shares - self.prices, self.prices))
