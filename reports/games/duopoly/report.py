"""``peakload design duopoly`` as one function."""

from ....solve.games.duopoly import Duopoly
from ...document import Report
from ...provenance import analysis
from . import checks, designs, mechanism, offers
from .analysis import analyse

_METHOD = (
    "The model is that of Schwenen (2011, chapter 1). Demand is inelastic and uniform between zero "
    "and its peak. Two firms with no costs choose how much to offer and then one bid each, before "
    "they know demand. The last bid needed sets the price. If demand exceeds the offers, the grid "
    "fails and no energy is paid for. The paper has no numerical example, so the default "
    "capacities and caps are illustrative.",
    "Under the mechanism, a uniform-price auction first buys the requirement, and each firm must "
    "then offer at least what it sold. The small firm offers that auction the capacity at which "
    "its loss of energy profit from one more MW equals the capacity price.",
)


@analysis("design duopoly")
def duopoly_report(
    *,
    small_capacity: float = Duopoly.small_capacity,
    large_capacity: float = Duopoly.large_capacity,
    price_cap: float = Duopoly.price_cap,
    capacity_price_cap: float = Duopoly.capacity_price_cap,
    requirement: float = Duopoly.requirement,
    draws: int = 200_000,
    seed: int = 0,
    title: str | None = None,
) -> Report:
    """Compare an energy-only duopoly with one under a capacity mechanism (Schwenen 2011, ch. 1).

    The blackout probability is one less the two firms' offers: see ``Duopoly``.

    Args:
        small_capacity: The smaller firm's capacity, as a share of peak demand.
        large_capacity: The larger firm's capacity, as a share of peak demand.
        price_cap: The cap on energy bids, $/MWh.
        capacity_price_cap: The cap on capacity bids, $ per MW held available for an hour.
        requirement: The capacity that the mechanism buys, as a share of peak demand.
        draws: Auctions played to check the exact results.
        seed: Seed of those draws.
        title: The heading of the report.

    Returns:
        Offers, prices and payments under each design, and at other capacity prices.

    Examples:
        >>> from peakload.reports import duopoly_report
        >>> duopoly_report(draws=1000).tables["outcomes"]["design"].tolist()
        ['energy-only', 'capacity-mechanism']
    """
    model = Duopoly(
        small_capacity=small_capacity,
        large_capacity=large_capacity,
        price_cap=price_cap,
        capacity_price_cap=capacity_price_cap,
        requirement=requirement,
    )
    duopoly = analyse(model, draws=draws, seed=seed)
    withholding = offers.section(duopoly)
    capacity_price = mechanism.section(duopoly)
    return Report(
        title=title or "Supply security with two strategic firms",
        lead=mechanism.figure(duopoly),
        findings=[withholding.findings[0], capacity_price.findings[0]],
        sections=[designs.section(duopoly), withholding, capacity_price, checks.section(duopoly)],
        method=_METHOD,
        warnings=duopoly.result.warnings,
    )
