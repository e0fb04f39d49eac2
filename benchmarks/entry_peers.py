"""The entry model's special cases in cvxpy and PyPSA, for the benchmark and the tests.

Each takes a market with at most one supply curve, and returns entry in MW by technology.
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


def least_cost_plan(market: EntryMarket, load_mw: np.ndarray) -> tuple[np.ndarray, float]:
    """Serve a fixed load and buy accredited capacity; also return its price per MW-year.

    Under a capacity curve, the plan gains the area under it. Load is shed at any price cap.
    """
    import cvxpy as cp

    unit, hours = load_mw.max(), load_mw.size  # quantities are in peaks, and costs per mean hour
    offers, sizes = plants(market)
    capacity = cp.Variable(len(market.technologies), nonneg=True)
    old = cp.Variable((hours, sizes.size), nonneg=True)
    supplied, running = cp.sum(old, axis=1), cp.sum(old @ offers)
    constraints = [old <= np.tile(sizes / unit, (hours, 1))]
    if market.price_cap is not None:
        shed = cp.Variable(hours, nonneg=True)
        supplied, running = supplied + shed, running + market.price_cap * cp.sum(shed)
    for each, mw, shares in zip(market.technologies, capacity, availability(market).T, strict=True):
        output = cp.Variable(hours, nonneg=True)
        supplied, running = supplied + output, running + each.marginal_cost * cp.sum(output)
        constraints.append(output <= shares * mw)
        if each.max_mw is not None:
            constraints.append(mw <= each.max_mw / unit)
        if each.storage_hours is not None:
            charge, level = cp.Variable(hours, nonneg=True), cp.Variable(hours + 1, nonneg=True)
            supplied = supplied - charge
            constraints += [charge <= mw, level <= each.storage_hours * mw, level[[0, -1]] == 0]
            constraints.append(cp.diff(level) == each.efficiency * charge - output)
    constraints.append(supplied == load_mw / unit)
    cost = running / hours + [each.fixed_cost / 8760 for each in market.technologies] @ capacity

    default = market.incumbent_credit or 1.0
    given = [each.capacity_credit for each in market.technologies]
    credits = np.array([default if credit is None else credit for credit in given])
    requirement = (1 + market.reserve_margin) * default
    bought = requirement
    if market.capacity_curve is not None:
        shares, prices = market.capacity_curve.to_numpy().T
        edges = requirement * np.array([0, *shares, 100])
        prices = np.array([prices[0], *prices, prices[-1]]) / 8760
        pieces = cp.Variable(edges.size - 1, nonneg=True)
        constraints.append(pieces <= np.diff(edges))
        cost -= prices[:-1] @ pieces + np.diff(prices) / np.diff(edges) / 2 @ cp.square(pieces)
        bought = cp.sum(pieces)
    enough = bought <= default * sizes.sum() / unit + credits @ capacity
    precise = {"tol_gap_abs": 1e-10, "tol_gap_rel": 1e-10, "tol_feas": 1e-10}
    cp.Problem(cp.Minimize(cost), [*constraints, enough]).solve(solver=cp.CLARABEL, **precise)
    return capacity.value * unit, 8760 * float(enough.dual_value)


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
        plant = {
            "bus": "market",
            "p_nom_extendable": True,
            "p_nom_max": np.inf if each.max_mw is None else each.max_mw,
            "capital_cost": each.fixed_cost,
            "marginal_cost": cost,
        }
        if each.storage_hours is not None:
            plant |= {"max_hours": each.storage_hours, "efficiency_store": each.efficiency}
        if each.availability is not None:
            plant["p_max_pu"] = pd.Series(np.asarray(each.availability), network.snapshots)
        network.add("StorageUnit" if each.storage_hours else "Generator", each.name, **plant)
    network.optimize(
        solver_name="highs", log_to_console=False, include_objective_constant=False, progress=False
    )
    built = {**network.generators.p_nom_opt, **network.storage_units.p_nom_opt}
    return np.array([built[each.name] for each in market.technologies])
