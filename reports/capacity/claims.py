"""The two capacity papers' claims, each tried on a case that could refute it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from math import isclose
from typing import TypeAlias

import numpy as np
import pandas as pd

from ...datasets.capacity_examples import KW_MONTH, example_zones
from ...solve.capacity.adequacy import Adequacy, capacity_for
from ...solve.capacity.demand_curve import CapacityDemand
from ...solve.capacity.options import ReliabilityOptions
from ...solve.capacity.payments import CapacityPayments
from ...solve.capacity.peak_rent import PeakEnergyRent
from ...solve.capacity.withholding import EnergyWithholding
from ...solve.capacity.zones import CapacityZones
from ..words import money
from .worked_examples import COS, CS, small_market

Verdict: TypeAlias = tuple[bool, str]


def claims() -> pd.DataFrame:
    """Return ``paper, claim, holds, evidence``."""
    rows = [(paper, claim, *check()) for paper, claim, check in _CLAIMS]
    return pd.DataFrame(rows, columns=["paper", "claim", "holds", "evidence"])


def _breaks_even() -> Verdict:
    curve = CapacityDemand().solve()
    kinked, step = curve.risk()["mean"] / curve.fixed_cost
    holds = isclose(kinked, 1, abs_tol=1e-6) and isclose(step, 1, abs_tol=1e-6)
    return holds, f"By numerical integration they pay {kinked:.6f} and {step:.6f} of it."


def _slope_reduces_risk() -> Verdict:
    curve = CapacityDemand().solve()
    kinked, step = curve.risk()["sd"] / curve.fixed_cost
    return kinked < step, f"The standard deviation is {kinked:.2f} of fixed cost, not {step:.2f}."


def _actual_capacity() -> Verdict:
    table = CapacityDemand().solve().withholding(np.linspace(0.01, 1, 100))
    tempted = table.loc[table["gain_on_offered"] > 0]
    return bool((tempted["gain_on_actual"] < 0).all()), (
        f"At the target, withholding from an offered-capacity curve pays from a share of "
        f"{tempted['share'].min():.0%} up. On actual capacity the least of its losses is "
        f"{money(-tempted['gain_on_actual'].max())} a year per MW."
    )


def _boston() -> Verdict:
    curve = CapacityDemand().solve()
    boston = CapacityZones(curve=curve, zones=example_zones()).solve().zones.iloc[1]
    read = curve.price(
        (boston["capacity_mw"] + boston["import_limit_mw"]) / boston["requirement_mw"]
    )
    return isclose(boston["price"], float(read)), (
        f"With an assumed limit of {boston['import_limit_mw']:.0f} MW the equilibrium price is "
        f"{money(boston['price'] / KW_MONTH)}/kW-month. It needs a limit small enough to bind."
    )


def _revenues_around_a_hot_year(spike: float) -> tuple[np.ndarray, float]:
    """A peaker's yearly revenues when one July hour earns ``spike``, and the intended revenue."""
    hours = pd.date_range("2004", "2008", freq="h", tz="UTC", inclusive="left")
    prices = pd.Series(np.where(hours == "2006-07-15 16:00Z", spike, 0.0), index=hours)
    model = CapacityPayments(
        rent=PeakEnergyRent(prices=prices, marginal_cost=0),
        suppliers=pd.DataFrame({"supplier": ["A"], "capacity_mw": [1]}),
        availability=pd.DataFrame({"A": 1.0}, index=hours),
    )
    return model.solve().peaker_years()["revenue"].to_numpy(), model.short_run_profit


def _rent_is_taken_back() -> Verdict:
    revenues, intended = _revenues_around_a_hot_year(24_000)
    return isclose(revenues.mean(), intended), (
        f"With a July rent of $24,000/MW, revenue over three years averages "
        f"{money(revenues.mean())}/MW against the {money(intended)} intended. It needs a rent "
        "below that."
    )


def _no_annual_risk() -> Verdict:
    revenues, intended = _revenues_around_a_hot_year(24_000)
    return bool(np.allclose(revenues, intended)), (
        f"Not with twelve-month smoothing: that July leaves {money(revenues[1])}/MW in its own "
        f"year and {money(revenues[2])} in the next."
    )


def _deduction_deters() -> Verdict:
    gain = EnergyWithholding(strike_price=PeakEnergyRent.marginal_cost).solve()
    return gain.hedged_gain < 0 < gain.unhedged_gain, (
        f"In the 2013 paper's example the gain goes from {money(gain.unhedged_gain)} to "
        f"{money(gain.hedged_gain)}. The score must cover the share of capacity still running."
    )


def _optimal_duration() -> Verdict:
    model, load = Adequacy(), 20_000 - 1000 * np.log(np.arange(1, 8761))
    tried = load[:200]
    lost = np.maximum(load - tried[:, None], 0).sum(axis=1)
    cost = model.fixed_cost * tried + model.value_of_lost_load * lost
    rule = capacity_for(load, model.solve().blackout_hours)
    excess = cost[tried == rule][0] / cost.min() - 1
    return bool(excess < 1e-12), (
        f"On a made-up load curve, the rule's capacity costs {excess:.4%} more than the best of "
        f"{tried.size} levels."
    )


def _net(market: ReliabilityOptions) -> np.ndarray:
    return market.solve().suppliers["revenue"].to_numpy()


def _share_is_hedged() -> Verdict:
    outputs = [(90, 700, 110)]
    low, high = (_net(small_market([price], outputs, (100, 800, 100))) for price in (300, 20_000))
    holds = isclose(low[0], high[0]) and isclose(low.sum(), high.sum())
    return holds, (
        f"From a price of $300 to $20,000, its revenue moves by {money(high[0] - low[0])} and the "
        f"revenue of all suppliers by {money(high.sum() - low.sum())}."
    )


def _one_more_mw(rivals: Sequence[float]) -> float:
    """What a tenth of the market earns on one more MW, as its rivals' output changes so."""
    before, after = (
        _net(small_market([1000], [pair], (100, 900)))[0]
        for pair in zip((90, 91), rivals, strict=True)
    )
    return after - before


def _margin_at_given_load() -> Verdict:
    earned = _one_more_mw((810, 809))
    return isclose(earned, 1000), f"At a price of $1,000 it earns {money(earned)}."


def _margin_in_a_blackout() -> Verdict:
    earned = _one_more_mw((810, 810))
    return isclose(earned, 1000), (
        "One more MW raises the load served, and so the supplier's own obligation. With a tenth of "
        f"the ratings it earns {money(earned)} of $1,000; the claim holds for a small supplier."
    )


def _payments_ignore_the_cap() -> Verdict:
    paid = []
    for cap in (1000, 20_000):
        best = Adequacy(price_cap=cap).solve()
        hours = round(best.blackout_hours)
        market = small_market([cap] * hours, [(1,)] * hours, (1,))
        paid.append(best.missing_money + market.solve().suppliers["option_payment"].sum())
    return isclose(*paid), (
        f"Missing money plus the settled cost of the option is {money(paid[0])}/MW-year at a cap "
        f"of $1,000 and {money(paid[1])} at $20,000."
    )


def _cardboard_plant() -> Verdict:
    best = Adequacy().solve()
    hours = round(best.blackout_hours)
    market = small_market([Adequacy.price_cap] * hours, [(0, 1000)] * hours, (20, 980))
    kept = 20 * best.capacity_price + _net(market)[0]
    return isclose(kept, best.missing_money * 20), (
        f"A rating of 20 MW in 1,000 with no output keeps {money(kept)} a year, and its share of "
        f"the missing money is {money(best.missing_money * 20)}."
    )


def _like_a_price_cap() -> Verdict:
    model = EnergyWithholding(hedged_share=0.8)
    hedged = model.solve().hedged_gain
    capped = replace(model, raised_price=model.strike_price).solve().unhedged_gain
    return isclose(hedged, capped), (
        "Only if output equals the obligation. With an obligation of 800 MW, the withholding in "
        f"section 3e gains {money(hedged)}; under a cap at the strike it gains {money(capped)}."
    )


def _exports() -> Verdict:
    def revenue(exported: float) -> float:
        market = small_market([1000], [(100 - exported, 800 + exported)], (100, 900))
        abroad = market.output_mw * 0 + [exported, 0]
        return _net(replace(market, export_mw=abroad, export_prices=market.prices + 200))[0]

    gain = revenue(1) - revenue(0)
    return isclose(gain, 200), (
        f"Exporting one MW for $200 above the home price gains {money(gain)}, if rivals replace it."
    )


def _peak_penalty() -> Verdict:
    def bills(extra: float) -> pd.DataFrame:
        market = small_market([50, 1000], [(1000,), (800 + extra,)], (1000,))
        load = pd.DataFrame([(100, 900), (50 + extra, 750)], index=market.prices.index)
        return replace(market, load_mw=load).solve().retailers

    before, after = bills(0), bills(1)
    marginal, total = (after["cost"] - before["cost"]).to_numpy()[0], before["peak_penalty"].sum()
    return isclose(marginal, 300 + 0.9 * 700) and abs(total) < 1e-6, (
        f"The penalties sum to {money(round(total, 6))}. A retailer with a share of 10% pays "
        f"{money(marginal)} for one more MWh at $1,000, outside the hours that set its share."
    )


_CLAIMS: list[tuple[str, str, Callable[[], Verdict]]] = [
    (CS, "The kinked curve and the step both pay the fixed cost on average.", _breaks_even),
    (CS, "A sloping curve is less risky than the step.", _slope_reduces_risk),
    (CS, "Pricing on actual capacity makes withholding it unprofitable.", _actual_capacity),
    (CS, "Boston's price is read at its capacity plus the import limit.", _boston),
    (CS, "Every rise in peak energy rent is taken back.", _rent_is_taken_back),
    (CS, "The deduction removes all annual weather risk.", _no_annual_risk),
    (CS, "The deduction makes withholding energy at the peak unprofitable.", _deduction_deters),
    (COS, "Duration = RCC / VoLL minimises the cost of capacity and blackouts.", _optimal_duration),
    (COS, "A supplier that delivers its share is fully hedged, and so is load.", _share_is_hedged),
    (COS, "At a given load, one more MW earns the spot price.", _margin_at_given_load),
    (COS, "In a blackout, one more MW earns the spot price.", _margin_in_a_blackout),
    (COS, "Capacity payments do not depend on the cap (equation 6).", _payments_ignore_the_cap),
    (COS, "A cardboard plant keeps its share of the missing money (equation 7).", _cardboard_plant),
    (COS, "The option limits market power exactly as a cap at the strike.", _like_a_price_cap),
    (COS, "The option leaves the incentive to export as it was.", _exports),
    (COS, "Peak penalties sum to zero and keep load near the spot price.", _peak_penalty),
]
