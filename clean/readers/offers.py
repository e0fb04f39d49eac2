"""Offers in auctions, from any number of files."""

import pandas as pd

from ..._core.messages import Message
from ..._core.words import first_few
from ...errors import InputError
from .. import reasons
from ..account import Cleaned
from ..combine.gaps import describe_times
from ..combine.offers import joined, refuse
from ..combine.overlaps import without_overlaps
from ..combine.totals import adds_up
from ..layouts import scan_files
from ..layouts.series_names import FORWARD_OFFERS
from ..options import ReadOptions, Source
from ..parse.cells.non_data_rows import SUMMARY
from ..parse.month_labels import describe_auctions, month_labels
from ..parse.scan import Scan

_COLUMNS = ("auction", "bidder", "price", "mw", "cost", "location", "unit")
_LOCATIONS_NAMED = 12


def read_offers(
    source: Source, *, location: str | None = None, reading: ReadOptions | None = None
) -> Cleaned:
    """Read the offers of auctions into ``auction, bidder, price, mw``, a row for each step.

    Takes tidy offers, NYISO's masked capacity offers and New Zealand's energy offers. ``mw`` is
    each step's own size. The table also has ``cost`` and ``unit`` (the generating unit, "" where an
    offer names none) if the files give them. An auction that is in two files is taken once, and a
    row that totals the other offers is left out.

    Args:
        source: A file, a folder, several of them, or a DataFrame.
        location: Keep the offers of this masked location only. Without it, offers from several
            locations keep a ``location`` column.
        reading: Settles what the files leave ambiguous, such as the decimal mark.

    Returns:
        The table, and the account of every row that was read.

    Examples:
        >>> import pandas as pd
        >>> from peakload.clean import read_offers
        >>> offers = pd.DataFrame(
        ...     {"month": "May 2024", "bidder": ["A", "B"], "price": [0, 4.5], "mw": [300, 200]}
        ... )
        >>> read_offers(offers).table
           auction bidder  price     mw
        0  2024-05      A    0.0  300.0
        1  2024-05      B    4.5  200.0
    """
    scan = scan_files(source, "offers", reading)
    scan.check_one_market()
    scan = _without_forward_auctions(scan.priced_in(scan.stated_price_unit()))
    rows = joined(scan, scan.rows())
    times = rows.get("time_utc")
    rows = rows[[name for name in _COLUMNS if name in rows]]
    rows["auction"] = month_labels(rows["auction"], scan).astype("str")
    keys = [name for name in ("auction", "bidder", "location") if name in rows]
    if all(table.layout.market for table in scan.tables):
        keys.remove("bidder")  # a publisher's file holds the whole of an auction
    rows = without_overlaps(scan, rows, keys, rows.columns.drop("unit", errors="ignore"))
    rows = _with_units(rows)
    if "cost" in rows and rows["cost"].isna().all():
        scan.note("blank-column", "The column of costs is blank, so the offers have none")
        rows = rows.drop(columns="cost")
    rows = _without_totals(scan, rows)
    _note_spellings(scan, pd.Series(rows["bidder"].unique()))
    rows, locations = _at_location(scan, rows, location)
    period, gaps = describe_auctions(rows["auction"].unique(), scan.reading.date_order)
    gaps = gaps if times is None else describe_times(times.dropna())[1]
    return scan.cleaned(rows, period=period, gaps=gaps, nodes=locations, kind="offers")


def _without_forward_auctions(scan: Scan) -> Scan:
    """Return the scan of the spot auction's offers, and count the others, unless there are none."""
    spot = [table for table in scan.tables if table.series != FORWARD_OFFERS]
    if not spot:
        scan.warn(
            "not-spot-offers",
            "These offers are not from the spot auction, which the demand curves are for",
        )
        return scan
    for table in scan.only(each for each in scan.tables if each not in spot).each():
        for batch in table.batches():
            scan.ledger.drop(len(batch), Message("not-spot", "not in the spot auction"))
    return scan.only(spot)


def _with_units(rows: pd.DataFrame) -> pd.DataFrame:
    """Write "" where an offer names no unit, and leave the column out if none does."""
    if "unit" not in rows:
        return rows
    units = rows["unit"].fillna("")
    return rows.assign(unit=units) if (units != "").any() else rows.drop(columns="unit")


def _without_totals(scan: Scan, rows: pd.DataFrame) -> pd.DataFrame:
    """Drop a row called Total if it holds the other offers' MW. Otherwise it is a firm's name."""
    named = rows["bidder"].isin(list(filter(SUMMARY.fullmatch, rows["bidder"].unique())))
    if not named.any():
        return rows
    others = rows["mw"].mask(named, 0).groupby(rows["auction"].to_numpy())
    is_total = named & adds_up(rows["mw"], others.transform("sum"))
    return scan.discard(rows, is_total, reasons.TOTAL_OF_OTHERS)


def _note_spellings(scan: Scan, bidders: pd.Series) -> None:
    """One firm under two names would seem to have less market power than it has."""
    keys = bidders.str.casefold()
    again = keys.loc[keys.duplicated()]
    if again.size:
        names = " and ".join(map(repr, bidders.loc[keys == again.iloc[0]]))
        scan.warn(
            "names-differ-in-case",
            f"Names that differ only in letter case, such as {names}, are separate bidders",
        )


def _at_location(
    scan: Scan, rows: pd.DataFrame, location: str | None
) -> tuple[pd.DataFrame, list[str]]:
    """Return the offers at the location, and every location seen."""
    seen = []
    if "location" in rows:
        cause = "has no location, but other offers do"
        remedy = "Give every offer one, or none"
        refuse(scan, rows["location"].isna(), cause, remedy)
        seen = sorted(rows["location"].unique())
    if location is not None:
        location = str(location).strip()
        if location not in seen:
            choice = f"Choose from {first_few(seen, _LOCATIONS_NAMED)}"
            remedy = choice if seen else "Leave out `location=`"
            raise InputError(f"has no offers at location {location!r}", remedy, file=scan.source)
        rows = scan.discard(rows, rows["location"] != location, reasons.OTHER_LOCATION)
    if seen and (location or len(seen) == 1):
        rows = rows.drop(columns="location")
    return rows, seen
