"""Finding PJM's data for 2007 to 2011 in a folder, and saying what a replication rests on."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import pandas as pd

from ...._core.messages import Message
from ....clean import find_tables, read_load, read_prices
from ....clean.account import Account, Cleaned
from ....clean.options import ReadOptions
from ....datasets.pjm import example_entry
from ....datasets.shipped import parameters
from ....errors import InputError
from ....estimate.entry.calibration import EntryCalibration, calibrate_entry
from ....estimate.entry.supply_offers import NoSampleDayError
from ....solve.entry.calendar import EASTERN
from ...entry.reading import KINDS, files_of, read_offers
from ...formatting import listed
from ..scorecard import Inputs

_FIRST_YEAR, _LAST_YEAR = parameters("pjm")["years"]
_PERIOD = f"{_FIRST_YEAR}-{_LAST_YEAR}"
_MONTHS = 12
_HOURS = 43_824
_COVERAGE = 0.9
GET_DATA = "For PJM's data run: peakload fetch pjm; peakload replicate pjm --data data_raw"
_METERED = "metered load"
_BY_METERS = "Metered load has another shape than the paper's, which is backed out from prices."
_NO_OFFERS = (
    "Without the paper's offers, demand is backed out on a fitted curve and has another shape. "
    "The table of the measures of demand shows how much that matters."
)


@dataclass(frozen=True, eq=False)
class Basis:
    """A calibrated market, and how the scorecard must label what follows from it.

    Attributes:
        measure: How the calibration measures demand.
        if_differs: The likely reason for a result that is not the paper's.
        other_measures: The calibrations with each other measure that the data allow.
    """

    calibration: EntryCalibration
    inputs: Inputs
    note: str
    measure: str = _METERED
    if_differs: str = ""
    accounts: Sequence[Account] = ()
    other_measures: Sequence[tuple[str, EntryCalibration]] = ()


def simulated_basis() -> Basis:
    """Return a simulated market."""
    tables = example_entry()
    calibration = calibrate_entry(tables["load"], supply=tables["supply"], growth=0)
    return Basis(calibration, "simulated", f"One simulated year. {GET_DATA}")


def real_basis(folder: Path, reading: ReadOptions | None) -> tuple[Basis | None, list[str]]:
    """Return the market closest to the paper's that the folder allows, if any, and warnings."""
    found, other_years = _read(folder, reading)
    warnings: list[str] = []
    if other_years:
        text = (
            f"The paper studies {_PERIOD}, so the load and prices of {listed(sorted(other_years))} "
            "in the folder are left out. 'peakload entry' takes data of any year."
        )
        warnings.append(Message("outside-papers-period", text))
    load, prices, offers = (found.get(kind) for kind in KINDS)
    if prices and offers and _local(offers).month.nunique() == _MONTHS:
        return _from_offers(found), warnings
    if load and prices and (_local(prices).year == _LAST_YEAR).any():
        return _from_fitted_curve({"load": load, "prices": prices}), warnings
    if load:
        calibration = calibrate_entry(load.table, growth=0)
        note = f"Metered load in {_span(calibration)}."
        inputs = "simulated" if load.account.simulated else "substitute"
        return Basis(calibration, inputs, note, _METERED, _BY_METERS, [load.account]), warnings
    text = f"{folder} holds no PJM load of {_PERIOD}. {GET_DATA}"
    return None, [*warnings, Message("no-study-data", text)]


def _from_offers(used: Mapping[str, Cleaned]) -> Basis:
    """Back demand out of prices on the offers of 2011, exactly as the paper does."""
    calibrate = partial(calibrate_entry, **{k: each.table for k, each in used.items()}, growth=0)
    calibration = calibrate(shifters_from="prices")
    measure = "prices on the offers of 2011"
    complete = len(calibration.demand.shifters) >= _COVERAGE * _HOURS
    return Basis(
        calibration,
        _inputs(used, observed=complete and _is_real_time(used["prices"])),
        f"Offers of 2011, and prices in {_span(calibration)}.",
        measure,
        accounts=[each.account for each in used.values()],
        other_measures=_by_meters(calibrate, measure) if "load" in used else (),
    )


def _from_fitted_curve(used: Mapping[str, Cleaned]) -> Basis:
    """Follow the paper's method, with a curve fitted to 2011 in place of that year's offers."""
    calibrate = partial(calibrate_entry, used["load"].table, used["prices"].table, growth=0)
    on_2011 = partial(calibrate, fit_year=_LAST_YEAR)
    measure = "prices on the curve of 2011"
    calibration = on_2011(shifters_from="prices")
    others = _by_meters(on_2011, measure)
    if (_local(used["prices"]).year != _LAST_YEAR).any():
        others.append(("prices on the curve of all years", calibrate(shifters_from="prices")))
    market = "" if _is_real_time(used["prices"]) else " that are not known to be real-time ones"
    return Basis(
        calibration,
        _inputs(used, observed=False),
        f"Demand in {_span(calibration)} is backed out of prices{market}. In place of offers "
        "there is a curve fitted to the prices and load of 2011.",
        measure,
        _NO_OFFERS,
        [each.account for each in used.values()],
        others,
    )


def _by_meters(
    calibrate: Callable[..., EntryCalibration], measure: str
) -> list[tuple[str, EntryCalibration]]:
    """Return the measures of demand that rest on metered load."""
    found = [(_METERED, calibrate(shifters_from="load"))]
    with suppress(InputError):  # rescaling may leave an hour with no demand
        name = f"{measure}, rescaled to the metered mean and peak"
        found.append((name, calibrate(shifters_from="rescaled")))
    return found


def _inputs(used: Mapping[str, Cleaned], *, observed: bool) -> Inputs:
    if any(each.account.simulated for each in used.values()):
        return "simulated"
    return "observed" if observed else "substitute"


def _span(calibration: EntryCalibration) -> str:
    return f"{len(calibration.demand.shifters):,} hours of {_PERIOD}"


def _read(folder: Path, reading: ReadOptions | None) -> tuple[dict[str, Cleaned], set[int]]:
    """Return the fullest table of each kind in the paper's years, and the other years seen."""
    files = files_of(folder, "pjm")
    published = find_tables(folder, market="pjm")
    years: set[int] = set()

    def of_the_period(cleaned: Cleaned) -> Cleaned:
        years.update(_local(cleaned).year.unique().tolist())
        return _within(cleaned, _FIRST_YEAR)

    def groups(kind: str, raw: list[Path]) -> list[list[Path]]:
        """Put the publisher's files together, and each tidy file alone."""
        tidy = [[path] for path in files.get(kind, []) if path not in published.get(kind, [])]
        return [group for group in (raw, *tidy) if group]

    found: dict[str, list[Cleaned]] = {"supply": []}
    for kind, read in {"load": read_load, "prices": read_prices}.items():
        # Files of other years are none of this study's business, even if they conflict.
        useful = [
            path
            for path in published.get(kind, [])
            if _length(of_the_period(read(path, by_node=True, reading=reading)))
        ]
        found[kind] = [
            of_the_period(read(group, hourly=True, reading=reading))
            for group in groups(kind, useful)
        ]
    for group in groups("supply", published.get("supply", [])):
        with suppress(NoSampleDayError):
            offers = read_offers(group, "paper", EASTERN, reading)
            found["supply"].append(_within(offers, _LAST_YEAR))
    fullest = {
        kind: max(found[kind], key=_length) for kind in KINDS if any(map(_length, found[kind]))
    }
    return fullest, {year for year in years if not _FIRST_YEAR <= year <= _LAST_YEAR}


def _local(cleaned: Cleaned) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(cleaned.table["time_utc"]).tz_convert(EASTERN)


def _length(cleaned: Cleaned) -> int:
    return len(cleaned.table)


def _within(cleaned: Cleaned, first_year: int) -> Cleaned:
    """Keep the rows of the paper's years. A table with no times has none."""
    if "time_utc" not in cleaned.table:
        return Cleaned(cleaned.table.head(0), cleaned.account)
    years = _local(cleaned).year
    return Cleaned(
        cleaned.table.loc[(years >= first_year) & (years <= _LAST_YEAR)], cleaned.account
    )


def _is_real_time(prices: Cleaned) -> bool:
    return all("real-time" in file.layout for file in prices.account.files)
