"""Load's side of reliability options (Cramton, Ockenfels and Stoft, 2013, section 5e)."""

import numpy as np
import pandas as pd

from ..._core.arrays import Floats
from ..._core.messages import Message
from ...errors import InputError
from .calendar import periods
from .validation import hourly_totals, matrix

ALL_LOAD = "all load"
PEAK_DAYS = 3
LARGEST_LOSSES = 0.15
"""How far the retailers' load may be from the suppliers' output in an hour, as a share."""

_WORTH_SAYING = 0.001


def settle_retailers(
    system: pd.DataFrame, load_mw: pd.DataFrame | None, payout: Floats, timezone: str
) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """Return each retailer's bill for each year, and warnings.

    Args:
        system: The market's hourly ``price, load_mw, capacity_payment, forward_gain``.
        load_mw: Each retailer's load, or None for a single retailer.
        payout: max(P - P_STRIKE, 0) in each hour.
        timezone: The zone whose calendar defines days and years.
    """
    hours = pd.DatetimeIndex(system.index)
    served = system["load_mw"].to_numpy()
    years = periods(hours, timezone, "year")
    if load_mw is None:
        names = pd.Index([ALL_LOAD])
        load = served[:, None]
        warnings = ()
        share = np.ones((len(years.labels), 1))
    else:
        names = load_mw.columns
        load, warnings = _scaled(matrix("load_mw", load_mw, hours, names), served, hours, names)
        days = hours.tz_convert(timezone).tz_localize(None).to_numpy().astype("datetime64[D]")
        share = np.array([_peak_shares(load[part], days[part]) for part in years.slices])
    spot, peak = years.weighted_total(np.stack([system["price"].to_numpy(), payout]), load)
    capacity, forward = (
        share * years.total(system[name].to_numpy())[:, None]
        for name in ("capacity_payment", "forward_gain")
    )
    penalty = peak - share * peak.sum(axis=1, keepdims=True)
    columns = {
        "load_share": share,
        "spot_cost": spot,
        "peak_energy_cost": peak,
        "capped_energy_cost": spot - peak,
        "peak_penalty": penalty,
        "capacity_charge": capacity,
        "forward_charge": forward,
        "cost": spot - peak + penalty + capacity + forward,
    }
    year, retailer = np.divmod(np.arange(share.size), len(names))
    labels = {"year": years.labels[year], "retailer": names[retailer]}
    return pd.DataFrame(labels | {name: each.ravel() for name, each in columns.items()}), warnings


def _scaled(
    load: Floats, served: Floats, hours: pd.Index, names: pd.Index
) -> tuple[Floats, tuple[str, ...]]:
    """Scale retailers' load so that it sums to output."""
    metered = hourly_totals("load_mw", load, hours, names)
    apart = np.abs(served - metered)
    faulty = np.flatnonzero(apart > LARGEST_LOSSES * metered)
    if faulty.size:
        first = faulty[0]
        raise InputError(
            f"suppliers deliver {served[first]:,.0f} MW at {hours[first]} but load is "
            f"{metered[first]:,.0f} MW, and the design assumes that every supplier has an option",
            f"List all supply, imports too, so that the two are within {LARGEST_LOSSES:.0%}",
        )
    scale = np.divide(served, metered, out=np.ones_like(served), where=metered > 0)
    scaled = int(np.sum(apart > _WORTH_SAYING * metered))
    warning = Message(
        "load-scaled-to-output",
        f"Load differs from the suppliers' output in {scaled:,} of the hours, by up to "
        f"{np.abs(scale - 1).max():.1%}; each retailer's load is scaled to the output.",
    )
    return load * scale[:, None], (warning,) if scaled else ()


def _peak_shares(load: Floats, days: np.ndarray) -> Floats:
    """L_Share: shares of the load in the peak hours of the three highest days."""
    total = load.sum(axis=1)
    at_peak = np.zeros(load.shape[1])
    for _ in range(PEAK_DAYS):
        hour = total.argmax()
        if total[hour] > 0:
            at_peak += load[hour]
        total[days == days[hour]] = 0
    return at_peak / at_peak.sum() if at_peak.any() else np.full(at_peak.size, 1 / at_peak.size)
