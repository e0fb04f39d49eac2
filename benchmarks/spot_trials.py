"""The spot report's verdicts, on markets whose true curves and unsold offers it cannot see.

Each market is one rounded result page. The truth comes from clearing the true curves again, with
and without other sellers replacing some of the withheld MW.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from harness import Measurement
from verdict_tally import Tally

from peakload.reports import Report, spot_report

MARKETS = 300
ROUNDING = 0.02
NAMES = ["NYCA", "G-J", "NYC", "LI"]
PARENTS = {1: 0, 2: 1, 3: 0}
INSIDE = np.array([[1, 1, 1, 1], [0, 1, 1, 0], [0, 0, 1, 0], [0, 0, 0, 1]])
CROSSINGS = np.array([1.12, 1.15, 1.18, 1.18])
MONEY = r"(-?)\$([\d,]+(?:\.\d+)?)( million| billion)?"


@dataclass(frozen=True)
class Market:
    requirement: np.ndarray
    reference: np.ndarray
    cleared: np.ndarray

    @classmethod
    def drawn(cls, random: np.random.Generator) -> "Market":
        requirement = np.array([33_000, 11_000, 8400, 5000]) * random.uniform(0.95, 1.05, 4)
        reference = random.uniform([7, 8, 12, 8], [13, 20, 28, 18])
        surplus = random.uniform([1.02, 1.03, 1.03, 1.03], [1.11, 1.16, 1.17, 1.17])
        return cls(requirement, reference, (requirement * surplus).round(1))

    @property
    def slope(self) -> np.ndarray:
        return (CROSSINGS - 1) * self.requirement / self.reference

    def prices(self, withheld: np.ndarray) -> np.ndarray:
        room = CROSSINGS * self.requirement - self.cleared + INSIDE @ withheld
        price = np.clip(room / self.slope, 0, 2 * self.reference)
        for inner, outer in PARENTS.items():
            price[inner] = max(price[inner], price[outer])
        return price

    def cost(self, withheld: np.ndarray) -> float:
        own = np.linalg.solve(INSIDE, self.cleared)
        return 1000 * (self.prices(withheld) @ (own - withheld) - self.prices(0 * withheld) @ own)

    def page(self) -> pd.DataFrame:
        excess = self.cleared - self.requirement
        return pd.DataFrame(
            {
                "auction": "2026-07",
                "month": "2026-07",
                "auction_type": "spot",
                "locality": NAMES,
                "price": self.prices(np.zeros(4)).round(2),
                "excess_mw": excess.round(1),
                "excess_pct": (100 * excess / self.requirement).round(2),
            }
        )


def amounts(opening: str, sentence: str) -> list[float]:
    """Return the one or two sums of money that follow these words, if the words are there."""
    found = re.search(f"{opening}{MONEY}(?: and {MONEY})?", sentence)
    scales = {"": 1, " million": 1e6, " billion": 1e9}
    sums = re.findall(MONEY, found[0]) if found else []
    return [float(sign + size.replace(",", "")) * scales[word] for sign, size, word in sums]


def judge_cost(tally: Tally, market: Market, withheld: np.ndarray, report: Report) -> None:
    sentence = report.findings[1]
    fixed = market.cost(withheld)
    highest = max(market.cost(share * withheld) for share in np.linspace(0, 1, 21))
    computed = report.tables["withholding"]["cost_to_load"].sum()
    margin = ROUNDING * abs(computed)
    tally.add(
        "spot, the cost is an upper bound",
        printed="upper bound" in sentence,
        true=highest <= computed + margin,
    )
    for floor in amounts("rises by at least ", sentence):
        tally.claim("spot, the cost rises by at least", true=fixed >= floor - margin)
    if ends := amounts("changes by between ", sentence):
        inside = ends[0] - margin <= fixed <= ends[1] + ROUNDING * abs(ends[1])
        tally.claim("spot, the cost lies between", true=inside)
    for size in amounts("load (?:rises|falls) by ", sentence):
        # Past the requirement the sentence warns that an unknown maximum may be lower.
        if (market.prices(withheld) < 2 * market.reference).all():
            tally.claim("spot, the cost changes by", true=abs(abs(fixed) - size) <= margin)


def judge_curves(tally: Tally, market: Market, report: Report) -> None:
    rows = report.tables["localities"].set_index("locality").loc[NAMES]
    if within := re.search(r"to within ([\d.]+)%", " ".join(report.findings)):
        error = (market.slope / rows["slope_mw"] - 1).abs().max()
        tally.claim("spot, the slopes are within", true=100 * error <= float(within[1]))
    before = market.prices(np.zeros(4))
    for place, size in enumerate(rows["break_even_mw"]):
        if not np.isnan(size):
            after = market.prices(0.01 * np.eye(4)[place])[place]
            gains = [after * (mw - 0.01) > before[place] * mw for mw in (0.95 * size, 1.05 * size)]
            tally.claim("spot, withholding pays above this size", true=gains == [False, True])


def error_rates() -> Iterator[Measurement]:
    random = np.random.default_rng(0)
    tally = Tally()
    for _ in range(MARKETS):
        market = Market.drawn(random)
        place = random.choice(4, p=[0.1, 0.2, 0.6, 0.1])
        mw = random.choice([-300, 100, 200, 500, 1000])
        report = spot_report(market.page(), withhold={NAMES[place]: mw})
        judge_cost(tally, market, mw * np.eye(4)[place], report)
        judge_curves(tally, market, report)
    return tally.measurements()
