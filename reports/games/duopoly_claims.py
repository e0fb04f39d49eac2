"""The propositions of Schwenen (2011, chapter 1), and its formulas as printed, checked."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from ...solve.games.bidding import MixedBids, expected_profit
from ...solve.games.capacity_auction import capacity_equilibria
from ...solve.games.duopoly import ENERGY_ONLY, MECHANISM, Duopoly
from ...solve.games.offers import Pair, offer_equilibria
from .claims import TOLERANCE, Claim, Trial, agree

_MARKETS = 120
_GRID = np.linspace(0, 1, 401)
_RATIO = (1 + math.sqrt(13)) / 6


def duopoly_claims() -> list[Claim]:
    """Try each claim in seeded random markets with an energy price cap of 1."""
    random = np.random.default_rng(0)
    total, ratio, reward = random.uniform((0.5, 0.5, 0.01), (1, 1, 0.6), (_MARKETS, 3)).T
    small, large = total * ratio / (1 + ratio), total / (1 + ratio)
    models = [
        Duopoly(small_capacity=own, large_capacity=rival, price_cap=1, capacity_price_cap=price)
        for own, rival, price in zip(small.tolist(), large.tolist(), reward.tolist(), strict=True)
    ]
    trial = Trial({"small firm": small, "large firm": large, "capacity price": reward})
    return [
        *_energy_only(trial, models),
        _capacity_bids(random),
        _large_firm_sells_all(),
        *_supply_with_mechanism(trial, models),
        *_prices_with_mechanism(trial, models),
    ]


def _outcomes(models: list[Duopoly], design: str, **changes: float) -> pd.DataFrame:
    return pd.DataFrame(replace(model, **changes).outcome(design) for model in models)


def _capacities(models: list[Duopoly]) -> np.ndarray:
    return np.array([(model.small_capacity, model.large_capacity) for model in models]).T


def _energy_only(trial: Trial, models: list[Duopoly]) -> list[Claim]:
    small, large = _capacities(models)
    free = _outcomes(models, ENERGY_ONLY)
    own, rival = free["small_offer"].to_numpy(), free["large_offer"].to_numpy()
    bids = [MixedBids(offers, 1) for offers in zip(own, rival, strict=True)]
    counts = np.array([len(offer_equilibria(pair)) for pair in zip(small, large, strict=True)])
    unbeaten = np.ones(len(models), dtype=bool)
    for offer, other, capacity in ((own, rival, small), (rival, own, large)):
        best = expected_profit(np.outer(_GRID, capacity), other, 1).max(axis=0)
        unbeaten &= best <= expected_profit(offer, other, 1) + TOLERANCE
    price = (own + rival) * (3 / 2 - own / rival - np.exp(-2 * own / rival) / 2)
    blackouts = np.where(small <= _RATIO * large, 1 - small - large, 1 - (1 + _RATIO) * large)
    return [
        trial.judge(
            "Proposition 1",
            "The larger bidder bids higher, and sometimes the cap. Every bid is above cost.",
            [_is_proposition_1(each) for each in bids],
        ),
        trial.judge(
            "Proposition 2",
            "One firm offers all it has and the other at most 0.768 of that; no other offer pays.",
            unbeaten & agree(rival, large) & agree(own, np.minimum(small, _RATIO * large)),
        ),
        trial.judge(
            "Equation 11",
            "The expected price, with blackouts counted at zero.",
            agree(free["expected_price"], price),
        ),
        trial.judge(
            "Equation 12",
            "There is a second equilibrium only if the firms differ in size by less than 10.4%.",
            (counts == 1) == (large > math.sqrt((19 + 13 * math.sqrt(13)) / 54) * small),
        ),
        trial.judge(
            "Proposition 3",
            "Of two equilibria, the one in which the small firm withholds is risk dominant.",
            own < rival,
            among=counts == 2,
        ),
        trial.judge(
            "Equation 13",
            "The blackout probability of the energy-only market, whatever the price cap.",
            agree(_outcomes(models, ENERGY_ONLY, price_cap=7)["blackout_probability"], blackouts),
        ),
    ]


def _is_proposition_1(bids: MixedBids) -> bool:
    mix = np.linspace(bids.lowest_bid, 1 - 1e-9, _GRID.size)
    return bool(
        all(np.ptp(bids.profit_of_bid(firm, mix)) < TOLERANCE for firm in (0, 1))
        and (bids.cdf(1, mix) <= bids.cdf(0, mix)).all()
        and bids.chance_of_cap(1) > 0
        and bids.lowest_bid > 0
    )


def _capacity_bids(random: np.random.Generator) -> Claim:
    first, second, requirement = random.uniform(0.05, (0.6, 0.6, 0.8), (_MARKETS, 3)).T
    trial = Trial({"first offer": first, "second offer": second, "requirement": requirement})
    return trial.judge(
        "Proposition 4",
        "In each of the four cases, no other capacity bid earns more.",
        [
            _no_better_bid((a, b), need)
            for a, b, need in zip(first, second, requirement, strict=True)
        ],
    )


def _no_better_bid(offers: Pair, requirement: float) -> bool:
    """Try every bid on the grid against the rival's, by the rule of equation 15."""
    gains = []
    for found in capacity_equilibria(offers, requirement, 1):
        for firm, own in enumerate(offers):
            rival_bid, rest = found.bids[1 - firm], max(requirement - offers[1 - firm], 0)
            lower, higher = _GRID[rival_bid > _GRID], _GRID[rival_bid < _GRID]
            under = lower * requirement if own >= requirement else [rival_bid * own]
            best = max([*under, *(higher * min(own, rest))], default=0)
            gains.append(best - found.price * found.obligations[firm])
    return max(gains) <= TOLERANCE


def _large_firm_sells_all() -> Claim:
    small, reward = (each.ravel() for each in np.meshgrid([0.4, 0.47, 0.49], [0.05, 0.15, 0.45]))
    base = Duopoly(large_capacity=0.5, price_cap=1)
    gains = [
        replace(base, small_capacity=own, capacity_price_cap=price).solve().holding_back_gain
        for own, price in zip(small.tolist(), reward.tolist(), strict=True)
    ]
    trial = Trial({"small firm": small, "capacity price": reward})
    return trial.judge(
        "Equation 17",
        "A large firm of 0.5 does best by selling all its capacity.",
        agree(gains, 0),
        why="Between firms within about 5% in size, it can sell less and withhold in its rival's "
        "place.",
    )


def _supply_with_mechanism(trial: Trial, models: list[Duopoly]) -> list[Claim]:
    small, large = _capacities(models)
    reward = np.array([model.capacity_price_cap for model in models])
    free = _outcomes(models, ENERGY_ONLY)["blackout_probability"]
    paid = _outcomes(models, MECHANISM)
    risk = paid["blackout_probability"]
    unpaid = _outcomes(models, MECHANISM, capacity_price_cap=0)["blackout_probability"]
    dearer = _outcomes(models, MECHANISM, capacity_price_cap=0.7)["blackout_probability"]
    looser = _outcomes(models, MECHANISM, price_cap=2)["blackout_probability"]
    drawn_in = (7 * large + np.sqrt(large * (13 * large + 12 * reward))) / 6
    return [
        trial.judge(
            "Proposition 5",
            "A mechanism that raises supply pays the capacity price cap.",
            agree(paid["capacity_price"], reward) & agree(unpaid, free),
            among=risk < free - TOLERANCE,
        ),
        trial.judge(
            "Proposition 6",
            "Blackouts are unchanged at a capacity price of zero, no likelier at a higher one, and "
            "no rarer under a higher energy price cap.",
            agree(unpaid, free) & (dearer <= risk + TOLERANCE) & (looser >= risk - TOLERANCE),
        ),
        trial.judge(
            "Equation 19",
            "The blackout probability under the mechanism.",
            agree(risk, np.where(small <= _RATIO * large, 1 - small - large, 1 - drawn_in)),
            why="It lets the small firm offer more than it has, and can be negative.",
        ),
        trial.judge(
            "Section 4.2, price cap",
            "Under the mechanism, the energy price cap does not affect supply.",
            agree(looser, risk),
            why="Supply depends on the ratio of the two caps, as proposition 6 says.",
        ),
    ]


def _prices_with_mechanism(trial: Trial, models: list[Duopoly]) -> list[Claim]:
    free, paid = _outcomes(models, ENERGY_ONLY), _outcomes(models, MECHANISM)
    rise = paid - free
    works = rise["small_offer"] > TOLERANCE
    return [
        trial.judge(
            "Equations 20 and 21",
            "More supply lowers the expected price and the lowest bid.",
            (rise["expected_price"] < 0) & (rise["lowest_bid"] < 0),
            among=works,
        ),
        trial.judge(
            "Section 4.2, volatility",
            "More supply makes the price more volatile (here, by its standard deviation).",
            rise["price_std"] > 0,
            among=works,
            why="The range of bids widens, but the cap is bid less often. The standard deviation "
            "ends lower once the small firm offers more than 0.825 of what its rival does.",
        ),
    ]
