"""``peakload spot`` as one function."""

from collections.abc import Mapping

import pandas as pd

from ...clean.options import ReadOptions, Source
from ..document import Report
from ..provenance import analysis
from . import curves, latest_month, prices, withholding
from .analysis import analyse
from .reading import read_inputs

METHOD = (
    "NYISO buys unforced capacity (UCAP) each month along a straight demand curve for each "
    "locality. New York City (NYC) lies inside G-J, and G-J and Long Island (LI) lie inside the "
    "whole state (NYCA). A locality pays the larger of its own curve's price and the price of the "
    "locality around it.",
    "Where a locality set its own price, that price and the published excess are a point on its "
    "curve. With the zero crossing, the point identifies the curve for the season. Each published "
    "figure is taken as good to one in its last digit. The intervals hold every curve that all "
    "of a season's months allow.",
    "Withholding moves a locality, and each one around it, along its own curve, with all other "
    "supply fixed. Load buys the requirement plus the excess, and each MW is counted once, at the "
    "price of the innermost locality that holds it. All is valued at the spot price, although "
    "capacity bought beforehand is paid its own contract's price. Money is in US dollars of the "
    "month concerned.",
    "A curve that is not identified was at or below the price that its locality took. With its "
    "zero crossing, that limits how far it could raise the price after the withholding.",
    "The report describes incentives, and is no evidence that anyone withheld. NYISO caps the "
    "offers of large pivotal suppliers in NYC and G-J, so a seller above the break-even size may "
    "not be free to withhold.",
)


@analysis("spot")
def spot_report(
    results: Source,
    *,
    parameters: Source | None = None,
    withhold: Mapping[str, float] | pd.Series | None = None,
    title: str | None = None,
    reading: ReadOptions | None = None,
) -> Report:
    """Report who set New York's spot capacity prices, and what withholding would do to them.

    It needs no offers. ``read_spot`` finds the demand curves, and ``SpotMarket`` has the formulas.

    Args:
        results: NYISO's spot result pages, or tables of spot prices in $/kW-month: files, folders
            or a DataFrame.
        parameters: NYISO's demand-curve parameters. By default the curves come from the pages.
        withhold: MW taken out of each named locality, such as ``{"NYC": 200}``. Negative MW are
            entry.
        title: The heading of the report.
        reading: Settles what the files leave ambiguous.

    Returns:
        The report, with the tables ``localities``, ``price_setters``, ``curves`` and, if MW are
        withheld, ``withholding``.

    Examples:
        >>> from peakload.datasets import example_spot
        >>> from peakload.reports import spot_report
        >>> report = spot_report(example_spot(months=1)["results"], withhold={"NYC": 200})
        >>> report.tables["withholding"].eval("price_after > price").tolist()
        [True, False, True, True]
    """
    spot = analyse(read_inputs(results, parameters, withhold, reading))
    outcomes = latest_month.figure(spot)
    history = prices.history_figure(spot)
    sections = [prices.section(spot, history if outcomes else None)]
    findings = [prices.latest_prices(spot)]
    if spot.inputs.withhold:
        sections.append(withholding.section(spot))
        findings.append(withholding.headline(spot))
    else:
        findings += prices.price_setters(spot)
    return Report(
        title=title or "New York's spot capacity auction",
        lead=outcomes or history,
        findings=[*findings, *prices.sensitivity(spot), curves.headline(spot)],
        sections=[*sections, curves.section(spot)],
        method=METHOD,
        accounts=[spot.inputs.cleaned.account],
        units={"price": "$/kW-month", "money": "$"},
    )
