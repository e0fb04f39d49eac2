"""The worked numbers and claims of Cramton, Ockenfels and Stoft (2013)."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...._core.arrays import HOURS_PER_YEAR, Floats
from ....datasets.capacity_examples import hedge_example, small_market
from ....solve.capacity.adequacy import Adequacy, capacity_for
from ....solve.capacity.reliability_options import ReliabilityOptions
from ....solve.capacity.withholding import EnergyWithholding
from ..scorecard import Cell, given
from .claims import Claim, Trial, agree, grid

PAPER = "Cramton-Ockenfels-Stoft 2013"

_STRIKE = Adequacy.strike_price
_PRICES = np.array([1000, 5000, 20_000])
_INPUTS = (
    ("section 1", "value of lost load", "$/MWh"),
    ("section 1", "cost of capacity", "$/MW-year"),
    ("section 3b", "revenue given up, and so the option's price", "$/MW-year"),
    ("section 5c", "missing money, 100% reliable", "$/MW-year"),
)
_REPEATS = (
    "option payment at 90 MW",
    "option payment at 100 MW",
    "capacity payment, 100% reliable",
    "capacity payment, 80% reliable",
)


def cells() -> list[Cell]:
    """Return a cell for each worked number, and for the inputs that head the examples."""
    inputs = [given(f"{PAPER}, {exhibit}", row, column) for exhibit, row, column in _INPUTS]
    worked = [*_blackouts(), *_hedge(), *_withholding(), *_technology_mix()]
    return inputs + [
        replace(cell, evidence="trivial" if cell.row in _REPEATS else "arithmetic")
        for cell in worked
    ]


def claims() -> list[Claim]:
    """Try the claims on the settlement of a few made-up hours."""
    return [
        _optimal_duration(),
        _share_is_hedged(),
        _margin(),
        *_missing_money(),
        _like_a_price_cap(),
        _exports(),
        _peak_penalty(),
    ]


def _blackouts() -> list[Cell]:
    model = Adequacy()
    exhibit = f"{PAPER}, section 1"
    return [
        Cell(exhibit, "value of a MW at five hours", "$/MW-year", model.capacity_value(5)),
        Cell(exhibit, "optimal blackouts", "hours a year", model.solve().blackout_hours),
    ]


def _hedge() -> list[Cell]:
    hours = hedge_example().scarcity_hours()
    exhibit = f"{PAPER}, section 3b"
    columns = ["output_mw", "energy_revenue", "option_payment"]
    output, energy, option = hours.loc[hours["supplier"] == "A", columns].to_numpy().T
    marginal = np.mean(np.diff(energy - option) / np.diff(output))
    return [
        *(
            Cell(exhibit, f"{name} at {mw:.0f} MW", "$", amount)
            for name, amounts in (("energy revenue", energy), ("option payment", option))
            for mw, amount in zip(output, amounts, strict=True)
        ),
        Cell(exhibit, "net revenue from one more MW", "$", float(marginal)),
    ]


def _withholding() -> list[Cell]:
    model = EnergyWithholding()
    exhibit = f"{PAPER}, section 3e"
    gain = model.solve()
    return [
        Cell(exhibit, "gain from withholding, no option", "$", gain.unhedged_gain),
        Cell(exhibit, "owed on each MW short", "$/MWh", gain.shortfall_payment / model.withheld_mw),
        Cell(exhibit, "owed on the 100 MW short", "$", gain.shortfall_payment),
        Cell(
            exhibit,
            "the same sum, called the net loss",
            "$",
            -gain.hedged_gain,
            erratum="The printed sum is what is owed on the option alone. The supplier also "
            "forgoes $300/MWh on the 100 MW, which the paper counts where there is no option.",
            predicted=270_000 + 300 * 100,
        ),
    ]


def _technology_mix() -> list[Cell]:
    """Five shortage hours, in which the cap takes $50,000 from a MW that runs in all of them."""
    runs = [(1, 1)] * 4 + [(1, 0)]
    uncapped, capped = (
        small_market([price] * 5, runs, (1, 1)).solve().suppliers["energy_revenue"].to_numpy()
        for price in (11_000, 1000)
    )
    missing = uncapped - capped
    year = small_market([0] * HOURS_PER_YEAR, [(1, 1)] * HOURS_PER_YEAR, (1, 1))
    suppliers = year.suppliers.assign(availability=np.mean(runs, axis=0))
    paid = replace(year, suppliers=suppliers, capacity_price=missing[0]).solve().suppliers
    exhibit = f"{PAPER}, section 5c"
    return [
        Cell(exhibit, "missing money, 80% reliable", "$/MW-year", missing[1]),
        Cell(exhibit, "rating, 80% reliable", "MW", paid["rating_mw"].to_numpy()[1]),
        *(
            Cell(exhibit, f"capacity payment, {reliable} reliable", "$/MW-year", amount)
            for reliable, amount in zip(("100%", "80%"), paid["capacity_payment"], strict=True)
        ),
    ]


def _optimal_duration() -> Claim:
    """Compare the rule's capacity with every level on a made-up load curve."""
    load = 20_000 - 1000 * np.log(np.arange(1, HOURS_PER_YEAR + 1))
    unserved = np.cumsum(load) - np.arange(1, load.size + 1) * load
    fixed_costs, values = grid([50_000, 80_000, 130_000], [3000, 20_000])
    least = []
    for fixed_cost, value in zip(fixed_costs, values, strict=True):
        hours = Adequacy(fixed_cost=fixed_cost, value_of_lost_load=value).solve().blackout_hours
        cost = fixed_cost * load + value * unserved
        least.append(cost[load == capacity_for(load, hours)][0] <= cost.min() + 0.01)
    return Trial({"fixed cost": fixed_costs, "value of lost load": values}).judge(
        "Section 1", "Duration = RCC / VoLL minimises the cost of capacity and blackouts.", least
    )


def _revenues(market: ReliabilityOptions) -> Floats:
    return market.solve().suppliers["revenue"].to_numpy()


def _share_is_hedged() -> Claim:
    at_strike, *higher = (
        _revenues(small_market([price], [(90, 700, 110)], (100, 800, 100)))
        for price in (_STRIKE, *_PRICES)
    )
    rise = np.array(higher) - at_strike
    return Trial({"price": _PRICES}).judge(
        "Equation 3",
        "Above the strike, a supplier that delivers its share is fully hedged, and so is load.",
        agree(rise[:, 0], 0) & agree(rise.sum(axis=1), 0),
    )


def _margin() -> Claim:
    """A tenth of the market adds one MW, which displaces a rival's or, in a blackout, does not."""
    prices, more_served = grid(_PRICES, [0, 1])
    earned = [
        _revenues(small_market([price], [(91, 809 + served)], (100, 900)))[0]
        - _revenues(small_market([price], [(90, 810)], (100, 900)))[0]
        for price, served in zip(prices, more_served, strict=True)
    ]
    return Trial({"price": prices, "MW more load served": more_served}).judge(
        "Sections 3b and 3e",
        "A supplier faces the full spot price on the margin.",
        agree(earned, prices),
        given=more_served == 0,
        why="Exactly so at a given load. In a blackout its output adds to the load served, and so "
        "to its obligation: with a tenth of the ratings it loses a tenth of the price above the "
        "strike.",
    )


def _missing_money() -> list[Claim]:
    """Settle the year's blackout hours for a working plant and one that produces nothing."""
    ratings = np.array([980, 20])
    bests = [Adequacy(price_cap=cap).solve() for cap in _PRICES]
    hours = round(bests[0].blackout_hours)
    markets = [small_market([cap] * hours, [(1000, 0)] * hours, ratings) for cap in _PRICES]
    owed = np.array([market.solve().suppliers["option_payment"] for market in markets]) / ratings
    missing, price = np.transpose([(best.missing_money, best.capacity_price) for best in bests])
    trial = Trial({"price cap": _PRICES})
    return [
        trial.judge(
            "Equation 6",
            "Missing money and the cost of the option add up to the same whatever the cap.",
            agree(missing + owed[:, 0], price[0]),
        ),
        trial.judge(
            "Equation 7",
            "A plant that produces nothing keeps its share of the missing money.",
            agree(price - owed[:, 1], missing),
        ),
    ]


def _like_a_price_cap() -> Claim:
    model = EnergyWithholding()
    obligations = np.array([800, 900, 1000])
    hedged = [
        replace(model, hedged_share=mw / model.capacity_mw).solve().hedged_gain
        for mw in obligations
    ]
    return Trial({"obligation in MW": obligations}).judge(
        "Section 3e",
        "The option limits market power exactly as a cap at the strike would.",
        agree(hedged, replace(model, raised_price=model.strike_price).solve().unhedged_gain),
        given=obligations == model.capacity_mw - model.withheld_mw,
        why="Exactly so where output equals the obligation. The option deters more than the cap "
        "at a lower output, and less at a higher one.",
    )


def _exports() -> Claim:
    def revenue(price: float, exported: float) -> float:
        market = small_market([price], [(100 - exported, 800 + exported)], (100, 900))
        exports = market.output_mw * 0 + [exported, 0]
        abroad = market.prices * 0 + 2000
        return _revenues(replace(market, export_mw=exports, export_prices=abroad))[0]

    return Trial({"price at home": _PRICES}).judge(
        "Section 5e, exports",
        "At a given load, exporting one MW gains the price abroad less the price at home.",
        agree([revenue(price, 1) - revenue(price, 0) for price in _PRICES], 2000 - _PRICES),
    )


def _peak_penalty() -> Claim:
    """A retailer with a tenth of the peak buys one more MWh in a dear hour off the peak."""

    def bills(price: float, extra: float) -> pd.DataFrame:
        market = small_market([50, price], [(1000,), (800 + extra,)], (1000,))
        load = pd.DataFrame([(100, 900), (50 + extra, 750)], index=market.prices.index)
        return replace(market, load_mw=load).solve().retailers

    changes = [(bills(price, 0), bills(price, 1)) for price in _PRICES]
    marginal = [after["cost"][0] - before["cost"][0] for before, after in changes]
    return Trial({"price": _PRICES}).judge(
        "Section 5e, peak penalty",
        "Penalties sum to zero, and one more MWh costs the strike plus (1 - share) of the rest.",
        agree([after["peak_penalty"].sum() for _, after in changes], 0)
        & agree(marginal, _STRIKE + 0.9 * (_PRICES - _STRIKE)),
    )
