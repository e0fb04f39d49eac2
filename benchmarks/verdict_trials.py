"""Markets in which each verdict on bids is true, and look-alikes in which it is false.

The tests run a few, and ``bench_bid_verdicts.py`` and ``bench_formulas.py`` many.
"""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from peakload.datasets import example_auction
from peakload.estimate import compare_periods, fit_bids
from peakload.estimate.auction.blocks import Cluster
from peakload.estimate.auction.bound_response import follow_their_bound
from peakload.estimate.auction.conduct import conduct_test
from peakload.estimate.auction.custom import fit_formula
from peakload.estimate.auction.formulas import parse_formula
from peakload.solve import AuctionMarket, AuctionResult

DRAWS = 399
PERSISTENCE = 0.9  # the correlation of a bidder's shock from one month to the next
RESPOND_TO_NOTHING = (
    "random shares of the price",
    "random amounts",
    "fixed costs",
    "wandering amounts",
    "amounts with a common shock",
    "fixed costs, some above the price",
)
EQUILIBRIUM = "the equilibrium"


def wandering(random: np.random.Generator, months: int, bidders: int) -> np.ndarray:
    """Return a stationary autoregression of variance 1 for each bidder: a row a month."""
    shocks = random.normal(size=(months + 40, bidders)) * np.sqrt(1 - PERSISTENCE**2)
    return lfilter([1], [1, -PERSISTENCE], shocks, axis=0)[40:]


@cache
def _example(seed: int) -> dict[str, pd.DataFrame]:
    return example_auction(seed=seed)


def capacity_market(seed: int, conduct: str) -> AuctionMarket:
    """Return the example market, whose capacity grows and whose cap changes with the season.

    The largest firm always asks its optimal price. ``conduct`` says how its rivals bid.
    """
    inputs = _example(seed)
    offers = inputs["offers"]
    if conduct == EQUILIBRIUM:
        return AuctionMarket(**inputs)
    random = np.random.default_rng([seed, 1])
    month, months = pd.factorize(offers["auction"])
    bidder, bidders = pd.factorize(offers["bidder"])
    high = offers.groupby("auction")["price"].transform("max").to_numpy()
    dearest = 0.9 * high.min()
    level = random.uniform(0, dearest, len(bidders))[bidder]
    own_shock = wandering(random, len(months), len(bidders))[month, bidder]
    common_shock = random.normal(size=len(months))[month]
    low = {
        "random shares of the price": random.random(len(offers)) * high,
        "random amounts": random.uniform(0, dearest, len(offers)),
        "fixed costs": level,
        "wandering amounts": np.clip(level + 0.2 * dearest * own_shock, 0, dearest),
        "amounts with a common shock": np.clip(level + 0.1 * dearest * common_shock, 0, dearest),
        "fixed costs, some above the price": level / dearest * inputs["curves"]["price_cap"].min(),
    }[conduct]
    price = np.where(offers["bidder"] == bidders[0], high, low)
    return AuctionMarket(offers=offers.assign(price=price), curves=inputs["curves"])


def on_fitting_bounds(market: AuctionMarket) -> AuctionResult:
    """Solve a market, and choose its bounds as the report does."""
    result = market.solve()
    return result if result.model_fits else result.on_book_bounds()


def bound_verdicts(result: AuctionResult) -> list[bool]:
    """Say whether the model is confirmed: by the verdict, by blocks alone, and by equation 8."""
    fits = fit_bids(result, models=["bound-response", "type-II-clustered"], draws=DRAWS)
    positive = set(fits.coefficients.query("estimate > 0 and p_bootstrap < 0.05")["term"])
    verdict = bool(follow_their_bound(fits.coefficients))
    return [verdict, "bound_share" in positive, "ln_profit" in positive]


def breaks_found(result: AuctionResult, since: str) -> tuple[bool, bool]:
    """Say whether the conduct test finds a break, and whether shares of the bound alone would."""
    test = conduct_test(*result.split(since)).iloc[0]
    return bool(test["p_value"] <= 0.05), bool(test["p_share"] <= 0.05)


def coefficients_break(result: AuctionResult, since: str) -> tuple[bool, bool]:
    """Say whether Chow's test of equation 8 rejects, and whether its clustered version does."""
    tests = compare_periods(result, since=since, draws=DRAWS).breaks.query("model == 'type-II'")
    return bool(tests["p_value"].iloc[0] <= 0.05), bool(tests["p_bootstrap"].iloc[1] <= 0.05)


def with_low_bids_halved(market: AuctionMarket, since: str) -> AuctionMarket:
    """Return the market with the largest firm's rivals asking half as much from a month on."""
    offers = market.offers
    halved = (offers["auction"] >= since) & (offers["bidder"] != offers["bidder"].iloc[0])
    prices = offers["price"].mask(halved, offers["price"] / 2)
    return replace(market, offers=offers.assign(price=prices))


@cache
def _panel() -> pd.DataFrame:
    """Return a row for each of 20 bidders in each of 36 months."""
    months = pd.period_range("2020-01", periods=36, freq="M").repeat(20)
    labels = {"auction": months, "block": months, "quarter": months.asfreq("Q")}
    rows = pd.DataFrame({**labels, "bidder": np.tile(np.arange(20), 36)})
    return rows.astype("str").astype("category")


def rejects(
    formula: str, term: str, columns: dict[str, np.ndarray], cluster: Cluster | None = None
) -> np.ndarray:
    """Say whether the bootstrap, and the t test, reject zero. Each column has a row a month."""
    rows = _panel().assign(**{name: values.ravel() for name, values in columns.items()})
    fit = fit_formula(parse_formula(formula), rows, "sellers", cluster, DRAWS, 0)
    row = fit.tidy().set_index("term").loc[term]
    return row[["p_bootstrap", "p_value"]].to_numpy("float64") <= 0.05


def _persistent_outcome(random: np.random.Generator) -> np.ndarray:
    """Return a bidder's level, its persistent shock, and a shock to each month."""
    return random.normal(size=20) + wandering(random, 36, 20) + random.normal(size=(36, 1))


def treatment_found(seed: int, effect: float = 0.0, cluster: Cluster | None = None) -> bool:
    """Say whether a difference in differences is significant. Half the bidders are treated."""
    random = np.random.default_rng(seed)
    treated = np.outer(np.arange(36) >= 18, np.arange(20) < 10).astype("float64")
    columns = {"y": _persistent_outcome(random) + effect * treated, "treated": treated}
    return rejects("y ~ treated | bidder + auction", "treated", columns, cluster)[0]


def size_found(seed: int, cluster: Cluster | None = None) -> bool:
    """Say whether a bidder's size, which never changes and has no effect, is significant."""
    random = np.random.default_rng(seed)
    size = np.tile(random.lognormal(0, 0.5, 20), (36, 1))
    columns = {"y": _persistent_outcome(random), "size": size}
    return rejects("y ~ size | auction", "size", columns, cluster)[0]


def event_found(seed: int, effect: float = 0.0) -> bool:
    """Say whether the third quarter after the reference is significant in an event study."""
    random = np.random.default_rng(seed)
    treated = np.tile(np.arange(20) < 10, (36, 1)).astype("float64")
    outcome = _persistent_outcome(random) + effect * treated * (np.arange(36) >= 18)[:, None]
    formula = "y ~ i(quarter, treated, ref='2021Q2') | bidder + auction"
    return rejects(formula, "quarter::2022Q1:treated", {"y": outcome, "treated": treated})[0]


def instrumented_found(seed: int, strength: float, effect: float = 0.0) -> np.ndarray:
    """Say whether the bootstrap, and the t test, find an effect of a term that shares y's shock."""
    random = np.random.default_rng(seed)
    shock = wandering(random, 36, 20)
    instrument = wandering(random, 36, 20)
    term = strength * instrument + shock + 0.2 * random.normal(size=(36, 20))
    columns = {"y": effect * term + shock, "x": term, "w": instrument}
    return rejects("y ~ 1 | bidder | x ~ w", "x", columns)
