"""Schwenen (2011), chapter 3: bidding in New York City's capacity auctions."""

from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from ...._core.times.months import is_month
from ....clean import find_tables, read_offers
from ....clean.account import Account
from ....clean.options import ReadOptions
from ....clean.readers.price_units import read_curves_in
from ....datasets.auction_market import example_auction
from ....datasets.shipped import parameters
from ....errors import InputError
from ....estimate.auction import bootstrap_auctions, fit_bids
from ....estimate.auction.bid_regressions import PAPER
from ....estimate.auction.location import score_locations
from ....estimate.auction.structure import auction_statistics
from ....solve.auction import AuctionMarket, AuctionResult
from ...auction import bound_figures
from ...auction.no_withholding import no_withholding_figure
from ...auction.prices import fit_warnings, price_finding, statistics_table
from ...auction.regressions import HEADINGS, side_by_side
from ...document import Figure, Section
from ...formatting import count
from ...inputs import locating_rows
from .. import Replication
from ..scorecard import Cell, Inputs, printed
from .arithmetic import ARITHMETIC, arithmetic_cells, condition_nine
from .numbers import PICTURED_AUCTION, chapter_numbers

_GET_DATA = "peakload fetch new-york, add the demand curves' parameters, then --data data_raw"
_NEW_RULES_FROM = "2008-05"
_METHOD = (
    "Each number is computed as by peakload auction. The rows called Arithmetic use no data: they "
    "check the chapter's printed numbers against each other."
)
_CONDITION_NINE = (
    "Appendix A.3's condition 9 does not follow from the inequality before it: it admits markets "
    "in which the largest firm would rather not be pivotal. A term lost in the conversion from PDF "
    "could explain it."
)
# The sample is chosen by the first of these. The others repeat, add or subtract other cells.
_TRIVIAL = {
    ("Section 4", "auctions", "value"),
    ("Section 5.3", "bids in auctions priced by an offer", "value"),
    ("Table 2", "I and II", "frequency"),
    ("Table 3", "N", "type-I"),
    ("Table 3", "N", "type-II"),
}


@dataclass(frozen=True)
class _Data:
    """The auctions that stand for the paper's, and what they are."""

    market: AuctionMarket
    inputs: Inputs
    note: str
    accounts: tuple[Account, ...] = ()
    warnings: tuple[str, ...] = ()


def replicate(data: Path | None, reading: ReadOptions | None) -> Replication:
    """Compute the chapter on the monthly auctions in ``data``, or else on a simulated market."""
    used = _simulated() if data is None else _find(data, reading)
    result = used.market.solve()
    fits, intervals = fit_bids(result, models=PAPER), bootstrap_auctions(result)
    numbers, published = chapter_numbers(result, fits, intervals), printed("new-york")
    lacking = f"These auctions do not give it. For the paper's: {_GET_DATA}."
    cells = [
        Cell(
            *key,
            numbers.get(key),
            used.inputs,
            note=used.note if key in numbers else lacking,
            evidence="trivial" if key in _TRIVIAL else "model",
        )
        for key in published
        if key[0] != ARITHMETIC
    ]
    prices = price_finding(result)
    simulated = used.inputs == "simulated"
    regressions = side_by_side("regressions", fits, HEADINGS, "Table 3 and appendix B.")
    exhibits = Section(
        "Tables and figures",
        [statistics_table(auction_statistics(result)), regressions, *_figures(result)],
        [f"In the simulated market, {prices}" if simulated else prices],
    )
    return Replication(
        title="New York",
        cells=[*cells, *arithmetic_cells(published)],
        caveat=_caveat(used),
        findings=[_CONDITION_NINE if simulated else prices],
        sections=[
            exhibits.labelled_simulated() if simulated else exhibits,
            Section("Condition 9", [condition_nine()], [_CONDITION_NINE]),
        ],
        method=[_METHOD],
        # A simulated account would label the other studies as simulated too.
        accounts=[replace(account, simulated=False) for account in used.accounts],
        warnings=[*used.warnings, *fit_warnings(result), *fits.warnings, *result.warnings],
    )


def _caveat(used: _Data) -> str:
    if used.inputs == "observed":
        return ""
    stand_in = "other auctions, and need not equal the paper's"
    if used.inputs == "simulated":
        stand_in = "a simulated market, and neither confirm nor contradict the paper"
    if not used.accounts:
        stand_in += (
            ". The simulator is built on the paper's Table 1 and plays the paper's equilibrium, so "
            "any likeness is by design"
        )
    return f"NYISO's offers of 2003 to 2008 are not in hand, so the tables come from {stand_in}."


def _simulated(*warnings: str) -> _Data:
    note = f"Simulated market. For real offers: {_GET_DATA}."
    tables = example_auction()
    market = AuctionMarket(offers=tables["offers"], curves=tables["curves"])
    return _Data(market, "simulated", note, warnings=warnings)


def _find(folder: Path, reading: ReadOptions | None) -> _Data:
    """Use the folder's monthly auctions: the paper's months if it has any, and otherwise all."""
    reading = replace(reading or ReadOptions(), market="nyiso")
    found = find_tables(folder)
    foreign = find_tables(folder, market="nz").get("offers", [])
    files = [path for path in found.get("offers", []) if path not in foreign]
    if not files:
        return _simulated()
    offered = read_offers(files, reading=reading)
    offers = offered.table[offered.table["auction"].map(is_month).astype("bool")]
    if offers.empty:
        return _simulated()
    if not found.keys() & {"curves", "parameters", "results"}:
        return _simulated(
            "The folder has monthly offers but no demand curves, so they are not used."
        )
    try:
        demanded = read_curves_in(offered.account.price_unit, folder, reading=reading)
    except InputError as error:
        if found.keys() & {"curves", "parameters"}:
            raise
        return _simulated(f"The folder's offers are not used, for want of demand curves. {error}")
    paper = parameters("new-york")
    usable = offers[offers["auction"].isin(demanded.table["auction"])]
    if usable.empty:
        return _simulated("No demand curve is for a month that has offers, so they are not used.")
    lacking = offers["auction"].nunique() - usable["auction"].nunique()
    warnings = [f"Auctions with no demand curve, left out: {lacking}."] if lacking else []
    in_period = usable["auction"].between(paper["first_month"], paper["last_month"])
    offers = usable[in_period] if in_period.any() else usable
    warnings += _outside_the_paper(usable["auction"][~in_period], used=not in_period.any())
    if "location" in offers and offers["location"].nunique() > 1:
        scores = score_locations(offers, demanded.table)
        if scores.iloc[0] == scores.iloc[1]:
            return _simulated(
                "Published prices do not single out a location, so no offers are used."
            )
        offers = offers[offers["location"] == scores.index[0]]
        warnings.append(f"Location {scores.index[0]} is used: it fits the published prices best.")
    with locating_rows({"offers": offered, "curves": demanded}, rows={"offers": offers.index}):
        unit = offered.account.price_unit or demanded.account.price_unit or None
        market = AuctionMarket(offers=offers, curves=demanded.table, price_unit=unit)

    months = sorted(offers["auction"].unique())
    inputs: Inputs = (
        "observed" if in_period.any() and len(months) >= paper["auctions"] else "substitute"
    )
    if offered.account.simulated or demanded.account.simulated:
        inputs = "simulated"
    note = f"{count(len(months), 'auction')} from {months[0]} to {months[-1]}."
    return _Data(market, inputs, note, (offered.account, demanded.account), tuple(warnings))


def _outside_the_paper(months: pd.Series, *, used: bool) -> list[str]:
    if months.empty:
        return []
    paper = parameters("new-york")
    outside = f"outside the paper's period of {paper['first_month']} to {paper['last_month']}"
    if not used:
        return [f"Auctions {outside}, left out: {months.nunique()}."]
    warning = (
        f"The auctions run from {months.min()} to {months.max()}, {outside}, so their numbers do "
        "not test the paper's."
    )
    if months.max() >= _NEW_RULES_FROM:
        warning += " Since May 2008 NYISO has capped pivotal suppliers, unlike the paper's model."
    return [warning]


def _figures(result: AuctionResult) -> list[Figure]:
    labels = result.auctions["auction"]
    bids = bound_figures.strategic_bids(result)
    figures = [
        bound_figures.optimal_prices(result),
        bound_figures.one_auction(result, labels.head(PICTURED_AUCTION).iloc[-1], "supply"),
    ]
    if len(bids):
        figures += [bound_figures.ratio_histogram(bids), bound_figures.ratio_by_size(bids)]
    return [*figures, no_withholding_figure(result)]
