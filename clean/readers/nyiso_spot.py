"""NYISO's spot auctions: each locality's price and demand curve, month by month."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..._core.messages import Message
from ..._core.words import first_few, listed
from ...errors import InputError
from .. import reasons
from ..account import Cleaned
from ..combine.offers import joined, refuse
from ..combine.overlaps import without_overlaps
from ..layouts import scan_files
from ..layouts.nyiso_curves import COLUMNS
from ..layouts.nyiso_results import ENCLOSING, locality_name
from ..options import ReadOptions, Source
from ..parse.month_labels import describe_auctions
from ..parse.scan import Scan
from .nyiso_page_curves import (
    ZERO_CROSSINGS,
    ZERO_CROSSINGS_SOURCE,
    listed_zero_crossing,
    page_curves,
    season_of,
    sets_own_price,
)
from .nyiso_results import result_rows
from .nyiso_ucap import (
    DOUBTS,
    PRICE_TOLERANCE,
    REMEDIES,
    by_month,
    curve_price,
    disagreements,
    in_ucap,
)

DEFAULT_LOCALITY = "NYC"
ADD_PARAMETERS = (
    "Add the season's other result pages, or a table of NYISO's parameters with "
    "capability_period, locality, reference_price_ucap, zero_crossing and, unless a page shows an "
    "excess, ucap_requirement_mw"
)

_KEYS = ["auction", "locality"]
_PUBLISHED = ["parent", "price", "min_price", "excess_mw", "excess_pct", "awarded_mw"]
_INTERVALS = ["slope_low", "slope_high", "reference_low", "reference_high", "months_on_curve"]
_SPOT = [
    *(*_KEYS, "parent", "price", "requirement_mw", "excess_mw", "cleared_mw", "intercept_mw"),
    *("slope_mw", "reference_price", "max_price", "curve_source", *_INTERVALS, "doubt"),
]
_G_J_FROM = "2014-05"
_ROUGH = 1.1  # the highest slope that the rounding allows, over the lowest
_SEASONS_NAMED = 4
_NO_RESULT = Message("no-result", "no result in that period")


def read_spot(
    results: Source, *, parameters: Source | None = None, reading: ReadOptions | None = None
) -> Cleaned:
    """Read NYISO's spot results, and find each locality's demand curve.

    Where a locality set its own price p, with an excess of e MW that is the share x of its
    requirement, and its curve reaches zero at the share z::

        requirement R = e / x        slope = (z R - e) / p        reference price = p / (1 - x / z)

    A season's months are pooled, and check each other. The user's parameters win over the pages.

    Args:
        results: Result pages or tables of spot prices: a file, a folder, several of them, or a
            DataFrame.
        parameters: A table of NYISO's published parameters, unless it is among the results.
        reading: Settles what the files leave ambiguous.

    Returns:
        The account, and the table that ``SpotMarket`` takes, in MW and $/kW-month of UCAP. Its
        ``curve_source`` is ``page``, ``parameters`` or empty, and then ``doubt`` says why. For a
        page's curve, ``slope_low, slope_high, reference_low, reference_high`` are what the rounding
        allows, and ``months_on_curve`` counts the months that identify it.

    Examples:
        >>> from peakload.clean import read_spot
        >>> from peakload.datasets import example_spot
        >>> table = read_spot(example_spot(months=6)["results"]).table
        >>> table.query("locality == 'NYC'")["curve_source"].unique().tolist()
        ['page']
    """
    scan = scan_files(results, ("results", "parameters"), reading)
    if parameters is not None:
        scan = scan.including(parameters, "parameters")
    return _spot(scan)


def _spot(scan: Scan) -> Cleaned:
    results, parameters = _read_rows(scan)
    if results.empty:
        remedy = "Give the page of a spot auction, as from peakload fetch nyiso spot-results"
        raise InputError("holds no results of a spot auction", remedy, file=scan.source)
    if (parameters["locality"] == "").any():
        scan.warn(
            "locality-assumed",
            f"Parameters that name no locality are taken as {DEFAULT_LOCALITY}'s. "
            "Add the column locality to say whose they are",
        )
    parameters = parameters.replace({"locality": {"": DEFAULT_LOCALITY}})
    published = pd.MultiIndex.from_frame(parameters[_KEYS]).isin(
        pd.MultiIndex.from_frame(results[_KEYS])
    )
    parameters = scan.discard(parameters, ~published, _NO_RESULT)
    if _NO_RESULT in scan.ledger.dropped and parameters.empty:
        scan.warn(
            "parameters-unused",
            f"The parameters have no row for {name_seasons(results)}, so none of them is used",
        )
    rows = _with_curves(scan, results, parameters)
    period, gaps = describe_auctions(rows["auction"].unique())
    localities = sorted(rows["locality"].unique())
    return scan.cleaned(rows[_SPOT], period=period, gaps=gaps, nodes=localities)


def _read_rows(scan: Scan) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the scan's spot results and parameters, each by month and locality, or empty."""
    results = pd.DataFrame(columns=[*_KEYS, *_PUBLISHED], dtype=float)
    parameters = pd.DataFrame(columns=[*COLUMNS, "of_period"], dtype=float)
    of_parameters = scan.of_kind("parameters")
    if of_parameters.tables:
        parameters = by_month(scan, joined(scan, of_parameters.rows()))
    of_results = scan.of_kind("results")
    if of_results.tables:
        results = _spot_results(of_results)
    texts = dict.fromkeys(_KEYS, "str")
    return results.astype(texts), parameters.astype(texts | {"of_period": bool})


def _spot_results(scan: Scan) -> pd.DataFrame:
    """Return the localities' results, each beside the price of the locality around it."""
    rows = result_rows(scan)
    rows = scan.discard(
        rows, rows["auction_type"] != "spot", Message("not-spot", "not a spot auction")
    )
    rows = scan.discard(
        rows, ~rows["locality"].isin(ZERO_CROSSINGS), Message("external-area", "external area")
    )
    rows = scan.discard(rows, rows["price"].isna(), Message("no-price", "no price"))
    refuse(scan, rows["price"] < 0, "the price is negative", "Give NYISO's price in $/kW-month")
    month = rows["month"]
    has_g_j = (month >= _G_J_FROM) | month.isin(month[rows["locality"] == "G-J"])
    parent = rows["locality"].map(ENCLOSING)
    parent = parent.mask((parent == "G-J") & ~has_g_j, "NYCA")
    prices = rows.set_index(["month", "locality"])["price"]
    return rows.assign(
        auction=month,
        parent=parent,
        min_price=prices.reindex(pd.MultiIndex.from_arrays([month, parent])).to_numpy(),
        excess_pct=rows["excess_pct"].fillna(100 * rows["excess_mw"] / rows["requirement_mw"]),
    )[[*_KEYS, *_PUBLISHED]]


def locality_curves(scan: Scan, locality: str | None) -> pd.DataFrame:
    """Return one locality's months, with or without a curve."""
    results, parameters = _read_rows(scan)
    named = set(parameters["locality"]) - {""}
    if locality is None and len(named) == 1:
        (locality,) = named
    chosen = choose_locality(scan, sorted(named.union(results["locality"])), locality)
    results = scan.discard(results, results["locality"] != chosen, reasons.OTHER_LOCALITY)
    others = ~parameters["locality"].isin(["", chosen])
    parameters = scan.discard(parameters, others, reasons.OTHER_LOCALITY).assign(locality=chosen)
    if len(results):
        idle = parameters["of_period"] & ~parameters["auction"].isin(results["auction"])
        parameters = scan.discard(parameters, idle, _NO_RESULT)
    rows = _with_curves(scan, results, parameters)
    hopeless = rows["price"].isna() | bool(rows["slope_mw"].isna().all())
    faulty = (rows["lack"] != "") & hopeless
    if faulty.any():
        label, lack = rows[["auction", "lack"]].iloc[faulty.argmax()]
        refuse(scan, faulty, f"the curve for {label} has {lack}", REMEDIES[lack])
    return rows


def choose_locality(scan: Scan, known: list[str], locality: str | None) -> str:
    """Return the locality that the user names, or the only one, or else New York City."""
    if locality is None and len(known) > 1:
        locality = DEFAULT_LOCALITY
        scan.warn(
            "locality-chosen",
            f"The files cover {listed(known)}, and the curves are {locality}'s. "
            "`locality=` chooses one",
        )
    chosen = locality_name(locality or "".join(known))
    if known and chosen not in known:
        remedy = f"Choose from {', '.join(known)} with `locality=`"
        raise InputError(f"has no curves for locality {chosen!r}", remedy, file=scan.source)
    return chosen


def once_each(scan: Scan, rows: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Keep one of a curve that several files repeat, and refuse one that is given twice."""
    rows = without_overlaps(scan, rows, keys, rows.columns) if len(rows) else rows
    twice = rows.duplicated(keys)
    if twice.any():
        repeated = rows[keys].iloc[twice.argmax()]
        first = rows.index[int((rows[keys] == repeated).all(axis=1).argmax())]
        place = scan.table_of(first).place(first)
        cause = f"the curve for {repeated['auction']} is given twice, first at {place}"
        refuse(scan, twice, cause, "Keep one row for each auction")
    return rows


def _with_curves(scan: Scan, results: pd.DataFrame, parameters: pd.DataFrame) -> pd.DataFrame:
    """Join results and parameters. A row's origin is that of its parameters, if it has any."""
    sides = results, once_each(scan, parameters, _KEYS)
    given = pd.merge(
        *(side.assign(origin=side.index.astype("Int64")) for side in sides), on=_KEYS, how="outer"
    )
    crossing = given["zero_crossing"].fillna(listed_zero_crossing(given))
    published = given.assign(zero_crossing=crossing)[given["price"].notna()]
    page = page_curves(published).reindex(given.index)
    curves = in_ucap(given, page)
    from_page = curves["curve_source"] == "page"
    doubt = page["doubt"].mask(curves["lack"] != "", curves["lack"].map(DOUBTS))
    rows = pd.concat([given[[*_KEYS, *_PUBLISHED]], curves, page[_INTERVALS][from_page]], axis=1)
    rows["doubt"] = doubt.where(curves["curve_source"] != "parameters", "")
    rows["cleared_mw"] = _cleared(rows, sets_own_price(given))
    # What the spot auction bought is known exactly, so the rest of what cleared was committed.
    rows["committed_mw"] = given["committed_mw"].fillna(rows["cleared_mw"] - rows["awarded_mw"])
    rows["observed_price"] = given["observed_price"].fillna(given["price"])
    rows["price_cap"] = given["price_cap"]
    for note in _notes(rows, given):
        scan.note(note.code, note)
    for warning in (*disagreements(rows, given, page), *_doubts(rows)):
        scan.warn(warning.code, warning)
    origins = given["origin_y"].fillna(given["origin_x"]).to_numpy(np.int64)
    return rows.set_axis(origins)


def _cleared(rows: pd.DataFrame, own_price: pd.Series) -> pd.Series:
    """Return the MW that load bought. Without an excess only a price on the slope tells it."""
    highest = (rows["max_price"] - PRICE_TOLERANCE).fillna(
        rows["reference_price"] + PRICE_TOLERANCE
    )
    on_slope = own_price & (rows["price"] > 0) & (rows["price"] <= highest)
    on_curve = (rows["intercept_mw"] - rows["slope_mw"] * rows["price"]).where(on_slope)
    return (rows["requirement_mw"] + rows["excess_mw"]).where(rows["excess_mw"] > 0, on_curve)


def _notes(rows: pd.DataFrame, given: pd.DataFrame) -> Iterator[Message]:
    from_user, from_page = (rows["curve_source"] == each for each in ("parameters", "page"))
    if (from_page & given["zero_crossing"].isna() & listed_zero_crossing(rows).notna()).any():
        crossings = ", ".join(f"{name} {share:.0%}" for name, share in ZERO_CROSSINGS.items())
        yield Message(
            "curves-from-pages",
            "Curves were worked out from the published prices and excess, with the zero crossings "
            f"of {ZERO_CROSSINGS_SOURCE}: {crossings}",
        )
    if (from_page & given["reference_price"].notna()).any():
        yield Message(
            "page-curve-used",
            "Where nothing says how to convert the ICAP reference price, which from 2024 takes an "
            "accreditation_factor, the page's curve is used. The ratio of the two reference prices "
            "converts the maximum price and net CONE",
        )
    if (from_user & given["reference_price_ucap"].isna()).any():
        yield Message("icap-to-ucap", "The published curves were converted from ICAP to UCAP")
        if (from_user & given[["derating", "accreditation_factor"]].isna().all(axis=1)).any():
            yield Message(
                "derating-implied",
                "Where no derating is given, it is 1 - the UCAP requirement / the ICAP one",
            )
    apart = (curve_price(rows) - rows["price"]).abs()[from_user].dropna()
    if len(apart):
        agree = (apart <= PRICE_TOLERANCE).sum()
        yield Message(
            "curve-meets-results",
            f"In {agree:,} of {len(apart):,} months the curve meets the published result",
        )


def _doubts(rows: pd.DataFrame) -> Iterator[Message]:
    below = rows[rows["price"] < rows["min_price"]]
    if below.size:
        month, locality, parent = below[[*_KEYS, "parent"]].iloc[0]
        yield Message(
            "price-below-enclosing",
            f"In {month} the price of {locality} is below that of {parent}, which is around it. "
            "NYISO's rules do not allow that, so check the results.",
        )
    from_page = rows[rows["curve_source"] == "page"]
    for doubt, months in from_page[from_page["doubt"] != ""].groupby("doubt"):
        yield Message(
            "own-zero-crossing",
            f"For {name_seasons(months)}, {doubt}. The months' own zero crossing is used.",
        )
    rough = from_page[from_page["slope_high"] > _ROUGH * from_page["slope_low"]]
    if rough.size:
        worst = (rough["slope_high"] / rough["slope_mw"]).max() - 1
        yield Message(
            "slope-uncertain",
            f"The pages' rounding leaves the slope uncertain by up to {worst:.0%} for "
            f"{name_seasons(rough)}. Add the season's other result pages, or a row of NYISO's "
            "parameters for each of those seasons.",
        )


def name_seasons(rows: pd.DataFrame) -> str:
    """Name the localities and seasons of some rows, the latest first."""
    names = (rows["locality"] + " in " + season_of(rows["auction"])).unique()[::-1].tolist()
    return first_few(names, _SEASONS_NAMED)
