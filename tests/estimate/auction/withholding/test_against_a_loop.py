"""The test against a plain loop, and changes to the input that must not matter."""

from dataclasses import fields, replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from peakload.estimate import estimate_withholding
from peakload.estimate.auction.withholding import history, sample
from peakload.solve import AuctionMarket

MEASURES = ["price_impact", "overpayment", "output_gap_mw"]
IN_PRICES = ["price", "competitive_price", "price_impact", "overpayment", "payment", "amount"]
IN_PRICES += ["gap_offer", "gap_reference", "highest_price"]


def every_kind_of_auction(seed, auctions=50):
    """Capacity auctions on a coarse grid: ties, negative offers, flat tops, shortages, nesting."""
    random = np.random.default_rng(seed)
    rows = 9 * auctions
    unit = random.integers(7, size=rows)
    offers = {
        "auction": np.repeat(np.arange(auctions), 9),
        "bidder": np.array(list("ABCD"))[unit % 4],
        "unit": unit,
        "price": random.integers(-2, 13, rows),
        "mw": 10.0 * random.integers(1, 12, rows),
        "cost": random.choice([0.0, np.nan, 1.5, 4.0, 9.0, -3.0], rows),
    }
    curves = {
        "auction": np.arange(auctions),
        "intercept_mw": 10.0 * random.integers(15, 80, auctions),
        "committed_mw": random.choice([0.0, 100.0], auctions),
        "slope_mw": random.choice([0.0, 0.0, 5.0, 20.0, 60.0], auctions),
        "price_cap": 12.0,
        "max_price": random.choice([np.nan, np.nan, 9.0, 15.0], auctions),
        "min_price": random.choice([np.nan, np.nan, np.nan, 0.0, 2.5, 4.0], auctions),
    }
    offers = pd.DataFrame(offers)
    return AuctionMarket(offers=offers, curves=pd.DataFrame(curves), price_unit="$/MW-month")


def assert_agrees(found, plain):
    auctions = found.auctions.set_index("auction")
    auctions["price_impact"] = auctions["price"] - auctions["competitive_price"]
    together = plain[plain["kind"] == "all"].set_index("auction")
    assert (together["price_impact"] > 0).sum() >= 10
    np.testing.assert_allclose(
        auctions[MEASURES], together.loc[auctions.index, MEASURES], atol=1e-6
    )

    for kind, table in (("bidder", found.bidders), ("unit", found.units)):
        own = plain[plain["kind"] == kind].groupby("name")[MEASURES].sum()
        own[["price_impact", "output_gap_mw"]] /= len(auctions)
        np.testing.assert_allclose(
            table[MEASURES], own.reindex(table[kind], fill_value=0), atol=1e-6
        )

    own = plain[plain["kind"] == "bidder"].set_index(["auction", "name"])[MEASURES]
    sellers = pd.MultiIndex.from_frame(found.sellers[["auction", "bidder"]].astype("str"))
    np.testing.assert_allclose(
        found.sellers[MEASURES], own.reindex(sellers, fill_value=0), atol=1e-6
    )


@pytest.mark.parametrize("threshold", [0, 0.5])
def test_costs_in_every_kind_of_auction(from_benchmarks, threshold):
    market = every_kind_of_auction(seed=int(10 * threshold))
    pieces = market.offers.rename(columns={"cost": "reference"})
    plain = from_benchmarks("withholding_loop").plain_test(pieces, market.curves, threshold)
    found = estimate_withholding(market.solve(), threshold=threshold)
    assert_agrees(found, plain)
    assert found.absent["history"].code == "history-not-energy"


def test_history_of_ragged_offers(from_benchmarks, ragged, monkeypatch):
    monkeypatch.setattr(history, "_CELLS_AT_ONCE", 500)
    monkeypatch.setattr(sample, "_OFFERS_AT_ONCE", 150)
    loop = from_benchmarks("withholding_loop")
    pieces = loop.plain_history(ragged.offers, ragged.curves)
    found = estimate_withholding(ragged.solve())
    assert found.warnings == ()
    assert_agrees(found, loop.plain_test(pieces, ragged.curves, 0.5))
    steps = found.steps
    assert steps["mw"] @ steps["history_reference"] == approx(pieces["mw"] @ pieces["reference"])


def summary_tables(found):
    tables = {each.name: getattr(found, each.name) for each in fields(found)}
    del tables["steps"]  # it has the rows of the offers
    return {name: table for name, table in tables.items() if isinstance(table, pd.DataFrame)}


@pytest.fixture(scope="module")
def with_costs(ragged):
    market = replace(
        ragged, offers=ragged.offers.assign(cost=ragged.offers["price"].clip(upper=30))
    )
    return market, summary_tables(estimate_withholding(market.solve(), since="2024-05-15"))


def test_shuffled_rows_and_split_steps_change_nothing(with_costs, monkeypatch):
    monkeypatch.setattr(sample, "_OFFERS_AT_ONCE", 300)
    market, before = with_costs
    offers = market.offers
    split = pd.concat([offers.assign(mw=offers["mw"] * part) for part in (0.3, 0.7)])
    market = replace(
        market, offers=split.sample(frac=1, random_state=0), curves=market.curves[::-1]
    )
    after = summary_tables(estimate_withholding(market.solve(), since="2024-05-15"))
    for name, table in before.items():
        assert len(table)
        pd.testing.assert_frame_equal(after[name], table, obj=name)


@pytest.mark.parametrize("factor", [0.001, 3700.3])
def test_the_unit_of_prices_changes_nothing(with_costs, factor):
    market, before = with_costs
    offers = market.offers.copy()
    offers[["price", "cost"]] *= factor
    curves = market.curves.assign(
        slope_mw=market.curves["slope_mw"] / factor, price_cap=500 * factor
    )
    result = replace(market, offers=offers, curves=curves).solve()
    for name, table in summary_tables(estimate_withholding(result, since="2024-05-15")).items():
        table[table.columns.intersection(IN_PRICES)] /= factor
        pd.testing.assert_frame_equal(table, before[name], obj=name)
