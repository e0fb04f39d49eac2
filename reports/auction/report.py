"""``peakload auction`` as one function."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from ..._core.progress import track
from ...clean.options import ReadOptions, Source
from ...errors import ParameterError
from ...estimate.auction import AuctionIntervals, bootstrap_auctions
from ...estimate.auction.blocks import Block
from ...estimate.auction.markups import estimate_markups
from ...estimate.auction.samples import LOG_SHIFT
from ...solve.auction import AuctionMarket, AuctionResult
from ...solve.auction.markups import BANDWIDTH
from ...solve.auction.validation import one_or_many
from ..contents import MAX_HEADLINES
from ..document import Report
from ..provenance import analysis
from . import figures
from .bounds import bounds_part
from .counterfactuals import floors_part, withholding_part
from .covariates import read_covariates
from .market_power import market_power_part, price_rises_part
from .markup_figure import markups_figure
from .markups import markups_part
from .mitigation import mitigated_market, mitigation_part
from .new_auctions import new_auctions_part
from .parts import Part, withholding_applies
from .prices import prices_part
from .reading import read_firms, read_market, with_curves
from .regressions import regressions_part
from .scenarios import MITIGATED, OTHER_CURVES, equilibria_part, scenario_markets, scenarios_part

MOST_SHOWN = 20

# The order of the sections, and so of the findings that they offer for the top of the page.
_ASKED = ["new", "mitigation", "scenarios"]
_CAPACITY = ["power", "withholding", "rises", *_ASKED, "bounds", "equilibria", "floors", "markups"]
_ENERGY = ["markups", "power", "rises", *_ASKED, "bounds", "equilibria", "withholding", "floors"]
_ALWAYS_HEADLINED = 2


@analysis("auction")
def auction_report(
    offers: Source,
    curves: Source,
    *,
    location: str | None = None,
    locality: str | None = None,
    default_cap: float | None = None,
    firms: Source | None = None,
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
    block: Block | None = None,
    log_shift: float = LOG_SHIFT,
    draws: int = 499,
    seed: int = 0,
    reading: ReadOptions | None = None,
) -> Report:
    """Report who had market power, how much, how sure that is, and what other rules would do.

    It solves an ``AuctionMarket``, the model of Schwenen (2011, chapter 3), and runs the
    estimators and counterfactuals on the result. Prices are in the offers' unit.

    Args:
        offers: Tidy or raw offers: files, folders or a DataFrame.
        curves: Demand curves, as intercept and slope or as NYISO publishes them.
        location: The masked location to analyse, where the offers have several.
        locality: The locality of the curves, such as ``NYC``, where they have several.
        default_cap: The cap on offers, for publishers' curves that state none.
        firms: A table ``bidder, firm``. The analysis is then by firm.
        since: The first new auction. The report compares it and later ones with the earlier.
        show: Auctions to draw; by default the latest in which a bid has a bound.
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
        covariates: A table of your own columns for the formulas, with a row for each ``auction``,
            or for each ``auction`` and ``bidder``.
        block: The stretch of time taken as independent: ``auction``, ``day``, ``week``, ``month``,
            ``quarter`` or ``year``. By default the day for parts of a day, and else the auction.
        log_shift: The regressions' outcome is ln(bid + ``log_shift``).
        draws: Draws of the bootstrap and of the placebo.
        seed: Their seed.
        reading: Settles what the files leave ambiguous.

    Returns:
        The report. ``write`` saves it as a page with its tables and figures.

    Examples:
        >>> from peakload.datasets import example_auction
        >>> from peakload.reports import auction_report
        >>> report = auction_report(**example_auction(months=6), draws=9)
        >>> len(report.tables["auctions"])
        6
    """
    controls, controls_accounts = read_covariates(covariates, formulas, reading)
    market, accounts = read_market(
        offers,
        curves,
        location=location,
        locality=locality,
        default_cap=default_cap,
        net_cone=net_cone,
        price_unit=price_unit,
        reading=reading,
    )
    market = replace(market, auction_hours=auction_hours)
    if firms is not None:
        owners, account = read_firms(firms, reading)
        market, accounts = replace(market, firms=owners), [*accounts, account]
    result = market.solve()
    shown = _shown(result, [str(label) for label in one_or_many(show)])

    scenarios = scenario_markets(market, result, one_or_many(merge), price_cap)
    if other_curves is not None:
        scenarios[OTHER_CURVES], account = with_curves(
            market,
            other_curves,
            unit=str(result.unit),
            locality=locality,
            default_cap=default_cap,
            reading=reading,
        )
        accounts.append(account)
    if mitigate or mitigation_mw is not None:
        scenarios[MITIGATED] = mitigated_market(market, result, mitigation_mw)

    resampling: dict[str, Any] = {"block": block, "draws": draws, "seed": seed}
    smoothing: dict[str, Any] = {"bandwidth": bandwidth, "contract_share": contract_share}
    markups = estimate_markups(result, **smoothing, **resampling)
    intervals = bootstrap_auctions(result, **resampling)

    def analyse() -> Iterator[tuple[str, Part | None]]:
        others = {name: scenario.solve() for name, scenario in scenarios.items()}
        yield "prices", prices_part(result, others.get(MITIGATED))
        if MITIGATED in others:
            yield "mitigation", mitigation_part(result, scenarios[MITIGATED], others[MITIGATED])
        separate = replace(market, firms={}).solve() if market.firms else None
        yield "scenarios", scenarios_part(result, others, separate)
        yield "equilibria", equilibria_part(result, others, separate)
        yield "power", market_power_part(result)
        yield "rises", price_rises_part(result)
        yield "markups", markups_part(result, markups)
        book_intervals = bootstrap_auctions(result.on_book_bounds(), **resampling)
        yield "bounds", bounds_part(result, intervals, book_intervals, shown)
        yield "withholding", withholding_part(result, intervals)
        yield "floors", floors_part(result, floor_shares)
        if since is not None:
            new = new_auctions_part(
                result, since=since, block=block, log_shift=log_shift, seed=seed
            )
            yield "new", new
        own: dict[str, Any] = {"formulas": formulas, "covariates": controls, "log_shift": log_shift}
        yield "regressions", regressions_part(result, **own, **smoothing, **resampling)

    parts = {name: part for name, part in track(analyse(), "Sections analysed") if part}
    capacity = withholding_applies(result)
    order = ["prices", *(_CAPACITY if capacity else _ENERGY), "regressions"]
    parts = {name: parts[name] for name in order if name in parts}
    lead = figures.no_withholding(result) if capacity else markups_figure(result, markups)
    return Report(
        title="Bidding and market power in uniform-price auctions",
        findings=_headlines(parts),
        lead=lead or figures.clearing_prices(result, "prices"),
        sections=[part.whole_section() for part in parts.values()],
        method=_method(market, result, intervals),
        accounts=[*accounts, *controls_accounts],
        warnings=[
            *result.warnings,
            *(warning for part in parts.values() for warning in part.warnings),
            *intervals.warnings,
        ],
    )


def _headlines(parts: dict[str, Part]) -> list[str]:
    """Return the general findings that there is room for, and the answers that were asked for."""
    general, asked = [], []
    for name, part in parts.items():
        if name == "new":
            asked.append(" ".join(part.findings))
        elif name in (*_ASKED, "regressions"):
            asked += part.findings
        else:
            general += part.findings
    return [*general[: max(MAX_HEADLINES - len(asked), _ALWAYS_HEADLINED)], *asked]


def _method(market: AuctionMarket, result: AuctionResult, intervals: AuctionIntervals) -> list[str]:
    unit = f"Prices are in {result.unit}."
    if market.price_unit is None:
        unit = f"Prices are taken to be in {result.unit}; `price_unit=` gives another unit."
    paragraphs = [
        "Offers clear in price order against a linear demand curve less committed capacity, pro "
        "rata within a price, and all are paid one price. The model, the bounds, the regressions "
        "and the counterfactuals on withholding and floors are those of Schwenen (2011), chapter "
        "3, 'Strategic Bidding in Multiunit Auctions with Capacity Constrained Bidders', which "
        "this page calls the paper. Network constraints are not modelled, and capacity that was "
        "never offered is not seen.",
        f"{unit} Errors and intervals keep the bids of each {intervals.block} together; `block=` "
        "gives another stretch of time.",
    ]
    if result.curves["min_price"].notna().any():
        paragraphs.append(
            "A seller can always sell at the enclosing locality's price, so no price is below it. "
            "That price is held fixed in every counterfactual."
        )
    if not (result.model_fits and result.zero_costs_credible and withholding_applies(result)):
        paragraphs.append(
            "The paper's optimal prices, bounds, floors and no-withholding price take costs as "
            "zero. So do the equilibria, and best responses where no costs are given. Those that "
            "do not describe this market are left off the page. The CSV files still hold them."
        )
    return paragraphs


def _shown(result: AuctionResult, labels: list[str]) -> list[str]:
    known = result.auctions["auction"]
    if len(labels) > MOST_SHOWN:
        raise ParameterError(f"show names {len(labels)} auctions", f"Name at most {MOST_SHOWN}")
    for label in labels:
        if not (known == label).any():
            raise ParameterError(
                f"show {label!r} is no auction",
                f"Name one from {known.iloc[0]!r} to {known.iloc[-1]!r}",
            )
    return labels or [(result.bounds["auction"] if len(result.bounds) else known).iloc[-1]]
