"""The two halves of the test: which steps fail (conduct), and what they did to prices (impact)."""

from dataclasses import dataclass, replace

import numpy as np

from ...._core.arrays import Bools, Floats, Ints
from ....solve.auction.lowered_offers import LoweredSteps, clear_lowered
from .references import References
from .sample import Sample, sums

_ROUNDING = 1e-9  # as a share of the price, so that the unit of prices does not matter


@dataclass(frozen=True, eq=False)
class Impacts:
    """Each auction in which an owner's failing steps alone raised the price.

    Attributes:
        auction: The auction.
        owner: The bidder or unit.
        price: The price with its failing steps lowered.
        overpayment: Payments less payments at that price, in currency.
    """

    auction: Ints
    owner: Ints
    price: Floats
    overpayment: Floats


@dataclass(frozen=True, eq=False)
class Outcome:
    """The test of one reference at one threshold.

    Attributes:
        references: The pieces that were tested.
        threshold: The threshold (t).
        fails: Whether each of them fails.
        failing: Those that do. Their owners are units.
        gap_mw: The MW of each failing piece, if it is in the output gap.
        competitive_price: Each auction's price with every failing piece lowered.
        overpayment: Each auction's payments less its payments at that price, in currency.
    """

    references: References
    threshold: float
    fails: Bools
    failing: LoweredSteps
    gap_mw: Floats
    competitive_price: Floats
    overpayment: Floats

    @property
    def output_gap_mw(self) -> Floats:
        """Each auction's output gap."""
        return sums(self.failing.auction, self.gap_mw, len(self.overpayment))


def run_test(sample: Sample, references: References, threshold: float) -> Outcome:
    """Fail each piece with offer > r + t x max(|r|, P), and clear again with those lowered to r."""
    scale = np.maximum(np.abs(references.reference), sample.typical_price)
    fails = references.offer > references.reference + (threshold + _ROUNDING) * scale
    pieces = LoweredSteps(
        references.auction, references.unit, references.offer, references.reference, references.mw
    )
    failing = pieces.where(fails)
    price = sample.price[failing.auction]
    rounding = _ROUNDING * sample.typical_price
    in_gap = (failing.lowered < price - rounding) & (price + rounding < failing.offer)

    together = _impacts(sample, replace(failing, owner=np.zeros_like(failing.owner)))
    competitive_price = sample.price.copy()
    competitive_price[together.auction] = together.price
    return Outcome(
        references=references,
        threshold=threshold,
        fails=fails,
        failing=failing,
        gap_mw=failing.mw * in_gap,
        competitive_price=competitive_price,
        overpayment=sums(together.auction, together.overpayment, sample.auctions),
    )


def own_impacts(sample: Sample, outcome: Outcome, owner_of_unit: Ints) -> Impacts:
    """Clear again for each owner, with only its own failing steps lowered."""
    failing = outcome.failing
    # No owner alone can bring the price below the competitive price.
    floor = outcome.competitive_price[failing.auction]
    failing = failing.where((floor < sample.price[failing.auction]) & (failing.offer > floor))
    return _impacts(sample, replace(failing, owner=owner_of_unit[failing.owner]))


def _impacts(sample: Sample, steps: LoweredSteps) -> Impacts:
    auction, owner, price, mw = clear_lowered(sample.market, sample.price, steps)
    payment = sample.result.unit.money * price * (mw + sample.market.committed[auction])
    return Impacts(auction, owner, price, sample.payment[auction] - payment)
