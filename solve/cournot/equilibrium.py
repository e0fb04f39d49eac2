"""The long-run Cournot equilibrium with linear demand."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ..._core.arrays import Floats, frozen_floats
from ..._core.checks import check_number
from ..._core.display import Displayable
from ..._core.words import listed
from ...errors import ParameterError
from ..technology import Technology, check_technologies
from .competition import ScreeningCurve
from .market import LinearMarket
from .states import (
    capacities,
    efficient_prices,
    implied_screening_curve,
    marginal_technologies,
    screening_curve,
    state_weights,
)

ONE_PERCENT = 0.01

# Emissions change nothing without a carbon price, in any model.
_HONOURED = ("name", "marginal_cost", "fixed_cost", "emissions")


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class CournotEquilibrium(Displayable):
    """Prices, capacity and surplus in the equilibrium of a ``CournotModel``.

    Sums of money are for a year of 8,760 hours. Equations are those of Poletti and Wright (2018).
    ``states`` has a row for each demand state, and ``capacity_mw`` one for each technology.

    Attributes:
        rtp_share: β, the share of customers on real-time prices.
        fixed_price: What the other customers pay per MWh: p = Σ f_s B_s p_s / Σ f_s B_s.
        fixed_fee: The other part of their tariff, as if every customer paid it:
            F = Σ f_s (p_s - p) (A_s - B_s p).
        profit: Of all generators together: Π = Σ f_s (p_s - p*_s) D_s.
        total_cost: Running and investment costs: C = Σ f_s p*_s D_s.
        consumer_surplus: Of all customers, after fees.
        rtp_surplus: The part of it that goes to real-time customers (β times equation 36).
        fixed_price_surplus: The part that goes to the others (1 - β times equation 35).
        welfare: Profit plus consumer surplus.
        competitive_welfare: Welfare without market power, at the same ``rtp_share``.
        switching_gain: What 1% of customers gain by moving to real-time prices:
            0.01 x ½ Σ f_s B_s (p_s - p)².
        externality: What those who do not switch gain when that 1% does:
            -0.01 x Σ f_s D_s dp_s/dβ.
        residual: The largest error in the conditions of equilibrium, per MWh.
        prices: p_s, the price per MWh in each state.
        demand_mw: D_s, demand in each state in MW. The largest is total capacity.
        warnings: A negative price, or any of the paper's assumptions 1 to 3 that is broken.
    """

    rtp_share: float
    fixed_price: float
    fixed_fee: float
    profit: float
    total_cost: float
    consumer_surplus: float
    rtp_surplus: float
    fixed_price_surplus: float
    welfare: float
    competitive_welfare: float
    switching_gain: float
    externality: float
    residual: float
    prices: Floats
    demand_mw: Floats
    warnings: tuple[str, ...]
    _model: "CournotModel"

    _also_shown = ("states", "capacity_mw")

    # The tables are built on first use, since a bootstrap needs thousands of equilibria.
    @cached_property
    def states(self) -> pd.DataFrame:
        """``state, weight, price, demand_mw, efficient_price, intercept_mw, technology``."""
        market = linear_market(self._model)
        technologies = self._model.technologies
        order = marginal_technologies(technologies, market.weights, self.demand_mw)
        return pd.DataFrame(
            {
                "state": np.arange(1, order.size + 1),
                "weight": market.weights,
                "price": self.prices,
                "demand_mw": self.demand_mw,
                "efficient_price": market.efficient,
                "intercept_mw": market.intercept,
                "technology": [technologies[position].name for position in order],
            }
        )

    @cached_property
    def capacity_mw(self) -> pd.Series:
        """Capacity in MW, by technology."""
        technologies = self._model.technologies
        built = capacities(technologies, np.asarray(self._model.weights), self.demand_mw)
        return pd.Series(built, index=[each.name for each in technologies], name="capacity_mw")


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class CournotModel(Displayable):
    """Identical firms choose capacity and output in the long run (Poletti and Wright, 2018).

    Demand in state s is A_s - B_s p. A share β of customers pays the state's price p_s. The others
    pay a fixed price and a fee, which leave retailers no profit. In equilibrium (equation 20)

        p_s = p*_s + k [A_s/B_s - p*_s + (1 - β)/β (A_s/B_s - m)],   k = (1 - φ) / (N + 1 - φ)

    where p*_s is the price in a competitive market, and m is the mean of A_s/B_s weighted by
    f_s B_s. The paper takes p*_s from the plants' costs alone, which is right while demand rises
    from each state to the next. Where that would build negative capacity, p*_s is solved for with
    no capacity or output below zero, and the same equation gives the equilibrium.

    Attributes:
        intercept_mw: A_s, demand in MW at a price of zero, from the lowest state to the highest.
        slope_mw: B_s, the MW by which demand falls when the price rises by 1 per MWh: one number,
            or one for each state.
        weights: f_s, each state's share of time. They sum to 1.
        technologies: What firms can build: ``Technology`` objects, or a table of ``name``,
            ``marginal_cost`` and ``fixed_cost``. Plants are always available and unlimited, so
            one with any other property of the entry model is refused.
        firms: N, the number of generators.
        rtp_share: β, the share of customers on real-time prices. With market power it must be
            above 0.
        contract_share: φ, the share of each firm's output that is sold forward at the expected
            spot price. 0 is the paper's model and 1 is the competitive benchmark.
        efficient_prices: p*_s per MWh, in place of those that the technologies give.

    Examples:
        A monopolist, with every customer on real-time prices:

        >>> from peakload.solve import CournotModel, Technology
        >>> gas = Technology(name="gas", marginal_cost=10, fixed_cost=5 * 8760)
        >>> model = CournotModel(
        ...     intercept_mw=[100, 200], slope_mw=1, weights=[0.5, 0.5], technologies=[gas],
        ...     firms=1, rtp_share=1,
        ... )
        >>> model.solve().prices.tolist()
        [55.0, 110.0]
    """

    intercept_mw: Sequence[float] | Floats
    slope_mw: float | Sequence[float] | Floats
    weights: Sequence[float] | Floats
    technologies: Sequence[Technology]
    firms: int = 5
    rtp_share: float = 0.2
    contract_share: float = 0.0
    efficient_prices: Sequence[float] | Floats | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "weights", state_weights(self.weights))
        object.__setattr__(self, "technologies", cournot_technologies(self.technologies))
        for name in ("intercept_mw", "slope_mw", "efficient_prices"):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, self._one_for_each_state(name))
        check_number("slope_mw", np.min(self.slope_mw), above=0, why="demand falls with the price")
        check_market(self.firms, self.rtp_share, self.contract_share)

    def _one_for_each_state(self, name: str) -> Floats:
        values = frozen_floats(name, getattr(self, name))
        size = len(self.weights)
        if values.size != size and (name, values.size) != ("slope_mw", 1):
            raise ParameterError(
                f"{name} has {values.size} values for {size} states", "Give one for each weight"
            )
        return values

    def competitive(self) -> "CournotModel":
        """Return the same market without market power."""
        return replace(self, contract_share=1.0)

    def solve(self) -> CournotEquilibrium:
        """Return the equilibrium."""
        market = linear_market(self)
        share = self.rtp_share
        prices = market.prices(self.contract_share)
        fixed_price = market.average(prices)
        demand = market.demand(prices).clip(min=0)
        rtp_surplus, fixed_surplus = market.surpluses(prices)
        # The efficient prices may move with β too, but what demand pays at them does not.
        price_changes = -market.power(self.contract_share) * market.spread / (share or 1) ** 2
        profit = market.yearly((prices - market.efficient) * demand)
        consumer_surplus = market.consumer_surplus(prices)
        return CournotEquilibrium(
            rtp_share=share,
            fixed_price=fixed_price,
            fixed_fee=market.yearly((prices - fixed_price) * market.quantity(fixed_price)),
            profit=profit,
            total_cost=market.yearly(market.efficient * demand),
            consumer_surplus=consumer_surplus,
            rtp_surplus=share * rtp_surplus,
            fixed_price_surplus=(1 - share) * fixed_surplus,
            welfare=profit + consumer_surplus,
            competitive_welfare=market.consumer_surplus(market.efficient),
            switching_gain=ONE_PERCENT * (rtp_surplus - fixed_surplus),
            externality=-ONE_PERCENT * market.yearly(price_changes * demand),
            residual=market.residual(prices, self.contract_share),
            prices=prices,
            demand_mw=demand,
            _model=self,
            warnings=market.warnings(prices),
        )


def linear_market(model: CournotModel) -> LinearMarket:
    """Return the model's arrays, with its competitive prices."""
    weights = np.asarray(model.weights)
    given = None if model.efficient_prices is None else np.asarray(model.efficient_prices)
    return LinearMarket(
        intercept=np.asarray(model.intercept_mw),
        slope=np.broadcast_to(model.slope_mw, weights.shape),
        weights=weights,
        firms=model.firms,
        share=model.rtp_share,
        closed_form=efficient_prices(model.technologies, weights) if given is None else given,
        cost=cost_of_capacity(model),
    )


def cost_of_capacity(model: CournotModel) -> ScreeningCurve:
    """Return the screening curve of the technologies, or of the efficient prices if given."""
    if model.efficient_prices is None:
        return screening_curve(model.technologies)
    return implied_screening_curve(np.asarray(model.efficient_prices), np.asarray(model.weights))


def check_market(firms: int, rtp_share: float, contract_share: float) -> None:
    """Refuse a market structure that has no equilibrium."""
    check_number("firms", firms, at_least=1, whole=True)
    check_number("contract_share", contract_share, at_least=0, at_most=1)
    check_number("rtp_share", rtp_share, at_least=0, at_most=1)
    if contract_share < 1:
        why = "firms with market power set unbounded prices if no one pays real-time prices"
        check_number("rtp_share", rtp_share, above=0, at_most=1, why=why)


def cournot_technologies(given: Sequence[Technology] | pd.DataFrame) -> tuple[Technology, ...]:
    """Return the technologies, unless one has a property that this model would have to ignore."""
    technologies = check_technologies(given)
    others = [field.name for field in fields(Technology) if field.name not in _HONOURED]
    for plant in technologies:
        stated = [name for name in others if getattr(plant, name) is not None]
        if stated:
            raise ParameterError(
                f"technology {plant.name!r} has {listed(stated)}, but the Cournot model has only "
                "plants that are always available, in any amount, and no capacity market",
                f"Leave out {listed(stated)}, or use the entry model",
            )
    return technologies
