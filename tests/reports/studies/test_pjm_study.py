"""The PJM study labels every cell by what it rests on."""

from dataclasses import replace

import pandas as pd
import pytest

from peakload.datasets.pjm import example_entry
from peakload.reports.columns.dictionary import look_up
from peakload.reports.document import Table
from peakload.reports.studies import pjm
from peakload.reports.studies.pjm import numbers
from peakload.reports.studies.pjm.cells import cells_of
from peakload.reports.studies.pjm.data import real_basis, simulated_basis
from peakload.reports.studies.scorecard import _judge, half_digit, printed

TABLES = example_entry()


def save(folder, name, start="2011-01-01 05:00"):
    table = TABLES[name]
    if "time_utc" in table:
        table = table.assign(time_utc=pd.date_range(start, periods=len(table), freq="h", tz="UTC"))
    table.to_csv(folder / f"{name}-{start[:4]}.csv", index=False)


def tables_of(replication):
    items = [item for section in replication.sections for item in section.items]
    return {item.name: item.frame for item in items if isinstance(item, Table)}


def test_with_no_data_only_what_follows_from_table_1_is_scored():
    replication = pjm.replicate(None, None)
    base, alone = (tables_of(replication)[name] for name in ("table_2", "table_a7"))
    assert list(alone) == list(base) and not alone["incumbent_profit"].any()
    card = replication.card
    statuses = card.groupby("inputs")["status"].agg(set).to_dict()
    assert statuses == {
        "published": {"match"},
        "simulated": {"illustrative"},
        "none": {"needs-data"},
    }
    scored = card.query("inputs == 'published' and exhibit != 'Table 1' and published > 0")
    assert set(scored["exhibit"]) == {"Table A7"}
    assert set(scored["published"]) == {37.6, 50.5, 53.2, 108.2}
    assumed = card.query("inputs == 'none' and exhibit != 'Table 1'")
    assert set(assumed["row"]) == {"scarcity rents ($ billion)"} and len(assumed) == 12
    assert not assumed["published"].any()
    tests_of_the_model = card.query("status == 'match' and evidence == 'model'")
    assert tests_of_the_model["published"].tolist() == [37.6, 50.5]
    assert set(card.query("status == 'needs-data'")["evidence"]) == {"input"}
    repeated = card.query("exhibit == 'Table A9' and column.str.startswith('energy only')")
    assert set(repeated["evidence"]) == {"trivial"}


def test_section_6_2_follows_from_the_papers_own_tables(monkeypatch):
    """Given Tables 2 and 3 as printed, our derivations give the text's figures."""
    published = printed("pjm")

    def table(exhibit):
        return lambda _: [(*k[1:], float(v)) for k, v in published.items() if k[0] == exhibit]

    monkeypatch.setattr(numbers, "result_numbers", table("Table 2"))
    monkeypatch.setattr(numbers, "welfare_numbers", table("Table 3"))
    derived = {("Section 6.2", row, column): v for row, column, v in numbers.derived_numbers(None)}
    compared = [key for key in derived if key in published]
    assert len(compared) == 12
    for key in compared:
        assert derived[key] == pytest.approx(float(published[key]), abs=half_digit(published[key]))


@pytest.mark.parametrize(("fall", "status"), [(0.16, "erratum"), (0.3, "differs"), (0.5, "match")])
def test_the_paper_is_blamed_only_for_the_fall_that_its_own_numbers_predict(fall, status):
    number = "fall in the peak price with 50 MW more (share)", "energy only 5%", fall
    basis = replace(simulated_basis(), inputs="substitute")
    (cell,) = cells_of("Section 6.3", iter([number]), basis)
    assert cell.predicted == pytest.approx(1 - 1.0081**-20, abs=0.002)
    assert _judge("0.5", cell)[3] == status


def test_files_are_chosen_by_their_content(tmp_path):
    save(tmp_path, "load", "2016-01-01")
    save(tmp_path, "supply")
    curve = {"unit_code": "A", "mw1": 100, "bid1": 20}
    tuesday = pd.DataFrame([{"bid_datetime_beginning_utc": "2023-02-28 17:00", **curve}])
    tuesday.to_csv(tmp_path / "offers.csv", index=False)
    basis, warnings = real_basis(tmp_path, None)
    assert basis is None and "2015 and 2016 in the folder are left out" in warnings[0]
    save(tmp_path, "load")
    assert real_basis(tmp_path, None)[0].calibration.supply is None
    save(tmp_path, "prices")
    basis = real_basis(tmp_path, None)[0]
    assert basis.inputs == "substitute" and basis.calibration.fit is not None
    assert basis.measure == "prices on the curve of 2011" and len(basis.other_measures) == 2
    assert [file.path[-8:] for each in basis.accounts for file in each.files] == ["2011.csv"] * 2


def test_offers_of_2011_take_the_papers_route(tmp_path):
    days = pd.DataFrame({"time_utc": pd.date_range("2011-01-01 17:00", periods=365, tz="UTC")})
    offers = days.assign(month=days["time_utc"].dt.month).query("time_utc.dt.day <= 7")
    offers = offers.merge(TABLES["supply"]).drop(columns="month")
    offers.assign(simulated=True).to_csv(tmp_path / "offers.csv", index=False)
    save(tmp_path, "prices")
    basis = real_basis(tmp_path, None)[0]
    assert basis.calibration.supply.labels == ["month", "day_type"]
    assert basis.inputs == "simulated"
    assert basis.calibration.demand.load_mw.mean() == pytest.approx(
        TABLES["load"]["load_mw"].mean(), rel=0.01
    )


def test_real_data_score_the_papers_method_and_show_the_other_measures(real_data):
    replication = pjm.replicate(real_data / "pjm", None)
    assert "2016, 2019 and 2025" in replication.warnings[0]
    measures = tables_of(replication)["demand_measures"]
    assert all(look_up("replicate", "pjm_demand_measures", column) for column in measures)
    # The paper; then an independent calculation on prices, meters, rescaled and five years' curve.
    gains = (measures["energy_only_gain"] / 1e6).tolist()
    assert gains == pytest.approx([250, 222, 510, 285, 250], rel=0.01)
    card = replication.card.set_index(["exhibit", "row", "column"])
    scored = card.loc["Table 3", "net gain ($ million)", "energy only: 10% to 20%"]
    assert scored["computed"] == pytest.approx(gains[1]) and scored["status"] == "differs"
