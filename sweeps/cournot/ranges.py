"""The Cournot model's ranges over assumptions."""

from ...datasets.shipped import parameters
from ...estimate.cournot.assumptions import Assumptions, Recalibration
from ...estimate.cournot.calibration import CournotCalibration, recalibration
from ...estimate.cournot.demand_states import RANKS
from ..ranges import ELASTICITIES, Cases, Ranges, Spans, assumption_ranges

EQUAL_STATES = (3, 5, 10, 20, 30, 50)
RANKINGS = "ranking by demand, price or duration"
STATES = f"number of states, from {EQUAL_STATES[0]} to {EQUAL_STATES[-1]}"

_POINTS = 21  # a solve is quick, and the gain is not monotonic in the elasticity
_MEASURES = (
    "welfare_difference",
    "capacity_percent",
    "consumer_surplus_difference",
    "profit_difference",
    "total_cost_difference",
    "competitive_welfare_difference",
    "extra_gain_percent",
    "externality",
    "market_power_cost",
)


def cournot_ranges(
    calibration: CournotCalibration,
    uncertain: Spans | None,
    *,
    seed: int,
    workers: int,
    scheduler: str | None,
) -> Ranges:
    """Cross the paper's elasticities, the ranking, the number of states and the user's ranges."""
    fit = recalibration(calibration, EQUAL_STATES)
    results = fit.results({})
    # With everyone on real-time prices already, nothing changes.
    measures = _MEASURES if fit.assumptions.base_share < 1 else ["market_power_cost"]
    return assumption_ranges(
        Recalibration.results,
        fit,
        estimates={name: results[name] for name in measures},
        alternatives=alternatives(fit.assumptions),
        uncertain=uncertain,
        assumed=fit.assumptions.numbers(),
        whole=["firms"],
        points=_POINTS,
        cross_all=True,
        seed=seed,
        workers=workers,
        scheduler=scheduler,
    )


def alternatives(assumed: Assumptions) -> dict[str, Cases]:
    """Return the cases of each source of uncertainty that every run tries."""
    elasticities = parameters("new-zealand")["elasticities_tried"]
    return {
        ELASTICITIES: {
            f"elasticity {each:g}": {"elasticity": each}
            for each in elasticities
            if each != assumed.elasticity
        },
        RANKINGS: {f"ranking by {rank}": {"rank": rank} for rank in RANKS if rank != assumed.rank},
        STATES: {f"{states} equal states": {"equal_states": states} for states in EQUAL_STATES},
    }
