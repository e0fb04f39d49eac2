"""Violation rates (Table 2) and savings, with intervals from a bootstrap over blocks."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..._core.arrays import Floats
from ..._core.bootstrap import LEVEL, block_counts, interval
from ..._core.display import Displayable
from ...solve.auction import AuctionResult
from ...solve.auction.pivotal import KINDS
from ...solve.auction.result import check_solved
from .blocks import FEWEST_BLOCKS, Block, block_unit, periods_and_blocks, too_few_blocks
from .samples import profit_of

_KINDS = {"I": ["I"], "II": ["II"], "I and II": ["I", "II"], "below-I": ["below-I"]}


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class AuctionIntervals(Displayable):
    """Estimates with 95% intervals, which are empty where the blocks are too few.

    Attributes:
        violations: ``kind, bids, violated, rate, low, high``; rates are fractions. Book bounds
            that replace the paper's have a last row for ``all`` bids.
        savings: ``measure, estimate, low, high`` of the savings from no withholding:
            ``per_auction`` and ``per_year`` in currency, and ``share_of_payments``.
        draws: Number of resamples.
        seed: Their seed.
        block: What is resampled, such as ``auction`` or ``day``.
        blocks: How many of them there are.
        warnings: Whether they are too few.
    """

    violations: pd.DataFrame
    savings: pd.DataFrame
    draws: int
    seed: int
    block: Block = "auction"
    blocks: int = 0
    warnings: tuple[str, ...] = ()


def bootstrap_auctions(
    result: AuctionResult, *, block: Block | None = None, draws: int = 499, seed: int = 0
) -> AuctionIntervals:
    """Estimate violation rates and the savings from no withholding, with 95% intervals.

        rate    = low bids above their bound / low bids          Schwenen (2011, chapter 3, Table 2)
        savings = payments - payments with all capacity offered at zero

    Whole blocks of time are resampled, so that the bids and auctions of one block stay together.
    The intervals are percentiles of the draws, widened because the blocks may be few and each is
    like the next.

    Args:
        result: Solved auctions. Give ``result.on_book_bounds()`` for the book bounds' rates.
        block: ``auction``, ``day``, ``week``, ``month``, ``quarter`` or ``year``. By default the
            day if auctions are parts of a day, and otherwise the auction.
        draws: Number of resamples.
        seed: Their seed.

    Returns:
        The ``violations`` for each kind of bid, and the ``savings``.

    Examples:
        >>> from peakload.datasets import example_auction
        >>> from peakload.estimate import bootstrap_auctions
        >>> from peakload.solve import AuctionMarket
        >>> result = AuctionMarket(**example_auction()).solve()
        >>> savings = bootstrap_auctions(result).savings.set_index("measure").loc["per_year"]
        >>> bool(savings["low"] < result.annual_savings < savings["high"])
        True
    """
    check_solved(result)
    auctions = result.auctions.set_index("auction")
    unit = block_unit(result.calendar, block)
    codes, labels = pd.factorize(periods_and_blocks(result.calendar, unit)["block"])
    counts = block_counts(len(labels), draws=draws, seed=seed).astype(np.float64)

    def ratio(top: pd.Series, bottom: pd.Series) -> tuple[float, float, float]:
        totals = (np.bincount(codes, each).astype(np.float64) for each in (top, bottom))
        return ratio_interval(*totals, counts=counts)

    by_kind = result.bounds.groupby(["auction", "kind"])["violated"]
    sums = by_kind.agg(["sum", "size"]).reset_index("kind")
    violations = []
    every_kind = {"all": list(KINDS)} if profit_of(result) == "attainable" else {}
    for name, kinds in (_KINDS | every_kind).items():
        rows = sums.loc[sums["kind"].isin(kinds), ["sum", "size"]].groupby("auction").sum()
        rows = rows.reindex(auctions.index, fill_value=0)
        rate = ratio(rows["sum"], rows["size"])
        violations.append((name, rows["size"].sum(), rows["sum"].sum(), *rate))
    each = pd.Series(1.0, index=auctions.index)
    denominators = {
        "per_auction": each,
        "per_year": each / result.unit.auctions_per_year,
        "share_of_payments": auctions["payment"],
    }
    savings = [(name, *ratio(auctions["savings"], by)) for name, by in denominators.items()]
    return AuctionIntervals(
        violations=pd.DataFrame(
            violations, columns=["kind", "bids", "violated", "rate", "low", "high"]
        ),
        savings=pd.DataFrame(savings, columns=["measure", "estimate", "low", "high"]),
        draws=draws,
        seed=seed,
        block=unit,
        blocks=len(labels),
        warnings=(too_few_blocks(len(labels), unit),) if len(labels) < FEWEST_BLOCKS else (),
    )


def ratio_interval(top: Floats, bottom: Floats, *, counts: Floats) -> tuple[float, float, float]:
    """Return the ratio of two totals over the blocks, and its interval."""
    if bottom.sum() <= 0:
        return np.nan, np.nan, np.nan
    estimate = top.sum() / bottom.sum()
    if np.count_nonzero(bottom) < FEWEST_BLOCKS:
        return estimate, np.nan, np.nan
    totals = counts @ bottom
    ends = np.array(interval(counts @ top / np.where(totals > 0, totals, np.nan)))
    top = top[bottom != 0]
    bottom = bottom[bottom != 0]
    ends = estimate + (ends - estimate) * _widening(top - estimate * bottom)
    low, high = ends.clip((top / bottom).min(), (top / bottom).max())
    return estimate, float(low), float(high)


def _widening(deviations: Floats) -> float:
    """Return the factor by which resampling these blocks, in time order, understates an interval.

    Resampling divides the variance by n rather than n - 1, has the normal's tails rather than
    Student's, and leaves out the covariance of each block with its two neighbours.
    """
    from scipy.special import ndtri, stdtrit

    blocks = len(deviations)
    squares = deviations @ deviations
    level = (1 + LEVEL) / 2
    if squares == 0:
        return 1.0
    # A sample's autocorrelation is about 1 / n too low.
    correlation = max(deviations[1:] @ deviations[:-1] / squares + 1 / blocks, 0)
    variance = (1 + 2 * correlation) * blocks / (blocks - 1)
    return np.sqrt(variance) * stdtrit(blocks - 1, level) / ndtri(level)
