"""A quick version of the trials that ``benchmarks/bench_withholding.py`` runs in full."""

import pytest


@pytest.fixture(scope="module")
def trials(from_benchmarks):
    design = from_benchmarks("known_conduct").Design
    run = from_benchmarks("withholding_trials").trials
    return lambda conduct, markets: run(design(conduct), range(markets))


def test_honest_markets_name_no_one(trials):
    found = trials("honest", 6)
    assert not found["innocent_named"].any()
    assert found["found"].max() < 0.01


@pytest.mark.parametrize("conduct", ["peaks", "tight days"])
def test_the_firm_that_withholds_is_named_alone(trials, conduct):
    found = trials(conduct, 4)
    assert set(found["reference"]) == {"cost", "history"}
    assert found["guilty_alone"].all()
    assert found["within_3_points"].all()


def test_only_costs_see_withholding_that_never_stops(trials):
    found = trials("always", 1).set_index("reference")
    assert found["guilty_alone"].to_dict() == {"cost": True, "history": False}
