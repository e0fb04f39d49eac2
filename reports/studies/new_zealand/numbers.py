"""The numbers of Poletti and Wright (2018) that follow from its printed inputs."""

from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from ...._core.arrays import HOURS_PER_YEAR, Floats
from ....datasets.new_zealand import new_zealand_model
from ....datasets.shipped import parameters
from ....estimate.cournot.assumptions import linear_demand
from ....solve.cournot.effects import competitive_gains, headline_effects, solve_shares
from ....solve.cournot.equilibrium import ONE_PERCENT, CournotModel
from ....solve.cournot.states import efficient_prices
from ....solve.technology import annuity, screening_ranges
from ..scorecard import Key

SHARES = [tenth / 10 for tenth in range(2, 11)]
OUTCOMES = {
    "profit": "profit",
    "consumer_surplus": "consumer surplus",
    "total_cost": "total cost",
    "welfare": "welfare",
    "competitive_welfare": "competitive welfare",
}
ELASTICITIES = {"Table 6": -0.4, "Table 7": -0.2}
HIGHER_SHARE = 0.3
STATE_TABLES = {5: "Table 2", 3: "Table 4"}

_TEXT = {5: "Section 4", 3: "Appendix F"}
_BY_STATE = ("price", "demand_mw", "efficient_price", "intercept_mw")
_model = cache(new_zealand_model)


@cache
def _paper() -> dict[str, Any]:
    return parameters("new-zealand")


def from_table_1() -> dict[Key, float]:
    """Return the annuities, crossovers and efficient prices."""
    paper = _paper()
    technologies = _model(5).technologies
    crossovers = screening_ranges(technologies)["cheapest_from"].tolist()
    results = {
        ("Section 4", "geothermal and CCGT", "crossover"): crossovers[0],
        ("Section 4", "CCGT and OCGT", "crossover"): crossovers[1],
    }
    # Footnote 14 repays the loan every hour, so the annuity's period is an hour.
    hourly_rate = (1 + paper["interest_rate"]) ** (1 / HOURS_PER_YEAR) - 1
    hours = paper["payback_years"] * HOURS_PER_YEAR
    for name, costs in paper["technologies"].items():
        per_kw = annuity(costs["capital_cost"], interest_rate=hourly_rate, years=hours)
        results["Table 1", name, "investment cost ($/MWh)"] = 1000 * per_kw
    for states, exhibit in STATE_TABLES.items():
        prices = efficient_prices(technologies, np.asarray(_model(states).weights))
        results |= by_state(exhibit, "efficient price ($/MWh)", prices)
    return results


def printed_by_state(states: int, name: str) -> Floats:
    """Return a column of Table 2 or 4, or the printed intercepts."""
    return np.array(_paper()["states"][str(states)][name], dtype=float)


def prices_faced(share: float) -> Floats:
    """Return the mean price that customers faced in each of Table 2's states."""
    return share * printed_by_state(5, "price") + (1 - share) * _paper()["mean_price"]


def rounded_inputs(states: int) -> dict[str, str]:
    """Return the inputs that the paper rounded. A price equal to a marginal cost is exact."""
    values = _paper()["states"][str(states)]
    exact = {technology.marginal_cost for technology in _model(states).technologies}
    return {
        **{name: str(_paper()[name]) for name in ("mean_price", "mean_demand_mw") if states == 5},
        "slope_mw": str(values["slope_mw"]),
        **{
            f"{name} {state}": str(value)
            for name in _BY_STATE
            for state, value in enumerate(values[name])
            if not (name == "efficient_price" and value in exact)
        },
    }


def from_demand_functions(states: int, inputs: dict[str, float]) -> dict[Key, float]:
    """Return every other number, for the model with this many states."""

    def of_each_state(name: str) -> Floats:
        values = printed_by_state(states, name)
        return np.array([inputs.get(f"{name} {n}", value) for n, value in enumerate(values)])

    prices = of_each_state("price")
    demands = of_each_state("demand_mw")
    slope = inputs["slope_mw"]
    elasticity = _paper()["elasticity"]
    text = _TEXT[states]
    model = replace(
        _model(states),
        intercept_mw=of_each_state("intercept_mw"),
        slope_mw=slope,
        efficient_prices=of_each_state("efficient_price"),
    )
    weights = np.asarray(model.weights)
    share = model.rtp_share
    implied, implied_slope = linear_demand(prices, demands, weights, elasticity, share)
    results = {
        **outcome_table("Table 3" if states == 5 else "Table 5", model),
        **_text(text, model, prices),
        **by_state(text, "intercept (MW)", implied),
        (text, "demand", "slope (MW per $/MWh)"): implied_slope,
    }
    if states == 3:
        return results
    # Section 4 states its own mean price and demand, which are not those of its Table 2.
    mean_price = inputs["mean_price"]
    results[text, "Table 2", "mean demand (MW)"] = float(weights @ demands)
    results[text, "demand", "slope (MW per $/MWh)"] = (
        -elasticity * inputs["mean_demand_mw"] / mean_price
    )
    faced = share * prices + (1 - share) * mean_price
    results |= by_state(text, "intercept (MW)", demands + slope * faced)
    results |= by_state(text, "elasticity", -slope * mean_price / demands)
    results |= other_elasticities(model, faced)
    results |= _from_a_higher_share(model, prices - mean_price)
    gains = competitive_gains(model, prices, elasticity=elasticity)
    for form, percent in zip(gains["demand"], gains["percent_of_revenue"], strict=True):
        results[text, f"{form} demand", "competitive gain in revenue (%)"] = percent
    return results


def other_elasticities(model: CournotModel, faced: Floats) -> dict[Key, float]:
    """Return the cells of Tables 6 and 7."""
    results = {}
    for exhibit, elasticity in ELASTICITIES.items():
        results |= outcome_table(exhibit, with_elasticity(model, faced, elasticity))
    return results


def with_elasticity(model: CournotModel, faced: Floats, elasticity: float) -> CournotModel:
    """Turn each demand curve about the price that was faced, to another elasticity."""
    slope = np.asarray(model.slope_mw)
    turned = slope * elasticity / _paper()["elasticity"]
    intercepts = np.asarray(model.intercept_mw) + (turned - slope) * faced
    return replace(model, slope_mw=turned, intercept_mw=intercepts)


def _from_a_higher_share(model: CournotModel, above_mean: Floats) -> dict[Key, float]:
    """Return how much smaller the effects are if 30% of customers were on real-time prices.

    The same demands were then observed at other prices, so A_s = D_s + B (β p_s + (1 - β) p)
    moves by the change in β times B (p_s - p). ``above_mean`` is p_s - p.
    """
    shift = (HIGHER_SHARE - model.rtp_share) * np.asarray(model.slope_mw) * above_mean
    refitted = replace(model, intercept_mw=np.asarray(model.intercept_mw) + shift)
    effects = headline_effects(*solve_shares(model, (model.rtp_share, 1.0)))
    smaller = headline_effects(*solve_shares(refitted, (HIGHER_SHARE, 1.0)))
    return {
        ("Section 4", "share 0.3 to 1", f"effect on {OUTCOMES[name]} is smaller by"): (
            1 - smaller[name] / effects[name]
        )
        for name in ("consumer_surplus", "profit", "total_cost")
    }


def is_base_of_change(key: Key) -> bool:
    """Whether a cell is the zero from which a column of changes starts."""
    return key[1] == "share 0.2" and key[2].endswith("change (%)")


def by_state(exhibit: str, column: str, values: Floats) -> dict[Key, float]:
    """Key one value for each state."""
    return {(exhibit, f"state {state}", column): value for state, value in enumerate(values, 1)}


def outcome_table(exhibit: str, model: CournotModel) -> dict[Key, float]:
    """Return the cells of a table like Table 3."""
    equilibria = solve_shares(model, SHARES)
    results = {}
    for each in equilibria:
        row = f"share {each.rtp_share:g}"
        changes = headline_effects(equilibria[0], each)
        for name, words in OUTCOMES.items():
            results[exhibit, row, f"{words} ($ billion)"] = getattr(each, name) / 1e9
            results[exhibit, row, f"{words} change (%)"] = changes[name]
    return results


def _text(exhibit: str, model: CournotModel, observed: Floats) -> dict[Key, float]:
    base, full = solve_shares(model, (model.rtp_share, 1.0))
    effects = headline_effects(base, full)
    moves = full.prices - base.prices
    excess = base.prices - observed
    rows = {
        "share 0.2": {
            "fixed price ($/MWh)": base.fixed_price,
            "peak price over observed ($/MWh)": excess[-1],
            "state 4 price over observed ($/MWh)": excess[-2],
            "welfare lost to market power (%)": 100 * (1 - base.welfare / base.competitive_welfare),
            "consumer surplus lost to market power (%)": (
                100 * (1 - base.consumer_surplus / base.competitive_welfare)
            ),
        },
        "share 0.2 to 1": {
            "fall in peak price ($/MWh)": -moves[-1],
            "rise in lowest price ($/MWh)": moves[0],
            "least change in other prices ($/MWh)": np.abs(moves[1:-1]).min(),
            "most change in other prices ($/MWh)": np.abs(moves[1:-1]).max(),
            "fall in capacity (%)": -effects["capacity"],
            "fall in profit (%)": -effects["profit"],
            "fall in total cost (%)": -effects["total_cost"],
            "rise in consumer surplus (%)": effects["consumer_surplus"],
            "rise in welfare (%)": effects["welfare"],
            "rise in competitive welfare (%)": effects["competitive_welfare"],
            "extra gain with market power (%)": effects["extra_gain"],
        },
        "1% switch": {
            "externality ($ million)": base.externality / 1e6,
            "surplus before switching ($ million)": (
                ONE_PERCENT * base.fixed_price_surplus / (1 - base.rtp_share) / 1e6
            ),
            "gain from switching ($ million)": base.switching_gain / 1e6,
        },
    }
    return {(exhibit, row, column): v for row, cells in rows.items() for column, v in cells.items()}
