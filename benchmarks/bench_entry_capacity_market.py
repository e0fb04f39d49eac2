"""Entry with storage against PyPSA, and what credits, limits, a curve and added load cost."""

import logging
import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from bench_entry import INELASTIC, market
from bench_entry_renewables import renewables
from entry_peers import pypsa_entry
from harness import Measurement, best_time, run_python

from peakload.solve.entry.market import EntryMarket
from peakload.solve.technology import Technology

BATTERY = Technology(
    name="battery", marginal_cost=0, fixed_cost=70_000, storage_hours=4, efficiency=0.85
)
CURVE = pd.DataFrame({"share_of_requirement": [0.99, 1.015, 1.045], "price": [250e3, 80e3, 0]})


def with_battery(years: int) -> EntryMarket:
    """Return an energy-only market with fixed demand, wind, solar and a battery."""
    base = market(years, 50, monthly=False, elasticity=INELASTIC)
    wind_and_solar = renewables(0, len(base.shifters))[:2]
    return replace(
        base,
        technologies=[*base.technologies, *wind_and_solar, BATTERY],
        design="energy-only",
        rtp_share=0.0,
        reserve_margin=0.0,
        price_cap=20_000.0,
    )


def against_pypsa() -> Iterator[Measurement]:
    import pypsa  # noqa: F401  (imported here to keep it out of the timing)

    case = with_battery(1)
    ours = best_time(case.solve)
    logging.disable(logging.WARNING)
    start = time.perf_counter()
    entry = pypsa_entry(case, case.shifters.to_numpy())
    theirs = time.perf_counter() - start
    logging.disable(logging.NOTSET)
    own = case.solve().entry["capacity_mw"].to_numpy()
    yield Measurement(
        "Entry with wind, solar and a battery, 8,760 hours: faster than PyPSA with HiGHS",
        theirs / ours,
        "x",
        f"{ours:.2f} s against {theirs:.0f} s; entry of {own.sum():,.0f} MW, with {own[-1]:,.0f} "
        f"MW of batteries, agrees to {np.abs(entry - own).max():.2g} MW",
        at_least=20,
        headline=True,
    )


def growth() -> Iterator[Measurement]:
    small, large = (run_python([__file__, str(years)]) for years in (1, 5))
    short, long = float(small.output), float(large.output)
    detail = f"{long:.1f} s for 5 years against {short:.1f} s for 1"
    name = "Entry with a battery"
    yield Measurement(
        f"{name}: time for five times the hours", long / short, "x", detail, at_most=7
    )
    detail = f"whole process; {small.gigabytes:.2f} GB for 1 year"
    yield Measurement(f"{name}: memory for 5 years", large.gigabytes, "GB", detail, at_most=1)


def new_inputs(base: EntryMarket) -> dict[str, EntryMarket]:
    """Return the market with each input of today's capacity market, and with all of them."""
    peaker, combined_cycle, *others = base.technologies
    limit = base.solve().entry["capacity_mw"].iloc[1] / 2
    credited = [
        replace(peaker, capacity_credit=0.78),
        replace(combined_cycle, capacity_credit=0.74),
    ]
    added = {"added_load": 5000, "added_load_off_hours": 100}
    return {
        "credits": replace(base, technologies=[*credited, *others], incumbent_credit=0.77),
        "a limit": replace(
            base, technologies=[peaker, replace(combined_cycle, max_mw=limit), *others]
        ),
        "a curve": replace(base, capacity_curve=CURVE),
        "added load": replace(base, **added),
        "all": replace(
            base,
            technologies=[credited[0], replace(credited[1], max_mw=limit), *others],
            incumbent_credit=0.77,
            capacity_curve=CURVE,
            **added,
        ),
    }


def cost_of_new_inputs() -> Iterator[Measurement]:
    base = market(1, 50, monthly=True)
    plain = best_time(base.solve, repeats=15)
    ratios = {
        name: best_time(case.solve, repeats=15) / plain for name, case in new_inputs(base).items()
    }
    yield Measurement(
        "Entry with credits, a limit, a curve or added load: time over that with none",
        max(ratios.values()),
        "x",
        f"{plain * 1e3:.0f} ms with none; "
        + ", ".join(f"{ratio:.1f}x with {name}" for name, ratio in ratios.items()),
        at_most=2,
    )


def cost_of_credits_for_wind_and_solar() -> Iterator[Measurement]:
    base = market(1, 50, monthly=True)
    wind, solar = renewables(0)[:2]
    plain = replace(base, technologies=[*base.technologies, wind, solar])
    credited = [replace(wind, capacity_credit=0.41), replace(solar, capacity_credit=0.08)]
    case = replace(base, technologies=[*base.technologies, *credited], incumbent_credit=0.77)
    without, with_credits = (best_time(each.solve, repeats=5) for each in (plain, case))
    yield Measurement(
        "Entry with wind and solar: time with credits over that with none",
        with_credits / without,
        "x",
        f"{with_credits * 1e3:.0f} ms against {without * 1e3:.0f} ms",
        at_most=2,
    )


def run() -> Iterator[Measurement]:
    yield from against_pypsa()
    yield from growth()
    yield from cost_of_new_inputs()
    yield from cost_of_credits_for_wind_and_solar()


if __name__ == "__main__":
    import sys

    print(best_time(with_battery(int(sys.argv[1])).solve, repeats=2))
