"""Incumbents' supply curves from their offers."""

from calendar import WEDNESDAY
from typing import Literal, TypeAlias, get_args

import numpy as np
import pandas as pd

from ..._core.checks import check_choice
from ..._core.intervals import interval_hours
from ..._core.messages import Message
from ...errors import InputError
from ...solve.entry.calendar import EASTERN, local_times, on_sample_days
from ...solve.entry.supply import CURVE_LABELS, DAY_TYPES, SupplyCurves

SupplyRule: TypeAlias = Literal["paper", "all", "month", "hour"]
RULES: tuple[SupplyRule, ...] = get_args(SupplyRule)
NO_SAMPLE_DAY = (
    "no offer is from the first Wednesday or first Saturday of a month, which are the only days "
    "that the paper's rule uses",
    "Use `supply_by='all'` for one curve from all the offers, or add those days",
)


class NoSampleDayError(InputError):
    """The offers are sound, but the paper's rule has no use for them."""


def supply_curves(
    offers: pd.DataFrame, *, by: SupplyRule = "paper", timezone: str = EASTERN
) -> SupplyCurves:
    """Return the curves that stand for the offers (Allcott, 2012, section 4.2).

    Where several hours or years fall to one curve, it offers their mean MW at each price. An
    interval shorter than an hour counts by its length.

    Args:
        offers: A tidy ``supply`` table: ``price`` per MWh, each step's own ``mw``, and any of
            ``time_utc``, ``month`` (1 to 12, or YYYY-MM) and ``day_type``.
        by: ``paper`` takes each month's first Wednesday for its weekdays, and its first Saturday
            for its weekends and NERC holidays; offers without times keep their own months and
            day types. ``all`` gives one curve, ``month`` twelve, and ``hour`` one for each hour.
        timezone: The IANA zone whose calendar gives months and days.

    Returns:
        The curves, ready for ``EntryMarket``.

    Examples:
        >>> from peakload.datasets import example_entry
        >>> from peakload.estimate import supply_curves
        >>> supply_curves(example_entry()["supply"]).labels  # simulated
        ['month']
    """
    check_choice("by", by, RULES)
    if not (isinstance(offers, pd.DataFrame) and {"price", "mw"} <= set(offers.columns)):
        raise InputError(
            "the offers are not a table with price and mw",
            "Read them with peakload.clean.read_supply, and give the .table",
        )
    if by == "hour":
        if "time_utc" not in offers:
            raise InputError(
                "the offers have no times, so they give no curve for each hour",
                "Add a time_utc column, or choose another rule with `supply_by=`",
            )
        return SupplyCurves(steps=offers, timezone=timezone)
    return _mean_curves(offers, by, timezone)


def _mean_curves(offers: pd.DataFrame, by: SupplyRule, timezone: str) -> SupplyCurves:
    """Average the *sources*, which are the hours or the curves given, that fall to each curve."""
    columns = [name for name in CURVE_LABELS if name in offers]
    if "time_utc" in columns:
        columns = ["time_utc"]
    source_of_row = np.zeros(len(offers), np.intp)
    if columns:
        source_of_row = offers.groupby(columns, sort=False, dropna=False).ngroup().to_numpy()
    first_rows = np.unique(source_of_row, return_index=True)[1]
    sources = offers.iloc[first_rows][columns].reset_index(drop=True)
    weights = np.ones(len(sources))
    if "time_utc" in sources:
        weights = interval_hours(sources["time_utc"]).clip(max=1)

    labels = _labels(sources, by, timezone)
    curve = labels.assign(every=0).groupby([*labels, "every"], dropna=False).ngroup()
    curve_of_row = curve.reindex(sources.index, fill_value=-1).to_numpy()[source_of_row]
    used = curve_of_row >= 0

    steps = offers[["price"]].assign(mw=offers["mw"] * weights[source_of_row], curve=curve_of_row)
    steps = steps[used].groupby(["curve", "price"], dropna=False).sum(skipna=False).reset_index()
    steps["mw"] /= np.bincount(curve, weights[curve.index])[steps["curve"]]
    names = labels.assign(curve=curve).drop_duplicates()
    warnings = []
    if not used.all():
        text = (
            f"Of {used.size:,} offers, {np.count_nonzero(~used):,} are left out: the paper's rule "
            "uses only each month's first Wednesday and Saturday. `supply_by='month'` uses all."
        )
        warnings.append(Message("offers-left-out", text))
    steps = steps.merge(names, on="curve")
    return SupplyCurves(steps=steps, timezone=timezone, warnings=tuple(warnings))


def _labels(sources: pd.DataFrame, by: SupplyRule, timezone: str) -> pd.DataFrame:
    """Return the labels of the curve that each hour or given curve falls to, if it is used."""
    labels = pd.DataFrame(index=sources.index)
    if by == "all":
        return labels
    if "time_utc" not in sources:
        if "month" in sources:
            month = sources["month"].astype(str).str.rpartition("-")[2]
            labels["month"] = pd.to_numeric(month, errors="coerce")
        if "day_type" in sources and by == "paper":
            labels["day_type"] = sources["day_type"].str.lower()
        return labels
    local = local_times(sources["time_utc"], timezone)
    labels["month"] = local.month
    if by == "month":
        return labels
    labels["day_type"] = np.where(local.day_of_week == WEDNESDAY, *DAY_TYPES)
    sampled = on_sample_days(pd.DatetimeIndex(sources["time_utc"]), timezone)
    if not sampled.any():
        raise NoSampleDayError(*NO_SAMPLE_DAY)
    return labels[sampled]
