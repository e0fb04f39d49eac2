"""Costs, fuel prices, contracts and firms, from the user's files to the report."""

import pandas as pd
import pytest

from peakload._core.messages import codes_of
from peakload.errors import InputError, ParameterError
from peakload.reports import auction_report

HOURS = ["2024-01-31 18:00", "2024-02-01 18:00"]
STEPS = {"bidder": ["A", "B", "C"], "unit": ["A1", "007", "C1"], "price": [200, 40, 60], "mw": 100}
OFFERS = pd.concat([pd.DataFrame({"auction": hour, **STEPS}) for hour in HOURS])
CURVES = pd.DataFrame({"auction": HOURS, "intercept_mw": 150, "slope_mw": 0, "price_cap": 1000})
HEAT_RATE = "unit,heat_rate,fuel,variable_cost\nA1,10,gas,5\n"
GAS = "auction,gas\n2024-01,4\n2024-02,5\n"


@pytest.fixture
def report_with(tmp_path):
    def report(price_unit=None, **texts):
        for name, text in texts.items():
            (tmp_path / f"{name}.csv").write_text(text)
        files = {name: tmp_path / f"{name}.csv" for name in texts}
        return auction_report(OFFERS, CURVES, **files, price_unit=price_unit, draws=9)

    return report


@pytest.mark.parametrize(
    "texts",
    [
        {"costs": HEAT_RATE, "covariates": GAS},
        {
            "costs": "Unit;Heat rate (GJ/MWh);Fuel;Variable cost ($/kWh)\nA1;10;Natural gas;0,005",
            "covariates": "Month,Natural Gas ($/GJ),Note\nJan-24,4,cold\nFeb-24,5,\n",
        },
        {"costs": "Our costs\n\nbidder,cost (c/kWh),auction\nA,4.5,2024-01-31\nA,5.5,2024-02-01\n"},
        {"costs": "unit,bidder,cost,auction\nA1,,45,2024-01\n,A,55,\n"},
    ],
    ids=["heat rate", "respelled", "by day in cents", "mixed keys"],
)
def test_each_way_to_give_costs_of_45_and_55(report_with, texts):
    """At its cost, A's unit follows B's 100 MW and sets the price."""
    report = report_with(**texts)
    assert report.tables["withholding"]["competitive_price"].tolist() == [45, 55]
    assert "costs" in [account.kind for account in report.accounts]


def test_unmatched_rows_on_either_side_are_counted(report_with):
    report = report_with(
        costs=HEAT_RATE + "Z9,9,gas,0\n",
        covariates=GAS + "2024-03,6\n",
        contracts="bidder,contract_share (%)\nB,50\nZ,80\n",
    )
    assert codes_of(report.warnings) >= {
        "costs-unmatched",
        "cost-reference-partial",
        "fuel-prices-unmatched",
        "contracts-unmatched",
        "bidders-without-contracts",
    }
    responses = report.tables["best_responses"]
    assert responses.loc[responses["bidder"] == "B", "contract_mw"].tolist() == [50, 50]


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        ({"costs": HEAT_RATE}, r"costs\.csv, line 2: the fuel 'gas' has no price"),
        ({"costs": HEAT_RATE, "covariates": GAS.replace("gas", "coal")}, "line 2: .* have 'coal'"),
        ({"costs": HEAT_RATE, "covariates": GAS[:-10]}, "line 2: .* auction '2024-02-01 18:00'"),
        (
            {"costs": HEAT_RATE, "covariates": GAS.replace(",5", ",high")},
            r"covariates\.csv, line 3",
        ),
        ({"costs": HEAT_RATE.replace("10", "-10"), "covariates": GAS}, r"costs\.csv, line 2"),
        ({"costs": "unit,cost\nA1,30\nA1,35\n"}, r"costs\.csv, line 3: .* second cost"),
        ({"costs": "unit,cost ($/kW-month)\nA1,30\n"}, r"costs\.csv.*cannot be converted"),
        ({"costs": "unit,cost (GBP/MWh)\nA1,30\n", "price_unit": "EUR/MWh"}, r"costs\.csv.*GBP"),
        ({"costs": "unit,cost\nA1,30000\n007,40000\n"}, r"costs\.csv.*unit"),
        ({"costs": "unit,price\nA1,30\n"}, r"costs\.csv.*cost"),
        ({"costs": "unit,cost\nA1,\n007,\n"}, r"costs\.csv.*every cost is blank"),
        ({"costs": "plant,cost\nA1,30\n"}, r"costs\.csv.*'unit' or 'bidder'"),
        ({"costs": "unit,cost\nZ9,30\n"}, r"costs\.csv.*no row of the costs matches"),
        ({"contracts": "bidder,contract_share\nA,0.5\nB,1.2\n"}, r"contracts\.csv, line 3"),
        ({"contracts": "bidder,contract_mw\nA,-5\n"}, r"contracts\.csv, line 2"),
    ],
)
def test_a_fault_is_traced_to_its_file(report_with, texts, message):
    with pytest.raises(InputError, match=message):
        report_with(**texts)


def test_covariates_that_nothing_uses_are_refused(report_with):
    with pytest.raises(ParameterError, match="no formula"):
        report_with(costs="unit,cost\nA1,30\n", covariates=GAS)


def test_a_negative_threshold_is_refused_before_any_file_is_read():
    with pytest.raises(ParameterError, match="threshold"):
        auction_report("nowhere.csv", "nowhere.csv", threshold=-0.1)


def test_a_series_may_stand_for_each_table():
    report = auction_report(
        OFFERS,
        CURVES,
        firms=pd.Series({"A": "Big", "C": "Big"}),
        costs=pd.Series({"A1": 45}).rename_axis("unit"),
        contracts=pd.Series({"Big": 20}, name="contract_mw").rename_axis("bidder"),
        draws=9,
    )
    assert report.tables["withholding_by_bidder"].query("named")["bidder"].tolist() == ["Big"]
    assert report.tables["best_responses"]["contract_mw"].max() == 20
