"""Each end of a range is what a separate run with that assumption gives."""

import numpy as np
import pandas as pd
import pytest

from peakload.datasets.pjm import example_entry
from peakload.errors import ParameterError
from peakload.estimate import calibrate_entry, demand_shifters
from peakload.reports.entry.money import DOLLARS
from peakload.reports.entry.report import entry_report
from peakload.reports.entry.uncertainty import range_of_change
from peakload.solve import EntryMarket, Technology

TABLES = example_entry(years=3)
LOAD, PRICES = (TABLES[name].iloc[4400:4700] for name in ("load", "prices"))
ONE = {"designs": "energy-only", "rtp_shares": 0.1}
ENTRY = "entry_mw: energy only, 10% real-time"


def ends(report, measure):
    rows = report.tables["uncertainty"].query("measure == @measure")
    return {row.source: [row.low, row.high] for row in rows.itertuples()}


def entry(*inputs, **changes):
    return entry_report(*inputs, **ONE, **changes).tables["scenarios"]["entry_mw"].item()


def test_by_default_the_gain_has_a_range_over_elasticities_and_measures_of_demand():
    def run(**changes):
        return entry_report(LOAD, PRICES, designs="energy-only", **changes)

    report = run()
    found = ends(report, "net_gain: From 10% to 20% real-time (energy only)")
    by_elasticity = run(elasticity=[-0.025, -0.1]).tables["welfare"]["net_gain"]
    reports = [report, *(run(shifters_from=name) for name in ("prices", "rescaled"))]
    by_measure = [each.tables["welfare"]["net_gain"].item() for each in reports]
    crossed = [
        entry_report(
            LOAD, PRICES, designs="energy-only", elasticity=[-0.025, -0.1], shifters_from=name
        ).tables["welfare"]["net_gain"]
        for name in ("prices", "rescaled")
    ]
    everything = [*by_elasticity, *by_measure, *pd.concat(crossed)]
    assert found == {
        "all assumptions crossed": pytest.approx([min(everything), max(everything)]),
        "elasticities in the paper": pytest.approx(sorted(by_elasticity)),
        "measure of demand": pytest.approx([min(by_measure), max(by_measure)]),
    }
    assert "(range: $" in report.findings[0] and report.lead.name == "answer"


def test_idle_plants_change_no_measure_of_demand():
    def peak(**fleet):
        return calibrate_entry(LOAD, PRICES, shifters_from="prices", **fleet).demand.load_mw.max()

    assert peak(incumbent_mw=200_000) == pytest.approx(LOAD["load_mw"].max())
    assert peak() == pytest.approx(LOAD["load_mw"].max())


def test_the_designs_are_compared_at_the_first_share_and_ranged_at_the_last_too():
    report = entry_report(LOAD, rtp_shares=[0.1, 0.3])
    assert "replaces a capacity market (ICAP), with 10% of customers" in report.findings[2]
    assert ends(report, "net_gain: From ICAP to energy only (30% real-time)")


def test_a_range_that_holds_both_signs_says_so():
    assert range_of_change(DOLLARS, (-5, -2), -3) == " (range: $2.00 to $5.00)"
    assert "sign is not settled" in range_of_change(DOLLARS, (-5, 2), -3)


def test_prices_for_a_few_of_the_hours_are_no_measure_of_demand():
    report = entry_report(LOAD, PRICES.head(100), **ONE)
    assert list(ends(report, ENTRY)) == ["elasticities in the paper"]


def test_each_of_three_years_is_left_out_with_its_hours_of_wind():
    load = TABLES["load"].iloc[np.arange(3 * 8760) % 8760 < 4400]
    wind = load[["time_utc"]].assign(wind=np.random.default_rng(0).uniform(0, 0.7, len(load)))
    plants = pd.DataFrame(
        {"name": ["gas", "wind"], "marginal_cost": [50, 0], "fixed_cost": [1e5, 1.4e5]}
    )
    given = {"technologies": plants, "availability": wind}
    years = load["time_utc"].dt.tz_convert("America/New_York").dt.year
    found = ends(entry_report(load, **ONE, **given), ENTRY)
    without = []
    for year in (2021, 2022, 2023):
        kept = years != year
        gas = Technology(name="gas", marginal_cost=50, fixed_cost=1e5)
        turbine = Technology(
            name="wind", marginal_cost=0, fixed_cost=1.4e5, availability=wind["wind"][kept]
        )
        shifters = demand_shifters(load=load[kept]).shifters
        market = EntryMarket(shifters=shifters, technologies=[gas, turbine], design="energy-only")
        without.append(market.solve().entry_mw)
    assert found["leaving out one year"] == pytest.approx([min(without), max(without)])


@pytest.mark.parametrize(
    ("name", "span"),
    [
        ("growth", (0.1, 0.3)),
        ("retail_price", (40, 90)),
        ("reserve_margin", (0, 0.2)),
        ("incumbent_mw", (135_000, 140_000)),
    ],
)
def test_an_uncertain_parameter_spans_the_runs_at_its_ends(name, span):
    report = entry_report(LOAD, PRICES, **ONE, uncertain={name: span})
    expected = sorted(entry(LOAD, PRICES, **{name: value}) for value in span)
    assert list(ends(report, ENTRY).values())[-2] == pytest.approx(expected)
    assert expected[1] > expected[0] + 1


def test_a_plants_cost_may_be_uncertain_and_a_failed_draw_is_named():
    uncertain = {"peaker_fixed_cost": (0, 1e5)}
    report = entry_report(LOAD, designs="icap", rtp_shares=0.1, uncertain=uncertain)
    prices = ends(report, "capacity_price: ICAP, 10% real-time")
    assert prices["peaker fixed cost from 0 to 100,000"] == pytest.approx([5e4, 1e5])
    assert report.tables["failed_draws"]["draw"].tolist() == ["peaker fixed cost 0"]
    assert "1 of 6 draws" in report.warnings[-1]


def test_what_is_compared_cannot_be_uncertain_and_leads_the_findings():
    report = entry_report(LOAD, carbon_price=[0, 20, 50])
    assert report.findings[0].startswith("From carbon price 0 to carbon price 50 (ICAP, 10%")
    with pytest.raises(ParameterError, match="carbon_price"):
        entry_report(LOAD, **ONE, carbon_price=[0, 50], uncertain={"carbon_price": (0, 9)})
