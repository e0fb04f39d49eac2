"""The wild cluster bootstrap, against refitting every draw."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from peakload.estimate.auction import fixed_effects
from peakload.estimate.auction.clustering import bootstrap_of
from peakload.estimate.auction.least_squares import regress
from peakload.estimate.auction.wild_bootstrap import WEBB_WEIGHTS, weight_choices

CLUSTERS, DRAWS = 9, 199
EFFECTS = [[], ["bidder"], ["auction"], ["bidder", "auction"], ["bidder:block", "hour"]]


@pytest.fixture(scope="module")
def sample():
    """Unequal clusters with a shock each, weak effects, and a variance that rises with x."""
    random, rows = np.random.default_rng(3), 240
    block = np.sort(random.choice(CLUSTERS, rows, p=random.dirichlet(np.full(CLUSTERS, 5))))
    hour, (x, z) = random.integers(3, size=rows), random.normal(size=(2, rows))
    x += random.normal(size=CLUSTERS)[block]
    noise = random.normal(size=CLUSTERS)[block] + random.normal(size=rows) * (1 + abs(x))
    labels = {"block": block, "hour": hour, "auction": 3 * block + hour}
    numbers = {"const": 1.0, "x": x, "z": z, "ln_bid": 0.2 * x + noise}
    return pd.DataFrame({**labels, "bidder": random.choice(list("ABCD"), rows), **numbers})


def refitted_p_value(sample, effects, null):
    """Test the coefficients in ``null`` as the textbook does: rebuild the outcome and fit again."""
    others = [sample[["const", "x", "z"]].drop(columns=list(null))]
    others += [pd.get_dummies(sample.groupby(each.split(":")).ngroup()) for each in effects]
    others, tested = pd.concat(others, axis=1).to_numpy(float), sample[list(null)].to_numpy()
    design = np.column_stack([tested, others])
    solver = np.linalg.pinv(design, rcond=1e-10)  # the dummies are collinear
    in_cluster = pd.get_dummies(sample["block"]).to_numpy(float)

    def wald(outcome):
        estimates, influence = solver @ outcome, solver[: len(null)]
        scores = (influence * (outcome - design @ estimates)) @ in_cluster
        return estimates[: len(null)] @ np.linalg.solve(scores @ scores.T, estimates[: len(null)])

    outcome = sample["ln_bid"].to_numpy() - tested @ list(null.values())
    fitted = others @ np.linalg.lstsq(others, outcome, rcond=1e-10)[0]
    weights = WEBB_WEIGHTS[weight_choices(DRAWS, CLUSTERS, 0)] @ in_cluster.T
    drawn = np.array([wald(fitted + each * (outcome - fitted)) for each in weights])
    return (1 + (drawn >= wald(outcome)).sum()) / (1 + DRAWS)


def fit(sample, effects=(), draws=DRAWS, seed=0):
    terms = ["x", "z"] if effects else ["x", "z", "const"]
    return regress(sample, terms, clustered=True, effects=effects, draws=draws, seed=seed)


def test_the_weights_are_webbs():
    assert [np.mean(WEBB_WEIGHTS**power) for power in (1, 2, 3, 4)] == approx([0, 1, 0, 7 / 6])
    assert len(set(WEBB_WEIGHTS)) == 6


@pytest.mark.parametrize("effects", EFFECTS)
def test_p_values_equal_those_of_refitting_every_draw(sample, effects):
    found = fit(sample, effects)
    assert found.tests[:2, 0].tolist() == [refitted_p_value(sample, effects, {t: 0}) for t in "xz"]
    joint = bootstrap_of(found, DRAWS, 0).joint_test(["x", "z"])
    assert joint == refitted_p_value(sample, effects, {"x": 0, "z": 0})


@pytest.mark.parametrize("effects", EFFECTS)
def test_an_interval_ends_where_the_test_starts_to_reject(sample, effects):
    row = fit(sample, effects).tidy().iloc[0]
    step = 0.001 * row["std_error"]
    for end, outwards in ((row["ci_low"], -step), (row["ci_high"], step)):
        assert refitted_p_value(sample, effects, {"x": end - outwards}) > 0.05
        assert refitted_p_value(sample, effects, {"x": end + outwards}) <= 0.05


def test_sparse_and_dense_sums_agree(sample, monkeypatch):
    dense = fit(sample, ["bidder:hour", "block"]).tests
    monkeypatch.setattr(fixed_effects, "_MOST_DENSE_CELLS", 0)
    assert fit(sample, ["bidder:hour", "block"]).tests == approx(dense)


def instrumented_sample(sample, strength):
    random = np.random.default_rng(5)
    shock, v, w = random.normal(size=(3, len(sample)))
    term = strength * (v + w) + shock
    return sample.assign(v=v, w=w, term=term, ln_bid=sample["ln_bid"] + 0.3 * term + shock)


@pytest.mark.parametrize("effects", [[], ["bidder", "auction"]])
@pytest.mark.parametrize("instruments", [["v"], ["v", "w"]])
def test_an_instrumented_term_has_the_tests_of_its_reduced_form(sample, effects, instruments):
    rows = instrumented_sample(sample, 1.0)
    controls = ["x"] if effects else ["const", "x"]
    settings = {"clustered": True, "effects": effects, "draws": DRAWS}
    found = regress(rows, controls, instrumented=["term"], instruments=instruments, **settings)

    def reduced_form_p_value(null):
        outcome = rows["ln_bid"] - null * rows["term"]
        reduced = regress(rows.assign(ln_bid=outcome), [*controls, *instruments], **settings)
        return bootstrap_of(reduced, DRAWS, 0).joint_test(instruments)

    p_value, low, high = found.tests[-1]
    assert p_value == reduced_form_p_value(0)
    for end, outwards in ((low, -1e-4), (high, 1e-4)):
        assert reduced_form_p_value(end - outwards) > 0.05 >= reduced_form_p_value(end + outwards)
    assert np.isnan(found.tests[:-1]).all()


def test_an_irrelevant_instrument_rules_nothing_out(sample):
    rows = instrumented_sample(sample, 0.0)
    found = regress(rows, ["const"], instrumented=["term"], instruments=["v"], clustered=True)
    assert found.tests[-1, 1:].tolist() == [-np.inf, np.inf]


def test_two_clusterings_give_the_larger_p_value_and_the_wider_interval(sample):
    rows = sample.assign(bidder=np.random.default_rng(0).integers(12, size=len(sample)))

    def tests(*cluster_by):
        return regress(rows, ["const", "x", "z"], clustered=True, cluster_by=cluster_by).tests

    each = np.array([tests("block"), tests("bidder")])
    assert len(set(each[:, :, 0].argmax(axis=0))) == 2  # each clustering decides some term
    assert tests("block", "bidder")[:, [0, 2]] == approx(each.max(axis=0)[:, [0, 2]])
    assert tests("block", "bidder")[:, 1] == approx(each.min(axis=0)[:, 1])


def test_the_seed_alone_decides_the_draws(sample):
    first = fit(sample).tests
    assert (fit(sample, seed=1).tests != first).any()
    assert fit(sample.sample(frac=1, random_state=0)).tests == approx(first)
