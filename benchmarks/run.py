"""Run the benchmarks. With names, print their rows; with none, also rewrite the manual's table.

A benchmark is a module ``bench_NAME.py`` here whose ``run()`` yields ``Measurement`` rows.
"""

import importlib
import os
import platform
import sys
from pathlib import Path

from harness import Measurement

HERE = Path(__file__).parent
PAGE = HERE.parent / "docs" / "performance.md"
START, END = "<!-- table -->", "<!-- end of table -->"


def row(measurement: Measurement) -> str:
    def amount(value: float) -> str:
        number = f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
        return number + ("x" if measurement.unit == "x" else f" {measurement.unit}")

    limits = {"at most": measurement.at_most, "at least": measurement.at_least}
    target = ", ".join(f"{words} {amount(v)}" for words, v in limits.items() if v is not None)
    verdict = "" if measurement.met else " (**missed**)"
    cells = [measurement.name, amount(measurement.value), target + verdict, measurement.detail]
    return f"| {' | '.join(cells)} |"


def main(names: list[str]) -> int:
    every = sorted(path.stem.removeprefix("bench_") for path in HERE.glob("bench_*.py"))
    measurements = []
    for name in names or every:
        for measurement in importlib.import_module(f"bench_{name}").run():
            print(row(measurement), flush=True)
            measurements.append(measurement)
    if not names:
        machine = (
            f"Measured on {os.cpu_count()} cores, {platform.system()} {platform.machine()}, "
            f"Python {platform.python_version()}."
        )
        header = ["| Measure | Result | Target | Behind it |", "|---|---|---|---|"]
        table = "\n".join([machine, "", *header, *map(row, measurements)])
        page = PAGE.read_text(encoding="utf-8")
        before, after = page.partition(START)[0], page.partition(END)[2]
        PAGE.write_text(f"{before}{START}\n{table}\n\n{END}{after}", encoding="utf-8")
    return 0 if all(measurement.met for measurement in measurements) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
