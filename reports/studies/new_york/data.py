"""Finding New York's monthly auctions in a folder, and saying what a replication rests on."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from ...._core.messages import Message
from ...._core.times.months import is_month
from ....clean import find_tables, read_offers
from ....clean.account import Account, Cleaned
from ....clean.options import ReadOptions
from ....clean.readers.price_units import read_curves_in
from ....datasets.auction_market import example_auction
from ....datasets.shipped import parameters
from ....errors import InputError
from ....estimate.auction.location import score_locations
from ....solve.auction import AuctionMarket
from ...formatting import count
from ...inputs import locating_rows
from ..scorecard import Inputs

GET_DATA = "peakload fetch new-york, add the demand curves' parameters, then --data data_raw"
_NEW_RULES_FROM = "2008-05"


@dataclass(frozen=True)
class Auctions:
    """The auctions that stand for the paper's, and what they are."""

    market: AuctionMarket
    inputs: Inputs
    note: str
    accounts: Sequence[Account] = ()
    warnings: Sequence[str] = ()


def simulated_auctions(why: str = "") -> Auctions:
    """Return the example market. ``why`` says why a folder's offers are not used."""
    note = f"Simulated market. For real offers: {GET_DATA}."
    tables = example_auction()
    market = AuctionMarket(offers=tables["offers"], curves=tables["curves"])
    warnings = [Message("offers-not-used", why)] if why else []
    return Auctions(market, "simulated", note, warnings=warnings)


def find_auctions(folder: Path, reading: ReadOptions | None) -> Auctions:
    """Use the folder's monthly auctions if it has any with demand curves, else simulated ones."""
    reading = replace(reading or ReadOptions(), market="nyiso")
    found = find_tables(folder)
    foreign = find_tables(folder, market="nz").get("offers", [])
    files = [path for path in found.get("offers", []) if path not in foreign]
    if not files:
        return simulated_auctions()
    offered = read_offers(files, reading=reading)
    offers = offered.table[offered.table["auction"].map(is_month).astype("bool")]
    if offers.empty:
        return simulated_auctions()
    if not found.keys() & {"curves", "parameters", "results"}:
        why = "The folder has monthly offers but no demand curves, so they are not used."
        return simulated_auctions(why)
    try:
        demanded = read_curves_in(offered.account.price_unit, folder, reading=reading)
    except InputError as error:
        if found.keys() & {"curves", "parameters"}:
            raise
        why = f"The folder's offers are not used, for want of demand curves. {error}"
        return simulated_auctions(why)
    return _closest_to_the_paper(offers, offered, demanded)


def _closest_to_the_paper(monthly: pd.DataFrame, offered: Cleaned, demanded: Cleaned) -> Auctions:
    """Keep the paper's months if there are any, and the location that fits published prices."""
    paper = parameters("new-york")
    usable = monthly[monthly["auction"].isin(demanded.table["auction"])]
    if usable.empty:
        why = "No demand curve is for a month that has offers, so they are not used."
        return simulated_auctions(why)
    warnings = []
    lacking = monthly["auction"].nunique() - usable["auction"].nunique()
    if lacking:
        text = f"Auctions with no demand curve, left out: {lacking}."
        warnings.append(Message("no-demand-curve", text))
    in_period = usable["auction"].between(paper["first_month"], paper["last_month"])
    offers = usable[in_period] if in_period.any() else usable
    warnings += _outside_the_paper(usable["auction"][~in_period], used=not in_period.any())
    if "location" in offers and offers["location"].nunique() > 1:
        scores = score_locations(offers, demanded.table)
        if scores.iloc[0] == scores.iloc[1]:
            why = "Published prices do not single out a location, so no offers are used."
            return simulated_auctions(why)
        offers = offers[offers["location"] == scores.index[0]]
        text = f"Location {scores.index[0]} is used: it fits the published prices best."
        warnings.append(Message("location-inferred", text))
    with locating_rows({"offers": offered, "curves": demanded}, rows={"offers": offers.index}):
        unit = offered.account.price_unit or demanded.account.price_unit or None
        market = AuctionMarket(offers=offers, curves=demanded.table, price_unit=unit)

    months = sorted(offers["auction"].unique())
    inputs: Inputs = "substitute"
    if offered.account.simulated or demanded.account.simulated:
        inputs = "simulated"
    elif in_period.any() and len(months) >= paper["auctions"]:
        inputs = "observed"
    note = f"{count(len(months), 'auction')} from {months[0]} to {months[-1]}."
    return Auctions(market, inputs, note, [offered.account, demanded.account], warnings)


def _outside_the_paper(months: pd.Series, *, used: bool) -> list[Message]:
    if months.empty:
        return []
    paper = parameters("new-york")
    outside = f"outside the paper's period of {paper['first_month']} to {paper['last_month']}"
    text = f"Auctions {outside}, left out: {months.nunique()}."
    if used:
        text = (
            f"The auctions run from {months.min()} to {months.max()}, {outside}, so their numbers "
            "do not test the paper's."
        )
    if used and months.max() >= _NEW_RULES_FROM:
        text += " Since May 2008 NYISO has capped pivotal suppliers, unlike the paper's model."
    return [Message("outside-papers-period", text)]
