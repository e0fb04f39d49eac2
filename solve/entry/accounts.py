"""The generation, costs and profits of an equilibrium."""

import numpy as np

from ..._core.arrays import Floats
from .equations import Candidate
from .residuals import TOLERANCE
from .supply import PRICE_LIMIT


def entrants_generation(candidate: Candidate) -> Floats:
    """Return each technology's MWh a year. At equal cost, entrants run before incumbents."""
    arrays = candidate.arrays
    generation = np.zeros_like(candidate.capacity)
    left = candidate.generated_mw
    for position in arrays.running_cost.argsort(stable=True).tolist():
        if candidate.storage is not None and position in arrays.storage:
            generation[position] = candidate.storage.discharge_mw.sum()
        elif candidate.capacity[position] > 0:
            steps = arrays.stack.step(arrays.group_curve, arrays.running_cost[position], "left")
            able = candidate.capacity[position] * arrays.availability.get(position, 1.0)
            running = np.clip(left - arrays.stack.end[steps][arrays.group], 0, able)
            generation[position] = running.sum()
            left = left - running
    return generation / arrays.years


def margin_credits(candidate: Candidate) -> Floats:
    """Return the share of each technology's capacity that counts towards ICAP's requirement."""
    arrays = candidate.arrays
    credits = arrays.credit.copy()
    if not arrays.accredited:
        for position, shares in arrays.availability.items():
            credits[position] = shares[candidate.tightest_hour]
    return credits


def yearly_totals(candidate: Candidate, rtp_price: Floats, emissions: Floats) -> dict[str, float]:
    """Return the costs, profits and shortages of a year."""
    arrays = candidate.arrays

    def yearly(hourly: Floats) -> float:
        return float(hourly.sum() / arrays.years)

    load = candidate.served_mw
    unserved = candidate.wanted_mw - load
    rent = candidate.price - candidate.bid
    energy_cost = yearly(candidate.price * load)
    payments = candidate.capacity_payments

    incumbent_rent = yearly(rent * arrays.incumbent_mw / arrays.margin)
    incumbent_payments = candidate.capacity_price * arrays.capacity_market.incumbent_mw
    incumbent_profit = yearly(_incumbent_margin(candidate)) + incumbent_rent + incumbent_payments

    added_energy_cost = yearly(candidate.price * candidate.added_mw)
    added_capacity_cost = candidate.fair_adder * yearly(candidate.added_mw)
    added_load_cost = added_energy_cost + added_capacity_cost
    bills = yearly(candidate.demand.flat_price * candidate.flat_mw + rtp_price * candidate.rtp_mw)
    return {
        "energy_cost": energy_cost,
        "capacity_payments": payments,
        "total_cost": energy_cost + payments,
        "scarcity_rents": yearly(rent * load),
        "incumbent_profit": incumbent_profit,
        "retailer_profit": bills + added_load_cost - energy_cost - payments,
        "unserved_mwh": yearly(unserved),
        "shortage_hours": yearly((unserved > TOLERANCE * candidate.wanted_mw).astype(float)),
        "lowest_margin": _lowest_margin(candidate),
        "carbon_revenue": arrays.market.carbon_price * float(emissions.sum()),
        "entrant_profit": _rent_at_limits(candidate),
        "added_load_cost": added_load_cost,
        "existing_mwh": yearly(load - candidate.added_mw),
        "existing_energy_cost": energy_cost - added_energy_cost,
        "existing_capacity_cost": payments - added_capacity_cost,
    }


def _incumbent_margin(candidate: Candidate) -> Floats:
    """Return incumbents' hourly energy profit (equation 6), less the loss of any above the cap."""
    arrays = candidate.arrays
    stack = arrays.stack
    bid = candidate.bid
    steps = stack.step(arrays.curve, bid)
    margin = bid * stack.end[steps] - stack.cost[steps]
    running = candidate.generated_mw - arrays.entrant_mw(candidate.capacity)
    for hour in np.flatnonzero((bid >= arrays.ceiling) & (running > stack.end[steps])):
        dear = slice(steps[hour], stack.step(arrays.curve[hour], PRICE_LIMIT) + 1)
        mw = min(running[hour], arrays.incumbent_mw[hour])
        margin[hour] = bid[hour] * mw - np.interp(mw, stack.end[dear], stack.cost[dear])
    return margin


def _rent_at_limits(candidate: Candidate) -> float:
    """Return the profit of the entrants that a limit protects. The others' is only rounding."""
    profit = candidate.profit
    earning = profit > TOLERANCE * candidate.arrays.fixed_cost
    return float(profit[earning] @ candidate.capacity[earning])


def _lowest_margin(candidate: Candidate) -> float:
    running = candidate.generated_mw > 0
    if not running.any():
        return np.nan
    return float((candidate.available_mw[running] / candidate.generated_mw[running]).min() - 1)
