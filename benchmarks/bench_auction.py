"""A year of hourly auctions: 8,760 x 250 offers from 80 bidders. Also one of five-minute auctions.

"The solve" is ``AuctionMarket.solve``: clearing, the paper's bounds, book bounds, best responses,
screens and equilibria. "With markups" adds floors and ``estimate_markups``: markups, the benchmark
in six cases, and the best-response regression with its placebo. "The test" is
``estimate_withholding`` against costs and history. None of them reads or writes a file. The command
also starts Python, reads CSV files, fits the bid regressions, and writes the report.

Every price is drawn afresh in every auction, so about a quarter of all steps fail the test against
each reference. That is far more work than real offers make.
"""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from auction_loop import plain_markups, plain_solve
from harness import Measurement, Usage, best_time, run_python
from withholding_loop import plain_history, plain_test

from peakload._core.csv_text import write_csv
from peakload.estimate import estimate_markups, estimate_withholding
from peakload.solve import AuctionMarket

NAME = "Auctions, a year of hours"
HOURS = 8760
OFFERS = 250
BIDDERS = 80
SAMPLE = 12

Inputs = dict[str, pd.DataFrame]


def simulate(
    auctions: int, offers: int = OFFERS, bidders: int = BIDDERS, every: str = "h"
) -> Inputs:
    random = np.random.default_rng(0)
    labels = pd.date_range("2025-01-01", periods=auctions, freq=every).strftime("%Y-%m-%d %H:%M")
    names = pd.Index([f"Firm {number}" for number in range(bidders)])
    owner = np.append(np.arange(bidders), random.zipf(1.3, offers - bidders) % bidders)
    steps = {
        "auction": labels.repeat(offers),
        "bidder": names.take(np.tile(owner, auctions)),
        "price": random.lognormal(3.8, 1.0, auctions * offers).clip(max=1000).round(2),
        "mw": random.uniform(5, 100, auctions * offers).round(1),
    }
    scale = offers / OFFERS
    curves = {
        "auction": labels,
        "intercept_mw": scale * random.uniform(8000, 12000, auctions),
        "slope_mw": scale * random.choice([0.0, 2.0], auctions),
        "price_cap": 1000.0,
    }
    return {"offers": pd.DataFrame(steps), "curves": pd.DataFrame(curves)}


def with_units(inputs: Inputs) -> Inputs:
    """Group each bidder's steps into units of up to three, and give every unit a cost."""
    auctions = len(inputs["curves"])
    bidder = inputs["offers"]["bidder"].head(len(inputs["offers"]) // auctions)
    unit = bidder + " unit " + (bidder.groupby(bidder).cumcount() // 3).astype("str")
    costs = pd.DataFrame({"unit": unit.unique()})
    costs["cost"] = np.random.default_rng(1).uniform(20, 60, len(costs)).round(2)
    every_unit = unit.array.take(np.tile(unit.index, auctions))
    return inputs | {"offers": inputs["offers"].assign(unit=every_unit), "costs": costs}


def time_of_test(inputs: Inputs, repeats: int = 1) -> float:
    result = AuctionMarket(**inputs).solve()
    return best_time(lambda: estimate_withholding(result), repeats)


def solve_with_markups(inputs: Inputs) -> None:
    market = AuctionMarket(offers=inputs["offers"], curves=inputs["curves"].assign(net_cone=60.0))
    result = market.solve()
    result.floors()
    estimate_markups(result)


def against_the_loop(solve: float, with_markups: float) -> Iterator[Measurement]:
    sample = simulate(SAMPLE)
    plain = plain_solve(**sample)
    result = AuctionMarket(**sample).solve()
    loop = best_time(lambda: plain_solve(**sample)) * HOURS / SAMPLE
    gap = max(
        np.abs(table[column].dropna() - plain[column]).max()
        for table, column in (
            (result.auctions, "price"),
            (result.auctions, "attainable_profit"),
            (result.auctions, "highest_equilibrium"),
            (result.best_responses, "best_profit"),
        )
    )
    yield Measurement(
        f"{NAME}: clearing, bounds, best responses and equilibria, against a pandas loop",
        loop / solve,
        "x",
        f"{solve:.1f} s against {loop:.0f} s, scaled from {SAMPLE} auctions; prices, profits and "
        f"equilibria agree to {gap:.0e}",
        at_least=100,
        headline=True,
    )

    found: dict[str, list[float]] = {}
    seconds = best_time(lambda: found.update(plain_markups(**sample, prices=plain["price"])), 1)
    loop += seconds * HOURS / SAMPLE
    benchmark = estimate_markups(result).benchmark
    gap = max(np.abs(benchmark[c] - found[c]).max() for c in ("benchmark_low", "benchmark_high"))
    yield Measurement(
        f"{NAME}: the same with markups and the competitive benchmark, against a pandas loop",
        loop / with_markups,
        "x",
        f"{with_markups:.1f} s against {loop:.0f} s for a loop that leaves out floors and the "
        f"regression; benchmark prices agree to {gap:.0e}",
        at_least=200,
        headline=True,
    )


def withholding_against_the_loop(seconds: float) -> Measurement:
    sample = with_units(simulate(14, every="12h"))  # a history needs seven days
    market = AuctionMarket(**sample)
    offers = market.offers.merge(sample["costs"].rename(columns={"cost": "reference"}))
    plain = []

    def loop() -> None:
        for pieces in (offers, plain_history(market.offers, market.curves)):
            plain.append(plain_test(pieces, market.curves, 0.5).query("kind == 'all'"))

    scaled = best_time(loop, 1) * HOURS / len(market.curves)
    found = estimate_withholding(market.solve()).auctions
    rise = found["price"] - found["competitive_price"]
    gap = np.abs(rise.to_numpy() - pd.concat(plain)["price_impact"].to_numpy()).max()
    return Measurement(
        f"{NAME}: who withheld, by unit and against both references, against a pandas loop",
        scaled / seconds,
        "x",
        f"{seconds:.1f} s against {scaled:.0f} s, scaled from {len(market.curves)} auctions, for a "
        f"loop at one threshold; competitive prices agree to {gap:.0e}",
        at_least=200,
        headline=True,
    )


def growth(what: str, year: float, tenth: float, crowded: float) -> Iterator[Measurement]:
    yield Measurement(
        f"{NAME}: time {what}, against a tenth of the hours",
        year / tenth,
        "x",
        f"{year:.1f} s against {tenth:.1f} s",
        at_most=15,
    )
    yield Measurement(
        f"Auctions: time {what}, for ten times the bidders and offers",
        crowded / tenth,
        "x",
        f"{crowded:.1f} s for {10 * BIDDERS} bidders against {tenth:.1f} s for {BIDDERS}",
        at_most=15,
    )


def run_command(inputs: Inputs) -> tuple[Usage, float]:
    """Return what the command used, and the size of its page in MB."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        arguments = ["-m", "peakload", "auction", "--out", folder / "out"]
        for kind, table in inputs.items():
            write_csv(table, folder / f"{kind}.csv")
            arguments += [f"--{kind}", folder / f"{kind}.csv"]
        usage = run_python(arguments)
        return usage, (folder / "out" / "report.html").stat().st_size / 1e6


def whole_command(year: Inputs, solve: float, computing: float) -> Iterator[Measurement]:
    usage, page = run_command(year)
    yield Measurement(
        f"{NAME}: `peakload auction` from CSV files to report, against its solve, markups and test",
        usage.seconds / computing,
        "x",
        f"{usage.seconds:.0f} s against {computing:.1f} s; it is {usage.seconds / solve:.1f}x "
        f"the {solve:.1f} s of `AuctionMarket.solve` alone",
        at_most=5,
        headline=True,
    )
    yield Measurement(f"{NAME}: peak memory", usage.gigabytes, "GB", "the whole command", at_most=2)
    yield Measurement(f"{NAME}: size of report.html", page, "MB", "", at_most=5)


def five_minute_year() -> Measurement:
    inputs = with_units(simulate(12 * HOURS, offers=40, bidders=13, every="5min"))
    usage, _ = run_command(inputs)
    return Measurement(
        "Auctions, a year of five-minute intervals: peak memory of `peakload auction`",
        usage.gigabytes,
        "GB",
        f"{len(inputs['offers']):,} offers with units and costs, in {usage.seconds:.0f} s",
        at_most=3,
        headline=True,
    )


def run() -> Iterator[Measurement]:
    year = simulate(HOURS)
    small = simulate(HOURS // 10)
    crowded = simulate(HOURS // 10, 10 * OFFERS, 10 * BIDDERS)
    tenth = best_time(lambda: solve_with_markups(small), 2)  # the first run pays for the imports
    solve = best_time(lambda: AuctionMarket(**year).solve(), 2)
    with_markups = best_time(lambda: solve_with_markups(year), 1)
    yield from against_the_loop(solve, with_markups)
    many_bidders = best_time(lambda: solve_with_markups(crowded), 1)
    yield from growth("with markups", with_markups, tenth, many_bidders)

    year = with_units(year)
    test = time_of_test(year)
    yield withholding_against_the_loop(test)
    tenth = time_of_test(with_units(small), 2)
    yield from growth("to find who withheld", test, tenth, time_of_test(with_units(crowded)))
    yield from whole_command(year, solve, with_markups + test)
    yield five_minute_year()
