"""The numbers of Schwenen (2011, chapter 3), computed from any solved monthly auctions."""

from collections.abc import Iterator

import pandas as pd

from ....estimate.auction import AuctionIntervals, BidRegressions
from ....estimate.auction.structure import auction_statistics
from ....solve.auction import AuctionResult
from ..scorecard import Key

_STATISTICS = {
    "bidders": ("number of bidders", 1),
    "bids": ("number of bids", 1),
    "largest_share": ("offer share of the largest firm (%)", 100),
    "top_two_share": ("offer share of the two largest (%)", 100),
    "top_three_share": ("offer share of the three largest (%)", 100),
}
_EARLY_AUCTIONS = 5
PICTURED_AUCTION = 40


def chapter_numbers(
    result: AuctionResult, fits: BidRegressions, intervals: AuctionIntervals
) -> dict[Key, float]:
    """Return each number under its key in the scorecard; one that does not exist is absent."""
    text = {
        "Section 2": _market(result),
        "Section 4": {
            "auctions": len(result.auctions),
            "auctions priced by the demand curve": result.auctions["pivotal_bidder"].isna().sum(),
        },
        "Section 5.2": {
            "auctions with the optimal price below the cap": (
                result.auctions["uncapped_price"] < result.curves["price_cap"]
            ).sum()
        },
        "Section 5.3": _bids(result) | _learning(result) | _pictured(result),
        "Section 5.4": _counterfactuals(result, intervals),
    }
    numbers = dict(_tables(result, fits, intervals))
    for section, values in text.items():
        numbers |= {(section, row, "value"): value for row, value in values.items()}
    return {key: float(value) for key, value in numbers.items() if pd.notna(value)}


def _tables(
    result: AuctionResult, fits: BidRegressions, intervals: AuctionIntervals
) -> Iterator[tuple[Key, float]]:
    for row in auction_statistics(result).to_dict("records"):
        words, scale = _STATISTICS[row["statistic"]]
        for column in ("mean", "min", "max"):
            yield ("Table 1", words, column), scale * row[column]
    for row in intervals.violations.to_dict("records"):
        yield ("Table 2", row["kind"], "frequency"), row["bids"]
        yield ("Table 2", row["kind"], "violations (%)"), 100 * row["rate"]
    for row in fits.coefficients.to_dict("records"):
        exhibit = "Appendix B" if row["model"] == "type-II-near-bound" else "Table 3"
        yield (exhibit, row["term"], row["model"]), row["estimate"]
        yield (exhibit, f"{row['term']} t", row["model"]), row["statistic"]
        yield (exhibit, "N", row["model"]), row["n"]


def _market(result: AuctionResult) -> dict[str, float]:
    auctions = result.auctions
    winter = result.calendar.winter.to_numpy()
    cleared = auctions["cleared_mw"] + result.curves["committed_mw"]
    return {
        "capacity cleared (GW)": cleared.mean() / 1000,
        "winter price ($/kW-month)": auctions["price"][winter == 1].mean(),
        "summer price ($/kW-month)": auctions["price"][winter == 0].mean(),
    }


def _bids(result: AuctionResult) -> dict[str, float]:
    pivotal = result.bids["auction"].map(result.auctions.set_index("auction")["pivotal_bidder"])
    return {
        "bids": len(result.bids),
        "bids in auctions priced by the demand curve": pivotal.isna().sum(),
        "bids in auctions priced by an offer": pivotal.notna().sum(),
        "bids of the pivotal bidder": (result.bids["bidder"] == pivotal).sum(),
        "inframarginal bids": len(result.bounds),
        "bids below kind I": (result.bounds["kind"] == "below-I").sum(),
    }


def _learning(result: AuctionResult) -> dict[str, float]:
    bounds = result.bounds[result.bounds["kind"] != "below-I"]
    early = bounds["auction"].isin(result.auctions["auction"].head(_EARLY_AUCTIONS))
    first_kind = (bounds["violated"] & early)[bounds["kind"] == "I"]
    return {
        "kind I violations in the first five auctions (points)": 100 * first_kind.mean(),
        "bids within bounds after the first five auctions (%)": 100
        * (~bounds["violated"][~early]).mean(),
    }


def _pictured(result: AuctionResult) -> dict[str, float]:
    label = result.auctions["auction"].get(PICTURED_AUCTION - 1)
    largest = result.bounds[result.bounds["auction"] == label].nlargest(1, "mw")
    return {
        "auction 40: price of the largest low bid ($/kW-month)": largest["price"].max(),
        "auction 40: its bound ($/kW-month)": largest["bound"].max(),
    }


def _counterfactuals(result: AuctionResult, intervals: AuctionIntervals) -> dict[str, float]:
    savings = intervals.savings.set_index("measure")["estimate"]
    undercut = result.floors().groupby("floor_share")["undercuts"].sum()
    return {
        "savings with no withholding ($ million a year)": savings["per_year"] / 1e6,
        "savings as a share of payments (%)": 100 * savings["share_of_payments"],
        **{f"auctions undercut at a floor of {share} net CONE": n for share, n in undercut.items()},
    }
