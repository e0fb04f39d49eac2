"""What follows from the printed numbers and formulas of Schwenen (2011, chapter 3) alone."""

import math
from collections.abc import Iterator
from typing import Any

import pandas as pd

from ....datasets.shipped import parameters
from ....solve.auction import AuctionMarket
from ..scorecard import Cell, Key, half_digit

ARITHMETIC = "Arithmetic"
EXAMPLE_INTERCEPT_MW = 1000
EXAMPLE_SLOPE_MW = 40
EXAMPLE_LARGE_MW = 700
_EXAMPLE_SMALL_MW = 400
_ONE_DIGIT = "A digit misread in the conversion from PDF could explain it."


def arithmetic_cells(published: dict[Key, str]) -> Iterator[Cell]:
    """Derive printed numbers from other printed numbers."""

    def cell(row: str, computed: float, **verdict: Any) -> Cell:
        verdict.setdefault("evidence", "arithmetic")
        return Cell(ARITHMETIC, row, "value", computed, **verdict)

    def bids(row: str) -> float:
        return float(published["Section 5.3", row, "value"])

    paper = parameters("new-york")
    months = len(pd.period_range(paper["first_month"], paper["last_month"], freq="M")) - 1
    yield cell(
        "months from June 2003 to March 2008 less one",
        months,
        if_differs="Section 4's period has one month more. Footnote 7 dates the last auction to "
        "February 2008, for delivery in March, and that count is 56.",
    )
    yield cell("months from June 2003 to February 2008 less one", months - 1, evidence="trivial")
    auctions = float(published["Section 4", "auctions", "value"])
    yield cell(
        "mean number of bids",
        bids("bids") / auctions,
        erratum=f"Section 5.3's 1,100 bids in section 4's 56 auctions are 19.64 each. {_ONE_DIGIT}",
        predicted=1100 / 56,
    )
    by_offer = "bids in auctions priced by an offer"
    yield cell(by_offer, bids("bids") - bids("bids in auctions priced by the demand curve"))
    yield cell("inframarginal bids", bids(by_offer) - bids("bids of the pivotal bidder"))
    sizes = {kind: int(published["Table 2", kind, "frequency"]) for kind in ("I", "II")}
    yield cell("bids below kind I", bids("inframarginal bids") - sum(sizes.values()))
    yield cell("bids of kinds I and II", sum(sizes.values()))
    violations = [
        _count(published["Table 2", kind, "violations (%)"], n) for kind, n in sizes.items()
    ]
    yield cell(
        "violations of kinds I and II (%)",
        100 * sum(violations) / sum(sizes.values()),
        erratum=f"Table 2's other rows imply 6 and 16 violations in 386 bids. {_ONE_DIGIT}",
        predicted=100 * (6 + 16) / 386,
    )


def _count(percent: str, total: int) -> int:
    """Return the one whole number out of ``total`` that rounds to this percentage."""
    (only,) = (
        n for n in range(total) if abs(100 * n / total - float(percent)) <= half_digit(percent)
    )
    return only


def condition_nine_example() -> dict[str, float]:
    """Solve one market twice, with each firm in turn as the price-setter."""
    a = EXAMPLE_INTERCEPT_MW
    d = EXAMPLE_SLOPE_MW
    large = EXAMPLE_LARGE_MW
    small = _EXAMPLE_SMALL_MW
    offers = pd.DataFrame(
        {
            "auction": ["large", "large", "small", "small"],
            "bidder": ["large", "small"] * 2,
            "price": [(a - small) / (2 * d), 0, 0, (a - large) / (2 * d)],
            "mw": [large, small] * 2,
        }
    )
    curves = pd.DataFrame({"auction": ["large", "small"], "intercept_mw": a, "slope_mw": d})
    result = AuctionMarket(offers=offers, curves=curves.assign(price_cap=a / d)).solve()
    pivotal, low = result.best_responses.query("bidder == 'large'")["profit"]
    root = math.sqrt(2 * (a - large) * large)
    return {
        "Rival's capacity K (MW)": small,
        "Limit on K as printed (MW)": root,
        "Limit on K as corrected (MW)": a - root,
        "Largest firm's profit when pivotal (price x MW)": pivotal,
        "Largest firm's profit as a low bidder (price x MW)": low,
    }
