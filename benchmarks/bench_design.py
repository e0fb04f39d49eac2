"""Settling five years of hours for 200 suppliers, and solving against drawing in each command.

It also reports how often the verdicts of the design commands are wrong.
"""

import tempfile
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from design_trials import error_rates
from harness import Measurement, best_time, run_python

from peakload.solve.capacity.payments import CapacityPayments
from peakload.solve.capacity.peak_rent import PeakEnergyRent
from peakload.solve.capacity.reliability_options import ReliabilityOptions

SUPPLIERS, RETAILERS = 200, 5


def models() -> tuple[ReliabilityOptions, CapacityPayments]:
    random = np.random.default_rng(0)
    hours = pd.date_range("2007", "2012", freq="h", tz="UTC", inclusive="left")
    names = [f"supplier {number}" for number in range(SUPPLIERS)]
    prices = pd.Series(random.lognormal(3.8, 0.7, len(hours)), index=hours)
    suppliers = pd.DataFrame({"supplier": names, "capacity_mw": random.uniform(50, 900, SUPPLIERS)})
    available = pd.DataFrame(random.random((len(hours), SUPPLIERS)), index=hours, columns=names)
    output = available * suppliers["capacity_mw"].to_numpy()
    shares = random.dirichlet(np.ones(RETAILERS), len(hours))
    load = pd.DataFrame(shares, index=hours).mul(output.sum(axis=1), axis=0)
    return (
        ReliabilityOptions(
            prices=prices, suppliers=suppliers, output_mw=output, load_mw=load, capacity_price=8e4
        ),
        CapacityPayments(
            rent=PeakEnergyRent(prices=prices), suppliers=suppliers, availability=available
        ),
    )


def settling() -> Iterator[Measurement]:
    options, payments = models()
    array = options.output_mw.to_numpy()
    # A sum is the quickest pass there is: it reads the array once and writes nothing.
    one_pass = best_time(array.sum, 15)
    for name, model in (("reliability options", options), ("capacity payments", payments)):
        seconds = best_time(lambda model=model: replace(model).solve(), 15)
        yield Measurement(
            f"Settling {name}, five years for {SUPPLIERS} suppliers, over one numpy pass",
            seconds / one_pass,
            "x",
            f"{1e3 * seconds:.1f} ms against {1e3 * one_pass:.1f} ms to sum the array",
            at_most=10,
        )
    usage = run_python([__file__])
    yield Measurement(
        "Peak memory of both settlements", usage.gigabytes, "GB", usage.output.strip(), at_most=1
    )


def solving_against_drawing() -> Iterator[Measurement]:
    from peakload.reports.capacity.demand_curve import demand_curve_report
    from peakload.reports.capacity.options import options_report
    from peakload.reports.capacity.payments import payments_report
    from peakload.reports.document import Figure, Section
    from peakload.reports.games.duopoly import duopoly_report
    from peakload.reports.games.metering import metering_report

    for make in (
        demand_curve_report,
        payments_report,
        options_report,
        duopoly_report,
        metering_report,
    ):
        report = make()
        figures = [each for each in report.exhibits if isinstance(each, Figure)]
        only_figures = replace(report, lead=None, sections=[Section("Figures", figures)])
        with tempfile.TemporaryDirectory() as out:
            drawing = best_time(lambda page=only_figures, out=out: page.write(out), 2)
        solving = best_time(make, 2)
        yield Measurement(
            f"`peakload {report.command}`: solving over drawing",
            solving / drawing,
            "x",
            f"{solving:.2f} s to simulate and solve, {drawing:.2f} s for {len(figures)} figures",
            at_most=1,
        )


def run() -> Iterator[Measurement]:
    yield from error_rates()
    yield from settling()
    yield from solving_against_drawing()


if __name__ == "__main__":
    settled, paid = (model.solve() for model in models())
    balance = abs(settled.imbalance) / settled.retailers["cost"].sum()
    print(f"the whole process, with its inputs; load and suppliers balance to {balance:.0e}")
