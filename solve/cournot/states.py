"""Demand states: their weights, the plant that serves each, and their efficient prices."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..._core.arrays import Floats, Ints, frozen_floats
from ..._core.checks import check_number
from ...errors import ParameterError
from ..technology import Technology, screening_costs
from .competition import ScreeningCurve


def state_weights(weights: ArrayLike) -> Floats:
    """Return the states' shares of time, f_s, if they are positive and sum to 1."""
    shares = frozen_floats("weights", weights)
    check_number("the smallest weight", shares.min(), above=0, why="each state must occur")
    if abs(shares.sum() - 1) > 1e-5:
        raise ParameterError(
            f"the weights sum to {shares.sum():g}, not 1",
            "Give each state's share of time, such as 0.32, 0.48 and 0.2",
        )
    return frozen_floats("weights", shares / shares.sum())


def capacity_factors(weights: Floats) -> Floats:
    """Return ψ_s, the share of time that a plant built for state s runs."""
    return np.cumsum(weights[::-1])[::-1]


def marginal_technologies(
    technologies: Sequence[Technology], weights: Floats, demand: Floats
) -> Ints:
    """Return the position of the technology that serves the last MW of each state's demand.

    A tie goes to the lower fixed cost, as in the paper, whose weights sit on the crossovers.
    """
    running_time = (demand >= demand[:, None] - _round_off(demand)) @ weights
    costs = screening_costs(technologies, running_time)
    cheapest = np.isclose(costs, costs.min(axis=1, keepdims=True), rtol=1e-10, atol=0)
    fixed_costs = [technology.fixed_cost for technology in technologies]
    return np.where(cheapest, fixed_costs, np.inf).argmin(axis=1)


def capacities(technologies: Sequence[Technology], weights: Floats, demand: Floats) -> Floats:
    """Return the MW of each technology that serve the states' demands at least cost."""
    order = np.argsort(demand)
    added = np.diff(demand[order], prepend=0)
    added[added < _round_off(demand)] = 0
    serving = marginal_technologies(technologies, weights, demand)[order]
    return np.bincount(serving, added, minlength=len(technologies)).astype(float)


def _round_off(demand: Floats) -> float:
    return 1e-9 * float(np.abs(demand).max())


def screening_curve(technologies: Sequence[Technology]) -> ScreeningCurve:
    """Return g(ψ), the least cost per hour of a MW that runs for a share ψ of the time."""
    fixed, full = screening_costs(technologies, [0, 1])
    return lambda time: (fixed + time[:, None] * (full - fixed)).min(axis=1)


def implied_screening_curve(prices: Floats, weights: Floats) -> ScreeningCurve:
    """Return the g(ψ) that has these efficient prices, with straight lines between the states."""
    times = np.append(0, np.cumsum(weights[::-1]))
    costs = np.append(0, np.cumsum((weights * prices)[::-1]))
    falling = (np.diff(prices) < -1e-9 * np.abs(prices).max()).any()

    def cost(time: Floats) -> Floats:
        if falling:  # the paper's formulas take any prices, so only a use of the curve is refused
            raise ParameterError(
                "efficient_prices fall from one state to the next, which no set of plants gives",
                "Give prices that rise with the states, or leave them to the technologies",
            )
        return np.interp(time, times, costs)

    return cost


def efficient_prices(technologies: Sequence[Technology], weights: Floats) -> Floats:
    """Return p*_s per MWh, at which each plant just recovers its costs (equations 6 and 7)."""
    costs = screening_costs(technologies, capacity_factors(weights)).min(axis=1)
    return -np.diff(costs, append=0) / weights
