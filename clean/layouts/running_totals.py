"""The user's own offers or supply, with MW given as running totals."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
from pandas.api.typing import SeriesGroupBy

from ...errors import InputError
from ..parse.batch import Batch
from ..parse.header.shapes import RESHAPING
from ..parse.layout import Column, Conventions

CUMULATIVE_MW = Column(
    "number",
    ("cumulative_mw", "cum_mw", "mw_cumulative", "cumulative_capacity", "cumulative_quantity"),
)

_CURVE = ("auction", "time_utc", "month", "day_type", "location", "bidder", "unit")
_BY_CHANCE = 1e-4
_ROWS_JUDGED = 2_000


def own_sizes(rows: pd.DataFrame, table: Conventions) -> pd.DataFrame:
    """Turn the running totals of each bidder's or unit's curve into the size of each step."""
    steps = rows.reset_index(names="origin").sort_values(["price", "mw"], kind="stable")
    curve = [name for name in _CURVE if name in rows]
    sizes = _rises(steps, curve)
    heading = table.heading("cumulative_mw")
    if (sizes < 0).any():
        raise table.error_at(
            steps["origin"].to_numpy()[sizes.to_numpy() < 0][0],
            f"the running total under {heading!r} falls as the price rises",
            "If the totals start again for each unit, name its column with "
            "`columns={'unit': 'HEADER'}`",
        )
    of_market = _rises(steps, [name for name in curve if name not in ("bidder", "unit")])
    if (of_market > 0).all() and not of_market.equals(sizes):
        raise InputError(
            f"the MW under {heading!r} are cumulative, and may run over all the offers of an "
            "auction or over each bidder's or unit's own",
            f"Give each step's own size as mw. {RESHAPING}",
            file=table.sheet.name,
            code="cumulative",
        )
    table.ledger.note("running-totals", f"The running totals under {heading!r} became steps")
    return rows.assign(mw=sizes.sort_index().round(9).to_numpy())


def warn_if_cumulative(batch: Batch, rows: pd.DataFrame) -> None:
    """Warn where MW rise with the price along every curve, as own sizes hardly do by chance."""
    if "mw" not in batch or "mw" in batch.header.mapped:
        return
    steps = rows.head(_ROWS_JUDGED).sort_values("price", kind="stable")
    curve = [name for name in _CURVE if name in rows]
    if (_rises(steps, curve) < 0).any():
        return
    # A curve that is offered again and again is one piece of evidence.
    curves = _mw_by_curve(steps, curve).agg(tuple).unique()
    orders = sum(math.lgamma(len(set(each)) + 1) for each in curves)
    if math.exp(-orders) < _BY_CHANCE:
        heading = batch.heading("mw")
        batch.warn(
            "may-be-cumulative",
            f"In {batch.file}, the MW rise with the price along every curve, as running totals "
            f"do, but were read as each step's own size. Give "
            f"`columns={ {'cumulative_mw': heading} }` if they are totals, or "
            f"`columns={ {'mw': heading} }` if not",
        )


def _rises(steps: pd.DataFrame, curve: Sequence[str]) -> pd.Series:
    """Return how far the MW of each step are above those of the step before it on its curve."""
    return steps["mw"] - _mw_by_curve(steps, curve).shift(fill_value=0)


def _mw_by_curve(steps: pd.DataFrame, curve: Sequence[str]) -> SeriesGroupBy:
    return steps.groupby(list(curve) or np.zeros(len(steps)), observed=True, sort=False)["mw"]
