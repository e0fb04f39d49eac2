"""New Zealand's demand in each trading period, as inelastic demand curves."""

import pandas as pd

from ...errors import InputError
from ..layouts.nz_offers import period_labels
from ..layouts.series_names import GENERATION, GRID_EXPORT
from ..parse.scan import Scan
from ..parse.table import FoundTable
from .prices_and_load import series_of

NZ_KINDS = ("load", "prices")
NZ_PRICE_CAP = 20_000.0


def is_half_hourly(table: FoundTable) -> bool:
    """Whether the table is one of New Zealand's half-hourly files that curves are made of."""
    layout = table.layout
    is_final_price = layout.kind == "prices" and layout.rank == 0
    return layout.market == "nz" and (is_final_price or table.series in (GENERATION, GRID_EXPORT))


def new_zealand_curves(scan: Scan, price_cap: float | None) -> pd.DataFrame:
    """Return a curve for each trading period, with its ``time_utc``."""
    demand = _demand(scan)
    cap = price_cap or NZ_PRICE_CAP
    scan.note(
        "cap-assumed",
        f"Offers are taken to be capped at {cap:,g} $/MWh; `default_cap=` gives another cap",
    )
    rows = demand.assign(auction=period_labels(demand["time_utc"]), intercept_mw=demand["load_mw"])
    of_prices = scan.of_kind("prices")
    if of_prices.tables:
        prices = series_of(of_prices).table.set_index("time_utc")["price"]
        rows["observed_price"] = demand["time_utc"].map(prices)
        scan.note(
            "observed-price-is-mean",
            "The observed price is the mean over nodes, which one auction only approximates",
        )
    return rows.assign(slope_mw=0.0, price_cap=float(cap))


def _demand(scan: Scan) -> pd.DataFrame:
    """Return metered generation, and grid export for any period without it."""
    measures = []
    for series in (GENERATION, GRID_EXPORT):
        of_series = scan.only(table for table in scan.tables if table.series == series)
        if of_series.tables:
            measures.append(series_of(of_series).table.assign(series=series))
    if not measures:
        remedy = "Give a table of curves, NYISO's result pages or New Zealand's generation by plant"
        raise InputError("holds no curves", remedy, file=scan.source)
    demand = pd.concat(measures).drop_duplicates("time_utc")
    from_export = int((demand["series"] == GRID_EXPORT).sum())
    if from_export < len(demand):
        scan.note("demand-is-generation", "Demand is total metered generation, taken as inelastic")
    if from_export:
        scan.warn(
            "demand-is-grid-export",
            f"Demand is grid export in {from_export:,} of {len(demand):,} trading periods. That "
            "leaves out losses and the load that embedded generators meet, so computed prices are "
            "far too low. On 2022-01-05 their mean is 18.75 $/MWh with grid export and about 80 "
            "with metered generation, against 96.41 observed. Add the generation files: peakload "
            "fetch nz generation",
        )
    elif len(measures) > 1:
        scan.note(
            "grid-export-unused",
            "Grid export was not used, because generation covers every period that it does",
        )
    return demand.sort_values("time_utc", ignore_index=True)
