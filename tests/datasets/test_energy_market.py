"""The simulated energy market, and the picture of one of its auctions."""

import pandas as pd
import pytest

from peakload.datasets import example_energy
from peakload.errors import ParameterError
from peakload.solve import AuctionMarket


def test_it_is_seeded_and_labelled_as_simulated():
    tables = example_energy(days=2)
    assert all(table.attrs["simulated"] for table in tables.values())
    pd.testing.assert_frame_equal(tables["offers"], example_energy(days=2)["offers"])
    assert not tables["offers"].equals(example_energy(days=2, seed=1)["offers"])
    with pytest.raises(ParameterError, match="days is 0"):
        example_energy(days=0)


def test_only_two_units_of_one_firm_ask_much_more_than_their_cost():
    offers = AuctionMarket(**example_energy(days=2)).solve().offers
    assert (offers["price"] >= offers["cost"] - 0.01).all()
    dear = offers[offers["price"] > 1.08 * offers["cost"] + 0.01]
    assert set(zip(dear["bidder"], dear["unit"], strict=True)) == {
        ("Firm B", "B2"),
        ("Firm B", "B3"),
    }


def test_a_result_plots_an_auction_that_it_has():
    result = AuctionMarket(**example_energy(days=1)).solve()
    highest = result.auctions.set_index("auction")["price"].idxmax()
    limits = result.plot().axes[0].viewLim.bounds
    assert limits == result.plot(highest).axes[0].viewLim.bounds
    assert limits != result.plot("2025-01-06 03:00").axes[0].viewLim.bounds
    with pytest.raises(ParameterError):
        result.plot("1999")
