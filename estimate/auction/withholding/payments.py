"""Where buyers' payments went, after Borenstein, Bushnell and Wolak (2002)."""

import numpy as np
import pandas as pd

from ...._core.arrays import Floats
from ....solve.step_curves import StepCurves, ratio
from .impact import Outcome
from .sample import Sample

PARTS = ("production cost", "competitive rent", "rent from market power", "dearer plant")


def payments_table(sample: Sample, outcome: Outcome | None) -> pd.DataFrame:
    """Split payments into four parts. The table has no rows unless every step has a cost."""
    if outcome is None or len(outcome.references.mw) < len(sample.row_mw):
        empty = np.empty(0)
        return pd.DataFrame(
            {"part": pd.Index([], dtype="str"), "amount": empty, "share_of_payments": empty}
        )
    result = sample.result
    cost = outcome.references.reference
    bought = result.auctions["cleared_mw"].to_numpy()
    money = result.unit.money
    actual_cost = money * (cost @ result.offers["cleared_mw"].to_numpy())
    dearer_plant = money * (cost @ _displaced_mw(sample, outcome, bought))
    production_cost = actual_cost - dearer_plant
    rise = sample.price - outcome.competitive_price
    above_competitive = money * (rise @ (bought + sample.market.committed))
    amount = np.array(
        [
            production_cost,
            sample.payment.sum() - above_competitive - production_cost,
            above_competitive - dearer_plant,
            dearer_plant,
        ]
    )
    return pd.DataFrame(
        {"part": PARTS, "amount": amount, "share_of_payments": sample.share_of_payments(amount)}
    )


def _displaced_mw(sample: Sample, outcome: Outcome, bought: Floats) -> Floats:
    """Return what each row sold, less its part of the same MW with failing steps lowered."""
    displaced = np.zeros(len(sample.row_mw))
    failing = outcome.failing
    changed = np.unique(failing.auction[failing.offer >= sample.price[failing.auction]])
    rows = np.flatnonzero(np.isin(sample.row_auction, changed, kind="table"))
    if not len(rows):
        return displaced
    price = np.where(outcome.fails, outcome.references.reference, sample.row_price)
    group = np.searchsorted(changed, sample.row_auction[rows])
    merit_order = StepCurves.stack(group, price[rows], sample.row_mw[rows])
    wanted = bought[changed][merit_order.group] - merit_order.start
    accepted = np.clip(ratio(wanted, merit_order.mw), 0.0, 1.0)
    sold = sample.result.offers["cleared_mw"].to_numpy()[rows]
    displaced[rows] = sold - accepted[merit_order.step_of_row] * sample.row_mw[rows]
    return displaced
