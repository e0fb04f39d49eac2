"""What changes as customers move to real-time prices."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from ..._core.arrays import HOURS_PER_YEAR, Floats
from ..._core.checks import check_number
from ...errors import SolverError
from .competition import constant_elasticity_prices, fixed_demand_prices
from .equilibrium import CournotEquilibrium, CournotModel, cost_of_capacity, linear_market

LEVELS = ("profit", "consumer_surplus", "total_cost", "welfare", "competitive_welfare")
OF_CUSTOMERS = (
    "fixed_price",
    "fixed_fee",
    "rtp_surplus",
    "fixed_price_surplus",
    "switching_gain",
    "externality",
)


def solve_shares(model: CournotModel, rtp_shares: Iterable[float]) -> list[CournotEquilibrium]:
    """Solve the model at each real-time share."""
    return [replace(model, rtp_share=share).solve() for share in rtp_shares]


def share_path(model: CournotModel) -> list[CournotEquilibrium]:
    """Solve from the model's own share to 1, finely enough to draw smooth lines.

    A share at which the model describes no market is left out.
    """
    start = model.rtp_share if model.rtp_share < 1 else 0.2
    return solve_shares(model, meaningful_shares(model, np.linspace(start, 1, 41).tolist()))


def meaningful_shares(model: CournotModel, rtp_shares: Iterable[float]) -> list[float]:
    """Return those of the real-time shares at which the model describes a market."""
    return [share for share in rtp_shares if is_meaningful(replace(model, rtp_share=share))]


def outcomes(equilibria: list[CournotEquilibrium], base: CournotEquilibrium) -> pd.DataFrame:
    """Return the paper's Table 3: each sum per year, then its percentage change from the base."""
    return pd.DataFrame(
        {
            "rtp_share": each.rtp_share,
            **{name: getattr(each, name) for name in LEVELS},
            **{
                f"{name}_change": _percent_change(getattr(each, name), getattr(base, name))
                for name in LEVELS
            },
            **{name: getattr(each, name) for name in OF_CUSTOMERS},
            "residual": each.residual,
        }
        for each in equilibria
    )


def headline_effects(base: CournotEquilibrium, full: CournotEquilibrium) -> dict[str, float]:
    """Return the effects of a move from ``base`` to ``full``, in percent.

    ``extra_gain`` is how far the percentage gain in welfare exceeds the competitive market's:
    the paper's 41%.
    """
    effects = {name: _percent_change(getattr(full, name), getattr(base, name)) for name in LEVELS}
    effects["capacity"] = _percent_change(full.demand_mw.max(), base.demand_mw.max())
    effects["extra_gain"] = _percent_change(effects["welfare"], effects["competitive_welfare"])
    return effects


def headline_results(model: CournotModel) -> dict[str, float]:
    """Return the results of a move to full real-time pricing, with sums of money for a year.

    Raises:
        SolverError: If the equilibrium describes no real market.
    """
    if not is_meaningful(model):
        raise SolverError(
            "some customers' demand is negative, or nothing is produced",
            "Check that prices and costs are in one unit, or try other assumptions",
        )
    base, full = solve_shares(model, (model.rtp_share, 1.0))
    percent = headline_effects(base, full)
    return {
        **{f"{name}_difference": getattr(full, name) - getattr(base, name) for name in LEVELS},
        "capacity_percent": percent["capacity"],
        "extra_gain_percent": percent["extra_gain"],
        "externality": base.externality,
        "market_power_cost": base.competitive_welfare - base.welfare,
    }


def is_meaningful(model: CournotModel) -> bool:
    """Whether something is produced in equilibrium, and no customer's demand is negative."""
    market = linear_market(model)
    prices = market.prices(model.contract_share)
    return not (market.negative_consumption(prices).any() or market.idle(prices).all())


def competitive_gains(
    model: CournotModel, prices: Floats, *, elasticity: float, retail_markup: float = 0.0
) -> pd.DataFrame:
    """Return section 4's gain from no real-time pricing to all, in a competitive market.

    One row has the model's linear demand. The other has constant-elasticity demand a_s p^ε,
    fitted to the same quantities at the observed state ``prices``; it is blank unless every price
    and quantity is positive. Revenue is that with no real-time pricing, plus ``retail_markup``
    per MWh.
    """
    check_number("elasticity", elasticity, below=0, why="demand falls with the price")
    check_number("retail_markup", retail_markup, at_least=0)
    none, full = solve_shares(model.competitive(), (0.0, 1.0))
    forms = {
        "linear": (full.welfare - none.welfare, none.demand_mw, none.prices),
        "constant elasticity": _constant_elasticity_gain(model, prices, elasticity),
    }
    weights = np.asarray(model.weights)
    rows = []
    for form, (gain, demand, paid) in forms.items():
        revenue = HOURS_PER_YEAR * weights @ (demand * (paid + retail_markup))
        rows.append((form, gain, revenue, 100 * gain / revenue if revenue else math.nan))
    return pd.DataFrame(rows, columns=["demand", "welfare_gain", "revenue", "percent_of_revenue"])


def _constant_elasticity_gain(
    model: CournotModel, observed: Floats, elasticity: float
) -> tuple[float, Floats, Floats]:
    """Return the yearly gain, and the demands and prices with no real-time pricing."""
    weights = np.asarray(model.weights)
    share = model.rtp_share
    cost = cost_of_capacity(model)
    demand = linear_market(model).demand(observed)
    lowest_cost = fixed_demand_prices(demand, weights, cost).min()
    if min(observed.min(), demand.min(), lowest_cost) <= 0:
        return math.nan, np.full(demand.size, np.nan), np.full(demand.size, np.nan)
    scale = demand / (
        share * observed**elasticity + (1 - share) * (weights @ observed) ** elasticity
    )
    before = fixed_demand_prices(scale, weights, cost)
    after = constant_elasticity_prices(scale, elasticity, weights, cost)
    flat = float(np.average(before, weights=weights * scale))  # equation 9; its fee is zero here
    gain = HOURS_PER_YEAR * weights @ (scale * _surplus_between(after, flat, elasticity))
    return float(gain), scale * flat**elasticity, before


def _surplus_between(low: Floats, high: float, elasticity: float) -> Floats:
    """The integral of p^ε from ``low`` to ``high``, which is a logarithm at ε = -1."""
    power = 1 + elasticity
    log_ratio = np.log(high / low)
    return low**power * np.expm1(power * log_ratio) / power if power else log_ratio


def _percent_change(new: float, old: float) -> float:
    return 100 * (new / old - 1) if old else math.nan
