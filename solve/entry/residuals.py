"""How far a candidate is from each equilibrium condition."""

import numpy as np

from ..._core.arrays import Floats
from .equations import Candidate

TOLERANCE = 1e-6


def residuals(candidate: Candidate) -> dict[str, float]:
    """Return each condition's violation, as a share of its natural scale."""
    adder_gap = candidate.adder_gap if candidate.demand.rtp_share > 0 else 0.0
    errors = {
        "entrant_profit": entry_error(candidate, candidate.profit),
        "retailer_profit": max(abs(candidate.flat_price_gap), abs(adder_gap)),
        "reserve_margin": _capacity_market_error(candidate),
        "market_clearing": imbalance(candidate),
    }
    if candidate.arrays.storage:
        errors["storage"] = storage_error(candidate)
    return errors


def entry_error(candidate: Candidate, profit: Floats) -> float:
    """Return the violation of equation 11: what loses is not built, and what profits is in full."""
    arrays = candidate.arrays
    peak_mw = candidate.wanted_mw.max()
    built = candidate.capacity / peak_mw
    room = (arrays.max_mw - candidate.capacity) / peak_mw
    return float(np.abs(np.clip(profit / arrays.fixed_cost, -built, room)).max())


def _capacity_market_error(candidate: Candidate) -> float:
    """Return the violation of equation 12, or how far the capacity price is from its curve."""
    arrays = candidate.arrays
    if arrays.seeks_price:
        return abs(candidate.capacity_price_gap)
    # A slack margin needs a capacity price that is negligible to plants and customers.
    paid = max(
        candidate.capacity_price / arrays.fixed_cost[arrays.firm[-1]],
        candidate.fair_adder / candidate.demand.flat_price,
    )
    return float(abs(min(-candidate.shortfall, paid)))


def imbalance(candidate: Candidate, backstop: Floats | float = np.inf) -> float:
    """Return how far any hour's sales miss the supply at its bid, as a share of the peak.

    These are equations 8 and 9. At the ``backstop`` price, supply is taken to have no limit.
    """
    arrays = candidate.arrays
    bid = candidate.bid
    sold = candidate.generated_mw
    tolerance = 1e-12 * (np.abs(bid) + 1)

    def supply(price: Floats) -> Floats:
        incumbent_mw = arrays.stack.end[arrays.stack.step(arrays.curve, price)]
        return incumbent_mw + arrays.entrant_mw(candidate.capacity, price)

    least = supply(bid - tolerance)
    most = np.where(bid >= arrays.ceiling, candidate.available_mw, supply(bid + tolerance))
    most = np.where(bid >= backstop, np.inf, most)
    spare = arrays.usable(candidate.available_mw) - sold
    withheld = spare[candidate.price > bid + tolerance].max(initial=0)
    oversold = -spare[candidate.price < backstop].min(initial=0)
    mw = max((least - sold).max(), (sold - most).max(), withheld, oversold)
    return float(mw / candidate.wanted_mw.max())


def storage_error(candidate: Candidate) -> float:
    """Return the larger of what storage leaves unearned and how far it breaks its limits.

    The first is a share of its fixed cost, and the second a share of the peak.
    """
    arrays = candidate.arrays
    operation = candidate.storage
    if operation is None:
        return 0.0
    [(position, store)] = arrays.storage.items()
    mw = candidate.capacity[position]
    charge = operation.charge_mw[arrays.by_time]
    discharge = operation.discharge_mw[arrays.by_time]
    level = np.cumsum(store.efficiency * charge - discharge) / store.hours
    overrun = max(max(-each.min(), each.max() - mw) for each in (charge, discharge, level))
    peak_mw = candidate.wanted_mw.max()
    if mw == 0:
        return float(overrun / peak_mw)
    price = candidate.price[arrays.by_time]
    earned = ((price - store.running_cost) * discharge - price * charge).sum() / arrays.years
    unearned = abs(candidate.earnings[position] - earned / mw) / arrays.fixed_cost[position]
    return float(max(overrun / peak_mw, min(unearned, mw / peak_mw)))
