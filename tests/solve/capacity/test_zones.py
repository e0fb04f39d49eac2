import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

from peakload.errors import InputError
from peakload.solve.capacity.demand_curve import CapacityDemand
from peakload.solve.capacity.zones import CapacityZones

CURVE = CapacityDemand().solve()


def two_zones(**changes):
    columns = {
        "zone": ["pool", "city"],
        "parent": [None, "pool"],
        "capacity_mw": [11_200, 1000],
        "requirement_mw": [10_000, 1000],
        "import_limit_mw": [None, 30],
    }
    return CapacityZones(curve=CURVE, zones=pd.DataFrame(columns | changes))


def test_a_full_line_separates_the_prices():
    result = two_zones().solve()
    prices = CURVE.price([1.117, 1.03])
    assert result.zones["price"].to_numpy() == pytest.approx(prices)
    assert result.zones["congested"].tolist() == [False, True]
    assert result.congestion_rent == pytest.approx(30 * (prices[1] - prices[0]))


def test_an_ample_line_makes_one_market():
    zones = two_zones(import_limit_mw=[None, None]).solve().zones
    assert zones["price"].to_numpy() == pytest.approx(CURVE.price([12_200 / 11_000] * 2))
    assert not zones["congested"].any()


@pytest.mark.parametrize(("capacity", "price"), [([5000, 500], 160_000), ([20_000, 2000], 0)])
def test_the_flat_parts_of_the_curve(capacity, price):
    zones = two_zones(capacity_mw=capacity).solve().zones
    assert zones["price"].tolist() == pytest.approx([price, price])
    assert zones["served_mw"].sum() == pytest.approx(sum(capacity))


@pytest.mark.parametrize("seed", range(12))
def test_prices_are_the_duals_of_a_linear_programme(seed):
    random, n, steps = np.random.default_rng(seed), 6, 400
    parents = [random.integers(zone) for zone in range(1, n)]
    requirement = random.uniform(500, 3000, n)
    zones = pd.DataFrame(
        {
            "zone": list("abcdef"),
            "parent": [None, *("abcdef"[parent] for parent in parents)],
            "requirement_mw": requirement,
            "capacity_mw": requirement * random.uniform(0.9, 1.25, n),
            "import_limit_mw": random.uniform(0, 200, n),
            "export_limit_mw": random.uniform(0, 200, n),
            "fixed_cost": random.uniform(60_000, 120_000, n),
        }
    )
    edges = np.r_[0, np.linspace(1, CURVE.zero_crossing, steps - 1), 10]
    worth = np.outer(zones["fixed_cost"] / 80_000, CURVE.price((edges[1:] + edges[:-1]) / 2))
    lines = -np.eye(n)[:, 1:]
    lines[parents, range(n - 1)] = 1
    bounds = [(0, mw) for mw in np.outer(requirement, np.diff(edges)).ravel()]
    bounds += list(zip(-zones["export_limit_mw"][1:], zones["import_limit_mw"][1:], strict=True))
    best = linprog(
        np.r_[-worth.ravel(), np.zeros(n - 1)],
        A_eq=np.hstack([np.kron(np.eye(n), np.ones(steps)), lines]),
        b_eq=zones["capacity_mw"],
        bounds=bounds,
    )
    shuffled = zones.sample(frac=1, random_state=seed)
    found = CapacityZones(curve=CURVE, zones=shuffled).solve().zones.sort_values("zone")
    assert found["price"].to_numpy() == pytest.approx(-best.eqlin.marginals, abs=700)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"parent": ["city", "pool"]}, "run in a circle"),
        ({"parent": [None, "Pool"]}, "row 2: parent 'Pool' of 'city' is not a zone"),
        ({"zone": ["pool", "pool"]}, "row 2: zone 'pool' is listed twice"),
        ({"requirement_mw": [10, 0]}, "requirement_mw of 'city' is 0.*above 0"),
        ({"capacity_mw": [10, "many"]}, "capacity_mw of 'city' is 'many'"),
        ({"import_limit_mw": [None, -1]}, "at least 0"),
    ],
)
def test_faulty_zones(changes, message):
    with pytest.raises(InputError, match=message):
        two_zones(**changes)
