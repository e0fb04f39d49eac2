"""``peakload design demand-curve``, ``payments`` and ``options``."""

from pathlib import Path
from typing import Annotated, Any

from ._app import design
from ._shared import Out, Paths, Seed, Title, Words, flag, publishes, reads_files

Prices = Annotated[Paths, flag("Energy prices, $/MWh. Repeats. Simulated if not given.", "PATH")]
Nodes = Annotated[Words, flag("Average the prices of these nodes. Repeats.", "NAME", "--node")]
PeakerCost = Annotated[float, flag("The benchmark peaker's marginal cost, $/MWh.")]
Withheld = Annotated[float, flag("MW that a 1,000 MW supplier withholds in the example hour.")]
CompetitivePrice = Annotated[float, flag("That hour's price without withholding, $/MWh.")]
RaisedPrice = Annotated[float, flag("That hour's price with withholding, $/MWh.")]


@design.command(
    "demand-curve",
    epilog="Example: peakload design demand-curve --offers offers.csv --curves curves.csv",
)
@reads_files
@publishes("demand_curve_report")
def demand_curve(
    offers: Annotated[Paths, flag("Past capacity offers to reprice. Repeats.", "PATH")] = None,
    curves: Annotated[Paths, flag("Those auctions' demand curves. Repeats.", "PATH")] = None,
    zones: Annotated[
        Paths,
        flag(
            "zone, capacity_mw, requirement_mw, and optionally parent, import_limit_mw, "
            "export_limit_mw, fixed_cost. The paper's Boston example if not given.",
            "PATH",
        ),
    ] = None,
    history: Annotated[
        Paths, flag("capacity_mw, requirement_mw of past years, to estimate --capacity-sd.", "PATH")
    ] = None,
    fixed_cost: Annotated[float, flag("The benchmark peaker's fixed cost, $/MW-year.")] = 80_000,
    reserve_margin: Annotated[
        float | None,
        flag("Mean capacity above the minimum, as a share. Default: 0.94 x --capacity-sd, 0.054."),
    ] = None,
    capacity_sd: Annotated[
        float | None,
        flag("Standard deviation of capacity, as a share of the minimum. Default: 0.0574."),
    ] = None,
    top_multiple: Annotated[float, flag("The highest price over the fixed cost.")] = 2,
    width_ratio: Annotated[float, flag("Width after the kink over the width before it.")] = 3,
    net_cone: Annotated[
        float | None, flag("Net cost of new entry, in the offers' unit. Default: the curves' own.")
    ] = None,
    peak_energy_rent: Annotated[float, flag("Rent to deduct, in the offers' unit.")] = 0,
    price_unit: Annotated[
        str | None, flag("Unit of the prices shown, and of the offers. Default: $/kW-month.")
    ] = None,
    auction_hours: Annotated[
        float | None, flag("Hours that one auction buys. Default: what the labels show.")
    ] = None,
    location: Annotated[str | None, flag("Masked location whose offers to read.")] = None,
    locality: Annotated[str | None, flag("Locality whose published curves to read.")] = None,
    title: Title = None,
    out: Out = Path("output/demand-curve"),
    reading: Any = None,
) -> None:
    """Place a demand curve for capacity so that a peaker breaks even.

    Also gives the chance of a shortfall, zonal prices, and what past auctions would have paid on
    their actual capacity (Cramton and Stoft, 2005).
    """


@design.command(epilog="Example: peakload design payments --prices prices.csv --marginal-cost 120")
@reads_files
@publishes("payments_report")
def payments(
    prices: Prices = None,
    suppliers: Annotated[
        Paths,
        flag(
            "supplier, capacity_mw, and optionally initial_score and availability (0 to 1). "
            "Five invented suppliers if not given.",
            "PATH",
        ),
    ] = None,
    availability: Annotated[
        Paths,
        flag(
            "time_utc, supplier, availability (0 to 1) in shortage hours. Simulated if not given.",
            "PATH",
        ),
    ] = None,
    shortages: Annotated[
        Paths, flag("time_utc of hours short of operating reserves.", "PATH")
    ] = None,
    nodes: Nodes = None,
    short_run_profit: Annotated[float, flag("The demand curve's price, $/MW-year.")] = 80_000,
    marginal_cost: PeakerCost = 200,
    peaker_availability: Annotated[float, flag("Share of the rent that a peaker captures.")] = 1,
    smoothing_months: Annotated[int, flag("Months over which the rent is averaged.")] = 12,
    shortage_price: Annotated[float, flag("Hours priced above this are short, $/MWh.")] = 300,
    score_weight: Annotated[float, flag("Weight of one shortage hour in a score.")] = 0.05,
    withheld_mw: Withheld = 100,
    competitive_price: CompetitivePrice = 350,
    raised_price: RaisedPrice = 3050,
    seed: Seed = 0,
    title: Title = None,
    out: Out = Path("output/payments"),
    reading: Any = None,
) -> None:
    """Settle capacity payments by availability, net of peak energy rent.

    Follows Cramton and Stoft (2005). Months are in --timezone, or else in UTC.
    """


@design.command(
    epilog="Example: peakload design options --prices prices.csv --load load.csv --strike-price 150"
)
@reads_files
@publishes("options_report")
def options(
    prices: Prices = None,
    load: Annotated[Paths, flag("The market's load, MW. Repeats.", "PATH")] = None,
    retailers: Annotated[
        Paths, flag("time_utc, retailer, load_mw, in place of --load.", "PATH")
    ] = None,
    suppliers: Annotated[
        Paths,
        flag(
            "supplier, capacity_mw, and optionally availability (0 to 1), rating_mw, forward_mw, "
            "forward_price. Five invented suppliers if not given.",
            "PATH",
        ),
    ] = None,
    generation: Annotated[
        Paths,
        flag(
            "time_utc, supplier, output_mw, and optionally export_mw. Simulated if not given.",
            "PATH",
        ),
    ] = None,
    export_prices: Annotated[Paths, flag("Prices that exports earn, $/MWh.", "PATH")] = None,
    nodes: Nodes = None,
    strike_price: Annotated[float, flag("The option's strike price, $/MWh.")] = 300,
    price_cap: Annotated[float, flag("The price during a blackout, $/MWh.")] = 1000,
    value_of_lost_load: Annotated[float, flag("Value of lost load, $/MWh.")] = 20_000,
    fixed_cost: Annotated[float, flag("Rental cost of reliable capacity, $/MW-year.")] = 80_000,
    capacity_price: Annotated[
        float | None,
        flag("Paid per MW of rating, $/MW-year. Default: missing money plus the option's cost."),
    ] = None,
    marginal_cost: PeakerCost = 200,
    withheld_mw: Withheld = 100,
    competitive_price: CompetitivePrice = 350,
    raised_price: RaisedPrice = 3050,
    seed: Seed = 0,
    title: Title = None,
    out: Out = Path("output/options"),
    reading: Any = None,
) -> None:
    """Back-test and settle reliability options.

    Also gives the optimal duration of blackouts and the missing money (Cramton, Ockenfels and
    Stoft, 2013). Days, months and years are in --timezone, or else in UTC.
    """
