"""The main scenario with one thing changed at a time: in words, and what it does to the bill."""

from ...sweeps.entry.comparisons import Case
from ..formatting import change, count
from .analysis import Analysis


def hours_off(hours: float) -> str:
    """Write ``off in the 100 highest hours``."""
    return f"off in the {count(int(hours), 'highest hour')}"


def in_words(found: Analysis, case: Case) -> str:
    """Say what the case changes, such as ``with 50% of customers on real-time prices``."""
    row = found.rows[case.scenario]
    if case.parameter == "added_load_off_hours":
        return f"with the added load {hours_off(row['added_load_off_hours'])}"
    if case.parameter == "rtp_share":
        return f"with {100 * row['rtp_share']:.10g}% of customers on real-time prices"
    if case.parameter == "capacity_curve":
        return f"under the curve '{row['capacity_curve']}'"
    return "in a capacity market" if row["design"] == "icap" else "in an energy-only market"


def alternative_findings(found: Analysis, *parameters: str) -> list[str]:
    """Return a sentence on the bill and the capacity price for each of these that was varied."""
    money = found.money
    main = found.rows[found.main]
    who = "existing customers" if main["added_load_mw"] else "customers"
    sentences = []
    for case in found.alternatives:
        if case.parameter not in parameters:
            continue
        row = found.rows[case.scenario]
        words = in_words(found, case)
        difference = found.beyond_rounding(row["existing_cost"] - main["existing_cost"])
        text = f"{words[0].upper()}{words[1:]}, {who} would pay {money.more_or_less(difference)}"
        if difference:
            text += " a year" if sentences else " a year than in the main case"
        if row["design"] == "icap":
            text += f", at a capacity price of {money.per_day(row['capacity_price'])}/MW-day"
        else:
            text += f", with prices of up to {money(row['max_price'])}/MWh"
            if found.calibration.supply is not None:
                text += " and if no existing plant closed"
        if round(row["unserved_mwh"]) != round(main["unserved_mwh"]):
            text += f", and {row['unserved_mwh']:z,.0f} MWh a year would be rationed"
        text += "."
        if case.parameter == "rtp_share":
            text += _cost_of_added_load(found, case.scenario)
        sentences.append(text)
    return sentences


def _cost_of_added_load(found: Analysis, scenario: str) -> str:
    """Return a sentence on the load's own cost, for a change that moves bills without it too."""
    for case in found.added_load.to_dict("records"):
        if case["scenario"] == scenario:
            rise = found.beyond_rounding(case["bill_change"])
            moves = change(rise, found.money(abs(rise)))
            return f" At that share, their bill {moves} when the load is added."
    return ""
