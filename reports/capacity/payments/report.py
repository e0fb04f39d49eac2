"""``peakload design payments`` as one function."""

from collections.abc import Sequence

from ....clean.options import ReadOptions, Source
from ....solve.capacity.payments import CapacityPayments
from ....solve.capacity.peak_rent import PeakEnergyRent
from ....solve.capacity.withholding import EnergyWithholding
from ...document import Report
from ...formatting import count
from ...provenance import analysis
from .. import withholding
from ..simulations import SIMULATED_MARKET, SIMULATED_OUTAGES
from . import rent
from . import suppliers as scores
from .analysis import PaymentAnalysis, analyse
from .reading import read_inputs


@analysis("design payments")
def payments_report(
    *,
    prices: Source | None = None,
    suppliers: Source | None = None,
    availability: Source | None = None,
    shortages: Source | None = None,
    nodes: Sequence[str] = (),
    short_run_profit: float = CapacityPayments.short_run_profit,
    marginal_cost: float = PeakEnergyRent.marginal_cost,
    peaker_availability: float = PeakEnergyRent.peaker_availability,
    smoothing_months: int = PeakEnergyRent.smoothing_months,
    shortage_price: float = CapacityPayments.shortage_price,
    score_weight: float = CapacityPayments.score_weight,
    withheld_mw: float = EnergyWithholding.withheld_mw,
    competitive_price: float = EnergyWithholding.competitive_price,
    raised_price: float = EnergyWithholding.raised_price,
    seed: int = 0,
    title: str | None = None,
    reading: ReadOptions | None = None,
) -> Report:
    """Settle the monthly capacity payments of Cramton and Stoft (2005).

    A supplier is paid capacity x availability score x (curve's price - peak energy rent): see
    ``CapacityPayments``.

    Args:
        prices: Energy prices; simulated by default.
        suppliers: ``supplier, capacity_mw`` and optionally ``initial_score`` and ``availability``;
            five invented ones by default.
        availability: ``time_utc, supplier, availability`` in at least the shortage hours;
            simulated by default.
        shortages: ``time_utc`` of the hours that were short of operating reserves.
        nodes: The nodes whose prices are averaged; the market's own aggregate by default.
        short_run_profit: The demand curve's price, in $/MW-year.
        marginal_cost: The benchmark peaker's, in $/MWh.
        peaker_availability: The share of the rent that a real peaker captures.
        smoothing_months: Months over which the rent is averaged.
        shortage_price: An hour priced above this, in $/MWh, is a shortage hour.
        score_weight: The weight of each shortage hour in a score.
        withheld_mw: What a 1,000 MW supplier withholds in the example hour.
        competitive_price: That hour's price without withholding, in $/MWh.
        raised_price: That hour's price with it, in $/MWh.
        seed: Seed of whatever is simulated.
        title: The heading of the report.
        reading: Settles what the files leave ambiguous. Its ``timezone`` also defines the months.

    Returns:
        Each month's rent and capacity price, and each supplier's scores and payments. With
        your own prices, no month beyond them is settled.

    Examples:
        >>> from peakload.reports import payments_report
        >>> len(payments_report().tables["suppliers"])  # on a simulated market
        5
    """
    inputs = read_inputs(
        prices=prices,
        suppliers=suppliers,
        availability=availability,
        shortages=shortages,
        nodes=nodes,
        seed=seed,
        reading=reading,
    )
    model = CapacityPayments(
        rent=PeakEnergyRent(
            prices=inputs.prices,
            marginal_cost=marginal_cost,
            peaker_availability=peaker_availability,
            smoothing_months=smoothing_months,
            timezone=inputs.files.timezone,
        ),
        suppliers=inputs.suppliers,
        availability=inputs.availability,
        short_run_profit=short_run_profit,
        shortage_price=shortage_price,
        reserve_shortages=inputs.reserve_shortages,
        score_weight=score_weight,
        settle_next_month=prices is None,  # a real market is settled only where it was observed
    )
    example = EnergyWithholding(
        withheld_mw=withheld_mw,
        competitive_price=competitive_price,
        raised_price=raised_price,
        strike_price=marginal_cost,
        hedged_share=peaker_availability,
    )
    result = analyse(inputs.files, model, example)
    return _assembled(result, title or "Capacity payments for performance")


def _assembled(result: PaymentAnalysis, title: str) -> Report:
    files = result.files
    method = [_method(result)]
    if "prices" not in files.read:
        method.append(SIMULATED_MARKET)
    if "availability" not in files.read:
        method.append(SIMULATED_OUTAGES)
    return Report(
        title=title,
        lead=rent.figure(result),
        findings=[],
        sections=[
            rent.section(result),
            scores.section(result),
            withholding.section(result.example, "the deduction", _remark(result), result.currency),
        ],
        method=method,
        accounts=files.accounts,
        warnings=result.warnings,
        simulated="prices" not in files.read,
        units={"money": result.currency.symbol},
    )


def _remark(result: PaymentAnalysis) -> str:
    remark = (
        "The deduction is a call option struck at the peaker's marginal cost. It covers the "
        "supplier's capacity times its score times the peaker's availability, is collected over "
        "the smoothing period, and is not discounted here."
    )
    if not result.score_loss > 0:  # it is NaN without shortage hours
        return remark
    return (
        f"{remark} Missing a shortage hour also lowers the score. At this history's rate of "
        "shortage hours, that would in time cost the supplier a further "
        f"{result.currency(result.score_loss)}."
    )


def _method(result: PaymentAnalysis) -> str:
    model = result.model
    return (
        "The design is that of Cramton and Stoft (2005). The peak energy rent is every hour's "
        f"price above the peaker's marginal cost, times {model.rent.peaker_availability:g}; rents "
        "from reserves are not counted. A month's capacity price is a twelfth of the short-run "
        f"profit less the mean rent of the {count(model.rent.smoothing_months, 'month')} before, "
        f"and not below zero. Each shortage hour, priced above "
        f"{result.currency(model.shortage_price)}/MWh or short of reserves, moves a score "
        f"{100 * model.score_weight:g}% of the way to that hour's "
        "availability. A supplier is paid the price on its capacity times its score at the start "
        f"of the month. Months are in {model.rent.timezone}. The paper names no costs, so the "
        "default marginal cost and short-run profit are those of Cramton, Ockenfels and Stoft "
        "(2013), in that year's dollars. Prices are not adjusted for inflation."
    )
