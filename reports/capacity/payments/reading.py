"""The inputs of the payments report, with what is not given simulated."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from ....clean.options import ReadOptions, Source
from ....datasets.capacity_examples import (
    example_suppliers,
    simulate_availability,
    simulate_market,
)
from ....solve.capacity.adequacy import Adequacy
from ...inputs import locating_rows
from ..reading import Files, needs

_NEEDS = {"availability": ("suppliers", "prices"), "shortages": ("prices",)}


@dataclass(frozen=True, kw_only=True)
class PaymentInputs:
    """The series and tables that ``CapacityPayments`` takes, and the ``files`` that were read."""

    files: Files
    prices: pd.Series
    suppliers: pd.DataFrame
    availability: pd.DataFrame
    reserve_shortages: pd.DatetimeIndex | None


def read_inputs(
    *,
    prices: Source | None,
    suppliers: Source | None,
    availability: Source | None,
    shortages: Source | None,
    nodes: Sequence[str],
    seed: int,
    reading: ReadOptions | None,
) -> PaymentInputs:
    """Read whichever inputs are given, and simulate the rest."""
    given = {"prices": prices, "suppliers": suppliers}
    needs(given | {"availability": availability, "shortages": shortages}, _NEEDS)
    files = Files(reading)
    with locating_rows(files.read):
        fleet = example_suppliers()
        if prices is None:
            series = simulate_market(fleet, Adequacy(), seed=seed).prices
        else:
            series = files.prices(prices, nodes)
        if suppliers is not None:
            fleet = files.suppliers(suppliers, to_simulate=availability is None)
        reserve = None if shortages is None else files.shortages(shortages, series.index)
        if availability is None:
            record = simulate_availability(fleet, series.index, seed=seed)
        else:
            record = files.availability(availability, fleet, series.index)
    return PaymentInputs(
        files=files, prices=series, suppliers=fleet, availability=record, reserve_shortages=reserve
    )
