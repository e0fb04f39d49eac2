"""Supply security with two strategic firms, with and without a capacity mechanism."""

from dataclasses import dataclass, field, replace
from typing import Final, Literal, TypeAlias

import numpy as np
import pandas as pd

from ..._core.checks import check_choice, check_number
from ..._core.display import Displayable
from ..._core.messages import Message
from ...errors import ParameterError, SolverError
from .bidding import MixedBids, expected_profit
from .capacity_auction import CapacityEquilibrium, capacity_equilibria
from .offers import OfferEquilibrium, Pair, best_offer, offer_equilibria

FIRMS = ("small", "large")
Design: TypeAlias = Literal["energy-only", "capacity-mechanism"]
ENERGY_ONLY: Final = "energy-only"
MECHANISM: Final = "capacity-mechanism"

_SMALLEST_FIRM = 1e-6
_HIGHEST_CAP = 1e12
_ROUNDING = 1e-12
_DEVIATIONS = 401
_PRICES_TRIED = 41
_SAME_SIZE = Message(
    "firms-equal",
    "The firms are the same size, so risk dominance cannot say which one withholds. The tables "
    "call that firm the small one; market outcomes are the same either way.",
)


@dataclass(frozen=True, repr=False, eq=False)
class DuopolyResult(Displayable):
    """The equilibrium of a `Duopoly` under each design.

    Capacities are shares of peak demand. Profits and payments are per MW of peak demand and hour.

    Attributes:
        outcomes: Offers, blackout probability, prices and profits, one row for each design.
        offer_equilibria: Every pure equilibrium of the energy-only market, with the Nash product
            that decides risk dominance and whether ``outcomes`` shows it.
        capacity_equilibria: Every equilibrium in capacity bids, with the blackout probability that
            follows it and whether ``outcomes`` shows it.
        bids: The mixed price strategies under each design.
        deviation_gain: The most that a firm gains by another energy bid or offer on a grid, as a
            share of the price cap. It is zero but for rounding.
        warnings: What a reader of these results should know.
    """

    outcomes: pd.DataFrame
    offer_equilibria: pd.DataFrame
    capacity_equilibria: pd.DataFrame
    bids: dict[str, MixedBids] = field(repr=False)
    deviation_gain: float
    warnings: tuple[str, ...]

    def simulate(self, *, draws: int = 200_000, seed: int = 0) -> pd.DataFrame:
        """Play the mixed strategies against random demand, as a check on the exact results.

        Returns:
            For each design and measure: ``exact``, ``simulated_mean`` and its ``std_error``.
        """
        check_number("draws", draws, at_least=100, at_most=5_000_000, whole=True)
        check_number("seed", seed, at_least=0, whole=True)
        measures = ["expected_price", "blackout_probability"]
        measures += [f"{firm}_energy_profit" for firm in FIRMS]
        tables = {}
        for design, bids in self.bids.items():
            played = bids.play(draws=int(draws), seed=int(seed)).set_axis(measures, axis=1)
            exact = self.outcomes[measures].T[design]
            tables[design] = pd.DataFrame(
                {"exact": exact, "simulated_mean": played.mean(), "std_error": played.sem()}
            )
        return pd.concat(tables, names=["design", "measure"])


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Duopoly(Displayable):
    """Two firms that offer capacity and bid prices before demand is known (Schwenen 2011, ch. 1).

    Demand is inelastic and uniform between zero and its peak, and costs are zero. Each firm chooses
    an offer and then a bid, and the last bid needed sets the price. The grid fails if demand
    exceeds the offers::

        blackout probability = 1 - small firm's offer - large firm's offer

    Under the capacity mechanism an auction first buys the requirement, and each firm must offer at
    least what it sold. The paper has no numerical example, so the defaults are illustrative.

    Attributes:
        small_capacity: The smaller firm's capacity (k̄_i), as a share of peak demand.
        large_capacity: The larger firm's capacity (k̄_j), as a share of peak demand.
        price_cap: The cap on energy bids (P^rt), per MWh.
        capacity_price_cap: The cap on capacity bids (P^c), per MW held available for an hour.
        requirement: The capacity that the mechanism buys (R), as a share of peak demand.

    Examples:
        >>> from peakload.solve import Duopoly
        >>> blackouts = Duopoly().solve().outcomes["blackout_probability"]
        >>> bool(blackouts["capacity-mechanism"] < blackouts["energy-only"])
        True
    """

    small_capacity: float = 0.48
    large_capacity: float = 0.52
    price_cap: float = 1000.0
    capacity_price_cap: float = 200.0
    requirement: float = 1.0

    def __post_init__(self) -> None:
        for name in ("small_capacity", "large_capacity"):
            why = "each of the two firms has a share of peak demand"
            check_number(name, getattr(self, name), at_least=_SMALLEST_FIRM, below=1, why=why)
        small, large = self._capacities
        if small > large:
            raise ParameterError(
                f"small_capacity {small:g} is above large_capacity {large:g}", "Swap the two"
            )
        if small + large > 1 + _ROUNDING:
            raise ParameterError(
                f"small_capacity and large_capacity add up to {small + large:.10g}, but the model "
                "assumes that the two firms together have no more than peak demand",
                "Give shares that add up to at most 1",
            )
        why = "firms bid between their cost of zero and the cap"
        check_number("price_cap", self.price_cap, at_least=1e-6, at_most=_HIGHEST_CAP, why=why)
        check_number(
            "capacity_price_cap", self.capacity_price_cap, at_least=0, at_most=_HIGHEST_CAP, why=why
        )
        why = "the mechanism buys all of the large firm's capacity and no more than peak demand"
        check_number("requirement", self.requirement, above=large, at_most=1, why=why)

    @property
    def _capacities(self) -> Pair:
        return self.small_capacity, self.large_capacity

    def solve(self) -> DuopolyResult:
        """Find the equilibrium of the energy-only market and of the market with the mechanism.

        Of two equilibria in offers, the risk-dominant one is shown. Of two in capacity bids, the
        one in which the large firm sells all its capacity is shown, as in equation 17.
        """
        designs: tuple[Design, ...] = (ENERGY_ONLY, MECHANISM)
        obligations = {design: self._obligations(design) for design in designs}
        gain = max(self._deviation_gain(owed) for owed in obligations.values())
        if gain > _ROUNDING:
            raise SolverError(f"A firm gains {gain:.3g} of the price cap by deviating")
        return DuopolyResult(
            outcomes=pd.DataFrame(map(self.outcome, designs), pd.Index(designs, name="design")),
            offer_equilibria=_offer_table(offer_equilibria(self._capacities)),
            capacity_equilibria=self._auction_table(self._capacity_auctions()),
            bids={design: self._bids_under(owed) for design, owed in obligations.items()},
            deviation_gain=gain,
            warnings=(_SAME_SIZE,) if self.small_capacity == self.large_capacity else (),
        )

    def outcome(self, design: Design) -> dict[str, float]:
        """Return one row of ``solve().outcomes`` without the checks, for use in a loop.

        Args:
            design: ``energy-only`` or ``capacity-mechanism``.
        """
        check_choice("design", design, (ENERGY_ONLY, MECHANISM))
        obligations = self._obligations(design)
        price = self._capacity_auctions()[0].price if design == MECHANISM else 0.0
        bids = self._bids_under(obligations)
        profits = expected_profit(bids.offers, bids.offers[::-1], self.price_cap).tolist()
        payment = price * sum(obligations)
        return {
            **_by_firm("offer", bids.offers),
            "withheld": sum(self._capacities) - sum(bids.offers),
            "blackout_probability": _blackout_probability(bids.offers),
            "expected_price": bids.expected_price,
            "served_price": bids.served_price,
            "price_std": bids.price_std,
            "lowest_bid": bids.lowest_bid,
            "chance_of_cap": max(bids.chance_of_cap(0), bids.chance_of_cap(1)),
            "capacity_price": price,
            **_by_firm("obligation", obligations),
            **_by_firm("energy_profit", profits),
            "capacity_payment": payment,
            "consumer_payment": sum(profits) + payment,
        }

    def sweep(self) -> pd.DataFrame:
        """Return the mechanism's outcome at evenly spaced capacity prices.

        They run from zero to one at which even a firm as big as its rival would offer everything.
        """
        top = max(self.price_cap * self.large_capacity, self.capacity_price_cap)
        prices = np.linspace(0, top, _PRICES_TRIED).tolist()
        rows = [replace(self, capacity_price_cap=price).outcome(MECHANISM) for price in prices]
        columns = ["capacity_price", "blackout_probability", "served_price", "price_std"]
        return pd.DataFrame(rows, columns=[*columns, "lowest_bid", "consumer_payment"])

    def _obligations(self, design: str) -> Pair:
        return self._capacity_auctions()[0].obligations if design == MECHANISM else (0.0, 0.0)

    def _capacity_auctions(self) -> list[CapacityEquilibrium]:
        """The small firm offers what the capacity price makes worthwhile (equation 18)."""
        small, large = self._capacities
        offer = best_offer(large, small, reward=self.capacity_price_cap / self.price_cap)
        return capacity_equilibria((offer, large), self.requirement, self.capacity_price_cap)

    def _bids_under(self, obligations: Pair) -> MixedBids:
        return MixedBids(offer_equilibria(self._capacities, obligations)[0].offers, self.price_cap)

    def _deviation_gain(self, obligations: Pair) -> float:
        bids = self._bids_under(obligations)
        gains = [0.0]
        for firm, capacity in enumerate(self._capacities):
            rival = bids.offers[1 - firm]
            other_bids = np.linspace(0, self.price_cap, _DEVIATIONS)
            other_offers = np.linspace(obligations[firm], capacity, _DEVIATIONS)
            best = max(
                bids.profit_of_bid(firm, other_bids).max(),
                expected_profit(other_offers, rival, self.price_cap).max(),
            )
            gains.append(float(best - expected_profit(bids.offers[firm], rival, self.price_cap)))
        return max(gains) / self.price_cap

    def _auction_table(self, auctions: list[CapacityEquilibrium]) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "case": each.case,
                "capacity_price": each.price,
                **_by_firm("bid", each.bids),
                **_by_firm("obligation", each.obligations),
                "blackout_probability": _blackout_probability(
                    self._bids_under(each.obligations).offers
                ),
                "shown": each is auctions[0],
            }
            for each in auctions
        )


def _offer_table(equilibria: list[OfferEquilibrium]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            **_by_firm("offer", each.offers),
            "blackout_probability": _blackout_probability(each.offers),
            "nash_product": each.nash_product,
            "shown": each is equilibria[0],
        }
        for each in equilibria
    )


def _by_firm(measure: str, values: Pair | list[float]) -> dict[str, float]:
    return {f"{firm}_{measure}": value for firm, value in zip(FIRMS, values, strict=True)}


def _blackout_probability(offers: Pair) -> float:
    return max(0.0, 1 - sum(offers))
