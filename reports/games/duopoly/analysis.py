"""Everything that the duopoly report computes."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ....solve.games.duopoly import ENERGY_ONLY, MECHANISM, Duopoly, DuopolyResult
from ....solve.games.offers import best_offer, offer_equilibria

_POINTS = 121
_BEYOND = 1.15  # a reaction function runs past the rival's capacity, so that the crossings show


@dataclass(frozen=True, kw_only=True)
class Reactions:
    """How offers in the energy-only market depend on the rival and on the firms' sizes.

    Attributes:
        small: The small firm's best offer, by its rival's offer.
        large: The large firm's.
        blackouts: The blackout probability, by the small firm's share of the same capacity.
    """

    small: pd.Series
    large: pd.Series
    blackouts: pd.Series


@dataclass(frozen=True, kw_only=True)
class DuopolyAnalysis:
    """The ``result`` of the ``model``, its ``sweep`` over capacity prices, and its ``play``."""

    model: Duopoly
    result: DuopolyResult
    reactions: Reactions
    sweep: pd.DataFrame
    play: pd.DataFrame
    draws: int
    seed: int

    @property
    def energy_only(self) -> pd.Series:
        """The outcome of the energy-only market."""
        return self.result.outcomes.T[ENERGY_ONLY]

    @property
    def mechanism(self) -> pd.Series:
        """The outcome under the capacity mechanism."""
        return self.result.outcomes.T[MECHANISM]


def analyse(model: Duopoly, *, draws: int, seed: int) -> DuopolyAnalysis:
    """Solve both designs, vary the capacity price, and play the strategies as a check."""
    result = model.solve()
    return DuopolyAnalysis(
        model=model,
        result=result,
        play=result.simulate(draws=draws, seed=seed),
        reactions=reactions(model),
        sweep=model.sweep(),
        draws=draws,
        seed=seed,
    )


def reactions(model: Duopoly) -> Reactions:
    """Trace both reaction functions, and share the same capacity in other ways."""
    total = model.small_capacity + model.large_capacity
    shares = np.linspace(0, 0.5, _POINTS)[1:].tolist()
    equilibria = [offer_equilibria((total * share, total * (1 - share)))[0] for share in shares]
    return Reactions(
        small=_best_offers(model.small_capacity, model.large_capacity),
        large=_best_offers(model.large_capacity, model.small_capacity),
        blackouts=pd.Series([1 - sum(each.offers) for each in equilibria], shares),
    )


def _best_offers(capacity: float, rival_capacity: float) -> pd.Series:
    rival = np.linspace(0, _BEYOND * rival_capacity, 2 * _POINTS)[1:].tolist()
    return pd.Series([best_offer(offer, capacity) for offer in rival], rival)
