"""The worked example of withholding energy for an hour, which payments and options share."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...solve.capacity.withholding import EnergyWithholding, WithholdingGain

_HEDGED_SHARES = (0, 0.5, 0.8, 0.9, 1)


@dataclass(frozen=True, kw_only=True)
class ExampleHour:
    """The example's ``gain``, also ``by_share`` of capacity covered and ``by_price`` reached."""

    model: EnergyWithholding
    gain: WithholdingGain
    by_share: pd.DataFrame
    by_price: pd.DataFrame


def work_example(model: EnergyWithholding) -> ExampleHour:
    """Solve the example, and again for other hedges and at each corner of its gain."""
    ends = (model.competitive_price, model.raised_price)
    corners = np.union1d(ends, np.clip(model.strike_price, *ends))
    return ExampleHour(
        model=model,
        gain=model.solve(),
        by_share=_gains(model, "hedged_share", np.union1d(_HEDGED_SHARES, [model.hedged_share])),
        by_price=_gains(model, "raised_price", corners),
    )


def _gains(model: EnergyWithholding, field: str, values: np.ndarray) -> pd.DataFrame:
    gains = pd.DataFrame([replace(model, **{field: value}).solve() for value in values])
    gains.insert(0, field, values)
    return gains.drop(columns="warnings")
