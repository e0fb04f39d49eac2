"""The entry model's special cases in cvxpy and PyPSA, for the benchmark and the tests.

Both take a market with at most one supply curve, and return entry in MW by technology.
"""

import warnings

import numpy as np
import pandas as pd

from peakload.solve.entry.market import EntryMarket

REFERENCE_PRICE = 50.0


def plants(market: EntryMarket) -> tuple[np.ndarray, np.ndarray]:
    """Return the incumbents' offer prices and sizes."""
    if market.supply is None:
        return np.zeros(1), np.zeros(1)
    return market.supply.steps["price"].to_numpy(), market.supply.steps["mw"].to_numpy()


def availability(market: EntryMarket) -> np.ndarray:
    """Return the share of each technology (columns) that can run in each hour (rows)."""
    always = np.ones(len(market.shifters))
    return np.column_stack(
        [always if each.availability is None else each.availability for each in market.technologies]
    )


def planner_entry(market: EntryMarket) -> np.ndarray:
    """Maximise surplus within the reserve margin, with everyone on real-time pricing."""
    import cvxpy as cp

    # Quantities are in units of mean demand and money in units of the reference price.
    typical = market.shifters.to_numpy() * REFERENCE_PRICE**market.elasticity
    unit, hours = typical.mean(), typical.size
    typical = typical / unit
    offers, sizes = plants(market)
    fixed_costs = np.array([each.fixed_cost for each in market.technologies]) * hours / 8760
    capacity = cp.Variable(len(market.technologies), nonneg=True)
    old = cp.Variable((hours, sizes.size), nonneg=True)
    new = cp.Variable((hours, capacity.size), nonneg=True)
    relative = cp.Variable(hours)
    load, shares = cp.multiply(typical, relative), availability(market)
    power = 1 + 1 / market.elasticity
    utility = cp.log(relative) if power == 0 else cp.power(relative, power) / power
    cost = cp.sum(old @ offers + new @ np.array(market.running_costs)) + fixed_costs @ capacity
    constraints = [
        load == cp.sum(old, axis=1) + cp.sum(new, axis=1),
        old <= np.tile(sizes / unit, (hours, 1)),
        new <= shares @ cp.diag(capacity),
        (1 + market.reserve_margin) * load <= sizes.sum() / unit + shares @ capacity,
    ]
    problem = cp.Problem(cp.Maximize(typical @ utility - cost / REFERENCE_PRICE), constraints)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Power atom")  # a whole exponent is represented exactly
        problem.solve(solver=cp.CLARABEL)
    return capacity.value * unit


def pypsa_entry(market: EntryMarket, load_mw: np.ndarray) -> np.ndarray:
    """Serve a fixed load at least cost, shedding it at the price cap if there is one."""
    import pypsa

    pypsa.options.general.allow_network_requests = False
    pypsa.options.api.legacy_string_dtype = False
    network = pypsa.Network()
    network.set_snapshots(range(load_mw.size))
    network.snapshot_weightings["objective"] = 8760 / load_mw.size
    network.add("Carrier", "AC")
    network.add("Bus", "market", carrier="AC")
    network.add("Load", "load", bus="market", p_set=pd.Series(load_mw, network.snapshots))
    offers, sizes = plants(market)
    steps = [f"step {number}" for number in range(sizes.size)]
    network.add("Generator", steps, bus="market", p_nom=sizes, marginal_cost=offers)
    if market.price_cap is not None:
        network.add(
            "Generator", "shed", bus="market", p_nom=load_mw.max(), marginal_cost=market.price_cap
        )
    for each, cost in zip(market.technologies, market.running_costs, strict=True):
        shares = (
            1.0 if each.availability is None else pd.Series(each.availability, network.snapshots)
        )
        network.add(
            "Generator",
            each.name,
            bus="market",
            p_nom_extendable=True,
            capital_cost=each.fixed_cost,
            marginal_cost=cost,
            p_max_pu=shares,
        )
    network.optimize(
        solver_name="highs", log_to_console=False, include_objective_constant=False, progress=False
    )
    return network.generators.p_nom_opt[[each.name for each in market.technologies]].to_numpy()
