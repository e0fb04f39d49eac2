"""New auctions against earlier ones: estimates side by side, a break test, and what is unusual."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..._core.bootstrap import check_draws
from ..._core.display import Displayable
from ...solve.auction import AuctionResult
from .bid_regressions import PAPER, BidRegressions
from .blocks import FEWEST_BLOCKS, Block, block_unit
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
        conduct: ``earlier, new, auctions, p_value``: low bids as a share of their bounds, and the
            test that this did not change. It is the test to read for a change in conduct.
        regressions: The paper's models on each period, as ``type-II-earlier``, ``type-II-new`` ...
        breaks: F tests that no coefficient changed, with classical errors (Chow's test) and with
            errors clustered by block, or why one was ``skipped``. For the clustered ones read
            ``p_bootstrap``, from the wild cluster bootstrap; their ``p_value`` needs 20 blocks in
            each period. New market conditions are enough to make them reject.
        unusual: Each new auction's measures that lie outside their earlier range (in the same
            season, for months), bids above their bound, and bidders that are new or newly pivotal.
    """

    since: str
    means: pd.DataFrame
    conduct: pd.DataFrame
    regressions: BidRegressions
    breaks: pd.DataFrame
    unusual: pd.DataFrame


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

    The conduct test compares the mean of bid / bound, with the bounds of Schwenen (2011,
    chapter 3). Its p-value ranks the new auctions among all runs of as many consecutive auctions.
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
    earlier, new = result.split(since)
    check_draws(draws, seed)
    block = block_unit(result.calendar, block)
    sample = bid_sample(result, log_shift, block)
    sample["new"] = sample["auction"].isin(new.auctions["auction"])
    fits = {
        f"{name}-{period}": model.fit(sample[sample["new"] == is_new])
        for name, model in PAPER.items()
        for period, is_new in (("earlier", False), ("new", True))
    }
    breaks = [
        {"model": name, "errors": errors, "restrictions": 0, "skipped": ""}
        | break_test(model.rows(sample), model.terms, errors == "clustered", draws, seed)
        for name, model in PAPER.items()
        for errors in ("classical", "clustered")
    ]
    conduct = conduct_test(earlier, new)
    if sample["block"].nunique() < FEWEST_BLOCKS:
        conduct["p_value"] = np.nan
    before, after = _measures(earlier), _measures(new)
    if not after["season"].isin(before["season"]).all():
        before, after = before.assign(season=_NO_SEASON), after.assign(season=_NO_SEASON)
    before = before[before["season"].isin(after["season"])]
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
    )


def break_test(
    rows: pd.DataFrame, terms: Sequence[str], clustered: bool, draws: int, seed: int
) -> dict[str, Any]:
    """Let every coefficient shift in the ``new`` rows, and test the shifts that are identified."""
    blocks = min(rows.loc[rows["new"] == new, "block"].nunique() for new in (False, True))
    if blocks == 0:
        return {"skipped": "one period has no bids of this kind"}
    if clustered and blocks < FEWEST_BLOCKS:
        return {"skipped": f"one period has too few clusters for any method ({blocks})"}
    shifts = {f"new_{term}": rows[term] * rows["new"] for term in terms}
    fit = regress(rows.assign(**shifts), [*terms, *shifts], clustered=clustered, draws=0)
    tested = np.flatnonzero(fit.estimates.index.isin(shifts))
    if fit.result is None or fit.caution or not len(tested):
        return {
            "skipped": fit.skipped or fit.caution or "no shift can be told from the other terms"
        }
    if np.linalg.matrix_rank(fit.result.cov_params().iloc[tested, tested]) < len(tested):
        return {"skipped": "too few of its clusters differ to test every shift"}
    test = fit.result.f_test(np.eye(len(fit.estimates))[tested])
    return {
        "statistic": float(test.fvalue),
        "restrictions": len(tested),
        "p_value": np.nan if clustered and blocks < _FEWEST_FOR_F_TEST else float(test.pvalue),
        "p_bootstrap": fit.bootstrap(draws, seed).joint_test(tested) if clustered else np.nan,
    }


def _measures(result: AuctionResult) -> pd.DataFrame:
    auctions = result.auctions.set_index("auction")
    auctions["unsold_mw"] = auctions["offered_mw"] - auctions["cleared_mw"]
    auctions["season"] = result.calendar.winter.fillna(_NO_SEASON)
    return auctions.join(market_structure(result))[["season", *_MEASURES]]


def _out_of_range(before: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    old, new = (
        each.reset_index().melt(["auction", "season"], var_name="measure")
        for each in (before, after)
    )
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
