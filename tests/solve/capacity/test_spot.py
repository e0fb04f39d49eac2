"""Nested localities, against hand-worked cases and a welfare-maximising programme."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

from peakload.errors import InputError, ParameterError
from peakload.solve.capacity.spot import SpotMarket

NAN = float("nan")


def solved(withhold=None, **changes):
    """The state's curve gives 5. The region's gives 2, so it pays 5. The city's gives 10."""
    columns = {
        "auction": "2030-07",
        "locality": ["state", "region", "city"],
        "parent": [None, "state", "region"],
        "price": [5.0, 5, 10],
        "requirement_mw": [10_000, 3000, 1000],
        "excess_mw": [500, 400, 100],
        "intercept_mw": [11_000, 3500, 1200],
        "slope_mw": [100, 50, 10],
        "max_price": [20, 20, 30],
    }
    return SpotMarket(localities=pd.DataFrame(columns | changes), withhold=withhold or {}).solve()


def approx(*values):
    return pytest.approx(list(values), nan_ok=True)


def test_a_price_moves_along_the_curve_that_set_it():
    table = solved().localities
    assert table["price_set_in"].tolist() == ["state", "state", "city"]
    assert table["reference_price"].tolist() == [10, 10, 20]
    assert table["price_per_100_mw"].tolist() == [1, 1, 10]
    assert table["break_even_mw"].tolist() == [500, 500, 100]


def test_a_seller_of_the_break_even_size_just_gains():
    after = solved({"city": 0.1}).withholding["price_after"].iloc[2]
    assert after * (101 - 0.1) > 10 * 101
    assert after * (99 - 0.1) < 10 * 99


@pytest.mark.parametrize(
    ("withhold", "prices"),
    [
        ({}, [5, 5, 10]),
        ({"city": 50}, [5.5, 5.5, 15]),
        ({"city": 400}, [9, 10, 30]),  # the region separates, and the city reaches its maximum
        ({"city": -80}, [4.2, 4.2, 4.2]),
        ({"state": 700}, [12, 12, 12]),
        ({"state": -900, "city": 10}, [0, 2.2, 11]),
    ],
)
def test_worked_counterfactuals(withhold, prices):
    assert solved(withhold).withholding["price_after"].tolist() == approx(*prices)


def test_each_mw_is_paid_once():
    costs = solved({"city": 50}).withholding["cost_to_load"]
    assert (costs / 1000).tolist() == approx(0.5 * 7100, 0.5 * 2300, 15 * 1050 - 10 * 1100)


PARENTS = [None, 0, 1, 0]
INSIDE = np.array([[1, 1, 1, 1], [0, 1, 1, 0], [0, 0, 1, 0], [0, 0, 0, 1]])


def welfare_prices(supply, intercept, slope, max_price, steps=150):
    """The duals of a programme that maximises load's value, where capacity may only flow outward.

    What load buys in a locality counts towards the curves around it. So the programme is repeated
    with those curves shifted by the last round's purchases, until the purchases settle.
    """
    prices = np.outer(max_price, np.linspace(1, 0, steps + 1))
    worth = np.column_stack([max_price, (prices[:, 1:] + prices[:, :-1]) / 2])
    outward = np.eye(4)[:, 1:]
    outward[PARENTS[1:], range(3)] = -1
    balance = np.hstack([np.kron(np.eye(4), np.ones(steps + 1)), outward])
    bought = supply
    for _ in range(8):
        wanted = (intercept - (INSIDE @ bought - bought))[:, None] - slope[:, None] * prices
        sizes = np.diff(wanted.clip(0), prepend=0).ravel()
        bounds = np.column_stack([np.zeros(len(sizes) + 3), np.r_[sizes, [np.inf] * 3]])
        best = linprog(np.r_[-worth.ravel(), 0, 0, 0], A_ub=balance, b_ub=supply, bounds=bounds)
        bought = best.x[:-3].reshape(4, -1).sum(axis=1)
    return -best.ineqlin.marginals


@pytest.mark.parametrize("seed", range(12))
def test_prices_are_those_of_a_welfare_maximising_programme(seed):
    random, names = np.random.default_rng(seed), np.array(["a", "b", "c", "d"])
    requirement = np.array([30_000, 11_000, 7000, 5000])
    intercept = requirement * np.array([1.12, 1.15, 1.18, 1.18])
    reference = random.uniform([6, 8, 10, 8], [12, 16, 25, 16])
    slope, max_price = (intercept - requirement) / reference, 1.5 * reference
    cleared = requirement * random.uniform(1, [1.13, 1.17, 1.2, 1.2])
    price = ((intercept - cleared) / slope).clip(0)
    for inner in (1, 2, 3):
        price[inner] = max(price[inner], price[PARENTS[inner]])
    withheld = random.uniform(-700, 1100, 4) * random.integers(2, size=4)
    table = pd.DataFrame(
        {"auction": "x", "locality": names, "parent": [None, *names[PARENTS[1:]]], "price": price}
    ).assign(cleared_mw=cleared, intercept_mw=intercept, slope_mw=slope, max_price=max_price)
    market = SpotMarket(
        localities=table.sample(frac=1, random_state=seed),
        withhold=dict(zip(names, withheld, strict=True)),
    )
    after = market.solve().withholding.sort_values("locality")["price_after"]
    supply = np.linalg.solve(INSIDE, cleared) - withheld
    assert after.tolist() == pytest.approx(
        welfare_prices(supply, intercept, slope, max_price), abs=0.15
    )


def test_without_its_curve_a_locality_has_only_the_enclosing_price():
    after = solved({"city": 400}, slope_mw=[100, NAN, 10]).withholding
    assert after["price_after"].tolist() == approx(9, 9, 30)
    assert after["note"].str.startswith("only the enclosing").tolist() == [False, True, False]


def test_an_intercept_limits_a_curve_of_unknown_slope():
    after = solved({"city": 50}, slope_mw=[100, NAN, 10]).withholding
    assert after["price_after_high"].tolist() == approx(5.5, 5 * 150 / 100, 15)
    assert after["cost_to_load_high"][1] == pytest.approx(2.5 * 2300 * 1000)


def test_nothing_limits_a_curve_with_no_intercept_or_maximum():
    unknown = {"slope_mw": [100, NAN, 10], "intercept_mw": NAN, "max_price": NAN}
    result = solved({"city": 50}, **unknown)
    assert result.withholding["price_after_high"].tolist() == approx(5.5, NAN, NAN)
    assert [warning.code for warning in result.warnings] == ["cost-not-bounded"]
    assert solved({"city": -10}, **unknown).withholding["price_after_high"][1] == 5


@pytest.mark.parametrize("seed", range(8))
def test_the_true_outcome_lies_between_the_floor_and_the_highest(seed):
    random = np.random.default_rng(seed)
    withhold = {"city": random.uniform(-100, 300), "state": random.uniform(-300, 300)}
    true = solved(withhold, slope_mw=[100, random.uniform(20, 60), 10]).withholding
    hidden = solved(withhold, slope_mw=[100, NAN, 10]).withholding
    for column in ("price_after", "cost_to_load"):
        assert (hidden[column] <= true[column] + 1e-6).all()
        assert (true[column] <= hidden[f"{column}_high"] + 1e-6).all()


def test_doubt_about_a_price_passes_to_the_locality_that_takes_it():
    after = solved({"state": 700, "region": 10}, slope_mw=[100, NAN, 10]).withholding
    assert after["price_after"].tolist() == approx(12.1, 12.1, 12.1)
    assert after["note"].str.endswith("may be higher").tolist() == [False, True, True]


def test_an_unknown_curve_that_set_the_price_leaves_blanks():
    result = solved({"city": 50}, slope_mw=[NAN, 50, 10])
    assert result.localities["break_even_mw"].tolist() == approx(NAN, NAN, 100)
    assert result.withholding["price_after"].tolist() == approx(NAN, NAN, 15)
    assert (result.withholding["note"] != "").all()


def test_a_zero_price_moves_only_once_the_surplus_is_gone():
    glut = {"price": [0, 0, 10], "excess_mw": [1100, 700, 100]}
    result = solved({"state": 50}, **glut)
    assert result.localities["price_per_100_mw"].tolist() == approx(NAN, NAN, 10)
    assert "zero" in result.localities["note"][0]
    assert result.withholding["price_after"].tolist() == approx(0, 0, 10)
    assert solved({"state": 300}, **glut).withholding["price_after"].tolist() == approx(2, 2, 10)


def test_a_price_at_the_maximum_cannot_rise():
    result = solved({"city": 10}, price=[5, 5, 30], cleared_mw=[10_500, 3400, NAN])
    assert result.localities.loc[2, ["break_even_mw", "note"]].tolist() == [
        pytest.approx(NAN, nan_ok=True),
        "the price is at the maximum",
    ]
    assert result.withholding["price_after"].tolist() == approx(5.1, 5.1, 30)


@pytest.mark.parametrize(
    ("withhold", "message"),
    [
        ({"town": 1}, "'town', which is no locality here. Choose from state, region, city"),
        ({"city": 1101}, "1,101 MW from city, which has 1,100 MW in 2030-07"),
        ({"region": 2400}, "which has 2,300 MW"),
        ({"city": NAN}, "finite number"),
        ([("city", 5)], "is a list, not MW by locality"),
    ],
)
def test_impossible_withholding(withhold, message):
    with pytest.raises(ParameterError, match=message):
        solved(withhold)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"locality": ["state", "city", "city"]}, "row 3: city in 2030-07 is listed twice"),
        ({"parent": ["city", "state", "region"]}, "run in a circle"),
        ({"slope_mw": [100, 0, 10]}, "row 2: slope_mw"),
    ],
)
def test_faulty_localities(changes, message):
    with pytest.raises(InputError, match=message):
        solved(**changes)
