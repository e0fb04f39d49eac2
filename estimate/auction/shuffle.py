"""Low bids dealt out again at random, for the placebo."""

import numpy as np
import pandas as pd

from ..._core.arrays import Floats, Ints
from ...solve.auction import AuctionResult
from ...solve.auction.pivotal import is_pushed_out


class BidShuffler:
    """Shuffles the low bids, as shares of their clearing price, over bidders and auctions.

    A run is one bidder's first, second or later bid in every auction of a block. Runs are shuffled
    whole. Where a block is one auction, each run is one bid.

    Args:
        result: Auctions that cleared above zero.
        blocks: Each auction's block, by its label.

    Attributes:
        labels: Each bid's auction. The bids of one auction are together.
    """

    def __init__(self, result: AuctionResult, blocks: pd.Series) -> None:
        # In this order, the draws do not depend on the bidders' names.
        bids = result.bounds.sort_values(["auction", "price", "mw"])
        self.labels = bids["auction"]
        auctions = result.auctions.set_index("auction").loc[self.labels]
        curves = result.curves.set_index("auction").loc[self.labels]
        self._mw = bids["mw"].to_numpy()
        self._capacity = auctions["pivotal_mw"].to_numpy()
        self._clearing_price = auctions["price"].to_numpy()
        self._slope = curves["slope_mw"].to_numpy()
        self._intercept = (curves["intercept_mw"] - curves["committed_mw"]).to_numpy()
        self._min_price = curves["min_price"].fillna(-np.inf).to_numpy()
        self._auction = pd.factorize(self.labels)[0]
        self._first = np.searchsorted(self._auction, self._auction)

        place = bids.groupby(["auction", "bidder"]).cumcount()
        runs = bids.groupby([self.labels.map(blocks), "bidder", place], sort=False).ngroup()
        self._by_run = np.argsort(runs.to_numpy(), kind="stable")
        self._lengths = np.bincount(runs)
        self._starts = np.cumsum(self._lengths) - self._lengths
        shares = bids["price"].to_numpy() / self._clearing_price
        self._shares, self._ranks = np.unique(shares[self._by_run], return_inverse=True)

    def shuffled(self, random: np.random.Generator, above: float) -> tuple[Ints, Floats, Floats]:
        """Return the shuffled bids of kind II above a price: rows, prices and residual demands."""
        rows = np.arange(len(self._mw))
        runs = random.permutation(len(self._lengths))
        lengths = self._lengths[runs]
        ranks = np.empty_like(rows)
        moves = self._starts[runs] - (np.cumsum(lengths) - lengths)
        ranks[self._by_run] = self._ranks[rows + np.repeat(moves, lengths)]

        # One integer holds auction, rank and row, since sorting integers is the fastest sort.
        bits = len(rows).bit_length()
        keys = np.sort((self._auction << 2 * bits) | (ranks << bits) | rows)
        steps = keys >> bits
        last_bits = (1 << bits) - 1
        price = self._shares[steps & last_bits] * self._clearing_price
        mw = self._mw[keys & last_bits]
        before = np.cumsum(mw) - mw
        first_at_price = np.maximum.accumulate(rows * (np.diff(steps, prepend=-1) > 0))
        below = before[first_at_price] - before[self._first]
        residual = self._intercept - self._slope * price - below
        pushed_out = is_pushed_out(residual, self._capacity) & (price > self._min_price)
        rows = np.flatnonzero(pushed_out & (price > above) & (residual > 0))
        return rows, price[rows], residual[rows]
