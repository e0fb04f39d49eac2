"""The demand curves of auctions: as given, from NYISO's results, or from New Zealand's load."""

import pandas as pd

from ..._core.checks import check_number
from ..._core.messages import Message
from ..._core.times.months import is_month
from ...errors import InputError
from .. import reasons
from ..account import Cleaned
from ..combine.gaps import describe_times
from ..combine.offers import joined, refuse
from ..combine.overlaps import without_overlaps
from ..layouts import scan_files
from ..layouts.nyiso_curves import TEXTS
from ..layouts.nyiso_results import locality_name
from ..options import ReadOptions, Source
from ..parse.month_labels import describe_auctions, month_labels
from ..parse.scan import Scan
from .nyiso_page_curves import ZERO_CROSSINGS
from .nyiso_spot import (
    ADD_PARAMETERS,
    choose_locality,
    locality_curves,
    name_seasons,
    once_each,
)
from .nz_curves import NZ_KINDS, is_half_hourly, new_zealand_curves

_KINDS = ("curves", "parameters", "results")
_REQUIRED = ("auction", "intercept_mw", "slope_mw", "price_cap")
_OF_THE_PAGE = ["observed_price", "min_price", "requirement_mw", "locality"]
_OPTIONAL = ("max_price", "committed_mw", "net_cone", *_OF_THE_PAGE)


def read_curves(
    source: Source,
    *,
    locality: str | None = None,
    price_cap: float | None = None,
    reading: ReadOptions | None = None,
) -> Cleaned:
    """Read demand curves into ``auction, intercept_mw, slope_mw, price_cap``.

    Demand at price p is ``intercept_mw - committed_mw - slope_mw * p``, in MW.

    The source holds tidy curves; or NYISO's spot result pages, its published parameters or both
    (see ``read_spot``); or New Zealand's generation by plant (or else its grid export), with or
    without its final prices. Where they are known, the table also has ``max_price``,
    ``committed_mw``, ``net_cone``, ``observed_price``, ``min_price`` (the enclosing locality's
    price), ``requirement_mw`` and NYISO's ``locality``.
    Prices stay in the unit that the files state, which is ``account.price_unit``.
    A month whose curve the pages do not identify gets no row, and a warning in the account.

    Args:
        source: A file, a folder, several of them, or a DataFrame.
        locality: NYISO's locality: ``NYCA``, ``G-J``, ``NYC`` or ``LI``. Of several, ``NYC``.
        price_cap: The cap on offers where the files give none. By default it is the curve's highest
            price for NYISO. For New Zealand it is 20,000 $/MWh, or 21,000 from July 2026, and
            never below an observed price.
        reading: Settles what the files leave ambiguous.

    Returns:
        The table, with a row for each auction, and the account of how it was read.

    Examples:
        >>> import pandas as pd
        >>> from peakload.clean import read_curves
        >>> published = pd.DataFrame(
        ...     {"auction": ["2014-07"], "reference_price": 18, "requirement_mw": 1000}
        ... ).assign(zero_crossing="120%", derating="10%")
        >>> read_curves(published).table[["auction", "intercept_mw", "slope_mw"]]
           auction  intercept_mw  slope_mw
        0  2014-07        1080.0       9.0
    """
    if price_cap is not None:
        check_number("price_cap", price_cap, above=0)
    return _curves(scan_files(source, (*_KINDS, *NZ_KINDS), reading), locality, price_cap)


def _curves(scan: Scan, locality: str | None, price_cap: float | None) -> Cleaned:
    """Make curves of the scan's tables, from the most direct kind that it has."""
    tidy = scan.of_kind("curves")
    new_york = scan.of_kind("parameters", "results")
    new_zealand = scan.only(filter(is_half_hourly, scan.tables))
    has_parameters = bool(scan.of_kind("parameters").tables)
    if not tidy.tables and not has_parameters:
        scan.only(new_york.tables + new_zealand.tables).check_one_market()

    unit = new_york.stated_price_unit() or tidy.stated_price_unit()
    rows = _given(tidy.priced_in(unit), locality, price_cap) if tidy.tables else None
    nodes: list[str] = []
    are_months = rows is None or all(map(is_month, rows["auction"]))
    if has_parameters or (new_york.tables and are_months):
        rows = _new_york(new_york, rows, locality, price_cap)
    elif rows is None:
        rows, nodes = new_zealand_curves(new_zealand, price_cap)
        unit = "$/MWh"
    elif not tidy.stated_price_unit():
        # The curves are not monthly, so any results beside them are not theirs.
        unit = tidy.stated_price_unit()
    if locality is not None and "locality" not in rows:
        scan.note("locality-unused", "These curves name no locality, so the locality plays no part")
    period, gaps = describe_auctions(rows["auction"], scan.reading.date_order)
    gaps = describe_times(rows["time_utc"])[1] if "time_utc" in rows else gaps
    rows = rows[[*_REQUIRED, *(n for n in _OPTIONAL if n in rows and rows[n].notna().any())]]
    return scan.priced_in(unit).cleaned(rows, period=period, gaps=gaps, nodes=nodes, kind="curves")


def read_parameters(
    source: Source, *, locality: str | None, reading: ReadOptions | None
) -> Cleaned:
    """Return curves if NYISO's parameters have what it takes, and otherwise the parameters."""
    scan = scan_files(source, "parameters", reading)
    enough = {"derating", "reference_price_ucap", "accreditation_factor"}
    if locality or any(enough & set(table.columns) for table in scan.tables):
        return _curves(scan, locality, None)
    rows = joined(scan, scan.rows())
    rows = without_overlaps(scan, rows, TEXTS, rows.columns)
    rows = rows.loc[:, (rows.notna() & (rows != "")).any()]
    scan.note(
        "parameters-only",
        "These parameters become curves beside a derating column or spot result pages",
    )
    period = f"{rows['auction'].min()} to {rows['auction'].max()}"
    return scan.cleaned(rows, period=period, kind="parameters")


def _given(scan: Scan, locality: str | None, price_cap: float | None) -> pd.DataFrame:
    """Return the user's tidy curves."""
    rows = joined(scan, scan.rows())
    rows["auction"] = month_labels(rows["auction"], scan).astype("str")
    if "locality" in rows:
        names = rows["locality"].fillna("").map(locality_name)
        known = sorted(set(names) & set(ZERO_CROSSINGS))
        rows = rows.drop(columns="locality")
        if known:
            chosen = choose_locality(scan, known, locality)
            others = ~names.isin(["", chosen])
            rows = scan.discard(rows, others, reasons.OTHER_LOCALITY).assign(locality=chosen)
    if price_cap is not None:
        rows = rows.fillna({"price_cap": price_cap})
    remedy = (
        "Fill in the highest price at which an offer may be made, or give `default_cap=` "
        "(read_curves calls it price_cap)"
    )
    refuse(scan, rows["price_cap"].isna(), "the curve has no price_cap", remedy)
    return once_each(scan, rows, ["auction"])


def _new_york(
    scan: Scan, given: pd.DataFrame | None, locality: str | None, price_cap: float | None
) -> pd.DataFrame:
    """Return NYISO's curves. The user's tidy ones win over a page's, and take its ``min_price``."""
    if given is not None and "locality" in given:
        locality = given["locality"].iloc[0]
    has_parameters = any(table.layout.kind == "parameters" for table in scan.tables)
    try:
        rows = locality_curves(scan, locality)
    except InputError as error:
        if given is None or has_parameters:
            raise
        scan.warn("results-unused", f"The results beside the curves were not used. {error}")
        return given
    if given is not None:
        given = _with_published(scan, given, rows, named=locality is not None)
        rows = rows[
            ~rows["auction"].isin(given["auction"]) | (rows["curve_source"] == "parameters")
        ]

    # Without the MW committed beforehand, a page's curve would face the offers in the wrong place.
    unplaced = (rows["curve_source"] == "page") & rows["committed_mw"].isna()
    doubts = rows["doubt"].mask(unplaced, "the results do not say how much the auction bought")
    unknown = rows["slope_mw"].isna() | unplaced
    for doubt, months in rows[unknown].groupby(doubts[unknown].to_numpy()):
        cause = f"the curve of {name_seasons(months)} is not identified: {doubt}"
        if given is None and unknown.all():
            raise InputError(cause, ADD_PARAMETERS, file=scan.source)
        left_out = f"Months left out for this reason: {len(months):,}"
        scan.warn(
            "curve-not-identified", f"{cause[0].upper()}{cause[1:]}. {left_out}. {ADD_PARAMETERS}."
        )
    rows = _capped(
        scan,
        scan.discard(rows, unknown, Message("curve-not-identified", "curve not identified")),
        price_cap,
    )
    if given is None and rows.empty:
        remedy = "Give the page of a spot auction, or a table of curves or parameters"
        raise InputError("holds no results of a spot auction", remedy, file=scan.source)
    rows = rows[[*_REQUIRED, *_OPTIONAL]].assign(
        locality=rows["locality"].mask(rows["locality"] == "")
    )
    if given is not None:
        rows = once_each(scan, pd.concat([given, rows]), ["auction"])
    return rows


def _with_published(
    scan: Scan, given: pd.DataFrame, results: pd.DataFrame, *, named: bool
) -> pd.DataFrame:
    """Fill the blanks of the user's tidy curves from the results of the same months."""
    given = given.reindex(columns=[*_REQUIRED, *_OPTIONAL]).astype({"locality": "str"})
    published = given[["auction"]].join(results.set_index("auction")[_OF_THE_PAGE], on="auction")
    # A curve without committed_mw may be net of it, which the whole requirement is not.
    published["requirement_mw"] = published["requirement_mw"].where(given["committed_mw"].notna())
    if published["observed_price"].notna().any():
        scan.note(
            "prices-from-results",
            "Where the curves give no min_price or observed_price, the results do",
        )
        if not named:
            scan.warn(
                "locality-assumed",
                f"The curves name no locality, so they take {results['locality'].iloc[0]}'s "
                "published and enclosing prices. Name theirs with `locality=`",
            )
    return given.fillna(published)


def _capped(scan: Scan, rows: pd.DataFrame, price_cap: float | None) -> pd.DataFrame:
    unknown = int(rows["committed_mw"].isna().sum())
    if unknown:
        scan.warn(
            "committed-mw-unknown",
            f"For {unknown:,} of {len(rows):,} curves nothing says how much capacity was "
            "committed before the spot auction, so the whole curve faces the offers. Add the "
            "column committed_mw, or the months' spot result pages",
        )
    if price_cap is None and rows["price_cap"].isna().any():
        scan.warn(
            "cap-assumed",
            "Where no price_cap is given, offers are capped at the curve's highest price. Without "
            "a max_price, which the pages do not show, that is where spot demand falls to zero. "
            "`default_cap=` gives another cap",
        )
    spot_mw = rows["intercept_mw"] - rows["committed_mw"].fillna(0)
    highest = rows["max_price"].fillna(spot_mw / rows["slope_mw"])
    return rows.assign(price_cap=rows["price_cap"].fillna(price_cap or highest))
