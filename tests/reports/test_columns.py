"""The dictionary of columns heads, formats and scales the printed tables."""

import pandas as pd
import pytest

from peakload.reports import Report
from peakload.reports.columns import dictionary
from peakload.reports.columns.dictionary import Column, Dictionary, undescribed
from peakload.reports.contents import Section, Table

ENTRIES = {
    "price": Column(label="Price", unit="{price}", format=".1f", meaning="A price."),
    "caps.price": Column(label="Cap", meaning="A cap."),
    "*_mw": Column(label="MW of *", meaning="Capacity."),
    "cost": Column(label="Cost", unit="$", scale=1e6, printed_unit="$ million", meaning="A cost."),
}


@pytest.fixture
def report(monkeypatch):
    monkeypatch.setattr(dictionary, "dictionaries", lambda: [Dictionary("T", ["trial"], ENTRIES)])
    frame = pd.DataFrame({"price": [1.26], "gas_turbine_mw": [3], "cost": [2e6], "other": [0]})
    tables = [Table("prices", frame, "Prices."), Table("caps", frame[["price"]], "Caps.")]
    sections = [Section("S", tables)]
    units = {"price": "EUR/MWh"}
    return Report(title="T", findings=["F."], sections=sections, command="trial", units=units)


def test_printed_tables_follow_the_dictionary_and_files_keep_their_values(report, tmp_path):
    report.write(tmp_path)
    printed = (tmp_path / "tables/prices.md").read_text()
    assert "| Price (EUR/MWh) | MW of gas turbine | Cost (\\$ million) | Other |" in printed
    assert "| 1.3 | 3 | 2 | 0 |" in printed
    assert "| Cap |" in (tmp_path / "tables/caps.md").read_text()
    assert pd.read_csv(tmp_path / "tables/prices.csv")["cost"][0] == 2e6


def test_a_column_without_an_entry_is_found(report):
    assert undescribed(report) == ["prices.other"]
