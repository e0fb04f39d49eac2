"""``peakload entry``, ``peakload example entry`` and ``peakload example pjm``."""

import math
from pathlib import Path
from typing import Annotated, Any

import typer

from .._core.pjm_defaults import POPULATION, RETAIL_PRICE
from ..errors import ParameterError
from ._app import app, example
from ._examples import print_next_command, publish_example, write_example_files
from ._shared import (
    Arguments,
    Numbers,
    Out,
    Paths,
    Seed,
    Settings,
    Title,
    Words,
    flag,
    pairs,
    publishes,
    reads_files,
)
from ._uncertain import Scheduler, Uncertain, Workers, spans

_MOST_STEPS = 10_000


def _values(words: str, default: str, metavar: str = "X") -> Any:
    return flag(f"{words} Repeats; default {default}.", metavar)


@app.command(
    epilog="Example: peakload entry --load load.csv --prices prices.csv --sweep rtp-share=0.1:1:0.1"
)
@reads_files
@publishes("entry_report")
def entry(
    load: Annotated[
        Paths, flag("Hourly load in MW. Alone: no incumbents. Repeats.", "PATH")
    ] = None,
    prices: Annotated[
        Paths,
        flag(
            "Hourly prices in $/MWh. With --load and no --supply, a curve is fitted. Repeats.",
            "PATH",
        ),
    ] = None,
    supply: Annotated[Paths, flag("Incumbents' offers, in $/MWh and MW. Repeats.", "PATH")] = None,
    data: Annotated[
        Path | None, flag("Folder to find those three in, such as data_raw.", "DIR")
    ] = None,
    design: Annotated[Words, _values("Market design.", "both", "icap|energy-only")] = None,
    rtp_share: Annotated[
        Numbers, _values("Share of customers on real-time prices, 0 to 1.", "0.1 and 0.2")
    ] = None,
    elasticity: Annotated[Numbers, _values("Price elasticity of demand.", "-0.05")] = None,
    reserve_margin: Annotated[Numbers, _values("As a share of demand.", "0.05")] = None,
    growth: Annotated[Numbers, _values("Growth of demand over the data, a share.", "0.15")] = None,
    pass_through: Annotated[
        Words, _values("When real-time customers pay for ICAP.", "constant", "constant|summer-peak")
    ] = None,
    price_cap: Annotated[
        Numbers, _values("$/MWh at which load is rationed; inf for none.", "none")
    ] = None,
    carbon_price: Annotated[Numbers, _values("$/t of entrants' CO2.", "0")] = None,
    added_load: Annotated[
        Numbers,
        _values("Constant new load, such as data centres; compared with none.", "0", "MW"),
    ] = None,
    added_load_off_hours: Annotated[
        list[int] | None, _values("Hours of highest demand in which that load is off.", "0", "N")
    ] = None,
    sweep: Annotated[
        Words, _values("Values for one of the numeric flags above.", "none", "FLAG=START:STOP:STEP")
    ] = None,
    capacity_curve: Annotated[
        Paths,
        flag(
            "Table of share_of_requirement and price ($/MW-year, or as its header says), in "
            "place of ICAP's fixed requirement. Repeats.",
            "FILE",
        ),
    ] = None,
    value_of_lost_load: Annotated[float, flag("$/MWh of rationed load.")] = 20_000.0,
    technologies: Annotated[
        Path | None,
        flag(
            "Table of name, marginal_cost ($/MWh), fixed_cost ($/MW-year) and optionally emissions "
            "(t/MWh), capacity_credit, max_mw, storage_hours and efficiency; default the paper's, "
            "of 2011. 'peakload example pjm' writes today's.",
            "FILE",
        ),
    ] = None,
    availability: Annotated[
        Path | None, flag("Table of time_utc and, by technology name, shares 0 to 1.", "FILE")
    ] = None,
    supply_by: Annotated[
        str,
        flag(
            "Curves from offers: each month's first Wednesday and Saturday, one for all "
            "hours, one a month, or one an hour.",
            "paper|all|month|hour",
        ),
    ] = "paper",
    shifters_from: Annotated[
        str | None, flag("What measures demand; default load if given.", "load|prices|rescaled")
    ] = None,
    fit_year: Annotated[
        int | None, flag("Fit the curve to this year; default all.", "YEAR")
    ] = None,
    incumbent_mw: Annotated[
        float | None, flag("MW at which a fitted curve ends; default the highest load.")
    ] = None,
    incumbent_credit: Annotated[
        float | None, flag("Share of incumbents' MW that is accredited; default all.", "X")
    ] = None,
    retail_price: Annotated[
        float, flag("Flat $/MWh that customers paid; PJM's in 2011.")
    ] = RETAIL_PRICE,
    population: Annotated[int, flag("People served; PJM's in 2011.")] = int(POPULATION),
    excess_mw: Annotated[float, flag("MW of excess capacity to test.")] = 50.0,
    market_timezone: Annotated[
        str, flag("Zone of the market's days and peak hours.", "ZONE")
    ] = "America/New_York",
    uncertain: Uncertain = None,
    workers: Workers = 1,
    scheduler: Scheduler = None,
    seed: Seed = 0,
    title: Title = None,
    settings: Settings = None,
    out: Out = Path("output/entry"),
    reading: Any = None,
) -> Arguments:
    """Entry, prices and bills under real-time pricing, capacity markets, new load and storage.

    Solves every combination of the repeated flags. With no input, the market is simulated.
    """
    numbers = {
        "rtp_share": rtp_share,
        "elasticity": elasticity,
        "reserve_margin": reserve_margin,
        "growth": growth,
        "price_cap": price_cap and [None if cap == math.inf else cap for cap in price_cap],
        "carbon_price": carbon_price,
        "added_load": added_load,
        "added_load_off_hours": added_load_off_hours,
    }
    for word in sweep or ():
        ((varied, span),) = pairs("--sweep", [word]).items()
        name = varied.lstrip("-").replace("-", "_")
        if name not in numbers:
            flags = ", ".join(numbers).replace("_", "-")
            raise ParameterError(f"--sweep cannot vary {varied!r}", f"Choose from {flags}")
        numbers[name] = [*(numbers[name] or ()), *_steps(span)]
    numbers["rtp_shares"] = numbers.pop("rtp_share")
    grid = {"designs": design, "pass_through": pass_through, **numbers}
    given = {name: values for name, values in grid.items() if values}
    return {**given, "uncertain": spans(uncertain)}


def _steps(span: str) -> list[float]:
    """Return the values of ``START:STOP:STEP``, both ends included."""
    refusal = ParameterError(
        f"--sweep {span!r} is not a range of 1 to {_MOST_STEPS:,} values",
        "Write it like --sweep rtp-share=0.1:0.5:0.05",
    )
    try:
        start, stop, step = map(float, span.split(":"))
        count = math.floor((stop - start) / step + 1e-9) + 1
    except (ValueError, ArithmeticError):
        raise refusal from None
    if not 0 < count <= _MOST_STEPS:
        raise refusal
    return [round(start + number * step, 10) for number in range(count)]


@example.command("entry", epilog="Example: peakload example entry --out inputs")
def entry_inputs(seed: Seed = 0, out: Out = Path("output/example/entry")) -> None:
    """A simulated year of hourly load (MW) and prices ($/MWh), supply curves and technologies."""
    from ..datasets.pjm import example_entry

    publish_example(example_entry(seed=seed), out, "entry")


@example.command("pjm", epilog="Example: peakload example pjm --out pjm")
def pjm_inputs(seed: Seed = 0, out: Out = Path("output/example/pjm")) -> None:
    """PJM's costs, credits and capacity curves of 2026/27, with simulated load and prices."""
    from ..datasets.pjm_today import pjm_example_files

    files = pjm_example_files(seed)
    write_example_files(files, out)
    typer.echo(f"Wrote {', '.join(files)} in {out}")
    typer.echo(
        "The load and prices are simulated: give your own with --load and --prices. "
        "The other figures are second-hand or assumed, and each says which."
    )
    print_next_command(["entry", "--settings", out / "settings.toml"])
