"""``peakload auction`` and ``peakload example auction``."""

from pathlib import Path
from typing import Annotated, Any

from ._app import app, example
from ._examples import publish_example
from ._shared import (
    Arguments,
    Numbers,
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


@app.command(
    epilog="Example: peakload auction --offers offers.csv --curves curves.csv --costs costs.csv"
)
@reads_files
@publishes("auction_report")
def auction(
    offers: Annotated[
        list[Path], flag("Offers (auction, bidder, price, mw), tidy or raw. Repeats.", "PATH")
    ],
    curves: Annotated[
        list[Path],
        flag("Demand curves (auction, intercept_mw, slope_mw, price_cap). Repeats.", "PATH"),
    ],
    location: Annotated[
        str | None, flag("Masked location, where the offers have several.", "NAME")
    ] = None,
    locality: Annotated[
        str | None, flag("Locality of NYISO's curves; default NYC.", "NAME")
    ] = None,
    default_cap: Annotated[
        float | None, flag("Cap on offers, for publishers' curves that state none.", "PRICE")
    ] = None,
    firms: Annotated[Path | None, flag("Table of bidder, firm: analyse by firm.", "PATH")] = None,
    costs: Annotated[
        Paths,
        flag("Costs: unit or bidder; cost, or heat_rate, fuel, variable_cost. Repeats.", "PATH"),
    ] = None,
    contracts: Annotated[
        Paths, flag("Forward contracts: bidder; contract_mw or contract_share. Repeats.", "PATH")
    ] = None,
    threshold: Annotated[
        float,
        flag(
            "Share of its reference, or of the median price, by which an offer may exceed it.", "X"
        ),
    ] = 0.5,
    since: Annotated[
        str | None, flag("First new auction: compare with the earlier ones.", "LABEL")
    ] = None,
    show: Annotated[
        Words, flag("Auction to draw; default the one with the highest price. Repeats.", "LABEL")
    ] = None,
    floor_shares: Annotated[
        Numbers,
        flag(
            "Bid floor as a share of net CONE; default 0.5 and 0.75. Repeats.", "X", "--floor-share"
        ),
    ] = None,
    net_cone: Annotated[
        float | None, flag("Net CONE in the offers' unit; default the curves' own.", "PRICE")
    ] = None,
    merge: Annotated[
        Words, flag("Counterfactual: a bidder or firm that merges. Repeats.", "NAME")
    ] = None,
    price_cap: Annotated[
        float | None, flag("Counterfactual: another cap, in the offers' unit.", "PRICE")
    ] = None,
    other_curves: Annotated[
        Paths, flag("Counterfactual: other demand curves. Repeats.", "PATH")
    ] = None,
    mitigate: Annotated[
        bool, flag("Counterfactual: New York's cap on pivotal suppliers.", None, "--mitigate")
    ] = False,
    mitigation_mw: Annotated[
        float | None,
        flag("Mitigate suppliers of this size or more; default 500, or 650 in G-J.", "MW"),
    ] = None,
    price_unit: Annotated[
        str | None,
        flag(
            "A currency per kW-month, kW-year, MW-day, MW-month, MW-year or MWh. Default "
            "what the files state; or else $/kW-month, or $/MWh for hours or trading periods.",
            "UNIT",
        ),
    ] = None,
    auction_hours: Annotated[
        float | None,
        flag("Hours that one auction buys; default from the labels or the unit.", "HOURS"),
    ] = None,
    bandwidth: Annotated[
        float,
        flag(
            "Markups: smoothing of rivals' offers, as a share of the median price. Half and twice "
            "this are shown too.",
            "X",
        ),
    ] = 0.1,
    contract_share: Annotated[
        float, flag("Markups: share of sales under forward contract, 0 to 1.", "X")
    ] = 0.0,
    formulas: Annotated[
        Words,
        flag(
            'Your regression, such as "ln_bid ~ ln_profit + gas | bidder". Repeats.',
            "TEXT",
            "--formula",
        ),
    ] = None,
    covariates: Annotated[
        Path | None,
        flag(
            "Fuel prices for --costs and columns for --formula, by auction, day or month.", "PATH"
        ),
    ] = None,
    subset: Annotated[
        str | None,
        flag('Run each --formula where this holds, such as "year >= 2005 and mw > 10".', "TEXT"),
    ] = None,
    weights: Annotated[
        str | None, flag("Weight the rows of each --formula by this column.", "COLUMN")
    ] = None,
    cluster: Annotated[
        str | None,
        flag(
            "Cluster each --formula by block or by bidder. Default both; the larger p counts.",
            "block|bidder",
        ),
    ] = None,
    labels: Annotated[
        Words,
        flag(
            "Words for a model or a term in your tables, such as custom-1=Pooled. Repeats.",
            "NAME=TEXT",
            "--label",
        ),
    ] = None,
    block: Annotated[
        str | None,
        flag(
            "Time taken as independent: auction, day, week, month, quarter or year. Default day "
            "for hourly auctions, and otherwise auction.",
            "UNIT",
        ),
    ] = None,
    log_shift: Annotated[float, flag("Regress ln(bid + X).", "X")] = 2.0,
    draws: Annotated[int, flag("Draws of the bootstrap and of the placebo.")] = 499,
    seed: Seed = 0,
    title: Title = None,
    out: Out = Path("output/auction"),
    reading: Any = None,
) -> Arguments:
    """Find who was pivotal in an auction and who withheld, and try other rules."""
    return {"labels": pairs("--label", labels)} if labels else {}


@example.command("auction", epilog="Example: peakload example auction --out inputs")
def write_example(
    months: Annotated[int, flag("Monthly auctions, from June 2003.")] = 56,
    seed: Seed = 0,
    out: Out = Path("output/example/auction"),
) -> None:
    """Write the offers ($/kW-month) and demand curves of a simulated capacity market."""
    from ..datasets.auction_market import example_auction

    publish_example(example_auction(seed=seed, months=months), out, "auction")


@example.command("energy", epilog="Example: peakload example energy --out market")
def write_energy_example(
    days: Annotated[int, flag("Days of hourly auctions.")] = 14,
    seed: Seed = 0,
    out: Out = Path("output/example/energy"),
) -> None:
    """Write a simulated energy market with units, costs and one firm that withholds."""
    from ..datasets.energy_market import example_energy

    publish_example(example_energy(seed=seed, days=days), out, "auction")
