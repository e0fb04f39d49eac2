"""The constants, propositions, formulas and welfare results of Boom and Schwenen (2011)."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ....solve.games.metering import MeteringMarket
from ....solve.games.wholesale import Wholesale, equilibrium_market, last_shock, region
from ..scorecard import Cell
from . import boom_schwenen_formulas as printed
from .claims import TOLERANCE, Claim, Trial, agree, exact

PAPER = "Boom-Schwenen 2011"

_MARKETS = 2000
_BIDS = np.linspace(0, 2.5, 251)[:, None]
_AMPLE = 3.0  # no demand is above 2, so a firm of this size never runs out
_SMALL_CAPACITIES = (0.05, 0.2, 0.5, 0.8, 1.1, 1.6)
_SHARES = np.linspace(0, 1, 101)
_COVERAGES = {
    "all": "all retail customers buy",
    "part": "some retail customers are priced out",
    "none": "all retail customers are priced out",
}


def cells() -> list[Cell]:
    """Find the paper's constants by solving the game."""
    small = np.linspace(0, _AMPLE, 3001)[1:]
    market = equilibrium_market(small, _AMPLE, 1.0)
    free_retail = small[np.equal(market.retail_price, 0)].min()
    bertrand = small[replace(market, shock=1.0).price == 0].min()
    welfare = MeteringMarket(small_capacity=_AMPLE, large_capacity=_AMPLE).sweep([0, 1])["welfare"]
    return [
        Cell(
            f"{PAPER}, proposition 2", "capacity for a retail price of zero", "value", free_retail
        ),
        Cell(f"{PAPER}, section 4.1", "Bertrand capacity", "value", bertrand),
        *(
            Cell(f"{PAPER}, equation 10", "welfare", column, value, note=exact("13/24"))
            for column, value in zip(("no meters", "all meters"), welfare, strict=True)
        ),
    ]


def claims() -> list[Claim]:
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
        *_shortages(trial, market),
        *_second_equilibria(trial, market),
        *_retail(Trial(firms), equilibrium_market(small, large, share)),
        *_appendix(trial, market),
        *_welfare(),
    ]


def _wholesale(trial: Trial, market: Wholesale) -> list[Claim]:
    wanted = printed.high_bid(market)
    short = market.demand(wanted) > market.capacity
    prices = np.maximum(_BIDS, market.operator_price)
    small = market.small_capacity
    large = market.large_capacity
    price = market.price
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
            "If capacity cannot meet demand at the large firm's bid, the price equates the two.",
            agree(market.demand(price), market.capacity),
            among=short,
            why="Where demand drops past capacity at the retail price, no price equates them. The "
            "large firm may also prefer to shed retail demand and leave capacity idle.",
        ),
    ]


def _shortages(trial: Trial, market: Wholesale) -> list[Claim]:
    coverage = printed.coverage(market)
    constrained = market.large_capacity < market.demand(0)
    short = market.demand(replace(market, large_capacity=_AMPLE).price) > market.capacity
    right = short == (market.small_capacity < printed.shortage(market))
    demand = agree(market.demand(0), printed.part_demand(market))
    subscript = "Its lines should be chosen by the small firm's capacity, which sets the price."
    equations = (
        (31, "all", subscript),
        (32, "part", subscript),
        (33, "none", "The factor 1/8 should be 1/4, as in the first line of equation 31."),
    )
    return [
        trial.judge(
            "Equation 26",
            f"Demand at a price of zero, if {_COVERAGES['part']}.",
            demand[0],
            among=coverage == "part",
            corrected=demand[1],
            why="The last term lacks the factor 1/2 that equation 23 has.",
        ),
        *(
            trial.judge(
                f"Equation {number}",
                f"When capacity cannot meet demand at the high bid, if {_COVERAGES[covered]}.",
                right[0],
                among=(coverage == covered) & constrained,
                corrected=right[1],
                why=why,
            )
            for number, covered, why in equations
        ),
    ]


def _second_equilibria(trial: Trial, market: Wholesale) -> list[Claim]:
    coverage = printed.coverage(market)
    two = market.case == "iv"
    among = (market.large_capacity < market.demand(0)) & market.has_spare
    full, part, none = (
        two == (market.small_capacity >= bound(market))
        for bound in (
            printed.covered_second_equilibrium,
            printed.part_second_equilibrium,
            printed.uncovered_second_equilibrium,
        )
    )
    claim = "When there are two wholesale equilibria, if {}."
    return [
        trial.judge(
            "Equation 34",
            claim.format(_COVERAGES["all"]),
            full[0],
            among=among & (coverage == "all") & market.covers_retail,
            corrected=full[1],
            why="The last line lacks a factor of 2, and the bound for deviations to below the "
            "retail price that equation 35 has.",
        ),
        trial.judge(
            "Equations 35, 37 and 38",
            claim.format(_COVERAGES["part"]),
            part[0],
            among=among & (coverage == "part"),
            corrected=part[1],
            why="The first line lacks a square, the second has 2 for 8 in its denominator, and "
            "the third adds a root that it should subtract.",
        ),
        trial.judge(
            "Equation 36",
            claim.format(_COVERAGES["none"]),
            none,
            among=among & (coverage == "none"),
        ),
    ]


def _retail(trial: Trial, market: Wholesale) -> list[Claim]:
    small = market.small_capacity
    large = market.large_capacity
    share = market.rtp_share
    price = market.retail_price
    enough = replace(market, shock=1.0).covers_retail
    prices, applies = printed.retail_prices(market)
    regions = region(market)
    return [
        trial.judge(
            "Proposition 2, prices",
            "The retail price is the greater of equations 39 and 42.",
            agree(price, printed.highest_retail_price(market)),
        ),
        trial.judge(
            "Proposition 2, regions",
            "The printed conditions pick the formula that applies.",
            (agree(prices, price) & applies).any(axis=0),
            given=np.less_equal(large, 1.5 * share),
            why="The large firm must have no more than 1.5 times the share on meters. Beyond that "
            "the boundary between the first two lines, a quadratic, turns back.",
        ),
        trial.judge(
            "Section 3.2",
            "More meters never raise the retail price.",
            equilibrium_market(small, large, share + 0.02).retail_price <= price + TOLERANCE,
        ),
        trial.judge(
            "Equations 13 and 45",
            "When capacity meets demand at an intermediate retail price under every shock.",
            enough == printed.enough_at_intermediate_price(market),
            among=regions == "intermediate",
        ),
        trial.judge(
            "Equation 46",
            "When capacity meets demand at a high retail price under every shock.",
            enough == printed.enough_at_high_price(market),
            among=regions == "high",
            given=np.greater_equal(small + large + share, 1 / 2),
            why="The two capacities and the share on meters must add up to at least 1/2. Below "
            "that the second line admits a root that comes only from squaring.",
        ),
    ]


def _appendix(trial: Trial, market: Wholesale) -> list[Claim]:
    critical = last_shock(replace(market, large_capacity=_AMPLE), lambda at: at.retailers_stay)
    calm = replace(market, shock=0.0)
    price = calm.operator_price
    coverage = printed.coverage(calm)
    return [
        *(
            trial.judge(
                f"Equation {number}",
                f"The system operator's price at the lowest demand, if {_COVERAGES[covered]}.",
                agree(price, printed.operator_price(calm)),
                among=(coverage == covered) & (price > 0) & (price < calm.retail_price),
            )
            for number, covered in ((40, "all"), (41, "part"))
        ),
        trial.judge(
            "Equation 43",
            "The shock beyond which the wholesale price exceeds the retail price.",
            agree(critical, printed.critical_shock(market)),
            among=(critical > TOLERANCE) & (critical < 1) & (market.retail_price < 0.5),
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
    free = small >= 1
    moving = steps["moving"].to_numpy()
    curves = Trial({"small firm": _SMALL_CAPACITIES})
    ends = sweeps.values()
    return [
        trial.judge(
            "Section 4.1",
            "At a retail price of zero, more meters lower consumer surplus and raise profit.",
            (steps["consumer_surplus"] < 0) & (steps["profit"] > 0),
            among=free & moving,
        ),
        curves.judge(
            "Section 4.1",
            "With everyone on meters, the wholesale price returns to zero.",
            [agree(sweep["mean_price"].iloc[-1], 0) for sweep in ends],
            among=np.array(_SMALL_CAPACITIES) >= 1,
            why="The price is then (1 + shock - small firm's capacity) / 2 where that is positive.",
        ),
        trial.judge(
            "Sections 4.2 and 4.3",
            "While the wholesale price equals the retail price, more meters raise consumer surplus "
            "and welfare.",
            (steps["consumer_surplus"] > 0) & (steps["welfare"] > 0),
            among=~free & steps["steady"],
        ),
        trial.judge(
            "Sections 4.2 and 4.3",
            "Once the wholesale price moves with the shock, more meters lower consumer surplus.",
            steps["consumer_surplus"] < 0,
            among=~free & moving,
            why="Near full metering it can rise a little, as fewer consumers can be disconnected.",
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
