import pandas as pd
import pytest

from peakload.datasets.auction_market import example_auction
from peakload.solve.auction import AuctionMarket
from peakload.solve.auction.result import agrees


@pytest.mark.parametrize("seed", range(4))
def test_firms_play_the_equilibrium_with_noise(seed):
    result = AuctionMarket(**example_auction(seed=seed)).solve()
    auctions = result.auctions.dropna(subset="pivotal_bidder")
    assert len(result.auctions) == 56 > len(auctions) > 30
    assert agrees(result.auctions).all()
    assert auctions["largest_is_pivotal"].all()
    assert (auctions["price"] - auctions["optimal_price"]).between(0, 0.01).all()
    assert 0 < result.bounds["violated"].mean() < 0.1


def test_more_months_leave_the_earlier_ones_alone():
    short, long = example_auction(months=3), example_auction(months=4)
    for name, table in short.items():
        pd.testing.assert_frame_equal(table, long[name][: len(table)])
    assert not short["offers"].equals(example_auction(months=3, seed=1)["offers"])
