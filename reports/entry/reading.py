"""Reading the files of an entry market."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TypeAlias, cast

import pandas as pd

from ..._core.checks import check_choice
from ...clean import find_tables, read_load, read_prices, read_supply
from ...clean.account import Account, Cleaned
from ...clean.options import MARKETS, ReadOptions, Source
from ...clean.readers.availability import read_availability, shares_in
from ...clean.readers.capacity_curve import read_curve_points
from ...clean.text.currencies import currency_of, differ, most_exact
from ...datasets.pjm import example_entry, pjm_technologies
from ...errors import InputError, ParameterError
from ...estimate.entry.supply_offers import NO_SAMPLE_DAY, RULES, NoSampleDayError
from ...solve.entry.calendar import on_sample_days
from ...solve.technology import Technology
from ..inputs import read_technologies

Curves: TypeAlias = Source | Sequence[Source] | Mapping[str, Source]
Entrants: TypeAlias = Source | Sequence[Technology]

KINDS = ("load", "prices", "supply")


@dataclass(frozen=True, kw_only=True, eq=False)
class Inputs:
    """What the user gave, as tidy tables.

    Attributes:
        tables: The load, prices and supply that there are, by kind. With no input, simulated.
        read: Those that were read, with the place of each row.
        technologies: The entrants, before any availability is attached.
        availability: Their hourly shares, if any vary.
        curves: The points of each demand curve for capacity, by its name.
        accounts: Of every input.
        currency: The one that the inputs state, such as ``EUR``; empty if none does.
    """

    tables: Mapping[str, pd.DataFrame]
    read: Mapping[str, Cleaned]
    technologies: Sequence[Technology]
    availability: Cleaned | None
    curves: Mapping[str, pd.DataFrame]
    accounts: Sequence[Account]
    currency: str

    @property
    def simulated(self) -> bool:
        """Whether the load, prices or supply are simulated."""
        return not self.read or any(each.account.simulated for each in self.read.values())

    def technologies_in(self, hours: pd.Index) -> list[Technology]:
        """Return the entrants, each with its availability in these hours if it varies."""
        if self.availability is None:
            return list(self.technologies)
        shares = shares_in(self.availability, hours)
        return [
            replace(each, availability=shares[each.name].to_numpy())
            if each.name in shares
            else each
            for each in self.technologies
        ]


def read_inputs(
    sources: Mapping[str, Source | None],
    *,
    data: str | PathLike[str] | None,
    technologies: Entrants | None,
    availability: Source | None,
    capacity_curve: Curves | None,
    supply_by: str,
    timezone: str,
    seed: int,
    reading: ReadOptions | None,
) -> Inputs:
    """Read every input of ``entry_report``. ``sources`` has the load, prices and supply."""
    check_choice("supply_by", supply_by, RULES)
    found = {} if data is None else _sources_in(data, reading)
    found |= {kind: source for kind, source in sources.items() if source is not None}
    readers = {
        "load": partial(read_load, hourly=True),
        "prices": partial(read_prices, hourly=True),
        "supply": partial(read_offers, supply_by=supply_by, timezone=timezone),
    }
    read = {kind: readers[kind](source, reading=reading) for kind, source in found.items()}
    accounts = [each.account for each in read.values()]

    entrants, account = _read_entrants(technologies, reading)
    if account is not None:
        accounts.append(account)

    shares = None
    if availability is not None:
        shares = read_availability(availability, [each.name for each in entrants], reading)
        accounts.append(shares.account)

    curves = {}
    for name, source in _named_curves(capacity_curve).items():
        points = read_curve_points(source, reading)
        curves[name] = points.table
        accounts.append(points.account)

    return Inputs(
        tables={kind: each.table for kind, each in read.items()} or example_entry(seed),
        read=read,
        technologies=entrants,
        availability=shares,
        curves=curves,
        accounts=accounts,
        currency=_one_currency(accounts),
    )


def files_of(folder: Path, market: str) -> dict[str, list[Path]]:
    """Return the load, price and offer files that are tidy or from one market's publishers."""
    others = [find_tables(folder, market=other) for other in MARKETS if other != market]
    foreign = {path for found in others for paths in found.values() for path in paths}
    files = {
        kind: [path for path in paths if path not in foreign]
        for kind, paths in find_tables(folder).items()
    }
    return {kind: files[kind] for kind in KINDS if files.get(kind)}


def _sources_in(folder: str | PathLike[str], reading: ReadOptions | None) -> dict[str, Source]:
    """Return a folder's load, prices and offers: PJM's, unless ``reading`` names another market."""
    if not isinstance(folder, str | PathLike):
        raise ParameterError("data is not the path of a folder", "Give a table as `load=`")
    market = (reading and reading.market) or "pjm"
    sources: dict[str, Source] = {**files_of(Path(folder), market)}
    if not sources:
        raise InputError(
            f"there is no load, price or offer file of {market} here",
            "Run 'peakload fetch pjm', choose another `market=`, or name the files with `load=`",
            file=folder,
        )
    return sources


def read_offers(
    source: Source, supply_by: str, timezone: str, reading: ReadOptions | None
) -> Cleaned:
    """Read the offers that a rule uses. The paper's passes over all but its sample days."""
    keep = partial(on_sample_days, timezone=timezone) if supply_by == "paper" else None
    try:
        return read_supply(source, keep=keep, daily=supply_by != "hour", reading=reading)
    except InputError as error:
        if error.code != "no-sampled-day":
            raise
        raise NoSampleDayError(*NO_SAMPLE_DAY, file=error.file) from None


def _read_entrants(
    given: Entrants | None, reading: ReadOptions | None
) -> tuple[Sequence[Technology], Account | None]:
    """Return the paper's technologies, the user's own objects, or those of a table."""
    if given is None:
        return pjm_technologies(), None
    if isinstance(given, list | tuple):
        objects = [each for each in given if isinstance(each, Technology)]
        if len(objects) == len(given):
            return objects, None
    return read_technologies(cast(Source, given), reading)


def _one_currency(accounts: Sequence[Account]) -> str:
    """Return the currency that the inputs state, and refuse two."""
    currency = ""
    for account in accounts:
        stated = currency_of(account.price_unit)
        if differ(stated, currency):
            raise InputError(
                f"its money is in {stated}, but another input's is in {currency}",
                "Convert the inputs to one currency",
                file=account.files[0].path if account.files else "a table in memory",
            )
        currency = most_exact([currency, stated])
    return currency


def _named_curves(given: Curves | None) -> dict[str, Source]:
    """Name each curve by its file, or by its number where that does not tell it from the rest."""
    if given is None:
        return {}
    if isinstance(given, Mapping):
        return {str(name).replace(",", ""): source for name, source in given.items()}
    sources = list(given) if isinstance(given, list | tuple) else [cast(Source, given)]
    stems = [_stem(each) for each in sources]
    named = {}
    for number, (stem, source) in enumerate(zip(stems, sources, strict=True), start=1):
        is_distinct = stem and stems.count(stem) == 1
        named[stem if is_distinct else f"{stem} {number}".strip()] = source
    return named


def _stem(source: Source) -> str:
    """Return a file's name in words, without the commas that divide a scenario's name."""
    if not isinstance(source, str | PathLike):
        return ""
    return Path(Path(source).name.removesuffix(".gz")).stem.replace("_", " ").replace(",", "")
