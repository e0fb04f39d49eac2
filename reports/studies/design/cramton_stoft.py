"""The worked numbers and claims of Cramton and Stoft (2005)."""

import numpy as np
import pandas as pd

from ....datasets.capacity_examples import example_zones
from ....solve.auction import AuctionMarket
from ....solve.capacity.demand_curve import CapacityDemand
from ....solve.capacity.payments import CapacityPayments, availability_scores
from ....solve.capacity.peak_rent import PeakEnergyRent
from ....solve.capacity.repricing import AuctionRepricing
from ....solve.capacity.withholding import EnergyWithholding
from ....solve.capacity.zones import CapacityZones
from ..scorecard import Cell, given, with_rounding
from .claims import Claim, Trial, agree, grid

PAPER = "Cramton-Stoft 2005"

_INPUTS = (
    ("Figure 3", "target", "multiple of the minimum"),
    ("Figure 3", "target above the minimum", "standard deviations"),
    ("Boston", "Boston's capacity", "GW"),
    ("Boston", "Boston alone", "$/kW-month"),
    ("Boston", "rest of pool", "$/kW-month"),
)


def cells() -> list[Cell]:
    """Return a cell for each worked number, and for the inputs that head the examples."""
    inputs = [given(f"{PAPER}, {exhibit}", row, column) for exhibit, row, column in _INPUTS]
    return [*inputs, *_curve(), *_scores()]


def claims() -> list[Claim]:
    """Try the claims about the curve, the zones and the deduction of rent."""
    return [*_revenue(), _actual_capacity(), _boston(), *_deduction(), _withholding()]


def _curve() -> list[Cell]:
    def calibrate(inputs: dict[str, float]) -> dict[tuple[str, str], float]:
        margin = inputs["target"] - 1
        model = CapacityDemand(reserve_margin=margin, capacity_sd=margin / inputs["deviations"])
        curve = model.solve()
        return {
            ("zero crossing", "multiple of the minimum"): curve.zero_crossing,
            ("kink", "multiple of the minimum"): curve.kink,
            ("chance of a shortfall", "%"): 100 * curve.shortfall_probability,
        }

    results = with_rounding(calibrate, {"target": "1.054", "deviations": "0.94"})
    return [
        Cell(f"{PAPER}, Figure 3", *key, value, rounding=rounding)
        for key, (value, rounding) in results.items()
    ]


def _scores() -> list[Cell]:
    """Two shortage hours a month for twenty years; two suppliers each miss one at the start."""
    hours = pd.date_range("2005", "2025", freq="h", tz="UTC", inclusive="left")
    short = hours[(hours.day == 15) & (hours.hour < 2)]
    names = ["always", "misses first", "misses second", "nine tenths"]
    available = np.tile([1, 1, 1, 0.9], (len(short), 1))
    available[[0, 1], [1, 2]] = 0
    initial = available[-1]
    model = CapacityPayments(
        rent=PeakEnergyRent(prices=pd.Series(0.0, index=hours), smoothing_months=1),
        suppliers=pd.DataFrame({"supplier": names, "capacity_mw": 1, "initial_score": initial}),
        availability=pd.DataFrame(available, index=short, columns=names),
        short_run_profit=12 * 8000,
        reserve_shortages=short,
    )
    paid = model.solve().suppliers["payment"].to_numpy()
    scores = availability_scores(initial, available, model.score_weight)
    lost = 100 * (scores[:, 0] - scores[:, 1])
    exhibit = f"{PAPER}, availability"
    return [
        Cell(
            exhibit,
            "one of two shortage hours in an $8,000 month",
            "$/MW",
            float(paid[0] - paid[1:3].mean()),
            note="Computed as all the later payments that missing such an hour costs.",
            evidence="arithmetic",
        ),
        Cell(
            exhibit,
            "payment at a score of 90%",
            "% of full",
            100 * paid[3] / paid[0],
            evidence="trivial",
        ),
        Cell(exhibit, "effect of one shortage hour on the score", "%", lost[1], evidence="trivial"),
        Cell(
            exhibit, "its total effect over all later hours", "%", lost.sum(), evidence="arithmetic"
        ),
    ]


def _revenue() -> list[Claim]:
    """The curve is placed by a closed form, and its revenue is integrated numerically."""
    margins, spreads = grid([0.03, 0.054, 0.1], [0.03, CapacityDemand.capacity_sd, 0.1])
    risks = [
        CapacityDemand(fixed_cost=1, reserve_margin=margin, capacity_sd=spread).solve().risk()
        for margin, spread in zip(margins, spreads, strict=True)
    ]
    trial = Trial({"reserve margin": margins, "standard deviation": spreads})
    return [
        trial.judge(
            "Figure 3",
            "The kinked curve pays a peaker its fixed cost on average.",
            agree([risk["mean"][0] for risk in risks], 1),
        ),
        trial.judge(
            "Risk reduction",
            "A sloping curve is less risky than the step of Figure 2.",
            [risk["sd"][0] < risk["sd"][1] for risk in risks],
        ),
    ]


def _actual_capacity() -> Claim:
    """In each auction a supplier with half the capacity asks more than in the one before."""
    asks = np.arange(12.0)
    auctions = [f"2005-{month:02}" for month in range(1, 13)]
    large = pd.DataFrame({"auction": auctions, "bidder": "large", "price": asks, "mw": 475.0})
    curve = {"intercept_mw": 1000.0, "slope_mw": 40.0, "price_cap": 12.0, "net_cone": 2.5}
    market = AuctionMarket(
        offers=pd.concat([large, large.assign(bidder="rest", price=0.0)], ignore_index=True),
        curves=pd.DataFrame({"auction": auctions} | curve),
    )
    prices = AuctionRepricing(market=market, curve=CapacityDemand().solve()).solve().auctions
    return Trial({"offer price": asks}).judge(
        "Figure 4",
        "An offer that raises an ordinary auction's price leaves the price on actual capacity.",
        agree(prices["rule_price"], prices["rule_price"][0]),
        among=prices["price"] > prices["price"][0],
    )


def _boston() -> Claim:
    curve = CapacityDemand().solve()
    zones = example_zones()
    limits = np.array([25, 100, 200, 300])
    prices = [
        CapacityZones(curve=curve, zones=zones.assign(import_limit_mw=limit)).solve().zones["price"]
        for limit in limits
    ]
    pool, boston = np.transpose(prices)
    return Trial({"import limit": limits}).judge(
        "Capacity location",
        "While Boston is the dearer zone, its price is read at its capacity plus the import limit.",
        agree(boston, curve.price((zones["capacity_mw"][1] + limits) / zones["requirement_mw"][1])),
        among=~agree(boston, pool),
    )


def _revenue_around_a_spike(month: int, smoothing_months: int) -> np.ndarray:
    """A peaker's revenue over what is intended, in three years with one spike in the second."""
    hours = pd.date_range("2004", "2008", freq="h", tz="UTC", inclusive="left")
    prices = pd.Series(np.where(hours == f"2006-{month:02}-15 16:00Z", 6000, 0.0), index=hours)
    model = CapacityPayments(
        rent=PeakEnergyRent(prices=prices, marginal_cost=0, smoothing_months=smoothing_months),
        suppliers=pd.DataFrame({"supplier": ["A"], "capacity_mw": [1]}),
        availability=pd.DataFrame({"A": 1.0}, index=hours),
    )
    return model.solve().peaker_years()["revenue"].to_numpy() - model.short_run_profit


def _deduction() -> list[Claim]:
    months, smoothing = grid([7, 1], [12, 3])
    excess = np.array(list(map(_revenue_around_a_spike, months, smoothing)))
    trial = Trial({"spike in month": months, "months of smoothing": smoothing})
    return [
        trial.judge(
            "Annual smoothing of PER",
            "Every rise in peak energy rent is in time taken back.",
            agree(excess.sum(axis=1), 0),
        ),
        trial.judge(
            "Risk reduction",
            "The deduction can remove all annual weather risk.",
            agree(excess, 0).all(axis=1),
            given=months + smoothing <= 12,
            why="The rent must be deducted in the year in which it is earned. Twelve-month "
            "smoothing carries a part into the next.",
        ),
    ]


def _withholding() -> Claim:
    withheld, raised = grid([10, 100, 500], [400, 1000, 3050])
    gains = [
        EnergyWithholding(
            withheld_mw=mw, raised_price=price, strike_price=PeakEnergyRent.marginal_cost
        ).solve()
        for mw, price in zip(withheld, raised, strict=True)
    ]
    return Trial({"MW withheld": withheld, "price reached": raised}).judge(
        "Market power in the spot energy market",
        "Withholding energy that pays without the deduction does not pay with it.",
        [gain.hedged_gain < 0 for gain in gains],
        among=[gain.unhedged_gain > 0 for gain in gains],
    )
