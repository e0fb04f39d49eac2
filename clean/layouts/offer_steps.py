"""Turn wide cumulative offer curves, one to a row, into steps that each have their own size."""

from dataclasses import dataclass

import numpy as np

from ..._core.arrays import Bools, Floats, Ints

PRICE_RISE_PER_PIECE = 5.0
MAX_PIECES = 10


@dataclass(frozen=True)
class Steps:
    """Steps in the order of their curves, cheapest first within each.

    Attributes:
        row: The curve that each step belongs to.
        price: Its price.
        mw: Its own size, always positive.
        repairs: For each thing done to irregular curves, in words, which curves it was done to.
    """

    row: Ints
    price: Floats
    mw: Floats
    repairs: dict[str, Bools]


def cumulative_to_steps(mw: Floats, price: Floats, *, sloped: Bools, limit: Floats) -> Steps:
    """Turn points of cumulative MW and price into steps.

    A point offers the MW between the point before it (or zero) and itself. MW below zero are
    consumption, not supply. A block cannot run before those beneath it, so a price that falls
    is raised to the one before.

    Args:
        mw: Cumulative MW, a row for each curve and a column for each point. NaN is no point.
        price: The price at each point.
        sloped: Whether straight lines join the curve's points. A line becomes equal pieces, each
            at its mean price, which keeps the area under the curve.
        limit: The MW at which each curve is cut off. NaN is no limit.
    """
    row, point = np.nonzero(~np.isnan(mw) & ~np.isnan(price))
    end = mw[row, point]
    top = price[row, point]
    unordered = row[end < _previous(end, row, -np.inf)]
    if unordered.size:
        order = np.lexsort((end, row))
        end = end[order]
        top = top[order]

    start = _previous(end, row, np.minimum(end, 0))
    bottom = np.where(sloped[row], _previous(top, row, top), top)
    beyond_limit = row[end > limit[row]]
    row, price_of_step, size = _cut(row, start, end, bottom, top, limit)
    raised = _running_maximum(price_of_step, row)

    def curves(rows: Ints) -> Bools:
        return np.bincount(rows, minlength=len(mw)) > 0

    repairs = {
        "had a MW or a price without its pair, which was skipped": (
            np.isnan(mw) != np.isnan(price)
        ).any(axis=1),
        "had their points put in order of MW": curves(unordered),
        "were cut at the unit's upper limit": curves(beyond_limit),
        "had a falling price raised to the one before it": curves(row[raised > price_of_step]),
    }
    return Steps(row, raised, size, repairs)


def _previous(values: Floats, row: Ints, first: Floats | float) -> Floats:
    """Return the value before each one in its curve, or ``first`` at the start of a curve."""
    return np.where(np.diff(row, prepend=-1) != 0, first, np.roll(values, 1))


def _cut(
    row: Ints, start: Floats, end: Floats, bottom: Floats, top: Floats, limit: Floats
) -> tuple[Ints, Floats, Floats]:
    """Cut each line from (start, bottom) to (end, top) to the unit's range, then into pieces."""
    low = np.maximum(start, 0)
    high = np.fmin(end, limit[row])
    lines = np.flatnonzero(high > low)
    row = row[lines]
    start = start[lines]
    bottom = bottom[lines]
    low = low[lines]
    high = high[lines]
    slope = (top[lines] - bottom) / (end[lines] - start)
    pieces = np.ceil(slope * (high - low) / PRICE_RISE_PER_PIECE - 1e-9)
    pieces = pieces.clip(1, MAX_PIECES).astype(np.intp)

    line = np.repeat(np.arange(len(row)), pieces)
    piece = np.arange(len(line)) - (pieces.cumsum() - pieces)[line]
    size = ((high - low) / pieces)[line]
    middle = (low - start)[line] + (piece + 0.5) * size
    # Rounding removes the noise of subtraction, so that 15.7 - 14.2 MW is written as 1.5.
    return row[line], (bottom[line] + slope[line] * middle).round(9), size.round(9)


def _running_maximum(values: Floats, row: Ints) -> Floats:
    values = values.copy()
    while True:
        falling = np.flatnonzero(values < _previous(values, row, -np.inf))
        if not falling.size:
            return values
        values[falling] = values[falling - 1]
