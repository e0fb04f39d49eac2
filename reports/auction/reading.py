"""From files to an auction market, with every fault traced to its file and line."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from ..._core.checks import check_number
from ..._core.times.calendar import Calendar
from ..._core.words import first_few
from ...clean import read_offers
from ...clean.account import Account, Cleaned
from ...clean.options import ReadOptions, Source
from ...clean.readers.nz_curves import warn_of_unmetered
from ...clean.readers.price_units import read_curves_in, unit_of_offers
from ...errors import InputError
from ...estimate.auction.formulas import Formula
from ...estimate.auction.location import score_locations
from ...solve.auction import AuctionMarket
from ...solve.auction.market import capped
from ...solve.auction.units import PriceUnit
from ..formatting import count, listed
from ..inputs import locating_rows
from .bidder_tables import Firms, fuels_of, read_contracts, read_costs, read_firms
from .covariates import read_covariates

_MOST_LOCATIONS_LISTED = 12


@dataclass(frozen=True, kw_only=True, eq=False)
class Inputs:
    """What the user's files hold.

    Attributes:
        market: The offers and curves, with the bidders' owners, costs and contracts.
        covariates: The user's columns for the formulas.
        tables: The user's own tables as they were read, by the market's names for them.
    """

    market: AuctionMarket
    covariates: pd.DataFrame | None
    tables: Mapping[str, Cleaned]


def read_market(
    offers: Source,
    curves: Source,
    *,
    location: str | None = None,
    locality: str | None = None,
    default_cap: float | None = None,
    net_cone: float | None = None,
    price_unit: str | None = None,
    auction_hours: float | None = None,
    reading: ReadOptions | None = None,
) -> tuple[AuctionMarket, list[Account]]:
    """Read offers and curves in one unit, and check them against each other."""
    offered = read_offers(offers, location=location, reading=reading)
    offered, unit = unit_of_offers(offered, price_unit)
    demanded = read_curves_in(
        unit, curves, locality=locality, price_cap=default_cap, reading=reading
    )
    demanded = warn_of_unmetered(offered, demanded)
    unit = unit or demanded.account.price_unit or None
    table = demanded.table
    if net_cone is not None:
        check_number("net_cone", net_cone, above=0)
        table = table.assign(net_cone=net_cone)
    from_nyiso = any(file.layout.startswith("NYISO") for file in offered.account.files)
    if from_nyiso and "locality" not in table:
        table = table.assign(locality=None)  # New York's, though it is not known where
    if "location" in offered.table and offered.table["location"].nunique() > 1:
        raise _which_location(offered.table, table)
    with locating_rows({"offers": offered, "curves": demanded}):
        market = AuctionMarket(
            offers=offered.table,
            curves=table,
            price_unit=unit,
            auction_hours=auction_hours,
            date_order=reading.date_order if reading else None,
        )
    return market, [offered.account, demanded.account]


def unit_of(market: AuctionMarket) -> PriceUnit:
    """Return the unit that the market's prices are stated or taken to be in."""
    calendar = Calendar.of(market.curves["auction"], market.date_order)
    return PriceUnit.settle(market.price_unit, market.auction_hours, calendar)


def with_curves(
    market: AuctionMarket,
    curves: Source,
    *,
    locality: str | None,
    default_cap: float | None,
    reading: ReadOptions | None,
) -> tuple[AuctionMarket, Account]:
    """Return the market under other demand curves, with offers lowered to their caps.

    The enclosing price stays as it was, unless the other curves give their own.
    """
    unit = unit_of(market)
    other = read_curves_in(
        str(unit), curves, locality=locality, price_cap=default_cap, reading=reading
    )
    offers = market.offers[market.offers["auction"].isin(other.table["auction"])]
    if offers.empty:
        raise InputError(
            "none of the other curves is for an auction that has offers",
            f"Label them as the offers are, such as {market.offers['auction'][0]!r}",
            file=other.locate(0)[0],
        )
    enclosing = other.table["auction"].map(market.curves.set_index("auction")["min_price"])
    table = other.table.assign(min_price=other.table.get("min_price", enclosing).fillna(enclosing))
    with locating_rows({"curves": other}):
        return replace(market, offers=capped(offers, table), curves=table), other.account


def with_tables(
    market: AuctionMarket,
    *,
    firms: Firms | None,
    costs: Source | pd.Series | None,
    contracts: Source | pd.Series | None,
    covariates: Source | None,
    formulas: Sequence[Formula],
    reading: ReadOptions | None,
) -> Inputs:
    """Read the user's own tables, and give the market those that it takes."""
    tables: dict[str, Cleaned] = {}
    fields: dict[str, Any] = {}
    if firms is not None:
        tables["firms"] = read_firms(firms, reading)
        fields["firms"] = dict(tables["firms"].table[["bidder", "firm"]].to_numpy())
    if costs is not None:
        is_stated = market.price_unit is not None
        unit = str(unit_of(market))
        tables["costs"] = read_costs(costs, unit, is_stated=is_stated, reading=reading)
        fields["costs"] = tables["costs"].table
    if contracts is not None:
        tables["contracts"] = read_contracts(contracts, reading)
        fields["contracts"] = tables["contracts"].table
    of_formulas = None
    if covariates is not None:
        found = read_covariates(covariates, formulas, fuels_of(tables.get("costs")), reading)
        tables["covariates"] = found.cleaned
        of_formulas = found.of_formulas
        if found.fuel_prices is not None:
            fields["covariates"] = found.fuel_prices
    if fields:
        with locating_rows(tables):
            market = replace(market, **fields)
    return Inputs(market=market, covariates=of_formulas, tables=tables)


def _which_location(offers: pd.DataFrame, curves: pd.DataFrame) -> InputError:
    scores = score_locations(offers, curves)
    best = scores.index[scores == scores.max()]
    prices = count(scores.iloc[0], "published price")
    remedy = "Name one with `location=`"
    if scores.max() == 0:
        remedy += ". None reproduces a published price (observed_price in the curves)"
    elif len(best) == 1:
        remedy = (
            f"Try `location={best[0]!r}`, which reproduces {prices}; "
            f"the next best, {scores.iloc[1]}"
        )
    else:
        remedy += f". {listed(best)} each reproduce {prices}"
    names = first_few(scores.index.tolist(), _MOST_LOCATIONS_LISTED)
    return InputError(f"the offers are for {len(scores)} locations ({names})", remedy)
