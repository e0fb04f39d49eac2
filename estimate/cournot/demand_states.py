"""Pairing prices with demand, and sorting the periods into demand states."""

from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..._core.arrays import HOURS_PER_YEAR, Floats, Ints
from ..._core.checks import check_choice, time_zone
from ..._core.intervals import interval_hours
from ..._core.messages import Message
from ..._core.series import checked_series, refuse_times
from ...errors import InputError

Rank: TypeAlias = Literal["demand", "price", "duration"]
TimeSeries: TypeAlias = pd.DataFrame | pd.Series

RANKS: tuple[Rank, ...] = get_args(Rank)
MIN_COVERAGE = 0.9

_RUN = 2048
_LONGER = 1.25  # a day on which the clocks change is not a longer kind of period


@dataclass(frozen=True, eq=False)
class PairedSeries:
    """The periods that have both a price and a demand, and what it took to get them."""

    table: pd.DataFrame  # time_utc, price, load_mw, hours, week
    dropped: dict[str, int]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def pair_periods(prices: TimeSeries, load: TimeSeries, timezone: str) -> PairedSeries:
    """Join the two series on time, and scale each local year's demand to the common mean."""
    given = [_periods("prices", prices, "price"), _periods("load", load, "load_mw")]
    price = _averaged_over(given[0], given[1])
    demand = _averaged_over(given[1], given[0])
    table = pd.concat(
        [price["value"], demand["value"]], axis=1, keys=["price", "load_mw"], join="inner"
    )
    if table.empty:
        spans = [f"{each.index[0]:%Y-%m-%d} to {each.index[-1]:%Y-%m-%d}" for each in given]
        raise InputError(
            f"prices ({spans[0]} UTC) and demand ({spans[1]} UTC) have no period in common",
            "Give prices and demand for the same dates",
        )
    table = table.assign(hours=price["hours"]).reset_index()
    local = table["time_utc"].dt.tz_convert(time_zone(timezone)).dt.tz_localize(None)
    factors, notes = _year_factors(table, local.dt.year)
    if len(price) + len(demand) < sum(map(len, given)):
        text = "Where one series has shorter periods, it is averaged over the other's."
        notes.insert(0, Message("periods-averaged", text))
    if table["hours"].nunique() > 1:
        text = "The periods differ in length, and each is weighted by its length."
        notes.append(Message("periods-weighted", text))
    table = table.assign(
        load_mw=table["load_mw"] * factors, week=pd.factorize(local.dt.to_period("W"))[0]
    )
    dropped = {
        "periods with a price but no demand": len(price) - len(table),
        "periods with demand but no price": len(demand) - len(table),
    }
    return PairedSeries(
        table,
        {reason: rows for reason, rows in dropped.items() if rows},
        tuple(notes),
        _coverage_warnings(table["hours"], max(each["hours"].sum() for each in given)),
    )


def _periods(name: str, table: TimeSeries, column: str) -> pd.DataFrame:
    """Return the ``value`` and ``hours`` of each period, by its start."""
    series = checked_series(name, table, column)
    refuse_times(name, series.index, series.isna(), f"{column} is empty", "Remove that period")
    if len(series) < 2:
        raise InputError(f"{column} has fewer than two periods", "Give a longer series")
    series = series.sort_index()
    return pd.DataFrame({"value": series, "hours": interval_hours(pd.DatetimeIndex(series.index))})


def _averaged_over(own: pd.DataFrame, other: pd.DataFrame) -> pd.DataFrame:
    """Return ``own``, with the periods that lie inside a longer one of ``other`` made into one."""
    around = other.iloc[np.maximum(other.index.searchsorted(own.index, side="right") - 1, 0)]
    elapsed = pd.TimedeltaIndex(own.index - around.index).total_seconds().to_numpy() / 3600
    longer = around["hours"].to_numpy()
    hours = own["hours"].to_numpy()
    inside = (elapsed >= 0) & (elapsed < longer) & (longer > _LONGER * hours)
    if not inside.any():
        return own
    if longer[inside].max() > 1:
        at = int(np.where(inside, longer, 0).argmax())
        raise InputError(
            f"at {own.index[at]:%Y-%m-%d %H:%M} UTC, one of prices and demand comes every "
            f"{hours[at]:g} h and the other every {longer[at]:g} h",
            "Give both for each half hour or each hour",
        )
    parts = own.assign(value=own["value"] * hours, length=np.where(inside, longer, hours))
    groups = parts.groupby(own.index.where(~inside, around.index))
    means = groups["value"].sum() / groups["hours"].sum()
    return pd.DataFrame({"value": means, "hours": groups["length"].max()})


def _year_factors(table: pd.DataFrame, years: pd.Series) -> tuple[pd.Series, list[str]]:
    hours = table["hours"].groupby(years).sum()
    means = (table["load_mw"] * table["hours"]).groupby(years).sum() / hours
    coverage = hours / HOURS_PER_YEAR
    full = means.loc[coverage >= MIN_COVERAGE]
    notes: list[str] = []
    for year, share in coverage.loc[coverage < MIN_COVERAGE].items():
        covered = f"{share:.0%}" if share >= 0.01 else "under 1%"
        text = f"Demand in {year} is not scaled: the data cover {covered} of that year."
        notes.append(Message("year-not-scaled", text))
    if len(full) > 1:
        text = f"Demand in {len(full)} years is scaled to their mean, {full.mean():,.0f} MW."
        notes.append(Message("years-scaled", text))
    return years.map(full.mean() / full).fillna(1.0), notes


def _coverage_warnings(hours: pd.Series, available: float) -> tuple[str, ...]:
    paired = hours.sum()
    warnings = []
    if paired < MIN_COVERAGE * available:
        text = f"Prices and demand overlap in only {paired:,.0f} of {available:,.0f} hours."
        warnings.append(Message("little-overlap", text))
    if paired < MIN_COVERAGE * HOURS_PER_YEAR:
        days = paired / 24
        text = f"The data cover {days:,.0f} days, and the yearly sums treat those as typical."
        warnings.append(Message("part-of-a-year", text))
    if hours.max() > 1:
        text = "Periods are longer than an hour, so the states miss the daily peak."
        warnings.append(Message("long-periods", text))
    return tuple(warnings)


def mean_price(periods: pd.DataFrame) -> float:
    """Return the mean price of paired periods, weighted by their lengths."""
    return float(np.average(periods["price"], weights=periods["hours"]))


def price_quantiles(periods: pd.DataFrame, shares: ArrayLike) -> Floats:
    """Return the price that is not exceeded for each share of the time."""
    order = np.argsort(periods["price"].to_numpy())
    prices = periods["price"].to_numpy()[order]
    hours = periods["hours"].to_numpy()[order]
    middles = (hours.cumsum() - hours / 2) / hours.sum()
    return np.interp(np.asarray(shares, dtype=float), middles, prices)


class Ranking:
    """Mean price and demand in each state, however often each week is counted.

    Periods are weighted by their lengths. One on the border of two states is split between them,
    so the states' shares of time hold exactly.
    """

    def __init__(self, periods: pd.DataFrame, rank: Rank) -> None:
        check_choice("rank", rank, RANKS)

        def ranked(column: str, by: str) -> _RankedValues:
            order = np.argsort(periods[by].to_numpy(), kind="stable")
            columns = [periods[name].to_numpy()[order] for name in (column, "hours", "week")]
            return _RankedValues(*columns)

        self._prices = ranked("price", by="load_mw" if rank == "demand" else "price")
        self._loads = ranked("load_mw", by="price" if rank == "price" else "load_mw")
        self.weeks = int(periods["week"].max()) + 1

    def means(
        self, weights: Floats, week_counts: np.ndarray | None = None
    ) -> tuple[Floats, Floats]:
        """Return the prices and demands of the states that take these shares of time."""
        edges = np.append(0, np.cumsum(weights))
        counts = np.ones(self.weeks) if week_counts is None else week_counts.astype(float)
        return self._prices.means(counts, edges), self._loads.means(counts, edges)


class _RankedValues:
    """Ranked values, with running sums by week at every few thousandth of them.

    A draw of the bootstrap then visits only the values near a state's border.
    """

    def __init__(self, values: Floats, hours: Floats, week: Ints) -> None:
        self._values = values
        self._hours = hours
        self._week = week
        run = np.arange(values.size) // _RUN
        runs = run[-1] + 2
        weeks = week.max() + 1
        cells = (run + 1) * weeks + week
        sums = [np.bincount(cells, weights, runs * weeks) for weights in (hours, hours * values)]
        self._before_run = np.reshape(sums, (2, runs, weeks)).cumsum(axis=1)

    def means(self, counts: Floats, edges: Floats) -> Floats:
        """Return the mean between each two shares of time, with the weeks counted so often."""
        time, total = self._before_run @ counts
        borders = edges * time[-1]
        sums = []
        for border, run in zip(borders, np.searchsorted(time[1:-1], borders), strict=True):
            near = slice(run * _RUN, (run + 1) * _RUN)
            weights = counts[self._week[near]] * self._hours[near]
            inside = np.clip(border - time[run] - (weights.cumsum() - weights), 0, weights)
            sums.append(total[run] + inside @ self._values[near])
        return np.diff(sums) / np.diff(borders)
