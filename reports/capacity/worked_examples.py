"""The worked numbers of the two capacity papers, recomputed with the models."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ..._core.arrays import HOURS_PER_YEAR
from ...solve.capacity.adequacy import Adequacy
from ...solve.capacity.demand_curve import CapacityDemand
from ...solve.capacity.options import ReliabilityOptions
from ...solve.capacity.payments import CapacityPayments, availability_scores
from ...solve.capacity.peak_rent import PeakEnergyRent
from ...solve.capacity.withholding import EnergyWithholding
from ..scorecard import Cell, given, with_rounding

CS, COS = "Cramton-Stoft 2005", "Cramton-Ockenfels-Stoft 2013"

_OUTPUTS = (80, 90, 100)
_INPUTS = {
    f"{CS}, Figure 3": [
        ("target", "multiple of the minimum"),
        ("target above the minimum", "standard deviations"),
    ],
    f"{CS}, Boston": [
        ("Boston's capacity", "GW"),
        ("Boston alone", "$/kW-month"),
        ("rest of pool", "$/kW-month"),
    ],
    f"{COS}, section 1": [("value of lost load", "$/MWh"), ("cost of capacity", "$/MW-year")],
    f"{COS}, section 3b": [("revenue given up, and so the option's price", "$/MW-year")],
}


def cells() -> list[Cell]:
    """Return a cell for each worked number, and for the inputs that head the examples."""
    inputs = [given(exhibit, *key) for exhibit, keys in _INPUTS.items() for key in keys]
    computed = (_curve, _scores, _blackouts, _hedge, _withholding, _technology_mix)
    return [*inputs, *(cell for example in computed for cell in example())]


def small_market(
    prices: Sequence[float],
    output_mw: Sequence[Sequence[float]],
    rating_mw: Sequence[float],
    strike_price: float = 300,
) -> ReliabilityOptions:
    """A few hours of suppliers named A, B and so on."""
    hours = pd.date_range("2013-07-01", periods=len(prices), freq="h", tz="UTC")
    names = list("ABCDEFGH"[: len(rating_mw)])
    return ReliabilityOptions(
        prices=pd.Series(prices, index=hours),
        suppliers=pd.DataFrame({"supplier": names, "capacity_mw": rating_mw}),
        output_mw=pd.DataFrame(np.array(output_mw), index=hours, columns=names),
        strike_price=strike_price,
    )


def _curve() -> list[Cell]:
    def calibrate(inputs: dict[str, float]) -> dict[tuple[str, str], float]:
        margin = inputs["target"] - 1
        model = CapacityDemand(reserve_margin=margin, capacity_sd=margin / inputs["deviations"])
        curve = model.solve()
        return {
            ("zero crossing", "multiple of the minimum"): curve.zero_crossing,
            ("kink", "multiple of the minimum"): curve.kink,
            ("chance of a shortfall", "%"): 100 * curve.shortfall_probability,
        }

    results = with_rounding(calibrate, {"target": "1.054", "deviations": "0.94"})
    return [
        Cell(f"{CS}, Figure 3", *key, value, rounding=rounding)
        for key, (value, rounding) in results.items()
    ]


def _scores() -> list[Cell]:
    """Two shortage hours a month for twenty years; two suppliers each miss one at the start."""
    hours = pd.date_range("2005", "2025", freq="h", tz="UTC", inclusive="left")
    short = hours[(hours.day == 15) & (hours.hour < 2)]
    names = ["always", "misses first", "misses second", "nine tenths"]
    available = np.tile([1, 1, 1, 0.9], (len(short), 1))
    available[[0, 1], [1, 2]] = 0
    initial = available[-1]
    model = CapacityPayments(
        rent=PeakEnergyRent(prices=pd.Series(0.0, index=hours), smoothing_months=1),
        suppliers=pd.DataFrame({"supplier": names, "capacity_mw": 1, "initial_score": initial}),
        availability=pd.DataFrame(available, index=short, columns=names),
        short_run_profit=12 * 8000,
        reserve_shortages=short,
    )
    paid = model.solve().suppliers["payment"].to_numpy()
    scores = availability_scores(initial, available, model.score_weight)
    lost = 100 * (scores[:, 0] - scores[:, 1])
    exhibit = f"{CS}, availability"
    return [
        Cell(
            exhibit,
            "one of two shortage hours in an $8,000 month",
            "$/MW",
            float(paid[0] - paid[1:3].mean()),
            note="Computed as all the later payments that missing such an hour costs.",
        ),
        Cell(exhibit, "payment at a score of 90%", "% of full", 100 * paid[3] / paid[0]),
        Cell(exhibit, "effect of one shortage hour on the score", "%", lost[1]),
        Cell(exhibit, "its total effect over all later hours", "%", lost.sum()),
    ]


def _blackouts() -> list[Cell]:
    model, exhibit = Adequacy(), f"{COS}, section 1"
    return [
        Cell(exhibit, "value of a MW at five hours", "$/MW-year", model.capacity_value(5)),
        Cell(exhibit, "optimal blackouts", "hours a year", model.solve().blackout_hours),
    ]


def hedge_example(price: float = 1000, strike_price: float = 300) -> pd.DataFrame:
    """Section 3b: with a tenth of the ratings and 900 MW of load, the obligation is 90 MW."""
    outputs = [(mw, 900 - mw) for mw in _OUTPUTS]
    market = small_market([price] * len(outputs), outputs, (100, 900), strike_price)
    return market.scarcity_hours().query("supplier == 'A'")


def _hedge() -> list[Cell]:
    hours, exhibit = hedge_example(), f"{COS}, section 3b"
    energy, option = hours["energy_revenue"].to_numpy(), hours["option_payment"].to_numpy()
    marginal = np.diff(energy - option).mean() / 10
    return [
        *(
            Cell(exhibit, f"{name} at {mw} MW", "$", amount)
            for name, amounts in (("energy revenue", energy), ("option payment", option))
            for mw, amount in zip(_OUTPUTS, amounts, strict=True)
        ),
        Cell(exhibit, "net revenue from one more MW", "$", float(marginal)),
    ]


def _withholding() -> list[Cell]:
    model, exhibit = EnergyWithholding(), f"{COS}, section 3e"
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
    exhibit = f"{COS}, section 5c"
    return [
        Cell(exhibit, "missing money, 80% reliable", "$/MW-year", missing[1]),
        Cell(exhibit, "rating, 80% reliable", "MW", paid["rating_mw"].to_numpy()[1]),
        *(
            Cell(exhibit, f"capacity payment, {reliable} reliable", "$/MW-year", amount)
            for reliable, amount in zip(("100%", "80%"), paid["capacity_payment"], strict=True)
        ),
    ]
