"""The section on the capacity market: its price, its requirement, its curves and its credits."""

import pandas as pd

from ...solve.entry.market import EntryEquilibrium
from ...sweeps.entry.sweep import DAYS_PER_YEAR, MORE_PEAK
from ..document import Item, Section, Table
from ..formatting import listed
from .analysis import Analysis, Row
from .uncertainty import in_brackets, span_of

_MARKET = [
    "scenario",
    "max_mw",
    "accredited_mw",
    "requirement_mw",
    "shortfall_mw",
    "capacity_price_per_day",
    "price_per_day_with_more_peak",
    "flat_retail_price",
]
_OF_A_CURVE = ["shortfall_mw", "price_per_day_with_more_peak"]
_SHORTFALL = "A shortfall is capacity below the requirement, and not load that goes unserved."


def capacity_market_section(found: Analysis) -> Section | None:
    """Return capacity against the requirement in each ICAP scenario, and each plant's credit."""
    name = found.first_icap
    if name is None:
        return None
    first = found.firsts[name]
    row = found.rows[name]
    frame = found.sweep.scenarios.query("design == 'icap'")[_MARKET]
    items: list[Item] = [
        Table(
            "capacity_market",
            frame,
            "Accredited capacity, the requirement and the capacity price.",
            note=_SHORTFALL if found.curves else "",
            display=frame if found.curves else frame.drop(columns=_OF_A_CURVE),
        ),
        _entrants_table(name, first),
    ]
    findings = [_curve_finding(found, curve, row["requirement_mw"]) for curve in found.curves]
    if not found.curves:
        findings.append(_requirement_finding(found, row))
    return Section("The capacity market", items, [*findings, _credits_finding(first)])


def price_finding(found: Analysis, name: str) -> str:
    """Give a scenario's capacity price, its place on any curve, and the surplus or shortfall."""
    row = found.rows[name]
    return (
        f"Under {name}, the capacity price is {_price_in_words(found, row)}. "
        f"Accredited capacity is {_against_requirement(row)} of {row['requirement_mw']:,.0f} MW."
    )


def price_change_finding(found: Analysis, baseline: str, name: str) -> str:
    """Say what the added load does to the capacity price, and to the surplus or shortfall."""
    old = found.rows[baseline]
    new = found.rows[name]
    before = found.money.per_day(old["capacity_price"])
    moves = f"goes from {before} to"
    if before == found.money.per_day(new["capacity_price"]):
        moves = "stays at"
    text = f"The capacity price {moves} {_price_in_words(found, new)}."
    if _against_requirement(old) == _against_requirement(new):
        return text
    return (
        f"{text} Accredited capacity was {_against_requirement(old)}, and is then "
        f"{_against_requirement(new)}."
    )


def more_peak_finding(found: Analysis, name: str) -> str:
    """Say where a slightly higher peak would put the price, on the first curve and the last."""
    row = found.rows[name]
    when = "Before any load is added" if not found.added_load.empty else "In that scenario"
    text = f"{when}, {MORE_PEAK:.0%} more peak demand would {_effect_of_more_peak(found, row)}."
    if found.on_last_curve is not None:
        other = found.rows[found.on_last_curve]
        effect = _effect_of_more_peak(found, other)
        text += f" Under the curve '{other['capacity_curve']}', it would {effect}."
    return f"{text} That is before anything is built or customers respond."


def _effect_of_more_peak(found: Analysis, row: Row) -> str:
    before = found.money(row["capacity_price_per_day"])
    after = found.money(row["price_per_day_with_more_peak"])
    if before == after:
        return f"leave the capacity price at {before}/MW-day, where the curve is level"
    place = _place_on_curve(found, row["capacity_curve"], row["price_per_day_with_more_peak"])
    return f"raise the capacity price from {before} to {after}/MW-day{place}"


def _price_in_words(found: Analysis, row: Row) -> str:
    span = in_brackets(span_of(found, "capacity_price", row["scenario"]), found.money.per_day)
    place = ""
    if row["capacity_curve"] in found.curves:
        place = _place_on_curve(found, row["capacity_curve"], row["capacity_price_per_day"])
    return f"{found.money(row['capacity_price_per_day'])}/MW-day{span}{place}"


def _place_on_curve(found: Analysis, curve: str, price_per_day: float) -> str:
    prices = (found.curves[curve]["price"] / DAYS_PER_YEAR).round(2)
    if prices.min() == prices.max():
        return ""
    if round(price_per_day, 2) >= prices.max():
        return ", the curve's cap"
    if round(price_per_day, 2) <= prices.min():
        return ", the curve's floor"
    return ""


def _against_requirement(row: Row) -> str:
    surplus = round(row["accredited_mw"] - row["requirement_mw"])
    if surplus == 0:
        return "equal to the requirement"
    return f"{abs(surplus):,} MW {'above' if surplus > 0 else 'short of'} the requirement"


def _requirement_finding(found: Analysis, row: Row) -> str:
    money = found.money
    return (
        f"Under {row['scenario']}, capacity is {_against_requirement(row)} of "
        f"{row['requirement_mw']:,.0f} MW. Its price is {money(row['capacity_price_per_day'])}"
        f"/MW-day, or {money(row['capacity_price'] / 1e3)}/kW-year."
    )


def _curve_finding(found: Analysis, curve: str, requirement_mw: float) -> str:
    """Give the curve's cap and floor, and the capacity at which each is reached."""
    points = found.curves[curve]
    shares = points["share_of_requirement"]
    cap = points["price"].max()
    floor = points["price"].min()
    if cap == floor:
        return f"The curve '{curve}' pays {found.money.per_day(cap)}/MW-day for any capacity."
    cap_share = shares[points["price"] == cap].max()
    floor_share = shares[points["price"] == floor].min()
    return (
        f"The curve '{curve}' is at its cap of {found.money.per_day(cap)}/MW-day up to "
        f"{cap_share:.1%} of the requirement, and at its floor of {found.money.per_day(floor)} "
        f"from {floor_share:.1%}. With the first scenario's requirement of {requirement_mw:,.0f} "
        f"MW, those are {cap_share * requirement_mw:,.0f} and "
        f"{floor_share * requirement_mw:,.0f} MW."
    )


def _entrants_table(name: str, result: EntryEquilibrium) -> Table:
    limits = pd.Series({each.name: each.max_mw for each in result.market.technologies}, dtype=float)
    columns = ["capacity_mw", "capacity_credit", "margin_credit", "earnings", "profit"]
    return Table(
        "entrants",
        result.entry[columns].assign(max_mw=limits).reset_index(),
        f"What is built, and the credit that each technology gets, under {name}.",
        folded=True,
    )


def _credits_finding(result: EntryEquilibrium) -> str:
    market = result.market
    credits = result.entry.rename(index=lambda name: name.replace("_", " ")).to_dict("index")
    given = [market.incumbent_credit, *(each.capacity_credit for each in market.technologies)]
    if any(credit is not None for credit in given):
        shares = {name: each["capacity_credit"] for name, each in credits.items()}
        if market.supply is not None:
            shares = {"existing plants": market.incumbent_credit or 1.0, **shares}
        named = listed(f"{name} {100 * share:.4g}%" for name, share in shares.items())
        return f"The share of each MW that counts as capacity, and is paid for, is: {named}."
    text = "No capacity credit was given, so a plant that can always run counts in full."
    for (name, each), technology in zip(credits.items(), market.technologies, strict=True):
        if technology.availability is not None:
            text += (
                f" The implied credit of {name} is {each['capacity_credit']:.0%} for the payment "
                f"(its mean availability in summer), and {each['margin_credit']:.0%} for the "
                "requirement (that of the tightest hour)."
            )
    return text
