"""The replication report as a whole: its opening, its tables and its counts."""

import re
import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest

from peakload._core.messages import Message
from peakload.errors import ParameterError
from peakload.reports import replication_report
from peakload.reports.columns.dictionary import undescribed
from peakload.reports.document import Table
from peakload.reports.studies.comparison import Score, beside_printed
from peakload.reports.studies.counts import model_tally
from peakload.reports.writer.latex import to_latex
from peakload.reports.writer.text_table import print_table, to_markdown

REPLICATED = r".*_(table_a?\d+|text|regressions|auction_statistics)"


@pytest.fixture(scope="module")
def report():
    return replication_report(title="Mine")


def replicated_tables(report):
    tables = [each for each in report.exhibits if isinstance(each, Table)]
    return {t.name: print_table(t, 100) for t in tables if re.fullmatch(REPLICATED, t.name)}


def test_it_opens_with_each_paper_and_then_the_counts(report):
    *papers, counts = report.headlines
    results = report.tables["main_results"]
    assert report.title == "Mine"
    assert results["paper"].nunique() == 7
    assert all(paper in " ".join(papers) for paper in results["paper"])
    assert "41% (ours: 42%)" in papers[0]
    assert "US$120 million (simulated: " in papers[1]
    assert counts == model_tally(report.tables["scorecard"])


def test_every_column_is_described_and_every_warning_has_a_code(report):
    assert undescribed(report) == []
    assert {type(warning) for warning in report.warnings} == {Message}


def test_the_manual_has_the_scorecards_counts(report):
    counts = report.tables["scorecard_evidence"].set_index(["evidence", "study"])
    page = (Path(__file__).parents[2] / "docs" / "scorecard.md").read_text("utf-8")
    for study, row in counts.loc["model"].loc[:, "match":"needs-data"].iterrows():
        line = next(line for line in page.splitlines() if line.startswith(f"| `{study}`"))
        assert line.endswith(f"| {' | '.join(map(str, row))} |")


def test_the_counts_give_the_size_of_the_differences():
    card = pd.DataFrame(
        {
            "computed": [100, 102, 97.5, 104, 150, 100],
            "status": ["match", "differs", "differs", "differs", "erratum", "illustrative"],
        }
    ).assign(published=100, evidence="model", inputs="published")
    tally = model_tally(card)
    assert "Of 5 printed results" in tally
    assert "3 differ (2 of them by 3% or less)" in tally
    assert "Not checked: 1 only simulated" in tally


def test_a_table_has_our_line_under_the_papers():
    grid = {
        ("Price ($)", "A"): Score("1.65", 1.6812, "published", "differs"),
        ("Price ($)", "B"): Score("6.2e4", 62_100.4, "published", "match"),
    }
    frame = pd.DataFrame({"price": [1.6812, 62_100.4]})
    table = beside_printed(Table("t", frame, ""), grid, caption="Table 1.")
    assert table.frame is frame
    assert print_table(table, 9).rows == [
        ("Price", "Paper", "1.65", "62,000"),
        ("($)", "Ours", "[1.68]", "62,100"),
    ]


def test_each_replicated_table_shows_the_papers_numbers(report):
    tables = replicated_tables(report)
    assert len(tables) == 20
    assert all("Paper" in to_markdown(table) for table in tables.values())
    assert "| Paper | 179.6 | 178.4 | 174.9 | 170.6 |" in to_markdown(tables["pjm_table_2"])


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not on the PATH")
def test_each_replicated_table_fits_a_page_of_a_plain_article(report, tmp_path):
    tables = [to_latex(table, name) for name, table in replicated_tables(report).items()]
    body = "\\clearpage\n".join(tables)
    (tmp_path / "all.tex").write_text(
        f"\\documentclass{{article}}\\usepackage{{booktabs}}\\begin{{document}}{body}\\end{{document}}"
    )
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "all.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert run.returncode == 0, run.stdout[-2000:]
    assert re.findall(r"Overfull.*|Float too large.*", run.stdout) == []


@pytest.mark.parametrize("arguments", [{"studies": 5}, {"studies": "ohio"}, {"data": 5}])
def test_a_wrong_argument_gets_our_own_error(arguments):
    with pytest.raises(ParameterError):
        replication_report(**arguments)
