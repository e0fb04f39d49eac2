"""Price bids in the real-time auction of Schwenen (2011, chapter 1, section 3.2).

Demand is uniform on [0, 1] and unknown when the two firms bid. The last bid needed sets one price
for both, and nobody is paid if demand exceeds the two offers together.
"""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..._core.arrays import Floats


def expected_profit(offer: ArrayLike, rival_offer: ArrayLike, price_cap: float) -> Floats:
    """Return a firm's expected profit when both firms bid in equilibrium (equations 5 and 6).

    Every bid in the mix earns the same, so take one just under the cap. It sets the price on
    offer² / 2 of expected sales. It also sells the whole offer when the rival bids the cap itself
    and is needed, and only a larger rival ever bids the cap.
    """
    own = np.asarray(offer, dtype=float)
    rival = np.asarray(rival_offer, dtype=float)
    ratio = np.divide(own, rival, out=np.ones(np.broadcast(own, rival).shape), where=own < rival)
    return price_cap * (own**2 / 2 + own * rival * (1 - ratio**2))


@dataclass(frozen=True)
class MixedBids:
    """The mixed price strategies that follow a pair of offers (equations 3 and 4).

    A higher bid b gains offer² / 2 where it sets the price, and loses offer x rival offer x b
    for each rival bid that it passes. The firm is indifferent when the rival's bids have density
    offer / (2 x rival offer x b). Firms are numbered 0 and 1.

    Attributes:
        offers: The capacity that each firm offers (k), as a share of peak demand.
        price_cap: The highest bid allowed (P^rt).
    """

    offers: tuple[float, float]
    price_cap: float

    @property
    def _ratio(self) -> float:
        return min(self.offers) / max(self.offers)

    @property
    def lowest_bid(self) -> float:
        """The bottom of both firms' mixes, from which the smaller bidder's just reaches the cap."""
        return self.price_cap * math.exp(-2 * self._ratio)

    def _steepness(self, firm: int) -> float:
        """The probability that the firm puts on each unit of log price below the cap."""
        return self.offers[1 - firm] / (2 * self.offers[firm])

    def chance_of_cap(self, firm: int) -> float:
        """Return the probability that the firm bids exactly the cap."""
        return max(0.0, 1 - (self.offers[1 - firm] / self.offers[firm]) ** 2)

    def cdf(self, firm: int, bid: ArrayLike) -> Floats:
        """Return the probability that the firm bids no more than ``bid``."""
        bid = np.asarray(bid, dtype=float).clip(self.lowest_bid)
        below_cap = self._steepness(firm) * np.log(bid / self.lowest_bid)
        return np.where(bid >= self.price_cap, 1.0, below_cap)

    def quantile(self, firm: int, probability: ArrayLike) -> Floats:
        """Return the bid that the firm stays at or below with this probability."""
        log_share_of_cap = np.divide(probability, self._steepness(firm)) - 2 * self._ratio
        return self.price_cap * np.exp(np.minimum(log_share_of_cap, 0))

    def bid_moment(self, firm: int, power: int = 1) -> float:
        """Return the mean of the firm's bid raised to a power."""
        top = self.price_cap**power
        bottom = self.lowest_bid**power
        return self._steepness(firm) * (top - bottom) / power + self.chance_of_cap(firm) * top

    def _price_moment(self, power: int) -> float:
        """High or low, a bid sets the price on a stretch of demand as long as its own offer."""
        return sum(offer * self.bid_moment(firm, power) for firm, offer in enumerate(self.offers))

    @property
    def expected_price(self) -> float:
        """The mean price with blackouts counted at zero (equation 11)."""
        return self._price_moment(1)

    @property
    def served_price(self) -> float:
        """The mean price when there is no blackout."""
        return self.expected_price / sum(self.offers)

    @property
    def price_std(self) -> float:
        """The standard deviation of the price when there is no blackout."""
        variance = self._price_moment(2) / sum(self.offers) - self.served_price**2
        return math.sqrt(max(variance, 0))

    def profit_of_bid(self, firm: int, bid: ArrayLike) -> Floats:
        """Return the expected profit of one bid against the rival's mix (equation 2).

        A tie at the cap is broken by a coin.
        """
        own = self.offers[firm]
        rival = 1 - firm
        bid = np.asarray(bid, dtype=float)
        within = self._steepness(rival) * (self.price_cap - np.maximum(bid, self.lowest_bid))
        at_cap = self.chance_of_cap(rival) * self.price_cap * np.where(bid < self.price_cap, 1, 0.5)
        return bid * own**2 / 2 + own * self.offers[rival] * (within + at_cap)

    def play(self, *, draws: int, seed: int) -> pd.DataFrame:
        """Draw bids and demand, and clear each auction by the rule of equation 1.

        Returns:
            One row a draw: ``price``, ``blackout``, and the firms' ``profit_0`` and ``profit_1``.
        """
        demand, *luck = np.random.default_rng(seed).random((3, draws))
        bids = np.array([self.quantile(firm, luck[firm]) for firm in (0, 1)])
        first = bids.argmin(axis=0)
        first_sales = np.minimum(demand, np.take(self.offers, first))
        blackout = demand > sum(self.offers)
        price = np.where(demand > first_sales, bids.max(axis=0), bids.min(axis=0)) * ~blackout
        profits = {
            f"profit_{firm}": price * np.where(first == firm, first_sales, demand - first_sales)
            for firm in (0, 1)
        }
        return pd.DataFrame({"price": price, "blackout": blackout, **profits})
