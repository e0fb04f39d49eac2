"""The auction analysis as one would first write it: each auction, each bidder, each step.

It covers only the markets of bench_auction.py: no costs, no negative offers and no shortage.
"""

from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

Found = dict[str, list[Any]]


def plain_solve(offers: pd.DataFrame, curves: pd.DataFrame) -> Found:
    """Clear, and find bounds, book bounds, best responses and equilibria."""
    found: Found = defaultdict(list)
    for curve, (_, rows) in zip(curves.itertuples(), offers.groupby("auction"), strict=True):
        a = curve.intercept_mw
        d = curve.slope_mw
        cap = curve.price_cap
        rows = rows.sort_values("price")
        price, setter = clear(rows, a, d)
        found["price"].append(price)
        for bidder, own in rows.groupby("bidder"):
            rivals = rows[rows["bidder"] != bidder]
            capacity = own["mw"].sum()
            found["best_profit"].append(best_profit(rivals, capacity, a, d, cap))
            if bidder == setter:
                low = rivals[rivals["price"] < price]
                high = rivals[rivals["price"] >= price]
                left = a - low["mw"].sum()
                paper = monopoly(left, capacity, d, cap)[1]
                attainable = best_profit(high, capacity, left, d, cap, low["price"].max())
                found["bound"] += bounds(low, capacity, a, d, paper)
                found["book_bound"] += bounds(low, capacity, a, d, attainable)
                found["attainable_profit"].append(attainable)
        capacities = rows.groupby("bidder")["mw"].sum()
        found["highest_equilibrium"].append(max(equilibria(capacities, a, d, cap)))
    return found


def plain_markups(offers: pd.DataFrame, curves: pd.DataFrame, prices: list[float]) -> Found:
    """Find the markups and the price without them, in the six cases. There is no regression."""
    found: Found = defaultdict(list)
    typical = float(np.median(np.abs(prices)))
    auctions = zip(curves.itertuples(), offers.groupby("auction"), prices, strict=True)
    for curve, (_, rows), price in auctions:
        a = curve.intercept_mw
        d = curve.slope_mw
        rows = rows.groupby(["price", "bidder"], as_index=False)["mw"].sum()
        marginal = rows["price"] == price
        left = a - d * price - rows.loc[rows["price"] < price, "mw"].sum()
        rows["sold"] = rows["mw"].where(rows["price"] <= price, 0.0)
        if marginal.any():
            rows.loc[marginal, "sold"] *= left / rows.loc[marginal, "mw"].sum()
        lowered = defaultdict(list)
        for bidder, own in rows.groupby("bidder"):
            rivals = rows[rows["bidder"] != bidder]
            sold = own["sold"].sum()
            at_zero = own.loc[own["price"] <= 0.01 * typical, "mw"].sum()
            middles = own["mw"].cumsum() - own["mw"] / 2
            for width in (0.05 * typical, 0.1 * typical, 0.2 * typical):
                at_price = slope(rivals, d, price, width)
                slopes = [slope(rivals, d, offer, width) for offer in own["price"]]
                for kind, contracted in enumerate((0.0, at_zero)):
                    found["markup"].append(max(sold - contracted, 0) / at_price)
                    for if_blank in (0.0, np.inf):
                        cost = 0.0
                        for offer, mw, middle, s in zip(
                            own["price"], own["mw"], middles, slopes, strict=True
                        ):
                            markup = if_blank if np.isnan(s) else max(middle - contracted, 0) / s
                            cost = max(cost, offer - markup)
                            lowered[width, kind, if_blank].append((bidder, cost, mw))
        books = (
            pd.DataFrame(steps, columns=["bidder", "price", "mw"]) for steps in lowered.values()
        )
        benchmarks = [clear(book.sort_values("price"), a, d)[0] for book in books]
        found["benchmark_low"].append(min(benchmarks))
        found["benchmark_high"].append(max(benchmarks))
    return found


def clear(rows: pd.DataFrame, a: float, d: float) -> tuple[float, str | None]:
    margin = rows[rows["mw"].cumsum() >= a - d * rows["price"]].iloc[0]
    below = rows.loc[rows["price"] < margin["price"], "mw"].sum()
    if a - d * margin["price"] > below:
        return margin["price"], margin["bidder"]
    return (a - below) / d, None


def best_profit(
    rivals: pd.DataFrame, capacity: float, left: float, d: float, cap: float, low: float = 0.0
) -> float:
    best = 0.0
    for high, mw in [*zip(rivals["price"], rivals["mw"], strict=True), (cap, 0.0)]:
        price = min(max(left / 2, left - capacity, low * d) / d, high) if d else high
        best = max(best, price * min(capacity, left - d * price))
        left = left - mw
        low = high
    return best


def monopoly(left: float, capacity: float, d: float, cap: float) -> tuple[float, float]:
    price = min(max(left / 2, left - capacity) / d, cap) if d else cap
    return price, price * min(capacity, left - d * price)


def bounds(low: pd.DataFrame, capacity: float, left: float, d: float, profit: float) -> list[float]:
    found = []
    for mw in low["mw"]:
        root = 2 * profit / (left + max(left**2 - 4 * d * profit, 0) ** 0.5)
        found.append(max(profit / capacity, root))
        left -= mw
    return found


def equilibria(capacities: pd.Series, a: float, d: float, cap: float) -> list[float]:
    unmet = a - capacities.sum()
    competitive = max(unmet / d, 0.0) if d else cap * (unmet > 0)
    high = {name: monopoly(unmet + k, k, d, cap) for name, k in capacities.items() if unmet + k > 0}
    candidates = [competitive, *(price for price, _ in high.values() if price > competitive)]
    return [
        price
        for price in candidates
        if all(price * capacities[name] >= profit - 1e-6 for name, (_, profit) in high.items())
    ]


def slope(rivals: pd.DataFrame, d: float, price: float, width: float) -> float:
    z = (rivals["price"] - price) / width
    if d == 0 and z.abs().min() > 2:
        return np.nan
    return d + (rivals["mw"] * np.exp(-(z**2) / 2)).sum() / (width * np.sqrt(2 * np.pi))
