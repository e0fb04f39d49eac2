"""Everything that the options report computes."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...._core.arrays import HOURS_PER_YEAR
from ...._core.messages import Message
from ....datasets.capacity_examples import hedge_example
from ....solve.capacity.adequacy import Adequacy, OptimalAdequacy, capacity_for
from ....solve.capacity.backtest import StrikeBacktest, StrikeHistory
from ....solve.capacity.calendar import COMPLETE
from ....solve.capacity.reliability_options import (
    OptionSettlement,
    ReliabilityOptions,
    rated_suppliers,
)
from ....solve.capacity.withholding import EnergyWithholding
from ...currency import Currency
from ...inputs import locating_rows
from ..example_hour import ExampleHour, work_example
from .reading import OptionInputs

_OTHER_STRIKES = (50, 75, 100, 150, 200, 300, 400, 500, 750, 1000)
_OTHER_CAPS = np.array([0.1, 0.25, 0.5, 1])  # as shares of the value of lost load
_MOST_HOURLY_ROWS = 500_000
_NO_LOAD = Message(
    "no-load",
    "With no load, the option is back-tested on the full rating in every hour, which can only "
    "overstate its value, and nothing is settled. Give `load=` for both.",
)


@dataclass(frozen=True, kw_only=True)
class Blackouts:
    """The trade-off between capacity and blackouts.

    Attributes:
        model: Its parameters.
        optimum: Its solution.
        by_cap: The solution under other price caps.
        capacity_mw: The capacity that gives a year or more of the user's load the optimal
            blackouts, and that which gives it those of the cap alone.
        ignored_rent: What the back-test's peaker earns a MW-year in hours priced below the cap,
            which the missing money leaves out. None for a history of under a year.
    """

    model: Adequacy
    optimum: OptimalAdequacy
    by_cap: pd.DataFrame
    capacity_mw: tuple[float, float] | None
    ignored_rent: float | None


@dataclass(frozen=True, kw_only=True)
class Settled:
    """Who pays whom. ``scarcity_hours`` is None if it would have too many rows."""

    capacity_price: float
    settlement: OptionSettlement
    scarcity_hours: pd.DataFrame | None


@dataclass(frozen=True, kw_only=True)
class OptionAnalysis:
    """The results.

    Attributes:
        inputs: What was read or simulated.
        currency: That of the prices.
        blackouts: Optimal blackouts and missing money.
        backtest: The model of the back-test.
        history: What the option would have paid at each strike.
        returned_to_load: What it would have paid on all of the load, at the chosen strike.
        settled: The settlement, if there is load or generation.
        one_hour: The paper's supplier in a blackout, if the cap is above the strike.
        example: The hour in which a supplier withholds.
        warnings: Those of the reading and of the models.
    """

    inputs: OptionInputs
    currency: Currency
    blackouts: Blackouts
    backtest: StrikeBacktest
    history: StrikeHistory
    returned_to_load: float | None
    settled: Settled | None
    one_hour: pd.DataFrame | None
    example: ExampleHour
    warnings: list[str]

    @property
    def strike(self) -> float:
        """The chosen strike price."""
        return self.blackouts.model.strike_price


def analyse(
    inputs: OptionInputs,
    adequacy: Adequacy,
    withholding: EnergyWithholding,
    *,
    marginal_cost: float,
    capacity_price: float | None,
) -> OptionAnalysis:
    """Find the optimum, back-test the strikes, settle the hours and work the examples."""
    files = inputs.files
    strike = adequacy.strike_price
    with locating_rows(files.read):
        rating = float(rated_suppliers(inputs.suppliers)["rating_mw"].sum())
    backtest = StrikeBacktest(
        prices=inputs.prices,
        load_mw=inputs.total_load,
        rating_mw=None if files.has_invented_suppliers else rating,
        strike_prices=tuple(np.union1d(_OTHER_STRIKES, [strike])),
        marginal_cost=marginal_cost,
        timezone=files.timezone,
    )
    history = backtest.solve()
    blackouts = _blackouts(adequacy, backtest, real_load="prices" in files.read)
    if capacity_price is None:
        capacity_price = blackouts.optimum.capacity_price
    settled = _settled(inputs, strike, capacity_price)

    warnings = [*files.warnings, *history.warnings, *blackouts.optimum.warnings]
    warnings += settled.settlement.warnings if settled else [_NO_LOAD]
    warnings += _above_cap(inputs.prices, adequacy.price_cap)
    warnings += files.assumptions()
    payout = (inputs.prices - strike).clip(lower=0)
    return OptionAnalysis(
        inputs=inputs,
        currency=files.currency(),
        blackouts=blackouts,
        backtest=backtest,
        history=history,
        returned_to_load=None if backtest.load_mw is None else float(payout @ backtest.load_mw),
        settled=settled,
        one_hour=_one_hour(adequacy) if adequacy.price_cap > strike else None,
        example=work_example(withholding),
        warnings=warnings,
    )


def _blackouts(model: Adequacy, backtest: StrikeBacktest, *, real_load: bool) -> Blackouts:
    optimum = model.solve()
    others = np.maximum(model.value_of_lost_load * _OTHER_CAPS, model.strike_price)
    caps = np.union1d(others, [model.price_cap])
    by_cap = pd.DataFrame([replace(model, price_cap=cap).solve() for cap in caps])
    by_cap.insert(0, "price_cap", caps)

    prices = backtest.prices
    covers_a_year = len(prices) >= COMPLETE * HOURS_PER_YEAR
    capacity_mw = None
    if covers_a_year and real_load and backtest.load_mw is not None:
        capacity_mw = (
            capacity_for(backtest.load_mw, optimum.blackout_hours),
            capacity_for(backtest.load_mw, optimum.capped_blackout_hours),
        )
    margin = (prices - backtest.marginal_cost).clip(lower=0).where(prices < model.price_cap, 0)
    return Blackouts(
        model=model,
        optimum=optimum,
        by_cap=by_cap.drop(columns="warnings"),
        capacity_mw=capacity_mw,
        ignored_rent=HOURS_PER_YEAR * float(margin.mean()) if covers_a_year else None,
    )


def _settled(inputs: OptionInputs, strike: float, capacity_price: float) -> Settled | None:
    if inputs.output_mw is None:
        return None
    model = ReliabilityOptions(
        prices=inputs.prices,
        suppliers=inputs.suppliers,
        output_mw=inputs.output_mw,
        strike_price=strike,
        capacity_price=capacity_price,
        load_mw=inputs.load_mw,
        export_mw=inputs.export_mw,
        export_prices=inputs.export_prices,
        timezone=inputs.files.timezone,
    )
    rows = (inputs.prices > strike).sum() * len(inputs.suppliers)
    return Settled(
        capacity_price=capacity_price,
        settlement=model.solve(),
        scarcity_hours=model.scarcity_hours() if rows <= _MOST_HOURLY_ROWS else None,
    )


def _one_hour(adequacy: Adequacy) -> pd.DataFrame:
    market = replace(hedge_example(adequacy.price_cap), strike_price=adequacy.strike_price)
    hours = market.scarcity_hours()
    hours = hours.loc[hours["supplier"] == "A"].drop(columns=["time_utc", "supplier", "price"])
    return hours.assign(net_revenue=hours["energy_revenue"] - hours["option_payment"])


def _above_cap(prices: pd.Series, cap: float) -> list[Message]:
    hours = int((prices > cap).sum())
    text = (
        f"The price is above the cap of {cap:,.10g} a MWh in {hours:,} of the hours, which are "
        "settled as given. For the missing money, set `price_cap=` to the market's own."
    )
    return [Message("price-above-cap", text)] if hours else []
