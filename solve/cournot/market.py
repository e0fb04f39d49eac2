"""The equations of Poletti and Wright (2018), in arrays with one value for each demand state."""

import numpy as np

from ..._core.arrays import HOURS_PER_YEAR, Bools, Floats
from ..._core.messages import Message
from .competition import ScreeningCurve, entry_violation, linear_demand_prices

_ROUND_OFF = 1e-9


class LinearMarket:
    """Linear demand, its competitive prices, and the Cournot prices that follow from them.

    Costs grow in proportion when every state's output does. So N firms produce N / (N + 1) of the
    competitive output in each state, and their marginal costs are the competitive prices, whether
    or not some capacity is held at zero. Only those prices need to be solved for.
    """

    def __init__(
        self,
        *,
        intercept: Floats,
        slope: Floats,
        weights: Floats,
        firms: int,
        share: float,
        closed_form: Floats,
        cost: ScreeningCurve,
    ) -> None:
        self.intercept = intercept
        self.slope = slope
        self.weights = weights
        self.firms = firms
        self.share = share
        self._closed_form = closed_form
        self._cost = cost
        self.pooled = weights * slope / np.sum(weights * slope)
        self.choke = intercept / slope
        self.spread = self.choke - self.average(self.choke)
        demand = self.demand(closed_form)
        self.constrained = bool(demand[0] < 0 or (demand[1:] < demand[:-1]).any())
        self.efficient = closed_form
        if self.constrained:
            self.efficient = linear_demand_prices(intercept, slope, weights, share, cost)

    def yearly(self, hourly: Floats) -> float:
        """The sum over a year of an amount per hour in each state."""
        return float(HOURS_PER_YEAR * self.weights @ hourly)

    def average(self, values: Floats) -> float:
        """Equation 15: the mean weighted by time and slope."""
        return float(self.pooled @ values)

    def quantity(self, price: Floats | float) -> Floats:
        """Demand in each state if every customer paid this price."""
        return self.intercept - self.slope * price

    def demand(self, prices: Floats) -> Floats:
        """Equation 16."""
        return self.quantity(self.share * prices + (1 - self.share) * self.average(prices))

    def power(self, contract_share: float) -> float:
        """The paper's 1 / (N + 1). Contracts act as N / (1 - contract_share) firms would."""
        return (1 - contract_share) / (self.firms + 1 - contract_share)

    def prices(self, contract_share: float) -> Floats:
        """Equation 20."""
        if contract_share == 1:
            return self.efficient
        markup = self.choke - self.efficient + (1 - self.share) / self.share * self.spread
        return self.efficient + self.power(contract_share) * markup

    def surpluses(self, prices: Floats) -> tuple[float, float]:
        """Equations 36 and 35: yearly surplus on real-time prices, and on the fixed tariff."""

        def surplus(quantity: Floats) -> float:
            return self.yearly((self.choke - quantity / (2 * self.slope) - prices) * quantity)

        return surplus(self.quantity(prices)), surplus(self.quantity(self.average(prices)))

    def consumer_surplus(self, prices: Floats) -> float:
        """The yearly surplus of all customers, after fees."""
        rtp, fixed = self.surpluses(prices)
        return self.share * rtp + (1 - self.share) * fixed

    def residual(self, prices: Floats, contract_share: float) -> float:
        """Equation 19, where only uncontracted output gains from a higher price, and free entry."""
        margins = prices - self.efficient
        demand = self.demand(prices)
        gain = (1 - contract_share) * demand / (self.slope * self.firms)
        loss = self.share * margins + (1 - self.share) * self.average(margins)
        error = float(np.abs(gain - loss).max())
        if self.constrained:
            return max(error, entry_violation(self.efficient, demand, self.weights, self._cost))
        return error

    def negative_consumption(self, prices: Floats) -> Bools:
        """Mark the states in which linear demand has some customers consume less than nothing."""
        faced = [(self.share, prices), (1 - self.share, self.average(prices))]
        lowest = np.min([self.quantity(price) for share, price in faced if share > 0], axis=0)
        return lowest < -_ROUND_OFF * np.abs(self.intercept).max()

    def idle(self, prices: Floats) -> Bools:
        """Mark the states in which nothing is produced."""
        return self.demand(prices) <= _ROUND_OFF * np.abs(self.intercept).max()

    def warnings(self, prices: Floats) -> tuple[str, ...]:
        """Name the states with a negative price, no output, or a broken assumption 1 to 3."""
        at_share = f"At a real-time share of {self.share:.0%}"
        out_of_order = _no_higher(self.quantity(self._closed_form))
        less_surplus = _no_higher(self.choke - self._closed_form)
        negative = self.negative_consumption(prices)
        idle = self.idle(prices)
        found = []
        if (prices < 0).any():
            text = (
                f"{at_share}, the price is negative in {_named(prices < 0)}; the paper assumes "
                "that prices are positive."
            )
            found.append(Message("negative-price", text))
        if out_of_order.any():
            text = (
                "Assumption 1 is broken: at the paper's efficient prices, demand in "
                f"{_named(out_of_order)} is no higher than in the state below. Its formulas would "
                "build negative capacity at high real-time shares. These results rule that out, "
                "but its propositions need not hold."
            )
            found.append(Message("demand-out-of-order", text))
        if less_surplus.any():
            text = (
                f"Assumption 2 is broken: the surplus on the first MWh in {_named(less_surplus)} "
                "is no higher than in the state below, so markups need not rise with demand."
            )
            found.append(Message("surplus-out-of-order", text))
        if negative.any():
            text = (
                f"Assumption 3 is broken: {at_share.lower()}, some customers' demand is negative "
                f"in {_named(negative)}, so the results at that share describe no real market."
            )
            found.append(Message("negative-demand", text))
        if idle.any():
            text = f"{at_share}, costs are so high that nothing is produced in {_named(idle)}."
            found.append(Message("nothing-produced", text))
        return tuple(found)


def _no_higher(values: Floats) -> Bools:
    """Mark the states whose value is no higher than that of the state below."""
    return np.append(False, values[1:] <= values[:-1])


def _named(states: Bools) -> str:
    *others, last = (str(state + 1) for state in np.flatnonzero(states))
    return f"states {', '.join(others)} and {last}" if others else f"state {last}"
