"""Writing every file of a report."""

from pathlib import Path

from ..._core.csv_text import write_csv
from ..._core.progress import track
from ..columns.dictionary import with_descriptions
from ..contents import Contents, Table
from .atomic_output import replacing_output
from .drawing import save_figure
from .latex import to_latex
from .page import render_page
from .run_json import OUTPUT_NAME, input_files, write_record
from .text_table import print_table, to_markdown

MAX_TWIN_ROWS = 3000  # rows in a LaTeX or Markdown table; the CSV file has them all


def write_report(report: Contents, out: Path) -> Path:
    """Write the report to ``out`` and return the path of its page."""
    _check_names(report)
    report = with_descriptions(report)
    inputs = [report.directory / file["path"] for file in input_files(report)]
    with replacing_output(out, inputs) as folder:
        tables = folder / "tables"
        figures = folder / "figures"
        tables.mkdir()
        figures.mkdir()
        for exhibit in track(report.exhibits, "Writing tables and figures"):
            if isinstance(exhibit, Table):
                _save_table(exhibit, tables)
            else:
                save_figure(exhibit, figures)
        _save_text(folder / "report.html", render_page(report, figures))
        write_record(report, folder, out)
    return out / "report.html"


def _check_names(report: Contents) -> None:
    files = [
        f"tables/{exhibit.name}.csv"
        if isinstance(exhibit, Table)
        else f"figures/{exhibit.name}.png"
        for exhibit in report.exhibits
    ]
    for file in files:
        if files.count(file) > 1 or not OUTPUT_NAME.fullmatch(file):
            raise ValueError(f"an exhibit's name must be a plain, unique word: {file}")


def _save_table(table: Table, folder: Path) -> None:
    frame = table.frame.assign(simulated=True) if table.simulated else table.frame
    write_csv(frame, folder / f"{table.name}.csv")
    printed = print_table(table, MAX_TWIN_ROWS)
    _save_text(folder / f"{table.name}.tex", to_latex(printed, table.name))
    _save_text(folder / f"{table.name}.md", to_markdown(printed))


def _save_text(path: Path, text: str) -> None:
    path.write_text(text, encoding="utf-8", errors="backslashreplace", newline="\n")
