"""``peakload auction`` as one function."""

from collections.abc import Mapping, Sequence

import pandas as pd

from ...clean.options import ReadOptions, Source
from ...estimate.auction.blocks import Block, Cluster
from ...estimate.auction.covariates import check_names
from ...estimate.auction.formulas import parse_formula
from ...estimate.auction.samples import LOG_SHIFT
from ...estimate.auction.withholding.estimate import THRESHOLD
from ...solve.auction.markups import BANDWIDTH
from ...solve.auction.validation import one_or_many
from ..document import Report
from ..provenance import analysis
from .analysis import Settings, analyse, solve
from .bidder_tables import Firms, locating_faults
from .method import method
from .outline import outline
from .reading import read_market, with_curves, with_tables


@analysis("auction")
def auction_report(
    offers: Source,
    curves: Source,
    *,
    location: str | None = None,
    locality: str | None = None,
    default_cap: float | None = None,
    firms: Firms | None = None,
    costs: Source | pd.Series | None = None,
    contracts: Source | pd.Series | None = None,
    threshold: float = THRESHOLD,
    since: str | None = None,
    show: Sequence[str] = (),
    floor_shares: Sequence[float] = (0.5, 0.75),
    net_cone: float | None = None,
    merge: Sequence[str] = (),
    price_cap: float | None = None,
    other_curves: Source | None = None,
    mitigate: bool = False,
    mitigation_mw: float | None = None,
    price_unit: str | None = None,
    auction_hours: float | None = None,
    bandwidth: float = BANDWIDTH,
    contract_share: float = 0.0,
    formulas: Sequence[str] = (),
    covariates: Source | None = None,
    subset: str | None = None,
    weights: str | None = None,
    cluster: Cluster | None = None,
    labels: Mapping[str, str] | None = None,
    block: Block | None = None,
    log_shift: float = LOG_SHIFT,
    draws: int = 499,
    seed: int = 0,
    reading: ReadOptions | None = None,
    title: str | None = None,
) -> Report:
    """Report who was pivotal, who offered above a reference, and what other rules would do.

    It solves an ``AuctionMarket``, and runs ``estimate_withholding``, ``estimate_markups``, the
    regressions of Schwenen (2011, chapter 3) and the counterfactuals on the result. Prices are in
    the offers' unit.

    Args:
        offers: Tidy or raw offers: files, folders or a DataFrame.
        curves: Demand curves, as intercept and slope or as NYISO publishes them.
        location: The masked location to analyse, where the offers have several.
        locality: The locality of the curves, such as ``NYC``, where they have several.
        default_cap: The cap on offers, for publishers' curves that state none.
        firms: A table ``bidder, firm``, or a Series of firms indexed by bidder. The analysis is
            then by firm.
        costs: A table of ``unit`` or ``bidder``, and ``cost`` or ``heat_rate, fuel,
            variable_cost``. With a column ``auction`` they may vary by day or month.
        contracts: A table of ``bidder``, and ``contract_mw`` or ``contract_share``; optionally
            ``auction``. Markups and best responses allow for them.
        threshold: An offer fails the test of withholding if it exceeds its reference by this
            share of the reference or of the median price, whichever is larger.
        since: The first new auction. The report compares it and later ones with the earlier.
        show: Auctions to draw. By default the one with the highest price, and for the paper's
            bounds the latest that has any.
        floor_shares: Bid floors, as shares of net CONE.
        net_cone: Net cost of new entry in the offers' unit, in place of the curves' own.
        merge: Counterfactual: bidders or firms that become one.
        price_cap: Counterfactual: another cap on offers.
        other_curves: Counterfactual: other demand curves for the same auctions.
        mitigate: Counterfactual: New York's cap on the offers of pivotal suppliers.
        mitigation_mw: The MW from which that cap covers a supplier: by default 500, or 650 in
            G-J. Giving it turns ``mitigate`` on.
        price_unit: Such as ``$/MW-day``, for files that state none. By default ``$/kW-month``, or
            ``$/MWh`` for hours.
        auction_hours: Hours that one auction buys; by default from the labels or the unit.
        bandwidth: The markups' smoothing of rivals' offers, as a share of the median absolute
            price. Half and twice this are shown too.
        contract_share: The share of each bidder's sales that is under forward contract, 0 to 1.
        formulas: Your own regressions, such as ``ln_bid ~ ln_profit + gas_price | bidder``.
        covariates: A table of the fuel prices that ``costs`` names, and of your own columns for
            the formulas. Its rows are by ``auction``, day or month, and perhaps ``bidder``.
        subset: A condition, such as ``year >= 2005 and mw > 10``: the formulas run where it holds.
        weights: A column by which the formulas' rows are weighted.
        cluster: The formulas' errors are clustered by ``block`` or by ``bidder``. By default both
            are tried, and the larger p-value counts.
        labels: Words for the formulas' models and terms, such as ``{"custom-1": "Pooled"}``.
        block: The stretch of time taken as independent: ``auction``, ``day``, ``week``, ``month``,
            ``quarter`` or ``year``. By default the day for parts of a day, and else the auction.
        log_shift: The regressions' outcome is ln(bid + ``log_shift``).
        draws: Draws of the bootstrap and of the placebo.
        seed: Their seed.
        reading: Settles what the files leave ambiguous.
        title: The report's heading, such as the market's name.

    Returns:
        The report. ``write`` saves it as a page with its tables and figures.

    Examples:
        >>> from peakload.datasets import example_auction
        >>> from peakload.reports import auction_report
        >>> report = auction_report(**example_auction(months=6), draws=9)
        >>> len(report.tables["auctions"])
        6
    """
    settings = Settings(
        threshold=threshold,
        since=None if since is None else str(since),
        show=[str(label) for label in one_or_many(show)],
        floor_shares=floor_shares,
        merge=[str(name) for name in one_or_many(merge)],
        price_cap=price_cap,
        mitigate=mitigate,
        mitigation_mw=mitigation_mw,
        bandwidth=bandwidth,
        contract_share=contract_share,
        formulas=one_or_many(formulas),
        subset=subset,
        weights=weights,
        cluster=cluster,
        labels=labels,
        block=block,
        log_shift=log_shift,
        draws=draws,
        seed=seed,
    )
    parsed = [parse_formula(text, subset=subset, weights=weights) for text in settings.formulas]
    if covariates is None:
        check_names(parsed, None)
    market, accounts = read_market(
        offers,
        curves,
        location=location,
        locality=locality,
        default_cap=default_cap,
        net_cone=net_cone,
        price_unit=price_unit,
        auction_hours=auction_hours,
        reading=reading,
    )
    inputs = with_tables(
        market,
        firms=firms,
        costs=costs,
        contracts=contracts,
        covariates=covariates,
        formulas=parsed,
        reading=reading,
    )
    accounts += [table.account for table in inputs.tables.values()]
    other_market = None
    if other_curves is not None:
        other_market, account = with_curves(
            inputs.market, other_curves, locality=locality, default_cap=default_cap, reading=reading
        )
        accounts.append(account)

    with locating_faults(inputs.tables):
        solutions = solve(inputs.market, other_market, settings)
        own_columns = inputs.covariates
        del market, inputs, other_market  # frees the offers as read: a tenth of the peak memory
        found = analyse(solutions, own_columns, settings)
    page = outline(found, settings)
    unit = found.result.unit
    return Report(
        title=title or page.title,
        findings=page.headlines,
        lead=page.lead,
        sections=page.sections,
        method=method(found),
        accounts=accounts,
        warnings=page.warnings,
        units={"price": str(unit), "money": unit.currency},
    )
