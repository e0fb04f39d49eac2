"""What must hold for every kind of report: in a browser, in LaTeX, and when it is repeated."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest

from peakload.reports import Report
from peakload.reports.contents import Section, Table

AWKWARD = ["007", "NA", "=1+1 <b> & Co_", "$5 #1 100% {x} ~^\\", "[1] *", "Māori Øst 中 β", "(a)"]
DESIGNS = ["demand-curve", "payments", "options", "duopoly", "metering"]
KINDS = ["replicate", "spot", "auction", "energy", "entry", "cournot", *DESIGNS]
PROMISED_COLUMNS = json.loads((Path(__file__).parent / "promises" / "columns.json").read_text())
QUIET_BROWSER = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]
QUIET_BROWSER += ["--disable-component-update", "--disable-sync"]


def tool(*names):
    found = next(filter(None, map(shutil.which, names)), None)
    if not found:
        excuse = pytest.fail if os.environ.get("PEAKLOAD_REQUIRE_TOOLS") else pytest.skip
        excuse(f"{names[0]} is not on the PATH")
    return found


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    chromium = tool("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET_BROWSER)


@pytest.fixture(scope="module", params=KINDS)
def out(request, peakload, tmp_path_factory):
    """The output of one command; the auctions' bidders have awkward names."""
    kind, folder = request.param, tmp_path_factory.mktemp("report")
    arguments = ["design", kind] if kind in DESIGNS else [kind]
    if kind in ("auction", "cournot"):
        peakload("example", kind, "--out", folder)
        arguments += [word for path in folder.iterdir() for word in (f"--{path.stem}", path)]
    if kind == "spot":
        peakload("example", kind, "--out", folder)
        arguments += ["--results", folder / "results", "--withhold", "NYC=200"]
    if kind == "energy":
        peakload("example", kind, "--days", 8, "--out", folder)
        inputs = [word for path in folder.iterdir() for word in (f"--{path.stem}", path)]
        arguments = ["auction", *inputs, "--draws", 19]
    if kind in ("auction", "energy"):
        offers = pd.read_csv(folder / "offers.csv")
        names = dict(zip(offers["bidder"].unique(), AWKWARD, strict=False))
        offers.replace({"bidder": names}).to_csv(folder / "offers.csv", index=False)
    peakload(*arguments, "--out", folder / kind)
    return folder / kind


def test_the_page_opens_offline_and_fits_a_phone(browser, out):
    page, faults = browser.new_page(viewport={"width": 360, "height": 740}), []
    address = (out / "report.html").as_uri()
    page.on("console", lambda message: faults.append(message.text))
    page.on("pageerror", faults.append)
    page.on("request", lambda request: request.url == address or faults.append(request.url))
    page.goto(address)
    images = page.evaluate("[...document.images].map(image => [image.naturalWidth, image.alt])")
    assert len(images) == len(list(out.glob("figures/*.png"))) > 0
    assert all(width > 500 and len(alt) > 15 for width, alt in images)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert page.locator("h2").first.inner_text() == "Findings"
    assert 1 <= page.locator("#findings + .findings li").count() <= 5
    opening = "#findings ~ figure:not(h2[id^=section] ~ *)"
    assert page.locator(opening).count() == 1
    sections = page.locator("h2[id^=section]")
    assert page.locator("h2[id^=section] + .findings").count() == sections.count()
    assert "Further findings" not in sections.all_inner_texts()
    page.locator("footer").scroll_into_view_if_needed()
    assert page.locator("nav").bounding_box()["y"] == 0
    if out.name == "replicate":
        page.click("#table-scorecard summary")
        page.select_option("[data-name=study]", "new-zealand")
        page.select_option("[data-name=status]", "erratum")
        card = pd.read_csv(out / "tables/scorecard.csv")
        wanted = len(card.query("study == 'new-zealand' and status == 'erratum'"))
        assert page.locator("#table-scorecard tbody tr:visible").count() == wanted > 0
    assert faults == []


def test_a_table_sorts_by_number_and_a_folded_one_is_printed(browser, tmp_path):
    frame = pd.DataFrame({"name": list("abcd"), "mw": [900, None, -5, 1200]})
    tables = [
        Table("open", frame, "Open."),
        Table("folded", frame.assign(name="hidden"), "Folded.", folded=True),
        Table("files", frame, "Only in the files.", on_page=False),
    ]
    report = Report(title="T", findings=["A finding."], sections=[Section("S", tables)])
    page = browser.new_page()
    page.goto(report.write(tmp_path).as_uri())
    orders = []
    for _ in range(3):
        page.click("#table-open th:last-child button")
        orders.append("".join(page.locator("#table-open td:first-child").all_inner_texts()))
    assert orders == ["cadb", "dacb", "abcd"]
    assert "hidden" not in page.inner_text("main")
    page.evaluate("addEventListener('beforeprint', () => { onPaper = document.body.innerText })")
    page.pdf()
    assert "hidden" in page.evaluate("onPaper")
    assert "hidden" not in page.inner_text("main")
    assert page.locator("#table-files").count() == 0 and (tmp_path / "tables/files.csv").exists()


def test_every_figure_has_something_on_it(out):
    from matplotlib.image import imread

    for path in out.glob("figures/*.png"):
        pixels = imread(path)[::2, ::2, :3]
        coloured = pixels.max(axis=2) - pixels.min(axis=2) > 0.1
        assert coloured[pixels.shape[0] // 12 :].any(), path.name
        assert path.with_suffix(".pdf").read_bytes().startswith(b"%PDF")


def test_the_latex_tables_compile(out, tmp_path):
    tables = "\\clearpage\n".join(path.read_text("ascii") for path in out.glob("tables/*.tex"))
    (tmp_path / "all.tex").write_text(
        "\\documentclass{article}\\usepackage{booktabs,longtable}\n"
        f"\\begin{{document}}\n{tables}\\end{{document}}\n"
    )
    command = [tool("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", "all.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert run.returncode == 0, run.stdout[-2000:]


def test_promised_tables_keep_their_columns(out):
    for table, promised in PROMISED_COLUMNS[out.name].items():
        columns = list(pd.read_csv(out / "tables" / f"{table}.csv", nrows=0))
        assert [name for name in columns if name in promised] == promised, table


def test_a_rerun_gives_the_same_bytes(peakload, out, tmp_path):
    printed = peakload("rerun", out / "run.json", "--out", tmp_path).stdout
    assert printed.count("the same as before") == 2
    for path in out.glob("tables/*"):
        assert path.read_bytes() == (tmp_path / "tables" / path.name).read_bytes(), path.name
