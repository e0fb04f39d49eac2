"""The user's own offers or supply, with MW given as running totals."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..._core.arrays import Floats, Ints
from ...errors import InputError
from ..parse.batch import Batch
from ..parse.header.shapes import RESHAPING
from ..parse.layout import Column, Conventions

CUMULATIVE_MW = Column(
    "number",
    ("cumulative_mw", "cum_mw", "mw_cumulative", "cumulative_capacity", "cumulative_quantity"),
)

_MARKET = ("auction", "time_utc", "month", "day_type", "location")
_OWNER = ("bidder", "unit")
_BY_CHANCE = 1e-4
_ROWS_JUDGED = 2_000


def own_sizes(rows: pd.DataFrame, table: Conventions) -> pd.DataFrame:
    """Turn the running totals of each bidder's or unit's curve into the size of each step."""
    mw = rows["mw"].to_numpy()
    order = np.lexsort((mw, rows["price"].to_numpy()))
    sizes = _rises(mw, _curve_numbers(rows, (*_MARKET, *_OWNER)), order)
    heading = table.heading("cumulative_mw")
    if (sizes < 0).any():
        raise table.error_at(
            rows.index[int(np.argmax(sizes < 0))],
            f"the running total under {heading!r} falls as the price rises",
            "If the totals start again for each unit, name its column with "
            "`columns={'unit': 'HEADER'}`",
        )
    of_market = _rises(mw, _curve_numbers(rows, _MARKET), order)
    if (of_market > 0).all() and not np.array_equal(of_market, sizes):
        raise InputError(
            f"the MW under {heading!r} are cumulative, and may run over all the offers of an "
            "auction or over each bidder's or unit's own",
            f"Give each step's own size as mw. {RESHAPING}",
            file=table.sheet.name,
            code="cumulative",
        )
    table.ledger.note("running-totals", f"The running totals under {heading!r} became steps")
    return rows.assign(mw=sizes.round(9))


def warn_if_cumulative(batch: Batch, rows: pd.DataFrame) -> None:
    """Warn where MW rise with the price along every curve, as own sizes hardly do by chance."""
    if "mw" not in batch or "mw" in batch.header.mapped:
        return
    steps = rows.head(_ROWS_JUDGED)
    mw = steps["mw"].to_numpy()
    curves = _curve_numbers(steps, (*_MARKET, *_OWNER))
    by_price = np.argsort(steps["price"].to_numpy(), kind="stable")
    is_one_step_each = curves.max(initial=-1) + 1 == len(curves)
    if is_one_step_each or (_rises(mw, curves, by_price) < 0).any():
        return
    # The k sizes of a curve have k! orders. A curve that is offered again counts once.
    distinct = pd.Series(mw).groupby(curves).agg(frozenset).unique()
    orders = sum(math.lgamma(len(sizes) + 1) for sizes in distinct)
    if math.exp(-orders) < _BY_CHANCE:
        heading = batch.heading("mw")
        batch.warn(
            "may-be-cumulative",
            f"In {batch.file}, the MW rise with the price along every curve, as running totals "
            f"do, but were read as each step's own size. Give "
            f"`columns={ {'cumulative_mw': heading} }` if they are totals, or "
            f"`columns={ {'mw': heading} }` if not",
        )


def _curve_numbers(rows: pd.DataFrame, names: Sequence[str]) -> Ints:
    """Number the groups of rows that agree in whichever of these columns they have."""
    numbers = np.zeros(len(rows), dtype=np.intp)
    for name in names:
        if name in rows:
            codes, labels = pd.factorize(rows[name], use_na_sentinel=False)
            numbers = pd.factorize(numbers * len(labels) + codes)[0]
    return numbers


def _rises(mw: Floats, curves: Ints, by_price: Ints) -> Floats:
    """Return how far the MW of each step are above those of the step before it on its curve."""
    order = by_price[np.argsort(curves[by_price], kind="stable")]
    is_first = np.diff(curves[order], prepend=-1) != 0
    rises = np.empty(len(mw))
    rises[order] = np.where(is_first, mw[order], np.diff(mw[order], prepend=0))
    return rises
