"""``peakload design duopoly`` and ``peakload design metering``."""

from pathlib import Path
from typing import Annotated

from ._app import design
from ._shared import Numbers, Out, Seed, Title, flag, publishes


@design.command(epilog="Example: peakload design duopoly --capacity-price-cap 300")
@publishes("duopoly_report")
def duopoly(
    small_capacity: Annotated[
        float, flag("Smaller firm's capacity, as a share of peak demand.")
    ] = 0.48,
    large_capacity: Annotated[
        float, flag("Larger firm's capacity. The two add up to at most 1.")
    ] = 0.52,
    price_cap: Annotated[float, flag("Cap on energy bids, $/MWh.")] = 1000.0,
    capacity_price_cap: Annotated[
        float, flag("Cap on capacity bids, $ per MW held available for an hour.")
    ] = 200.0,
    requirement: Annotated[
        float,
        flag(
            "Capacity that the mechanism buys, as a share of peak demand. "
            "It must be more than the larger firm has."
        ),
    ] = 1.0,
    draws: Annotated[int, flag("Auctions played to check the results.")] = 200_000,
    seed: Seed = 0,
    title: Title = None,
    out: Out = Path("output/duopoly"),
) -> None:
    """Blackouts and prices with two firms, with and without a capacity mechanism.

    Solves Schwenen (2011, chapter 1). The paper has no numerical example, so the defaults are
    illustrative.
    """


@design.command(epilog="Example: peakload design metering --small-capacity 1.1 --rtp-share 0.6")
@publishes("metering_report")
def metering(
    small_capacity: Annotated[
        float,
        flag(
            "Smaller generator's capacity, in units in which demand at a price of zero runs "
            "from 1 to 2."
        ),
    ] = 0.8,
    large_capacity: Annotated[float, flag("Larger generator's capacity, in the same units.")] = 1.2,
    rtp_shares: Annotated[
        Numbers,
        flag(
            "Share of consumers on meters, 0 to 1. Repeats.  [default: 0.5, 0.75, 1]",
            "X",
            "--rtp-share",
        ),
    ] = None,
    title: Title = None,
    out: Out = Path("output/metering"),
) -> None:
    """Who gains as real-time meters spread, with two strategic generators.

    Solves Boom and Schwenen (2011). The paper has no numerical example, so the default capacities
    are illustrative.
    """
