"""Why a market has no equilibrium, and what would give it one."""

import numpy as np

from ..._core.arrays import HOURS_PER_YEAR
from ...errors import SolverError
from .arrays import MarketArrays
from .capacity_market import PRICE_LIMIT_IN_ENTRY_COSTS
from .equations import Candidate
from .residuals import TOLERANCE, residuals

_ONE_CENT = 0.01


def ruled_out(arrays: MarketArrays) -> SolverError | None:
    """Return the error for a market that needs no search to show that it has no equilibrium."""
    market = arrays.market
    if arrays.icap:
        return _unbounded_by_floor(arrays)
    if market.rtp_share > 0:  # real-time demand keeps the price above zero, however much is built
        return _unbounded_by_subsidy(arrays)
    if market.price_cap is None:
        return SolverError(
            "an energy-only market has no equilibrium with no one on real-time pricing and no "
            "price cap: when capacity is short, no price cuts demand",
            "Give a positive `rtp_share=`, or a `price_cap=` at which load is rationed",
        )
    return None


def out_of_reach(candidate: Candidate) -> SolverError | None:
    """Return the error for limits under which the requirement or the load cannot be met."""
    return _requirement_unmet(candidate) or _load_unmet(candidate)


def failure(candidate: Candidate) -> SolverError:
    """Return the error that says which condition fails, and the likeliest reason."""
    arrays = candidate.arrays
    known = (
        out_of_reach(candidate)
        or _unbounded_by_subsidy(arrays)
        or _unbounded_by_capacity_price(arrays)
    )
    if known:
        return known
    name, size = max(residuals(candidate).items(), key=lambda item: item[1])
    cause = (
        f"no equilibrium was found: the {name.replace('_', ' ')} condition is off by "
        f"{size:.1e}, against a tolerance of {TOLERANCE:.0e}"
    )
    if candidate.fair_flat_rate + candidate.fair_adder < _ONE_CENT:
        return SolverError(
            f"{cause}. Supply at prices of zero or less covers demand, so no positive flat rate "
            "leaves retailers without profit",
            "Check that supply and load are both in MW, or raise `growth=`",
        )
    if not arrays.charged.all() and arrays.market.elasticity <= -1:
        return SolverError(
            f"{cause}. Demand is so elastic that no summer-peak adder recovers the capacity cost",
            "Use `pass_through='constant'`, or an `elasticity=` above -1",
        )
    return SolverError(
        cause, "Check the units of costs, supply and load, or try less extreme parameters"
    )


def _requirement_unmet(candidate: Candidate) -> SolverError | None:
    arrays = candidate.arrays
    if not arrays.seeks_price or arrays.market.capacity_curve is not None:
        return None
    if candidate.capacity_price < arrays.capacity_market.prices[0]:
        return None
    return SolverError(
        "there is no equilibrium: the fixed requirement cannot be met with each technology's "
        f"max_mw and credit. Capacity counts for {candidate.accredited_mw:,.0f} MW against "
        f"{candidate.requirement_mw:,.0f} MW, even after the demand that is lost at a capacity "
        f"price of {PRICE_LIMIT_IN_ENTRY_COSTS} times the highest cost of entry",
        "Give a `capacity_curve=`, which allows a shortfall and prices it, or raise a max_mw",
        code="requirement-unmet",
    )


def _load_unmet(candidate: Candidate) -> SolverError | None:
    arrays = candidate.arrays
    if arrays.market.price_cap is not None or np.isinf(arrays.max_mw[arrays.firm]).any():
        return None
    hours = np.count_nonzero(candidate.price > arrays.scarcity_limit)
    if not hours:
        return None
    return SolverError(
        "there is no equilibrium: the load cannot be met with each technology's max_mw. In "
        f"{hours:,} of {candidate.price.size:,} hours, demand exceeds what may be sold even at "
        f"{arrays.scarcity_limit:,.0f} per MWh",
        "Give a `price_cap=` at which load is rationed, or raise a max_mw",
        code="load-unmet",
    )


def _without_limit(arrays: MarketArrays) -> list[int]:
    return np.flatnonzero(np.isinf(arrays.max_mw)).tolist()


def _unbounded_by_floor(arrays: MarketArrays) -> SolverError | None:
    """Return the error for a technology that the curve's lowest price alone would pay for."""
    floor = arrays.capacity_market.prices[-1]
    for position in _without_limit(arrays):
        each = arrays.market.technologies[position]
        credit = arrays.credit[position]
        if credit * floor >= each.fixed_cost:
            return SolverError(
                f"there is no equilibrium: free entry of {each.name} is unbounded, because the "
                f"capacity curve never falls below {floor:,.0f} per MW-year. On a credit of "
                f"{credit:.0%}, that repays its fixed cost of {each.fixed_cost:,.0f}",
                f"Give {each.name} a max_mw, or a `capacity_curve=` that ends below "
                f"{each.fixed_cost / credit:,.0f} per MW-year",
                code="entry-unbounded",
            )
    return None


def _unbounded_by_subsidy(arrays: MarketArrays) -> SolverError | None:
    """Return the error for a technology that would profit even at a price of zero, if any would."""
    for position in _without_limit(arrays):
        each = arrays.market.technologies[position]
        cost = arrays.running_cost[position]
        hours = HOURS_PER_YEAR * np.mean(arrays.availability.get(position, 1.0))
        if -cost * hours >= each.fixed_cost:
            return SolverError(
                f"there is no equilibrium: free entry of {each.name} is unbounded, because its "
                f"subsidy exceeds its fixed cost. A marginal cost of {cost:,g} per MWh pays it "
                f"{-cost * hours:,.0f} per MW-year at a price of zero, against a fixed cost of "
                f"{each.fixed_cost:,.0f}",
                f"Give it a marginal_cost above {-each.fixed_cost / hours:,.2f}, a higher "
                "fixed_cost, or a max_mw",
                code="entry-unbounded",
            )
    return None


def _unbounded_by_capacity_price(arrays: MarketArrays) -> SolverError | None:
    """Return the error for wind or solar that is paid on more than it counts for, without end."""
    if arrays.accredited or not arrays.icap:
        return None
    needed = arrays.fixed_cost[arrays.firm[-1]]
    for position in _without_limit(arrays):
        each = arrays.market.technologies[position]
        credit = arrays.credit[position]
        if position in arrays.variable and credit * needed >= each.fixed_cost:
            return SolverError(
                f"no equilibrium was found: free entry of {each.name} is unbounded at the capacity "
                f"price that a firm plant needs, up to {needed:,.0f} per MW-year. It is paid on "
                f"{credit:.0%} of its capacity, which exceeds its fixed cost of "
                f"{each.fixed_cost:,.0f}",
                f"Check the fixed_cost of {each.name}, give it a capacity_credit, or use "
                "`designs='energy-only'`",
                code="entry-unbounded",
            )
    return None
