"""Demand states: their weights, the plant that serves each, and their efficient prices."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..._core.arrays import Floats, Ints, frozen_floats
from ..._core.checks import check_number
from ...errors import ParameterError
from ..technology import Technology, screening_costs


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


def merit_order(technologies: Sequence[Technology], weights: Floats) -> Ints:
    """Return the position of the cheapest technology for each state's added capacity.

    A tie goes to the lower fixed cost, as in the paper, whose weights sit on the crossovers.
    """
    costs = screening_costs(technologies, capacity_factors(weights))
    cheapest = np.isclose(costs, costs.min(axis=1, keepdims=True), rtol=1e-10, atol=0)
    fixed_costs = [technology.fixed_cost for technology in technologies]
    return np.where(cheapest, fixed_costs, np.inf).argmin(axis=1)


def efficient_prices(technologies: Sequence[Technology], weights: Floats) -> Floats:
    """Return p*_s per MWh, at which each plant just recovers its costs (equations 6 and 7)."""
    costs = screening_costs(technologies, capacity_factors(weights)).min(axis=1)
    return -np.diff(costs, append=0) / weights
