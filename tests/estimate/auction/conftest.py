import pytest

from peakload.datasets.auction_market import example_auction
from peakload.solve.auction import AuctionMarket


@pytest.fixture(scope="session")
def example_market():
    return AuctionMarket(**example_auction())


@pytest.fixture(scope="session")
def solved(example_market):
    return example_market.solve()
