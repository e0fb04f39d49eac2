"""``peakload design metering`` as one function."""

from collections.abc import Sequence

from ....solve.games.metering import MeteringMarket
from ...document import Report
from ...provenance import analysis
from . import prices, welfare
from .analysis import analyse

RTP_SHARES = (0.5, 0.75, 1.0)

_METHOD = (
    "The model is that of Boom and Schwenen (2011), in its own units. A consumer buys its type "
    "plus a common shock less the price, with types uniform on [0.5, 1.5] and the shock on [0, 1]. "
    "The largest consumers get meters first and pay the wholesale price. The rest fix a retail "
    "price before the shock is known, and go without power when the wholesale price exceeds it. "
    "Two generators with no costs see the shock and bid in a uniform-price auction. The paper has "
    "no numerical example, so the default capacities are illustrative.",
    "Surplus includes a loss from the shock that consumers bear whatever they buy, so it can be "
    "negative, and only differences in it have a meaning.",
    "Equilibria are computed from demand and the auction rule. Where demand drops past capacity at "
    "the retail price, so that no price clears the market, the price is the retail price and the "
    "smallest retail customers are disconnected first.",
    "Expectations over shocks use Gaussian quadrature between the jumps and kinks. Halving its "
    "points moves no result by more than 0.00001; if it did, the solver would stop with an error.",
)


@analysis("design metering")
def metering_report(
    *,
    small_capacity: float = MeteringMarket.small_capacity,
    large_capacity: float = MeteringMarket.large_capacity,
    rtp_shares: Sequence[float] = RTP_SHARES,
    title: str | None = None,
) -> Report:
    """Show who gains as real-time meters spread in a duopoly (Boom and Schwenen 2011).

    A consumer buys type + shock - price, in the paper's own units: see ``MeteringMarket``.

    Args:
        small_capacity: The smaller generator's capacity. Demand at a price of zero is 1 to 2.
        large_capacity: The larger generator's capacity.
        rtp_shares: Shares of consumers on meters to compare with none. The figures and the table
            ``spread`` cover every share.
        title: The heading of the report.

    Returns:
        Prices, each group's surplus, profit and welfare at each share.

    Examples:
        >>> from peakload.reports import metering_report
        >>> metering_report(rtp_shares=[0.5]).tables["outcomes"]["rtp_share"].tolist()
        [0.0, 0.5]
    """
    model = MeteringMarket(small_capacity=small_capacity, large_capacity=large_capacity)
    metering = analyse(model, rtp_shares)
    return Report(
        title=title or "Real-time meters with two strategic generators",
        lead=welfare.figure(metering),
        findings=[],
        sections=[welfare.section(metering), prices.section(metering)],
        method=_METHOD,
        warnings=metering.warnings,
    )
