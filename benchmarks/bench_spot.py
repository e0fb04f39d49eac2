"""``peakload spot``: how often its verdicts are wrong, and its speed on twenty years of pages."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from harness import Measurement, run_python
from spot_trials import error_rates

from peakload.datasets.spot_market import example_spot, result_pages

MONTHS = 240
# NYISO's pages nest each figure in indented cells with spacer images, and come to about 16 kB.
CELL = '<td class="inputLabel noBorder">' + "\n\t" * 150 + '<img height="1" src="s.gif">'


def run() -> Iterator[Measurement]:
    yield from error_rates()
    yield from speed()


def speed() -> Iterator[Measurement]:
    with tempfile.TemporaryDirectory() as folder:
        pages, out = Path(folder, "pages"), Path(folder, "out")
        pages.mkdir()
        for name, page in result_pages(example_spot(months=MONTHS)["results"]).items():
            (pages / name).write_text(page.replace("<td>", CELL), encoding="utf-8")
        command = ["-m", "peakload", "spot", "--withhold", "NYC=200", "--out", out, "--results"]
        sources = (min(pages.iterdir()), pages)  # in turns, so that a slow spell affects both
        rounds = [[run_python([*command, each]).seconds for each in sources] for _ in range(5)]
    one, every = map(min, zip(*rounds, strict=True))
    yield Measurement(
        "`peakload spot`: twenty years of pages, against one page",
        every / one,
        "x",
        f"{every:.1f} s against {one:.1f} s",
        at_most=2,
    )
