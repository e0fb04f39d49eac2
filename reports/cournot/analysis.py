"""Everything that the Cournot report computes, once."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from ...estimate.cournot.calibration import CournotCalibration
from ...solve.cournot import effects
from ...solve.cournot.equilibrium import CournotEquilibrium, CournotModel
from ...solve.technology import screening_ranges
from ...sweeps.cournot.ranges import cournot_ranges
from ...sweeps.ranges import Ranges, Spans


@dataclass(frozen=True, kw_only=True, eq=False)
class Counterfactual:
    """A move from the real-time share in the data to all customers.

    Attributes:
        base: The equilibrium at the share in the data.
        full: The equilibrium with everyone on real-time prices.
        path: Those on the way, for drawing.
        percent: The ``headline_effects``.
        results: The ``headline_results``.
        at_fitted_share: The same at the fitted contract share. None if that is the assumed share,
            or if the model describes no market there.
        ranges: Of the results, over the assumptions.
    """

    base: CournotEquilibrium
    full: CournotEquilibrium
    path: Sequence[CournotEquilibrium]
    percent: Mapping[str, float]
    results: Mapping[str, float]
    at_fitted_share: Mapping[str, float] | None
    ranges: Ranges


@dataclass(frozen=True, kw_only=True, eq=False)
class CournotAnalysis:
    """The results behind a report.

    Attributes:
        calibration: The model, and the data as it sees them.
        price_miss: The root mean square gap between observed and fitted prices, per MWh.
        screening: The capacity factors at which each technology is the cheapest.
        equilibria: At each real-time share asked for, and at the one in the data.
        meaningful_shares: Those of the shares at which the model describes a market.
        outcomes: The paper's Table 3, at every share.
        competitive_gains: The gain under two forms of demand.
        counterfactual: None if the model describes no market at the share in the data.
        warnings: Of the equilibria and the ranges.
    """

    calibration: CournotCalibration
    price_miss: float
    screening: pd.DataFrame
    equilibria: Sequence[CournotEquilibrium]
    meaningful_shares: Sequence[float]
    outcomes: pd.DataFrame
    competitive_gains: pd.DataFrame
    counterfactual: Counterfactual | None
    warnings: Sequence[str]


def analyse(
    calibration: CournotCalibration,
    *,
    rtp_shares: Sequence[float],
    retail_markup: float,
    uncertain: Spans | None,
    seed: int,
    workers: int,
    scheduler: str | None,
) -> CournotAnalysis:
    """Solve the calibrated model at each share, and under other assumptions."""
    model = calibration.model
    higher_tenths = [tenth / 10 for tenth in range(11) if tenth / 10 > model.rtp_share]
    shares = sorted({model.rtp_share, *(rtp_shares or higher_tenths)})
    equilibria = effects.solve_shares(model, shares)
    base = equilibria[shares.index(model.rtp_share)]
    counterfactual = None
    warnings = base.warnings
    if effects.is_meaningful(model):
        ranges = cournot_ranges(
            calibration, uncertain, seed=seed, workers=workers, scheduler=scheduler
        )
        counterfactual = _counterfactual(calibration, ranges)
        warnings = [*ranges.warnings, *(text for each in equilibria for text in each.warnings)]
    states = calibration.states
    return CournotAnalysis(
        calibration=calibration,
        price_miss=math.sqrt(states["weight"] @ (states["fitted_price"] - states["price"]) ** 2),
        screening=screening_ranges(model.technologies),
        equilibria=equilibria,
        meaningful_shares=effects.meaningful_shares(model, shares),
        outcomes=effects.outcomes(equilibria, base),
        competitive_gains=calibration.competitive_gains(retail_markup),
        counterfactual=counterfactual,
        warnings=warnings,
    )


def _counterfactual(calibration: CournotCalibration, ranges: Ranges) -> Counterfactual:
    model = calibration.model
    base, full = effects.solve_shares(model, (model.rtp_share, 1.0))
    return Counterfactual(
        base=base,
        full=full,
        path=effects.share_path(model),
        percent=effects.headline_effects(base, full),
        results=effects.headline_results(model),
        at_fitted_share=_results_with_contracts(model, calibration.fitted_contract_share),
        ranges=ranges,
    )


def _results_with_contracts(model: CournotModel, share: float) -> dict[str, float] | None:
    contracted = replace(model, contract_share=share)
    if share == model.contract_share or not effects.is_meaningful(contracted):
        return None
    return effects.headline_results(contracted)
