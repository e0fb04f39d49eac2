"""A placebo for equation 8, which has the bid on both sides.

Residual demand D(b) - K falls as the bid b rises, whatever the bidder had in mind. The placebo
shows the coefficients that this alone produces.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ..._core.arrays import Floats
from ..._core.bootstrap import check_draws, generator, interval
from ..._core.display import Displayable
from ..._core.messages import Message
from ...solve.auction import AuctionResult
from ...solve.auction.result import check_solved
from .bid_regressions import PAPER
from .blocks import FEWEST_BLOCKS, Block, block_unit, periods_and_blocks
from .samples import LOG_SHIFT, auction_terms, bid_sample
from .shuffle import BidShuffler

MOST_BIDS = 50_000
_SLOPE = "ln_residual_demand"


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Placebo(Displayable):
    """The regression of kind II bids on real and shuffled bids; empty if it cannot be fitted.

    Attributes:
        summary: For each term the ``estimate``, the placebo's mean and 95% range, and the
            two-sided ``p_value`` of the estimate among the draws, which needs 6 blocks.
        draws: The coefficients of each draw; NaN where a draw has too few bids.
        auctions: Auctions used.
        seed: Seed of the shuffles.
        warnings: Whether only a sample of the auctions was used.
    """

    summary: pd.DataFrame = field(default_factory=pd.DataFrame)
    draws: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    auctions: int = 0
    seed: int
    warnings: tuple[str, ...] = ()


def placebo_bids(
    result: AuctionResult,
    *,
    block: Block | None = None,
    draws: int = 499,
    seed: int = 0,
    log_shift: float = LOG_SHIFT,
) -> Placebo:
    """Estimate the regression of kind II bids on bids that cannot be responses to anything.

        ln(b + 2) on ln π, ln(D(b) - K) and ln(a / d)       Schwenen (2011, chapter 3, equation 8)

    The bid b is on both sides, because residual demand D(b) - K falls as b rises. So random bids
    give a negative slope too. Each draw shuffles the low bids, as shares of their clearing price,
    over all bidders and auctions. Prices, the price-setter's profit π and all MW stay as they
    were; residual demand and kind are found again. A bidder's bids move together through a block
    of time, so the shuffled bids persist as the real ones do. Beyond 50,000 low bids, estimate
    and placebo both use a random sample of the blocks.

    It describes, and is no test of the model: bids that follow costs, or fixed amounts, are not
    shares of the price either. ``fit_bids`` has that test, ``bound-response``.

    Args:
        result: Solved auctions. Those that clear at or below zero are left out. Give
            ``result.on_book_bounds()`` to use the attainable profit as π.
        block: ``auction``, ``day``, ``week``, ``month``, ``quarter`` or ``year``. By default the
            day if auctions are parts of a day, and otherwise the auction.
        draws: Number of shuffles.
        seed: Seed of the shuffles.
        log_shift: The outcome is ln(bid + ``log_shift``), in the offers' price unit.

    Returns:
        Each coefficient beside the range that shuffled bids give.

    Examples:
        >>> from peakload.datasets import example_auction
        >>> from peakload.estimate import placebo_bids
        >>> from peakload.solve import AuctionMarket
        >>> result = AuctionMarket(**example_auction()).solve()
        >>> summary = placebo_bids(result, draws=19).summary.set_index("term")
        >>> bool(summary.loc["ln_residual_demand", "placebo_mean"] < 0)
        True
    """
    check_solved(result, may_be_empty=True)
    return placebos([result], block, draws, seed, log_shift)[0]


def placebos(
    versions: Sequence[AuctionResult], block: Block | None, draws: int, seed: int, log_shift: float
) -> list[Placebo]:
    """Return the placebos of results that differ only in profit, from the same shuffles."""
    check_draws(draws, seed)
    random = generator(seed)
    blocks, warnings = _blocks_to_use(versions[0], block, random)
    versions = [each.only(blocks.index) for each in versions]
    estimates = [PAPER["type-II"].fit(bid_sample(each, log_shift)).estimates for each in versions]
    controls = {
        number: auction_terms(versions[number])[found.index.drop(_SLOPE)]
        for number, found in enumerate(estimates)
        if _SLOPE in found
    }
    found = [Placebo(seed=seed) for _ in versions]
    if not controls:
        return found
    bids = BidShuffler(versions[0], blocks)
    for number, table in _shuffled_fits(bids, controls, log_shift, draws, random).items():
        table = table[estimates[number].index]
        found[number] = Placebo(
            summary=_summary(estimates[number], table, blocks.nunique()),
            draws=table,
            auctions=len(blocks),
            seed=seed,
            warnings=warnings,
        )
    return found


def _blocks_to_use(
    result: AuctionResult, block: Block | None, random: np.random.Generator
) -> tuple[pd.Series, tuple[Message, ...]]:
    """Return the block of each auction that the placebo uses, and a warning if that is not all."""
    unit = block_unit(result.calendar, block)
    blocks = periods_and_blocks(result.calendar, unit)["block"]
    blocks = blocks[result.auctions["price"].to_numpy() > 0]
    if len(result.bounds) <= MOST_BIDS:
        return blocks, ()
    every = blocks.drop_duplicates()
    size = max(len(every) * MOST_BIDS // len(result.bounds), min(len(every), FEWEST_BLOCKS))
    blocks = blocks[blocks.isin(every.sample(size, random_state=random))]
    if size == len(every):
        return blocks, ()
    text = f"The placebo uses a random {size:,} of the {len(every):,} {unit}s."
    return blocks, (Message("placebo-sampled", text),)


def _shuffled_fits(
    bids: BidShuffler,
    controls: Mapping[int, pd.DataFrame],
    log_shift: float,
    draws: int,
    random: np.random.Generator,
) -> dict[int, pd.DataFrame]:
    """Return each draw's coefficients, for each version's controls."""
    by_bid = {number: each.loc[bids.labels].to_numpy() for number, each in controls.items()}
    values: dict[int, list[Floats]] = {number: [] for number in controls}
    for _ in range(int(draws)):
        rows, price, residual = bids.shuffled(random, above=-log_shift)
        outcome = np.log(price + log_shift)
        slope = np.log(residual)
        for number, terms in by_bid.items():
            values[number].append(_coefficients(outcome, terms.take(rows, axis=0), slope))
    return {
        number: pd.DataFrame(values[number], columns=[*terms, _SLOPE])
        for number, terms in controls.items()
    }


def _coefficients(outcome: Floats, controls: Floats, slope: Floats) -> Floats:
    """Return the coefficients of the controls and then the slope; NaN if any is not identified."""
    terms = np.column_stack([controls, slope])
    if np.isnan(controls).any():
        complete = ~np.isnan(controls).any(axis=1)
        terms = terms[complete]
        outcome = outcome[complete]
    coefficients, _, rank, _ = np.linalg.lstsq(terms.T @ terms, terms.T @ outcome, rcond=1e-13)
    return np.where(rank == terms.shape[1], coefficients, np.nan)


def _summary(estimates: pd.Series, draws: pd.DataFrame, blocks: int) -> pd.DataFrame:
    low, high = interval(draws.to_numpy())
    rarer = np.minimum(draws.le(estimates).sum(), draws.ge(estimates).sum())
    p_values = np.minimum(2 * (rarer + 1) / (draws.count() + 1), 1.0)
    summary = {
        "estimate": estimates,
        "placebo_mean": draws.mean(),
        "placebo_low": low,
        "placebo_high": high,
        "p_value": p_values if blocks >= FEWEST_BLOCKS else np.nan,
        "draws": draws.count(),
    }
    return pd.DataFrame(summary).reset_index(names="term")
