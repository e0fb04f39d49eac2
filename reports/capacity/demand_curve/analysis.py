"""Everything that the demand-curve report computes."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
import pandas as pd

from ....errors import InputError, ParameterError
from ....solve.capacity.demand_curve import (
    SPREAD_LIMITS,
    TARGET_IN_DEVIATIONS,
    CapacityCurve,
    CapacityDemand,
    capacity_spread,
)
from ....solve.capacity.repricing import AuctionRepricing, RepricedAuctions
from ....solve.capacity.zones import CapacityZones, ZonalPrices
from ...inputs import locating_rows
from .reading import CurveInputs

FEATURED_SHARE = 0.2
"""The share of capacity of the supplier whose withholding is described and drawn."""

_SHARES = (0.02, 0.05, 0.1, FEATURED_SHARE, 0.3, 0.5)


@dataclass(frozen=True, kw_only=True)
class CurveAnalysis:
    """The placed curve, and what it pays.

    Attributes:
        inputs: What was read.
        curve: The curve.
        margin_is_given: Whether the user chose the target.
        corners: The price at the curve's corners and at the target.
        risk: A peaker's revenue under the curve and under a step.
        targets: The curve for other targets.
        withholding: The gain from withholding, by the supplier's share.
        history: The ``capacity`` of each past year, and the curve's ``price`` at it.
        zonal: Prices and flows between the zones.
        repriced: The past auctions under this rule.
    """

    inputs: CurveInputs
    curve: CapacityCurve
    margin_is_given: bool
    corners: pd.DataFrame
    risk: pd.DataFrame
    targets: pd.DataFrame
    withholding: pd.DataFrame
    history: pd.DataFrame | None
    zonal: ZonalPrices
    repriced: RepricedAuctions | None


def analyse(
    inputs: CurveInputs,
    *,
    fixed_cost: float,
    reserve_margin: float | None,
    capacity_sd: float | None,
    top_multiple: float,
    width_ratio: float,
    peak_energy_rent: float,
) -> CurveAnalysis:
    """Place the curve, and read it at the zones, the past years and the past auctions."""
    spread = _spread(inputs, capacity_sd)
    model = CapacityDemand(
        fixed_cost=fixed_cost,
        reserve_margin=_margin(spread, top_multiple) if reserve_margin is None else reserve_margin,
        capacity_sd=spread,
        top_multiple=top_multiple,
        width_ratio=width_ratio,
    )
    curve = model.solve()
    with locating_rows(inputs.files.read):
        zonal = CapacityZones(curve=curve, zones=inputs.zones).solve()
    repriced = None
    if inputs.market is not None:
        rule = AuctionRepricing(
            market=inputs.market, curve=curve, peak_energy_rent=peak_energy_rent
        )
        repriced = rule.solve()
    corners = _prices_at(curve, np.array([1, curve.kink, curve.target, curve.zero_crossing]))
    corners.insert(0, "point", ["minimum", "kink", "target", "zero crossing"])
    return CurveAnalysis(
        inputs=inputs,
        curve=curve,
        margin_is_given=reserve_margin is not None,
        corners=corners,
        risk=curve.risk(),
        targets=model.other_targets(),
        withholding=curve.withholding(_SHARES),
        history=None if inputs.history is None else _prices_at(curve, inputs.history.to_numpy()),
        zonal=zonal,
        repriced=repriced,
    )


def _prices_at(curve: CapacityCurve, capacity: np.ndarray) -> pd.DataFrame:
    return pd.DataFrame({"capacity": capacity, "price": curve.price(capacity)})


def _spread(inputs: CurveInputs, capacity_sd: float | None) -> float:
    """Return the spread of capacity. If the history's will not do, blame the history."""
    if inputs.history is None:
        return CapacityDemand.capacity_sd if capacity_sd is None else capacity_sd
    if capacity_sd is not None:
        raise ParameterError(
            "`history=` and `capacity_sd=` both set the spread", "Give one of them"
        )
    spread = capacity_spread(inputs.history)
    least, most = SPREAD_LIMITS
    if not least <= spread <= most:
        raise InputError(
            f"the history's capacity has a standard deviation of {spread:.2%} of its requirement, "
            f"and the curve needs {least:.2%} to {most:.0%}",
            "Give years of one market, with both columns in MW, or leave the history out",
            file=inputs.files.read["history"].locate(0)[0],
        )
    return spread


def _margin(spread: float, top_multiple: float) -> float:
    """Return the paper's margin. If no curve exists at it, blame the price that the user chose."""
    highest = 1 / NormalDist().cdf(-TARGET_IN_DEVIATIONS)
    if top_multiple >= highest:
        raise ParameterError(
            f"top_multiple is {top_multiple:g}, so at the paper's target the years of shortfall "
            "alone would pay a peaker more than its fixed cost",
            f"Give a multiple below {highest:.2f}, or raise the target with `reserve_margin=`",
        )
    return TARGET_IN_DEVIATIONS * spread
