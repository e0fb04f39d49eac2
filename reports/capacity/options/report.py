"""``peakload design options`` as one function."""

from collections.abc import Sequence

from ....clean.options import ReadOptions, Source
from ....solve.capacity.adequacy import Adequacy
from ....solve.capacity.backtest import StrikeBacktest
from ....solve.capacity.withholding import EnergyWithholding
from ...document import Report
from ...provenance import analysis
from .. import withholding
from ..simulations import SIMULATED_MARKET, SIMULATED_OUTAGES
from . import backtest, blackouts, one_hour, settlement
from .analysis import OptionAnalysis, analyse
from .reading import read_inputs

_METHOD = (
    "The design is that of Cramton, Ockenfels and Stoft (2013). In each hour a supplier owes the "
    "price above the strike on its share of the load served, a share set by its rating. It still "
    "sells its own output at the spot price. Load receives those payments and pays for the options "
    "in proportion to its share of the peak hours of the year's three highest days.",
    "The default costs, cap and strike are that paper's examples, in dollars of 2013. Prices are "
    "not adjusted for inflation.",
    "The back-test takes prices as they were, and sells the option at its mean cost over the same "
    "history. It leaves out outages, the option's effect on offers, and any risk premium.",
)
_PARTLY_COVERED = (
    "The option removes the gain only up to the obligation. A supplier that still produces more "
    "than its obligation gains from a higher price on the excess."
)


@analysis("design options")
def options_report(
    *,
    prices: Source | None = None,
    load: Source | None = None,
    retailers: Source | None = None,
    suppliers: Source | None = None,
    generation: Source | None = None,
    export_prices: Source | None = None,
    nodes: Sequence[str] = (),
    strike_price: float = Adequacy.strike_price,
    price_cap: float = Adequacy.price_cap,
    value_of_lost_load: float = Adequacy.value_of_lost_load,
    fixed_cost: float = Adequacy.fixed_cost,
    capacity_price: float | None = None,
    marginal_cost: float = StrikeBacktest.marginal_cost,
    withheld_mw: float = EnergyWithholding.withheld_mw,
    competitive_price: float = EnergyWithholding.competitive_price,
    raised_price: float = EnergyWithholding.raised_price,
    seed: int = 0,
    title: str | None = None,
    reading: ReadOptions | None = None,
) -> Report:
    """Value and settle the reliability options of Cramton, Ockenfels and Stoft (2013).

    A supplier owes max(price - strike, 0) on its share of the load: see ``Adequacy``,
    ``StrikeBacktest`` and ``ReliabilityOptions``.

    Args:
        prices: Energy prices; simulated by default.
        load: The market's load.
        retailers: ``time_utc, retailer, load_mw``, in place of ``load``.
        suppliers: The table of ``ReliabilityOptions``; five invented suppliers by default.
        generation: ``time_utc, supplier, output_mw`` and optionally ``export_mw``; else simulated.
        export_prices: The prices that exports earn.
        nodes: The nodes whose prices are averaged; the market's own aggregate by default.
        strike_price: In $/MWh.
        price_cap: The price in a blackout, in $/MWh. It does not alter the given prices.
        value_of_lost_load: In $/MWh.
        fixed_cost: The rental cost of reliable capacity, in $/MW-year.
        capacity_price: What a MW of rating is paid, in $ a year; by default equation 6's.
        marginal_cost: That of the back-test's peaker, in $/MWh.
        withheld_mw: What a 1,000 MW supplier withholds in the example hour.
        competitive_price: That hour's price without withholding, in $/MWh.
        raised_price: That hour's price with it, in $/MWh.
        seed: Seed of whatever is simulated.
        title: The heading of the report.
        reading: Settles what the files leave ambiguous. Its ``timezone`` also defines the calendar.

    Returns:
        The missing money, the option's value at each strike, and who pays whom.

    Examples:
        >>> from peakload.reports import options_report
        >>> options_report().tables["adequacy"].loc[0, "missing_money"].item()
        76000.0
    """
    adequacy = Adequacy(
        fixed_cost=fixed_cost,
        value_of_lost_load=value_of_lost_load,
        price_cap=price_cap,
        strike_price=strike_price,
    )
    example = EnergyWithholding(
        withheld_mw=withheld_mw,
        competitive_price=competitive_price,
        raised_price=raised_price,
        strike_price=strike_price,
    )
    inputs = read_inputs(
        adequacy,
        prices=prices,
        load=load,
        retailers=retailers,
        suppliers=suppliers,
        generation=generation,
        export_prices=export_prices,
        nodes=nodes,
        seed=seed,
        reading=reading,
    )
    result = analyse(
        inputs, adequacy, example, marginal_cost=marginal_cost, capacity_price=capacity_price
    )
    return _assembled(result, title or "Reliability options")


def _assembled(result: OptionAnalysis, title: str) -> Report:
    files = result.inputs.files
    sections = [backtest.section(result), blackouts.section(result)]
    method = [*_METHOD, f"Days, months and years are in {files.timezone}."]
    if result.settled is not None:
        sections.append(settlement.section(result, result.settled))
        if "generation" not in files.read:
            method.append(f"{SIMULATED_OUTAGES} Load is shared by capacity in service.")
    if result.one_hour is not None:
        sections.append(one_hour.section(result, result.one_hour))
    sections.append(
        withholding.section(result.example, "the option", _PARTLY_COVERED, result.currency)
    )
    if "prices" not in files.read:
        method.append(SIMULATED_MARKET)
    return Report(
        title=title,
        lead=backtest.figure(result),
        findings=[],
        sections=sections,
        method=method,
        accounts=files.accounts,
        warnings=result.warnings,
        simulated="prices" not in files.read,
        units={"money": result.currency.symbol},
    )
