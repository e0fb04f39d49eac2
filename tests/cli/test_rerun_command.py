"""``peakload rerun`` tells a referee what is the same and what is not."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

from peakload.clean import read_prices
from peakload.errors import InputError
from peakload.reports import rerun
from peakload.reports.document import Report, Section, Table
from peakload.reports.provenance import ANALYSES, analysis


@pytest.fixture
def project(tmp_path, monkeypatch):
    """A folder with an input and the output of a tiny analysis."""
    monkeypatch.setitem(ANALYSES, "mean", None)

    @analysis("mean")
    def mean_report(prices, *, scale=1.0):
        cleaned = read_prices(prices)
        table = Table("mean", pd.DataFrame({"mean": [scale * cleaned.table["price"].mean()]}), "")
        return Report(
            title="", findings=[], sections=[Section("", [table])], accounts=[cleaned.account]
        )

    (tmp_path / "project").mkdir()
    monkeypatch.chdir(tmp_path / "project")
    Path("p.csv").write_text("time_utc,price\n2024-01-01T00:00Z,1\n2024-01-01T01:00Z,2\n")
    mean_report("p.csv").write("out")
    monkeypatch.chdir(tmp_path)
    return tmp_path / "project"


def edit(path, **changes):
    record = json.loads(path.read_text())
    record["parameters"] |= changes.pop("parameters", {})
    path.write_text(json.dumps(record | changes))


def test_a_folder_sent_elsewhere_still_reruns(peakload, project):
    moved = shutil.move(project, "referee")
    assert peakload("rerun", f"{moved}/out/run.json").stdout.count("the same as before") == 2


def test_a_changed_input_and_table_are_named(peakload, project):
    (project / "p.csv").write_text("time_utc,price\n2024-01-01T00:00Z,9\n")
    printed = peakload("rerun", project / "out", status=1).stdout
    assert "p.csv: changed" in printed and "tables/mean.csv: changed" in printed


@pytest.mark.parametrize(
    ("scale", "status"), [(1 + 1e-13, "same but for round-off"), (1.001, "changed")]
)
def test_round_off_is_told_from_a_change(project, scale, status):
    edit(project / "out/run.json", parameters={"scale": scale})
    result = rerun(project / "out/run.json")
    assert result.same_inputs and result.tables["status"].tolist() == [status]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"format_version": 2}, "later release"),
        ({"command": "other"}, "not known"),
        ({"inputs": None}, "missing or damaged"),
        ({"parameters": {"colour": 1}}, "do not fit"),
        ({"parameters": {"prices": {"in_memory": "DataFrame"}}}, "object in memory"),
        ({"parameters": {"prices": "gone.csv"}}, "gone.csv"),
    ],
)
def test_a_record_that_cannot_be_repeated_says_why(project, changes, message):
    edit(project / "out/run.json", **changes)
    with pytest.raises(InputError, match=message):
        rerun(project / "out/run.json")


def test_a_record_cannot_choose_a_cluster(project):
    edit(project / "out/run.json", parameters={"scheduler": "someone else's"})
    assert rerun(project / "out/run.json").same_tables


def test_the_recorded_output_is_never_overwritten(peakload, project):
    run = peakload("rerun", project / "out/run.json", "--out", project / "out", status=2)
    assert "another --out" in run.stderr


@pytest.mark.parametrize("name", ["mean.csv", "mean.tex"])
def test_an_edited_table_is_noticed(peakload, project, name):
    path = project / "out/tables" / name
    path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert rerun(project / "out").same_tables
    path.write_bytes(path.read_bytes().replace(b"1.5", b"2.5"))
    assert f"tables/{name}: edited" in peakload("rerun", project / "out", status=1).stdout
