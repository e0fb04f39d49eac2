"""The PJM study's cells: what each rests on, what it is worth, and where the paper is at fault."""

from collections.abc import Iterator

from ...._core.pjm_defaults import RETAIL_PRICE
from ....datasets.pjm import pjm_technologies
from ....datasets.shipped import parameters
from ..scorecard import Cell, Evidence, Key, given, printed
from . import numbers
from .analysis import Analysis
from .data import Basis
from .numbers import FIGURE_8_SHARES, Number
from .paper import TO_ENERGY_ONLY

_NO_INCUMBENTS = ("Table A7", "Table A8")
_SUMMER_PEAK = ("Table A9", "Table A10")

# With no incumbents, zero profit fixes these whatever the load. Baseload is always dominated.
_FROM_TABLE_1 = "Follows from Table 1 alone, whatever the data."
_LOAD_FREE = ("capacity price", "mean energy price", "maximum energy price ($/MWh) ICAP")
_SUMS_AND_RATIOS = (
    "flat retail price",
    "total ",
    "fall in maximum quantity",
    "average consumer",
    "net gain ($ per capita)",
    "net gain over costs",
    "fall in profit with 50 MW more (share",
)
_REMARKS = {  # by the start of a row's name
    "net gain over costs": "Over the new scenario's costs, which the paper calls the baseline.",
    "summer peak adder": "Six hours a day carry it here; the paper may count seven.",
    "net gain over that under": 'The paper says "half".',
    "net gain over that from": 'Sections 1 and 8 say "twice".',
    "share at which": f"Among the shares {', '.join(map(str, FIGURE_8_SHARES))}.",
}


def all_cells(found: Analysis) -> list[Cell]:
    """Return a cell for each published number."""
    _, main, base = found.base
    cells = [
        *_table_1(),
        *cells_of("Section 6.1", numbers.quantity_numbers(base, found.equilibria), main),
        *cells_of("Section 6.2", numbers.derived_numbers(base), main),
        *cells_of("Section 6.3", numbers.share_numbers(found.shares, found.by_share), main),
    ]
    for case, basis, sweep in (found.base, *found.variants):
        cells += cells_of(case.results, numbers.result_numbers(sweep), basis)
        cells += cells_of(case.welfare, numbers.welfare_numbers(sweep), basis)
        if case.results in _SUMMER_PEAK:
            cells += cells_of("Section 6.2", numbers.summer_numbers(sweep), basis)
    return cells


def _table_1() -> Iterator[Cell]:
    """Yield the fixed costs, which are a difference of two printed rows, and the inputs."""
    fixed = {each.name.replace("_", " "): each.fixed_cost for each in pjm_technologies()}
    for exhibit, row, column in printed("pjm"):
        if exhibit == "Table 1" and row.startswith("fixed cost"):
            yield Cell(exhibit, row, column, fixed[column], evidence="arithmetic")
        elif exhibit == "Table 1":
            yield given(exhibit, row, column)


def cells_of(exhibit: str, values: Iterator[Number], basis: Basis) -> Iterator[Cell]:
    """Yield a cell for each of the values that the paper prints."""
    published = printed("pjm")
    errata = _errata()
    for row, column, value in values:
        key = exhibit, row, column
        if key not in published:
            continue
        evidence = _evidence(*key)
        if row.startswith("baseload") or _is_load_free(*key):
            yield Cell(*key, float(value), note=_FROM_TABLE_1, evidence=evidence)
        elif row.startswith("scarcity rents") and column.startswith("ICAP"):
            yield given(*key)  # zero by the definition of the design
        else:
            remarks = [text for start, text in _REMARKS.items() if row.startswith(start)]
            erratum, predicted = errata.get(key, ("", None))
            yield Cell(
                *key,
                float(value),
                basis.inputs,
                note=" ".join([*remarks, basis.note]),
                if_differs=basis.if_differs,
                erratum=erratum,
                predicted=predicted,
                evidence=evidence,
            )


def _is_load_free(exhibit: str, row: str, column: str) -> bool:
    return exhibit in _NO_INCUMBENTS and f"{row} {column}".startswith(_LOAD_FREE)


def _evidence(exhibit: str, row: str, column: str) -> Evidence:
    energy_only = column.startswith("energy only")
    repeats = [
        row.startswith("baseload"),  # it costs more than combined cycle on both counts
        exhibit in _SUMMER_PEAK and energy_only,  # there is no adder, so these are Tables 2 and 3
        energy_only and row.startswith(("flat retail price", "total costs ($ billion)")),
        _is_load_free(exhibit, row, column) and column.endswith("20%"),  # the same as at 10%
        (exhibit, row) == ("Table A8", "net gain ($ million)"),  # it is the consumer surplus
        (row, column) == ("highest price ($/MWh)", "energy only 20%"),  # it is in Table 2
    ]
    if any(repeats):
        return "trivial"
    is_peakers_cost = _is_load_free(exhibit, row, column) and not row.startswith("mean")
    is_derived = exhibit == "Section 6.2" or row.startswith(_SUMS_AND_RATIOS)
    return "arithmetic" if is_peakers_cost or is_derived else "model"


def _errata() -> dict[Key, tuple[str, float]]:
    """Return each contradiction, with the value that the paper's other numbers call for."""
    published = printed("pjm")
    errata = {
        ("Section 6.3", "fall in the peak price with 50 MW more (share)", "energy only 5%"): (
            "At the paper's own 5% share and peak price, real-time customers take about 5.9 GW, so "
            "50 MW more lowers the price by about 15%; halving it would take over 200 MW.",
            _fall_in_peak_price(),
        )
    }
    icap_peak = float(published["Table 2", "maximum quantity (GW)", "ICAP 20%"])
    energy_only_peak = float(published["Table 2", "maximum quantity (GW)", "energy only 20%"])
    errata["Section 6.1", "fall in maximum quantity (GW)", TO_ENERGY_ONLY] = (
        "Table 2's columns give 7.8 GW. The text's 4.3 is the gap between its energy-only columns.",
        icap_peak - energy_only_peak,
    )
    conversion = {
        "energy only: 10% to 20%": "Its rows per capita confirm both.",
        "ICAP: 0% to 20%": "Conversion from PDF could explain this.",
    }
    for column, remark in conversion.items():
        errata["Table A8", "net gain ($ million)", column] = (
            "With no incumbents, the net gain is the change in consumer surplus, for which the "
            f"table prints another number. {remark}",
            float(published["Table A8", "consumer surplus ($ million)", column]),
        )
    return errata


def _fall_in_peak_price() -> float:
    """Work out section 6.3's fall in the peak price from printed numbers, without the solver."""
    published = printed("pjm")
    paper = parameters("pjm")
    elasticity = paper["elasticity"]

    def relative_demand(price: str) -> float:
        return (float(price) / RETAIL_PRICE) ** elasticity

    peak_gw, peak_price, flat_rate = (
        published["Table 2", row, "energy only 10%"]
        for row in ("maximum quantity (GW)", "maximum energy price ($/MWh)", "flat rate ($/MWh)")
    )
    bought = 0.1 * relative_demand(peak_price) + 0.9 * relative_demand(flat_rate)
    peak_demand_mw = 1e3 * float(peak_gw) / bought
    price = published["Section 6.3", "highest price ($/MWh)", "energy only 5%"]
    real_time_mw = 0.05 * peak_demand_mw * relative_demand(price)
    extra_mw = 50 / (1 + paper["reserve_margin"])
    return 1 - (1 + extra_mw / real_time_mw) ** (1 / elasticity)
