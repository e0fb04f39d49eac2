"""New Zealand's demand in each trading period, as inelastic demand curves."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ..._core.messages import Message
from ..._core.words import first_few
from ...errors import InputError
from ..account import Cleaned
from ..combine.nodes import Nodes
from ..layouts.nz_offers import period_labels
from ..layouts.nz_periods import ZONE
from ..layouts.series_names import GENERATION, GRID_EXPORT
from ..parse.scan import Scan
from ..parse.table import FoundTable
from .prices_and_load import series_of

NZ_KINDS = ("load", "prices")

_CAP = 20_000.0  # $/MWh
_LATER_CAP = 21_000.0  # the price that scarcity set in July 2026, as reported
_LATER_CAP_FROM = pd.Timestamp("2026-07-01", tz=ZONE)
_MUST_RUN = 1.0  # $/MWh: an offer up to this runs at almost any price
_UNMETERED_SHARE = 0.005  # of demand


def is_half_hourly(table: FoundTable) -> bool:
    """Whether the table is one of New Zealand's half-hourly files that curves are made of."""
    layout = table.layout
    is_final_price = layout.kind == "prices" and layout.rank == 0
    return layout.market == "nz" and (is_final_price or table.series in (GENERATION, GRID_EXPORT))


def new_zealand_curves(scan: Scan, price_cap: float | None) -> tuple[pd.DataFrame, list[str]]:
    """Return a curve for each trading period, and the nodes at which any output was metered."""
    plants = Nodes()
    demand = _demand(scan, plants)
    rows = demand.assign(auction=period_labels(demand["time_utc"]), intercept_mw=demand["load_mw"])
    of_prices = scan.of_kind("prices")
    if of_prices.tables:
        prices = series_of(of_prices, Nodes()).table.set_index("time_utc")["price"]
        rows["observed_price"] = demand["time_utc"].map(prices)
        scan.note(
            "observed-price-is-mean",
            "The observed price is the mean over nodes, which one auction only approximates",
        )
    caps = _default_caps(scan, rows) if price_cap is None else float(price_cap)
    metered = [name for name in plants.seen if name.casefold() not in plants.idle]
    return rows.assign(slope_mw=0.0, price_cap=caps), metered


def _default_caps(scan: Scan, rows: pd.DataFrame) -> np.ndarray:
    """Return the cap of each period's date, or the highest observed price if that is more."""
    dated = np.where(rows["time_utc"] < _LATER_CAP_FROM, _CAP, _LATER_CAP)
    highest = rows["observed_price"].max() if "observed_price" in rows else np.nan
    raised = f", but no lower than the observed {highest:,.0f}" if highest > dated.min() else ""
    scan.warn(
        "nz-cap-raised" if raised or dated.max() > _CAP else "cap-assumed",
        f"The files give no cap. Offers are taken to stop at {_CAP:,.0f} $/MWh until June "
        f"2026 and at {_LATER_CAP:,.0f} since{raised}. `default_cap=` gives another cap",
    )
    return np.fmax(dated, highest)


def warn_of_unmetered(offers: Cleaned, curves: Cleaned) -> Cleaned:
    """Return the curves, with a warning if plants that should have run are not in their demand.

    The Authority's generation files lack some new plants, or show them as zero.
    """
    if "demand-is-generation" not in curves.account.codes or "unit" not in offers.table:
        return curves
    demand = curves.table.set_index("auction")
    steps = offers.table[offers.table["auction"].isin(demand.index)]
    observed = steps["auction"].map(demand.get("observed_price", {})).fillna(_MUST_RUN)
    by_unit = steps["mw"][steps["price"] < observed].groupby(steps["unit"]).sum()
    nodes = by_unit.index.str.partition(" ", expand=False).map(lambda words: words[0])
    is_metered = nodes.isin(curves.account.nodes)
    unmetered = by_unit[~is_metered].sort_values(ascending=False)
    share = unmetered.sum() / demand["intercept_mw"][steps["auction"].unique()].sum()
    if not is_metered.any() or share < _UNMETERED_SHARE:
        return curves
    warning = Message(
        "offers-without-metering",
        f"The generation files show no output at the nodes of {first_few(list(unmetered.index))}, "
        f"whose offers were cheap enough to run. If they ran, demand is too low by {share:.1%}, "
        "and computed prices are too low. Give curves of your own whose demand includes them.",
    )
    account = replace(curves.account, warnings=(*curves.account.warnings, warning))
    return replace(curves, account=account)


def _demand(scan: Scan, plants: Nodes) -> pd.DataFrame:
    """Return metered generation, and grid export for any period without it."""
    measures = []
    for series in (GENERATION, GRID_EXPORT):
        of_series = scan.only(table for table in scan.tables if table.series == series)
        if of_series.tables:
            nodes = plants if series == GENERATION else Nodes()
            measures.append(series_of(of_series, nodes).table.assign(series=series))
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
