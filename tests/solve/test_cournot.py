"""The Cournot equilibrium against the paper's propositions and against numerical optimisers."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, optimize

from peakload.datasets.new_zealand import new_zealand_model, new_zealand_technologies
from peakload.errors import ParameterError
from peakload.solve.cournot.effects import competitive_gains
from peakload.solve.cournot.equilibrium import CournotModel
from peakload.solve.cournot.states import efficient_prices
from peakload.solve.technology import Technology, annuity, screening_ranges

HOURS = 8760
SEEDS = range(25)


def random_model(seed):
    """A market that meets assumptions 1 to 3, with unequal slopes."""
    random = np.random.default_rng(seed)
    size = random.integers(2, 7)
    weights = random.dirichlet(np.full(size, 8))
    technologies = [
        Technology(name=str(rank), marginal_cost=running, fixed_cost=fixed * HOURS)
        for rank, (running, fixed) in enumerate(
            zip(np.sort(random.uniform(0, 90, 3)), -np.sort(-random.uniform(3, 45, 3)), strict=True)
        )
    ]
    slopes = -np.sort(-random.uniform(8, 12, size))
    efficient = efficient_prices(technologies, weights)
    return CournotModel(
        intercept_mw=slopes * efficient + 5000 + np.cumsum(random.uniform(200, 600, size)),
        slope_mw=slopes,
        weights=weights,
        technologies=technologies,
        firms=int(random.integers(2, 9)),
        rtp_share=random.uniform(0.4, 0.95),
    )


def change(model, measure):
    """How a measure moves when a few more customers pay real-time prices."""
    more = replace(model, rtp_share=model.rtp_share + 1e-4)
    return (measure(more.solve()) - measure(model.solve())) / 1e-4


def changes(seed, measure):
    """That change in a market, and in the same market with one firm more."""
    model = random_model(seed)
    assert not [text for text in model.solve().warnings if "Assumption" in text]
    return change(model, measure), change(replace(model, firms=model.firms + 1), measure)


def prices(result):
    return result.states["price"].to_numpy()


@pytest.mark.parametrize("seed", SEEDS)
class TestPropositions:
    def test_1_prices(self, seed):
        model = random_model(seed)
        assert change(model, lambda r: r.fixed_price) == pytest.approx(0, abs=1e-6)
        strong, weak = changes(seed, prices)
        choke = model.intercept_mw / model.slope_mw
        low = choke < np.average(choke, weights=model.weights * model.slope_mw)
        assert np.array_equal(strong > 0, low)
        assert np.all(abs(strong) > abs(weak))
        assert np.all(np.diff(strong) < np.diff(weak)) and np.all(np.diff(weak) < 0)
        strong, weak = changes(seed, lambda r: r.fixed_fee)
        assert strong < weak < 0

    def test_2_consumer_weighted_prices(self, seed):
        strong, weak = changes(
            seed, lambda r: r.rtp_share * prices(r) + (1 - r.rtp_share) * r.fixed_price
        )
        competitive = random_model(seed).competitive().solve()
        assert np.array_equal(strong > 0, prices(competitive) > competitive.fixed_price)
        assert np.all(abs(strong) < abs(weak))
        assert np.all(np.diff(strong) > -1e-6) and np.all(np.diff(weak - strong) > -1e-6)

    def test_3_capacity_cost_and_consumption(self, seed):
        strong, weak = changes(seed, lambda r: r.states["demand_mw"].to_numpy())
        assert weak[-1] < strong[-1] < 0 < strong[0] < weak[0]
        assert strong @ random_model(seed).weights == pytest.approx(0, abs=1e-4)
        strong, weak = changes(seed, lambda r: r.total_cost)
        assert weak < strong < 0

    def test_4_profit(self, seed):
        strong, weak = changes(seed, lambda r: r.profit)
        assert strong < weak < 0

    def test_5_consumer_surplus(self, seed):
        model = random_model(seed)
        fixed = changes(seed, lambda r: r.fixed_price_surplus / (1 - r.rtp_share))
        total = changes(seed, lambda r: r.consumer_surplus)
        assert fixed[0] > fixed[1] > 0 and total[0] > total[1] > 0
        rtp = change(model, lambda r: r.rtp_surplus / r.rtp_share)
        if np.all(np.diff(model.intercept_mw / model.slope_mw - prices(model.solve())) > 0):
            assert rtp > 0
        externality = model.rtp_share * rtp + (1 - model.rtp_share) * fixed[0]
        assert model.solve().externality == pytest.approx(0.01 * externality, rel=1e-3)

    def test_5_part_i_holds_for_the_level_and_not_for_the_derivative(self, seed):
        model = random_model(seed)
        rivalled = replace(model, firms=model.firms + 1)
        assert model.solve().switching_gain > rivalled.solve().switching_gain > 0
        assert change(model, lambda r: r.switching_gain) < 0

    def test_6_welfare(self, seed):
        strong, weak = changes(seed, lambda r: r.welfare)
        assert strong > weak > 0


def plant_costs(model):
    """The cheapest hourly cost of a MW that runs from each state up, by plain comparison."""
    return np.array(
        [
            min(
                t.fixed_cost / HOURS + t.marginal_cost * sum(model.weights[s:])
                for t in model.technologies
            )
            for s in range(len(model.weights))
        ]
    )


@pytest.mark.parametrize("contract_share", [0, 0.6])
@pytest.mark.parametrize("seed", range(8))
def test_no_firm_gains_by_building_otherwise(seed, contract_share):
    model = replace(random_model(seed), contract_share=contract_share)
    result, share, costs = model.solve(), model.rtp_share, plant_costs(model)
    own = np.diff(result.states["demand_mw"], prepend=0) / model.firms
    sold_forward = contract_share * np.cumsum(own)
    pooled = model.weights * model.slope_mw / (model.weights @ model.slope_mw)
    response = model.slope_mw[:, None] * (share * np.eye(own.size) + (1 - share) * pooled)

    def profit(built):
        supply = np.cumsum(built + (model.firms - 1) * own)
        spot = np.linalg.solve(response, model.intercept_mw - supply)
        revenue = spot * np.cumsum(built) + (prices(result) - spot) * sold_forward
        return model.weights @ revenue - costs @ built

    best = optimize.minimize(
        lambda x: -profit(x), own * 1.5, bounds=[(0, None)] * own.size, tol=1e-14
    )
    assert -best.fun == pytest.approx(profit(own), rel=1e-7)
    assert profit(own) * model.firms * HOURS == pytest.approx(result.profit)
    assert result.residual < 1e-9


@pytest.mark.filterwarnings("ignore:::cvxpy")
@pytest.mark.parametrize("seed", range(4))
def test_competition_is_the_planners_optimum(seed):
    import cvxpy as cp

    model = random_model(seed)
    size, share = len(model.weights), model.rtp_share
    rtp, fixed_price = cp.Variable(size), cp.Variable()
    capacity, output = cp.Variable(3, nonneg=True), cp.Variable((3, size), nonneg=True)
    fixed = model.intercept_mw - model.slope_mw * fixed_price

    def value(mw):
        return (model.weights / model.slope_mw) @ (cp.multiply(model.intercept_mw, mw) - mw**2 / 2)

    cost = sum(
        t.fixed_cost / HOURS * capacity[i] + t.marginal_cost * (model.weights @ output[i])
        for i, t in enumerate(model.technologies)
    )
    balance = cp.sum(output, axis=0) == share * rtp + (1 - share) * fixed
    problem = cp.Problem(
        cp.Maximize(share * value(rtp) + (1 - share) * value(fixed) - cost),
        [balance, *(output[i] <= capacity[i] for i in range(3))],
    )
    problem.solve(solver="CLARABEL")
    result = model.competitive().solve()
    assert result.welfare == pytest.approx(problem.value * HOURS, rel=1e-6)
    assert result.welfare == pytest.approx(model.solve().competitive_welfare)
    assert result.capacity_mw.to_numpy() == pytest.approx(capacity.value, abs=1)
    assert result.fixed_price == pytest.approx(fixed_price.value, abs=0.05)
    assert result.profit == 0


def test_a_monopolist_worked_by_hand():
    plant = Technology(name="gas", marginal_cost=10, fixed_cost=5 * HOURS)
    result = CournotModel(
        intercept_mw=[100, 200],
        slope_mw=1,
        weights=[0.5, 0.5],
        technologies=[plant],
        firms=1,
        rtp_share=1,
    ).solve()
    assert result.states["efficient_price"].tolist() == [10, 20]
    assert prices(result).tolist() == [55, 110]
    assert result.capacity_mw["gas"] == 90
    assert result.profit == (45 * 45 + 90 * 90) / 2 * HOURS


def test_screening_by_hand():
    dominated = Technology(name="oil", marginal_cost=80, fixed_cost=20 * HOURS)
    ranges = screening_ranges([*new_zealand_technologies(), dominated])
    expected = [[0.7, 1], [0.25, 0.7], [0, 0.25], [np.nan, np.nan]]
    np.testing.assert_allclose(ranges[["cheapest_from", "cheapest_to"]], expected)
    states = new_zealand_model().solve().states
    assert states["technology"].tolist() == ["Geothermal"] * 2 + ["CCGT"] * 2 + ["OCGT"]


def test_an_annuity_repays_its_capital():
    payment = annuity(1000, interest_rate=0.068, years=35)
    assert sum(payment / 1.068**year for year in range(1, 36)) == pytest.approx(1000)
    assert annuity(1000, interest_rate=0, years=20) == 50


@pytest.mark.parametrize("elasticity", [-0.3, -1.0])
def test_constant_elasticity_gain_is_the_area_under_demand_less_cost(elasticity):
    model = replace(new_zealand_model(3), intercept_mw=[2000, 9000, 30_000], rtp_share=1.0)
    observed, weights, efficient = np.array([15.0, 60, 150]), model.weights, model.efficient_prices
    scale = (model.intercept_mw - model.slope_mw * observed) / observed**elasticity

    def loss(flat):
        return sum(
            weight
            * integrate.quad(
                lambda q, a=a, c=c: (q / a) ** (1 / elasticity) - c,
                a * flat**elasticity,
                a * c**elasticity,
            )[0]
            for weight, a, c in zip(weights, scale, efficient, strict=True)
        )

    gains = competitive_gains(model, observed, elasticity=elasticity)
    least = optimize.minimize_scalar(loss, bounds=(14, 122)).fun
    assert gains["welfare_gain"].iloc[1] == pytest.approx(least * HOURS, rel=1e-6)


def test_broken_assumptions_warn_and_still_solve():
    assert "negative in state 1" in new_zealand_model().solve().warnings[0]
    squeezed = replace(new_zealand_model(3), intercept_mw=[1000, 4872, 5000], rtp_share=0.5)
    text = " ".join(squeezed.solve().warnings)
    assert all(f"Assumption {number} is broken" in text for number in (1, 2, 3))


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"weights": [0.5, 0.4, 0.2]}, "sum to 1.1"),
        ({"weights": [0.5, 0.5]}, "3 values for 2 states"),
        ({"rtp_share": 0}, "unbounded prices"),
        ({"rtp_share": 1.2}, "at most 1"),
        ({"firms": 2.5}, "whole number"),
        ({"slope_mw": -1}, "demand falls"),
        ({"technologies": []}, "no technology"),
    ],
)
def test_a_bad_parameter_is_named(fault, message):
    with pytest.raises(ParameterError, match=message):
        replace(new_zealand_model(3), **fault)


def test_a_property_that_the_model_cannot_honour_is_refused():
    wind = Technology(name="wind", marginal_cost=0, fixed_cost=1e5, availability=[0.2, 0.6])
    with pytest.raises(ParameterError, match="'wind' has availability"):
        CournotModel(intercept_mw=[100, 200], slope_mw=1, weights=[0.5, 0.5], technologies=[wind])


def test_technologies_may_be_a_table_without_the_entry_models_columns():
    market = {"intercept_mw": [100, 200], "slope_mw": 1, "weights": [0.5, 0.5], "firms": 1}
    gas = pd.DataFrame({"name": ["gas"], "marginal_cost": 10, "fixed_cost": 5 * 8760})
    model = CournotModel(**market, technologies=gas.assign(max_mw=np.nan), rtp_share=1)
    assert model.solve().prices.tolist() == [55, 110]
    for given in ({"max_mw": 0}, {"capacity_credit": 0.5}, {"storage_hours": 4, "efficiency": 0.9}):
        with pytest.raises(ParameterError, match=f"has {' and '.join(given)}, but the Cournot"):
            CournotModel(**market, technologies=gas.assign(**given))
