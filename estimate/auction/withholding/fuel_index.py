"""How far fuel has lifted every offer above its history, in each auction."""

import numpy as np

from ...._core.arrays import Floats, Ints
from ...._core.messages import Message
from ....solve.step_curves import StepCurves
from .sample import Sample, sums

SMALL_SHARE = 0.05
"""A bidder with less than this share of the offered MW has little to gain by withholding."""

FEWEST_BIDDERS = 3
"""With fewer, one bidder's conduct could pass for a change in the price of fuel."""

_FUEL_BURNING = (0.5, 5)  # references between these multiples of the typical price move with fuel


def fuel_index(
    sample: Sample, auction: Ints, unit: Ints, offer: Floats, usual: Floats, twentieths: Ints
) -> tuple[Floats, list[Message]]:
    """Return each auction's index, at least 1, from pieces of offers and their usual prices.

    It is the median of offer / usual price over the twentieths of small bidders. Where they are
    too few, it is the median over all bidders of each one's own median, which a minority that
    withholds cannot move. Where those are too few as well, it is 1.
    """
    lowest, highest = np.multiply(_FUEL_BURNING, sample.typical_price)
    in_range = (usual >= lowest * (1 - 1e-9)) & (usual <= highest * (1 + 1e-9))
    pieces = np.flatnonzero(in_range & (usual > 0) & (twentieths > 0))
    has_history = np.bincount(auction, minlength=sample.auctions) > 0
    auction = auction[pieces]
    bidder = sample.bidder_of_unit[unit[pieces]]
    rise = offer[pieces] / usual[pieces]
    weight = twentieths[pieces].astype(np.float64)
    seller = auction * len(sample.bidders) + bidder

    offered = sums(sample.bidder_of_unit[sample.row_unit], sample.row_mw, len(sample.bidders))
    is_small = ((offered / offered.sum()).round(9) < SMALL_SHARE)[bidder]
    by_small = _bidders_in_each(sample, seller[is_small]) >= FEWEST_BIDDERS
    index = np.ones(sample.auctions)
    used = is_small & by_small[auction]
    auctions, medians = _weighted_medians(auction[used], rise[used], weight[used])
    index[auctions] = medians

    used = ~by_small[auction]
    by_all = _bidders_in_each(sample, seller[used]) >= FEWEST_BIDDERS
    used = by_all[auction]
    sellers, own = _weighted_medians(seller[used], rise[used], weight[used])
    auctions, medians = _weighted_medians(sellers // len(sample.bidders), own, np.ones(len(own)))
    index[auctions] = medians

    without = has_history & ~by_small & ~by_all
    return np.maximum(index, 1.0), _warnings(by_all.sum(), without.sum(), has_history.sum())


def _bidders_in_each(sample: Sample, seller: Ints) -> Ints:
    auction = np.unique(seller) // len(sample.bidders)
    return np.bincount(auction, minlength=sample.auctions)


def _weighted_medians(key: Ints, values: Floats, weights: Floats) -> tuple[Ints, Floats]:
    """Return the distinct keys, and the lower weighted median of each one's values."""
    if not len(key):
        return key, values
    keys, group = np.unique(key, return_inverse=True)
    ordered = StepCurves.stack(group, values, weights)
    middle = ordered.find(ordered.end, np.arange(len(keys)), ordered.total / 2)
    return keys, ordered.price[middle]


def _warnings(by_all: int, without: int, auctions: int) -> list[Message]:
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
