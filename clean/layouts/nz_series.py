"""The New Zealand Electricity Authority's final prices, grid export, generation and reports."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..._core.arrays import Bools, Floats
from ..._core.messages import Message
from .. import reasons
from ..parse.batch import Batch
from ..parse.cells.categoricals import categorical, labels_of
from ..parse.layout import Column, Layout
from ..parse.times.time_columns import clock_times, distinct_stamps
from ..text.daylight_saving import HOUR
from .nz_periods import MOST_PERIODS, TRADING_COLUMNS, ZONE, calendar, coded_starts, period_starts
from .series_names import GENERATION, GRID_EXPORT

INTO_THE_GRID = Message("into-the-grid", "flow into the grid")

_ELAPSED_FROM = np.datetime64("2009-01-01")
_KWH_PER_MW = 500  # in half an hour
_PERIODS = [f"TP{number}" for number in range(1, MOST_PERIODS + 1)]
_METER = ("nwk_code", "generation_type", "trader")
_PLANT = ("site_code", "nwk_code", "gen_code", "fuel_code", "tech_code")
_NODE = Column("text", ("PointOfConnection", "POC", "Node"))


def _final_prices(batch: Batch) -> pd.DataFrame:
    batch.require("node")
    return batch.frame(time_utc=coded_starts(batch), price=batch["price"], node=batch["node"])


def _grid_export(batch: Batch) -> pd.DataFrame:
    """A node has a meter for each network and trader."""
    _keep_exports(batch)
    return _half_hours(batch, _METER if all(name in batch for name in _METER) else (), _kwh(batch))


def _generation(batch: Batch) -> pd.DataFrame:
    """A node may take several plants, and a plant may feed several nodes and networks."""
    batch.note(
        "load-is-generation",
        "The load is generation by plant, which includes the losses of the grid",
    )
    meter = [name for name in _PLANT if name in batch]
    return _half_hours(batch, meter, _in_elapsed_time(batch, _kwh(batch)))


def _in_elapsed_time(batch: Batch, kwh: Floats) -> Floats:
    """Until 2008, generation numbers the periods by the clock, even on a day when it changes.

    In spring, periods 5 and 6 are then empty. In autumn they come once, and there is no 49 or 50.
    """
    days, clock, _ = distinct_stamps(batch, "trading_date")
    if clock.min() >= _ELAPSED_FROM:
        return kwh
    lengths = (calendar(batch)[1] >= 0).sum(axis=1)
    for day in np.flatnonzero((lengths != 48) & (clock < _ELAPSED_FROM)):
        rows = kwh[days == day]
        blank = np.full((len(rows), 2), np.nan)
        is_spring = lengths[day] == 46
        if np.nan_to_num(rows[:, 4:6] if is_spring else rows[:, 48:]).any():
            continue
        parts = (
            (rows[:, :4], rows[:, 6:], blank) if is_spring else (rows[:, :6], blank, rows[:, 6:48])
        )
        kwh[days == day] = np.hstack(parts)
        batch.note(
            "periods-by-the-clock",
            f"The periods of {clock[day].astype('datetime64[D]')} are numbered by the clock, and "
            "were placed so",
        )
    return kwh


def _kwh(batch: Batch) -> Floats:
    """Return the readings, with a column for each period."""
    by_period = np.full((MOST_PERIODS, len(batch)), np.nan)
    for period, name in enumerate(_PERIODS):
        if name in batch:
            by_period[period] = batch[name]
    return np.ascontiguousarray(by_period.T)


def _half_hours(batch: Batch, meter: Sequence[str], kwh: Floats) -> pd.DataFrame:
    """One row holds the whole day of a meter, which these columns name beside the node."""
    batch.require("node")
    days, numbers, starts = calendar(batch)
    numbers = numbers.astype(np.int32).take(days, axis=0)
    read = _readings(batch, kwh, numbers >= 0)
    counts = read.sum(axis=1)
    batch.ledger.drop(np.sum(counts == 0), reasons.NO_VALUE)
    tidy = {
        "time_utc": pd.Categorical.from_codes(numbers[read], dtype=starts, validate=False),
        "load_mw": kwh[read] / _KWH_PER_MW,
        "node": batch["node"].repeat(counts),
    }
    if meter:
        tidy["meter"] = _meters(batch, meter).repeat(counts)
    if "status" in batch and batch.matches("status", "I").any():
        tidy["interim"] = batch.matches("status", "I").repeat(counts)
    return pd.DataFrame(tidy, index=pd.Index(batch.origins.repeat(counts), copy=False), copy=False)


def _keep_exports(batch: Batch) -> None:
    if "flow_direction" in batch:
        unknown = ~batch.matches("flow_direction", "X", "I")
        batch.refuse(unknown, "flow_direction", "{} is no flow direction", "Write X for export")
        batch.drop(batch.matches("flow_direction", "I"), INTO_THE_GRID)
    if "unit_measure" in batch:
        other = ~batch.matches("unit_measure", "kWh")
        remedy = "Give the Authority's file, in kWh"
        batch.refuse(other, "unit_measure", "the unit is {}", remedy)


def _readings(batch: Batch, kwh: Floats, in_day: Bools) -> Bools:
    """Mark the cells that hold a reading. Those past the end of the day must be blank or zero."""
    filled = ~np.isnan(kwh)
    stray = ~in_day & filled & (kwh != 0)
    if stray.any():
        period = int(stray.any(axis=0).argmax())
        cause = "{} is in a trading period that this day does not have"
        batch.refuse(
            stray[:, period], _PERIODS[period], cause, "Check the date, or give `date_order=`"
        )
    if (in_day & ~filled).any():
        batch.note(
            "blank-meter-readings",
            f"Readings are blank for some half hours of single meters in {batch.file}",
        )
    return in_day & filled


def _meters(batch: Batch, columns: Sequence[str]) -> "pd.Categorical[str]":
    """Name each row's meter by its node and these columns."""
    parts = [batch[name] for name in ("node", *columns)]
    keys = np.ravel_multi_index([p.codes for p in parts], [len(p.categories) for p in parts])
    _, first, codes = np.unique(keys, return_index=True, return_inverse=True)
    names = (np.array(labels_of(part), object)[part.codes[first]] for part in parts)
    return categorical(codes, list(map("|".join, zip(*names, strict=True))))


def _report_times(batch: Batch) -> tuple[pd.DatetimeIndex, np.ndarray]:
    """Return the start of each period of a report, and its length in hours."""
    if "trading_period" in batch and not batch.matches("trading_period", "N/A", "").all():
        return period_starts(batch, "period_start"), np.full(len(batch), 0.5)
    starts = batch["period_start"]
    first = clock_times(batch, "period_start")
    last = clock_times(batch, "period_end")
    if (first != first.normalize()).any() or (last != last.normalize()).any():
        return starts, np.full(len(batch), 0.5)
    # Some exports end a period on its last day, and others on the day after.
    if (last == first).any() or (last + 24 * HOUR).isin(first).sum() > last.isin(first).sum():
        last = last + 24 * HOUR
    return starts, np.asarray((last.tz_localize(ZONE) - starts) / HOUR)


def _reported_prices(batch: Batch) -> pd.DataFrame:
    return batch.frame(time_utc=_report_times(batch)[0], price=batch["price"], node=batch["node"])


def _reported_demand(batch: Batch) -> pd.DataFrame:
    starts, hours = _report_times(batch)
    batch.refuse(hours <= 0, "period_end", "{} is not after the start", "Correct the cell")
    return batch.frame(time_utc=starts, load_mw=1000 * batch["gwh"] / hours, node=batch["node"])


_DAY = {
    "trading_date": Column("clock", date_order="dmy"),
    **{name: Column("number", optional=at >= 48) for at, name in enumerate(_PERIODS)},
}
_REPORT = {
    "period_start": Column("time", zone=ZONE, date_order="dmy", within="node"),
    "period_end": Column("clock", date_order="dmy"),
    "trading_period": Column("text", optional=True),
    "node": Column("text", ("Region ID", "Region")),
}

LAYOUTS = (
    Layout(
        name="New Zealand final prices",
        kind="prices",
        columns={
            **TRADING_COLUMNS,
            "node": _NODE,
            "price": Column("number", ("DollarsPerMegawattHour", "Price")),
        },
        tidy=_final_prices,
        market="nz",
        series="final prices",
    ),
    Layout(
        name="New Zealand grid export",
        kind="load",
        columns={
            "node": _NODE,
            **dict.fromkeys(_METER, Column("text", optional=True)),
            **dict.fromkeys(
                ("unit_measure", "flow_direction", "status"), Column("text", optional=True)
            ),
            **_DAY,
        },
        tidy=_grid_export,
        market="nz",
        series=GRID_EXPORT,
    ),
    Layout(
        name="New Zealand generation by plant",
        kind="load",
        columns={
            "node": Column("text", ("POC_Code", "POC")),
            **{name: Column("text", optional=name != "gen_code") for name in _PLANT},
            **_DAY,
        },
        tidy=_generation,
        market="nz",
        series=GENERATION,
        rank=2,
    ),
    Layout(
        name="New Zealand price report",
        kind="prices",
        columns={**_REPORT, "price": Column("number", ("Price ($/MWh)",))},
        tidy=_reported_prices,
        market="nz",
        series="reported regional prices",
        rank=1,
    ),
    Layout(
        name="New Zealand demand report",
        kind="load",
        columns={**_REPORT, "gwh": Column("number", ("Demand (GWh)",), thousandths=True)},
        tidy=_reported_demand,
        market="nz",
        series="reported regional demands",
        rank=1,
    ),
)
