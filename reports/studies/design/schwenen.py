"""The constants, propositions and formulas of Schwenen (2011, chapter 1)."""

import math
from bisect import bisect_left
from dataclasses import replace

import numpy as np
import pandas as pd

from ...._core.arrays import Bools, Floats
from ....solve.games.bidding import MixedBids, expected_profit
from ....solve.games.capacity_auction import capacity_equilibria
from ....solve.games.duopoly import ENERGY_ONLY, MECHANISM, Design, Duopoly
from ....solve.games.offers import Pair, offer_equilibria
from ..scorecard import Cell
from .claims import TOLERANCE, Claim, Trial, agree, exact

PAPER = "Schwenen 2011"

_MARKETS = 120
_GRID = np.linspace(0, 1, 401)
_RATIO = (1 + math.sqrt(13)) / 6


def cells() -> list[Cell]:
    """Find the paper's constants by searching the game's payoffs."""
    offers = np.linspace(0.5, 1, 1_000_001)
    profits = expected_profit(offers, 1.0, 1.0)
    equal = Duopoly(small_capacity=0.5, large_capacity=0.5).outcome(ENERGY_ONLY)
    sizes = np.linspace(1, 2, 1_000_001)
    threshold = sizes[bisect_left(sizes, True, key=lambda k: len(offer_equilibria((1, k))) == 1)]
    supply = (1 - equal["blackout_probability"]) / equal["large_offer"]
    constants = [
        ("equation 10", "offer over rival's", offers[profits.argmax()], exact("(1 + √13) / 6")),
        ("equation 12", "size ratio for one equilibrium", threshold, ""),
        ("equation 13", "supply over large firm's", supply, exact("(7 + √13) / 6")),
        ("appendix A.4", "withholder's profit", profits.max(), exact("(19 + 13√13) / 108")),
    ]
    return [
        Cell(f"{PAPER}, {place}", row, "value", float(value), note=note)
        for place, row, value, note in constants
    ]


def claims() -> list[Claim]:
    """Try each claim in seeded random markets with an energy price cap of 1."""
    random = np.random.default_rng(0)
    total, ratio, reward = random.uniform((0.5, 0.5, 0.01), (1, 1, 0.6), (_MARKETS, 3)).T
    small = total * ratio / (1 + ratio)
    large = total / (1 + ratio)
    models = [
        Duopoly(small_capacity=own, large_capacity=rival, price_cap=1, capacity_price_cap=price)
        for own, rival, price in zip(small.tolist(), large.tolist(), reward.tolist(), strict=True)
    ]
    trial = Trial({"small firm": small, "large firm": large, "capacity price": reward})
    free = _outcomes(models, ENERGY_ONLY)
    paid = _outcomes(models, MECHANISM)
    return [
        *_energy_only(trial, models, free),
        *_capacity_bids(random),
        *_supply_with_mechanism(trial, models, free, paid),
        *_prices_with_mechanism(trial, free, paid),
    ]


def _outcomes(models: list[Duopoly], design: Design, **changes: float) -> pd.DataFrame:
    return pd.DataFrame(replace(model, **changes).outcome(design) for model in models)


def _capacities(models: list[Duopoly]) -> np.ndarray:
    return np.array([(model.small_capacity, model.large_capacity) for model in models]).T


def _energy_only(trial: Trial, models: list[Duopoly], free: pd.DataFrame) -> list[Claim]:
    small, large = _capacities(models)
    own = free["small_offer"].to_numpy()
    rival = free["large_offer"].to_numpy()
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


def _capacity_bids(random: np.random.Generator) -> list[Claim]:
    first, second, requirement = random.uniform(0.05, (0.6, 0.6, 0.8), (_MARKETS, 3)).T
    auctions = [((a, b), need) for a, b, need in zip(first, second, requirement, strict=True)]
    below_cap = np.array(np.meshgrid(_GRID[:-1:40], _GRID[:-1:40]))
    trial = Trial({"first offer": first, "second offer": second, "requirement": requirement})
    return [
        trial.judge(
            "Proposition 4",
            "In each of the four cases, no other capacity bid earns more.",
            [
                _unbeaten(
                    np.transpose([each.bids for each in capacity_equilibria(*auction, 1)]), *auction
                ).all()
                for auction in auctions
            ],
        ),
        trial.judge(
            "Proposition 5",
            "If the smaller offer cannot meet the requirement, the capacity price is its cap.",
            [not _unbeaten(below_cap, *auction).any() for auction in auctions],
            among=np.minimum(first, second) < requirement,
        ),
    ]


def _unbeaten(bids: Floats, offers: Pair, requirement: float) -> Bools:
    """Return which pairs of capacity bids neither firm can better, by the rule of equation 15."""

    def profit(firm: int, bid: Floats) -> Floats:
        own = offers[firm]
        rival = offers[1 - firm]
        rival_bid = bids[1 - firm]
        low = bid * requirement if own >= requirement else rival_bid * own
        high = bid * np.clip(requirement - rival, 0, own)
        return np.select([bid < rival_bid, bid > rival_bid], [low, high], (low + high) / 2)

    others = _GRID.reshape(-1, *[1] * (bids.ndim - 1))
    gains = [profit(firm, others).max(axis=0) - profit(firm, bids[firm]) for firm in (0, 1)]
    return np.max(gains, axis=0) <= TOLERANCE


def _supply_with_mechanism(
    trial: Trial, models: list[Duopoly], free: pd.DataFrame, paid: pd.DataFrame
) -> list[Claim]:
    small, large = _capacities(models)
    reward = paid["capacity_price"].to_numpy()
    offer = paid["small_offer"].to_numpy()
    risk = paid["blackout_probability"]
    unpaid, dearer, looser = (
        _outcomes(models, MECHANISM, **change)["blackout_probability"]
        for change in ({"capacity_price_cap": 0}, {"capacity_price_cap": 0.7}, {"price_cap": 2})
    )
    sales = np.outer(_GRID, large)
    profits = expected_profit(sales, offer, 1) + reward * sales
    drawn_in = (7 * large + np.sqrt(large * (13 * large + 12 * reward))) / 6
    never_withholds = small <= _RATIO * large
    at_capacity = agree(offer, small)
    return [
        trial.judge(
            "Equation 17",
            "Against its rival's offer, the large firm does best by selling all its capacity.",
            agree(profits.max(axis=0), profits[-1]),
        ),
        trial.judge(
            "Equation 19",
            "The blackout probability under the mechanism, where equation 18 holds or the small "
            "firm never withholds.",
            agree(risk, np.where(never_withholds, 1 - small - large, 1 - drawn_in)),
            among=never_withholds | ~at_capacity,
        ),
        trial.judge(
            "Proposition 6",
            "Blackouts are unchanged at a capacity price of zero. While the small firm withholds, "
            "a higher capacity price makes them rarer and a higher energy price cap likelier.",
            agree(unpaid, free["blackout_probability"]) & (dearer < risk) & (looser > risk),
            among=~at_capacity,
        ),
        trial.judge(
            "Sections 4.2 and 5",
            "The energy price cap does not affect supply.",
            agree(looser, risk),
            given=never_withholds,
            why="So in the energy-only market, and if the small firm never withholds. Otherwise "
            "supply depends on the ratio of the two caps, as proposition 6 says.",
        ),
    ]


def _prices_with_mechanism(trial: Trial, free: pd.DataFrame, paid: pd.DataFrame) -> list[Claim]:
    rise = paid - free
    works = rise["small_offer"] > TOLERANCE
    before, after = (each["price_std"] / each["served_price"] for each in (free, paid))
    return [
        trial.judge(
            "Equation 20",
            "More supply lowers the expected price.",
            rise["expected_price"] < 0,
            among=works,
        ),
        trial.judge(
            "Equation 21",
            "More supply makes the price more volatile: its range widens, and its standard "
            "deviation rises as a share of its mean.",
            (rise["lowest_bid"] < 0) & (after > before),
            among=works,
        ),
    ]
