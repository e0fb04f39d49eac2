"""How far fuel has lifted every offer above its history, in each auction."""

from collections import Counter

import numpy as np
import pandas as pd

from ...._core.arrays import Bools, Floats, Ints
from ...._core.messages import Message
from ....solve.step_curves import StepCurves
from .references import Pieces
from .sample import Sample, sums

SMALL_SHARE = 0.05
"""A bidder with less than this share of the offered MW has little to gain by withholding."""

FEWEST_BIDDERS = 3
"""With fewer, one bidder's conduct could pass for a change in the price of fuel."""

_FUEL_BURNING = (0.5, 5)  # references between these multiples of the typical price move with fuel


def fuel_index(
    sample: Sample, auctions: int, pieces: Pieces, twentieths: Ints
) -> tuple[Floats, Counter[str]]:
    """Return the index of each of so many auctions, at least 1, and counts of those in doubt.

    It is the median of offer / usual price over the twentieths of small bidders. Where they are
    too few, it is the median over all bidders of each one's own median, which a minority that
    withholds cannot move. Where those are too few as well, it is 1.
    """
    usual = pieces.reference
    lowest, highest = np.multiply(_FUEL_BURNING, sample.typical_price)
    in_range = (usual >= lowest * (1 - 1e-9)) & (usual <= highest * (1 + 1e-9))
    burning = np.flatnonzero(in_range & (usual > 0) & (twentieths > 0))
    auction = pieces.auction[burning]
    bidder = sample.bidder_of_unit[pieces.unit[burning]]
    rise = pieces.offer[burning] / usual[burning]
    weight = twentieths[burning].astype(np.float64)
    bidders = len(sample.bidders)
    seller = auction * bidders + bidder

    def has_enough(among: Bools) -> Bools:
        return (
            np.bincount(pd.unique(seller[among]) // bidders, minlength=auctions) >= FEWEST_BIDDERS
        )

    offered = sums(sample.bidder_of_unit, sample.unit_mw, bidders)
    is_small = ((offered / offered.sum()).round(9) < SMALL_SHARE)[bidder]
    by_small = has_enough(is_small)
    by_all = has_enough(~by_small[auction])

    index = np.ones(auctions)
    used = is_small & by_small[auction]
    which, medians = _weighted_medians(auction[used], rise[used], weight[used])
    index[which] = medians
    used = by_all[auction]
    sellers, own = _weighted_medians(seller[used], rise[used], weight[used])
    which, medians = _weighted_medians(sellers // bidders, own, np.ones(len(own)))
    index[which] = medians

    has_history = np.bincount(pieces.auction, minlength=auctions) > 0
    doubts = {
        "fuel-index-from-all-bidders": int(by_all.sum()),
        "no-fuel-index": int((has_history & ~by_small & ~by_all).sum()),
    }
    return np.maximum(index, 1.0), Counter(doubts)


def _weighted_medians(key: Ints, values: Floats, weights: Floats) -> tuple[Ints, Floats]:
    """Return the distinct keys, and the lower weighted median of each one's values."""
    if not len(key):
        return key, values
    keys, group = np.unique(key, return_inverse=True)
    ordered = StepCurves.stack(group, values, weights)
    middle = ordered.find(ordered.end, np.arange(len(keys)), ordered.total / 2)
    return keys, ordered.price[middle]


def fuel_warnings(doubts: Counter[str], auctions: int) -> list[Message]:
    """Say in how many auctions there were too few bidders to show the price of fuel."""
    by_all = doubts["fuel-index-from-all-bidders"]
    without = doubts["no-fuel-index"]
    warnings = []
    if by_all:
        text = (
            f"In {by_all:,} of {auctions:,} auctions, fewer than {FEWEST_BIDDERS} small bidders "
            "had offers that show the price of fuel. There the history moves with the median of "
            "all bidders, so it misses a rise that most of them share."
        )
        warnings.append(Message("fuel-index-from-all-bidders", text))
    if without:
        text = (
            f"In {without:,} of {auctions:,} auctions, fewer than {FEWEST_BIDDERS} bidders had "
            "offers that show the price of fuel. There the history makes no allowance for fuel, "
            "and a rise in its price looks like withholding. Give `costs=` to tell them apart."
        )
        warnings.append(Message("no-fuel-index", text))
    return warnings
