"""A year of hourly auctions: 8,760 x 250 offers from 80 bidders."""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from harness import Measurement, best_time, run_python

from peakload.solve.auction import AuctionMarket

HOURS, OFFERS, BIDDERS, CAP = 8760, 250, 80, 1000.0
SAMPLE = 40


def simulate(hours: int) -> dict[str, pd.DataFrame]:
    random = np.random.default_rng(0)
    labels = pd.date_range("2025-01-01", periods=hours, freq="h").strftime("%Y-%m-%d %H:%M")
    names = pd.Index([f"Firm {number}" for number in range(BIDDERS)])
    owner = np.append(np.arange(BIDDERS), random.zipf(1.3, OFFERS - BIDDERS) % BIDDERS)
    offers = {
        "auction": labels.repeat(OFFERS),
        "bidder": names.take(np.tile(owner, hours)),
        "price": random.lognormal(3.8, 1.0, hours * OFFERS).clip(max=CAP).round(2),
        "mw": random.uniform(5, 100, hours * OFFERS).round(1),
    }
    curves = {
        "auction": labels,
        "intercept_mw": random.uniform(8000, 12000, hours),
        "slope_mw": random.choice([0.0, 2.0], hours),
        "price_cap": CAP,
    }
    return {"offers": pd.DataFrame(offers), "curves": pd.DataFrame(curves)}


def plain_loop(offers: pd.DataFrame, curves: pd.DataFrame) -> dict[str, list[float]]:
    """The same work as one would first write it: each auction, each bidder, each rival step."""
    found: dict[str, list[float]] = {"price": [], "bound": [], "best_profit": []}
    for curve, (_, rows) in zip(curves.itertuples(), offers.groupby("auction"), strict=True):
        rows = rows.sort_values("price")
        a, d = curve.intercept_mw, curve.slope_mw
        margin = rows[rows["mw"].cumsum() >= a - d * rows["price"]].iloc[0]
        below = rows.loc[rows["price"] < margin["price"], "mw"].sum()
        by_offer = a - d * margin["price"] > below
        found["price"].append(margin["price"] if by_offer else (a - below) / d)
        for bidder, own in rows.groupby("bidder"):
            rivals, capacity = rows[rows["bidder"] != bidder], own["mw"].sum()
            found["best_profit"].append(plain_best_profit(rivals, capacity, a, d))
            if by_offer and bidder == margin["bidder"]:
                low = rivals[rivals["price"] < margin["price"]]
                found["bound"] += plain_bounds(low, capacity, a, d)
    return found


def plain_best_profit(rivals: pd.DataFrame, capacity: float, left: float, slope: float) -> float:
    best, low = 0.0, 0.0
    for high, mw in [*zip(rivals["price"], rivals["mw"], strict=True), (CAP, 0.0)]:
        price = min(max(left / 2, left - capacity, low * slope) / slope, high) if slope else high
        best = max(best, price * min(capacity, left - slope * price))
        left, low = left - mw, high
    return best


def plain_bounds(low: pd.DataFrame, capacity: float, left: float, slope: float) -> list[float]:
    rest = left - low["mw"].sum()
    price = min(max(rest / 2, rest - capacity) / slope, CAP) if slope else CAP
    profit, bounds = price * min(capacity, rest - slope * price), []
    for mw in low["mw"]:
        root = 2 * profit / (left + max(left**2 - 4 * slope * profit, 0) ** 0.5)
        bounds.append(max(profit / capacity, root))
        left -= mw
    return bounds


def run() -> Iterator[Measurement]:
    name = "Auctions, a year of hours"
    year, tenth, sample = simulate(HOURS), simulate(HOURS // 10), simulate(SAMPLE)
    full = best_time(lambda: AuctionMarket(**year).solve())
    small = best_time(lambda: AuctionMarket(**tenth).solve())
    loop = best_time(lambda: plain_loop(**sample)) * HOURS / SAMPLE
    expected, result = plain_loop(**sample), AuctionMarket(**sample).solve()
    gap = max(
        np.abs(result.auctions["price"] - expected["price"]).max(),
        np.abs(result.best_responses["best_profit"] - expected["best_profit"]).max(),
    )
    yield Measurement(
        f"{name}: clearing, bounds and best responses, against a pandas loop over bidders",
        loop / full,
        "x",
        f"{full:.1f} s against {loop:.0f} s, scaled from {SAMPLE} auctions; prices and best "
        f"profits agree to {gap:.0e}",
        at_least=50,
    )
    yield Measurement(
        f"{name}: time against a tenth of the size",
        full / small,
        "x",
        f"{full:.2f} s against {small:.2f} s",
        at_most=15,
    )
    usage = run_python([__file__, "solve"])
    yield Measurement(f"{name}: peak memory", usage.gigabytes, "GB", "inputs included", at_most=2)
    usage = run_python([__file__, "report"])
    yield Measurement(
        f"{name}: size of report.html",
        int(usage.output) / 1e6,
        "MB",
        f"the whole report takes {usage.seconds:.0f} s and {usage.gigabytes:.1f} GB",
        at_most=5,
    )


if __name__ == "__main__":
    if sys.argv[1] == "solve":
        AuctionMarket(**simulate(HOURS)).solve()
    else:
        from peakload.reports.auction import auction_report

        with tempfile.TemporaryDirectory() as folder:
            print(auction_report(**simulate(HOURS)).write(Path(folder) / "out").stat().st_size)
