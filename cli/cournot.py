"""``peakload cournot`` and ``peakload example cournot``."""

from pathlib import Path
from typing import Annotated, Any

from ..errors import ParameterError
from ._app import app, example
from ._examples import publish_example
from ._shared import (
    Arguments,
    Numbers,
    Out,
    Seed,
    Settings,
    Title,
    Words,
    flag,
    publishes,
    reads_files,
)
from ._uncertain import Scheduler, Uncertain, Workers, spans


@app.command(epilog="Example: peakload cournot --prices data_raw/nz --demand data_raw/nz --firms 4")
@reads_files
@publishes("cournot_report")
def cournot(
    prices: Annotated[list[Path], flag("Prices per MWh. Repeats.", "PATH")],
    demand: Annotated[list[Path], flag("Grid export, or load in MW. Repeats.", "PATH")],
    rank: Annotated[
        str, flag("How periods are sorted into states.", "demand|price|duration")
    ] = "demand",
    nodes: Annotated[
        Words, flag("Average prices over these nodes; default all.", "NAME", "--node")
    ] = None,
    exclude: Annotated[str, flag("Nodes to leave out of demand, or none.", "NODE,...")] = "TWI2201",
    technologies: Annotated[
        Path | None,
        flag(
            "Rows of name, marginal_cost (per MWh), fixed_cost (per MW-year); default Table 1.",
            "FILE",
        ),
    ] = None,
    weights: Annotated[
        str, flag("Each state's share of time, lowest state first.", "X,X,...")
    ] = "0.15,0.15,0.2,0.27,0.23",
    firms: Annotated[int, flag("Number of identical generators.")] = 5,
    elasticity: Annotated[float, flag("Of demand at the mean price; negative.")] = -0.3,
    base_share: Annotated[
        float, flag("Share of customers on real-time prices in the data, above 0 to 1.")
    ] = 0.2,
    rtp_shares: Annotated[
        Numbers,
        flag("Share to compare with it. Repeats; default each higher tenth.", "X", "--rtp-share"),
    ] = None,
    contract_share: Annotated[float, flag("Share of output sold forward, 0 to 1.")] = 0.0,
    retail_markup: Annotated[
        float, flag("Per MWh, added to revenue in the competitive comparison.")
    ] = 0.0,
    cpi: Annotated[
        Path | None, flag("Quarterly CPI; default New Zealand's, to 2025.", "FILE")
    ] = None,
    price_year: Annotated[int, flag("Year whose money the costs are in.")] = 2015,
    deflate: Annotated[bool, flag("Convert prices to that year's money.")] = True,
    uncertain: Uncertain = None,
    draws: Annotated[int, flag("Bootstrap draws of whole weeks; 0 for none.")] = 500,
    seed: Seed = 0,
    workers: Workers = 1,
    scheduler: Scheduler = None,
    title: Title = None,
    settings: Settings = None,
    out: Out = Path("output/cournot"),
    reading: Any = None,
) -> Arguments:
    """Real-time pricing under market power, calibrated to your prices and demand."""
    try:
        shares = [float(weight) for weight in weights.split(",")]
    except ValueError:
        raise ParameterError(
            f"--weights {weights!r} is not a list of numbers", "Write it like 0.32,0.48,0.2"
        ) from None
    excluded = [] if exclude.lower() == "none" else [name.strip() for name in exclude.split(",")]
    return {
        "exclude": excluded,
        "weights": shares,
        "price_year": price_year if deflate else None,
        "uncertain": spans(uncertain),
    }


@example.command("cournot", epilog="Example: peakload example cournot --out inputs")
def cournot_inputs(seed: Seed = 0, out: Out = Path("output/example/cournot")) -> None:
    """A simulated year of half-hourly prices ($/MWh) and demand (MW)."""
    from ..datasets.new_zealand import example_cournot

    publish_example(example_cournot(seed=seed), out, "cournot")
