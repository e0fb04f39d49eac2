"""The New Zealand study's scorecard."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from peakload._core.messages import codes_of
from peakload.datasets.new_zealand import new_zealand_model
from peakload.reports.columns.dictionary import undescribed
from peakload.reports.replication import replication_report
from peakload.reports.studies import new_zealand
from peakload.reports.studies.new_zealand import diagnosis, numbers


@pytest.fixture(scope="module")
def card():
    return replication_report("new-zealand").tables["scorecard"]


def test_the_printed_inputs_give_the_tables(card):
    assert (card["inputs"] == "published").sum() >= 360
    changes = card[card["column"].str.endswith("change (%)")]
    assert len(changes) == 180
    gaps = (changes["computed"] - changes["published"]).abs()
    assert gaps[changes["status"] != "erratum"].max() < 0.2


@pytest.mark.parametrize(
    ("exhibit", "row", "column", "status"),
    [
        ("Section 4", "share 0.2", "fixed price ($/MWh)", "match"),
        ("Section 4", "share 0.2 to 1", "extra gain with market power (%)", "match"),
        ("Table 5", "share 0.2", "profit ($ billion)", "match"),
        ("Table 3", "share 0.2", "profit ($ billion)", "differs"),
        ("Table 2", "state 4", "efficient price ($/MWh)", "differs"),
        ("Table 5", "share 0.2", "total cost ($ billion)", "erratum"),
        ("Table 6", "share 1", "total cost change (%)", "erratum"),
        ("Table 1", "Geothermal", "investment cost ($/MWh)", "match"),
        ("Table 2", "state 1", "demand (MW)", "needs-data"),
    ],
)
def test_known_cells(card, exhibit, row, column, status):
    assert card.set_index(["exhibit", "row", "column"])["status"][exhibit, row, column] == status


def test_unrounded_investment_costs_give_table_4s_efficient_prices(card):
    """An independent sign that hourly repayment is what the paper did."""
    geothermal, ccgt, ocgt = card.query("column == 'investment cost ($/MWh)'")["computed"]
    prices = [
        10 + (geothermal - ccgt - 40 * 0.68) / 0.32,
        50 + (ccgt - ocgt - 20 * 0.2) / 0.48,
        70 + ocgt / 0.2,
    ]
    assert np.round(prices).tolist() == [14, 51, 122]
    assert round((ccgt - ocgt) / 20, 2) == 0.23


def test_a_match_by_definition_says_so(card):
    zeros = card.query("published == 0")
    assert zeros["note"].str.contains("by definition").all()
    assert set(zeros["evidence"]) == {"trivial"}


def test_inputs_are_told_from_cells_that_data_would_fill(card):
    lacking = card.query("status == 'needs-data'")
    fetchable = lacking["note"].str.contains("peakload fetch")
    assert ((lacking["evidence"] == "input") == ~fetchable).all()


def test_a_fault_in_the_solver_is_not_blamed_on_the_paper(card, monkeypatch):
    def overstated(exhibit, model, table=numbers.outcome_table):
        return {key: 1.05 * value for key, value in table(exhibit, model).items()}

    monkeypatch.setattr(numbers, "outcome_table", overstated)
    faulty = new_zealand.replicate(None, None).card
    errata = (card["status"] == "erratum") & card["exhibit"].isin(["Table 5", "Table 6"])
    assert errata.sum() == 20 and "erratum" not in set(faulty.loc[errata, "status"])


def test_inputs_fitted_to_table_3_give_the_other_tables():
    table = diagnosis.reproduced_cells(new_zealand_model())
    as_printed, *fitted = table["other_tables_reproduced"] / table["other_tables_cells"]
    assert as_printed < 0.4 and min(fitted) > 0.9


@pytest.mark.parametrize("firms", [4, 6])
def test_a_wrong_model_matches_less_and_no_fit_rescues_it(card, monkeypatch, firms):
    """The verdicts are tried where they are false: the paper has five firms."""

    def wrong_model(states):
        return replace(new_zealand_model(states), firms=firms)

    monkeypatch.setattr(numbers, "_model", wrong_model)
    wrong = new_zealand.replicate(None, None).card
    of_the_model = (card["evidence"] == "model") & (card["inputs"] == "published")
    statuses = wrong.loc[of_the_model, "status"].value_counts()
    fitted = diagnosis.reproduced_cells(wrong_model(5))["other_tables_reproduced"]
    assert statuses["match"] < (card.loc[of_the_model, "status"] == "match").sum()
    assert fitted.max() < 70


def test_the_share_of_0_3_is_a_calibration_from_the_same_demands(card):
    model = new_zealand_model()
    observed = np.array([15, 41, 57, 81, 164])
    demands = model.intercept_mw - 13.6 * (0.2 * observed + 0.8 * 80)

    def change_in_profit(share):
        refitted = replace(
            model, intercept_mw=demands + 13.6 * (share * observed + (1 - share) * 80)
        )
        before, after = (replace(refitted, rtp_share=each).solve().profit for each in (share, 1))
        return after / before - 1

    computed = card.set_index("column")["computed"]["effect on profit is smaller by"]
    assert computed == pytest.approx(1 - change_in_profit(0.3) / change_in_profit(0.2))


def test_the_elasticities_by_state_are_judged_by_the_papers_range(card):
    rows = card.query("column == 'elasticity' and evidence != 'input'")
    demands = np.array([3134, 2990, 3550, 4111, 4439])
    assert rows["computed"].tolist() == pytest.approx(-13.6 * 80 / demands)
    assert rows["tolerance"].between(0.1, 0.11).all()


def test_whatever_is_no_match_says_why(card):
    assert card.loc[card["status"] != "match", "note"].str.len().min() > 20


@pytest.mark.parametrize(
    ("start", "end", "inputs"), [("2005", "2016", "observed"), ("2025", "2026-02", "substitute")]
)
def test_table_2_is_computed_from_the_authoritys_files(tmp_path, start, end, inputs):
    days = pd.date_range(start, end, inclusive="left").strftime("%Y-%m-%d")
    midnights = pd.date_range(start, end, tz="Pacific/Auckland")
    exists = (
        np.arange(50)
        < ((midnights[1:] - midnights[:-1]) // pd.Timedelta("30min")).to_numpy()[:, None]
    )
    day, period = np.nonzero(exists)
    prices = {"Trading_date": days[day], "Trading_period": period + 1, "Node": "A", "Price": 80}
    pd.DataFrame(prices).to_csv(tmp_path / "a.csv", index=False)
    kwh = pd.DataFrame(np.where(exists, 1.5e6, np.nan), columns=[f"TP{k + 1}" for k in range(50)])
    kwh.assign(POC="A", Unit_Measure="kWh", Flow_Direction="X", Trading_Date=days).to_csv(
        tmp_path / "b.csv", index=False
    )
    report = replication_report("new-zealand", data=tmp_path)
    assert ("outside-papers-period" in codes_of(report.warnings)) == (inputs == "substitute")
    assert undescribed(report) == []
    scored = report.tables["scorecard"].query("inputs not in ['published', 'none']")
    assert set(scored["inputs"]) == {inputs}
    assert len(scored) == 3 + 3 * 8
    assert scored.query("column == 'demand (MW)'")["computed"].tolist() == pytest.approx([3000] * 8)
