"""Random entry markets, and the equilibrium conditions recomputed with no help from the solver."""

import numpy as np
import pandas as pd
import pytest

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


def draw_market(seed, variable=0, **changes):
    rng = np.random.default_rng(seed)
    hours = rng.choice([2, 12, 100, 700])
    times = pd.date_range("2021-07-01 18:00", periods=hours, freq="13h", tz="UTC")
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
    shares = np.column_stack(
        [
            np.ones(len(times)) if t.availability is None else t.availability
            for t in market.technologies
        ]
    )
    costs = [t.marginal_cost + market.carbon_price * t.emissions for t in market.technologies]
    price = np.column_stack([price, np.tile(costs, (len(times), 1))])
    return price, np.column_stack([mw, shares * result.entry["capacity_mw"].to_numpy()]), shares


def check_equilibrium(result):
    market, hours = result.market, result.hours
    shifter, share, eta = market.shifters.to_numpy(), market.rtp_share, market.elasticity
    price, bid, load = (hours[name].to_numpy() for name in ("price", "marginal_bid", "load_mw"))
    wanted = load + hours["unserved_mw"].to_numpy()
    cap, margin, years = market.price_cap or np.inf, 1 + market.reserve_margin, len(load) / 8760
    slack, flat_price = CLOSE * wanted.max(), result.flat_rate + result.capacity_adder
    local = market.shifters.index.tz_convert(market.timezone)
    summer = local.month.isin([6, 7, 8])
    charged = summer & (local.hour >= 12) & (local.hour < 18) | (market.pass_through == "constant")

    flat = (1 - share) * shifter * flat_price**eta
    paid = price + result.rtp_adder * charged
    visible = (paid > 1e-6) | (share == 0)
    real_time = share and share * shifter[visible] * paid[visible] ** eta
    assert wanted[visible] == pytest.approx(flat[visible] + real_time, abs=slack)

    offer, mw, shares = offers_by_hour(result)
    offer, total = np.minimum(offer, cap), mw.sum(axis=1)
    assert ((mw * (offer < bid[:, None] - 1e-9)).sum(axis=1) <= load + slack).all()
    assert ((mw * (offer <= bid[:, None] + 1e-9)).sum(axis=1) >= load - slack).all()
    assert (margin * load <= total + slack).all()
    scarce = price > bid + 1e-9
    assert (margin * load[scarce] >= total[scarce] - 2 * slack).all()
    assert price.max() <= cap and (price[wanted > load + slack] == cap).all()
    if market.design == "icap":
        assert (price == bid).all() and (margin * wanted <= total + slack).all()
        assert result.capacity_price < 1 or (margin * wanted - total).max() > -slack
    assert result.capacity_price >= 0 and (market.design == "icap" or result.capacity_price == 0)

    margins = np.maximum(bid[:, None] - offer, 0) + (price - bid)[:, None] / margin
    count = len(market.technologies)
    earned = (shares * margins[:, -count:]).sum(axis=0) / years
    earned += result.capacity_price * shares[summer].mean(axis=0)
    returns = earned / [t.fixed_cost for t in market.technologies] - 1
    assert (result.entry["capacity_mw"] >= 0).all() and (returns < CLOSE).all()
    assert (returns[result.entry["capacity_mw"] > slack] > -CLOSE).all()

    flat = np.maximum(flat - (wanted - load), 0)
    assert abs((result.flat_rate - price) @ flat) <= CLOSE * flat_price * flat.sum() + 1e-9 * slack
    payments = result.capacity_price * total[summer].mean() * years
    adders = result.capacity_adder * flat.sum() + result.rtp_adder * charged @ (load - flat)
    assert adders == pytest.approx(payments, rel=10 * CLOSE, abs=CLOSE * flat_price * load.sum())


@pytest.fixture(scope="session")
def random_market():
    return draw_market


@pytest.fixture(scope="session")
def check_conditions():
    return check_equilibrium


@pytest.fixture(scope="session")
def hourly_offers():
    return offers_by_hour
