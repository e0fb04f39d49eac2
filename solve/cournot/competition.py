"""Prices in a competitive market where no capacity and no output can be negative.

The paper's efficient prices assume that demand rises from each state to the next. Where it would
not, some states share one level of demand, and between them they pay for the plant that serves it.

Let g(ψ) be the least cost of a MW that runs for a share ψ of the time. Prices are competitive when
no set of states pays more for a MW than g of its share of time, and each set that a MW is built to
serve pays exactly that. They are found by splitting the states into groups, as in Fujishige's
decomposition algorithm, which is exact and takes fewer steps than there are states.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from ..._core.arrays import Floats, Ints

ScreeningCurve: TypeAlias = Callable[[Floats], Floats]

_ROUND_OFF = 1e-12
# With no one on real-time prices, demand does not fix how tied states share a cost. The prices are
# then the limit as the share falls to zero.
_SMALLEST_SHARE = 1e-7


def linear_demand_prices(
    intercept: Floats, slope: Floats, weights: Floats, rtp_share: float, cost: ScreeningCurve
) -> Floats:
    """Return the competitive prices when demand is A_s - B_s (β p_s + (1 - β) p)."""
    share = max(rtp_share, _SMALLEST_SHARE)
    pooled = weights * slope / (weights @ slope)

    def prices_at(fixed_price: float) -> Floats:
        remaining = intercept - (1 - share) * slope * fixed_price
        return _separate_demand_prices(remaining, share * slope, weights, cost)

    def excess(fixed_price: float) -> float:
        return float(pooled @ prices_at(fixed_price)) - fixed_price

    # With equal slopes and output in every state, the fixed price is the cost of baseload.
    guess = float(cost(np.ones(1))[0])
    prices = prices_at(guess)
    gap = float(pooled @ prices) - guess
    if share == 1 or abs(gap) <= _ROUND_OFF * np.abs(prices).max():
        return prices
    from scipy.optimize import brentq

    # The excess falls at least as fast as the fixed price rises, so this brackets its root.
    ends = sorted([guess, guess + 2 * gap])
    return prices_at(float(np.asarray(brentq(excess, *ends, xtol=1e-14, maxiter=500))))


def constant_elasticity_prices(
    scale: Floats, elasticity: float, weights: Floats, cost: ScreeningCurve
) -> Floats:
    """Return the competitive prices when demand is a_s p_s^ε."""

    def level_prices(states: Ints, revenue: float) -> Floats:
        relative = (scale[states] / scale[states].max()) ** (-1 / elasticity)
        return revenue * relative / (weights[states] @ relative)

    return _grouped_prices(level_prices, weights, cost)


def fixed_demand_prices(demand: Floats, weights: Floats, cost: ScreeningCurve) -> Floats:
    """Return the competitive prices when demand does not respond to them."""
    order = np.argsort(-demand, kind="stable")
    prices = np.empty(demand.size)
    prices[order] = np.diff(cost(np.cumsum(weights[order])), prepend=0) / weights[order]
    return prices


def entry_violation(prices: Floats, demand: Floats, weights: Floats, cost: ScreeningCurve) -> float:
    """Return how far prices are from competitive, per MWh.

    It is the larger of what a new MW could earn above its cost, and what the fleet earns or loses.
    """
    fleet = weights @ ((prices - fixed_demand_prices(demand, weights, cost)) * demand)
    order = np.argsort(-prices)
    entrant = np.cumsum((weights * prices)[order]) - cost(np.cumsum(weights[order]))
    return float(max(entrant.max(), abs(fleet) / max(weights @ demand, 1.0)))


def _separate_demand_prices(
    intercept: Floats, slope: Floats, weights: Floats, cost: ScreeningCurve
) -> Floats:
    """Return the competitive prices when each state's demand depends on its own price alone."""

    def level_prices(states: Ints, revenue: float) -> Floats:
        relative = intercept[states] - intercept[states[0]]
        response = weights[states] / slope[states]
        return (relative + (revenue - response @ relative) / response.sum()) / slope[states]

    # Where demand would be negative, nothing is produced, and the price is the one that ends it.
    return np.minimum(_grouped_prices(level_prices, weights, cost), intercept / slope)


def _grouped_prices(
    level_prices: Callable[[Ints, float], Floats], weights: Floats, cost: ScreeningCurve
) -> Floats:
    """Split the states into groups of equal demand, until no part of a group would draw entry.

    ``level_prices(states, revenue)`` gives the prices at which those states have equal demand and
    together pay that revenue for a MW.
    """
    prices = np.empty(weights.size)
    groups = [(np.arange(weights.size), 0.0, 0.0)]
    while groups:
        # The states of higher demand take this share of time, and pay this much for a MW.
        states, time_above, paid_above = groups.pop()
        revenue = cost(time_above + weights[states].sum(keepdims=True))[0] - paid_above
        prices[states] = level_prices(states, revenue)
        if states.size == 1:
            continue
        states = states[np.argsort(-prices[states])]
        dearest = states[:-1]
        time = time_above + np.cumsum(weights[dearest])
        costs = cost(time)
        profit = paid_above + np.cumsum(weights[dearest] * prices[dearest]) - costs
        last = int(profit.argmax())
        if profit[last] > _ROUND_OFF * np.abs(costs).max():
            groups.append((states[: last + 1], time_above, paid_above))
            groups.append((states[last + 1 :], time[last], costs[last]))
    return prices
