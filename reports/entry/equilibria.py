"""The section on each scenario's equilibrium: the paper's Table 2, and the first one's hours."""

from ...sweeps.entry.price_check import OBSERVED
from ...sweeps.entry.sweep import EntrySweep
from ..document import Section, Table
from .analysis import Analysis, Row
from .money import DOLLARS, Money
from .side_by_side import MOST_SIDE_BY_SIDE, in_use, side_by_side

_PRICES = ["mean_mw", "max_mw", "mean_price", "max_price", "flat_rate", "capacity_adder"]
_COSTS = ["energy_cost", "capacity_payments", "total_cost", "total_cost_per_capita"]
_IF_ANY = [
    "incumbent_profit",
    "carbon_revenue",
    "unserved_mwh",
    "shortage_hours",
    "added_load_cost",
]


def equilibria_section(found: Analysis) -> Section:
    """Return the prices and shortages under each design, and the tables of scenarios and hours."""
    findings = [_prices(found.rows[name], found.money) for name in found.firsts]
    tables = [scenarios_table(found.sweep, found.money), _hours_table(found)]
    return Section("Equilibria", tables, findings)


def scenarios_table(sweep: EntrySweep, money: Money = DOLLARS) -> Table:
    """Return Table 2: quantities, prices, entry and costs."""
    frame = sweep.scenarios
    by_peak = (frame["pass_through"] == "summer-peak").any()
    shown = [
        *_PRICES,
        "flat_retail_price",
        *(["rtp_adder"] if by_peak else []),
        "capacity_price",
        "capacity_price_per_day",
        *frame.filter(regex="^entry_.+_mw$"),
        "entry_mw",
        *_COSTS,
        "scarcity_rents",
        *in_use(frame, _IF_ANY),
    ]
    few = len(frame) <= MOST_SIDE_BY_SIDE
    display = frame[["scenario", *shown]]
    if few:
        display = side_by_side("scenarios", frame[shown], frame["scenario"].tolist(), money)
    return Table(
        "scenarios",
        frame,
        "The equilibrium of each scenario.",
        note="Costs, profits and shortages are for a year. The CSV file has money in whole units, "
        "and capacity prices per MW-year too.",
        display=display,
        max_rows=60,
        folded=not few,
    )


def _hours_table(found: Analysis) -> Table:
    name = next(iter(found.firsts))
    hours = found.first.hours
    if found.price_check is not None:
        hours = hours.assign(observed_price=found.price_check.hours[OBSERVED])
    return Table("hours", hours.reset_index(), f"Each hour under {name}.", on_page=False)


def _prices(row: Row, money: Money) -> str:
    text = (
        f"Under {row['scenario']}, flat-rate customers pay {money(row['flat_retail_price'])}/MWh. "
        f"The wholesale price averages {money(row['mean_price'])}/MWh and peaks at "
        f"{money(row['max_price'])}/MWh."
    )
    if round(row["unserved_mwh"]) > 0:
        text += (
            f" Load is rationed in {row['shortage_hours']:,.1f} hours a year, by "
            f"{row['unserved_mwh']:,.0f} MWh in all."
        )
    return text
