"""Price bids in the capacity auction of Schwenen (2011, chapter 1, proposition 4)."""

from dataclasses import dataclass

from .offers import Pair


@dataclass(frozen=True)
class CapacityEquilibrium:
    """One equilibrium of the uniform-price auction for a fixed requirement.

    Attributes:
        case: The case of proposition 4: ``i``, ``ii``, ``iii`` or ``iv``.
        price: The capacity price (p^c).
        obligations: What each firm sells (r).
        bids: The highest bid of each firm that supports the equilibrium (equation 16).
    """

    case: str
    price: float
    obligations: Pair
    bids: Pair


def capacity_equilibria(offers: Pair, requirement: float, cap: float) -> list[CapacityEquilibrium]:
    """Return the auction's equilibria, first any in which the second firm sells all it offers.

    A firm can be the low bidder if it cannot meet the requirement alone. Its rival then bids the
    cap for the rest, provided that undercutting would pay no more.
    """
    if sum(offers) <= requirement:
        return [CapacityEquilibrium("iv", cap, offers, (cap, cap))]
    low_bidders = [firm for firm in (1, 0) if offers[firm] < requirement]
    if not low_bidders:
        served = requirement / sum(offers)
        return [CapacityEquilibrium("i", 0.0, (served * offers[0], served * offers[1]), (0, 0))]
    case = "iii" if len(low_bidders) == 2 else "ii"
    found = []
    for low in low_bidders:
        rest = requirement - offers[low]
        low_bid = cap * rest / min(offers[1 - low], requirement)
        if low == 0:
            found.append(CapacityEquilibrium(case, cap, (offers[0], rest), (low_bid, cap)))
        else:
            found.append(CapacityEquilibrium(case, cap, (rest, offers[1]), (cap, low_bid)))
    return found
