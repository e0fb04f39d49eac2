"""Which methods to try on a market, from quick to sure."""

from collections.abc import Iterator

from ..arrays import MarketArrays
from ..equations import Candidate
from .search import FIRM, PlaneSearch, Search
from .storage_dispatch import with_best_values

_NEAR = 1e-3  # gaps at which a candidate is a good start
_RESTARTS = (1, 0.97, 1.03, 0.9, 1.1, 0.8, 1.25, 0.5, 2)  # multiples of firm capacity


def candidates(arrays: MarketArrays) -> Iterator[Candidate]:
    """Yield candidate equilibria, each found only if the one before is turned down."""
    if arrays.storage:
        return map(with_best_values, _with_storage(arrays))
    return _without_storage(arrays)


def _quick(search: Search) -> Iterator[Candidate]:
    """Bracket firm capacity, in which profits are steep, and leave the rest to Broyden's method.

    Very elastic demand makes the capacity price steep too, so the second try brackets it as well.
    """
    yield search.broyden(search.variable + search.retail + search.capacity_price, [FIRM])
    if search.capacity_price and not search.variable:
        yield search.broyden(search.retail, [*search.capacity_price, FIRM])


def _by_planes(search: PlaneSearch) -> Iterator[Candidate]:
    """Leave capacities to cutting planes, and the rest to Broyden's method in the same two ways."""
    yield search.broyden(search.unknowns, [])
    if search.capacity_price:
        yield search.broyden(search.retail, search.capacity_price)


def _without_storage(arrays: MarketArrays) -> Iterator[Candidate]:
    """Try the quick search, and at last bracket each unknown inside the one before.

    The quick search cannot settle wind and solar under vertical demand, since their profits jump.
    Cutting planes do.

    Where equation 15 fails, the margin can bind at several capacities for the same retail prices,
    and bracketing ends between two of them. The equilibrium is then on the branch that joins them,
    which Powell's method finds from points in between.
    """
    search = Search(arrays)
    order = [*search.retail, *search.capacity_price, FIRM]
    if not (arrays.variable and arrays.stepped):
        yield from _quick(search)
    if arrays.variable:
        search = PlaneSearch(arrays)
        order = search.unknowns
        yield from _by_planes(search)
    candidate = search.nested(order)
    yield candidate
    if arrays.icap and not (arrays.stepped or arrays.seeks_price):
        firm = float(candidate.capacity[arrays.firm].sum()) / search.scale_mw
        for start in [*(factor * firm for factor in _RESTARTS), -0.5]:
            yield search.powell([*search.variable, *order], candidate, start)


def _with_storage(arrays: MarketArrays) -> Iterator[Candidate]:
    """Start from the market with no storage built, which stands if storage would lose money."""
    search = PlaneSearch(arrays)
    if not (arrays.variable and arrays.stepped):
        for unbuilt in _quick(Search(arrays)):
            if abs(unbuilt.flat_price_gap) + abs(unbuilt.capacity_price_gap) < _NEAR:
                yield unbuilt
                search.start_from(unbuilt)
                break
    yield from _by_planes(search)
    yield search.nested(search.unknowns)
