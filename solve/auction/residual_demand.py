"""The slope of each bidder's residual demand, with its rivals' steps smoothed.

Residual demand is demand less the rivals' offers. It is a staircase, so its own slope is zero or
infinite. Spreading each rival step over a normal density of standard deviation h (``width``) gives

    s(p) = d + sum over rivals' steps of mw x normal density((p - step's price) / h) / h

in MW for each unit of price. Both functions take the whole auction's sum less the bidder's own,
so their work grows with the number of offers, not with offers times bidders.
"""

import numpy as np

from ..._core.arrays import Floats, Ints
from ..step_curves import StepCurves, total_by
from .order_book import Book

REACH = 2
"""Under inelastic demand, a slope is noise unless a rival's offer is within this many widths."""

_GRID_STEP = 0.75  # in widths
_GRID_OFFSETS = np.arange(-4, 5)
_VANISHES = 30  # widths away, at which a step adds nothing


def slopes_at_price(book: Book, price: Floats, width: float) -> Floats:
    """Return each seller's slope at its auction's price; NaN where it is noise."""
    if width == 0:
        return np.full(len(book.auction), np.nan)
    bids = book.bids
    distance = np.abs(bids.price - price[book.auction[bids.group]])
    density = _normal_density(np.minimum(distance, _VANISHES * width) / width) / width

    def of_rivals(values: Floats) -> Floats:
        own = total_by(bids.group, values)
        return total_by(book.auction, own)[book.auction] - own

    demand_slope = book.slope[book.auction]
    has_rival = of_rivals((distance <= REACH * width).astype(np.float64)) > 0
    slope = demand_slope + of_rivals(bids.mw * density)
    return np.where(has_rival | (demand_slope > 0), slope, np.nan)


def slopes_at_offers(book: Book, widths: list[float]) -> list[Floats]:
    """Return, for each width, the bidder's slope at the price of each step of ``book.bids``.

    It is NaN where it is noise, and otherwise within about 0.1% of the exact sum.
    """
    bids = book.bids
    supply_step = np.empty(len(book.bids.mw), dtype=np.intp)
    supply_step[bids.step_of_row] = book.supply.step_of_row[: len(bids.step_of_row)]
    demand_slope = book.slope[book.auction[bids.group]]
    distance = _distance_to_rival(book, supply_step)
    slopes = []
    for width in widths:
        rivals = _smoothed(book.supply, width)[supply_step] - _smoothed(bids, width)
        known = (distance <= REACH * width) | (demand_slope > 0)
        slopes.append(np.where(known, demand_slope + np.maximum(rivals, 0.0), np.nan))
    return slopes


def _normal_density(z: Floats) -> Floats:
    return np.exp(-0.5 * z * z) / np.sqrt(2 * np.pi)


def _smoothed(curves: StepCurves, width: float) -> Floats:
    """Return each curve's smoothed MW per unit of price, at the price of each of its steps.

    Summing over every pair of steps would take quadratic time. But to smooth once by h is to smooth
    twice by h / sqrt(2), so each step is spread over the nearest points of a grid of prices and
    read back from them. Grid points that are near no step are left out.
    """
    from scipy.sparse import csr_array

    points = len(_GRID_OFFSETS)
    spacing = _GRID_STEP * width
    place = curves.price / spacing
    nearest = np.rint(place)
    gaps = np.minimum(np.diff(nearest, prepend=0), points)
    gaps[curves.edges[:-1]] = points
    columns = np.cumsum(gaps).astype(np.intp)[:, None] + _GRID_OFFSETS
    weights = np.exp(-(_GRID_STEP**2) * ((place - nearest)[:, None] - _GRID_OFFSETS) ** 2)
    spread = csr_array((weights.ravel(), columns.ravel(), np.arange(0, weights.size + 1, points)))
    return spread @ (spread.T @ curves.mw) * _GRID_STEP / (np.pi * width)


def _distance_to_rival(book: Book, supply_step: Ints) -> Floats:
    """Return how far each step of ``book.bids`` is in price from the nearest rival's step."""
    order = np.argsort(supply_step, kind="stable")
    seller = book.bids.group[order]
    price = book.bids.price[order]
    auction = book.auction[seller]
    # In price order, the nearest rivals are just outside each run of one seller's steps.
    starts = np.flatnonzero(np.diff(seller, prepend=-1))
    ends = np.append(starts[1:], len(seller))
    nearest = np.full(len(seller), np.inf)
    for neighbour in (starts - 1, ends):
        rival = np.repeat(neighbour.clip(0, len(seller) - 1), ends - starts)
        is_rival = (auction[rival] == auction) & (seller[rival] != seller)
        nearest = np.minimum(nearest, np.where(is_rival, np.abs(price[rival] - price), np.inf))
    distance = np.empty(len(seller))
    distance[order] = nearest
    return distance
