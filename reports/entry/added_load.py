"""The section on what added load costs existing customers, and what would lower that cost."""

from ..comparisons import transition
from ..document import Section, Table
from ..formatting import change
from .alternatives import hours_off
from .analysis import Analysis, Row
from .uncertainty import range_of_change, span_of

_SHOWN = [
    "scenario",
    "bill_before",
    "bill_after",
    "energy_change",
    "capacity_change",
    "flat_retail_price_before",
    "flat_retail_price_after",
]


def added_load_section(found: Analysis) -> Section | None:
    """Return each scenario's bills beside those of the same scenario with no added load."""
    if found.added_load.empty:
        return None
    money = found.money
    main = _main_case(found)
    table = Table(
        "added_load",
        found.added_load,
        "What existing customers pay in a year, before and after the load is added.",
        note="Each scenario is compared with the same one without added load. Bills are for "
        "wholesale energy and capacity, and include customers' response to prices.",
        display=found.added_load[_SHOWN],
    )
    per_person = money.more_or_less(main["bill_change_per_capita"])
    who_pays = (
        f"In the main case, existing customers pay {per_person} a year for each person served. "
        f"The added load itself pays {money(main['added_load_cost'])} a year."
    )
    profit = found.beyond_rounding(main["incumbent_profit_change"])
    if profit:
        who_pays += f" The profit of existing plants {change(profit, money(abs(profit)))} a year."
    return Section("What the added load costs", [table], [who_pays, *_explanations(found)])


def cost_finding(found: Analysis) -> str:
    """Say what existing customers pay before and after, for energy and for capacity."""
    money = found.money
    case = _main_case(found)
    rise = found.beyond_rounding(case["bill_change"])
    span = span_of(found, "bill_change", case["scenario"], case["baseline"])
    size = f"{money(abs(rise))} a year{range_of_change(money, span, rise)}"
    text = f"With {_load_in_words(case)}, what existing customers pay {change(rise, size)}"
    text += _from_to(money(case["bill_before"]), money(case["bill_after"]))

    energy = money.more_or_less(found.beyond_rounding(case["energy_change"]))
    capacity = money.more_or_less(found.beyond_rounding(case["capacity_change"]))
    if found.rows[found.main]["design"] == "icap":
        text += f". They pay {energy} for energy and {capacity} for capacity."
    else:
        text += ". All of it is for energy, since this market pays nothing for capacity."

    before = money(case["flat_retail_price_before"])
    after = money(case["flat_retail_price_after"])
    moves = transition(before, after)
    text += f" The flat retail price {moves}/MWh."
    return f"{text}{_rationing(found, case)} {_horizon(found, case)}"


def _explanations(found: Analysis) -> list[str]:
    lines = []
    if found.beyond_rounding(found.added_load["capacity_change"].min()) < 0:
        lines.append(
            "Where existing customers' capacity bill falls, it is because the added load shares "
            "the payments, or because dearer energy lowers their own peak or repays more of new "
            "plants' costs."
        )
    if found.calibration.fit is not None:
        lines.append(
            "The change in the energy bill rests on a supply curve fitted to prices and load. If "
            "fuel was dearer in the hours of high load, that curve overstates what load alone does."
        )
    return lines


def _main_case(found: Analysis) -> Row:
    return found.added_load.to_dict("records")[0]


def _load_in_words(case: Row) -> str:
    words = f"{case['added_load_mw']:,.10g} MW of added load"
    if case["added_load_off_hours"]:
        return f"{words}, {hours_off(case['added_load_off_hours'])}"
    return words


def _from_to(before: str, after: str) -> str:
    return f", at about {after}" if before == after else f", from {before} to {after}"


def _rationing(found: Analysis, case: Row) -> str:
    """Return a sentence on any change in the load that is cut off, which is in no one's bill."""
    before = round(found.rows[case["baseline"]]["unserved_mwh"])
    after = round(found.rows[case["scenario"]]["unserved_mwh"])
    if before == after:
        return ""
    return (
        f" Load rationed at the price cap goes from {before:,} to {after:,} MWh a year, and the "
        "bill leaves out that loss."
    )


def _horizon(found: Analysis, case: Row) -> str:
    """Say what is built for the load, since that decides whether this is the short run."""
    entry_mw = found.rows[case["scenario"]]["entry_mw"] - found.rows[case["baseline"]]["entry_mw"]
    if round(entry_mw) <= 0:
        return "No more capacity is built for it."
    text = f"{entry_mw:,.0f} MW more capacity is built for it"
    if all(each.max_mw is None for each in found.first.market.technologies):
        return f"{text}: this is the long run. For the short run, limit entry with max_mw."
    return f"{text}."
