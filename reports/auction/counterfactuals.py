"""Solving the market again under other rules and owners, for ``analysis``.

Only the comparison is kept of each result, since a large market's tables fill much of the memory.
"""

from dataclasses import dataclass, replace
from typing import Literal

import pandas as pd

from ..._core.messages import Message
from ...errors import ParameterError
from ...estimate.auction.merger import merger_screens
from ...solve.auction import AuctionMarket, AuctionResult
from ...solve.auction.market import capped
from ...solve.auction.mitigation import (
    THRESHOLDS_MW,
    default_threshold,
    locality_of,
    mitigation_table,
)
from ..formatting import listed
from .parts import every_offer_has_a_cost, price_words, withholding_applies

Kind = Literal["merger", "cap", "at cost", "curves", "mitigation", "firms"]

_MEASURES = [
    "price",
    "optimal_price",
    "largest_best_price",
    "payment",
    "hhi",
    "lowest_equilibrium",
    "highest_equilibrium",
]


@dataclass(frozen=True, eq=False)
class Scenario:
    """The market as it is against the market with one thing changed.

    Attributes:
        kind: What was changed.
        name: The same in words, which open a sentence.
        compared: Each auction's outcomes in both, as ``AuctionResult.compare`` gives them.
        equilibria: Those of the other market.
        screens: For a merger, who is pivotal before and after.
    """

    kind: Kind
    name: str
    compared: pd.DataFrame
    equilibria: pd.DataFrame
    screens: pd.DataFrame | None = None

    @property
    def means(self) -> pd.DataFrame:
        """Each measure's mean ``before`` and ``after``, over the auctions that have both."""
        means = {
            name: self.compared[[name, f"{name}_counterfactual"]].dropna().mean().tolist()
            for name in _MEASURES
        }
        return pd.DataFrame(means, index=["before", "after"]).T


@dataclass(frozen=True, eq=False)
class Mitigation:
    """New York's cap on pivotal suppliers: its scenario, and what it is worth in each auction."""

    scenario: Scenario
    table: pd.DataFrame
    threshold_mw: float
    has_costs: bool
    warnings: tuple[Message, ...]


def merger(market: AuctionMarket, result: AuctionResult, parties: list[str]) -> Scenario:
    """Pool the offers of these bidders or firms."""
    merged = market.merged(parties).solve()
    scenario = _scenario("merger", f"If {listed(parties)} merge", result, merged)
    return replace(scenario, screens=merger_screens(result, merged, parties))


def other_cap(market: AuctionMarket, result: AuctionResult, price_cap: float) -> Scenario:
    """Lower the offers to another cap."""
    other = replace(market, price_cap=price_cap).solve()
    name = f"With offers capped at {price_words(result, price_cap)}"
    return _scenario("cap", name, result, other)


def offers_at_cost(market: AuctionMarket, result: AuctionResult) -> Scenario:
    """Price every offer at its cost."""
    offers = capped(market.offers.assign(price=market.offers["cost"]), market.curves)
    other = replace(market, offers=offers).solve()
    return _scenario("at cost", "With every offer at its cost", result, other)


def other_demand(result: AuctionResult, other: AuctionMarket) -> Scenario:
    """Clear the same offers against other curves."""
    return _scenario("curves", "With the other demand curves", result, other.solve())


def firms_can_be_split(market: AuctionMarket) -> bool:
    """Say whether there are firms, and no cost or contract is a whole firm's."""
    firms = set(market.firms.values()) - set(market.offers["bidder"].unique())
    tables = [market.costs, market.covariates, market.contracts]
    named = [table["bidder"] for table in tables if table is not None and "bidder" in table]
    return bool(market.firms) and not any(firms.intersection(names) for names in named)


def separate_bidders(market: AuctionMarket, result: AuctionResult) -> Scenario:
    """Compare the bidders, each on its own, with the firms that own them."""
    separate = replace(market, firms={}).solve()
    return Scenario(
        "firms",
        "From separate bidders to firms",
        separate.compare(result),
        separate.equilibria.assign(scenario="With separate bidders"),
    )


def mitigation(
    market: AuctionMarket, result: AuctionResult, threshold_mw: float | None
) -> Mitigation:
    """Apply the cap, unless the price that it caps offers at means nothing."""
    has_costs = every_offer_has_a_cost(result)
    if not (withholding_applies(result) or has_costs):
        raise ParameterError(
            "mitigation lowers offers to the price with all capacity offered at zero, which is no "
            "benchmark for energy or for inelastic demand",
            "Give every offer a cost with `costs=`, or leave out `mitigate=True`",
        )
    if threshold_mw is None:
        threshold_mw = default_threshold(market.curves)
    mitigated = replace(market, mitigation_mw=threshold_mw).solve()
    locality = locality_of(result.curves)
    warnings = ()
    if locality is not None and locality not in THRESHOLDS_MW:
        text = f"We know of no mitigation in {locality}, so the rule is hypothetical."
        warnings = (Message("mitigation-hypothetical", text),)
    return Mitigation(
        _scenario("mitigation", "With pivotal suppliers mitigated", result, mitigated),
        mitigation_table(result.auctions, result.best_responses, mitigated.auctions),
        threshold_mw,
        has_costs,
        warnings,
    )


def _scenario(kind: Kind, name: str, result: AuctionResult, other: AuctionResult) -> Scenario:
    return Scenario(kind, name, result.compare(other), other.equilibria.assign(scenario=name))
