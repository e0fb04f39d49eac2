"""New auctions against earlier ones: estimates side by side, a break test, and what is unusual."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..._core.bootstrap import check_draws
from ..._core.display import Displayable
from ..._core.messages import Message
from ...solve.auction import AuctionResult
from ...solve.auction.result import check_solved
from .bid_regressions import PAPER, BidRegressions
from .blocks import FEWEST_BLOCKS, Block, block_unit
from .clustering import bootstrap_of
from .conduct import conduct_test
from .least_squares import regress
from .samples import LOG_SHIFT, bid_sample, profit_of
from .structure import market_structure
from .wild_bootstrap import DRAWS

_UNUSUAL = ["auction", "measure", "bidder", "value", "earlier_low", "earlier_high"]
_BREAKS = ["model", "errors", "statistic", "restrictions", "p_value", "skipped", "p_bootstrap"]
_MEASURES = ["price", "no_withholding_price", "offered_mw", "unsold_mw"]
_MEASURES += ["bidders", "largest_share", "hhi"]
_NO_SEASON = -1
_ROUNDING = 1e-6
_FEWEST_FOR_F_TEST = 20  # with fewer clusters in one period, it rejects far too often


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class PeriodComparison(Displayable):
    """How the auctions from one label on differ from those before.

    Attributes:
        since: The first new auction.
        means: ``measure, earlier, new``: the mean of each measure over each period's auctions.
            If the new months are all in one season, so are the earlier ones here.
        conduct: The test to read for a change in conduct. ``earlier`` and ``new`` are low bids as
            a share of their bounds, and ``shift_in_money`` is their move in the offers' unit.
            ``p_value`` is the larger of ``p_share`` and ``p_money``. It is empty if the test could
            not have rejected, and ``skipped`` then says why.
        regressions: The paper's models on each period, as ``type-II-earlier``, ``type-II-new`` ...
        breaks: F tests that no coefficient changed, with classical errors (Chow's test) and with
            errors clustered by block, or why one was ``skipped``. For the clustered ones read
            ``p_bootstrap``, from the wild cluster bootstrap; their ``p_value`` needs 20 blocks in
            each period. New market conditions are enough to make them reject.
        unusual: Each new auction's measures that lie outside their earlier range (in the same
            season, for months), bids above their bound, and bidders that are new or that first
            set the price. Chance alone puts a measure there 2 times in n + 1, after n auctions.
        warnings: Why there is no conduct test, if there is none.
    """

    since: str
    means: pd.DataFrame
    conduct: pd.DataFrame
    regressions: BidRegressions
    breaks: pd.DataFrame
    unusual: pd.DataFrame
    warnings: tuple[str, ...] = ()


def compare_periods(
    result: AuctionResult,
    *,
    since: str,
    block: Block | None = None,
    log_shift: float = LOG_SHIFT,
    draws: int = DRAWS,
    seed: int = 0,
) -> PeriodComparison:
    """Compare new auctions with earlier ones, and test whether bidding changed.

    The conduct test needs a shift both in bid / bound, with the bounds of Schwenen (2011,
    chapter 3), and in the bid less the bidder's mean bid under the same cap. For each, it ranks
    the new auctions among all runs of as many consecutive auctions.
    The break tests fit y = X β + new X δ + e to each regression of ``fit_bids``, and test δ = 0.

    Args:
        result: Solved auctions. Give ``result.on_book_bounds()`` to use the book bounds.
        since: The first new auction: a label, or the start of one, such as a year.
        block: One cluster of the break tests, as in ``fit_bids``. Each period needs 6 of them.
        log_shift: The regressions' outcome is ln(bid + ``log_shift``), in the offers' price unit.
        draws: Draws of the wild cluster bootstrap.
        seed: Their seed.

    Returns:
        The two periods' means and regressions, the tests, and what is unusual in the new period.

    Examples:
        >>> from peakload.datasets import example_auction
        >>> from peakload.estimate import compare_periods
        >>> from peakload.solve import AuctionMarket
        >>> result = AuctionMarket(**example_auction()).solve()
        >>> compare_periods(result, since="2007").since
        '2007-01'
    """
    check_solved(result)
    earlier, new = result.split(since)
    check_draws(draws, seed)
    block = block_unit(result.calendar, block)
    sample = bid_sample(result, log_shift, block)
    sample["new"] = sample["auction"].isin(new.auctions["auction"])
    fits = {
        f"{name}-{period}": model.fit(sample[sample["new"] == is_new]).in_market(auctions)
        for name, model in PAPER.items()
        for period, is_new, auctions in (("earlier", False, earlier), ("new", True, new))
    }
    breaks = [
        {"model": name, "errors": errors, "restrictions": 0, "skipped": ""}
        | break_test(model.rows(sample), model.terms, errors == "clustered", draws, seed)
        for name, model in PAPER.items()
        for errors in ("classical", "clustered")
    ]
    conduct = conduct_test(earlier, new, block)
    before, after = _comparable_measures(earlier, new)
    means = pd.DataFrame({"earlier": before[_MEASURES].mean(), "new": after[_MEASURES].mean()})
    unusual = pd.concat([_out_of_range(before, after), _unusual_bidders(earlier, new)])
    place = after.index.get_indexer(pd.Index(unusual["auction"]))
    return PeriodComparison(
        since=new.auctions["auction"].iloc[0],
        means=means.reset_index(names="measure"),
        conduct=conduct,
        regressions=BidRegressions.of(
            fits, profit=profit_of(result), block=block, draws=draws, seed=seed
        ),
        breaks=pd.DataFrame(breaks, columns=_BREAKS),
        unusual=unusual.iloc[np.argsort(place, kind="stable")][_UNUSUAL].reset_index(drop=True),
        warnings=tuple(
            Message("no-conduct-test", f"There is no test for a break in conduct: {reason}.")
            for reason in conduct["skipped"]
            if reason
        ),
    )


def break_test(
    rows: pd.DataFrame, terms: Sequence[str], clustered: bool, draws: int, seed: int
) -> dict[str, Any]:
    """Let every coefficient shift in the ``new`` rows, and test the shifts that are identified."""
    from scipy.special import fdtrc

    blocks = min(rows.loc[rows["new"] == new, "block"].nunique() for new in (False, True))
    if blocks == 0:
        return {"skipped": "one period has no bids of this kind"}
    if clustered and blocks < FEWEST_BLOCKS:
        return {"skipped": f"one period has too few clusters for any method ({blocks})"}
    shifts = {f"new_{term}": rows[term] * rows["new"] for term in terms}
    fit = regress(rows.assign(**shifts), [*terms, *shifts], clustered=clustered, draws=0)
    is_shift = fit.estimates.index.isin(shifts)
    if fit.skipped or fit.caution:
        return {"skipped": fit.skipped or fit.caution}
    if not is_shift.any():
        return {"skipped": "no shift can be told from the other terms"}

    tested = fit.estimates[is_shift]
    covariance = fit.covariance[np.ix_(is_shift, is_shift)]
    if np.linalg.matrix_rank(covariance) < len(tested):
        return {"skipped": "too few of its clusters differ to test every shift"}
    statistic = float(tested @ np.linalg.solve(covariance, tested)) / len(tested)
    test = {"statistic": statistic, "restrictions": len(tested)}
    if not clustered or blocks >= _FEWEST_FOR_F_TEST:
        test["p_value"] = fdtrc(len(tested), fit.test_degrees, statistic)
    if clustered:
        test["p_bootstrap"] = bootstrap_of(fit, draws, seed).joint_test(tested.index.tolist())
    return test


def _comparable_measures(
    earlier: AuctionResult, new: AuctionResult
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return each period's measures, keeping the earlier auctions of the new ones' seasons."""
    before = _measures(earlier)
    after = _measures(new)
    if after["season"].isin(before["season"]).all():
        return before[before["season"].isin(after["season"])], after
    return before.assign(season=_NO_SEASON), after.assign(season=_NO_SEASON)


def _measures(result: AuctionResult) -> pd.DataFrame:
    auctions = result.auctions.set_index("auction")
    auctions["unsold_mw"] = auctions["offered_mw"] - auctions["cleared_mw"]
    auctions["season"] = result.calendar.winter.fillna(_NO_SEASON)
    return auctions.join(market_structure(result))[["season", *_MEASURES]]


def _out_of_range(before: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    old = before.reset_index().melt(["auction", "season"], var_name="measure")
    new = after.reset_index().melt(["auction", "season"], var_name="measure")
    ranges = old.groupby(["season", "measure"])["value"].agg(earlier_low="min", earlier_high="max")
    new = new.join(ranges, on=["season", "measure"])
    usual = new["value"].between(new["earlier_low"] - _ROUNDING, new["earlier_high"] + _ROUNDING)
    return new[~usual]


def _unusual_bidders(earlier: AuctionResult, new: AuctionResult) -> pd.DataFrame:
    entrants = new.screens[~new.screens["bidder"].isin(earlier.screens["bidder"].unique())]
    pivotal = new.auctions.dropna(subset="pivotal_bidder")
    pivotal = pivotal[~pivotal["pivotal_bidder"].isin(earlier.auctions["pivotal_bidder"])]
    violations = new.bounds[new.bounds["violated"]]
    found = {
        "newly_pivotal_mw": pivotal.drop_duplicates("pivotal_bidder")[
            ["auction", "pivotal_bidder", "pivotal_mw"]
        ],
        "new_bidder_mw": entrants.drop_duplicates("bidder")[["auction", "bidder", "offered_mw"]],
        "bid_above_bound": violations[["auction", "bidder", "price"]],
    }
    return pd.concat(
        rows.set_axis(["auction", "bidder", "value"], axis="columns").assign(measure=measure)
        for measure, rows in found.items()
    )
