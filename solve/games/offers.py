"""How much capacity the two firms offer (Schwenen 2011, chapter 1, sections 3.3 and 3.4).

Pairs hold the small firm first. Profits are in units of the price cap, which scales them all.
"""

import math
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from .bidding import expected_profit

Pair: TypeAlias = tuple[float, float]

_ROUNDING = 1e-9


def best_offer(
    rival_offer: float, capacity: float, *, least: float = 0, reward: float = 0
) -> float:
    """Return the most profitable offer between ``least`` and ``capacity`` (equations 10 and 18).

    Up to the rival's offer, profit is concave and peaks where the ratio x of the two offers solves
    1 + x - 3x² + reward / rival offer = 0. Beyond the rival's offer it only rises.

    Args:
        rival_offer: What the other firm offers.
        capacity: The most that the firm can offer.
        least: The firm's obligation from the capacity market.
        reward: The capacity price paid on each unit offered, as a share of the energy price cap.
    """
    peak = (rival_offer + math.sqrt(rival_offer * (13 * rival_offer + 12 * reward))) / 6
    candidates = np.array([capacity, min(max(peak, least), capacity)])
    profits = expected_profit(candidates, rival_offer, 1) + reward * candidates
    return float(candidates[profits.argmax()])


@dataclass(frozen=True)
class OfferEquilibrium:
    """A pair of offers that are best responses to each other.

    Attributes:
        offers: The small firm's and the large firm's offer.
        nash_product: The product of what each firm would lose by moving alone to its offer in the
            other equilibrium. The larger product is risk dominant. NaN if there is no other.
    """

    offers: Pair
    nash_product: float


def offer_equilibria(capacities: Pair, obligations: Pair = (0, 0)) -> list[OfferEquilibrium]:
    """Return the pure equilibria in offers, the risk-dominant one first (appendix A.5).

    The larger bidder's profit rises with its offer, so in any equilibrium one firm offers all it
    has. Between equal firms, the equilibrium in which the second offers all comes first.
    """

    def reply(firm: int, rival_offer: float) -> float:
        return best_offer(rival_offer, capacities[firm], least=obligations[firm])

    small, large = capacities
    candidates = dict.fromkeys([(reply(0, large), large), (small, reply(1, small))])
    found = [pair for pair in candidates if pair == (reply(0, pair[1]), reply(1, pair[0]))]
    if len(found) == 1:
        return [OfferEquilibrium(found[0], math.nan)]
    both = [
        OfferEquilibrium(pair, _nash_product(pair, other))
        for pair, other in zip(found, reversed(found), strict=True)
    ]
    overturned = both[1].nash_product > both[0].nash_product * (1 + _ROUNDING)
    return both[::-1] if overturned else both


def _nash_product(offers: Pair, other: Pair) -> float:
    rivals = offers[::-1]
    return float(np.prod(expected_profit(offers, rivals, 1) - expected_profit(other, rivals, 1)))
