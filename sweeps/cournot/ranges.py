"""The Cournot report's ranges over assumptions."""

from ...datasets.shipped import parameters
from ...estimate.cournot.assumptions import Recalibration
from ...estimate.cournot.demand_states import RANKS
from ..ranges import ELASTICITIES, Measure, Ranges, Spans, assumption_ranges

RANKINGS = "ranking by demand, price or duration"

_POINTS = 21  # a solve is quick, and the gain is not monotonic in the elasticity
_MILLIONS = "$ million a year", 1e6
MEASURES = {
    "welfare_difference": Measure("Change in welfare", *_MILLIONS),
    "capacity_percent": Measure("Change in capacity", "%"),
    "consumer_surplus_difference": Measure("Change in consumer surplus", *_MILLIONS),
    "profit_difference": Measure("Change in generators' profit", *_MILLIONS),
    "total_cost_difference": Measure("Change in system cost", *_MILLIONS),
    "competitive_welfare_difference": Measure("Change in competitive welfare", *_MILLIONS),
    "extra_gain_percent": Measure("Extra gain with market power", "%"),
    "externality": Measure("Gain to others when 1% switch", *_MILLIONS),
    "market_power_cost": Measure("Welfare lost to market power", *_MILLIONS),
}


def cournot_ranges(
    fit: Recalibration, uncertain: Spans | None, *, seed: int, workers: int, scheduler: str | None
) -> Ranges:
    """Vary the elasticity as the paper does, the ranking, and whatever the user is unsure of."""
    results = fit.results({})
    # With everyone on real-time prices already, nothing changes.
    measures = MEASURES if fit.assumptions.base_share < 1 else ["market_power_cost"]
    elasticities = parameters("new-zealand")["elasticities_tried"]
    return assumption_ranges(
        Recalibration.results,
        fit,
        estimates={name: results[name] for name in measures},
        alternatives={
            ELASTICITIES: {f"elasticity {each:g}": {"elasticity": each} for each in elasticities},
            RANKINGS: {f"ranking by {rank}": {"rank": rank} for rank in RANKS},
        },
        uncertain=uncertain,
        assumed=fit.assumptions.numbers(),
        whole=["firms"],
        points=_POINTS,
        seed=seed,
        workers=workers,
        scheduler=scheduler,
    )
