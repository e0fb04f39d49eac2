"""The conduct-and-impact test as one would first write it: each auction, each unit, each step.

It shares no code with peakload. The tests check peakload against it, and the benchmark times it.
"""

from typing import Any

import numpy as np
import pandas as pd

WATT = 1e-6


def clear(steps: pd.DataFrame, curve: Any) -> tuple[float, float]:
    """Return the price and the MW bought, by walking up the offers."""
    intercept = curve.intercept_mw - curve.committed_mw
    cap = np.fmin(curve.price_cap, curve.max_price)
    price = None
    supplied = 0.0
    for offer, mw in steps[steps["price"] <= cap].groupby("price")["mw"].sum().items():
        wanted = intercept - curve.slope_mw * offer
        if wanted <= supplied + WATT:
            break
        if wanted <= supplied + mw + WATT:
            price = offer
            supplied = wanted
            break
        supplied += mw
    if price is None and curve.slope_mw:
        price = np.fmin((intercept - supplied) / curve.slope_mw, curve.max_price)
    elif price is None:
        price = curve.price_cap if np.isnan(curve.max_price) else curve.max_price
    if price <= curve.min_price + 1e-9:
        return curve.min_price, steps.loc[steps["price"] <= curve.min_price, "mw"].sum()
    return price, supplied


def plain_prices(offers: pd.DataFrame, curves: pd.DataFrame) -> pd.Series:
    """Return each auction's price."""
    by_auction = offers.groupby("auction")
    prices = [clear(by_auction.get_group(curve.auction), curve)[0] for curve in curves.itertuples()]
    return pd.Series(prices, curves["auction"])


def plain_test(pieces: pd.DataFrame, curves: pd.DataFrame, threshold: float) -> pd.DataFrame:
    """Clear again for all, and for each bidder and unit that fails, in each auction.

    ``pieces`` are the offers with a ``reference``. The overpayment is price x MW.
    """
    typical = plain_prices(pieces, curves).abs().median()
    rows = []
    by_auction = pieces.groupby("auction")
    for curve in curves.itertuples():
        steps = by_auction.get_group(curve.auction)
        price, mw = clear(steps, curve)
        reference = steps["reference"]
        fails = steps["price"] > reference + threshold * reference.abs().clip(lower=typical) + 1e-9
        groups = [("all", "", fails)]
        for kind in ("bidder", "unit"):
            names = steps.loc[fails, kind].unique()
            groups += [(kind, name, fails & (steps[kind] == name)) for name in names]
        for kind, name, lowered in groups:
            new = steps.assign(price=steps["price"].mask(lowered, reference))
            new_price, new_mw = clear(new, curve)
            saved = price * (mw + curve.committed_mw) - new_price * (new_mw + curve.committed_mw)
            in_gap = lowered & (reference < price - 1e-9) & (price + 1e-9 < steps["price"])
            rows.append(
                {
                    "auction": curve.auction,
                    "kind": kind,
                    "name": name,
                    "price_impact": price - new_price,
                    "overpayment": saved if new_price < price - 1e-9 else 0.0,
                    "output_gap_mw": steps.loc[in_gap, "mw"].sum(),
                }
            )
    return pd.DataFrame(rows)


def plain_history(offers: pd.DataFrame, curves: pd.DataFrame) -> pd.DataFrame:
    """Return the offers cut into pieces, each with its ``reference`` by history.

    Labels start with their date, and every auction must have three small bidders that burn fuel.
    """
    prices = plain_prices(offers, curves)
    curves = curves.set_index("auction")
    demand = curves["intercept_mw"] - curves["committed_mw"] - curves["slope_mw"] * prices.median()
    slack = offers.groupby("auction")["mw"].sum()[curves.index] / demand
    day = pd.Series(pd.to_datetime(curves.index.str[:10]), curves.index)
    pieces = []
    for (bidder, unit), rows in offers.groupby(["bidder", "unit"]):
        by_auction = {
            auction: steps.groupby("price")["mw"].sum()
            for auction, steps in rows.groupby("auction")
        }
        points = pd.DataFrame({auction: _points(steps) for auction, steps in by_auction.items()}).T
        for today, auctions in points.groupby(day):
            window = slack[(day - today).abs() <= pd.Timedelta(days=14)]
            usual = points[points.index.isin(window.index[window >= window.median()])].median()
            if min(day[window.index].nunique(), day[points.index].nunique()) < 7:
                usual[:] = np.nan
            for auction in auctions.index:
                cut = _cut(by_auction[auction], usual.tolist())
                pieces += [(auction, bidder, unit, *piece) for piece in cut]
    columns = ["auction", "bidder", "unit", "price", "mw", "reference", "is_twentieth"]
    return _with_fuel(pd.DataFrame(pieces, columns=columns), prices.abs().median())


def _points(steps: pd.Series) -> list[float]:
    """Return the price at the middle of each twentieth, and the highest price."""
    ends = 20 * steps.cumsum() / steps.sum()
    return [*steps.index[ends.searchsorted(np.arange(20) + 0.5 - 1e-9)], steps.index[-1]]


def _cut(steps: pd.Series, usual: list[float]) -> list[tuple[float, float, float, bool]]:
    pieces = []
    twentieth = steps.sum() / 20
    start = 0.0
    for price, mw in steps.items():
        end = start + mw / twentieth
        held = [k for k in range(20) if start + 1e-9 < k + 0.5 <= end + 1e-9]
        for k in held:
            bottom = start if k == held[0] else k
            top = end if k == held[-1] else k + 1
            pieces.append((price, (top - bottom) * twentieth, usual[k], True))
        if not held:
            above = next((k for k in range(20) if k + 0.5 > end), 20)
            pieces.append((price, mw, usual[above], False))
        start = end
    return pieces


def _with_fuel(pieces: pd.DataFrame, typical: float) -> pd.DataFrame:
    share = pieces.groupby("bidder")["mw"].transform("sum") / pieces["mw"].sum()
    burns = pieces["reference"].between(typical / 2, 5 * typical)
    small = pieces[(share < 0.05) & burns & pieces["is_twentieth"]]
    rise = (small["price"] / small["reference"]).groupby(small["auction"])
    index = pieces["auction"].map(rise.quantile(0.5, interpolation="lower")).clip(lower=1)
    lifted = pieces["reference"] * index
    return pieces.assign(reference=lifted.where(pieces["reference"] > 0, pieces["reference"]))
