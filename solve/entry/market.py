"""An entry market, and its equilibrium."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ..._core.arrays import Floats
from ..._core.checks import check_number
from ..._core.display import Displayable
from ..._core.messages import Message
from ...errors import ParameterError
from .accounts import entrants_generation, margin_credits, yearly_totals
from .arrays import MarketArrays
from .assumptions import Assumptions
from .capacity_curve import curve_price
from .caveats import warnings_about
from .equations import Candidate
from .failures import failure, out_of_reach, ruled_out
from .residuals import TOLERANCE, residuals
from .solver.dispatch import Dispatch
from .solver.methods import candidates
from .solver.storage_dispatch import StorageDispatch
from .storage import Operation


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class EntryMarket(Assumptions):
    """The two-stage market of Allcott (2012): plants enter freely, then every hour clears.

    Demand in hour t, at the wholesale price P_t, flat rate P̄ and capacity adder Pc, is::

        Q_t = ξ_t [rtp_share (P_t + Pc)^η + (1 - rtp_share) (P̄ + Pc)^η]    (equation 1)

    Each technology enters until its earnings D and the capacity price r repay its fixed cost,
    D + r = F (equation 11). Capacity is at least (1 + m) Q_t in every hour, and retailers
    break even.

    Any credit, a capacity curve or storage puts ICAP under PJM's rule of accreditation::

        R = (1 + m) x incumbent_credit x the highest hour's demand
        U = incumbent_credit x incumbents' MW + Σ capacity_credit x entrants' MW
        U >= R, with equality if r > 0;  or, with a curve, r = curve(U / R)
        D + capacity_credit x r = F,  or more at max_mw

    Attributes:
        shifters: ξ, one for each hour: demand in MW is ξ x retail price ^ elasticity. Label them
            by ``time_utc`` where curves or adders follow the calendar. Those of
            ``demand_shifters`` fit only the elasticity that they were computed with.
        technologies: What can be built: ``Technology`` objects, or a DataFrame with their fields
            as columns. At least one must be always available. At most four may have an hourly
            availability, and one may be storage.
        supply: Incumbents' curves; None for no incumbents.
        design: ``icap`` pays for capacity until the reserve margin holds; ``energy-only`` lets
            prices rise above the marginal bid whenever the margin binds.
        rtp_share: The share of customers who pay the hourly price (alpha), from 0 to 1.
        elasticity: η, the price elasticity of every customer's demand; negative.
        reserve_margin: m, the capacity beyond demand that every hour must have, as a share.
        pass_through: How real-time customers pay for capacity under ICAP: a ``constant`` adder,
            or one in ``summer-peak`` hours only.
        price_cap: The highest wholesale price, per MWh. Demand left over at the cap is rationed,
            flat-rate customers first. Dearer incumbents must sell at it, and bear the loss.
        value_of_lost_load: What a rationed MWh was worth to its customer, per MWh.
        carbon_price: Per tonne of entrants' emissions. Incumbents' offers stay as they are.
        peak_months: The summer months (1 to 12), whose available capacity earns the capacity price.
        peak_hours: The hours of a summer day, by their start (0 to 23), that carry a peak adder.
        timezone: The IANA zone of those months and hours.
        incumbent_credit: The share of incumbents' capacity that is accredited; 1 if not given.
            It is also the credit of an always-available technology that has none.
        capacity_curve: A demand curve in place of ICAP's fixed requirement: ``price`` per
            accredited MW-year by ``share_of_requirement``, U / R. It is straight between its
            points and flat beyond them, so its ends are a cap and a floor.
        added_load: MW of new load, such as data centres. It is flat, ignores prices, and pays the
            hourly price and the adder.
        added_load_off_hours: It is off in this many hours: those with the highest shifters.

    Examples:
        Of two equal periods, the peak pays the running cost and all of the fixed cost.

        >>> from peakload.solve import EntryMarket, Technology
        >>> plant = Technology(name="gas", marginal_cost=10, fixed_cost=40 * 4380)
        >>> market = EntryMarket(
        ...     shifters=[1000, 10_000],
        ...     technologies=[plant],
        ...     design="energy-only",
        ...     rtp_share=1,
        ...     elasticity=-1,
        ...     reserve_margin=0,
        ... )
        >>> result = market.solve()
        >>> result.hours["price"].round(2).tolist(), round(result.entry_mw)
        ([10.0, 50.0], 200)
    """

    def solve(self) -> "EntryEquilibrium":
        """Return the equilibrium.

        Raises:
            SolverError: If there is none, or its conditions cannot be met to one part in a million.
        """
        arrays = MarketArrays(self)
        error = ruled_out(arrays)
        if error:
            raise error
        rejected = []
        with np.errstate(divide="ignore", over="ignore"):
            for candidate in candidates(arrays):
                errors = residuals(candidate)
                met = {name for name, size in errors.items() if size <= TOLERANCE}
                error = out_of_reach(candidate)
                if error and met >= errors.keys() - {"market_clearing"}:
                    raise error
                if met == errors.keys():
                    return _describe(self, candidate, errors)
                rejected.append(candidate)
            raise failure(min(rejected, key=lambda each: max(residuals(each).values())))


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class EntryEquilibrium(Displayable):
    """What is built, paid and consumed in an ``EntryMarket`` (Allcott 2012, Table 2).

    Sums are for a year of 8,760 hours.

    Attributes:
        market: The market that was solved.
        flat_rate: P̄, what flat-rate customers pay for energy, per MWh.
        capacity_adder: Pc, what they pay for capacity, per MWh.
        rtp_adder: What real-time customers pay for capacity, per MWh, in the hours that carry it.
        capacity_price: r, per accredited MW-year; zero under energy only.
        entry_mw: Total entry, in MW.
        accredited_mw: U, the capacity that counts towards the requirement. Without credits, it is
            what is available in the tightest hour. It and the next two are NaN under energy only.
        requirement_mw: R. Without credits, it is demand and its reserve in the tightest hour.
        shortfall_mw: What U lacks of R, which only a capacity curve allows.
        totals: ``energy_cost``, ``capacity_payments``, ``total_cost``, ``scarcity_rents``,
            ``incumbent_profit``, ``retailer_profit``, ``carbon_revenue`` and ``entrant_profit``
            (of those at ``max_mw``); ``unserved_mwh``, ``shortage_hours`` and the
            ``lowest_margin`` of any hour; the ``added_load_cost``; and what all other customers
            buy and pay: ``existing_mwh``, ``existing_energy_cost`` and ``existing_capacity_cost``.
        entry: By technology: ``capacity_mw``, ``generation_mwh``, ``emissions_t``, and
            ``earnings`` (D) and ``profit`` (Π) per MW-year. Under ICAP it is paid on its
            ``capacity_credit``, and counts towards the requirement by its ``margin_credit``. If no
            credit is given, they are its availability in summer and in the tightest hour.
        hours: By hour: ``price``, ``marginal_bid``, ``rtp_price``, the ``load_mw`` served with
            the ``rtp_mw`` and ``added_load_mw`` in it, ``unserved_mw``, plants' ``available_mw``,
            and storage's ``charge_mw``, ``discharge_mw`` and ``stored_mwh`` at the hour's end.
        residuals: The violation of each condition, as a share of its scale; at most 1e-6.
        warnings: What to know before trusting the result.
    """

    market: EntryMarket
    flat_rate: float
    capacity_adder: float
    rtp_adder: float
    capacity_price: float
    entry_mw: float
    accredited_mw: float
    requirement_mw: float
    shortfall_mw: float
    totals: Mapping[str, float]
    entry: pd.DataFrame
    hours: pd.DataFrame
    residuals: Mapping[str, float]
    warnings: tuple[Message, ...]
    _candidate: Candidate = field(repr=False)

    def capacity_price_with_peak(self, growth: float = 0.01) -> float:
        """Return the capacity curve's price were peak demand higher: curve(U / ((1 + growth) R)).

        Nothing else responds: neither entry, nor demand to the new price.

        Args:
            growth: The share by which the peak, and so the requirement, is higher.

        Returns:
            The price per accredited MW-year.
        """
        check_number("growth", growth, above=-1, why="it is a share of the peak")
        curve = self.market.capacity_curve
        if curve is None or self.market.design != "icap":
            raise ParameterError(
                "this market has no demand curve for capacity to read a price from",
                "Solve it under ICAP with a `capacity_curve=`",
            )
        return float(curve_price(curve, self.accredited_mw / ((1 + growth) * self.requirement_mw)))

    def excess_capacity(self, mw: float = 50.0) -> pd.Series:
        """Return what a little too much capacity does, at unchanged retail prices.

        The excess goes to the entering firm technology that is dearest to run (Allcott 2012,
        section 6.3).

        Args:
            mw: The excess, in MW.

        Returns:
            That ``technology``, ``max_price`` before and ``max_price_with_excess``, and its
            ``profit_change`` per MW-year and as ``share_of_fixed_cost``, before capacity payments.
        """
        check_number("the excess capacity", mw, above=0)
        before = self._candidate
        arrays = before.arrays
        built = [each for each in arrays.firm if before.capacity[each] > 0]
        position = (built or arrays.firm)[-1]
        capacity = before.capacity.copy()
        capacity[position] += mw
        with np.errstate(divide="ignore", over="ignore"):
            after = _cleared(before, capacity)
        change = after.earnings[position] - before.earnings[position]
        return pd.Series(
            {
                "technology": self.market.technologies[position].name,
                "excess_mw": mw,
                "max_price": before.price.max(),
                "max_price_with_excess": after.price.max(),
                "profit_change": change,
                "share_of_fixed_cost": change / arrays.fixed_cost[position],
            }
        )


def _cleared(before: Candidate, capacity: Floats) -> Candidate:
    """Clear the market again, with other capacities and the same retail prices."""
    arrays = before.arrays
    dispatch = Dispatch(arrays)
    if not arrays.storage:
        return dispatch.at_capacity(before.demand, capacity)
    return StorageDispatch(dispatch, arrays.ceiling).clear(before.demand, capacity)


def _describe(
    market: EntryMarket, candidate: Candidate, errors: dict[str, float]
) -> EntryEquilibrium:
    arrays = candidate.arrays
    demand = candidate.demand
    rtp_adder = demand.rtp_adder if demand.rtp_share > 0 else candidate.fair_adder
    rtp_price = candidate.price + rtp_adder * arrays.charged
    entry = _entry_table(candidate)
    accredited_mw = candidate.accredited_mw if arrays.icap else np.nan
    requirement_mw = candidate.requirement_mw if arrays.icap else np.nan
    shortfall_mw = requirement_mw - accredited_mw
    return EntryEquilibrium(
        market=market,
        flat_rate=demand.flat_price - candidate.fair_adder,
        capacity_adder=candidate.fair_adder,
        rtp_adder=rtp_adder,
        capacity_price=candidate.capacity_price,
        entry_mw=float(candidate.capacity.sum()),
        accredited_mw=accredited_mw,
        requirement_mw=requirement_mw,
        shortfall_mw=0.0 if shortfall_mw <= TOLERANCE * requirement_mw else shortfall_mw,
        totals=yearly_totals(candidate, rtp_price, entry["emissions_t"].to_numpy()),
        entry=entry,
        hours=_hours_table(candidate, rtp_price),
        residuals=errors,
        warnings=warnings_about(candidate),
        _candidate=candidate,
    )


def _entry_table(candidate: Candidate) -> pd.DataFrame:
    arrays = candidate.arrays
    technologies = arrays.market.technologies
    generation = entrants_generation(candidate)
    columns = {
        "capacity_mw": candidate.capacity,
        "generation_mwh": generation,
        "emissions_t": generation * [each.emissions for each in technologies],
        "earnings": candidate.earnings,
        "profit": candidate.profit,
        "capacity_credit": arrays.credit if arrays.icap else np.nan,
        "margin_credit": margin_credits(candidate) if arrays.icap else np.nan,
    }
    names = pd.Index([each.name for each in technologies], name="technology")
    return pd.DataFrame(columns, index=names)


def _hours_table(candidate: Candidate, rtp_price: Floats) -> pd.DataFrame:
    arrays = candidate.arrays
    storage = candidate.storage or Operation.idle(np.zeros_like(rtp_price))
    columns = {
        "price": candidate.price,
        "marginal_bid": candidate.bid,
        "rtp_price": rtp_price,
        "load_mw": candidate.served_mw,
        "rtp_mw": candidate.rtp_mw,
        "unserved_mw": candidate.wanted_mw - candidate.served_mw,
        "available_mw": candidate.available_mw,
        "added_load_mw": candidate.added_mw,
        "charge_mw": storage.charge_mw,
        "discharge_mw": storage.discharge_mw,
        "stored_mwh": storage.stored_mwh,
    }
    in_own_order = {name: arrays.unsorted(values) for name, values in columns.items()}
    return pd.DataFrame(in_own_order, index=arrays.market.shifters.index, copy=False)
