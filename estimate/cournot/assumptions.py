"""What the calibration assumes, and the model that those assumptions give with the data."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np

from ..._core.arrays import Floats
from ..._core.checks import check_number
from ...errors import InputError
from ...solve.cournot.effects import headline_results
from ...solve.cournot.equilibrium import CournotModel, check_market
from ...solve.technology import Technology
from .demand_states import Rank

StateMeans: TypeAlias = tuple[Floats, Floats]
"""Each state's mean price and mean demand."""

_NUMBERS = ("elasticity", "base_share", "firms", "contract_share")
_COSTS = ("marginal_cost", "fixed_cost")


@dataclass(frozen=True, kw_only=True, eq=False)
class Assumptions:
    """The arguments of ``calibrate_cournot`` that the data do not settle."""

    technologies: Sequence[Technology]
    weights: Floats
    rank: Rank
    elasticity: float
    base_share: float
    firms: int
    contract_share: float

    def __post_init__(self) -> None:
        check_number("elasticity", self.elasticity, below=0, why="demand falls with the price")
        check_market(self.firms, self.base_share, self.contract_share)

    def numbers(self) -> dict[str, float]:
        """Return each numeric assumption by name, with costs named like ``ccgt_fixed_cost``."""
        return {name: getattr(self, name) for name in _NUMBERS} | {
            _cost_name(plant, cost): getattr(plant, cost)
            for plant in self.technologies
            for cost in _COSTS
        }

    def changed(self, changes: Mapping[str, Any]) -> "Assumptions":
        """Return the assumptions with ``rank``, ``equal_states`` or some ``numbers`` replaced."""
        technologies = []
        for plant in self.technologies:
            names = {cost: _cost_name(plant, cost) for cost in _COSTS}
            costs = {cost: changes[name] for cost, name in names.items() if name in changes}
            technologies.append(replace(plant, **costs))
        fields = {name: changes[name] for name in ("rank", *_NUMBERS) if name in changes}
        if "equal_states" in changes:
            fields["weights"] = equal_weights(changes["equal_states"])
        return replace(self, technologies=technologies, **fields)

    def fit(self, prices: Floats, demands: Floats) -> CournotModel:
        """Return the model whose demand curves pass through the states' prices and demands."""
        intercepts, slope = linear_demand(
            prices, demands, self.weights, self.elasticity, self.base_share
        )
        return CournotModel(
            intercept_mw=intercepts,
            slope_mw=slope,
            weights=self.weights,
            technologies=self.technologies,
            firms=self.firms,
            rtp_share=self.base_share,
            contract_share=self.contract_share,
        )


@dataclass(frozen=True, eq=False)
class Recalibration:
    """The assumptions, and the states' means under each way of dividing the periods.

    Attributes:
        assumptions: Those of the estimate.
        means: By ranking and number of equal states. None stands for the assumed weights.
    """

    assumptions: Assumptions
    means: Mapping[tuple[Rank, int | None], StateMeans]

    def results(self, changes: Mapping[str, Any]) -> dict[str, float]:
        """Fit the model with some assumptions changed, and return its ``headline_results``."""
        assumptions = self.assumptions.changed(changes)
        prices, demands = self.means[assumptions.rank, changes.get("equal_states")]
        return headline_results(assumptions.fit(prices, demands))


def equal_weights(states: int) -> Floats:
    """Return the shares of time of so many states of equal length."""
    return np.full(states, 1 / states)


def numeric_assumptions(technologies: Sequence[Technology]) -> list[str]:
    """Return the names of the ``numbers`` of a market with these technologies."""
    return [*_NUMBERS, *(_cost_name(plant, cost) for plant in technologies for cost in _COSTS)]


def _cost_name(plant: Technology, cost: str) -> str:
    return re.sub(r"\W+", "_", f"{plant.name.lower()} {cost}").strip("_")


def linear_demand(
    prices: Floats, demands: Floats, weights: Floats, elasticity: float, rtp_share: float
) -> tuple[Floats, float]:
    """Return the intercepts and the common slope that give the observed demands."""
    mean_price = float(weights @ prices)
    mean_demand = float(weights @ demands)
    if mean_price <= 0 or mean_demand <= 0:
        raise InputError(
            f"the mean price is {mean_price:.4g} and the mean demand {mean_demand:.4g} MW",
            "An elasticity needs both to be positive: check the nodes and the period",
        )
    slope = -elasticity * mean_demand / mean_price
    return demands + slope * (rtp_share * prices + (1 - rtp_share) * mean_price), slope
