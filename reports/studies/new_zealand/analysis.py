"""All that the New Zealand study computes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from ...._core.arrays import Floats
from ....datasets.new_zealand import new_zealand_model
from ....datasets.shipped import parameters
from ....estimate.cournot.demand_states import mean_price, price_quantiles
from ....solve.cournot.effects import outcomes, share_path, solve_shares
from ....solve.cournot.equilibrium import CournotEquilibrium, CournotModel
from ..scorecard import Key, with_rounding
from . import numbers
from .data import Observed
from .diagnosis import reproduced_cells

FROM_DATA = ("price ($/MWh)", "markup ($/MWh)", "demand (MW)")  # columns of Tables 2 and 4


@dataclass(frozen=True, kw_only=True, eq=False)
class Analysis:
    """The paper's results, from its printed inputs and from any data.

    Attributes:
        from_printed: Each number, and how far the rounding of the inputs can move it.
        outcomes: Tables 3, 5, 6 and 7, by their number.
        paths: Equilibria as real-time pricing spreads, by the number of states.
        implied_elasticities: Each state's, at the demands that the printed intercepts imply.
        diagnosis: How many cells each set of inputs reproduces.
        observed: The states in the data, if there are any.
        from_data: The numbers that follow from those.
    """

    from_printed: dict[Key, tuple[float, float]]
    outcomes: Mapping[int, pd.DataFrame]
    paths: Mapping[int, Sequence[CournotEquilibrium]]
    implied_elasticities: Floats
    diagnosis: pd.DataFrame
    observed: Observed | None
    from_data: dict[Key, float]


def analyse(observed: Observed | None) -> Analysis:
    """Solve the paper's models."""
    from_printed = with_rounding(lambda _: numbers.from_table_1(), {})
    for states in (5, 3):
        compute = partial(numbers.from_demand_functions, states)
        from_printed |= with_rounding(compute, numbers.rounded_inputs(states))
    model = new_zealand_model(5)
    faced = numbers.prices_faced(model.rtp_share)
    by_table = {
        3: model,
        5: new_zealand_model(3),
        6: numbers.with_elasticity(model, faced, numbers.ELASTICITIES["Table 6"]),
        7: numbers.with_elasticity(model, faced, numbers.ELASTICITIES["Table 7"]),
    }
    return Analysis(
        from_printed=from_printed,
        outcomes={number: _outcomes(each) for number, each in by_table.items()},
        paths={5: share_path(model), 3: share_path(by_table[5])},
        implied_elasticities=_implied_elasticities(model, faced),
        diagnosis=reproduced_cells(model),
        observed=observed,
        from_data=_observed_numbers(observed) if observed else {},
    )


def _outcomes(model: CournotModel) -> pd.DataFrame:
    return outcomes(solve_shares(model, numbers.SHARES), model.solve())


def _implied_elasticities(model: CournotModel, faced: Floats) -> Floats:
    slope = np.asarray(model.slope_mw)
    demands = np.asarray(model.intercept_mw) - slope * faced
    return -slope * parameters("new-zealand")["mean_price"] / demands


def _observed_numbers(observed: Observed) -> dict[Key, float]:
    periods = observed.fits[5].periods
    median, highest = price_quantiles(periods, [0.5, 1])
    summary = {"mean": mean_price(periods), "median": median, "highest": highest}
    found = {("Figure 1", "2005-2014", f"{name} price ($/MWh)"): v for name, v in summary.items()}
    for count, exhibit in numbers.STATE_TABLES.items():
        states = observed.fits[count].states
        markups = states["price"] - states["efficient_price"]
        columns = (states["price"], markups, states["demand_mw"])
        for name, values in zip(FROM_DATA, columns, strict=True):
            found |= numbers.by_state(exhibit, name, values.to_numpy())
    return found
