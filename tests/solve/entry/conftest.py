"""Random entry markets, and the equilibrium conditions recomputed with no help from the solver."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.optimize import linprog

from peakload.solve.entry.market import EntryMarket
from peakload.solve.entry.supply import SupplyCurves
from peakload.solve.technology import Technology

CLOSE = 3e-6


def draw_supply(rng, times, peak):
    label = rng.choice(["none", "all", "month", "time_utc"])
    if label == "none":
        return None
    values = {"all": [0], "month": range(1, 13), "time_utc": times}[label]
    count, size = rng.choice([1, 3, 12]), rng.uniform(0.1, 1.4) * peak
    shape = (len(values), count)
    price = np.round(
        rng.lognormal(3.8, 0.9, count) * rng.uniform(0.8, 1.2, shape), rng.choice([-1, 2])
    )
    mw = size * rng.dirichlet(np.ones(count)) * rng.uniform(0.8, 1.1, shape)
    # Free and negative offers stay small: a market that they flood has no flat rate.
    price = np.column_stack([np.maximum(price, 10), np.full(len(values), rng.choice([-20, 0, 5]))])
    mw = np.column_stack([mw, np.full(len(values), rng.choice([0, 0.2]) * peak)])
    steps = pd.DataFrame({label: pd.Index(values).repeat(count + 1)})
    return SupplyCurves(steps=steps.assign(price=price.ravel(), mw=mw.ravel()))


def draw_market(seed, variable=0, step="13h", **changes):
    rng = np.random.default_rng(seed)
    hours = rng.choice([2, 12, 100, 700])
    times = pd.date_range("2021-07-01 18:00", periods=hours, freq=step, tz="UTC")
    elasticity = rng.choice([-0.005, -0.025, -0.05, -0.1, -0.3, -0.7, -1.0, -2.0])
    load = 10 ** rng.uniform(0, 5) * np.round(rng.lognormal(0, 0.25, hours), rng.choice([1, 6]))
    technologies = [
        Technology(
            name=f"firm {number}",
            marginal_cost=(cost := np.round(rng.uniform(5, 150), rng.choice([-1, 2]))),
            fixed_cost=rng.uniform(0.6, 1.6) * 6e6 / (cost + 10),
            emissions=rng.uniform(0, 1),
        )
        for number in range(rng.integers(1, 6))
    ]
    technologies += [
        Technology(
            name=f"variable {number}",
            marginal_cost=rng.choice([0, 0, 3, 60]),
            fixed_cost=rng.uniform(4e4, 2e5),
            availability=rng.uniform(-0.3, 1, hours).clip(0),
        )
        for number in range(variable)
    ]
    design, share = rng.choice(["icap", "energy-only"]), rng.choice([0, 0.001, 0.1, 0.5, 0.95, 1])
    capped = rng.random() < 0.25 or (design == "energy-only" and share == 0)
    fields = {
        "shifters": pd.Series(load / 60.0**elasticity, index=times),
        "technologies": technologies,
        "supply": draw_supply(rng, times, load.max()),
        "design": design,
        "rtp_share": share,
        "elasticity": elasticity,
        "reserve_margin": rng.choice([0, 0.01, 0.05, 0.15, 0.5]),
        # With elastic demand, no peak adder may be able to recover the cost of capacity.
        "pass_through": "summer-peak" if elasticity > -0.5 and rng.random() < 0.3 else "constant",
        "price_cap": rng.choice([300, 5000]) if capped else None,
        "carbon_price": rng.choice([0, 40]),
    }
    return EntryMarket(**{**fields, **changes})


def draw_market_with(rules, seed, variable=0, **changes):
    """Add any of credits, limits, curve, added and storage to a random market."""
    market = draw_market(seed, variable, "1h" if "storage" in rules else "13h", **changes)
    rng = np.random.default_rng([seed, 1])
    peak = market.shifters.max() * 60.0**market.elasticity
    technologies = list(market.technologies)
    cheapest = min(each.fixed_cost for each in technologies if each.availability is None)
    fields = {}
    if "storage" in rules:
        battery = Technology(
            name="battery",
            marginal_cost=rng.choice([0, 0, 2]),
            fixed_cost=rng.uniform(0.2, 1.2) * cheapest,
            storage_hours=rng.choice([1, 4, 7.5]),
            efficiency=rng.choice([0.6, 0.85, 1]),
        )
        technologies.append(battery)
    if {"credits", "curve", "storage"} & set(rules):
        fields["incumbent_credit"] = rng.choice([0.77, 1])
        for number, each in enumerate(technologies):
            firm = each.name.startswith("firm")
            credit = rng.choice([None, 0.7, 0.9]) if firm else rng.uniform(0, 0.5)
            technologies[number] = replace(each, capacity_credit=credit)
    if "limits" in rules:
        for number, each in enumerate(technologies):
            limit = rng.choice([None, 0, 0.1 * peak, 0.4 * peak, 3 * peak])
            technologies[number] = replace(each, max_mw=limit)
    if "curve" in rules:
        prices = cheapest * np.array([rng.uniform(0.8, 3), 0.7, rng.choice([0, 0.3])])
        shares = 1 + rng.choice([1, 5]) * np.array([-0.01, 0.015, 0.045])
        fields["capacity_curve"] = pd.DataFrame({"share_of_requirement": shares, "price": prices})
    if "added" in rules:
        fields["added_load"] = rng.uniform(0.01, 0.2) * peak
        # Hours that tie would leave it open which are off.
        distinct = market.shifters.is_unique
        fields["added_load_off_hours"] = distinct * rng.integers(0, len(market.shifters) // 2 + 1)
    return replace(market, technologies=technologies, **fields)


def offers_by_hour(result):
    """Return every offer's price and MW, one row an hour, the entrants last."""
    market, times = result.market, result.market.shifters.index
    price = mw = np.zeros((len(times), 0))
    if market.supply is not None:
        steps = market.supply.steps
        curves, rows = 1, np.zeros(len(times), int)
        if "month" in steps:
            curves, rows = 12, times.tz_convert(market.timezone).month - 1
        if "time_utc" in steps:
            curves, rows = len(times), np.arange(len(times))
        price, mw = (steps[name].to_numpy().reshape(curves, -1)[rows] for name in ("price", "mw"))
    shares = np.ones((len(times), len(market.technologies)))
    for number, each in enumerate(market.technologies):
        if each.availability is not None:
            shares[:, number] = each.availability
        if each.storage_hours is not None:
            shares[:, number] = 0
    costs = [t.marginal_cost + market.carbon_price * t.emissions for t in market.technologies]
    price = np.column_stack([price, np.tile(costs, (len(times), 1))])
    return price, np.column_stack([mw, shares * result.entry["capacity_mw"].to_numpy()]), shares


def best_arbitrage(store, price):
    """Return the most that a MW can earn at these prices, by a linear programme."""
    one = sparse.eye(price.size)
    balance = sparse.hstack([store.efficiency * one, -one, sparse.eye(price.size, k=-1) - one])
    most = np.repeat([1.0, 1.0, store.storage_hours], price.size)
    most[-1] = 0
    costs = np.concatenate([price, store.marginal_cost - price, 0 * price])
    bounds = np.column_stack([0 * most, most])
    return -linprog(costs, A_eq=balance, b_eq=0 * price, bounds=bounds).fun


def check_storage(result, store, slack):
    """Check that the flows are feasible and earn the most that they could; return that."""
    mw = result.entry["capacity_mw"][store.name]
    columns = ["price", "charge_mw", "discharge_mw", "stored_mwh"]
    price, charge, discharge, stored = result.hours[columns].to_numpy().T
    assert stored == pytest.approx(np.cumsum(store.efficiency * charge - discharge), abs=slack)
    for flow in (charge, discharge, stored / store.storage_hours):
        assert -slack <= flow.min() and flow.max() <= mw + slack
    best = best_arbitrage(store, price)
    if mw > slack:
        earned = ((price - store.marginal_cost) @ discharge - price @ charge) / mw
        assert earned == pytest.approx(best, abs=CLOSE * store.fixed_cost * price.size / 8760)
    return best


def check_requirement(result, share):
    """Check the capacity price, given capacity as a share of the requirement."""
    curve = result.market.capacity_curve
    if curve is None:
        assert share >= 1 - CLOSE
        assert result.capacity_price < 1 or share <= 1 + CLOSE
    else:
        expected = np.interp(share, curve["share_of_requirement"], curve["price"])
        assert result.capacity_price == pytest.approx(expected, abs=CLOSE * curve["price"].max())


def check_equilibrium(result):
    market, hours = result.market, result.hours
    shifter, share, eta = market.shifters.to_numpy(), market.rtp_share, market.elasticity
    price, bid, load = (hours[name].to_numpy() for name in ("price", "marginal_bid", "load_mw"))
    wanted = load + hours["unserved_mw"].to_numpy()
    generated = load + (hours["charge_mw"] - hours["discharge_mw"]).to_numpy()
    cap, margin, years = market.price_cap or np.inf, 1 + market.reserve_margin, len(load) / 8760
    slack, flat_price = CLOSE * wanted.max(), result.flat_rate + result.capacity_adder
    local = market.shifters.index.tz_convert(market.timezone)
    summer = local.month.isin([6, 7, 8])
    charged = summer & (local.hour >= 12) & (local.hour < 18) | (market.pass_through == "constant")

    added = market.added_load * ((-shifter).argsort().argsort() >= market.added_load_off_hours)
    flat = (1 - share) * shifter * flat_price**eta
    paid = price + result.rtp_adder * charged
    visible = (paid > 1e-6) | (share == 0)
    real_time = share and share * shifter[visible] * paid[visible] ** eta
    assert wanted[visible] == pytest.approx((flat + added)[visible] + real_time, abs=slack)

    offer, mw, shares = offers_by_hour(result)
    offer, total = np.minimum(offer, cap), mw.sum(axis=1)
    assert ((mw * (offer < bid[:, None] - 1e-9)).sum(axis=1) <= generated + slack).all()
    assert ((mw * (offer <= bid[:, None] + 1e-9)).sum(axis=1) >= generated - slack).all()
    assert price.max() <= cap and (price[wanted > load + slack] == cap).all()

    count = len(market.technologies)
    capacity = result.entry["capacity_mw"].to_numpy()
    credits = shares[summer].mean(axis=0)
    credited = total[summer].mean()
    if market.design == "energy-only":
        assert result.capacity_price == 0 and (margin * generated <= total + slack).all()
        scarce = price > bid + 1e-9
        assert (margin * generated[scarce] >= total[scarce] - 2 * slack).all()
    elif market.incumbent_credit is None:
        check_requirement(result, 1 - (margin * wanted - total).max() / wanted.max())
    else:
        default = market.incumbent_credit
        given = [each.capacity_credit for each in market.technologies]
        credits = np.array([default if each is None else each for each in given])
        credited = default * mw[summer, :-count].sum(axis=1).mean() + credits @ capacity
        check_requirement(result, credited / (margin * default * wanted.max()))
    assert result.capacity_price >= 0 and (market.design != "icap" or (price == bid).all())

    margins = np.maximum(bid[:, None] - offer, 0) + (price - bid)[:, None] / margin
    earned = (shares * margins[:, -count:]).sum(axis=0)
    for number, each in enumerate(market.technologies):
        if each.storage_hours is not None:
            earned[number] = check_storage(result, each, slack)
    earned = earned / years + result.capacity_price * credits
    returns = earned / [each.fixed_cost for each in market.technologies] - 1
    limits = np.array([np.inf if t.max_mw is None else t.max_mw for t in market.technologies])
    assert (capacity >= 0).all() and (capacity <= limits).all()
    assert (returns[capacity < limits - slack] < CLOSE).all()
    assert (returns[capacity > slack] > -CLOSE).all()

    flat = np.maximum(flat - (wanted - load), 0)
    assert abs((result.flat_rate - price) @ flat) <= CLOSE * flat_price * flat.sum() + 1e-9 * slack
    payments = result.capacity_price * credited * years
    constant = flat + np.minimum(added, load)
    adders = result.capacity_adder * constant.sum() + result.rtp_adder * charged @ (load - constant)
    assert adders == pytest.approx(payments, rel=10 * CLOSE, abs=CLOSE * flat_price * load.sum())


@pytest.fixture(scope="session")
def random_market_with():
    return draw_market_with


@pytest.fixture(scope="session")
def random_market():
    return draw_market


@pytest.fixture(scope="session")
def check_conditions():
    return check_equilibrium


@pytest.fixture(scope="session")
def hourly_offers():
    return offers_by_hour


@pytest.fixture(scope="session")
def arbitrage_by_programme():
    return best_arbitrage
