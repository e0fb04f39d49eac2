"""The inputs of the demand-curve report."""

from dataclasses import dataclass, replace

import pandas as pd

from ...._core.messages import Message
from ...._core.times.calendar import Calendar
from ....clean.options import ReadOptions, Source
from ....datasets.capacity_examples import example_zones
from ....errors import ParameterError
from ....solve.auction import AuctionMarket
from ....solve.auction.units import PriceUnit
from ...auction.reading import read_market
from ..reading import Files
from ..units import PER_KW_MONTH, CapacityUnit


@dataclass(frozen=True, kw_only=True)
class CurveInputs:
    """What was read.

    Attributes:
        files: The accounts and warnings of the reading.
        zones: The user's zones, or else the paper's.
        history: Past capacities, each as a multiple of its requirement.
        market: Past auctions.
        unit: The unit in which prices are shown.
    """

    files: Files
    zones: pd.DataFrame
    history: pd.Series | None
    market: AuctionMarket | None
    unit: CapacityUnit


def read_inputs(
    *,
    offers: Source | None,
    curves: Source | None,
    zones: Source | None,
    history: Source | None,
    net_cone: float | None,
    price_unit: str | None,
    auction_hours: float | None,
    location: str | None,
    locality: str | None,
    reading: ReadOptions | None,
) -> CurveInputs:
    """Read whichever inputs are given."""
    files = Files(reading)
    market = None
    if offers is not None and curves is not None:
        market, accounts = read_market(
            offers,
            curves,
            location=location,
            locality=locality,
            net_cone=net_cone,
            price_unit=price_unit,
            reading=reading,
        )
        files.accounts += accounts
        price_unit = market.price_unit
        if auction_hours is not None:
            market = replace(market, auction_hours=auction_hours)
    else:
        files.warnings += _unused(location=location, locality=locality)
    return CurveInputs(
        files=files,
        zones=example_zones() if zones is None else files.zones(zones),
        history=None if history is None else files.capacity_history(history),
        market=market,
        unit=PER_KW_MONTH if price_unit is None else _capacity_unit(price_unit),
    )


def _unused(**arguments: str | None) -> list[Message]:
    return [
        Message("argument-unused", f"`{name}=` has no effect without `offers=` and `curves=`.")
        for name, value in arguments.items()
        if value is not None
    ]


def _capacity_unit(name: str) -> CapacityUnit:
    unit = PriceUnit.settle(name, 1, Calendar.of(["any auction"]))
    if unit.per == "MWh":
        raise ParameterError(
            f"prices in {name} are for energy, and the curve prices capacity",
            "Give prices of capacity, in a unit such as $/kW-month or $/MW-day",
        )
    return CapacityUnit.of(unit)
