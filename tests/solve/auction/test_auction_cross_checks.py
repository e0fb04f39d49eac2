"""Random auctions against a quadratic programme, brute force, and changes that must not matter."""

from dataclasses import replace

import cvxpy
import numpy as np
import pandas as pd
import pytest
from pytest import approx

from peakload.solve.auction import AuctionMarket, best_responses
from peakload.solve.auction.result import agrees

GRID = np.arange(-300, 1201) / 100


def each_auction(market):
    for curve in market.curves.itertuples():
        offers = market.offers[market.offers["auction"] == curve.auction]
        cap = np.fmin(curve.price_cap, curve.max_price)
        yield curve, offers, curve.intercept_mw - curve.committed_mw, cap


def left_by(rivals, intercept, slope, prices):
    """Demand left to a bidder who just undercuts each price."""
    cheaper = rivals["price"].to_numpy() < prices[:, None]
    return np.maximum(intercept - slope * prices - cheaper @ rivals["mw"].to_numpy(), 0)


def test_clearing_maximises_surplus(random_market):
    result = random_market.solve()
    auctions = result.auctions.set_index("auction")
    assert set(auctions["price_set_by"]) == {"offer", "demand"}
    for curve, offers, intercept, _ in each_auction(random_market):
        price, mw = offers["price"].to_numpy(), offers["mw"].to_numpy()
        sold, bought = cvxpy.Variable(len(mw), bounds=[0, mw]), cvxpy.Variable(2, nonneg=True)
        # Demand is a flat part at the highest price it pays, then a line down from there.
        if curve.slope_mw:
            top = np.fmin(curve.max_price, intercept / curve.slope_mw)
            value = top * cvxpy.sum(bought) - bought[1] ** 2 / (2 * curve.slope_mw)
        else:
            top = curve.price_cap if np.isnan(curve.max_price) else curve.max_price
            value = top * bought[0] - 1000 * bought[1]
        balance = cvxpy.sum(bought) == cvxpy.sum(sold)
        limits = [balance, bought[0] <= intercept - curve.slope_mw * top]
        cvxpy.Problem(cvxpy.Maximize(value - price @ sold), limits).solve(solver="CLARABEL")
        row = auctions.loc[curve.auction]
        if row["price"] < top or top not in price:  # else buyer and seller are both indifferent
            assert row["cleared_mw"] == approx(sold.value.sum(), abs=0.05)
        vertical = np.isclose(row["cleared_mw"], [0, *mw[np.argsort(price)].cumsum()]).any()
        if not vertical or (curve.slope_mw and row["cleared_mw"]):  # else the dual is a range
            assert row["price"] == approx(float(balance.dual_value), abs=0.005)
    cleared = result.bids.groupby("auction")["cleared_mw"].sum()
    assert cleared[auctions.index].tolist() == approx(auctions["cleared_mw"].tolist())


@pytest.mark.parametrize("with_costs", [False, True])
def test_best_responses_against_a_search(random_market, with_costs, monkeypatch):
    monkeypatch.setattr(best_responses, "_CANDIDATES_AT_ONCE", 100)
    offers = random_market.offers if with_costs else random_market.offers.drop(columns="cost")
    market = replace(random_market, offers=offers)
    result = market.solve()
    found = result.best_responses.set_index(["auction", "bidder"])
    cleared = result.auctions.set_index("auction")["price"]
    for curve, offers, intercept, cap in each_auction(market):
        for bidder, own in offers.fillna({"cost": 0}).groupby("bidder"):
            row = found.loc[curve.auction, bidder]
            prices = np.append(GRID[cap >= GRID], np.fmin(row["best_price"], cap))
            left = left_by(offers[offers["bidder"] != bidder], intercept, curve.slope_mw, prices)
            profit = np.zeros(len(prices))
            for cost, mw in sorted(zip(own["cost"], own["mw"], strict=True)):
                sold = np.minimum(left, mw) * (prices > cost)
                profit, left = profit + sold * (prices - cost), left - sold
            best = max(profit.max(), row["profit"] if cleared[curve.auction] > cap else 0)
            assert row["best_profit"] == approx(best, abs=1e-6)
            if row["best_price"] <= cap:
                assert profit[-1] == approx(best)
    assert (found["profit"] <= found["best_profit"] + 1e-6).all()


def test_optimal_prices_and_bounds_against_a_search(random_market):
    result = random_market.solve()
    auctions = result.auctions.set_index("auction")
    assert set(result.bounds["kind"]) == {"I", "II", "below-I"}
    assert 0 < result.bounds["violated"].sum() < len(result.bounds)
    for curve, offers, intercept, cap in each_auction(random_market):
        row = auctions.loc[curve.auction]
        if row["price_set_by"] == "demand":
            continue
        own = offers["bidder"] == row["pivotal_bidder"]
        capacity, low = offers["mw"][own].sum(), offers[~own & (offers["price"] < row["price"])]
        prices = np.arange(0, cap + 1e-9, 1 / 2400)
        demand = intercept - curve.slope_mw * prices
        profit = (prices * np.clip(demand - low["mw"].sum(), 0, capacity)).max()
        assert row["pivotal_profit"] == approx(profit, abs=1e-3)
        bounds = result.bounds[result.bounds["auction"] == curve.auction]
        assert bounds["mw"].sum() == low["mw"].sum()
        for bid in bounds.itertuples():
            below = low["mw"][low["price"] < bid.price].sum()
            enough = prices * np.clip(demand - below, 0, capacity) >= profit - 1e-6
            assert bid.bound == approx(prices[enough][0], abs=1e-3)
            sold = left_by(low, intercept, curve.slope_mw, np.array([bid.price]))[0]
            assert (bid.kind == "II") == (sold < capacity)
            if bid.price * min(sold, capacity) > profit + 1e-6:
                assert bid.violated


def shuffled(market):
    tables = {
        name: getattr(market, name).sample(frac=1, random_state=0) for name in ("offers", "curves")
    }
    return replace(market, **tables), {}


def split(market):
    pieces = [market.offers.assign(mw=market.offers["mw"] * share) for share in (1 / 3, 2 / 3)]
    return replace(market, offers=pd.concat(pieces)), {}


def renamed(market):
    names = dict(zip("ABCDE", ["z", "NA", "=1+1 <b> & Co_", "007", "7"], strict=True))
    offers = market.offers.assign(bidder=market.offers["bidder"].map(names))
    return replace(market, offers=offers), {new: old for old, new in names.items()}


@pytest.mark.parametrize("change", [shuffled, split, renamed])
def test_results_do_not_depend_on_how_offers_are_written(random_market, change):
    market, names = change(random_market)
    before, after = random_market.solve(), market.solve()
    for name in ("auctions", "bounds", "best_responses", "screens", "bids"):
        tables = [getattr(result, name).replace(names) for result in (before, after)]
        keys = [key for key in ("auction", "bidder", "price") if key in tables[0]]
        pd.testing.assert_frame_equal(*(t.sort_values(keys, ignore_index=True) for t in tables))


def test_an_auction_does_not_depend_on_the_others(random_market):
    alone = replace(random_market, offers=random_market.offers.query("auction == '17'")).solve()
    among = random_market.solve().only(["17"])
    for name in ("auctions", "bounds", "best_responses", "screens"):
        pd.testing.assert_frame_equal(getattr(alone, name), getattr(among, name))


def test_auctions_are_in_the_order_of_their_numbers(random_market):
    earlier, new = random_market.solve().split("10")
    assert earlier.auctions["auction"].tolist() == list("0123456789")
    assert len(new.auctions) == 50


def test_real_offers_reproduce_every_price(real_data):
    folder = real_data / "alberta"
    offers = pd.read_csv(folder / "offers_2022-03.csv.gz")
    curves = pd.read_csv(folder / "curves_2022-03.csv")
    assert agrees(AuctionMarket(offers=offers, curves=curves).clear()).sum() == 335
