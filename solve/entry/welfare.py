"""Who gains and who loses between two equilibria (Table 3)."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._core.arrays import HOURS_PER_YEAR
from ..._core.checks import check_number
from ..._core.display import Displayable
from ..._core.messages import Message
from ..._core.pjm_defaults import POPULATION
from ...errors import ParameterError
from .demand import surplus
from .market import EntryEquilibrium, EntryMarket
from .residuals import TOLERANCE


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class WelfareChange(Displayable):
    """Who gains between two equilibria, in currency a year (Allcott 2012, Table 3).

    Attributes:
        consumer_surplus: For all customers but the added load. Its level is infinite; only changes
            exist.
        incumbent_profit: From energy, scarcity rent and capacity payments.
        entrant_profit: Entrants profit only at their ``max_mw``. Retailers never do.
        added_load_surplus: What the added load saves, less the value of any of it that is rationed.
        carbon_revenue: A transfer to the public. The damage from emissions is not valued.
        net_gain: The sum of the five.
        net_gain_per_capita: The same for each person served.
        net_gain_share_of_cost: The same over the baseline's total cost of electricity.
        customers: For ``always_rtp``, ``movers``, ``never_rtp`` and ``all``: their ``share`` of
            customers, ``consumer_surplus``, and ``per_capita`` of a group that has members.
        warnings: What to know before trusting the comparison.
    """

    consumer_surplus: float
    incumbent_profit: float
    entrant_profit: float = 0.0
    added_load_surplus: float = 0.0
    carbon_revenue: float
    net_gain: float
    net_gain_per_capita: float
    net_gain_share_of_cost: float
    customers: pd.DataFrame
    warnings: tuple[Message, ...] = ()


def welfare_change(
    baseline: EntryEquilibrium, scenario: EntryEquilibrium, *, population: float = POPULATION
) -> WelfareChange:
    """Return what moving from the baseline to the scenario is worth, and to whom.

    As in Allcott (2012, Table 3), the change in consumer surplus is the area beside the demand
    curve, -Σ_t ξ_t ∫ p^η dp from each customer's old retail price to the new, less the value of
    any load that is rationed. The net gain adds every other party's gain, and carbon revenue.

    Args:
        baseline: The equilibrium before the change.
        scenario: The equilibrium after it, with the same shifters, elasticity and added load.
        population: People served, for figures per capita. The default is PJM's in the paper.

    Returns:
        The changes in a year, in total and by group of customers.

    Examples:
        >>> from dataclasses import replace
        >>> from peakload.solve import EntryMarket, Technology, welfare_change
        >>> plant = Technology(name="gas", marginal_cost=10, fixed_cost=40 * 4380)
        >>> flat = EntryMarket(
        ...     shifters=[1000, 10_000], technologies=[plant], elasticity=-1, rtp_share=0
        ... )
        >>> hourly = replace(flat, design="energy-only", rtp_share=1)
        >>> round(welfare_change(flat.solve(), hourly.solve()).net_gain / 1e6, 2)
        3.55
    """
    for result in (baseline, scenario):
        if not isinstance(result, EntryEquilibrium):
            raise ParameterError(
                f"welfare_change compares two equilibria, and was given a {type(result).__name__}",
                "Give the results of EntryMarket.solve()",
            )
    _check_same_customers(baseline.market, scenario.market)
    change = compare(Standing.of(baseline), Standing.of(scenario), population)
    warnings = dict.fromkeys([*change.warnings, *baseline.warnings, *scenario.warnings])
    return replace(change, warnings=tuple(warnings))


def _check_same_customers(old: EntryMarket, new: EntryMarket) -> None:
    if old.elasticity != new.elasticity or not np.array_equal(old.shifters, new.shifters):
        raise ParameterError(
            "the two scenarios differ in their shifters or elasticity, so their consumer "
            "surpluses cannot be compared",
            "Compare scenarios with the same demand",
        )
    other_hours = old.added_load > 0 and old.added_load_off_hours != new.added_load_off_hours
    if old.added_load != new.added_load or other_hours:
        raise ParameterError(
            "the two scenarios differ in their added load, and the model does not know what that "
            "load is worth",
            "Compare their totals' existing_energy_cost and existing_capacity_cost",
        )


class Standing(NamedTuple):
    """The few numbers of an equilibrium that a comparison needs.

    Attributes:
        rtp_surplus, flat_surplus: What all customers would get if treated as that group is, up to
            a constant.
        added_load_surplus: The added load's own, up to a constant.
        share_on_curve: Accredited capacity over the requirement, where a curve lets them differ.
    """

    rtp_share: float
    rtp_surplus: float
    flat_surplus: float
    added_load_surplus: float
    share_on_curve: float | None
    totals: Mapping[str, float]

    @classmethod
    def of(cls, equilibrium: EntryEquilibrium) -> "Standing":
        """Summarise an equilibrium. A group with no members has a surplus of zero."""
        market = equilibrium.market
        candidate = equilibrium._candidate
        added_mwh_lost = HOURS_PER_YEAR * np.mean(candidate.arrays.added_mw - candidate.added_mw)
        added_load_loss = market.value_of_lost_load * float(added_mwh_lost)
        on_curve = market.design == "icap" and market.capacity_curve is not None
        return cls(
            rtp_share=market.rtp_share,
            rtp_surplus=_surplus(equilibrium, real_time=True) if market.rtp_share > 0 else 0.0,
            flat_surplus=_surplus(equilibrium, real_time=False) if market.rtp_share < 1 else 0.0,
            added_load_surplus=-equilibrium.totals["added_load_cost"] - added_load_loss,
            share_on_curve=1 - candidate.shortfall if on_curve else None,
            totals=equilibrium.totals,
        )


def compare(old: Standing, new: Standing, population: float) -> WelfareChange:
    """Return the change between two equilibria of the same customers."""
    check_number("population", population, above=0)
    customers = _customers(old, new, population)
    gains = {
        "consumer_surplus": float(customers["consumer_surplus"]["all"]),
        "added_load_surplus": new.added_load_surplus - old.added_load_surplus,
    }
    for name in ("incumbent_profit", "entrant_profit", "carbon_revenue"):
        gains[name] = new.totals[name] - old.totals[name]
    net_gain = sum(gains.values())
    cost = old.totals["total_cost"]
    return WelfareChange(
        **gains,
        net_gain=net_gain,
        net_gain_per_capita=net_gain / population,
        net_gain_share_of_cost=net_gain / cost if cost else np.nan,
        customers=customers,
        warnings=_spare_capacity_warnings(old, new),
    )


def _customers(old: Standing, new: Standing, population: float) -> pd.DataFrame:
    """Return the gain of each group of customers, and of all."""
    fewer, more = sorted((old.rtp_share, new.rtp_share))
    if new.rtp_share > old.rtp_share:
        gain_by_moving = new.rtp_surplus - old.flat_surplus
    else:
        gain_by_moving = new.flat_surplus - old.rtp_surplus
    shares = np.array([fewer, more - fewer, 1 - more])
    gains = shares * [
        new.rtp_surplus - old.rtp_surplus,
        gain_by_moving,
        new.flat_surplus - old.flat_surplus,
    ]
    customers = pd.DataFrame(
        {"share": [*shares, 1.0], "consumer_surplus": [*gains, gains.sum()]},
        index=pd.Index(["always_rtp", "movers", "never_rtp", "all"], name="customers"),
    )
    customers["per_capita"] = customers["consumer_surplus"] / (customers["share"] * population)
    return customers


def _spare_capacity_warnings(old: Standing, new: Standing) -> tuple[Message, ...]:
    before, after = (
        1.0 if each is None else each for each in (old.share_on_curve, new.share_on_curve)
    )
    if abs(after - before) <= TOLERANCE:
        return ()
    warning = Message(
        "spare-capacity-unvalued",
        "Under a capacity curve, the scenarios compared hold different shares of the requirement. "
        "The model puts no value on spare capacity, so the net gain leaves out the change in "
        "reliability, and a shortfall looks like a saving.",
    )
    return (warning,)


def _surplus(equilibrium: EntryEquilibrium, *, real_time: bool) -> float:
    market = equilibrium.market
    candidate = equilibrium._candidate
    arrays = candidate.arrays
    added_lost = arrays.added_mw - candidate.added_mw
    unserved = candidate.wanted_mw - candidate.served_mw - added_lost
    flat_lost = np.minimum(unserved, arrays.shifter * candidate.demand.flat)
    if real_time:
        share = market.rtp_share
        price = candidate.demand.rtp_price(candidate.price, arrays.charged)
        lost = unserved - flat_lost
    else:
        share = 1 - market.rtp_share
        price = candidate.demand.flat_price
        lost = flat_lost
    hourly = arrays.shifter * surplus(price, market.elasticity)
    hourly -= lost / share * (market.value_of_lost_load - price)
    return float(hourly.mean() * HOURS_PER_YEAR)
