import pytest

from peakload.datasets.capacity_examples import (
    KW_MONTH,
    example_suppliers,
    example_zones,
    simulate_market,
    simulate_output,
)
from peakload.solve.capacity.adequacy import Adequacy
from peakload.solve.capacity.demand_curve import CapacityDemand


@pytest.fixture(scope="module")
def market():
    return simulate_market(example_suppliers(), Adequacy(), seed=1)


def test_the_zones_have_the_papers_prices_in_isolation():
    zones = example_zones()
    prices = CapacityDemand().solve().price(zones["capacity_mw"] / zones["requirement_mw"])
    assert prices / KW_MONTH == pytest.approx([2, 9])


def test_the_market_balances_and_blacks_out_four_hours_a_year(market):
    output, load = (each.sum(axis=1).to_numpy() for each in (market.output_mw, market.load_mw))
    assert abs(output - load).max() < 1e-6
    assert (market.prices == 1000).sum() == pytest.approx(40, abs=1)
    assert market.output_mw["Slow starter"].max() == 0


def test_output_follows_the_seed_and_stays_within_capacity(market):
    load = market.load_mw.sum(axis=1)
    fleet = example_suppliers(load.max() / 2)
    output = simulate_output(fleet, load, seed=1)
    assert output.equals(simulate_output(fleet, load, seed=1))
    assert not output.equals(simulate_output(fleet, load, seed=2))
    assert (output.max().to_numpy() <= fleet["capacity_mw"].to_numpy() + 1e-9).all()
