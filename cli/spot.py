"""``peakload spot`` and ``peakload example spot``."""

from pathlib import Path
from typing import Annotated, Any

import typer

from ..errors import ParameterError
from ._app import app, example
from ._examples import print_next_command, write_example_files
from ._shared import (
    Arguments,
    Out,
    Paths,
    Seed,
    Title,
    Words,
    flag,
    pairs,
    publishes,
    reads_files,
)


@app.command(epilog="Example: peakload spot --results data_raw --withhold NYC=200")
@reads_files
@publishes("spot_report")
def spot(
    results: Annotated[
        list[Path], flag("NYISO's spot result pages, or spot prices. Repeats.", "PATH")
    ],
    parameters: Annotated[
        Paths, flag("NYISO's demand-curve parameters; default from the pages. Repeats.", "PATH")
    ] = None,
    withhold: Annotated[
        Words, flag("Clear again with less capacity; negative is entry. Repeats.", "LOCALITY=MW")
    ] = None,
    title: Title = None,
    out: Out = Path("output/spot"),
    reading: Any = None,
) -> Arguments:
    """Read New York's capacity results: who set each price, and what withholding would do."""
    megawatts: dict[str, float] = {}
    for word in withhold or ():
        ((locality, mw),) = pairs("--withhold", [word]).items()
        try:
            megawatts[locality] = megawatts.get(locality, 0) + float(mw)
        except ValueError:
            remedy = "Write --withhold NYC=200, or NYC=-200 for entry"
            raise ParameterError(f"--withhold {word!r} gives no number of MW", remedy) from None
    return {"withhold": megawatts}


@example.command("spot", epilog="Example: peakload example spot --out inputs")
def spot_inputs(
    months: Annotated[int, flag("Monthly auctions, from May 2025.")] = 18,
    seed: Seed = 0,
    out: Out = Path("output/example/spot"),
) -> None:
    """Write the result pages and city offers of a simulated market under New York's rules."""
    from ..datasets.spot_market import example_spot, result_pages

    tables = example_spot(seed=seed, months=months)
    pages = {f"results/{name}": page for name, page in result_pages(tables["results"]).items()}
    write_example_files({**pages, "offers.csv": tables["offers"].assign(simulated=True)}, out)
    typer.echo(f"Wrote {out / 'results'} ({months:,} simulated pages)")
    typer.echo(f"Wrote {out / 'offers.csv'} ({len(tables['offers']):,} simulated rows)")
    print_next_command(["spot", "--results", out / "results", "--withhold", "NYC=200"])
