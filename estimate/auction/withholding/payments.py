"""Where buyers' payments went, after Borenstein, Bushnell and Wolak (2002)."""

import numpy as np
import pandas as pd

from ...._core.arrays import Floats
from ....solve.step_curves import StepCurves, ratio
from .impact import Outcome
from .sample import Batch, Sample

PARTS = ("production cost", "competitive rent", "rent from market power", "dearer plant")


def payments_table(sample: Sample, outcome: Outcome) -> pd.DataFrame:
    """Split payments into four parts. The table has no rows unless every step has a cost."""
    is_complete = outcome.reference == "cost" and outcome.steps["reference"].notna().all()
    amount = _amounts(sample, outcome) if is_complete else np.empty(0)
    table = {
        "part": pd.Index(PARTS[: len(amount)], dtype="str"),
        "amount": amount,
        "share_of_payments": sample.share_of_payments(amount),
    }
    return pd.DataFrame(table)


def _amounts(sample: Sample, outcome: Outcome) -> Floats:
    result = sample.result
    money = result.unit.money
    actual_cost = money * (outcome.steps["reference"] @ result.offers["cleared_mw"])
    dearer_plant = money * sum(_dearer_plant(sample, outcome, batch) for batch in sample.batches())
    production_cost = actual_cost - dearer_plant

    rise = sample.price - outcome.auctions["competitive_price"]
    paid_for = result.auctions["cleared_mw"] + result.curves["committed_mw"]
    above_competitive = money * (rise @ paid_for)
    competitive_rent = sample.payment.sum() - above_competitive - production_cost
    market_power_rent = above_competitive - dearer_plant
    return np.array([production_cost, competitive_rent, market_power_rent, dearer_plant])


def _dearer_plant(sample: Sample, outcome: Outcome, batch: Batch) -> float:
    """Return what the MW bought cost, less their cost with the failing steps offered at cost."""
    cost = outcome.steps["reference"].to_numpy()[batch.rows]
    fails = outcome.steps["failing_mw"].to_numpy()[batch.rows] > 0
    sold = sample.result.offers["cleared_mw"].to_numpy()[batch.rows]
    bought = sample.result.auctions["cleared_mw"].to_numpy()[batch.auctions]

    merit_order = StepCurves.stack(batch.auction, np.where(fails, cost, batch.offer), batch.mw)
    accepted = np.clip(ratio(bought[merit_order.group] - merit_order.start, merit_order.mw), 0, 1)
    displaced = sold - accepted[merit_order.step_of_row] * batch.mw
    # Where no failing step went unsold, the two differ only by rounding.
    is_changed = np.bincount(batch.auction, fails & (sold < batch.mw)) > 0
    return float(cost @ (displaced * is_changed[batch.auction]))
