"""Calibrating the Cournot model to prices and demand (Poletti and Wright, 2018, section 4)."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from ..._core.arrays import Floats
from ..._core.bootstrap import block_counts, interval
from ..._core.checks import check_choice, check_number
from ..._core.display import Displayable
from ..._core.messages import Message
from ...errors import InputError
from ...solve.cournot.effects import competitive_gains, headline_effects, solve_shares
from ...solve.cournot.equilibrium import CournotModel, cournot_technologies, linear_market
from ...solve.cournot.states import state_weights
from ...solve.technology import Technology
from .assumptions import Assumptions, Recalibration, StateMeans, equal_weights
from .demand_states import RANKS, Rank, Ranking, TimeSeries, pair_periods

WEIGHTS = (0.15, 0.15, 0.2, 0.27, 0.23)
MIN_WEEKS = 8


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class CournotCalibration(Displayable):
    """The model of Poletti and Wright (2018), as ``calibrate_cournot`` fitted it to data.

    Attributes:
        model: The calibrated model, ready to solve.
        fitted_contract_share: The contract share whose equilibrium prices are closest to the
            observed state prices, in time-weighted least squares. ``model`` does not use it.
        states: One row for each demand state. ``price`` (per MWh) and ``demand_mw`` are the
            observed means, ``weight`` is the share of time, and ``intercept_mw`` is demand at a
            price of zero. ``efficient_price``, ``predicted_price`` and ``fitted_price`` are the
            prices under competition, in ``model``, and at the fitted contract share.
        rankings: ``rank, state, price, demand_mw`` under each of the three rankings.
        intervals: ``quantity, estimate, low, high``: 95% intervals from resampling whole weeks.
            Effects are those of a move to full real-time pricing, in percent. They are too narrow
            where high prices come in spells of several weeks.
        periods: ``time_utc, price, load_mw, hours``: the periods used, with demand as scaled.
        dropped: The number of periods left out, by reason.
        seed: The seed of the bootstrap.
        notes: What was done to the data.
        warnings: Reasons to doubt the calibration.
    """

    model: CournotModel
    fitted_contract_share: float
    states: pd.DataFrame
    rankings: pd.DataFrame = field(repr=False)
    intervals: pd.DataFrame
    periods: pd.DataFrame = field(repr=False)
    dropped: dict[str, int]
    seed: int
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    _assumptions: Assumptions
    _rankings: Mapping[Rank, Ranking]

    def competitive_gains(self, retail_markup: float = 0.0) -> pd.DataFrame:
        """Return the gain from no real-time pricing to all, in a competitive market.

        Args:
            retail_markup: Per MWh, added to the revenue with which the gain is compared.

        Returns:
            ``demand, welfare_gain, revenue, percent_of_revenue``, with sums for a year. One row
            has the model's linear demand, and one has demand of constant elasticity, which is blank
            unless every state's price is positive.
        """
        prices = self.states["price"].to_numpy()
        return competitive_gains(
            self.model, prices, elasticity=self._assumptions.elasticity, retail_markup=retail_markup
        )


def calibrate_cournot(
    prices: TimeSeries,
    load: TimeSeries,
    *,
    technologies: Sequence[Technology] | pd.DataFrame,
    weights: Sequence[float] = WEIGHTS,
    rank: Rank = "demand",
    elasticity: float = -0.3,
    rtp_share: float = 0.2,
    firms: int = 5,
    contract_share: float = 0.0,
    timezone: str = "Pacific/Auckland",
    draws: int = 500,
    seed: int = 0,
) -> CournotCalibration:
    """Fit the Cournot model of Poletti and Wright (2018, section 4) to prices and demand.

    The periods are sorted into demand states, and each state gets a demand curve A_s - B p:

        B = -ε D / p,    A_s = D_s + B (β p_s + (1 - β) p)

    D_s and p_s are the state's mean demand and price, and D and p the means over all states.
    Every mean is weighted by time, so the periods may differ in length.

    Args:
        prices: A table of ``time_utc`` and ``price``, or a Series indexed by times with a zone.
            Per MWh, in the same currency and year as the technologies' costs: see ``deflate``.
        load: A table of ``time_utc`` and ``load_mw``, or such a Series.
        technologies: What firms can build: ``Technology`` objects, or a table of ``name``,
            ``marginal_cost`` and ``fixed_cost``.
        weights: f_s, each state's share of time, from the lowest state to the highest.
        rank: Sort the periods by ``demand``, by ``price``, or each by its own ``duration`` curve.
        elasticity: ε, the price elasticity of demand at the mean price; negative.
        rtp_share: β, the share of customers on real-time prices in the data.
        firms: N, the number of generators.
        contract_share: The share of output that is sold forward, from 0 to 1.
        timezone: The zone in which years and weeks begin.
        draws: The number of bootstrap draws of whole weeks; 0 for none.
        seed: The seed of the bootstrap.

    Returns:
        The model, the states that it rests on, and 95% intervals.

    Examples:
        >>> from peakload.datasets import example_cournot, new_zealand_technologies
        >>> from peakload.estimate import calibrate_cournot
        >>> prices, demand = example_cournot().values()
        >>> load = demand[demand["node"] == "GRID"]
        >>> fit = calibrate_cournot(prices, load, technologies=new_zealand_technologies(), draws=0)
        >>> fit.states["demand_mw"].round(-2).tolist()
        [2700.0, 3200.0, 3600.0, 3900.0, 4400.0]
    """
    check_number("draws", draws, at_least=0, whole=True)
    check_choice("rank", rank, RANKS)
    shares = state_weights(weights)
    assumptions = Assumptions(
        technologies=cournot_technologies(technologies),
        weights=shares,
        rank=rank,
        elasticity=elasticity,
        base_share=rtp_share,
        firms=firms,
        contract_share=contract_share,
    )
    periods = pair_periods(prices, load, timezone)
    if len(periods.table) * shares.min() < 1:
        raise InputError(
            f"{len(periods.table)} periods cannot fill {shares.size} states", "Give a longer series"
        )
    rankings: dict[Rank, Ranking] = {name: Ranking(periods.table, name) for name in RANKS}
    ranking = rankings[rank]
    price, demand = ranking.means(shares)
    model = assumptions.fit(price, demand)
    estimates = _statistics(assumptions, price, demand)
    warnings = periods.warnings
    resampled = np.full((1, len(estimates)), np.nan)
    if draws and ranking.weeks < MIN_WEEKS:
        text = f"No intervals: resampling needs {MIN_WEEKS} weeks, and there are {ranking.weeks}."
        warnings += (Message("too-few-weeks", text),)
    elif draws:
        resampled = _resampled(assumptions, ranking, draws, seed)
    low, high = interval(resampled)
    fitted = replace(model, contract_share=estimates["fitted_contract_share"]).solve()
    states = model.solve().states.drop(columns="technology")
    return CournotCalibration(
        model=model,
        fitted_contract_share=estimates["fitted_contract_share"],
        states=states.assign(
            price=price,
            demand_mw=demand,
            predicted_price=states["price"],
            fitted_price=fitted.prices,
        ),
        rankings=pd.concat(
            [_ranked(name, each, shares) for name, each in rankings.items()], ignore_index=True
        ),
        intervals=pd.DataFrame(
            {"quantity": [*estimates], "estimate": [*estimates.values()], "low": low, "high": high}
        ),
        periods=periods.table.drop(columns="week"),
        dropped=periods.dropped,
        seed=seed,
        notes=periods.notes,
        warnings=warnings,
        _assumptions=assumptions,
        _rankings=rankings,
    )


def recalibration(calibration: CournotCalibration, equal_states: Iterable[int]) -> Recalibration:
    """Return what it takes to fit the model again under other assumptions, without the periods.

    ``equal_states`` are the other numbers of states that may then be assumed.
    """
    assumptions = calibration._assumptions
    divisions = {None: assumptions.weights} | {n: equal_weights(n) for n in equal_states}
    means: dict[tuple[Rank, int | None], StateMeans] = {
        (rank, states): ranking.means(weights)
        for rank, ranking in calibration._rankings.items()
        for states, weights in divisions.items()
    }
    return Recalibration(assumptions, means)


def fit_contract_share(model: CournotModel, prices: Floats) -> float:
    """Return the contract share whose equilibrium prices are closest to the observed ones.

    Contracts shrink every state's markup by one factor, so least squares has a closed form.
    """
    if model.rtp_share == 0:
        return 1.0  # any market power would make prices unbounded
    market = linear_market(model)
    weights = market.weights
    efficient = market.efficient
    markup = market.prices(0.0) - efficient
    if not markup.any():
        return 0.0  # so many firms leave no markup for contracts to shrink
    factor = np.clip(weights @ (markup * (prices - efficient)) / (weights @ markup**2), 0, 1)
    return float(1 - factor * model.firms / (model.firms + 1 - factor))


def _resampled(assumptions: Assumptions, ranking: Ranking, draws: int, seed: int) -> Floats:
    """Return a row of ``_statistics`` for each draw of whole weeks."""
    rows = []
    for week_counts in block_counts(ranking.weeks, draws=draws, seed=seed):
        prices, demands = ranking.means(assumptions.weights, week_counts)
        rows.append(list(_statistics(assumptions, prices, demands).values()))
    return np.array(rows)


def _statistics(assumptions: Assumptions, prices: Floats, demands: Floats) -> dict[str, float]:
    model = assumptions.fit(prices, demands)
    base, full = solve_shares(model, (model.rtp_share, 1.0))
    by_state = {"price": prices, "demand_mw": demands, "intercept_mw": model.intercept_mw}
    return {
        **{f"{name}_percent": value for name, value in headline_effects(base, full).items()},
        "externality": base.externality,
        "fixed_price": base.fixed_price,
        "fitted_contract_share": fit_contract_share(model, prices),
        "slope_mw": float(np.mean(model.slope_mw)),
        **{
            f"{name}_state_{state}": float(value)
            for name, values in by_state.items()
            for state, value in enumerate(values, start=1)
        },
    }


def _ranked(rank: str, ranking: Ranking, weights: Floats) -> pd.DataFrame:
    prices, demands = ranking.means(weights)
    states = np.arange(1, prices.size + 1)
    return pd.DataFrame({"rank": rank, "state": states, "price": prices, "demand_mw": demands})
