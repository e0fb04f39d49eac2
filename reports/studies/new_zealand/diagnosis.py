"""Why the levels in Tables 3, 6 and 7 differ. This is shown apart, and is never scored.

One set of inputs at a time is fitted to Table 3 alone. If it then gives Tables 6 and 7, the model
is the paper's, and the tables were computed from other inputs than those printed.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from ...._core.arrays import Floats
from ....solve.cournot.equilibrium import CournotModel
from ..scorecard import Key, half_digit, printed
from .errata import infeasible_rows
from .numbers import is_base_of_change, other_elasticities, outcome_table, prices_faced


def reproduced_cells(model: CournotModel) -> pd.DataFrame:
    """Count the cells that come out to their last printed digit, with each set of inputs."""
    intercepts = np.asarray(model.intercept_mw)
    weights = np.asarray(model.weights)
    published = printed("new-zealand")
    faced = prices_faced(model.rtp_share)
    infeasible = infeasible_rows()

    def errors(cells: dict[Key, float]) -> Floats:
        """Each cell's distance from the printed number, in halves of its last digit."""
        return np.array(
            [
                (value - float(published[key])) / half_digit(published[key])
                for key, value in cells.items()
                if not (is_base_of_change(key) or key[:2] in infeasible)
            ]
        )

    def fitted(scaled: Callable[[Floats], CournotModel]) -> CournotModel:
        from scipy.optimize import least_squares

        # Table 3 fixes only a few moments of the inputs. Counting each relative change as a small
        # error too picks the nearest of the inputs that fit it equally well.
        def distances(changes: Floats) -> Floats:
            return np.append(errors(outcome_table("Table 3", scaled(1 + changes))), changes)

        start = np.zeros(weights.size)
        return scaled(1 + least_squares(distances, start, bounds=(-0.9, 0.9), ftol=1e-3).x)

    candidates = {
        "as printed": model,
        "intercepts fitted to Table 3": fitted(
            lambda factors: replace(model, intercept_mw=intercepts * factors)
        ),
        "weights fitted to Table 3": fitted(
            lambda factors: replace(model, weights=weights * factors / (weights @ factors))
        ),
    }
    rows = []
    for name, each in candidates.items():
        own = errors(outcome_table("Table 3", each))
        others = errors(other_elasticities(each, faced))
        rows.append(
            {
                "inputs": name,
                "mean_intercept_mw": np.average(each.intercept_mw, weights=each.weights),
                "table_3_reproduced": (np.abs(own) <= 1).sum(),
                "table_3_cells": own.size,
                "other_tables_reproduced": (np.abs(others) <= 1).sum(),
                "other_tables_cells": others.size,
            }
        )
    return pd.DataFrame(rows)
