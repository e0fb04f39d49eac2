"""Closed forms of Boom and Schwenen (2011) as printed, for checking only.

The paper's symbols are kept short: ``a`` is the threshold type, ``e`` the shock, ``r`` the retail
price, and ``ki`` and ``kj`` the small and the large firm's capacity. A formula with a slip
returns two rows: as printed, and as corrected in the errata.
"""

import numpy as np
from numpy.typing import NDArray

from ...._core.arrays import Bools, Floats
from ....solve.games.wholesale import Wholesale


def _symbols(market: Wholesale) -> tuple[Floats, ...]:
    values = (market.shock, market.retail_price, market.small_capacity, market.large_capacity)
    return tuple(np.broadcast_arrays(1.5 - market.rtp_share, *values))


def _root(value: Floats) -> Floats:
    """A square root that is NaN outside the formula's domain."""
    return np.sqrt(np.where(value >= 0, value, np.nan))


def coverage(market: Wholesale) -> NDArray[np.str_]:
    """Return whether ``all``, ``part`` or ``none`` of the retail customers buy (appendix A.2)."""
    a, e, r, _, _ = _symbols(market)
    return np.select([r <= 1 / 2 + e, r <= a + e], ["all", "part"], "none")


def _steps(a: Floats, e: Floats, r: Floats) -> tuple[Floats, Floats]:
    """Equations 20 and 21: the capacities between which the high bid is the retail price."""
    k1 = (3 / 2 - a) * ((3 + 2 * a) / 4 + e - 2 * r)
    k1 -= _root(r * (4 * (2 - a) * a - 3) * (1 + 2 * a + 4 * e - 4 * r)) / 2
    return k1, 1 + e - (5 / 2 - a) * r


def _part_step(a: Floats, e: Floats, r: Floats) -> Floats:
    """Equation 25."""
    return ((3 / 2 + e) ** 2 - 2 * r * (3 - a + e) + r**2) / 2


def high_bid(market: Wholesale) -> Floats:
    """Equations 19 to 21, 24, 25 and 28, with zero in the Bertrand case."""
    a, e, r, ki, _ = _symbols(market)
    above = (3 + 2 * a + 4 * e) / 8 - ki / (3 - 2 * a)
    k1, k2 = _steps(a, e, r)
    below = (2 + 2 * e - 2 * ki - r * (2 * a - 1)) / (6 - 4 * a)
    below_part = ((3 / 2 + a) / 2 + e + ((a + e - r) ** 2 - 2 * ki) / (3 - 2 * a)) / 2
    covered = coverage(market)
    bids = [
        np.select([ki < k1, ki < k2], [above, r], below),
        np.where(ki < _part_step(a, e, r), r, below_part),
    ]
    return np.maximum(np.select([covered == "all", covered == "part"], bids, above), 0)


def part_demand(market: Wholesale) -> Floats:
    """Equation 26, with a slip."""
    a, e, r, _, _ = _symbols(market)
    metered = (3 / 2 - a) * (3 / 2 + a + 2 * e) / 2
    return np.array([metered + factor * (a + e - r) ** 2 for factor in (1, 1 / 2)])


def shortage(market: Wholesale) -> Floats:
    """Equations 31 to 33, each with a slip: the least ``ki`` that meets demand at the high bid."""
    a, e, r, ki, kj = _symbols(market)
    covered = coverage(market)
    rows = []
    metered = (3 / 2 - a) * (3 + 2 * a + 4 * e)
    for k, divisor in ((kj, 8), (ki, 4)):
        full = np.select(
            [k < step for step in _steps(a, e, r)],
            [metered / 4 - 2 * kj, 1 + e - r - kj],
            1 + e - (a - 1 / 2) * r - 2 * kj,
        )
        part = np.where(
            k < _part_step(a, e, r),
            (3 + 2 * e - 2 * r) ** 2 / 8 - kj,
            (9 + 12 * e + 4 * e**2 + 4 * r**2 - 8 * (a + e) * r) / 8 - 2 * kj,
        )
        none = metered / divisor - 2 * kj
        rows.append(np.select([covered == "all", covered == "part"], [full, part], none))
    return np.array(rows)


def covered_second_equilibrium(market: Wholesale) -> Floats:
    """Equation 34, with slips. Its first line is equation 36."""
    a, e, r, _, kj = _symbols(market)
    k1, k2 = _steps(a, e, r)
    metered = (3 - 2 * a) * (3 + 2 * a + 4 * e) / 8
    most = 1 + e - (a - 1 / 2) * r
    root = _root(kj * (2 + 2 * e - 2 * kj - r * (2 * a - 1)))
    top = 2 * kj**2 + 2 * (3 - 2 * a) * (1 + e - r) * r - kj * (2 + 2 * e)
    printed, at_retail = ((top + kj * r * (n * a - 1)) / (2 * r * (3 - 2 * a)) for n in (1, 2))
    corrected = np.where(most - root >= k2, most - root, at_retail)
    first = uncovered_second_equilibrium(market)
    second = np.maximum(metered - _root(2 * kj * r * (3 - 2 * a)), 1 + e - kj - r)
    third = np.maximum(metered - root, [printed, corrected])
    return np.select([kj < k1, kj < k2], [first, second], third)


def part_second_equilibrium(market: Wholesale) -> Floats:
    """Equations 35, 37 and 38, with slips. Brackets that the text loses are restored in both."""
    a, e, r, _, kj = _symbols(market)
    at_retail = 3 + 2 * e - 2 * r
    most = (3 + 2 * e) ** 2 - 8 * (a + e) * r + 4 * r**2
    k3 = (most + _root(most**2 - 128 * (3 - 2 * a) ** 2 * r**2)) / 16
    top = 8 * kj**2 + (3 - 2 * a) * at_retail**2 * r - kj * most
    rows = [
        np.select(
            [kj < _part_step(a, e, r), kj < k3],
            [at_retail**power / 8 - kj, top / (divisor * r * (3 - 2 * a))],
            (most + sign * 4 * _root(kj * (most - 8 * kj))) / 8,
        )
        for power, divisor, sign in ((1, 2, 1), (2, 8, -1))
    ]
    return np.array(rows)


def uncovered_second_equilibrium(market: Wholesale) -> Floats:
    """Equation 36."""
    a, e, _, _, kj = _symbols(market)
    shared = 9 + 12 * e - 4 * a * (a + 2 * e)
    return (shared - 4 * _root(kj * (shared - 8 * kj))) / 8


def operator_price(market: Wholesale) -> Floats:
    """Equations 40 and 41, at a shock of zero."""
    a, _, r, ki, kj = _symbols(market)
    covered = 2 * (1 - ki - kj - r * (a - 1 / 2)) / (3 - 2 * a)
    part = (9 - 8 * ki - 8 * kj - 8 * a * r + 4 * r**2) / (12 - 8 * a)
    return np.where(r <= 1 / 2, covered, part)


def critical_shock(market: Wholesale) -> Floats:
    """Equation 43."""
    a, _, r, ki, _ = _symbols(market)
    root = _root(2 * (3 - 2 * a) ** 2 * (2 * a - 1) * r * (2 * a + 4 * ki + 4 * r - 3))
    return -a / 2 + 2 * (ki + 2 * r) / (3 - 2 * a) + root / (3 - 2 * a) ** 2 - 3 / 4


def enough_at_intermediate_price(market: Wholesale) -> Bools:
    """Equations 13 and 45."""
    a, _, _, ki, kj = _symbols(market)
    return ki >= (8 + 2 * a * (kj - 2) - 5 * kj) / (3 - 2 * a)


def enough_at_high_price(market: Wholesale) -> Bools:
    """Equation 46, which sets no bound where its root is not real."""
    a, _, _, ki, kj = _symbols(market)
    root = _root(4 * (a - 4) * a - 8 * kj + 23) / 2
    upper = ki > -(a - 6) * a / 2 - 23 / 8
    return np.isnan(root) | np.where(upper, ki >= a - kj + root, ki <= a - kj - root)


def retail_prices(market: Wholesale) -> tuple[Floats, Bools]:
    """Proposition 2: the price on each of its five lines, and whether its condition is met."""
    a, _, _, ki, kj = _symbols(market)
    first = 9 / 8 - 2 * kj * (9 - (9 - 2 * a) * a - kj) / (3 - 2 * a) ** 2
    second = 1 - (5 - 2 * a) * kj / (3 - 2 * a)
    lines = [
        (3 / 2 - _root(2 * (ki + kj)), ki < np.minimum(first, (1 - 2 * kj) / 2)),
        (3 - a - _root(27 - 4 * a * (6 - a) + 8 * ki) / 2, (first <= ki) & (ki < (a - 1 / 2) / 2)),
        (1 - ki - kj, ((1 - 2 * kj) / 2 <= ki) & (ki <= second)),
        (2 * (1 - ki) / (5 - 2 * a), (np.maximum((a - 1 / 2) / 2, second) <= ki) & (ki < 1)),
        (0 * ki, ki >= 1),
    ]
    return np.array([price for price, _ in lines]), np.array([applies for _, applies in lines])


def highest_retail_price(market: Wholesale) -> Floats:
    """The greater of equations 39 and 42, from which appendix B derives proposition 2."""
    a, _, _, ki, kj = _symbols(market)
    scarce_high, high, scarce, intermediate, zero = retail_prices(market)[0]
    by_bids = np.where(ki < (a - 1 / 2) / 2, high, intermediate)
    return np.max([by_bids, np.where(ki < 1 / 2 - kj, scarce_high, scarce), zero], axis=0)
