from dataclasses import replace

import pandas as pd
import pytest

from peakload.datasets.auction_market import example_auction
from peakload.datasets.spot_market import example_spot
from peakload.reports.studies.new_york import replicate
from peakload.reports.studies.new_york.arithmetic import arithmetic_cells
from peakload.reports.studies.scorecard import _judge, printed


def card(study):
    return study.card.set_index(["exhibit", "row", "column"]).sort_index()


def save(folder, **tables):
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.csv", index=False)


@pytest.fixture(scope="module")
def without_data():
    return replicate(None, None)


def test_without_data_only_arithmetic_can_match(without_data):
    cells = card(without_data)
    assert set(cells.drop("Arithmetic")["status"]) == {"illustrative"}
    assert "any likeness is by design" in without_data.summary
    assert "do not confirm its model" in without_data.findings[0]
    assert "follow their bound" not in without_data.findings[0]
    errata = cells.loc["Arithmetic"].query("status == 'erratum'")
    assert sorted(errata["computed"]) == pytest.approx([2200 / 386, 1100 / 56])
    assert cells.query("status == 'differs'")["computed"].tolist() == [57]
    matches = cells.query("status == 'match'")["evidence"]
    assert matches.value_counts().to_dict() == {"arithmetic": 4, "trivial": 1}


def test_a_fault_of_ours_is_not_blamed_on_the_paper():
    published = printed("new-york")
    wrong = [replace(cell, computed=25.0) for cell in arithmetic_cells(published) if cell.erratum]
    assert [_judge(published[cell.key], cell)[3] for cell in wrong] == ["differs"] * 2


def test_todays_pages_give_curves_and_a_warning_on_the_years(tmp_path):
    tables = example_spot(months=6)
    save(tmp_path, offers=tables["offers"], results=tables["results"])
    study = replicate(tmp_path, None)
    price = card(study).loc[("Section 2", "summer price ($/kW-month)", "value"), "computed"]
    assert price == pytest.approx(tables["curves"]["observed_price"].mean(), abs=0.01)
    assert "2025-05 to 2025-10, outside the paper's period" in study.warnings[0]


def test_condition_nine_as_printed_admits_a_counterexample(without_data):
    rivals, limit, corrected, pivotal, low = without_data.sections[2].items[0].frame["value"]
    assert corrected < rivals < limit
    assert (pivotal, low) == (2250, 2625)


@pytest.mark.parametrize(
    ("months", "marks", "inputs"),
    [(60, {}, "observed"), (20, {}, "substitute"), (60, {"simulated": True}, "simulated")],
)
def test_offers_in_the_folder_are_used_and_named(tmp_path, months, marks, inputs):
    tables = example_auction(seed=3, months=months)
    save(tmp_path, **{name: table.assign(**marks) for name, table in tables.items()})
    study = replicate(tmp_path, None)
    assert ("follow their bound" in study.findings[0]) == (inputs != "simulated")
    auctions = card(study).loc["Section 4", "auctions", "value"]
    assert (auctions["inputs"], auctions["computed"]) == (inputs, min(months, 58))


def test_the_location_is_found_from_published_prices(tmp_path):
    offers, curves = example_auction(months=20).values()
    upstate = offers.assign(location="1", mw=offers["mw"] * 3, price=0.5)
    save(tmp_path, offers=pd.concat([upstate, offers.assign(location="2")]), curves=curves[:-1])
    study = replicate(tmp_path, None)
    cells = card(study)["computed"]
    steps = offers.query("auction < '2005-01'").drop_duplicates(["auction", "bidder", "price"])
    published = curves[:-1].set_index("auction")["observed_price"]
    summer = published[published.index.str[-2:].isin(["05", "06", "07", "08", "09", "10"])]
    assert cells["Section 4", "auctions", "value"] == 19
    assert cells["Section 5.3", "bids", "value"] == len(steps)
    price = cells["Section 2", "summer price ($/kW-month)", "value"]
    assert price == pytest.approx(summer.mean(), abs=0.005)
    assert [warning.code for warning in study.warnings] == ["no-demand-curve", "location-inferred"]


def test_other_markets_and_offers_without_curves_are_not_scored(tmp_path):
    offers, curves = example_auction(months=2).values()
    save(tmp_path, offers=offers)
    assert "no demand curves" in replicate(tmp_path, None).warnings[0]
    hourly = {"2003-06": "2022-03-01 HE01", "2003-07": "2022-03-01 HE02"}
    save(tmp_path, offers=offers.replace(hourly), curves=curves.replace(hourly))
    assert "simulated" in replicate(tmp_path, None).summary
