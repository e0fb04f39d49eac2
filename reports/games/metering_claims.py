"""The propositions of Boom and Schwenen (2011) and its welfare results, checked."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...solve.games.metering import MeteringMarket
from ...solve.games.wholesale import Wholesale, last_shock, retail_price
from . import metering_formulas as printed
from .claims import TOLERANCE, Claim, Trial, agree

_MARKETS = 2000
_BIDS = np.linspace(0, 2.5, 251)[:, None]
_AMPLE = 2.0  # no demand is greater, so a firm of this size never runs out
_SMALL_CAPACITIES = (0.05, 0.2, 0.5, 0.8, 1.1, 1.6)
_SHARES = np.linspace(0, 1, 101)


def metering_claims() -> list[Claim]:
    """Try each claim in seeded random markets, and the welfare results along the roll-out."""
    random = np.random.default_rng(0)
    small, large = np.sort(random.uniform(0.1, 1.4, (2, _MARKETS)) ** 2, axis=0)
    share, shock, retail = random.uniform(0.02, 0.98, (3, _MARKETS))
    market = Wholesale(
        small_capacity=small,
        large_capacity=large,
        rtp_share=share,
        retail_price=2 * retail**2,
        shock=shock,
    )
    firms = {"small firm": small, "large firm": large, "share on meters": share}
    trial = Trial(firms | {"retail price": market.retail_price, "shock": shock})
    return [
        *_wholesale(trial, market),
        *_thresholds(trial, market),
        *_retail(Trial(firms), market),
        *_welfare(),
    ]


def _wholesale(trial: Trial, market: Wholesale) -> list[Claim]:
    wanted = printed.high_bid(market)
    short = market.demand(wanted) > market.capacity
    prices = np.maximum(_BIDS, market.operator_price)
    small, large, price = market.small_capacity, market.large_capacity, market.price
    large_stays = market.residual_profit(prices, small).max(axis=0) <= (
        market.residual_profit(price, small) + TOLERANCE
    )
    outbidding = market.residual_profit(np.maximum(prices, price), large).max(axis=0)
    return [
        trial.judge(
            "Proposition 1, cases i to iv",
            "The large firm sets the price of equations 19, 24 and 28; no other bid pays.",
            agree(price, wanted) & large_stays & (outbidding <= price * small + TOLERANCE),
            among=~short,
        ),
        trial.judge(
            "Proposition 1, case v",
            "If capacity cannot meet demand at that price, the price equates the two.",
            agree(market.demand(price), market.capacity),
            among=short,
            why="Where demand drops past capacity at the retail price, no price equates them. The "
            "large firm may also prefer to shed retail demand and leave capacity idle.",
        ),
    ]


def _thresholds(trial: Trial, market: Wholesale) -> list[Claim]:
    small, large, coverage = market.small_capacity, market.large_capacity, printed.coverage(market)
    ample = replace(market, large_capacity=_AMPLE)
    short = market.demand(ample.price) > market.capacity
    critical = last_shock(ample, lambda at: at.retailers_stay)
    constrained = large < market.demand(0)
    return [
        trial.judge(
            "Equation 26",
            "Demand at a price of zero when some retail customers are priced out.",
            agree(market.demand(0), printed.partly_covered_demand(market)),
            among=coverage == "part",
            why="The last term lacks the factor 1/2 that equation 23 has.",
        ),
        trial.judge(
            "Equation 31",
            "When the system operator steps in, if all retail customers buy.",
            short == (small < printed.covered_shortage(market)),
            among=(coverage == "all") & constrained,
            why="Its lines should be chosen by the small firm's capacity, which sets the price.",
        ),
        trial.judge(
            "Equation 33",
            "When the system operator steps in, if all retail customers are priced out.",
            short == (small < printed.uncovered_shortage(market)),
            among=(coverage == "none") & constrained,
            why="The factor 1/8 should be 1/4, as in the first line of equation 31.",
        ),
        trial.judge(
            "Equation 34",
            "When there are two wholesale equilibria, if all retail customers buy.",
            (market.case == "iv") == (small >= printed.covered_second_equilibrium(market)),
            among=(coverage == "all") & constrained & ~short & market.covers_retail,
            why="The last line misprints a factor and omits deviations to below the retail price.",
        ),
        trial.judge(
            "Equation 36",
            "When there are two wholesale equilibria, if all retail customers are priced out.",
            (market.case == "iv") == (small >= printed.uncovered_second_equilibrium(market)),
            among=(coverage == "none") & constrained & ~short,
        ),
        trial.judge(
            "Equation 43",
            "The shock beyond which the wholesale price exceeds the retail price.",
            agree(critical, printed.critical_shock(market)),
            among=(critical > TOLERANCE) & (critical < 1) & (market.retail_price < 0.5),
        ),
    ]


def _retail(trial: Trial, market: Wholesale) -> list[Claim]:
    small, large, share = market.small_capacity, market.large_capacity, market.rtp_share
    price = retail_price(small, large, share)
    at_peak = replace(market, retail_price=price, shock=1.0)
    prices, applies = printed.retail_prices(market)
    return [
        trial.judge(
            "Proposition 2, prices",
            "The retail price is the highest of the proposition's formulas, each on its own side "
            "of 0.5.",
            agree(price, printed.highest_retail_price(market)),
        ),
        trial.judge(
            "Proposition 2, regions",
            "The printed conditions pick the formula that applies.",
            (agree(prices, price) & applies).any(axis=0),
            why="The boundary between the first two lines is a quadratic, and its second root lets "
            "the wrong line, or none, apply when the large firm is big for the share on meters.",
        ),
        trial.judge(
            "Section 3.2",
            "More meters never raise the retail price.",
            retail_price(small, large, np.add(share, 0.02)) <= price + TOLERANCE,
        ),
        trial.judge(
            "Equation 13",
            "When capacity meets demand at an intermediate retail price under every shock.",
            at_peak.covers_retail == (small >= printed.enough_capacity(market)),
            among=applies[3] & agree(prices[3], price),
        ),
    ]


def _welfare() -> list[Claim]:
    """Compare each share on meters with the one before, where the price moves with the shock."""
    sweeps = {
        small: MeteringMarket(small_capacity=small, large_capacity=_AMPLE).sweep(_SHARES)
        for small in _SMALL_CAPACITIES
    }
    steps = pd.concat({small: _steps(sweep) for small, sweep in sweeps.items()})
    small, share = (steps.index.get_level_values(level).to_numpy() for level in (0, 1))
    trial = Trial({"small firm": small, "share on meters": share})
    free, moving = small >= 1, steps["moving"].to_numpy()
    curves, ends = Trial({"small firm": _SMALL_CAPACITIES}), sweeps.values()
    return [
        trial.judge(
            "Section 4.1",
            "At a retail price of zero, more meters lower consumer surplus and raise profit.",
            (steps["consumer_surplus"] < 0) & (steps["profit"] > 0),
            among=free & moving,
        ),
        curves.judge(
            "Section 4.1, full metering",
            "With everyone on meters, the wholesale price returns to zero.",
            [agree(sweep["mean_price"].iloc[-1], 0) for sweep in ends],
            among=np.array(_SMALL_CAPACITIES) >= 1,
            why="The price is then (1 + shock - small firm's capacity) / 2 where that is positive.",
        ),
        trial.judge(
            "Sections 4.2 and 4.3, steady prices",
            "While the wholesale price equals the retail price, more meters raise consumer surplus "
            "and welfare.",
            (steps["consumer_surplus"] > 0) & (steps["welfare"] > 0),
            among=~free & steps["steady"],
        ),
        trial.judge(
            "Sections 4.2 and 4.3, moving prices",
            "Once the wholesale price moves with the shock, more meters lower consumer surplus.",
            steps["consumer_surplus"] < 0,
            among=~free & moving,
            why="Near full metering it rises again, as fewer consumers can be disconnected.",
        ),
        curves.judge(
            "Section 5",
            "Once the wholesale price moves with the shock, welfare is U-shaped in meters.",
            [_is_u_shaped(sweep["welfare"][sweep["critical_shock"] < 1]) for sweep in ends],
        ),
    ]


def _steps(sweep: pd.DataFrame) -> pd.DataFrame:
    steps = sweep[["consumer_surplus", "profit", "welfare"]].diff()
    critical = sweep["critical_shock"]
    return steps.assign(steady=critical == 1, moving=critical.shift() < 1).iloc[1:]


def _is_u_shaped(values: pd.Series) -> bool:
    rises = np.diff(values) > 0
    return bool(not rises[0] and np.count_nonzero(np.diff(rises)) == 1)
