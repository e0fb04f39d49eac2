"""The inputs of the options report, on common hours, with what is not given simulated."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from ....clean.options import ReadOptions, Source
from ....datasets.capacity_examples import example_suppliers, simulate_market, simulate_output
from ....errors import InputError
from ....solve.capacity.adequacy import Adequacy
from ...inputs import locating_rows
from ..reading import Files, needs

_NEEDS = {
    "load": ("prices",),
    "retailers": ("prices",),
    "generation": ("prices", "suppliers"),
    "export_prices": ("generation",),
}


@dataclass(frozen=True, kw_only=True)
class OptionInputs:
    """What ``ReliabilityOptions`` takes, or None where lacking, and the ``files`` read."""

    files: Files
    prices: pd.Series
    suppliers: pd.DataFrame
    load_mw: pd.DataFrame | None = None
    output_mw: pd.DataFrame | None = None
    export_mw: pd.DataFrame | None = None
    export_prices: pd.Series | None = None

    @property
    def total_load(self) -> pd.Series | None:
        """The market's load, which without a file of its own is the suppliers' output."""
        parts = self.output_mw if self.load_mw is None else self.load_mw
        return None if parts is None else parts.sum(axis=1)


def read_inputs(
    adequacy: Adequacy,
    *,
    prices: Source | None,
    load: Source | None,
    retailers: Source | None,
    suppliers: Source | None,
    generation: Source | None,
    export_prices: Source | None,
    nodes: Sequence[str],
    seed: int,
    reading: ReadOptions | None,
) -> OptionInputs:
    """Read whichever inputs are given. Without prices, simulate a market at the optimum."""
    given = {"prices": prices, "load": load, "suppliers": suppliers, "generation": generation}
    needs(given | {"retailers": retailers, "export_prices": export_prices}, _NEEDS)
    if load is not None and retailers is not None:
        raise InputError("`load=` and `retailers=` both give the load", "Give one of them")
    files = Files(reading)
    with locating_rows(files.read):
        fleet = example_suppliers()
        if suppliers is not None:
            fleet = files.suppliers(suppliers, to_simulate=generation is None)
        if prices is None:
            return _simulated(files, fleet, adequacy, seed)
        inputs = OptionInputs(files=files, prices=files.prices(prices, nodes), suppliers=fleet)
        hours = inputs.prices.index
        if load is not None:
            inputs = replace(inputs, load_mw=files.load(load))
        if retailers is not None:
            inputs = replace(inputs, load_mw=files.retailers(retailers, hours))
        if generation is not None:
            output_mw, export_mw = files.generation(generation, fleet, hours)
            inputs = replace(inputs, output_mw=output_mw, export_mw=export_mw)
        if export_prices is not None:
            inputs = replace(inputs, export_prices=files.prices(export_prices, (), "export prices"))
        return _with_output(_on_common_hours(inputs), seed)


def _simulated(files: Files, fleet: pd.DataFrame, adequacy: Adequacy, seed: int) -> OptionInputs:
    market = simulate_market(fleet, adequacy, seed=seed)
    return OptionInputs(
        files=files,
        prices=market.prices,
        suppliers=fleet,
        load_mw=market.load_mw,
        output_mw=market.output_mw,
    )


def _on_common_hours(inputs: OptionInputs) -> OptionInputs:
    series = {"prices": inputs.prices, "load": inputs.load_mw, "generation": inputs.output_mw}
    hours = {name: each.index for name, each in series.items() if each is not None}
    common = inputs.files.common_hours(hours)

    def cut(table: pd.DataFrame | None) -> pd.DataFrame | None:
        return None if table is None else table.loc[common]

    return replace(
        inputs,
        prices=inputs.prices.loc[common],
        load_mw=cut(inputs.load_mw),
        output_mw=cut(inputs.output_mw),
        export_mw=cut(inputs.export_mw),
    )


def _with_output(inputs: OptionInputs, seed: int) -> OptionInputs:
    """Simulate who serves the load, if there is load and no generation."""
    load = inputs.total_load
    if load is None or inputs.output_mw is not None:
        return inputs
    if load.max() <= 0:
        raise InputError("load is never above 0", "Give load in MW, as positive numbers")
    fleet = inputs.suppliers
    if inputs.files.has_invented_suppliers:
        fleet = example_suppliers(load.max())
    return replace(inputs, suppliers=fleet, output_mw=simulate_output(fleet, load, seed=seed))
