"""A simulated capacity market under New York's current rules, and its result pages.

The localities, their nesting and their zero crossings are NYISO's. Every other constant is a round
assumption.
"""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from .._core.arrays import Floats
from .._core.bootstrap import generator
from .._core.checks import check_number
from .labels import simulated

_FIRST_MONTH = "2025-05"
_PIVOTAL_MW = 500
_SOLD_IN_SPOT = 0.3  # of each locality's own requirement; the rest is committed beforehand
_LAST_OF_SUMMER = 10


@dataclass(frozen=True)
class _Locality:
    requirement_mw: float
    reference_price: float
    zero_crossing: float
    summer_surplus: float
    winter_surplus: float  # plant can make more in the cold


_LOCALITIES = {
    "NYCA": _Locality(33_000, 10, 1.12, 0.055, 0.075),
    "G-J": _Locality(11_000, 14, 1.15, 0.07, 0.13),
    "NYC": _Locality(8_400, 26, 1.18, 0.09, 0.16),
    "LI": _Locality(5_000, 13, 1.18, 0.06, 0.11),
}
_AROUND = {"NYCA": [], "G-J": ["NYCA"], "NYC": ["G-J", "NYCA"], "LI": ["NYCA"]}
_INSIDE = {"NYCA": ["G-J", "LI"], "G-J": ["NYC"], "NYC": [], "LI": []}


def example_spot(*, seed: int = 0, months: int = 18) -> dict[str, pd.DataFrame]:
    """Return simulated spot auctions in New York's four localities, monthly from May 2025.

    Each locality has a linear demand curve for each season, and pays the larger of its own curve's
    price and the enclosing locality's. In New York City, firms with 500 MW or more offer at or
    below the price at which everything would sell, as under the rules since May 2008. Each October
    the largest firm breaks that rule with one block. Small firms may ask more, and go unsold.

    Args:
        seed: Seed of the random draws.
        months: Number of auctions. More months leave the earlier ones as they were.

    Returns:
        ``results``, rounded as NYISO's pages are, for ``read_spot`` and ``read_curves``; New York
        City's ``offers``; and its true ``curves``. They are in MW and $/kW-month.

    Examples:
        >>> from peakload.datasets import example_spot
        >>> example_spot(months=1)["results"]["locality"].tolist()
        ['NYCA', 'G-J', 'NYC', 'LI']
    """
    check_number("months", months, at_least=1, at_most=1200, whole=True)
    random = generator(seed)
    results = []
    offers = []
    curves = []
    season = {}
    for month in pd.period_range(_FIRST_MONTH, periods=int(months), freq="M"):
        if month.month in (5, 11):
            season = {name: _Curve.drawn(random, each) for name, each in _LOCALITIES.items()}
        auction = _Auction(random, season, month)
        results += auction.results()
        offers.append(auction.offers())
        curves.append(auction.city_curve())
    return simulated(
        results=pd.DataFrame(results),
        offers=pd.concat(offers, ignore_index=True),
        curves=pd.DataFrame(curves),
    )


@dataclass(frozen=True)
class _Curve:
    requirement_mw: float
    intercept_mw: float
    slope_mw: float

    @classmethod
    def drawn(cls, random: np.random.Generator, locality: _Locality) -> "_Curve":
        requirement = round(locality.requirement_mw * random.uniform(0.98, 1.02), 1)
        reference = round(locality.reference_price * random.uniform(0.9, 1.1), 2)
        intercept = locality.zero_crossing * requirement
        return cls(requirement, intercept, (intercept - requirement) / reference)


class _Auction:
    """One month. Only New York City has offers; all capacity elsewhere is sold."""

    def __init__(
        self, random: np.random.Generator, curves: dict[str, _Curve], month: pd.Period
    ) -> None:
        self.curves = curves
        self.label = str(month)
        summer = 5 <= month.month <= _LAST_OF_SUMMER
        self.installed = {}
        for name, each in _LOCALITIES.items():
            surplus = (each.summer_surplus if summer else each.winter_surplus) + random.normal(
                0, 0.007
            )
            self.installed[name] = round(curves[name].requirement_mw * (1 + surplus), 1)
        large = random.uniform([950, 200, 650, 550], [1150, 260, 800, 700])
        self.mw = np.append(large, 5 + random.exponential(25, 8)).round(1)
        self.owner = np.array([1, 1, *range(2, 12)])
        cap = np.floor(100 * self.price("NYC", unsold=0)) / 100
        pivotal = np.bincount(self.owner, self.mw)[self.owner] >= _PIVOTAL_MW
        share = random.uniform(0, np.where(pivotal, 1.0, 1.3))
        self.asked = np.where(random.random(len(share)) < 0.3, 0.0, share * cap).round(2)
        if month.month == _LAST_OF_SUMMER:
            self.asked[1] = round(1.25 * cap, 2)
        self.unsold = _unsold(self.asked, self.mw, lambda mw: self.price("NYC", mw))

    def cleared(self, name: str, unsold: float) -> float:
        return self.installed[name] - (0 if name == "LI" else unsold)

    def price(self, name: str, unsold: float) -> float:
        curves = {each: self.curves[each] for each in (name, *_AROUND[name])}
        own = ((c.intercept_mw - self.cleared(n, unsold)) / c.slope_mw for n, c in curves.items())
        return max(0.0, *own)

    def results(self) -> list[dict[str, object]]:
        rows = []
        for name, curve in self.curves.items():
            cleared = self.cleared(name, self.unsold)
            excess = round(cleared - curve.requirement_mw, 1)
            inner = [self.curves[each].requirement_mw for each in _INSIDE[name]]
            committed = (1 - _SOLD_IN_SPOT) * (curve.requirement_mw - sum(inner))
            own = cleared - sum(self.cleared(each, self.unsold) for each in _INSIDE[name])
            awarded = self.mw.sum() - self.unsold if name == "NYC" else own - committed
            rows.append(
                dict.fromkeys(("auction", "month"), self.label)
                | {
                    "auction_type": "spot",
                    "locality": name,
                    "price": round(self.price(name, self.unsold), 2),
                    "awarded_mw": round(awarded, 1),
                    "excess_mw": excess,
                    "excess_pct": round(100 * excess / curve.requirement_mw, 2),
                }
            )
        return rows

    def offers(self) -> pd.DataFrame:
        bidder = [f"Firm {number:02d}" for number in self.owner]
        columns = {"auction": self.label, "bidder": bidder, "price": self.asked, "mw": self.mw}
        return pd.DataFrame(columns)

    def city_curve(self) -> dict[str, object]:
        curve = self.curves["NYC"]
        committed = round(self.installed["NYC"] - self.mw.sum(), 1)
        return {
            "auction": self.label,
            "intercept_mw": curve.intercept_mw,
            "slope_mw": curve.slope_mw,
            "price_cap": round((curve.intercept_mw - committed) / curve.slope_mw, 2),
            "committed_mw": committed,
            "observed_price": round(self.price("NYC", self.unsold), 2),
            "min_price": round(self.price("G-J", self.unsold), 2),
            "requirement_mw": curve.requirement_mw,
            "locality": "NYC",
        }


def _unsold(asked: Floats, mw: Floats, price: Callable[[float], float]) -> float:
    """Reject the dearest offers, a tenth of a MW at a time, until the price meets what is left."""
    tenths = np.sort(np.repeat(asked, (10 * mw).round().astype(int)))[::-1]
    return bisect_left(range(len(tenths)), True, key=lambda n: price(n / 10) >= tenths[n]) / 10


def result_pages(results: pd.DataFrame) -> dict[str, str]:
    """Return the simulated results as pages in the layout of NYISO's, by file name."""
    return {
        f"spot_{month}.html": _page(str(month), rows) for month, rows in results.groupby("month")
    }


def _page(month: str, results: pd.DataFrame) -> str:
    by_name = results.set_index("locality").to_dict("index")
    rows = []
    for name, result in by_name.items():
        own_excess = result["excess_mw"] - sum(by_name[n]["excess_mw"] for n in _INSIDE[str(name)])
        rows += [
            [name],
            ["Awarded Deficiency (MW)", f"{result['awarded_mw'] - own_excess:,.1f}"],
            ["Awarded Excess (MW)", f"{result['excess_mw']:,.3f}"],
            ["% Excess Above Requirement", f"{result['excess_pct']:.2f}"],
            ["Price ($/kW-M)", f"${result['price']:.2f}"],
        ]
    rows.append(["Total Awarded (MW)", f"{results['awarded_mw'].sum():,.3f}"])
    lines = ("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>\n" for row in rows)
    return (
        "<!DOCTYPE html>\n<html><body>\n<p>Simulated data, written by peakload</p>\n"
        f"<h1>{month[5:]}/{month[:4]} Spot Market Auction Results - UCAP</h1>\n"
        f"<table>\n{''.join(lines)}</table>\n</body></html>\n"
    )
